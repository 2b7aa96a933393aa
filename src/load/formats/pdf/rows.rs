//! Cuts a region's lines into rows and headings.

use super::codes;
use super::columns::Columns;
use super::habits::{Alignment, Cells, Habits, is_numbered};
use super::merged;
use super::page::{Edges, Line, Style};
use crate::drug::Glance;
use crate::load::formats::table::content::is_tier;
use crate::load::formats::table::wrapped::{self, Text};

// These are shares of the font's size.
/// The lines of one cell lie no further apart.
const WIDEST_LEADING: f32 = 1.7;
const LARGER: f32 = 1.05;
const SAME_LEVEL: f32 = 0.35;
const SAME_GAP: f32 = 0.1;

pub enum Block<'a> {
    Heading(String, Style),
    /// Its lines.
    Row(Vec<Cells<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It has the row's tier.
    Key,
    /// It has the rest of a tier that wrapped.
    RestOfKey,
    Plain,
    Heading,
}

struct Placed<'a> {
    line: &'a Line,
    cells: Cells<'a>,
    kind: Kind,
}

pub struct Cutter<'a> {
    pub habits: &'a Habits,
    pub columns: &'a Columns,
    pub edges: &'a Edges,
}

impl<'a> Cutter<'a> {
    pub fn blocks(&self, lines: &'a [Line]) -> Vec<Block<'a>> {
        let mut blocks = Vec::new();
        let bands: Vec<&[Line]> = self.habits.bands(lines, self.columns, self.edges).collect();
        // With no rules, only its lines keep a class beside its drugs.
        let has_whole_lists =
            self.habits.has_lists && (bands.len() > 1 || !self.habits.has_class_column);
        for band in bands {
            let mut band: Vec<Placed> = band.iter().map(|line| self.place(line)).collect();
            keep_paragraphs_whole(&mut band);
            self.join_wrapped_keys(&mut band);
            if self.habits.is_ruled {
                self.keep_cells_whole(&mut band);
            }
            let is_heading = |it: &Placed| it.kind == Kind::Heading;
            for stretch in band.chunk_by(|a, b| is_heading(a) == is_heading(b)) {
                if is_heading(&stretch[0]) {
                    blocks.extend(stretch.chunk_by(is_one_heading).map(heading));
                } else if has_whole_lists {
                    blocks.push(row(stretch));
                } else if let Some(rows) = self.merged_rows(stretch) {
                    blocks.extend(rows.into_iter().map(Block::Row));
                } else {
                    blocks.extend(self.rows(stretch).into_iter().map(row));
                }
            }
        }
        blocks
    }

    fn merged_rows(&self, stretch: &[Placed<'a>]) -> Option<Vec<Vec<Cells<'a>>>> {
        // Where each key has a drug beside it, a rule is only missing.
        let keyed = || stretch.iter().filter(|it| it.kind == Kind::Key);
        let has_a_drug = |it: &&Placed| Glance::at(&self.habits.name_of(&it.cells)).opens_with_drug;
        let lines: Vec<(f32, &Cells)> = stretch
            .iter()
            .map(|it| (it.line.middle(), &it.cells))
            .collect();
        let rows = merged::rows(&lines, self.habits, self.columns, self.edges);
        rows.filter(|_| keyed().filter(has_a_drug).count() <= 1)
    }

    fn place(&self, line: &'a Line) -> Placed<'a> {
        let cells = self.columns.split(line);
        let kind = if self.is_heading(line, &cells) {
            Kind::Heading
        } else if self.habits.has_key(&cells) {
            Kind::Key
        } else {
            Kind::Plain
        };
        Placed { line, cells, kind }
    }

    fn is_heading(&self, line: &Line, cells: &Cells) -> bool {
        let habits = self.habits;
        if habits.has_key(cells) && habits.is_sure(cells) {
            return false;
        }
        let first = &line.phrases[0];
        let is_in_style = |it| habits.is_in_style(self.columns.of(it), it);
        let looks_like_a_row = line.phrases.iter().any(is_in_style);
        let last_leading = habits.keys.iter().chain(&habits.names).max();
        if last_leading.is_some_and(|last| self.columns.of(first) > *last) {
            return false;
        }
        if codes::states_a_restriction(&first.text) {
            return false;
        }
        let glance = || Glance::at(&first.text);
        if self.columns.are_overrun_by(first) && (line.phrases.len() == 1 || !looks_like_a_row) {
            return !(looks_like_a_row && glance().opens_with_drug);
        }
        if !looks_like_a_row {
            let is_a_lone_key =
                line.phrases.len() == 1 && habits.has_key(cells) && is_tier(&first.text);
            return !is_a_lone_key;
        }
        // With no rules and no style of its own, only its words tell a heading from a wrapped name.
        let is_in_a_ruled_list = habits.has_lists && !self.edges.rules.is_empty();
        let may_be_plain_heading = !is_in_a_ruled_list
            && !habits.is_ruled
            && habits.row_gap.is_none()
            && !habits.has_key(cells);
        may_be_plain_heading && line.phrases.len() == 1 && habits.has_name(cells) && {
            let glance = glance();
            let is_titled = first.text.starts_with(char::is_uppercase);
            is_titled && !glance.has_details() && Text::of(&first.text, &glance) == Text::Heading
        }
    }

    /// Between two rules, a line in a strange style is more of the row above it, unless it stands out.
    fn keep_cells_whole(&self, band: &mut [Placed]) {
        let first = band.iter().position(|it| it.kind != Kind::Heading);
        let Some(first) = first.filter(|_| band.iter().any(|it| it.kind == Kind::Key)) else {
            return;
        };
        let top = band[first].line;
        for placed in band[first..]
            .iter_mut()
            .filter(|it| it.kind == Kind::Heading)
        {
            let line = placed.line;
            let stands_out = line.size > top.size * LARGER
                || self
                    .habits
                    .are_parted(&self.edges.shades, self.columns, [top, line])
                || Text::at(&line.text()) == Text::Heading;
            if stands_out {
                return;
            }
            placed.kind = Kind::Plain;
        }
    }

    /// A tier such as "Non-preferred brand" may take several lines, which start no rows.
    fn join_wrapped_keys(&self, band: &mut [Placed]) {
        let mut above: Option<(&Line, String)> = None;
        for placed in band.iter_mut().filter(|it| it.kind == Kind::Key) {
            let key = self.habits.keys_of(&placed.cells).concat();
            let is_more = above.as_ref().is_some_and(|(line, before)| {
                let name = self.habits.name_of(&placed.cells);
                if self.habits.is_rest_of_key(before, &key) {
                    true
                } else if is_numbered(before) && is_numbered(&key) {
                    false
                } else if self.habits.is_ruled {
                    *before != key || !Glance::at(&name).opens_with_drug
                } else {
                    let is_cut = wrapped::is_unfinished(before) || before.ends_with('/');
                    let has_no_name = || name.is_empty() || Text::at(&name) == Text::Fragment;
                    let is_top = self.habits.alignment == Alignment::Top;
                    are_close(line, placed.line) && (is_cut || (is_top && has_no_name()))
                }
            });
            if is_more {
                placed.kind = Kind::RestOfKey;
            }
            above = Some((placed.line, key));
        }
    }

    fn rows<'b>(&self, stretch: &'b [Placed<'a>]) -> Vec<&'b [Placed<'a>]> {
        let is_key = |at: &usize| stretch[*at].kind == Kind::Key;
        let keys: Vec<usize> = (0..stretch.len()).filter(is_key).collect();
        if self.habits.is_ruled && keys.len() <= 1 {
            return vec![stretch];
        }
        if self.habits.keys.is_empty() {
            return self.rows_by_name(stretch);
        }
        let mut starts = vec![0];
        let mut start = 0;
        if let Some(first) = keys.first().filter(|it| **it > 0)
            && self.habits.alignment == Alignment::Top
        {
            start = *first;
            starts.push(start);
        }
        for pair in keys.windows(2) {
            start = self.next_start(stretch, start, pair[0], pair[1]);
            starts.push(start);
        }
        starts.push(stretch.len());
        let rows = starts.windows(2).map(|pair| &stretch[pair[0]..pair[1]]);
        // What stands far from a row's other lines is no part of it.
        rows.flat_map(|row| {
            row.chunk_by(|a, b| are_close(a.line, b.line) && !self.is_spaced_as_a_row(a, b))
        })
        .collect()
    }

    /// A name with no tier is a row of its own if it stands as far down as a new row does.
    fn is_spaced_as_a_row(&self, upper: &Placed, lower: &Placed) -> bool {
        let gap = lower.line.baseline - upper.line.baseline;
        self.habits.row_gap.is_some_and(|least| gap > least) && self.habits.has_name(&lower.cells)
    }

    /// With no keys and even spacing, each line of names is a row, and the table's reader joins
    /// those that wrapped.
    fn rows_by_name<'b>(&self, stretch: &'b [Placed<'a>]) -> Vec<&'b [Placed<'a>]> {
        let is_more = |last: &Placed, next: &Placed| match self.habits.row_gap {
            Some(_) => !self.is_spaced_as_a_row(last, next),
            None => !self.habits.has_name(&next.cells),
        };
        stretch.chunk_by(is_more).collect()
    }

    /// Where the row of the line `next` starts, after the row from `start` that has the line `key`.
    fn next_start(&self, stretch: &[Placed], start: usize, key: usize, next: usize) -> usize {
        let key_end = (key..next).rfind(|at| stretch[*at].kind == Kind::RestOfKey);
        let key_end = key_end.unwrap_or(key);
        let choices = || key_end + 1..=next;
        let is_shade_edge = |at: &usize| {
            let lines = [stretch[at - 1].line, stretch[*at].line];
            self.habits
                .are_parted(&self.edges.shades, self.columns, lines)
        };
        if let [only] = choices().filter(is_shade_edge).collect::<Vec<_>>()[..] {
            return only;
        }
        let baseline = |at: usize| stretch[at].line.baseline;
        let size = stretch[key].line.size;
        match self.habits.alignment {
            Alignment::Top => next,
            Alignment::Bottom => key_end + 1,
            Alignment::Middle => {
                let gap = |at: usize| baseline(at) - baseline(at - 1);
                let widest = choices().map(gap).fold(0.0, f32::max);
                let is_widest = |at: &usize| gap(*at) > widest - SAME_GAP * size;
                if let [only] = choices().filter(is_widest).collect::<Vec<_>>()[..] {
                    return only;
                }
                let end = baseline(key) + baseline(key_end) - baseline(start);
                let is_past = |at: &usize| baseline(*at) > end + SAME_LEVEL * size;
                choices().find(is_past).unwrap_or(next)
            }
        }
    }
}

/// A paragraph's last line may be short enough to pass for a name.
fn keep_paragraphs_whole(band: &mut [Placed]) {
    for at in 1..band.len() {
        let upper = &band[at - 1];
        let lower = &band[at];
        let ends_it = (upper.kind, lower.kind) == (Kind::Heading, Kind::Plain)
            && is_one_heading(upper, lower)
            && lower.line.text().ends_with('.');
        if ends_it {
            band[at].kind = Kind::Heading;
        }
    }
}

fn are_close(upper: &Line, lower: &Line) -> bool {
    lower.baseline - upper.baseline <= WIDEST_LEADING * upper.size.max(lower.size)
}

fn is_one_heading(upper: &Placed, lower: &Placed) -> bool {
    let style = |it: &Placed| it.line.phrases[0].style;
    style(upper) == style(lower) && are_close(upper.line, lower.line)
}

fn heading<'a>(lines: &[Placed]) -> Block<'a> {
    let mut text = String::new();
    for placed in lines {
        wrapped::join(&mut text, &placed.line.text());
    }
    Block::Heading(text, lines[0].line.phrases[0].style)
}

fn row<'a>(lines: &[Placed<'a>]) -> Block<'a> {
    Block::Row(lines.iter().map(|it| it.cells.clone()).collect())
}
