//! Cuts a sheet at its headers, which may repeat, change or be missing.

use super::content::is_ndc;
use super::headers::{self, ColumnChoice, Role, role_of, side_of};
use super::roles::chosen_column;
use super::rows::{Row, column_letters};
use super::unknown_header::{self, holds_a_tier};
use crate::drug::Glance;
use crate::model::Origin;
use crate::model::text::{line, slug};

/// How far down a sheet's first header may stand, in rows that are not blank.
pub const HEADER_WITHIN: usize = 100;

/// How the header of a column of names starts. Other rows need no closer look.
const NAME_HEADER_STARTS: [&str; 12] = [
    "dru", "pre", "nam", "lab", "pro", "med", "gen", "bra", "non", "ndc", "rxc", "tra",
];

/// The rows under one header. Those above a sheet's first header have none.
#[derive(Default)]
pub struct Part {
    pub headers: Vec<String>,
    pub rows: Vec<Row>,
    /// Where its header stands, if that may as well be the row of a drug that our tables lack.
    pub guessed_header: Option<Origin>,
}

/// The row that a sheet's first header starts on.
#[derive(Clone, Copy, PartialEq)]
enum FirstHeader {
    Known(usize),
    Guessed(usize),
    Absent,
}

pub fn cut(mut rows: Vec<Row>, choices: &[ColumnChoice]) -> Vec<Part> {
    if rows.first().is_some_and(numbers_the_columns) {
        rows.remove(0);
    }
    let first = first_header(&rows, choices);
    let mut parts = vec![Part::default()];
    let mut rows = rows.into_iter().enumerate().peekable();
    while let Some((at, row)) = rows.next() {
        let is_guessed = first == FirstHeader::Guessed(at);
        let is_first = is_guessed || first == FirstHeader::Known(at);
        if !(is_first || (choices.is_empty() && is_surely_a_header(&row))) {
            if let Some(part) = parts.last_mut() {
                part.rows.push(row);
            }
            continue;
        }
        let joined = rows.peek().and_then(|(_, next)| joined_header(&row, next));
        if joined.is_some() {
            rows.next();
        }
        parts.push(Part {
            guessed_header: (is_guessed && joined.is_none()).then_some(row.origin),
            headers: joined.unwrap_or_else(|| lines_of(&row)),
            rows: Vec::new(),
        });
    }
    parts
}

fn lines_of(row: &Row) -> Vec<String> {
    row.cells.iter().map(|cell| line(cell)).collect()
}

/// Data tools write `0, 1, 2` above a table that had no header.
fn numbers_the_columns(row: &Row) -> bool {
    let numbers: Vec<&str> = row.filled().map(|(_, cell)| cell).collect();
    let is_its_place = |(at, cell): (usize, &&str)| cell.parse() == Ok(at);
    numbers.iter().enumerate().all(is_its_place)
}

fn first_header(rows: &[Row], choices: &[ColumnChoice]) -> FirstHeader {
    let head = &rows[..rows.len().min(HEADER_WITHIN)];
    if let Some(at) = head.iter().position(|row| has_chosen_header(row, choices)) {
        return FirstHeader::Known(at);
    }
    let first_drug = head.iter().position(holds_a_drug);
    let above = &head[..first_drug.unwrap_or(head.len())];
    if let Some(at) = above.iter().position(is_surely_a_header) {
        return FirstHeader::Known(at);
    }
    let likely = above.iter().position(is_likely_a_header);
    let starts_with_header = |row: &Row| row.filled().take(1).all(|(_, cell)| is_named(cell));
    if let Some(at) = likely.filter(|at| starts_with_header(&head[*at])) {
        return FirstHeader::Known(at);
    }
    // With no known drug to show where the data starts, it has started under the widest row.
    let data_start = match first_drug {
        Some(at) => at,
        None if choices.is_empty() => 0,
        None => widest(head).map_or(0, |at| at + 1),
    };
    match likely.or_else(|| unknown_header::find(head, data_start)) {
        Some(at) if unknown_header::is_certain(head, at) => FirstHeader::Known(at),
        Some(at) => FirstHeader::Guessed(at),
        None => FirstHeader::Absent,
    }
}

/// The place of the first row that has as many cells filled as any.
pub fn widest(rows: &[Row]) -> Option<usize> {
    let places = (0..rows.len()).rev();
    places.max_by_key(|at| rows[*at].filled().count())
}

/// A column's letter shows no row to be the header, for `A` and `B` may be tiers too.
fn has_chosen_header(row: &Row, choices: &[ColumnChoice]) -> bool {
    let headers = lines_of(row);
    let is_there = |choice| chosen_column(&headers, choice).is_some();
    let is_named = |choice: &ColumnChoice| {
        let is_a_letter = (0..headers.len()).any(|it| column_letters(it) == choice.column);
        !is_a_letter && headers.iter().any(|it| slug(it) == slug(&choice.column))
    };
    choices.iter().all(is_there) && choices.iter().any(is_named)
}

/// A drug with something beside it, and not a title that mentions one.
fn holds_a_drug(row: &Row) -> bool {
    let is_a_drug = |cell: &str| {
        let glance = Glance::at(cell);
        is_ndc(cell) || glance.is_only_a_drug || (glance.opens_with_drug && glance.has_details())
    };
    row.filled().count() > 1
        && !is_plainly_a_header(row)
        && row.filled().any(|(_, it)| !is_named(it) && is_a_drug(it))
}

/// Among many headers, one may well be spelt as some brand or tier is.
fn is_plainly_a_header(row: &Row) -> bool {
    let is_plain = |cell: &str| headers::is_usual(cell) && !headers::may_be_a_value(cell);
    row.filled().filter(|(_, cell)| is_plain(cell)).count() > 1
}

fn is_named(cell: &str) -> bool {
    role_of(cell).is_some() || side_of(cell).is_some()
}

fn is_likely_a_header(row: &Row) -> bool {
    let named: Vec<&str> = row
        .filled()
        .map(|(_, it)| it)
        .filter(|it| is_named(it))
        .collect();
    let may_be_values = named.iter().all(|it| headers::may_be_a_value(it));
    is_plainly_a_header(row) || (named.len() > 1 && !may_be_values && !holds_a_tier(row))
}

/// It heads a column of names, in words that no drug's row would have.
fn is_surely_a_header(row: &Row) -> bool {
    let may_head_names = |cell: &str| {
        let is_its_start = |start: &&str| {
            let own = cell.get(..start.len());
            own.is_some_and(|own| own.eq_ignore_ascii_case(start))
        };
        NAME_HEADER_STARTS.iter().any(is_its_start)
    };
    let mut sides = Vec::new();
    let mut heads_names = false;
    for (_, cell) in row.filled().filter(|(_, cell)| may_head_names(cell)) {
        let cell = line(cell);
        if let Some(side) = side_of(&cell) {
            sides.push(side);
            // "Preferred drug" is a status, and "Preferred drugs" a header.
            heads_names |= cell.ends_with(['s', 'S']) || is_plainly_a_header(row);
        } else if let Some(role) = role_of(&cell) {
            let is_name = matches!(role, Role::Drug | Role::OtherName | Role::Rxcui | Role::Ndc);
            heads_names |= is_name && !headers::may_be_a_value(&cell);
        }
    }
    let has_both_sides = sides.iter().any(|side| *side != sides[0]);
    (has_both_sides || (heads_names && is_likely_a_header(row))) && !holds_a_drug(row)
}

/// A header that runs over two rows, either as one name or as a group above its columns.
fn joined_header(upper: &Row, lower: &Row) -> Option<Vec<String>> {
    if holds_a_tier(lower) {
        return None;
    }
    let mut joined = Vec::new();
    let mut completes_each = true;
    for column in 0..upper.cells.len().max(lower.cells.len()) {
        let own = line(lower.cell(column));
        let both = line(&format!("{} {own}", upper.cell(column)));
        completes_each &= own.is_empty() || headers::is_usual(&both);
        let stands_alone = headers::is_usual(&own) || side_of(&own).is_some();
        joined.push(if stands_alone && !headers::is_usual(&both) {
            own
        } else {
            both
        });
    }
    let usual = |cells: &[String]| {
        let is_usual = |cell: &&String| headers::is_usual(cell) || side_of(cell).is_some();
        cells.iter().filter(is_usual).count()
    };
    let says_more = usual(&joined) > usual(&lines_of(upper));
    let is_joined = completes_each || (says_more && !may_be_an_unknown_drug(upper, lower));
    (is_joined && !holds_a_drug(lower)).then_some(joined)
}

/// The lower row has a name of its own, and beside it only such headers as `PA` or `Covered`.
fn may_be_an_unknown_drug(upper: &Row, lower: &Row) -> bool {
    let mut filled = upper.filled();
    let names = filled.find(|(_, cell)| role_of(cell) == Some(Role::Drug));
    let Some((column, header)) = names.or_else(|| upper.filled().next()) else {
        return false;
    };
    let name = lower.cell(column);
    let is_more_header = name.is_empty()
        || name == header
        || name.starts_with('(')
        || headers::is_usual(&format!("{header} {name}"));
    let is_only_a_header = |cell: &str| headers::is_usual(cell) && !headers::may_be_a_value(cell);
    !is_more_header && !is_named(name) && !lower.filled().any(|(_, it)| is_only_a_header(it))
}
