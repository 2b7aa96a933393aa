//! What changed since the earlier release, the worst first.

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};

use super::canvas::{Canvas, below};
use super::coverage::LABEL_WIDTH;
use super::row::Row;
use crate::diff::{Direction, Side, Value};
use crate::model::text::line;
use crate::report::changes::{caveats, heading, headline};
use crate::report::coverage::Tone;
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let Some((sides, diff)) = session.data.changes() else {
        return;
    };
    let theme = canvas.theme;
    let mut summary = canvas.doc(area);
    summary.paragraph(&headline(diff), BOLD);
    caveats(sides, diff)
        .iter()
        .for_each(|caveat| summary.warning(caveat));
    summary.lines.truncate(usize::from(area.height) / 3);
    canvas.still_text(area, &summary.lines);
    let [upper, lower] =
        Layout::vertical([Fill(3), Fill(2)]).areas(below(area, summary.lines.len()));
    let inside = canvas.frame(upper, Pane::List, "Changes");
    let look = |direction| match direction {
        Direction::Worse => ("worse", theme.alert()),
        Direction::Unknown => ("?", BOLD),
        Direction::NotWorse => ("ok", theme.tone(Tone::Clear)),
    };
    let rest = usize::from(inside.width).saturating_sub(1 + 6 + 15);
    let formularies = if diff.pairs.len() > 1 { rest / 7 } else { 0 };
    let names = (rest - formularies) / 2;
    canvas.list(inside, Pane::List, session.changes.len(), |at| {
        let change = &diff.changes[session.changes[at]];
        let (what, (mark, style)) = (&change.what, look(change.what.direction));
        let row = Row::default()
            .cell(mark, 6, style)
            .cell(what.kind.label(), 15, PLAIN)
            .drug(
                &sides.drug(change).name,
                names,
                &session.results.highlighter,
                theme,
            );
        let old = brief(&what.old);
        let new = brief(&what.new);
        let both = line(&format!("{old} → {new}"));
        let room = rest - formularies - names;
        let text = if both.chars().count() < room {
            both
        } else {
            line(&format!("→ {new}"))
        };
        row.cell(&text, room, PLAIN)
            .formulary(sides.new, change.formulary, formularies, DIM)
            .line()
    });
    if session.changes.is_empty() {
        canvas.explain(
            inside,
            session
                .problem
                .as_deref()
                .unwrap_or(if diff.changes.is_empty() {
                    "Nothing changed."
                } else {
                    "No change matches."
                }),
        );
    }
    let inside = canvas.frame(
        lower,
        Pane::Detail,
        session
            .change()
            .map_or("Change", |change| change.what.kind.label()),
    );
    let mut doc = canvas.doc(inside);
    if let Some(change) = session.change() {
        let what = &change.what;
        doc.paragraph(&sides.drug(change).name, BOLD);
        doc.fact("Was", LABEL_WIDTH, &what.old.words, PLAIN);
        doc.fact("Now", LABEL_WIDTH, &what.new.words, BOLD);
        doc.fact(
            "Effect",
            LABEL_WIDTH,
            heading(what.direction),
            look(what.direction).1,
        );
        doc.fact(
            "Formulary",
            LABEL_WIDTH,
            &sides.new[change.formulary].name,
            PLAIN,
        );
    }
    canvas.text(inside, Pane::Detail, &doc);
}

/// One side of a change, for a row of the list. The pane below has it in full.
fn brief(side: &Side) -> String {
    let Value::Cost { figure, .. } = &side.value else {
        return side.words.clone();
    };
    if figure.is_empty() {
        return "not stated".to_owned();
    }
    let mut amounts = Vec::new();
    for price in figure {
        amounts.push(price.brief());
        // The row stops short of the first condition.
        if !price.conditions().is_empty() {
            break;
        }
    }
    amounts.join(" or ")
}
