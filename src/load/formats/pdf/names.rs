//! Tells the names apart in a cell that lists several, some of which wrap.

use super::habits::{Cells, Habits};
use super::page::{Edges, Phrase, Span, text_of, within};
use crate::drug::Glance;
use crate::load::formats::table::wrapped::{self, Text};

// These are shares of the font's size.
const LEAST_INDENT: f32 = 0.3;
/// A word's length is only estimated from its letters.
const SLACK: f32 = 1.5;

struct NameLine<'a, 'b> {
    phrases: &'b [&'a Phrase],
    text: String,
    span: Span,
    size: f32,
}

/// One row for the first name of each side, one for the second, and so on. The other cells go with
/// the first row. Each name is on one line.
pub fn rows<'a>(lines: &[Cells<'a>], habits: &Habits, edges: &Edges) -> Vec<Vec<Cells<'a>>> {
    let blank: Cells = vec![Vec::new(); habits.name_widths.len()];
    let mut rows = vec![lines.to_vec()];
    for column in habits.names.iter().copied() {
        for cells in &mut rows[0] {
            cells[column].clear();
        }
        let cell: Vec<NameLine> = lines
            .iter()
            .filter_map(|it| NameLine::of(&it[column]))
            .collect();
        let room = cell.first().and_then(|line| line.room(edges));
        let width = habits.name_widths[column].max(room.unwrap_or(0.0));
        let left = cell
            .iter()
            .map(|it| it.span.start)
            .fold(f32::INFINITY, f32::min);
        let hangs = cell
            .windows(2)
            .any(|pair| pair[1].hangs_under(&pair[0], width));
        let are_one = |upper: &NameLine, lower: &NameLine| {
            if hangs {
                lower.span.start > left + LEAST_INDENT * lower.size
            } else {
                lower.reads_on_from(upper, width)
            }
        };
        for (number, name) in cell.chunk_by(are_one).enumerate() {
            if rows.len() <= number {
                rows.push(Vec::new());
            }
            for line in name {
                let mut cells = blank.clone();
                cells[column] = line.phrases.to_vec();
                rows[number].push(cells);
            }
        }
    }
    rows
}

impl<'a, 'b> NameLine<'a, 'b> {
    fn of(phrases: &'b [&'a Phrase]) -> Option<Self> {
        Some(NameLine {
            span: phrases.iter().map(|it| it.span).reduce(Span::union)?,
            size: phrases[0].size,
            text: text_of(phrases.iter().copied()),
            phrases,
        })
    }

    /// How long it could be before it came near the next upright rule.
    fn room(&self, edges: &Edges) -> Option<f32> {
        let beyond = within(&edges.uprights, Span::new(self.span.end, f32::INFINITY));
        let baseline = self.phrases[0].baseline;
        let side = beyond.iter().find(|it| it.span.contains(baseline))?;
        Some(side.position - self.span.start - self.size)
    }

    /// Whether its first word would not have fitted on the line above.
    fn is_pushed_from(&self, upper: &NameLine, width: f32) -> bool {
        let word = self.text.split(' ').next().unwrap_or_default();
        let word_len = self.span.len() * word.len() as f32 / self.text.len() as f32;
        upper.span.len() + word_len + SLACK * self.size > width
    }

    fn hangs_under(&self, upper: &NameLine, width: f32) -> bool {
        let least = LEAST_INDENT * self.size;
        let is_centred = (self.span.middle() - upper.span.middle()).abs() < least;
        self.span.start > upper.span.start + least
            && !is_centred
            && self.is_pushed_from(upper, width)
    }

    fn reads_on_from(&self, upper: &NameLine, width: f32) -> bool {
        if wrapped::runs_on(&upper.text, &self.text) {
            return true;
        }
        if !self.is_pushed_from(upper, width) {
            return false;
        }
        let glance = Glance::at(&self.text);
        let is_a_new_name = glance.opens_with_drug
            || ((glance.names_drug || Text::of(&self.text, &glance) == Text::Drug)
                && !glance.opens_with_detail
                && self.text.starts_with(char::is_uppercase));
        wrapped::is_unfinished(&upper.text) || !is_a_new_name
    }
}
