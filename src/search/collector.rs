//! The listings of the hits that the scope and the filters allow, counted on the way.

use jiff::civil::Date;

use super::filter::Filter;
use super::hit::{Hit, Match};
use super::index::Index;
use crate::model::{Catalog, ListingId, Offers, Scope, TermsId};

/// Gathers the listings of one hit after another.
pub struct Collector<'a> {
    catalog: &'a Catalog,
    /// By listing.
    terms: &'a [TermsId],
    scope: &'a Scope,
    filters: &'a [Filter],
    /// By terms, whether the filters allow them.
    allowed: Vec<bool>,
    is_filtered: bool,
    /// By formulary, whether it offers the brand itself. Empty when no hit is a generic.
    has_brand: Vec<bool>,
    pub rows: Vec<ListingId>,
    /// By terms, how many listings have them, whatever the filters on terms say.
    pub tally: Vec<u32>,
    pub rows_by_drug: Vec<u32>,
    /// How many listings in the scope match, before the filters.
    pub unfiltered: usize,
    /// The first hit with a row, and the first such that is a generic.
    pub first: Option<Hit>,
    pub first_generic: Option<Hit>,
}

impl<'a> Collector<'a> {
    pub fn new(
        catalog: &'a Catalog,
        index: &'a Index,
        scope: &'a Scope,
        today: Date,
        filters: &'a [Filter],
        hits: &[Hit],
    ) -> Self {
        let allows = |id| filters.iter().all(|it| it.allows_terms(catalog, id, today));
        let allowed: Vec<bool> = (0..catalog.all_terms().len())
            .map(TermsId::at)
            .map(allows)
            .collect();
        let most_rows = match scope.formularies {
            None => hits
                .iter()
                .map(|it| catalog.listings_of(it.drug).len())
                .sum(),
            Some(_) => hits.len(),
        };
        Collector {
            catalog,
            terms: &index.terms,
            scope,
            filters,
            is_filtered: allowed.contains(&false),
            tally: vec![0; allowed.len()],
            allowed,
            has_brand: formularies_with_brand(catalog, hits, today),
            rows: Vec::with_capacity(most_rows),
            rows_by_drug: vec![0; catalog.drugs().len()],
            unfiltered: 0,
            first: None,
            first_generic: None,
        }
    }

    pub fn add(&mut self, hit: &Hit) {
        let catalog = self.catalog;
        let before = self.rows.len();
        match &self.scope.formularies {
            None => self.rows.extend(catalog.listings_of(hit.drug)),
            Some(chosen) => {
                for formulary in chosen {
                    self.rows.extend(catalog.listings_on(hit.drug, *formulary));
                }
            }
        }
        // Where the brand itself is offered, its generics are among its alternatives.
        if hit.how == Match::Generic && !self.has_brand.is_empty() {
            let has_brand = &self.has_brand;
            retain_from(&mut self.rows, before, |id| {
                !has_brand[catalog[id].formulary.index()]
            });
        }
        self.unfiltered += self.rows.len() - before;
        let allows = |it: &Filter| it.allows_drug(&catalog[hit.drug], catalog.product(hit.drug));
        if !self.filters.iter().all(allows) {
            self.rows.truncate(before);
        }
        for id in &self.rows[before..] {
            self.tally[self.terms[id.index()].index()] += 1;
        }
        if self.is_filtered {
            retain_from(&mut self.rows, before, |id| {
                self.allowed[self.terms[id.index()].index()]
            });
        }
        if self.rows.len() > before {
            self.first.get_or_insert(*hit);
            self.rows_by_drug[hit.drug.index()] += (self.rows.len() - before) as u32;
            if hit.how == Match::Generic {
                self.first_generic.get_or_insert(*hit);
            }
        }
    }
}

/// By formulary, whether it offers the brand itself. Empty when no hit is a generic.
fn formularies_with_brand(catalog: &Catalog, hits: &[Hit], today: Date) -> Vec<bool> {
    let related = || hits.iter().filter(|it| it.relation.is_some());
    if !related().any(|it| it.how == Match::Generic) {
        return Vec::new();
    }
    let offers = Offers::new(catalog, today);
    let mut has_brand = vec![false; catalog.formularies().len()];
    for hit in related().filter(|it| it.how < Match::Generic) {
        for id in catalog.listings_of(hit.drug) {
            has_brand[catalog[id].formulary.index()] |= offers.includes(id);
        }
    }
    has_brand
}

fn retain_from(rows: &mut Vec<ListingId>, start: usize, keeps: impl Fn(ListingId) -> bool) {
    let mut kept = start;
    for at in start..rows.len() {
        if keeps(rows[at]) {
            rows[kept] = rows[at];
            kept += 1;
        }
    }
    rows.truncate(kept);
}
