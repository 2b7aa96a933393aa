//! Finds a table's headers among the lines of a page.

use std::ops::Range;

use super::page::{Line, Span};
use crate::drug::Glance;
use crate::load::formats::table::content::is_tier;
use crate::load::formats::table::headers::{self, Role, role_of, side_of};

const MOST_LINES: usize = 6;
/// The most that the baselines of a header lie apart, as a share of the font's size.
const WIDEST_LEADING: f32 = 1.7;
const WIDEST_SPACE: f32 = 0.6;
const LONGEST_PHRASE: usize = 80;
/// What a cell adds to its header's score. One that names no role adds nothing.
const USUAL_CELL_SCORE: usize = 3;
const NAMED_CELL_SCORE: usize = 2;
const LEAST_PERCENT_NAMED: usize = 40;
/// One of these is in every header. Only lines that have one are given a closer look.
const KEY_WORDS: [&str; 10] = [
    "name",
    "drug",
    "medic",
    "product",
    "preferred",
    "status",
    "requirements",
    "restrictions",
    "notes",
    "limits",
];

#[derive(Clone, Debug)]
pub struct Header {
    pub lines: Range<usize>,
    /// From left to right.
    pub cells: Vec<HeaderCell>,
}

#[derive(Clone, Debug)]
pub struct HeaderCell {
    pub text: String,
    pub span: Span,
}

impl HeaderCell {
    pub fn role(&self) -> Option<Role> {
        role_of(&self.text)
    }

    pub fn is_named(&self) -> bool {
        self.score() > 0
    }

    fn is_side(&self) -> bool {
        side_of(&self.text).is_some()
    }

    pub fn heads_names(&self) -> bool {
        matches!(self.role(), Some(Role::Drug | Role::OtherName))
    }

    fn is_usual(&self) -> bool {
        headers::is_usual(&self.text) || self.is_side()
    }

    fn score(&self) -> usize {
        if self.is_usual() {
            USUAL_CELL_SCORE
        } else if self.role().is_some() {
            NAMED_CELL_SCORE
        } else {
            0
        }
    }
}

impl Header {
    /// How many cells each table has, where the same table stands several times side by side.
    pub fn repeats_after(&self) -> Option<usize> {
        let cells = &self.cells;
        let is_period = |width: &usize| {
            let mut pairs = cells.iter().zip(&cells[*width..]);
            cells.len().is_multiple_of(*width)
                && pairs.all(|(a, b)| a.text == b.text || (!a.is_named() && !b.is_named()))
        };
        (2..=cells.len() / 2).find(is_period)
    }

    fn score(&self) -> usize {
        self.cells.iter().map(HeaderCell::score).sum()
    }

    /// Whether it heads names, and something that is said of them.
    fn is_of_a_list(&self) -> bool {
        let count = |test: &dyn Fn(&HeaderCell) -> bool| {
            self.cells.iter().filter(|cell| test(cell)).count()
        };
        let is_no_value = |cell: &HeaderCell| !headers::may_be_a_value(&cell.text);
        let names = count(&|cell| cell.heads_names() && is_no_value(cell));
        let others = count(&|cell| cell.is_named() && !cell.heads_names());
        let plain = count(&|cell| cell.is_usual() && !cell.heads_names() && is_no_value(cell));
        let sides: Vec<_> = self
            .cells
            .iter()
            .filter_map(|it| side_of(&it.text))
            .collect();
        let has_both_sides = sides.iter().any(|side| *side != sides[0]);
        let has_enough_named =
            100 * count(&HeaderCell::is_named) >= LEAST_PERCENT_NAMED * self.cells.len();
        has_enough_named && ((names > 0 && others > 0) || plain > 1 || has_both_sides)
    }
}

/// From the top down.
pub fn find(lines: &[Line]) -> Vec<Header> {
    let mut found: Vec<Header> = Vec::new();
    for (at, line) in lines.iter().enumerate() {
        let free = found.last().map_or(0, |last| last.lines.end);
        if at >= free && has_key_word(line) && may_be_in_header(line) {
            found.extend(best_around(lines, at, free));
        }
    }
    found
}

fn has_key_word(line: &Line) -> bool {
    let mut short = line
        .phrases
        .iter()
        .filter(|it| it.text.len() <= LONGEST_PHRASE);
    short.any(|phrase| {
        let text = phrase.text.to_lowercase();
        KEY_WORDS.iter().any(|word| text.contains(word))
    })
}

fn may_be_in_header(line: &Line) -> bool {
    line.phrases.iter().all(|phrase| {
        let text = phrase.text.as_str();
        let is_a_number = || text.contains(char::is_numeric) && is_tier(text);
        let is_a_drug = || !headers::is_usual(text) && Glance::at(text).is_only_a_drug;
        text.len() <= LONGEST_PHRASE && !is_a_number() && !is_a_drug()
    })
}

/// The run of lines around one that reads best as a header. None of them is above `free`.
fn best_around(lines: &[Line], seed: usize, free: usize) -> Option<Header> {
    let are_close = |upper: &Line, lower: &Line| {
        lower.baseline - upper.baseline <= WIDEST_LEADING * upper.size.min(lower.size)
    };
    let mut top = seed;
    while top > free
        && seed - top + 1 < MOST_LINES
        && are_close(&lines[top - 1], &lines[top])
        && may_be_in_header(&lines[top - 1])
    {
        top -= 1;
    }
    let mut bottom = seed + 1;
    while bottom < lines.len()
        && bottom - seed < MOST_LINES
        && are_close(&lines[bottom - 1], &lines[bottom])
        && may_be_in_header(&lines[bottom])
    {
        bottom += 1;
    }
    let runs = (top..=seed).flat_map(|start| (seed + 1..=bottom).map(move |end| start..end));
    let headers = runs.map(|run| Header {
        cells: cells_of(&lines[run.clone()]),
        lines: run,
    });
    // Of two that read as well, the longer has all of each cell's words.
    let rank = |it: &Header| {
        (
            it.score(),
            std::cmp::Reverse(it.cells.len()),
            it.lines.len(),
        )
    };
    headers.filter(Header::is_of_a_list).max_by_key(rank)
}

/// Phrases that stand above each other are one cell.
fn cells_of(lines: &[Line]) -> Vec<HeaderCell> {
    let phrases = || lines.iter().flat_map(|line| &line.phrases);
    let mut spans: Vec<Span> = phrases().map(|phrase| phrase.span).collect();
    spans.sort_by(|a, b| a.start.total_cmp(&b.start));
    spans.dedup_by(|next, last| {
        let overlaps = next.start < last.end;
        if overlaps {
            *last = last.union(*next);
        }
        overlaps
    });
    let cell = |span: Span| {
        let inside = phrases().filter(|phrase| span.contains(phrase.span.middle()));
        let words: Vec<&str> = inside.map(|phrase| phrase.text.as_str()).collect();
        HeaderCell {
            text: words.join(" "),
            span,
        }
    };
    let mut cells: Vec<HeaderCell> = spans.into_iter().map(cell).collect();
    // Words that were drawn one by one are one cell, if together they make a header.
    let widest_space = WIDEST_SPACE * lines.first().map_or(0.0, |line| line.size);
    cells.dedup_by(|next, last| {
        let both = format!("{} {}", last.text, next.text);
        let are_one = next.span.start - last.span.end < widest_space && headers::is_usual(&both);
        if are_one {
            last.text = both;
            last.span = last.span.union(next.span);
        }
        are_one
    });
    cells
}
