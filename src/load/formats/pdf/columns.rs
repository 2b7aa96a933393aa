//! Where a table's columns lie on a page.

use super::gaps::{self, Lean, Sample};
use super::header::HeaderCell;
use super::page::{Line, Phrase, Span};
use crate::load::formats::table::content::is_tier;
use crate::load::formats::table::headers::Role;
use crate::load::formats::table::requirements::looks_like_codes;

/// The same header stands no further off than this on another page.
const DRIFT: f32 = 3.0;
/// How far a phrase must reach over a border to run across it, as a share of the font's size.
const OVERHANG: f32 = 1.0;
/// The room that is given to a header's blank first cell.
const BLANK_CELL_WIDTH: f32 = 15.0;
const MOST_CROSSING: f32 = 0.25;
/// A first column with no header shows on more than one line in this many.
const LINES_TO_A_BLANK_COLUMN: usize = 20;
const SAMPLE_SIZE: usize = 60;

#[derive(Clone, Debug)]
pub struct Columns {
    /// One between each column and the next.
    borders: Vec<f32>,
}

impl Columns {
    /// A header's words stand inside their columns, so each border lies between two of its cells.
    pub fn under(cells: &[HeaderCell], samples: &[Sample]) -> Columns {
        let border = |pair: &[HeaderCell]| {
            // Text with no header of its own is more of a name or a remark, and never of a tier.
            let lean = match pair[0].role() {
                Some(Role::Tier | Role::Status) => Lean::Left,
                _ => Lean::Right,
            };
            let between = Span::new(pair[0].span.end, pair[1].span.start);
            let border = gaps::clearest(samples, between, lean).position;
            if !matches!(pair[1].role(), Some(Role::Tier | Role::Status)) {
                return border;
            }
            // One header may be centred over a column for each status.
            let leftmost = gaps::clearest(samples, between, Lean::Left).position;
            if holds(samples, Span::new(leftmost, border), is_tier) {
                leftmost
            } else {
                border
            }
        };
        Columns {
            borders: cells.windows(2).map(border).collect(),
        }
    }

    /// A text that runs on into the next column belongs where it starts.
    pub fn of(&self, phrase: &Phrase) -> usize {
        let start = phrase.span.start + OVERHANG * phrase.size;
        self.at(start.min(phrase.span.middle()))
    }

    /// Whether a phrase runs on from its own column into another.
    pub fn are_overrun_by(&self, phrase: &Phrase) -> bool {
        self.at(phrase.span.end - OVERHANG * phrase.size) > self.of(phrase)
    }

    /// A line's phrases, column by column.
    pub fn split<'a>(&self, line: &'a Line) -> Vec<Vec<&'a Phrase>> {
        let mut cells = vec![Vec::new(); self.borders.len() + 1];
        for phrase in &line.phrases {
            cells[self.of(phrase)].push(phrase);
        }
        cells
    }

    /// A place that is surely inside a column, next to one of its borders.
    pub fn inside(&self, column: usize) -> f32 {
        match (column.checked_sub(1), self.borders.get(column)) {
            (Some(before), Some(after)) => self.borders[before].midpoint(*after),
            (Some(before), None) => self.borders[before] + BLANK_CELL_WIDTH,
            (None, Some(after)) => after - 2.0 * BLANK_CELL_WIDTH,
            (None, None) => 0.0,
        }
    }

    fn at(&self, position: f32) -> usize {
        self.borders.partition_point(|border| *border < position)
    }
}

/// Whether two headers with the same words stand in the same place.
pub fn are_in_line(one: &[HeaderCell], other: &[HeaderCell]) -> bool {
    let is_near = |(a, b): (&HeaderCell, &HeaderCell)| {
        a.text.is_empty() || (a.span.middle() - b.span.middle()).abs() <= DRIFT
    };
    one.iter().zip(other).all(is_near)
}

/// A cell for a first column that has no header, if the text shows that there is one.
pub fn blank_first_cell(first: &HeaderCell, samples: &[Sample]) -> Option<HeaderCell> {
    let lines = || samples.iter().flat_map(|(lines, _)| *lines);
    let left = lines().map(|line| line.span().start).reduce(f32::min)?;
    let span = Span::new(left, left + BLANK_CELL_WIDTH);
    if span.end >= first.span.start {
        return None;
    }
    let gap = gaps::clearest(samples, Span::new(span.end, first.span.start), Lean::Right);
    // Names under a centred header start far to its left too, but then nothing else is under it.
    let is_under_first =
        |phrase: &Phrase| phrase.span.start > gap.position && phrase.span.start < first.span.end;
    let has_both =
        |line: &&Line| line.span().start < gap.position && line.phrases.iter().any(is_under_first);
    let is_a_column = gap.crossing_share <= MOST_CROSSING
        && LINES_TO_A_BLANK_COLUMN * lines().filter(has_both).count() > lines().count();
    is_a_column.then(|| HeaderCell {
        text: String::new(),
        span,
    })
}

/// A cell for a column of requirements that has no header, to the right of the last one.
pub fn blank_last_cell(last: &HeaderCell, samples: &[Sample]) -> Option<HeaderCell> {
    if !matches!(last.role(), Some(Role::Tier | Role::Status)) {
        return None;
    }
    let beyond = phrases(samples).filter(|it| it.span.start > last.span.end);
    let codes = beyond.filter(|it| looks_like_codes(&it.text));
    let start = codes.map(|it| it.span.start).reduce(f32::min)?;
    let is_a_column = holds(samples, Span::new(start, f32::INFINITY), |it| !is_tier(it));
    is_a_column.then(|| HeaderCell {
        text: String::new(),
        span: Span::new(start, start + BLANK_CELL_WIDTH),
    })
}

fn phrases<'a>(samples: &'a [Sample]) -> impl Iterator<Item = &'a Phrase> {
    let lines = samples.iter().flat_map(|(lines, _)| *lines);
    lines.flat_map(|line| &line.phrases)
}

/// Whether most of the texts that start within a span pass a test.
fn holds(samples: &[Sample], span: Span, test: impl Fn(&str) -> bool) -> bool {
    let inside = phrases(samples).filter(|it| span.contains(it.span.start));
    let texts: Vec<&str> = inside
        .take(SAMPLE_SIZE)
        .map(|it| it.text.as_str())
        .collect();
    2 * texts.iter().filter(|text| test(text)).count() > texts.len()
}
