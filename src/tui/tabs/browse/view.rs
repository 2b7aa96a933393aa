//! Draws each of Browse's panes where the layout puts it.

use ratatui::layout::Rect;

use super::{Browse, cost, coverage, drugs, layout, related, side};
use crate::model::text::thousands;
use crate::tui::session::Session;
use crate::tui::widgets::{Canvas, Doc, search_box, within_borders};

pub fn draw(canvas: &mut Canvas, browse: &Browse, session: &Session, area: Rect) {
    let results = &browse.found.results;
    let area = search_box::draw_for_drugs(canvas, area, session, results, &tally(browse, session));
    let listing = browse.listing();
    let panes = layout::arrange(area, canvas.focus.pane, |place| {
        let mut doc = canvas.doc(within_borders(place));
        cost::describe(&mut doc, session, listing);
        doc.height()
    });

    let inside = drugs::draw(canvas, browse, session, panes.list);
    match panes.side {
        Some(place) => side::draw(canvas, session.catalog(), results, place),
        None => canvas.remark(inside, &side::folded(session.catalog(), results)),
    }
    if panes.is_list_covered {
        canvas.clear(panes.list);
    }
    if let Some(place) = panes.coverage {
        coverage::draw(canvas, session, listing, place);
    }
    if let Some(place) = panes.cost {
        cost::draw(canvas, session, listing, place);
    }
    if let Some(place) = panes.related {
        related::draw(canvas, session, listing, place);
    }
}

fn tally(browse: &Browse, session: &Session) -> String {
    let catalog = session.catalog();
    let formularies = session.scope.formularies(catalog);
    let total: usize = formularies.iter().map(|id| catalog.size_of(*id)).sum();
    format!("{} of {}", thousands(browse.rows().len()), thousands(total))
}

/// What the three lower panes say, as one text.
pub fn zoom(doc: &mut Doc, browse: &Browse, session: &Session) {
    let Some(listing) = browse.listing() else {
        return;
    };
    if let Some(banner) = &browse.found.results.banner {
        doc.warning(banner);
    }
    coverage::describe(doc, session, listing);
    doc.heading(&cost::title(session, Some(listing)));
    cost::describe(doc, session, Some(listing));
    related::describe(doc, session, listing);
}
