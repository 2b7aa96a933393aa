//! The memory that a table's rows may still take. A small file can make a large table: a workbook
//! or JSON may give one text to every row, and one row may unfold into many.

use super::rows::Row;

#[derive(Clone, Copy)]
pub struct Room {
    bytes: usize,
}

pub struct TooLarge;

impl Room {
    pub fn of(bytes: usize) -> Room {
        Room { bytes }
    }

    /// Adds a row to `rows`, if there is room for it.
    pub fn keep(&mut self, row: Row, rows: &mut Vec<Row>) -> Result<(), TooLarge> {
        self.bytes = self.bytes.checked_sub(row.weight()).ok_or(TooLarge)?;
        rows.push(row);
        Ok(())
    }
}
