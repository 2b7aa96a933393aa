//! What a list says that its own codes mean.

use super::rows::Row;

const LONGEST_CODE: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct Legend {
    meanings: Vec<(String, String)>,
}

impl Legend {
    /// Takes in the codes that a row defines. False when it defines none.
    pub fn learn(&mut self, row: &Row) -> bool {
        let known = self.meanings.len();
        for cell in &row.cells {
            if let Some((code, meaning)) = cell.split_once(" = ")
                && code.len() <= LONGEST_CODE
            {
                self.meanings.push((code.into(), meaning.into()));
            }
        }
        self.meanings.len() > known
    }
}
