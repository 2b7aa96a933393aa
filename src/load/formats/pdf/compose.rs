//! Turns a page's ink upright, and gathers its letters into phrases and lines.

use hayro_interpret::kurbo::{Affine, Rect, Vec2};

use super::ink::{Ink, Letter};
use super::page::{Edge, Edges, Line, Page, Phrase, Span, WORD_GAP};
use super::turned::{self, Turn};

// These are shares of the font's size.
/// No space between two words of a cell is wider.
const WIDEST_SPACE: f32 = 0.62;
/// The same, where a gap is all that shows a space.
const WIDEST_BARE_SPACE: f32 = 0.45;
const SAME_BASELINE: f32 = 0.35;
const LARGEST_RAISED_LETTER: f32 = 0.85;
const LEAST_RISE: f32 = 0.15;
const MOST_RISE: f32 = 0.7;
const MOST_KERNING: f32 = 0.4;
const OVERPRINT_SHIFT: f32 = 0.1;

/// In letters.
const LONGEST_OVERPRINT: usize = 120;
/// With more phrases than this to each space inside one, each word was drawn by itself.
const MOST_PHRASES_TO_A_SPACE: usize = 4;

/// The cosine of the most that text may be tilted. A watermark is tilted further.
const LEAST_ALIGNMENT: f64 = 0.99;
/// The pieces of one line may miss each other by this much, across it and along it.
const LINE_DRIFT: f32 = 0.8;
const LINE_BREAK: f32 = 3.5;

pub fn compose(number: u32, ink: Ink) -> Page {
    let direction = main_direction(&ink.letters);
    let edges = edges_of(&ink, Affine::rotate(-direction.atan2()));
    let letters = without_overprints(&ink.letters);
    let mut lines = lines_along(direction, &letters, &edges);
    for turn in [Turn::Upwards, Turn::Downwards] {
        let along = match turn {
            Turn::Upwards => -direction.turn_90(),
            Turn::Downwards => direction.turn_90(),
        };
        let sideways = lines_along(along, &letters, &Edges::default());
        let cells = turned::header_cells(&sideways, turn, &lines, &edges);
        if !cells.is_empty() {
            let phrases = lines.into_iter().flat_map(|line| line.phrases);
            lines = lines_of(phrases.chain(cells).collect());
        }
    }
    Page {
        number,
        lines,
        edges,
        has_picture: ink.has_picture,
    }
}

/// The text that runs one way, turned upright.
fn lines_along(direction: Vec2, letters: &[&Letter], edges: &Edges) -> Vec<Line> {
    let upright = Affine::rotate(-direction.atan2());
    let mut builder = PhraseBuilder {
        edges,
        phrases: Vec::new(),
        space_end: None,
        is_after_break: false,
        spaces: 0,
    };
    for letter in letters {
        if letter.direction.dot(direction) >= LEAST_ALIGNMENT && letter.origin.is_finite() {
            builder.add(Letter {
                origin: upright * letter.origin,
                ..**letter
            });
        }
    }
    // Some programs draw each word by itself, so that each has become a phrase.
    let widest_gap = if MOST_PHRASES_TO_A_SPACE * builder.spaces < builder.phrases.len() {
        WIDEST_BARE_SPACE
    } else {
        WORD_GAP
    };
    let mut lines = lines_of(builder.phrases);
    for Line { phrases, .. } in &mut lines {
        phrases.dedup_by(|next, last| join(last, next, widest_gap, edges));
    }
    lines
}

/// The way that most of the text runs. A wide table may be printed sideways.
fn main_direction(letters: &[Letter]) -> Vec2 {
    let directions = [(0.0, 1.0), (0.0, -1.0), (-1.0, 0.0), (1.0, 0.0)].map(Vec2::from);
    let count = |direction: &Vec2| {
        let is_along = |it: &&Letter| it.direction.dot(*direction) >= LEAST_ALIGNMENT;
        letters.iter().filter(is_along).count()
    };
    directions.into_iter().max_by_key(count).unwrap_or_default()
}

/// Some programs make text bold by printing it twice.
fn without_overprints(letters: &[Letter]) -> Vec<&Letter> {
    let mut kept: Vec<&Letter> = Vec::with_capacity(letters.len());
    let mut is_repeating = false;
    for letter in letters {
        let is_same = |other: &&Letter| {
            let reach = f64::from(OVERPRINT_SHIFT * letter.size);
            other.character == letter.character
                && other.origin.distance_squared(letter.origin) < reach * reach
        };
        is_repeating = (letter.starts_run || is_repeating)
            && kept.iter().rev().take(LONGEST_OVERPRINT).any(is_same);
        if !is_repeating {
            kept.push(letter);
        }
    }
    kept
}

fn edges_of(ink: &Ink, upright: Affine) -> Edges {
    let spans = |area: &Rect| {
        let area = upright.transform_rect_bbox(*area);
        let across = Span::new(area.x0 as f32, area.x1 as f32);
        (across, Span::new(area.y0 as f32, area.y1 as f32))
    };
    let edge = |position, span| Edge { position, span };
    let mut edges = Edges::default();
    for (across, down) in ink.lines.iter().map(spans) {
        if across.len() >= down.len() {
            edges.rules.push(edge(down.middle(), across));
        } else {
            edges.uprights.push(edge(across.middle(), down));
        }
    }
    for (across, down) in ink.boxes.iter().map(spans) {
        edges.shades.push(edge(down.start, across));
        edges.shades.push(edge(down.end, across));
        edges.uprights.push(edge(across.start, down));
        edges.uprights.push(edge(across.end, down));
    }
    Edges {
        rules: joined(edges.rules),
        shades: joined(edges.shades),
        uprights: joined(edges.uprights),
    }
}

/// A table's lines are often drawn cell by cell.
fn joined(mut pieces: Vec<Edge>) -> Vec<Edge> {
    pieces.sort_by(|a, b| a.position.total_cmp(&b.position));
    let mut edges: Vec<Edge> = Vec::new();
    let mut rest = pieces.as_mut_slice();
    while let Some(position) = rest.first().map(|it| it.position) {
        let len = rest.partition_point(|it| it.position <= position + LINE_DRIFT);
        let (level, later) = rest.split_at_mut(len.max(1));
        rest = later;
        level.sort_by(|a, b| a.span.start.total_cmp(&b.span.start));
        let first = edges.len();
        for Edge { span, .. } in level.iter().copied() {
            match edges[first..].last_mut() {
                Some(last) if span.start <= last.span.end + LINE_BREAK => {
                    last.span = last.span.union(span);
                }
                _ => edges.push(Edge { position, span }),
            }
        }
    }
    edges
}

/// Follows the order of drawing, which keeps a text whole where it runs under the next cell's.
struct PhraseBuilder<'a> {
    edges: &'a Edges,
    phrases: Vec<Phrase>,
    /// Where the spaces end that were drawn since the last letter.
    space_end: Option<f32>,
    /// A new drawing instruction has begun since the last letter.
    is_after_break: bool,
    /// How many spaces stand inside the phrases.
    spaces: usize,
}

impl PhraseBuilder<'_> {
    fn add(&mut self, letter: Letter) {
        self.is_after_break |= letter.starts_run;
        if letter.character == ' ' {
            self.space_end = Some(letter.origin.x as f32 + letter.width);
            return;
        }
        if !self.extend_last(&letter) {
            let left = letter.origin.x as f32;
            self.phrases.push(Phrase {
                text: letter.character.into(),
                footnote_marks: String::new(),
                span: Span::new(left, left + letter.width),
                baseline: letter.origin.y as f32,
                size: letter.size,
                style: letter.style,
            });
        }
        self.space_end = None;
        self.is_after_break = false;
    }

    /// False if the letter starts another phrase.
    fn extend_last(&mut self, letter: &Letter) -> bool {
        let Some(last) = self.phrases.last_mut() else {
            return false;
        };
        let left = letter.origin.x as f32;
        let gap = (left - last.span.end) / last.size;
        let rise = (last.baseline - letter.origin.y as f32) / last.size;
        let is_raised = letter.size < LARGEST_RAISED_LETTER * last.size
            && (LEAST_RISE..MOST_RISE).contains(&rise);
        // A cell may end in a space, but the next cell does not start right where that ends.
        let is_spaced = self
            .space_end
            .is_some_and(|end| !self.is_after_break || left - end < WORD_GAP * last.size);
        let widest = if is_spaced || is_raised {
            WIDEST_SPACE
        } else if self.is_after_break {
            WORD_GAP
        } else {
            WIDEST_BARE_SPACE
        };
        let is_bare_space = !is_spaced && gap >= WORD_GAP;
        let is_parted = || {
            let gap = Span::new(last.span.end, left);
            (self.is_after_break || is_bare_space)
                && self.edges.parts(gap, last.baseline, last.size)
        };
        let is_beside = is_raised || rise.abs() < SAME_BASELINE;
        if !is_beside || !(-MOST_KERNING..widest).contains(&gap) || is_parted() {
            return false;
        }
        // A raised mark must not join its word, or tier 2 with footnote 1 would be tier 21.
        let is_superscript = matches!(letter.character, '¹' | '²' | '³' | '⁰' | '⁴'..='⁹');
        let is_a_mark = (is_raised || is_superscript) && !matches!(letter.character, '®' | '™');
        let text = if is_a_mark {
            &mut last.footnote_marks
        } else {
            &mut last.text
        };
        if (is_bare_space || (is_spaced && gap >= WORD_GAP / 2.0)) && !text.is_empty() {
            text.push(' ');
            self.spaces += 1;
        }
        text.push(letter.character);
        last.span.end = left + letter.width;
        true
    }
}

pub fn lines_of(mut phrases: Vec<Phrase>) -> Vec<Line> {
    phrases.sort_by(|a, b| a.baseline.total_cmp(&b.baseline));
    let mut lines: Vec<Line> = Vec::new();
    for phrase in phrases {
        let is_its_line = |line: &&mut Line| {
            phrase.baseline - line.baseline < SAME_BASELINE * line.size.max(phrase.size)
        };
        match lines.last_mut().filter(is_its_line) {
            Some(line) => {
                line.size = line.size.max(phrase.size);
                line.phrases.push(phrase);
            }
            None => lines.push(Line {
                baseline: phrase.baseline,
                size: phrase.size,
                phrases: vec![phrase],
            }),
        }
    }
    for Line { phrases, .. } in &mut lines {
        phrases.sort_by(|a, b| a.span.start.total_cmp(&b.span.start));
    }
    lines
}

/// Adds a phrase to the one before it, if the two are in one cell.
fn join(last: &mut Phrase, next: &Phrase, widest_gap: f32, edges: &Edges) -> bool {
    let gap = (next.span.start - last.span.end) / last.size;
    let between = Span::new(last.span.end, next.span.start);
    if !(-WORD_GAP..widest_gap).contains(&gap) || edges.parts(between, last.baseline, last.size) {
        return false;
    }
    if gap >= WORD_GAP {
        last.text.push(' ');
    }
    last.text += &next.text;
    last.footnote_marks += &next.footnote_marks;
    last.span = last.span.union(next.span);
    true
}
