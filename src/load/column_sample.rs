//! What is kept of a table that was not understood.

/// Enough of a column for a person to tell what it holds.
#[derive(Clone, Debug)]
pub struct ColumnSample {
    pub letter: String,
    pub header: String,
    pub values: Vec<String>,
    /// What `--column` calls it. It needs no quotes in a shell.
    pub(super) name: String,
}
