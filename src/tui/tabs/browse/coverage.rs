//! The pane of everything that the selected listing says.

use ratatui::layout::Rect;

use crate::model::ListingId;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::BOLD;
use crate::tui::widgets::coverage::{self, LABEL_WIDTH};
use crate::tui::widgets::{Canvas, Doc};

pub const TITLE: &str = "Coverage";
/// In a lower pane the terms come first, since the selected row already names the drug.
const LEAST_HEIGHT_FOR_NAME: u16 = 7;

pub fn draw(canvas: &mut Canvas, session: &Session, listing: ListingId, area: Rect) {
    let inside = canvas.frame(area, Pane::Detail, TITLE);
    let mut doc = canvas.doc(inside);
    if inside.height >= LEAST_HEIGHT_FOR_NAME {
        describe(&mut doc, session, listing);
    } else {
        describe_terms(&mut doc, session, listing);
    }
    canvas.text(inside, Pane::Detail, &doc);
}

pub fn describe(doc: &mut Doc, session: &Session, listing: ListingId) {
    doc.paragraph(&session.catalog().label_of(listing).to_string(), BOLD);
    describe_terms(doc, session, listing);
}

fn describe_terms(doc: &mut Doc, session: &Session, listing: ListingId) {
    coverage::describe(doc, session.view(), listing, |_| true);
    for finding in session.data.findings_on(listing) {
        let style = doc.theme.severity(finding.rule.severity);
        doc.fact("Finding", LABEL_WIDTH, &finding.message, style);
    }
}
