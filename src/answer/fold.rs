//! One line for all the strengths of a drug that are listed on the same terms.

use super::alternatives::{Alternative, Kinship};
use crate::drug::Label;
use crate::model::{Catalog, ListingId};

pub struct Folded {
    pub kinship: Kinship,
    /// Never empty. All have the same tier and restrictions.
    pub listings: Vec<ListingId>,
    pub label: Label,
}

/// Keeps the order in which each drug first comes.
pub fn fold(catalog: &Catalog, alternatives: &[Alternative]) -> Vec<Folded> {
    let terms_of = |listing: ListingId| {
        let terms = catalog.terms_of(listing);
        (
            catalog.tier_id(catalog[listing].terms),
            terms.is_preferred(),
            terms.marks(),
            terms.cautions.is_empty(),
        )
    };
    let mut lines: Vec<Folded> = Vec::new();
    for &Alternative { listing, kinship } in alternatives {
        let label = catalog.label_of(listing);
        let is_its_line = |line: &&mut Folded| {
            line.kinship == kinship
                && line.label.is_another_strength_of(label)
                && terms_of(line.listings[0]) == terms_of(listing)
        };
        match lines.iter_mut().find(is_its_line) {
            Some(line) => {
                line.listings.push(listing);
                line.label.add_strengths_of(label);
            }
            None => lines.push(Folded {
                kinship,
                listings: vec![listing],
                label: label.clone(),
            }),
        }
    }
    lines
}
