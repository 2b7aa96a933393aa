//! Everything that the selected listing says.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use super::doc::Doc;
use crate::model::ListingId;
use crate::report::CatalogView;
use crate::report::coverage::{self, Tone};
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, PLAIN};

pub const LABEL_WIDTH: usize = 15;

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let inside = canvas.frame(area, Pane::Detail, "Coverage");
    let mut doc = canvas.doc(inside);
    session
        .listing()
        .into_iter()
        .for_each(|listing| describe(&mut doc, session, listing));
    canvas.text(inside, Pane::Detail, &doc);
}

pub fn describe(doc: &mut Doc, session: &Session, listing: ListingId) {
    let (view, name) = (session.view(), &session.catalog().drug_of(listing).name);
    // A pack's name can fill the pane, so its whole text goes after the answer.
    let heading = if name.len() > doc.width * 4 {
        crate::drug::shorten(name, doc.width * 2)
    } else {
        name.clone()
    };
    doc.paragraph(&heading, BOLD);
    terms(doc, view, listing, |_| true);
    if heading != *name {
        doc.fact("Full name", LABEL_WIDTH, name, PLAIN);
    }
    for finding in session.data.findings_on(listing) {
        doc.fact(
            "Finding",
            LABEL_WIDTH,
            &finding.message,
            doc.theme.severity(finding.rule.severity),
        );
    }
}

/// The warnings, and the facts whose labels are wanted.
pub fn terms(
    doc: &mut Doc,
    view: CatalogView,
    listing: ListingId,
    is_wanted: impl Fn(&str) -> bool,
) {
    coverage::warnings(view, listing)
        .iter()
        .for_each(|warning| doc.warning(warning));
    for fact in coverage::facts(view, listing)
        .iter()
        .filter(|fact| fact.tone != Tone::Plain || is_wanted(fact.label))
    {
        doc.fact(
            fact.label,
            LABEL_WIDTH,
            &fact.text,
            doc.theme.tone(fact.tone),
        );
    }
}
