//! Finds the white space that runs down between two columns.

use super::page::{Edges, Line, Span, within};

/// Positions are tried this far apart.
const STEP: f32 = 0.5;
const MOST_STEPS: usize = 10_000;
/// A place is as clear as the clearest if one more line in this many runs across it.
const LINES_TO_A_STRAY: usize = 100;
/// The same, where a border is drawn.
const LINES_TO_A_STRAY_AT_EDGE: usize = 10;
/// A border is drawn if more than one line in this many has an edge there.
const LINES_TO_AN_EDGE: usize = 3;

/// Lines of text, and what is drawn around them.
pub type Sample<'a> = (&'a [Line], &'a Edges);

/// Which to take of several places that are equally clear.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lean {
    Left,
    Right,
}

pub struct Gap {
    pub position: f32,
    /// The share of lines whose text runs across it.
    pub crossing_share: f32,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    crossings: usize,
    /// How many lines have an upright edge here.
    edges: usize,
}

/// The best place for a border within a span: where one is drawn, or else where least text crosses.
pub fn clearest(samples: &[Sample], span: Span, lean: Lean) -> Gap {
    let (tallies, lines) = tally(samples, span);
    let strays = lines / LINES_TO_A_STRAY;
    let strays_at_edge = lines / LINES_TO_A_STRAY_AT_EDGE;
    let fewest = tallies.iter().map(|it| it.crossings).min().unwrap_or(0);
    // A heading crosses every place alike, and a few long names may run under a drawn border.
    let is_clear = |it: &Tally| it.crossings <= fewest + strays;
    let is_drawn =
        |it: &Tally| LINES_TO_AN_EDGE * it.edges > lines && it.crossings <= fewest + strays_at_edge;
    let run = if tallies.iter().any(is_drawn) {
        let drawn = tallies.iter().filter(|it| is_drawn(it));
        let fewest = drawn.map(|it| it.crossings).min().unwrap_or(0);
        let is_best = |it: &Tally| is_drawn(it) && it.crossings <= fewest + strays;
        first_run(&tallies, lean, is_best)
    } else {
        first_run(&tallies, lean, is_clear)
    };
    // Text starts at a column's left and may run on to its right, so the border keeps to the right.
    let least = run.clone().map(|at| tallies[at].crossings).min();
    let best: Vec<usize> = run
        .filter(|at| Some(tallies[*at].crossings) == least)
        .collect();
    let three_quarters = best.len() * 3 / 4;
    let step = best.get(three_quarters).copied().unwrap_or(0);
    Gap {
        position: span.start + step as f32 * STEP,
        crossing_share: least.unwrap_or(0) as f32 / lines.max(1) as f32,
    }
}

fn tally(samples: &[Sample], span: Span) -> (Vec<Tally>, usize) {
    let step_of = |position: f32| (((position - span.start) / STEP) as usize).min(MOST_STEPS);
    let mut tallies = vec![Tally::default(); step_of(span.end) + 1];
    let mut count = 0;
    for (lines, edges) in samples {
        let uprights = within(&edges.uprights, span);
        for line in *lines {
            count += 1;
            for phrase in &line.phrases {
                if phrase.span.end > span.start && phrase.span.start < span.end {
                    let last = step_of(phrase.span.end.min(span.end));
                    for tally in &mut tallies[step_of(phrase.span.start)..=last] {
                        tally.crossings += 1;
                    }
                }
            }
            for edge in uprights.iter().filter(|it| it.span.contains(line.middle())) {
                tallies[step_of(edge.position)].edges += 1;
            }
        }
    }
    (tallies, count)
}

/// The first unbroken run of places that pass a test, seen from one side.
fn first_run(
    tallies: &[Tally],
    lean: Lean,
    passes: impl Fn(&Tally) -> bool,
) -> std::ops::Range<usize> {
    match lean {
        Lean::Left => {
            let start = tallies.iter().position(&passes).unwrap_or(0);
            start..start + tallies[start..].iter().take_while(|it| passes(it)).count()
        }
        Lean::Right => {
            let end = tallies.iter().rposition(&passes).map_or(0, |at| at + 1);
            let run = tallies[..end].iter().rev().take_while(|it| passes(it));
            end - run.count()..end
        }
    }
}
