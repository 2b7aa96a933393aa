//! A name or a tier whose cell is merged over several rows. The rules show it: they part the one
//! column and stop short of the other.

use super::columns::Columns;
use super::habits::{Cells, Habits};
use super::page::{Edge, Edges, Phrase, Span, within};

/// A rule is longer than the text above it by this much, where an underline is not.
const LEAST_MARGIN: f32 = 2.0;

/// A line's cells, after the level of its middle.
type Level<'a, 'b> = (f32, &'b Cells<'a>);

/// The lines of each row, with the merged cell's in every one. `None` when nothing is merged.
pub fn rows<'a>(
    lines: &[Level<'a, '_>],
    habits: &Habits,
    columns: &Columns,
    edges: &Edges,
) -> Option<Vec<Vec<Cells<'a>>>> {
    let (&[name], &[key]) = (&habits.names[..], &habits.keys[..]) else {
        return None;
    };
    let height = Span::new(lines.first()?.0, lines.last()?.0);
    let rules = within(&edges.rules, height);
    if rules.is_empty() {
        return None;
    }
    let cuts_of = |column: usize| -> Vec<f32> {
        let texts = || lines.iter().flat_map(|(_, cells)| &cells[column]);
        let is_across = |rule: &&Edge| {
            let is_over = |text: &&Phrase| {
                rule.span.contains(text.span.middle())
                    && rule.span.len() > text.span.len() + LEAST_MARGIN
            };
            rule.span.contains(columns.inside(column)) && texts().all(is_over)
        };
        rules
            .iter()
            .filter(is_across)
            .map(|it| it.position)
            .collect()
    };
    let cuts: Vec<Vec<f32>> = (0..lines[0].1.len()).map(cuts_of).collect();
    let parted = match (cuts[name].is_empty(), cuts[key].is_empty()) {
        (false, true) => name,
        (true, false) => key,
        _ => return None,
    };
    let cell_at = |column: usize, level: f32| cuts[column].partition_point(|cut| *cut < level);
    let filled = lines.iter().filter(|(_, cells)| !cells[parted].is_empty());
    let mut levels: Vec<f32> = filled.map(|(level, _)| *level).collect();
    levels.dedup_by_key(|level| cell_at(parted, *level));
    let row = |own: &f32| {
        let line = |(level, cells): &Level<'a, '_>| {
            let is_own = |column: usize| cell_at(column, *level) == cell_at(column, *own);
            let cell = |(column, cell): (usize, &Vec<&'a Phrase>)| {
                if is_own(column) {
                    cell.clone()
                } else {
                    Vec::new()
                }
            };
            cells.iter().enumerate().map(cell).collect()
        };
        lines.iter().map(line).collect()
    };
    (levels.len() > 1).then(|| levels.iter().map(row).collect())
}
