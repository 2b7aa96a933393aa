//! From ranked drugs to the listings in view, with their counts and what the user must be told.

use jiff::civil::Date;

use super::facets::Facets;
use super::filter::Filter;
use super::find::find;
use super::highlight::Highlighter;
use super::hit::{Hit, Match};
use super::index::Index;
use super::notices::{self, Outcome};
use super::query::Query;
use super::reading::Reading;
use super::typing::Typing;
use crate::drug::{is_idle_word, words};
use crate::model::{Catalog, DrugId, ListingId, Offers, Scope, TermsId};

pub struct Request<'a> {
    pub text: &'a str,
    pub typing: Typing,
    pub scope: &'a Scope,
    pub today: Date,
}

#[derive(Clone, Default)]
pub struct Results {
    /// Best first. A drug's listings stand together.
    pub rows: Vec<ListingId>,
    /// What was typed, less its filters and NDCs.
    pub text: String,
    pub reading: Reading,
    /// The drugs that match on any formulary, best first, before the filters.
    pub hits: Vec<Hit>,
    pub facets: Facets,
    pub filters: Vec<Filter>,
    pub highlighter: Highlighter,
    /// Says that the rows are not what was asked for by name.
    pub banner: Option<String>,
    /// Why there are no rows, and what to try.
    pub why_empty: Option<String>,
    /// How many formularies outside the scope offer a match, counted when the scope has none.
    pub elsewhere: usize,
    /// What was searched.
    pub scope: Scope,
    /// By drug.
    matches: Vec<Match>,
}

impl Results {
    pub fn match_of(&self, catalog: &Catalog, listing: ListingId) -> Match {
        let drug = catalog[listing].drug;
        self.matches.get(drug.index()).copied().unwrap_or_default()
    }
}

impl Index {
    /// Fails only on a mistyped filter.
    pub fn search(&self, catalog: &Catalog, request: &Request) -> Result<Results, String> {
        let query = Query::parse(request.text, request.typing, catalog, self)?;
        let found = find(self, catalog, &query);
        let mut collector = Collector::new(catalog, self, request, &query.filters, &found.hits);
        let mut matches = vec![Match::Name; catalog.drugs().len()];
        for hit in &found.hits {
            matches[hit.drug.index()] = hit.how;
            collector.add(hit);
        }
        let offers = Offers::new(catalog, request.today);
        let elsewhere = match collector.unfiltered {
            0 => formularies_offering(catalog, offers, &found.hits),
            _ => 0,
        };
        let asked = found.reading.product().into_iter();
        let near: Vec<DrugId> = asked.flat_map(|it| self.drugs_near(it)).collect();
        let outcome = Outcome {
            near: &near,
            offers,
            reading: &found.reading,
            first: collector.first,
            first_generic: collector.first_generic,
            unfiltered: collector.unfiltered,
            elsewhere,
        };
        let is_empty = collector.rows.is_empty();
        Ok(Results {
            facets: Facets::count(
                catalog,
                &self.summaries,
                &collector.tally,
                &query.filters,
                request.today,
            )
            .with_classes(self.count_by_class(&collector.rows_by_drug)),
            banner: notices::banner(catalog, &outcome),
            why_empty: is_empty.then(|| notices::why_empty(catalog, request.scope, &outcome)),
            highlighter: highlighter(catalog, &query, &found.reading, found.spellings),
            rows: collector.rows,
            reading: found.reading,
            hits: found.hits,
            filters: query.filters,
            text: query.text,
            elsewhere,
            scope: request.scope.clone(),
            matches,
        })
    }
}

/// Gathers the listings of one hit after another.
struct Collector<'a> {
    catalog: &'a Catalog,
    /// By listing.
    terms: &'a [TermsId],
    scope: &'a Scope,
    filters: &'a [Filter],
    /// By terms, whether the filters allow them.
    allowed: Vec<bool>,
    is_filtered: bool,
    /// By formulary, whether it lists the brand itself. Empty when no hit is a generic.
    has_brand: Vec<bool>,
    rows: Vec<ListingId>,
    /// By terms, how many listings have them, whatever the filters on terms say.
    tally: Vec<u32>,
    rows_by_drug: Vec<u32>,
    unfiltered: usize,
    first: Option<Hit>,
    first_generic: Option<Hit>,
}

impl<'a> Collector<'a> {
    fn new(
        catalog: &'a Catalog,
        index: &'a Index,
        request: &Request<'a>,
        filters: &'a [Filter],
        hits: &[Hit],
    ) -> Self {
        let allows = |id| {
            filters
                .iter()
                .all(|it| it.allows_terms(catalog, id, request.today))
        };
        let allowed: Vec<bool> = (0..catalog.all_terms().len())
            .map(TermsId::at)
            .map(allows)
            .collect();
        let mut has_brand = Vec::new();
        if hits
            .iter()
            .any(|it| it.how == Match::Generic && it.relation.is_some())
        {
            has_brand = vec![false; catalog.formularies().len()];
            for hit in hits
                .iter()
                .filter(|it| it.how < Match::Generic && it.relation.is_some())
            {
                for id in catalog.listings_of(hit.drug) {
                    has_brand[catalog[id].formulary.index()] = true;
                }
            }
        }
        let most_rows = match request.scope.formularies {
            None => hits
                .iter()
                .map(|it| catalog.listings_of(it.drug).len())
                .sum(),
            Some(_) => hits.len(),
        };
        Collector {
            catalog,
            terms: &index.terms,
            scope: request.scope,
            filters,
            is_filtered: allowed.contains(&false),
            tally: vec![0; allowed.len()],
            allowed,
            has_brand,
            rows: Vec::with_capacity(most_rows),
            rows_by_drug: vec![0; catalog.drugs().len()],
            unfiltered: 0,
            first: None,
            first_generic: None,
        }
    }

    fn add(&mut self, hit: &Hit) {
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
        // Where the brand itself is listed, its generics are among its alternatives.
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

fn formularies_offering(catalog: &Catalog, offers: Offers, hits: &[Hit]) -> usize {
    let mut has_one = vec![false; catalog.formularies().len()];
    for hit in hits.iter().filter(|hit| hit.how != Match::Similar) {
        for id in catalog.listings_of(hit.drug) {
            let has_one = &mut has_one[catalog[id].formulary.index()];
            *has_one = *has_one || offers.includes(id);
        }
    }
    has_one.into_iter().filter(|it| *it).count()
}

fn highlighter(
    catalog: &Catalog,
    query: &Query,
    reading: &Reading,
    mut marked: Vec<String>,
) -> Highlighter {
    let (name, asked) = match reading {
        Reading::Drug(understood) => {
            let directions = understood.set_aside.as_deref().unwrap_or_default();
            let name = query.text.strip_suffix(directions).unwrap_or(&query.text);
            (name, understood.product.clone())
        }
        _ => (&*query.text, catalog.read_prescription(&query.text).product),
    };
    marked.extend(words(name).into_iter().filter(|word| !is_idle_word(word)));
    Highlighter::new(marked, asked)
}
