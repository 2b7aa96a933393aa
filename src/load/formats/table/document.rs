//! Finds the header and rows of each sheet in one file.

use std::io::Read;

use super::columns::{ColumnChoice, Layout};
use super::rows::{self, Row};
use super::{export, list};

use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::trouble::Trouble;
use crate::load::source::Limits;
use crate::model::text::slug;
use crate::model::{FileId, Inventory};

/// How far down a header may stand, in rows that are not blank.
const HEADER_WITHIN: usize = 100;

/// Reads one file, which may have many sheets.
pub struct Document<'a> {
    choices: &'a [ColumnChoice],
    /// Each stretch of rows under one layout.
    sections: Vec<(Layout, Vec<Row>)>,
    has_export: bool,
    /// Why the first sheet that was not understood was not.
    refusal: Option<String>,
}

impl<'a> Document<'a> {
    pub fn new(choices: &'a [ColumnChoice]) -> Document<'a> {
        Document {
            choices,
            sections: Vec::new(),
            has_export: false,
            refusal: None,
        }
    }

    /// The separator under which the head of a file looks most like a drug list.
    pub fn separator(&self, head: &[u8], limits: Limits) -> u8 {
        let score = |separator: &u8| {
            let rows: Vec<Row> = rows::of_text(&mut &*head, *separator, FileId::at(0), limits)
                .map_while(Result::ok)
                .take(HEADER_WITHIN)
                .collect();
            let roles =
                Layout::find(&rows, self.choices).map_or(0, |(layout, _)| layout.named_roles());
            (roles, rows.iter().filter(|row| row.cells.len() > 1).count())
        };
        b"|;\t,".iter().copied().max_by_key(score).unwrap_or(b',')
    }

    pub fn text(
        &mut self,
        text: &mut dyn Read,
        separator: u8,
        file: FileId,
        limits: Limits,
        draft: &mut Draft,
    ) -> Result<(), Trouble> {
        self.sheet(&mut rows::of_text(text, separator, file, limits), draft)
    }

    pub fn sheet(
        &mut self,
        rows: &mut dyn Iterator<Item = std::io::Result<Row>>,
        draft: &mut Draft,
    ) -> Result<(), Trouble> {
        let mut failure = None;
        let mut rows = rows.map_while(|row| row.map_err(|error| failure = Some(error)).ok());
        let mut head: Vec<Row> = rows.by_ref().take(HEADER_WITHIN).collect();
        let keys = |row: &Row| {
            row.cells
                .iter()
                .map(|cell| slug(cell).replace('-', "_"))
                .collect::<Vec<_>>()
        };
        let mut headers = head.iter().map(keys).enumerate();
        if let Some((at, header)) =
            headers.find(|(_, keys)| export::is_export(keys.iter().map(String::as_str)))
        {
            for row in head.into_iter().skip(at + 1).chain(rows) {
                export::read_row(&header, &row, draft);
            }
            self.has_export = true;
            return failure.map_or(Ok(()), |error| Err(error.into()));
        }
        let layout = match (Layout::find(&head, self.choices), self.sections.last()) {
            (Ok((layout, header_rows)), _) => {
                head.drain(..header_rows);
                layout
            }
            (Err(_), Some((layout, earlier))) if layout.continues(earlier, &head) => layout.clone(),
            (Err(reason), _) => {
                self.refusal.get_or_insert_with(|| reason.clone());
                return Err(failure.map_or(Trouble::Unwanted(reason), Into::into));
            }
        };
        let rows = layout.unfold(head.into_iter().chain(rows).collect());
        match self.sections.last_mut() {
            Some((last, earlier)) if *last == layout => earlier.extend(rows),
            _ => self.sections.push((layout, rows)),
        }
        failure.map_or(Ok(()), |error| Err(error.into()))
    }

    /// Why nothing was read, if nothing was.
    pub fn refusal(&self) -> Option<String> {
        (self.sections.is_empty() && !self.has_export).then(|| {
            self.refusal
                .clone()
                .unwrap_or_else(|| "an empty workbook".into())
        })
    }

    pub fn finish(self, formulary: &NamedFormulary, draft: &mut Draft, inventory: &mut Inventory) {
        for (layout, rows) in self.sections {
            for sheet in rows.chunk_by(|a, b| a.origin.file == b.origin.file) {
                inventory.files[sheet[0].origin.file.index()].columns = layout.describe();
            }
            list::read(&layout, rows, formulary, draft);
        }
    }
}
