//! A payer's PDF. Its table is found from the place of its text and its ruling lines, and the rows
//! go to the reader of tables.
//!
//! 1. `document`, `ink` and `compose` give each `page` as lines of phrases, with its `turned` headers.
//! 2. `regions` drops the `furniture`, and cuts the pages at each gutter and `header`.
//! 3. `tables` gathers the regions under one header, and learns their `columns` and `habits`.
//! 4. `list` cuts each region into `rows` and `cells`, some `merged` and some with several `names`.
//!    `asides` drops the examples and the second printings.
//! 5. `audit` looks for what was missed, and `handover` makes the table reader's rows, with the
//!    `codes` taken out of the names and the `brands` put in.

mod asides;
mod audit;
mod brands;
mod cells;
mod codes;
mod columns;
mod compose;
mod cover;
mod document;
mod furniture;
mod gaps;
mod habits;
mod handover;
mod header;
mod index;
mod ink;
mod list;
mod merged;
mod names;
mod page;
mod refusal;
mod regions;
mod rows;
mod spacing;
mod tables;
mod turned;

use std::io::Read;

pub use audit::{ONLY_IN_INDEX, UNREAD_PAGE};

use super::file_reader::OpenFile;
use super::rules::CUT_FILE;
use super::table::wrapped::HEADING_OR_REMARK;
use super::table::{self, Printed};
use super::trouble::Trouble;
use crate::load::draft::Draft;
use crate::model::{FileId, Gap, Origin};
use list::{Entry, Stretch};
use page::{Page, UNKNOWN_CHARACTER};
use refusal::Refusal;

const MIB: u64 = 1 << 20;
/// A PDF is held in memory whole.
const MOST_BYTES: u64 = 200 * MIB;
/// When more than one row in this many is in doubt, so are the others.
const ROWS_TO_A_FAULT: usize = 20;
/// A page with fewer lines has only a stamp or a number on it.
const FEWEST_LINES_OF_TEXT: usize = 4;
/// With more than one garbled line in this many, the fonts are why no table was found.
const LINES_TO_A_GARBLED_ONE: usize = 4;

pub fn read(
    source: &mut dyn Read,
    file: &mut OpenFile,
    reader: &mut table::Reader,
) -> Result<(), Trouble> {
    let document = document::read(bytes_of(source)?, file.threads.get(), file.progress)?;
    let pages = &document.pages;
    let (regions, footers) = regions::cut(pages);
    let (tables, placings) = tables::gather(&regions);
    let mut stretches = list::read(&regions, &tables, &placings);
    let rows_aside = asides::set_aside(&mut stretches, &tables);
    let read_pages = audit::pages_with_rows(&stretches);
    let rows_repeated = asides::drop_reprints(&mut stretches, &tables);
    if let Some(refusal) = refusal_of(&document, &stretches) {
        // A cut file may have lost its fonts or its list, and then a new download is the cure.
        let cause = document.loss.as_ref().map_or(refusal, |_| Refusal::Damaged);
        return Err(cause.into());
    }

    let has_rows = |page: &&Page| stretches.iter().any(|it| it.page == page.number);
    let is_prose = |page: &&Page| !has_rows(page) && !index::is_index(&page.lines);
    let other_pages: Vec<&Page> = pages.iter().filter(is_prose).collect();
    let (mut parts, texts) = handover::parts(&stretches, &tables, file.id);
    let remarks = handover::remarks(&footers, &other_pages, file.id);
    for part in &mut parts {
        brands::join_names(part, &remarks);
    }
    let printed = Printed {
        parts,
        remarks,
        title: pages.first().and_then(cover::title),
        start: pages.first().and_then(cover::effective_day),
    };
    if !reader.read_printed(printed, file) {
        return Err(Refusal::NoTable.into());
    }

    let draft = &mut file.gathered.draft;
    for _ in 0..rows_aside {
        draft.skip(file.id, "row of an example, or of a table of changes");
    }
    for _ in 0..rows_repeated {
        draft.skip(file.id, "row of a second printing of the list");
    }
    for entry in stretches.iter().flat_map(|it| &it.entries) {
        if matches!(entry, Entry::Remark) {
            draft.skip(file.id, HEADING_OR_REMARK);
        }
    }
    report_damage(&document, file.id, draft);
    for finding in audit::audit(pages, &read_pages, &stretches, file.id) {
        draft.findings.add(finding);
    }
    file.gathered.printed_rows.extend(texts);
    Ok(())
}

fn report_damage(document: &document::Document, file: FileId, draft: &mut Draft) {
    for (number, damage) in &document.damaged {
        let finding = CUT_FILE.found(Origin::of_page(file, *number), damage.words());
        draft.findings.add(finding.leaving(Gap::Missing));
    }
    if let Some(loss) = &document.loss {
        let finding = CUT_FILE.found(Origin::start_of(file), loss.clone());
        draft.findings.add(finding.leaving(Gap::Missing));
    }
}

fn bytes_of(source: &mut dyn Read) -> Result<Vec<u8>, Trouble> {
    let mut bytes = Vec::new();
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MOST_BYTES {
        let most = MOST_BYTES / MIB;
        let reason = format!("a PDF of more than {most} MiB; save the drug list's pages alone");
        return Err(Trouble::Unwanted(reason));
    }
    // The file's own offsets count from its signature.
    bytes.drain(..memchr::memmem::find(&bytes, b"%PDF-").unwrap_or(0));
    Ok(bytes)
}

fn refusal_of(document: &document::Document, stretches: &[Stretch]) -> Option<Refusal> {
    let rows = || stretches.iter().flat_map(Stretch::rows);
    if rows().next().is_none() {
        return Some(why_no_rows(document));
    }
    let faults = rows().filter(|row| row.fault.is_some()).count();
    let garbled = rows().filter(|row| row.fault == Some(list::GARBLED));
    if faults <= 1 || ROWS_TO_A_FAULT * faults <= rows().count() {
        None
    } else if 2 * garbled.count() > faults {
        Some(Refusal::NoCharacterMap)
    } else {
        Some(Refusal::UnclearTable)
    }
}

fn why_no_rows(document: &document::Document) -> Refusal {
    let pages = &document.pages;
    let is_scanned = |page: &&Page| page.has_picture && page.lines.len() < FEWEST_LINES_OF_TEXT;
    let lines = || pages.iter().flat_map(|page| &page.lines);
    let garbled = lines().filter(|line| line.text().contains(UNKNOWN_CHARACTER));
    if 2 * pages.iter().filter(is_scanned).count() > pages.len() {
        Refusal::Scan
    } else if LINES_TO_A_GARBLED_ONE * garbled.count() > lines().count() {
        Refusal::NoCharacterMap
    } else if !document.damaged.is_empty() {
        Refusal::Damaged
    } else {
        Refusal::NoTable
    }
}
