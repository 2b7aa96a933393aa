//! The pane of everything that the selected listing says.

use ratatui::layout::Rect;

use crate::model::ListingId;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, PLAIN};
use crate::tui::widgets::coverage::{self, LABEL_WIDTH};
use crate::tui::widgets::{Canvas, Doc};

pub const TITLE: &str = "Coverage";

/// A name longer than this is shortened, and its whole text goes after the answer.
const MOST_NAME_LINES: usize = 4;
const SHORTENED_NAME_LINES: usize = 2;

pub fn draw(canvas: &mut Canvas, session: &Session, listing: Option<ListingId>, area: Rect) {
    let inside = canvas.frame(area, Pane::Detail, TITLE);
    let mut doc = canvas.doc(inside);
    if let Some(listing) = listing {
        describe(&mut doc, session, listing);
    }
    canvas.text(inside, Pane::Detail, &doc);
}

pub fn describe(doc: &mut Doc, session: &Session, listing: ListingId) {
    let name = &session.catalog().drug_of(listing).name;
    let heading = if name.len() > doc.width * MOST_NAME_LINES {
        crate::drug::shorten(name, doc.width * SHORTENED_NAME_LINES)
    } else {
        name.clone()
    };
    doc.paragraph(&heading, BOLD);
    coverage::describe(doc, session.view(), listing, |_| true);
    if heading != *name {
        doc.fact("Full name", LABEL_WIDTH, name, PLAIN);
    }
    for finding in session.data.findings_on(listing) {
        let style = doc.theme.severity(finding.rule.severity);
        doc.fact("Finding", LABEL_WIDTH, &finding.message, style);
    }
}
