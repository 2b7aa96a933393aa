//! JSON in a payer's own shape. Its records become the rows of a table, and are read as any table is.

mod collect;
mod fields;
mod grid;
mod keys;
mod limits;
mod places;
mod sheet;
mod tree;

use std::io::Read;

use super::file_reader::{Claim, FileReader, OpenFile};
use super::pdf;
use super::rules::{CUT_FILE, UNREADABLE_RECORD};
use super::table;
use super::table::rows::{LONGEST_CELL, MOST_COLUMNS, Mark, Row};
use super::trouble::Trouble;
use crate::load::draft::Draft;
use crate::load::source::{Content, Decoder, Found, size_in_words};
use crate::model::Gap;
use collect::Collected;
use limits::{Excess, MOST_BYTES, MOST_TABLE_BYTES};
use places::Places;
use sheet::Sheet;
use tree::{Damage, Tree};

/// Enough to tell whether a file that is too large is a drug list.
const TELLING_BYTES: usize = 1 << 20;
/// One more than is read, by which the reader of tables knows that some were left out.
const COLUMNS_KEPT: usize = MOST_COLUMNS + 1;
const NO_LIST: &str = "JSON, but not FHIR, marketplace data or a drug list";

/// Takes JSON, PDFs and tables alike, so that one reader of tables gives all lists distinct names.
pub struct Reader<'a> {
    tables: table::Reader<'a>,
}

impl FileReader for Reader<'_> {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        if let Found::Pdf(bytes) = found {
            pdf::read(*bytes, file, &mut self.tables)?;
            return Ok(Claim::Read);
        }
        let Found::Text(content @ (Content::Json | Content::OtherJson), text) = found else {
            return self.tables.read(found, file);
        };
        self.read_json(*content, text, file)?;
        Ok(Claim::Read)
    }

    fn finish(self: Box<Self>, draft: &mut Draft) {
        Box::new(self.tables).finish(draft);
    }
}

impl<'a> Reader<'a> {
    pub fn new(tables: table::Reader<'a>) -> Reader<'a> {
        Reader { tables }
    }

    fn read_json(
        &mut self,
        content: Content,
        text: &mut Decoder,
        file: &mut OpenFile,
    ) -> Result<(), Trouble> {
        let mut json = Vec::new();
        let ending = text.take(MOST_BYTES as u64).read_to_end(&mut json);
        if json.len() == MOST_BYTES {
            let start = tree::parse(&json[..TELLING_BYTES], file.limits.nesting);
            return Err(too_large(Excess::Bytes, &collect::collect(&start.root)));
        }
        let Tree {
            root,
            mut lost_records,
            mut stop,
            excess,
        } = tree::parse(&json, file.limits.nesting);
        let collected = collect::collect(&root);
        if let Some(excess) = excess.or(collected.excess()) {
            return Err(too_large(excess, &collected));
        }
        let sheet = sheet::of(collected);
        // The rows need its room.
        drop(root);
        if let (Err(error), Some(stop)) = (&ending, &mut stop) {
            stop.cause = error.to_string();
        }
        let places = Places::of(&json, file.id);
        let outcome = match sheet {
            Some(sheet) => self.read_sheet(sheet, &places, &mut lost_records, file),
            None => Err(Trouble::Unwanted(NO_LIST.into())),
        };
        // Damage to a file that shows no sign of drugs takes nothing from the formulary.
        if content == Content::OtherJson && matches!(outcome, Err(Trouble::Unwanted(_))) {
            return outcome;
        }
        report_damage(
            &lost_records,
            stop.as_ref(),
            &places,
            &mut file.gathered.draft,
        );
        file.expect_utf_8(text);
        if stop.is_none() {
            ending?;
        }
        outcome
    }

    fn read_sheet(
        &mut self,
        sheet: Sheet,
        places: &Places,
        lost_records: &mut Vec<Damage>,
        file: &mut OpenFile,
    ) -> Result<(), Trouble> {
        file.limits.table_bytes = file.limits.table_bytes.min(MOST_TABLE_BYTES);
        let mut rows = sheet.lines.enumerate().filter_map(|(at, line)| {
            if line.cells.iter().any(|cell| cell.len() > LONGEST_CELL) {
                let most = size_in_words(LONGEST_CELL);
                lost_records.push(Damage {
                    span: line.span,
                    cause: format!("a value is larger than the limit of {most}; shorten it"),
                });
                return None;
            }
            let mut row = Row::within_limit(places.origin(&line.span), line.cells);
            if at == 0 && sheet.starts_with_keys {
                row.marks.add(0, Mark::Keys);
            }
            (!row.is_blank()).then_some(Ok(row))
        });
        match self.tables.read_rows(&mut rows, file) {
            Err(Trouble::Unwanted(reason)) if !sheet.names_drugs => Err(Trouble::Unwanted(
                format!("{NO_LIST}; its records make {reason}"),
            )),
            Err(trouble) => Err(trouble),
            Ok(()) => {
                for _ in 0..sheet.set_aside {
                    file.gathered
                        .draft
                        .skip(file.id, "JSON record beside the drug list");
                }
                Ok(())
            }
        }
    }
}

/// Only a drug list leaves a hole in the formulary.
fn too_large(excess: Excess, start: &Collected) -> Trouble {
    let size = format!(
        "larger than the limit of {}; split the file, or save it as CSV",
        excess.limit_in_words()
    );
    if sheet::names_drugs(&start.batches) {
        Trouble::Damaged(format!("the list is {size}"))
    } else {
        Trouble::Unwanted(format!("JSON that is {size}"))
    }
}

fn report_damage(
    lost_records: &[Damage],
    stop: Option<&Damage>,
    places: &Places,
    draft: &mut Draft,
) {
    for lost in lost_records {
        let finding = UNREADABLE_RECORD.found(places.origin(&lost.span), lost.cause.as_str());
        draft.findings.add(finding.leaving(Gap::Record));
    }
    if let Some(stop) = stop {
        let message = format!("nothing after this place was read: {}", stop.cause);
        let finding = CUT_FILE.found(places.origin(&stop.span), message);
        draft.findings.add(finding.leaving(Gap::Missing));
    }
}
