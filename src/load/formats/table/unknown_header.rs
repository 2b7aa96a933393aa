//! Tells a header of words that give no roles from the row of a drug that our tables lack.

use super::content::is_tier;
use super::headers::{self, side_of};
use super::requirements::looks_like_codes;
use super::rows::{Mark, Row, column_letters};
use crate::drug::Glance;
use crate::model::text::{is_digits, slug};

/// Words that head a column without saying what it is for, and that name no drug.
const HEADER_WORDS: &str = "item items text name names label description desc title drug product \
    agent code id ref reference key value number no page type kind group band level column col field";

/// The place of the header among the rows that stand above any known drug. `None` if the table
/// starts with data. `rows` has those that follow as well.
pub fn find(rows: &[Row], above: usize) -> Option<usize> {
    let candidates: Vec<usize> = (0..above).filter(|at| is_wide(&rows[*at])).collect();
    let width = |at: usize| rows[at].filled().count();
    // A title may have one such word too, but the header has more.
    let by_words = candidates.iter().rev().copied();
    let by_words = by_words.filter(|at| is_certain(rows, *at));
    if let Some(at) = by_words.max_by_key(|at| (header_words(rows, *at), width(*at))) {
        return Some(at);
    }
    let before_data = candidates.iter().take_while(|at| !is_like_data(rows, **at));
    let before_data: Vec<usize> = before_data.copied().collect();
    before_data.into_iter().rev().max_by_key(|at| width(*at))
}

/// Whether the row is a header beyond doubt. Any other is at best a guess.
pub fn is_certain(rows: &[Row], at: usize) -> bool {
    let row = &rows[at];
    row.marks.has(0, Mark::Keys)
        || counts_the_columns(row)
        || (header_words(rows, at) > 0 && !holds_a_tier(row))
}

pub fn holds_a_tier(row: &Row) -> bool {
    let is_a_value = |cell: &str| is_tier(cell) && side_of(cell).is_none();
    row.filled().any(|(_, cell)| is_a_value(cell))
}

/// It has several cells, and is no remark such as `Effective:, January 1`.
fn is_wide(row: &Row) -> bool {
    match row.filled().collect::<Vec<_>>()[..] {
        [] | [_] => false,
        [(_, label), (_, value)] => !label.ends_with(':') || value.ends_with(':'),
        _ => true,
    }
}

/// How many of a row's cells are words for a header, and not values of their column.
fn header_words(rows: &[Row], at: usize) -> usize {
    let is_a_word = |word: &str| HEADER_WORDS.split(' ').any(|it| it == word);
    let heads = |(column, cell): &(usize, &str)| {
        let is_usual = headers::is_usual(cell) && !headers::may_be_a_value(cell);
        (is_usual || slug(cell).split('-').all(is_a_word))
            && !cells_under(rows, at, *column).any(|other| other.eq_ignore_ascii_case(cell))
    };
    rows[at].filled().filter(heads).count()
}

/// `A, B, C` or `c1, c2, c3`.
fn counts_the_columns(row: &Row) -> bool {
    let stem = |cell| str::trim_end_matches(cell, |c: char| c.is_ascii_digit());
    let first = stem(row.cell(0));
    let is_lettered = |(column, cell): (usize, &str)| cell == column_letters(column);
    row.filled().all(is_lettered)
        || (!first.is_empty() && row.filled().all(|(_, cell)| stem(cell) == first))
}

/// Some cell is a tier, a grade or a strength, or is much like one further down its column.
fn is_like_data(rows: &[Row], at: usize) -> bool {
    let is_a_value = |(column, cell): (usize, &str)| {
        let is_a_grade = cell.len() == 1 && cell.starts_with(char::is_alphabetic);
        let has_strength = cell.contains(char::is_numeric) && Glance::at(cell).has_strength;
        let is_codes = looks_like_codes(cell);
        let is_alike = |other: &str| {
            other.eq_ignore_ascii_case(cell)
                || (is_digits(cell) && is_digits(other) && cell.len() == other.len())
                || (is_codes && looks_like_codes(other))
        };
        is_a_grade || has_strength || cells_under(rows, at, column).any(is_alike)
    };
    holds_a_tier(&rows[at]) || rows[at].filled().any(is_a_value)
}

/// A header may stand again at the top of each page, which does not make it a value.
fn cells_under(rows: &[Row], at: usize, column: usize) -> impl Iterator<Item = &str> {
    let others = rows[at + 1..].iter();
    let others = others.filter(move |row| row.cells != rows[at].cells);
    others.map(move |row| row.cell(column))
}
