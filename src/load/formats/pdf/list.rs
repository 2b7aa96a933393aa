//! Reads the regions in turn, and makes the rows that the table reader takes.

use super::cells;
use super::columns::Columns;
use super::habits::{Cells, Habits};
use super::index;
use super::names;
use super::page::{Line, Style, UNKNOWN_CHARACTER};
use super::regions::Region;
use super::rows::{Block, Cutter};
use super::tables::{Placing, Table};
use crate::drug::Glance;
use crate::load::formats::table::wrapped::{self, Text};
use crate::model::text::slug;

pub const GARBLED: &str = "a font has no character map, so part of the row cannot be read";
const STRANGE_TIER: &str = "the row's tier cannot be told from the text beside it";
/// An unknown tier that is this short, and one word, is a code of the payer's own.
const LONGEST_CODE: usize = 12;
/// With this many rows that fit, a region goes on with the table whatever it names.
const ENOUGH_ROWS: usize = 5;
/// With no keys to go by, at least one line in this many must surely be a drug's.
const LINES_TO_A_SURE_ROW: usize = 3;
/// A region may have one unknown key to this many sure rows.
const SURE_ROWS_TO_A_STRANGE_KEY: usize = 3;
/// How many headings above a page's first header may be of its table.
const MOST_LEADING_HEADINGS: usize = 2;

/// A region's rows and headings.
pub struct Stretch {
    pub table: usize,
    pub page: u32,
    pub entries: Vec<Entry>,
}

pub enum Entry {
    Heading(String, Style),
    Row(PrintedRow),
    Remark,
}

pub struct PrintedRow {
    pub cells: Vec<String>,
    /// By column.
    pub footnote_marks: Vec<String>,
    pub has_key: bool,
    pub fault: Option<&'static str>,
}

impl Stretch {
    pub fn rows(&self) -> impl Iterator<Item = &PrintedRow> {
        self.entries.iter().filter_map(|entry| match entry {
            Entry::Row(row) => Some(row),
            Entry::Heading(..) | Entry::Remark => None,
        })
    }
}

pub fn read(regions: &[Region], tables: &[Table], placings: &[Option<Placing>]) -> Vec<Stretch> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (at, region) in regions.iter().enumerate() {
        let lines = index::before_its_title(&region.lines);
        let next = regions.get(at + 1).filter(|next| next.page == region.page);
        let next = next.and(placings.get(at + 1).and_then(Option::as_ref));
        let stretch = match (&placings[at], stretches.last()) {
            (Some(placing), _) => under_header(region, lines, tables, placing),
            (None, Some(last)) => continuation(region, lines, tables, last),
            (None, None) => None,
        };
        let stretch = stretch.or_else(|| leading_headings(region, tables, next?));
        if let Some(mut stretch) = stretch {
            if let Some(last) = stretches.last_mut().filter(|it| it.table == stretch.table) {
                join_cut_row(last, &mut stretch, &tables[last.table]);
            }
            stretches.push(stretch);
        }
    }
    for stretch in &mut stretches {
        mark_faults(stretch, &tables[stretch.table]);
    }
    stretches
}

fn under_header(
    region: &Region,
    lines: &[Line],
    tables: &[Table],
    placing: &Placing,
) -> Option<Stretch> {
    let table = &tables[placing.table];
    let columns = &table.layouts[placing.layout];
    let mut entries = entries_of(region, lines, table.habits.as_ref()?, columns);
    if let Some(class) = &placing.class {
        entries.insert(0, Entry::Heading(class.clone(), Style::default()));
    }
    Some(Stretch {
        table: placing.table,
        page: region.page,
        entries,
    })
}

/// A region with no header is more of the last table if it fits that table's columns.
fn continuation(
    region: &Region,
    lines: &[Line],
    tables: &[Table],
    last: &Stretch,
) -> Option<Stretch> {
    let table = &tables[last.table];
    let habits = table.habits.as_ref()?;
    if index::is_index(lines) {
        return None;
    }
    let fit = |columns: &Columns| {
        let all: Vec<Cells> = lines.iter().map(|line| columns.split(line)).collect();
        let is_sure = |cells: &&Cells| {
            let is_whole = |it: &&_| !columns.are_overrun_by(it);
            habits.is_sure(cells) && cells.iter().flatten().all(is_whole)
        };
        let sure: Vec<&Cells> = all.iter().filter(is_sure).collect();
        let is_strange = |key: &String| !habits.is_known_key(key);
        let keys = all.iter().flat_map(|cells| habits.keys_of(cells));
        let strange = keys.filter(is_strange).count();
        let names_drug = |cells: &&&Cells| Glance::at(&habits.name_of(cells)).names_drug;
        let is_next = region.page <= last.page + 1;
        let has_drugs = (is_next && sure.len() >= ENOUGH_ROWS)
            || (!sure.is_empty() && 2 * sure.iter().filter(names_drug).count() >= sure.len());
        let is_dense = !habits.keys.is_empty() || LINES_TO_A_SURE_ROW * sure.len() >= lines.len();
        let has_known_keys = SURE_ROWS_TO_A_STRANGE_KEY * strange <= sure.len();
        (has_drugs && is_dense && has_known_keys).then_some(sure.len())
    };
    let fitting = table.layouts.iter().filter_map(|it| Some((fit(it)?, it)));
    let (_, columns) = fitting.max_by_key(|(sure, _)| *sure)?;
    Some(Stretch {
        table: last.table,
        page: region.page,
        entries: entries_of(region, lines, habits, columns),
    })
}

/// The headings that stand right above a header.
fn leading_headings(region: &Region, tables: &[Table], next: &Placing) -> Option<Stretch> {
    tables[next.table].habits.as_ref()?;
    let is_a_class = |line: &&Line| Text::at(&line.text()) == Text::Heading;
    let last = region.lines.iter().rev().take(MOST_LEADING_HEADINGS);
    let heading = |line: &Line| Entry::Heading(line.text(), line.phrases[0].style);
    let mut entries: Vec<Entry> = last.take_while(is_a_class).map(heading).collect();
    entries.reverse();
    (!entries.is_empty()).then_some(Stretch {
        table: next.table,
        page: region.page,
        entries,
    })
}

fn entries_of(region: &Region, lines: &[Line], habits: &Habits, columns: &Columns) -> Vec<Entry> {
    let cutter = Cutter {
        habits,
        columns,
        edges: region.edges,
    };
    let mut entries = Vec::new();
    for block in cutter.blocks(lines) {
        match block {
            Block::Heading(text, _) if is_repeated(&text) => {}
            Block::Heading(text, style) => entries.push(Entry::Heading(text, style)),
            Block::Row(lines) if is_a_remark(&lines, habits) => entries.push(Entry::Remark),
            Block::Row(lines) if habits.has_lists => {
                let rows = names::rows(&lines, habits, region.edges);
                entries.extend(rows.iter().map(|lines| row_of(lines, habits)));
            }
            Block::Row(lines) => entries.push(row_of(&lines, habits)),
        }
    }
    entries
}

fn row_of(lines: &[Cells], habits: &Habits) -> Entry {
    let cells = cells::texts(lines);
    let marks = |column: usize| cells::footnote_marks(lines, |it| it == column);
    Entry::Row(PrintedRow {
        footnote_marks: (0..cells.len()).map(marks).collect(),
        has_key: lines.iter().any(|cells| habits.has_key(cells)),
        cells,
        fault: None,
    })
}

/// A heading that stands again at the top of a page, perhaps in the middle of a row.
fn is_repeated(heading: &str) -> bool {
    let words = slug(heading);
    ["-continued", "-cont", "-cont-d", "-contd"]
        .iter()
        .any(|ending| words.ends_with(ending))
}

/// A remark that takes a row has "n/a" where a drug has its tier.
fn is_a_remark(lines: &[Cells], habits: &Habits) -> bool {
    let keys: Vec<String> = lines.iter().flat_map(|it| habits.keys_of(it)).collect();
    let has_a_drug = || {
        lines
            .iter()
            .any(|it| Glance::at(&habits.name_of(it)).opens_with_drug)
    };
    !keys.is_empty() && keys.iter().all(|it| it.eq_ignore_ascii_case("n/a")) && !has_a_drug()
}

/// Moves the rest of a row, from the top of a page or a column, to the row's start.
fn join_cut_row(last: &mut Stretch, next: &mut Stretch, table: &Table) {
    let (Some(Entry::Row(start)), Some(Entry::Row(rest)), Some(habits)) =
        (last.entries.last_mut(), next.entries.first(), &table.habits)
    else {
        return;
    };
    if is_an_echo(rest, start, habits) {
        next.entries[0] = Entry::Remark;
        return;
    }
    let column = habits.names[0];
    let before = &start.cells[column];
    let name = &rest.cells[column];
    let carries_on = || {
        let is_cut = wrapped::is_unfinished(before) || wrapped::runs_on(before, name);
        let glance = Glance::at(name);
        let is_a_start = glance.opens_with_drug || Text::of(name, &glance) == Text::Heading;
        name.is_empty() || is_cut || !is_a_start
    };
    // A tier that is set at the middle or the foot of its row falls on the second page.
    if habits.keys.is_empty() || (start.has_key == rest.has_key) || !carries_on() {
        return;
    }
    let own = start.cells.iter_mut().chain(&mut start.footnote_marks);
    for (text, more) in own.zip(rest.cells.iter().chain(&rest.footnote_marks)) {
        if !text.is_empty() && !more.is_empty() {
            text.push('\n');
        }
        *text += more;
    }
    start.has_key = true;
    next.entries.remove(0);
}

/// A pivot table prints the last row's names again atop the next page, without its terms.
fn is_an_echo(row: &PrintedRow, last: &PrintedRow, habits: &Habits) -> bool {
    let pairs = || row.cells.iter().zip(&last.cells).skip(habits.names[0]);
    let has_a_name = habits.names.iter().any(|it| !row.cells[*it].is_empty());
    let adds_nothing = pairs().all(|(own, other)| own.is_empty() || own == other);
    let has_a_tier = habits.keys_are_tiers && row.has_key;
    let lacks_terms = !has_a_tier && row.cells.last() != last.cells.last();
    !habits.has_sides && has_a_name && adds_nothing && lacks_terms
}

fn mark_faults(stretch: &mut Stretch, table: &Table) {
    let Some(habits) = &table.habits else {
        return;
    };
    for entry in &mut stretch.entries {
        let Entry::Row(row) = entry else { continue };
        let keys = || habits.keys.iter().map(|column| row.cells[*column].as_str());
        let is_strange = |key: &str| {
            let is_a_code = key.len() <= LONGEST_CODE && !key.contains([' ', '\n']);
            !is_a_code && !key.lines().all(|line| habits.is_known_key(line))
        };
        let is_a_lone_sign = |cell: &String| cell.chars().eq([UNKNOWN_CHARACTER]);
        if keys().any(|key| key.contains(UNKNOWN_CHARACTER))
            || row
                .cells
                .iter()
                .any(|it| cells::is_garbled(it) || is_a_lone_sign(it))
        {
            row.fault = Some(GARBLED);
        } else if habits.keys_are_tiers && keys().any(is_strange) {
            row.fault = Some(STRANGE_TIER);
        }
    }
}
