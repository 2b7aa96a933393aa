//! Drug lists in CSV, TSV and xlsx, and this program's own exports.

mod codes;
mod columns;
pub mod content;
mod dates;
mod delimited;
mod document;
mod entries;
pub mod export;
pub mod flags;
#[cfg(test)]
mod fuzz_tests;
mod grid;
pub mod headers;
mod legend;
mod limit_text;
mod list;
mod main_list;
mod ods;
pub mod parts;
mod preference;
pub mod requirements;
mod roles;
mod room;
pub mod rows;
mod sides;
mod terms;
mod unclear;
mod unfold;
mod unknown_header;
pub mod workbook;
pub mod wrapped;

use foldhash::HashMap;

pub use headers::ColumnChoice;

use crate::load::draft::NamedFormulary;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Decoder, Found, LINES_HEAD_BYTES, ReadSeek};
use crate::model::text::line;
use crate::model::{Day, Format};
use document::Document;
use workbook::Workbook;

/// Takes any workbook and any lines of text, so it is the last reader to be asked.
pub struct Reader<'a> {
    choices: &'a [ColumnChoice],
    /// The label of the spreadsheet that has each formulary id.
    list_names: HashMap<String, String>,
}

/// A list whose tables were found on printed pages.
pub struct Printed {
    pub parts: Vec<parts::Part>,
    /// Text outside the tables, which may explain their codes.
    pub remarks: Vec<rows::Row>,
    pub title: Option<String>,
    pub start: Option<Day>,
}

impl FileReader for Reader<'_> {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        match found {
            Found::Text(Content::Lines, text) => self.read_text(text, file)?,
            Found::Workbook(bytes) => self.read_workbook(*bytes, file)?,
            _ => return Ok(Claim::NotMine),
        }
        Ok(Claim::Read)
    }
}

impl<'a> Reader<'a> {
    pub fn new(choices: &'a [ColumnChoice]) -> Reader<'a> {
        Reader {
            choices,
            list_names: HashMap::default(),
        }
    }

    /// Reads a list whose rows another format has made.
    pub fn read_rows(
        &mut self,
        rows: &mut dyn Iterator<Item = std::io::Result<rows::Row>>,
        file: &mut OpenFile,
    ) -> Result<(), Trouble> {
        let mut document = Document::new(self.choices, file.limits);
        let outcome = document.sheet(rows, &mut file.gathered.draft);
        self.add_list(document, file);
        outcome
    }

    /// False if none of the tables is a drug list.
    pub fn read_printed(&mut self, printed: Printed, file: &mut OpenFile) -> bool {
        let draft = &mut file.gathered.draft;
        let mut document = Document::new(self.choices, file.limits);
        document.learn_legend(&printed.remarks);
        document.add_sheet(printed.parts, draft);
        if document.refusal().is_some() {
            draft.skipped.retain(|(own, _), _| *own != file.id);
            return false;
        }
        let mut formulary = self.formulary_for(&line(&file.place.label));
        formulary.name = printed.title;
        formulary.period.start = printed.start;
        document.finish(&formulary, draft, &mut file.gathered.inventory);
        draft.formats.remove(&(file.id, Format::Table));
        draft.formats.insert((file.id, Format::Pdf));
        true
    }

    fn read_text(&mut self, text: &mut Decoder, file: &mut OpenFile) -> Result<(), Trouble> {
        let mut document = Document::new(self.choices, file.limits);
        let separator = document.separator(text.head(LINES_HEAD_BYTES)?, file.limits);
        let outcome = document.text(
            text,
            separator,
            file.id,
            file.limits,
            &mut file.gathered.draft,
        );
        self.add_list(document, file);
        outcome
    }

    /// Each sheet counts as a file, so that a finding can name it.
    fn read_workbook(
        &mut self,
        bytes: &mut dyn ReadSeek,
        file: &mut OpenFile,
    ) -> Result<(), Trouble> {
        let mut workbook = Workbook::open(bytes, file.limits)?;
        let mut document = Document::new(self.choices, file.limits);
        let mut troubles = Vec::new();
        for (number, name) in workbook.sheet_names().iter().enumerate() {
            let label = format!("{}!{name}", file.place.label);
            let sheet = file.gathered.add_file(file.place, &label, Some(file.id));
            let outcome = if workbook.is_hidden(number) {
                Err(Trouble::Unwanted("a hidden sheet".into()))
            } else {
                workbook.with_rows(number, sheet, |rows| {
                    document.sheet(rows, &mut file.gathered.draft)
                })
            };
            if let Err(trouble) = outcome {
                troubles.push((sheet, trouble));
            }
        }
        let refusal = document.refusal();
        for (sheet, trouble) in troubles {
            // A workbook that gave nothing is skipped once, and not sheet by sheet.
            if refusal.is_none() || matches!(trouble, Trouble::Damaged(_)) {
                file.gathered.report(sheet, trouble);
            }
        }
        self.add_list(document, file);
        match refusal {
            Some(reason) => Err(Trouble::Unwanted(reason)),
            None => Ok(()),
        }
    }

    fn add_list(&mut self, document: Document, file: &mut OpenFile) {
        if document.refusal().is_none() {
            let formulary = self.formulary_for(&line(&file.place.label));
            document.finish(
                &formulary,
                &mut file.gathered.draft,
                &mut file.gathered.inventory,
            );
        } else if !document.unclear_columns.is_empty() {
            file.gathered.unclear_tables.push(document.unclear_columns);
        }
    }

    /// A list is named for its file, or for its whole path when another file has that name.
    fn formulary_for(&mut self, label: &str) -> NamedFormulary {
        let file_name = label.rsplit(['/', '\\', '!']).next().unwrap_or_default();
        let file_name = file_name.trim_end_matches(".gz");
        let stem = file_name
            .rsplit_once('.')
            .map_or(file_name, |(stem, _)| stem);
        let first_label = self
            .list_names
            .entry(stem.to_owned())
            .or_insert_with(|| label.to_owned());
        NamedFormulary::with_id(if first_label == label { stem } else { label })
    }
}
