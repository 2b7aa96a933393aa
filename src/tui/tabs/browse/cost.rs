//! The pane of what the plan charges for the selected listing.

use ratatui::layout::Rect;

use crate::model::ListingId;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::widgets::{Canvas, Doc, cost};

pub fn draw(canvas: &mut Canvas, session: &Session, listing: Option<ListingId>, area: Rect) {
    let inside = canvas.frame(area, Pane::Cost, &title(session, listing));
    let mut doc = canvas.doc(inside);
    describe(&mut doc, session, listing);
    canvas.text(inside, Pane::Cost, &doc);
}

pub fn title(session: &Session, listing: Option<ListingId>) -> String {
    match listing {
        Some(listing) => cost::title(session.view(), listing),
        None => "Cost".to_owned(),
    }
}

pub fn describe(doc: &mut Doc, session: &Session, listing: Option<ListingId>) {
    if let Some(listing) = listing {
        cost::describe(doc, session.view(), listing);
    }
}
