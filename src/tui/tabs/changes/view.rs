//! The summary, the list of changes, and the selected one in full.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;

use super::Changes;
use crate::diff::{Change, Diff, Difference, Direction, Side, Sides, Value};
use crate::model::text::{line, thousands};
use crate::report::changes::{caveats, heading, headline};
use crate::report::coverage::Tone;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN, Theme};
use crate::tui::widgets::coverage::LABEL_WIDTH;
use crate::tui::widgets::{Canvas, DrugNames, Row, below, row_width, search_box};

const DIRECTION_WIDTH: usize = 6;
const KIND_WIDTH: usize = 15;
const LIST_HEIGHT: Constraint = Fill(3);
const DETAIL_HEIGHT: Constraint = Fill(2);
/// The most that each takes of its room, as one part in so many.
const SUMMARY_SHARE: usize = 3;
const FORMULARY_SHARE: usize = 7;

pub fn draw(canvas: &mut Canvas, tab: &Changes, session: &Session, area: Rect) {
    let Some((sides, diff)) = session.data.changes() else {
        return;
    };
    let area = search_box::draw_for_drugs(canvas, area, session, &tab.found.results, &tally(tab));
    let area = draw_summary(canvas, sides, diff, area);
    let [upper, lower] = Layout::vertical([LIST_HEIGHT, DETAIL_HEIGHT]).areas(area);
    draw_list(canvas, tab, sides, diff, upper);
    draw_detail(canvas, sides, tab.change(session), lower);
}

fn tally(tab: &Changes) -> String {
    let number = thousands(tab.rows.len());
    if tab.only_negative {
        format!("{number} negative")
    } else {
        format!("{number} shown")
    }
}

/// Returns the room below it.
fn draw_summary(canvas: &mut Canvas, sides: Sides, diff: &Diff, area: Rect) -> Rect {
    let mut doc = canvas.doc(area);
    doc.paragraph(&headline(diff), BOLD);
    for caveat in caveats(sides, diff) {
        doc.warning(&caveat);
    }
    doc.lines.truncate(usize::from(area.height) / SUMMARY_SHARE);
    canvas.still_text(area, &doc.lines);
    below(area, doc.lines.len())
}

/// Of the columns that grow with the screen.
struct Widths {
    name: usize,
    values: usize,
    formulary: usize,
}

impl Widths {
    /// The formulary takes its share where there are several, and the others halve the rest.
    fn fitting(inside: Rect, diff: &Diff) -> Widths {
        let room = row_width(inside).saturating_sub(DIRECTION_WIDTH + KIND_WIDTH);
        let formulary = if diff.pairs.len() > 1 {
            room / FORMULARY_SHARE
        } else {
            0
        };
        let name = (room - formulary) / 2;
        Widths {
            name,
            values: room - formulary - name,
            formulary,
        }
    }
}

fn draw_list(canvas: &mut Canvas, tab: &Changes, sides: Sides, diff: &Diff, area: Rect) {
    let inside = canvas.frame(area, Pane::List, "Changes");
    let widths = Widths::fitting(inside, diff);
    let theme = canvas.theme;
    let in_sight = &tab.rows[canvas.rows_in_sight(inside, Pane::List, tab.rows.len())];
    let labels = in_sight.iter().map(|at| sides.label(&diff.changes[*at]));
    let names = DrugNames::new(labels, widths.name, &tab.found.results.highlighter);
    canvas.list(inside, Pane::List, tab.rows.len(), |at| {
        let change = &diff.changes[tab.rows[at]];
        let what = &change.what;
        let style = style_of(what.direction, theme);
        Row::default()
            .cell(mark_of(what.direction), DIRECTION_WIDTH, style)
            .cell(what.kind.label(), KIND_WIDTH, PLAIN)
            .drug(sides.label(change), &names, theme)
            .cell(&old_and_new(what, widths.values), widths.values, PLAIN)
            .formulary(sides.new, change.formulary, widths.formulary, DIM)
            .line()
    });
    if tab.rows.is_empty() {
        let why = match &tab.found.problem {
            Some(problem) => problem,
            None if diff.changes.is_empty() => "Nothing changed.",
            None => "No change matches.",
        };
        canvas.explain(inside, why);
    }
}

fn draw_detail(canvas: &mut Canvas, sides: Sides, change: Option<&Change>, area: Rect) {
    let title = change.map_or("Change", |change| change.what.kind.label());
    let inside = canvas.frame(area, Pane::Detail, title);
    let mut doc = canvas.doc(inside);
    if let Some(change) = change {
        let what = &change.what;
        let style = style_of(what.direction, doc.theme);
        let formulary = &sides.new[change.formulary].name;
        doc.paragraph(&sides.label(change).to_string(), BOLD);
        doc.fact("Was", LABEL_WIDTH, &what.old.words, PLAIN);
        doc.fact("Now", LABEL_WIDTH, &what.new.words, BOLD);
        doc.fact("Effect", LABEL_WIDTH, heading(what.direction), style);
        doc.fact("Formulary", LABEL_WIDTH, formulary, PLAIN);
        doc.fact("Listed as", LABEL_WIDTH, &sides.drug(change).name, PLAIN);
    }
    canvas.text(inside, Pane::Detail, &doc);
}

fn mark_of(direction: Direction) -> &'static str {
    match direction {
        Direction::Worse => "worse",
        Direction::Unknown => "?",
        Direction::NotWorse => "ok",
    }
}

fn style_of(direction: Direction, theme: Theme) -> Style {
    match direction {
        Direction::Worse => theme.alert(),
        Direction::Unknown => BOLD,
        Direction::NotWorse => theme.tone(Tone::Clear),
    }
}

/// Where both do not fit, the new value matters more.
fn old_and_new(what: &Difference, width: usize) -> String {
    let old = brief(&what.old);
    let new = brief(&what.new);
    let both = line(&format!("{old} → {new}"));
    if both.chars().count() < width {
        both
    } else {
        line(&format!("→ {new}"))
    }
}

/// One side of a change, for a row of the list. The pane below has it in full.
fn brief(side: &Side) -> String {
    match &side.value {
        Value::Cost { figure, .. } => figure.clone(),
        Value::Absent | Value::Flag(_) | Value::Text(_) => side.words.clone(),
    }
}
