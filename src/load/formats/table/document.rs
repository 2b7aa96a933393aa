//! The one way from rows of cells to listings, for every sheet of one file.
//!
//! Each sheet is cut into parts at its headers, and each part gets a layout. At the end the parts
//! are unfolded into one drug a row, sorted into entries, and read as listings.

use std::io::Read;

use super::columns::{Arrangement, Layout, Role};
use super::content::Sample;
use super::headers::ColumnChoice;
use super::legend::Legend;
use super::list::ListReader;
use super::parts::{self, HEADER_WITHIN, Part};
use super::room::Room;
use super::rows::{MOST_COLUMNS, Row};
use super::{delimited, entries, export, sides, unclear, unfold};
use crate::drug::Glance;
use crate::load::column_sample::ColumnSample;
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::rules::{CUT_FILE, GUESSED_HEADER, UNREADABLE_VALUE};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Limits, size_in_words};
use crate::model::text::slug;
use crate::model::{FileId, Gap, Inventory, Origin};

const LONGEST_CLASS_TITLE: usize = 100;

/// Reads one file, which may have many sheets.
pub struct Document<'a> {
    choices: &'a [ColumnChoice],
    sections: Vec<Section>,
    legend: Legend,
    has_export: bool,
    table_bytes: usize,
    /// What the rows of all sections leave of that.
    room: Room,
    /// Why the first sheet that was not understood was not.
    refusal: Option<String>,
    /// The columns of the widest sheet that was not understood.
    pub unclear_columns: Vec<ColumnSample>,
}

/// A stretch of rows under one layout.
struct Section {
    layout: Layout,
    rows: Vec<Row>,
}

impl<'a> Document<'a> {
    pub fn new(choices: &'a [ColumnChoice], limits: Limits) -> Document<'a> {
        Document {
            choices,
            sections: Vec::new(),
            legend: Legend::default(),
            has_export: false,
            table_bytes: limits.table_bytes,
            room: Room::of(limits.table_bytes),
            refusal: None,
            unclear_columns: Vec::new(),
        }
    }

    /// The separator under which the head of a file looks most like a drug list.
    pub fn separator(&self, head: &[u8], limits: Limits) -> u8 {
        let score = |separator: &u8| {
            let rows: Vec<Row> = delimited::rows(&mut &*head, *separator, FileId::at(0), limits)
                .map_while(Result::ok)
                .take(HEADER_WITHIN)
                .collect();
            let split_rows = rows.iter().filter(|row| row.cells.len() > 1).count();
            if split_rows == 0 {
                return (0, 0);
            }
            let parts = parts::cut(rows, self.choices);
            let layout_of = |part: &Part| Layout::of(&part.headers, &part.rows, self.choices);
            let layouts = parts.iter().filter_map(layout_of);
            let understood = layouts.map(|it| it.understood_columns()).max();
            (understood.unwrap_or(0), split_rows)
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
        self.sheet(&mut delimited::rows(text, separator, file, limits), draft)
    }

    pub fn sheet(
        &mut self,
        rows: &mut dyn Iterator<Item = std::io::Result<Row>>,
        draft: &mut Draft,
    ) -> Result<(), Trouble> {
        let mut failure = None;
        let mut rows = rows.map_while(|row| row.map_err(|error| failure = Some(error)).ok());
        let mut head = Vec::new();
        let mut room = self.room;
        self.hold(rows.by_ref().take(HEADER_WITHIN), &mut head, &mut room)?;
        let mut outcome = Ok(());
        if let Some((at, header)) = export_header(&head) {
            for row in head.into_iter().skip(at + 1).chain(rows) {
                export::read_row(&header, &row, draft);
            }
            self.has_export = true;
        } else if let Some(mut parts) = self.parts_of_a_list(&head) {
            let mut all = head;
            self.hold(rows, &mut all, &mut room)?;
            self.room = room;
            report_unread_columns(&all, draft);
            if all.len() > HEADER_WITHIN {
                parts = parts::cut(all, self.choices);
            }
            self.add_sheet(parts, draft);
        } else {
            // The rest is not read, for it may be a large file of some other kind.
            self.learn_legend(&head);
            let sample = unclear::sample(&head, self.choices);
            let reason = unclear::reason(&sample, head.len(), self.choices);
            if sample.len() > self.unclear_columns.len() {
                self.unclear_columns = sample;
            }
            self.refusal.get_or_insert_with(|| reason.clone());
            outcome = Err(Trouble::Unwanted(reason));
        }
        failure.map_or(outcome, |error| Err(error.into()))
    }

    fn hold(
        &mut self,
        rows: impl Iterator<Item = Row>,
        held: &mut Vec<Row>,
        room: &mut Room,
    ) -> Result<(), Trouble> {
        for row in rows {
            if room.keep(row, held).is_err() {
                self.refusal.get_or_insert_with(|| "too large".into());
                return Err(Trouble::Damaged(too_large(self.table_bytes)));
            }
        }
        Ok(())
    }

    /// The parts of a sheet's first rows, if any of them is a drug list.
    fn parts_of_a_list(&self, head: &[Row]) -> Option<Vec<Part>> {
        let parts = parts::cut(head.to_vec(), self.choices);
        let has_a_list = parts
            .iter()
            .any(|part| self.layout_for(part, parts.len()).is_some());
        has_a_list.then_some(parts)
    }

    pub fn learn_legend(&mut self, rows: &[Row]) {
        for row in rows {
            self.legend.learn(row);
        }
    }

    pub fn add_sheet(&mut self, parts: Vec<Part>, draft: &mut Draft) {
        let mut titles = Vec::new();
        let part_count = parts.len();
        for mut part in parts {
            let Some(layout) = self.layout_for(&part, part_count) else {
                titles = self.set_aside(part, draft);
                continue;
            };
            report_guessed_header(&part, &layout, draft);
            unfold::mark_slipped_rows(&layout, &mut part.rows);
            if !part.headers.is_empty() && matches!(layout.arrangement, Arrangement::Sides(_)) {
                sides::mark_header(&mut part.rows);
            }
            part.rows.splice(0..0, titles.drain(..));
            self.add_section(layout, part.rows);
        }
    }

    /// Sets aside rows that are no list, but for the class headings among a sheet's titles.
    fn set_aside(&mut self, part: Part, draft: &mut Draft) -> Vec<Row> {
        let mut headings = Vec::new();
        for row in part.rows {
            let kind = if self.legend.learn(&row) {
                "legend"
            } else if !part.headers.is_empty() {
                "row of a table that gives no tier, status or restriction"
            } else if is_class_title(&row) {
                headings.push(row);
                continue;
            } else {
                "title or remark"
            };
            draft.skip(row.origin.file, kind);
        }
        headings
    }

    /// `part_count` is how many parts its sheet has.
    fn layout_for(&self, part: &Part, part_count: usize) -> Option<Layout> {
        let Part { headers, rows, .. } = part;
        let has_same_header = |section: &&Section| {
            let known = &section.layout.headers;
            let filled = |all: &[String]| all.iter().rposition(|it| !it.is_empty());
            headers.is_empty() || (filled(headers) == filled(known) && headers.starts_with(known))
        };
        let earlier = self.sections.iter().rev().find(has_same_header);
        if let Some(section) = earlier.filter(|it| it.layout.fits(&it.rows, rows)) {
            return Some(section.layout.clone());
        }
        let has_no_table = rows.iter().all(|row| row.filled().count() < 2);
        // Chosen columns would make a list of anything, even of the titles above a header.
        let are_titles = || part_count > 1 && !self.choices.is_empty() && !holds_drugs(rows);
        if headers.is_empty() && (has_no_table || are_titles()) {
            return None;
        }
        let own = Layout::of(headers, rows, self.choices);
        let same = earlier.filter(|_| !headers.is_empty());
        own.or_else(|| same.map(|section| section.layout.clone()))
    }

    fn add_section(&mut self, layout: Layout, rows: Vec<Row>) {
        let Some(last) = self.sections.last_mut() else {
            return self.sections.push(Section { layout, rows });
        };
        if last.layout == layout {
            last.rows.extend(rows);
        } else if let Some(sources) = layout.as_page_of(&last.layout) {
            last.rows
                .extend(rows.iter().map(|row| row.select(&sources)));
        } else {
            self.sections.push(Section { layout, rows });
        }
    }

    /// Why nothing was read, if nothing was.
    pub fn refusal(&self) -> Option<String> {
        (self.sections.is_empty() && !self.has_export).then(|| {
            self.refusal
                .clone()
                .unwrap_or_else(|| "an empty workbook".into())
        })
    }

    pub fn finish(
        mut self,
        formulary: &NamedFormulary,
        draft: &mut Draft,
        inventory: &mut Inventory,
    ) {
        self.tell_notes_from_requirements();
        let mut lists = Vec::new();
        for Section { layout, rows } in self.sections {
            for sheet in rows.chunk_by(|a, b| a.origin.file == b.origin.file) {
                inventory.files[sheet[0].origin.file.index()].columns = layout.describe();
            }
            let start = rows.first().map(|row| row.origin).unwrap_or_default();
            let Ok((layout, rows)) = unfold::unfold(&layout, rows, &mut self.room, draft) else {
                let whole_file = Origin::start_of(start.file);
                let finding = CUT_FILE.found(whole_file, too_large(self.table_bytes));
                return draft.findings.add(finding.leaving(Gap::Missing));
            };
            let entries = entries::sort(&layout, rows, &mut self.legend);
            lists.push((layout, entries));
        }
        // The tables that rank drugs come first, so that a side table of limits repeats none.
        lists.sort_by_key(|(layout, _)| !layout.ranks_drugs());
        let mut reader = ListReader::new(formulary, &self.legend);
        for (layout, entries) in lists {
            reader.read(&layout, entries, draft);
        }
    }

    /// A column of codes states requirements, whatever it is called, so an absent code means no.
    /// Prose under "Limits" does not: it never speaks of prior authorization at all. One page may
    /// have too few of either to tell, so all the columns with one header are judged together.
    fn tell_notes_from_requirements(&mut self) {
        let mut changes = Vec::new();
        for (at, Section { layout, .. }) in self.sections.iter().enumerate() {
            for (column, header) in layout.headers.iter().enumerate() {
                let is_chosen = self
                    .choices
                    .iter()
                    .any(|it| Some(it.role) == layout.roles[column]);
                let is_limits = ["limits", "limitations"].contains(&slug(header).as_str());
                let other = match layout.roles[column] {
                    _ if is_chosen => continue,
                    Some(Role::Notes) => Role::Requirements,
                    Some(Role::Requirements) if is_limits => Role::Notes,
                    _ => continue,
                };
                let alike = self.sections.iter();
                let alike = alike.filter(|it| it.layout.headers.get(column) == Some(header));
                let sample = Sample::of(alike.flat_map(|it| &it.rows), column);
                let is_other = match other {
                    Role::Requirements => sample.states_requirements(),
                    _ => !sample.is_mostly_codes(),
                };
                if is_other {
                    changes.push((at, column, other));
                }
            }
        }
        for (at, column, role) in changes {
            self.sections[at].layout.roles[column] = Some(role);
        }
    }
}

pub fn too_large(table_bytes: usize) -> String {
    let most = size_in_words(table_bytes);
    format!("its table would take more than the limit of {most} of memory; split the file")
}

fn report_unread_columns(rows: &[Row], draft: &mut Draft) {
    if let Some(row) = rows.iter().find(|row| row.has_more_cells()) {
        let message = format!(
            "the table is wider than the limit of {MOST_COLUMNS} columns, and the rest are not read"
        );
        let finding = UNREADABLE_VALUE.found(row.origin, message);
        draft.findings.add(finding.leaving(Gap::Value));
    }
}

fn report_guessed_header(part: &Part, layout: &Layout, draft: &mut Draft) {
    let Some(origin) = part.guessed_header else {
        return;
    };
    let column = layout.columns(Role::Drug).next().unwrap_or(0);
    // A row with nothing in the column of names is no drug.
    if let Some(name) = part.headers.get(column).filter(|it| !it.is_empty()) {
        let message = format!("the row of \"{name}\" was taken for the header, and is not listed");
        let finding = GUESSED_HEADER.found(origin, message);
        draft.findings.add(finding.leaving(Gap::Meaning));
    }
}

fn export_header(head: &[Row]) -> Option<(usize, Vec<String>)> {
    let keys = |row: &Row| -> Vec<String> {
        let slugs = row.cells.iter().map(|cell| slug(cell));
        slugs.map(|slug| slug.replace('-', "_")).collect()
    };
    let mut headers = head.iter().map(keys).enumerate();
    headers.find(|(_, keys)| export::is_export(keys.iter().map(String::as_str)))
}

fn holds_drugs(rows: &[Row]) -> bool {
    let is_a_drug = |(_, cell): (usize, &str)| Glance::at(cell).opens_with_drug;
    rows.iter().any(|row| row.filled().any(is_a_drug))
}

fn is_class_title(row: &Row) -> bool {
    let [(_, title)] = row.filled().collect::<Vec<_>>()[..] else {
        return false;
    };
    let is_of_the_list = ["list", "formulary"]
        .iter()
        .any(|it| slug(title).contains(it));
    title.len() <= LONGEST_CLASS_TITLE && !is_of_the_list && Glance::at(title).sounds_like_class
}
