//! Searches both releases, since a removed drug is found only in the earlier one.

use crate::diff::Change;
use crate::model::{Catalog, Scope};
use crate::search::Results;
use crate::tui::data::Since;
use crate::tui::session::{Found, Session};

pub struct Matches {
    /// In the new release, with a banner that is true of both.
    pub found: Found,
    /// Whether each listing matches, by its id.
    old: Vec<bool>,
    new: Vec<bool>,
}

impl Matches {
    pub fn include(&self, change: &Change) -> bool {
        change.old.is_some_and(|id| self.old[id.index()])
            || change.new.is_some_and(|id| self.new[id.index()])
    }
}

pub fn both_releases(session: &Session, since: &Since) -> Matches {
    let everywhere = Scope::default();
    let old_catalog = &since.loaded.catalog;
    let earlier = session
        .search_in(&since.index, old_catalog, &everywhere)
        .results;
    let mut found = session.search(&everywhere);
    let old = matching_listings(old_catalog, &earlier, &found.results);
    let new = matching_listings(session.catalog(), &found.results, &earlier);
    if !is_guess(&earlier) {
        found.results.banner = None;
    } else if found.results.rows.is_empty() && found.results.banner.is_none() {
        found.results.banner = earlier.banner;
    }
    Matches { found, old, new }
}

/// A guess on one side gives way to a real match on the other.
fn matching_listings(catalog: &Catalog, own: &Results, other_side: &Results) -> Vec<bool> {
    let mut is_match = vec![false; catalog.listings().len()];
    if !is_guess(own) || is_guess(other_side) {
        for id in &own.rows {
            is_match[id.index()] = true;
        }
    }
    is_match
}

/// Whether nothing was found by the name that was typed.
fn is_guess(results: &Results) -> bool {
    results.banner.is_some() || results.rows.is_empty()
}
