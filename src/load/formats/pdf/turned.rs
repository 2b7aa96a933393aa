//! Headers that are turned on their side, to fit above narrow columns of ticks.

use super::page::{Edges, Line, Phrase, Span, within};
use crate::load::formats::table::headers::{Role, role_of};

// These are shares of the font's size.
const ASCENT: f32 = 0.7;
/// The lines of one cell lie no further apart.
const WIDEST_LEADING: f32 = 1.3;

/// A page with more text on its side has a second table there, and not just a header.
const MOST_PHRASES: usize = 100;

/// The way in which the text is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Turn {
    Upwards,
    Downwards,
}

/// A turned cell, as it lies on the upright page.
struct Cell {
    phrase: Phrase,
    height: Span,
}

/// Each turned header as a narrow phrase, on the line of the header of names beside it. Other
/// turned text, such as a tab in the margin, is left out.
pub fn header_cells(sideways: &[Line], turn: Turn, lines: &[Line], edges: &Edges) -> Vec<Phrase> {
    let phrases = || sideways.iter().flat_map(|line| &line.phrases);
    if phrases().count() > MOST_PHRASES {
        return Vec::new();
    }
    let mut cells: Vec<Cell> = Vec::new();
    for cell in phrases().map(|phrase| Cell::of(phrase, turn)) {
        match cells.iter_mut().find(|it| it.goes_on_in(&cell, edges)) {
            Some(start) => start.add(&cell),
            None => cells.push(cell),
        }
    }
    let place = |cell: &Cell| {
        let level = || cells.iter().filter(|it| it.height.overlaps(cell.height));
        level().find(|it| role_of(&it.phrase.text).is_some())?;
        let height = level().map(|it| it.height).reduce(Span::union)?;
        let reach = Span::new(height.start, height.end + cell.phrase.size);
        let mut beside = lines.iter().filter(|line| reach.contains(line.baseline));
        Some(Phrase {
            baseline: beside.rfind(|line| heads_names(line))?.baseline,
            ..cell.phrase.clone()
        })
    };
    cells.iter().filter_map(place).collect()
}

fn heads_names(line: &Line) -> bool {
    let mut roles = line.phrases.iter().filter_map(|it| role_of(&it.text));
    roles.any(|role| matches!(role, Role::Drug | Role::OtherName))
}

impl Cell {
    fn of(phrase: &Phrase, turn: Turn) -> Cell {
        let sign = if turn == Turn::Upwards { 1.0 } else { -1.0 };
        let top = phrase.baseline - ASCENT * phrase.size;
        Cell {
            height: Span::new(-sign * phrase.span.start, -sign * phrase.span.end),
            phrase: Phrase {
                span: Span::new(sign * top, sign * phrase.baseline),
                ..phrase.clone()
            },
        }
    }

    fn goes_on_in(&self, next: &Cell, edges: &Edges) -> bool {
        let own = self.phrase.span;
        let other = next.phrase.span;
        let leading = own.union(other).len() - own.len();
        let between = within(&edges.uprights, Span::new(own.middle(), other.middle()));
        self.height.overlaps(next.height)
            && leading <= WIDEST_LEADING * self.phrase.size
            && !between.iter().any(|it| it.span.overlaps(self.height))
    }

    fn add(&mut self, next: &Cell) {
        self.phrase.text = format!("{} {}", self.phrase.text, next.phrase.text);
        self.phrase.span = self.phrase.span.union(next.phrase.span);
        self.height = self.height.union(next.height);
    }
}
