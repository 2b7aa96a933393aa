//! Everything about one drug, in each formulary.

mod data;
mod text;

use std::collections::BTreeSet;

use super::CatalogView;
use super::families::add_counterparts;
use crate::model::{Drug, DrugId, ListingId, Plan};
use crate::search::{Hit, Index, Match, Results};

pub struct Shown<'a> {
    view: CatalogView<'a>,
    index: &'a Index,
    results: &'a Results,
    listings: Vec<ListingId>,
}

impl<'a> Shown<'a> {
    pub fn new(view: CatalogView<'a>, index: &'a Index, results: &'a Results) -> Shown<'a> {
        let listings = match results.rows.first() {
            Some(&best) => {
                let mut listings = listings_of_product(view, view.catalog.drug_of(best), results);
                add_counterparts(view, best, &results.rows, &mut listings);
                listings
            }
            None => Vec::new(),
        };
        Shown {
            view,
            index,
            results,
            listings,
        }
    }

    fn plans(&self, id: ListingId) -> impl ExactSizeIterator<Item = &'a Plan> + use<'a> {
        let catalog = self.view.catalog;
        self.view
            .scope
            .plans_for(catalog, catalog[id].formulary)
            .iter()
            .map(|plan| &catalog[*plan])
    }

    /// Whom the costs are for, which JSON and CSV leave to standard error.
    pub fn cost_notes(&self) -> BTreeSet<String> {
        let plans = self.listings.iter().flat_map(|id| self.plans(*id));
        plans
            .filter_map(Plan::subsidy_note)
            .map(String::from)
            .collect()
    }
}

/// A drug's listings, and those of the same product under another record or name.
fn listings_of_product(view: CatalogView, best: &Drug, results: &Results) -> Vec<ListingId> {
    let catalog = view.catalog;
    let identity = best.identity();
    let name = best.name_key();
    let is_same = |drug: &Drug| {
        let lacks_code = drug.rxcui_key().is_none() || best.rxcui_key().is_none();
        drug.identity() == identity || (lacks_code && drug.name_key() == name)
    };
    let has_its_code = |id: DrugId| {
        let is_asked_for = |hit: &Hit| hit.drug == id && hit.how == Match::Code;
        catalog[id].stands_for(best)
            || (catalog[id].shares_other_rxcui_with(best) && results.hits.iter().any(is_asked_for))
    };
    let same: Vec<_> = catalog
        .drug_ids()
        .filter(|id| is_same(&catalog[*id]) || has_its_code(*id))
        .collect();
    let has_name = |id: &ListingId| catalog.drug_of(*id).name_key() == name;
    let mut listings = Vec::new();
    for formulary in view.scope.formularies(catalog) {
        let mut here: Vec<ListingId> = same
            .iter()
            .flat_map(|drug| catalog.listings_on(*drug, formulary))
            .collect();
        if here.iter().any(has_name) {
            here.retain(has_name);
        }
        listings.extend(here);
    }
    listings
}
