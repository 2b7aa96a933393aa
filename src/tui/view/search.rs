//! The search box, its count, and any banner about its results.

use ratatui::layout::Rect;
use ratatui::text::Line;

use super::canvas::{Canvas, Target, below, row_of};
use super::header::put;
use crate::model::text::thousands;
use crate::report::coverage::Tone;
use crate::tui::session::Session;
use crate::tui::state::{Pane, Tab};
use crate::tui::theme::{DIM, REVERSED};

/// Returns the room below it.
pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) -> Rect {
    let (catalog, tab) = (session.catalog(), canvas.app.tab);
    let mut rest = row_of(area, 0);
    canvas.target(rest, Target::Pane(Pane::Search, None));
    let shown = thousands(session.len(tab, Pane::List).unwrap_or(0));
    let tally = match tab {
        Tab::Plans => format!("{shown} of {}", thousands(catalog.plans().len())),
        Tab::Compare if session.only_differences => format!("{shown} that differ"),
        Tab::Changes if session.only_negative => format!("{shown} negative"),
        Tab::Compare | Tab::Changes => format!("{shown} shown"),
        _ => format!(
            "{shown} of {}",
            thousands(
                session
                    .scope
                    .formularies(catalog)
                    .iter()
                    .map(|id| catalog.size_of(*id))
                    .sum::<usize>()
            )
        ),
    };
    if rest.width >= 40 {
        rest.width -= canvas
            .line_at_right(rest, &Line::styled(format!(" {tally} "), DIM))
            .width;
    }
    let has_focus = canvas.has_focus(Pane::Search);
    put(
        canvas,
        &mut rest,
        Line::styled(
            " Search ❯ ",
            if has_focus {
                canvas.theme.heading()
            } else {
                DIM
            },
        ),
        None,
    );
    if tab == Tab::Plans {
        canvas.input(
            rest,
            &session.plan_query,
            "a plan's name, id or state",
            has_focus,
        );
        return below(area, 1);
    }
    canvas.input(
        rest,
        &session.query,
        "a drug, brand, strength or code; or a filter like pa:no",
        has_focus,
    );
    let mut doc = canvas.doc(area);
    let style = canvas.theme.tone(Tone::Restricted).patch(REVERSED);
    session
        .results
        .banner
        .iter()
        .for_each(|banner| doc.paragraph(banner, style));
    catalog
        .naming_hint()
        .filter(|_| !session.results.rows.is_empty())
        .iter()
        .for_each(|hint| doc.paragraph(hint, DIM));
    canvas.still_text(below(area, 1), &doc.lines);
    below(area, 1 + doc.lines.len())
}
