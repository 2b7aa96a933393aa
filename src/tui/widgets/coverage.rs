//! What a listing says, as labelled facts.

use super::doc::Doc;
use crate::model::ListingId;
use crate::report::CatalogView;
use crate::report::coverage::{self, Fact};

pub const LABEL_WIDTH: usize = 15;

/// The listing's warnings, and then the facts that are wanted.
pub fn describe(
    doc: &mut Doc,
    view: CatalogView,
    listing: ListingId,
    is_wanted: impl Fn(&Fact) -> bool,
) {
    for warning in coverage::warnings(view, listing) {
        doc.warning(&warning);
    }
    for fact in coverage::facts(view, listing) {
        if is_wanted(&fact) {
            doc.fact(
                fact.topic.label(),
                LABEL_WIDTH,
                &fact.text,
                doc.theme.tone(fact.tone),
            );
        }
    }
}
