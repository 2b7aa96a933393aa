//! How much of a FHIR record's judging a load does.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Checks {
    #[default]
    All,
    /// For a command that shows no findings: only the faults that leave the data less than whole.
    GapsOnly,
}
