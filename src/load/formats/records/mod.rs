//! JSON in a payer's own shape. Its records become the rows of a table, and are read as any table is.

mod collect;
mod fields;
mod grid;
mod keys;
mod sheet;
mod tree;

use std::io::Read;
use std::ops::Range;

use super::file_reader::{Claim, FileReader, OpenFile};
use super::json::measure;
use super::pdf;
use super::rules::{CUT_FILE, UNREADABLE_RECORD};
use super::table;
use super::table::rows::{MOST_COLUMNS, Mark, Row};
use super::trouble::Trouble;
use crate::load::draft::Draft;
use crate::load::source::{Content, Decoder, Found};
use crate::model::{FileId, Gap, Origin};
use tree::Tree;

const MIB: usize = 1 << 20;
/// Unlike JSON of a known schema, such a file is held in memory whole.
const MOST_BYTES: usize = 128 * MIB;
const MOST_VALUES: usize = 8_000_000;
/// Enough to tell whether a file that is too large is a drug list.
const TELLING_BYTES: usize = MIB;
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
        if json.len() == MOST_BYTES || measure::has_more_values(&json, MOST_VALUES) {
            return Err(too_large(&json, file.limits.nesting));
        }
        let mut tree = tree::parse(&json, file.limits.nesting);
        if let (Err(error), Some(stop)) = (&ending, &mut tree.stop) {
            stop.cause = error.to_string();
        }
        let places = Places::of(&json, file.id);
        let outcome = self.read_tree(&tree, &places, file);
        // Damage to a file that shows no sign of drugs takes nothing from the formulary.
        if content == Content::OtherJson && matches!(outcome, Err(Trouble::Unwanted(_))) {
            return outcome;
        }
        report_damage(&tree, &places, &mut file.gathered.draft);
        file.expect_utf_8(text);
        if tree.stop.is_none() {
            ending?;
        }
        outcome
    }

    fn read_tree(
        &mut self,
        tree: &Tree,
        places: &Places,
        file: &mut OpenFile,
    ) -> Result<(), Trouble> {
        let Some(sheet) = sheet::of(collect::collect(&tree.root)) else {
            return Err(Trouble::Unwanted(NO_LIST.into()));
        };
        let rows = sheet.lines.enumerate().map(|(at, line)| {
            let mut row = Row::within_limit(places.origin(&line.span), line.cells);
            if at == 0 && sheet.starts_with_keys {
                row.marks.add(0, Mark::Keys);
            }
            Ok(row)
        });
        let mut rows =
            rows.filter(|row: &std::io::Result<Row>| !row.as_ref().is_ok_and(Row::is_blank));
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
fn too_large(json: &[u8], nesting: usize) -> Trouble {
    let size = format!(
        "larger than the limit of {} MiB or {} million values; split the file",
        MOST_BYTES / MIB,
        MOST_VALUES / 1_000_000
    );
    let start = tree::parse(&json[..TELLING_BYTES.min(json.len())], nesting);
    if sheet::of(collect::collect(&start.root)).is_some_and(|it| it.names_drugs) {
        Trouble::Damaged(format!("the list is {size}"))
    } else {
        Trouble::Unwanted(format!("JSON that is {size}"))
    }
}

fn report_damage(tree: &Tree, places: &Places, draft: &mut Draft) {
    for lost in &tree.lost_records {
        let finding = UNREADABLE_RECORD.found(places.origin(&lost.span), lost.cause.as_str());
        draft.findings.add(finding.leaving(Gap::Record));
    }
    if let Some(stop) = &tree.stop {
        let message = format!("nothing after this place was read: {}", stop.cause);
        let finding = CUT_FILE.found(places.origin(&stop.span), message);
        draft.findings.add(finding.leaving(Gap::Missing));
    }
}

/// Turns offsets into lines.
struct Places {
    file: FileId,
    line_ends: Vec<usize>,
}

impl Places {
    fn of(json: &[u8], file: FileId) -> Places {
        Places {
            file,
            line_ends: memchr::memchr_iter(b'\n', json).collect(),
        }
    }

    fn origin(&self, span: &Range<usize>) -> Origin {
        let lines_before = self.line_ends.partition_point(|end| *end < span.start);
        Origin {
            file: self.file,
            line: lines_before as u32 + 1,
            offset: span.start as u64,
            len: span.len() as u32,
        }
    }
}
