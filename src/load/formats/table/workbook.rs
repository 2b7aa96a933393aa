//! The sheets of an xlsx file, as rows.

use std::io;

use calamine::{Data, Reader, Xlsx};

use super::rows::{MOST_COLUMNS, Row};
use crate::load::source::ReadSeek;
use crate::model::{FileId, Origin};

pub struct Workbook<'a>(Xlsx<io::BufReader<&'a mut dyn ReadSeek>>);

impl<'a> Workbook<'a> {
    pub fn open(file: &'a mut dyn ReadSeek) -> io::Result<Workbook<'a>> {
        file.rewind()?;
        Xlsx::new(io::BufReader::new(file))
            .map(Workbook)
            .map_err(io::Error::other)
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.0.sheet_names()
    }

    pub fn is_hidden(&self, sheet: usize) -> bool {
        self.0
            .sheets_metadata()
            .get(sheet)
            .is_some_and(|it| it.visible != calamine::SheetVisible::Visible)
    }

    /// Streams the cells, since a whole range is as large as its farthest corner.
    pub fn with_rows<T>(
        &mut self,
        sheet: usize,
        file: FileId,
        read: impl FnOnce(&mut dyn Iterator<Item = io::Result<Row>>) -> T,
    ) -> T {
        let name = self
            .sheet_names()
            .into_iter()
            .nth(sheet)
            .unwrap_or_default();
        let mut cells = match self.0.worksheet_cells_reader(&name) {
            Ok(cells) => cells,
            Err(calamine::XlsxError::NotAWorksheet(_)) => return read(&mut std::iter::empty()),
            Err(error) => return read(&mut std::iter::once(Err(io::Error::other(error)))),
        };
        let mut open: Option<Row> = None;
        let mut has_ended = false;
        let rows = std::iter::from_fn(|| {
            if has_ended {
                return None;
            }
            loop {
                let cell = match cells.next_cell() {
                    Ok(Some(cell)) => cell,
                    Ok(None) => break,
                    Err(error) => return Some(Err(io::Error::other(error))),
                };
                let (row_index, column) = cell.get_position();
                let line = row_index.saturating_add(1);
                let column = column as usize;
                let done = open.take_if(|row| row.origin.line != line);
                let row = open.get_or_insert(Row {
                    origin: Origin {
                        file,
                        line,
                        offset: sheet as u64,
                        len: 0,
                    },
                    cells: Vec::new(),
                    fault: None,
                    marks: Default::default(),
                });
                let text = Data::from(cell.get_value().clone()).to_string();
                if column < MOST_COLUMNS && !text.is_empty() {
                    row.cells
                        .resize(row.cells.len().max(column + 1), String::new());
                    row.cells[column] = text;
                }
                if done.is_some() {
                    return done.map(Ok);
                }
            }
            has_ended = true;
            open.take().map(Ok)
        });
        read(&mut rows.filter(|row| !row.as_ref().is_ok_and(Row::is_blank)))
    }
}
