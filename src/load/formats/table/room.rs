//! The memory that a table's rows may still take. A small file can make a large table: a workbook
//! or JSON may give one text to every row, and one row may unfold into many.

use calamine::Data;

use super::rows::Row;

/// In xls and ods, each cell out to the farthest corner is held twice, though it be empty.
pub const LOADED_CELL_BYTES: usize = 2 * size_of::<Data>();
/// In xls and ods, a text is held by calamine, by the sheet that it hands over, and by our cell.
pub const TEXT_COPIES: usize = 3;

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
