//! From ranked drugs to the listings in view, with their counts and what the user must be told.

use jiff::civil::Date;

use super::collector::Collector;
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
use crate::model::{Catalog, DrugId, ListingId, Offers, Scope};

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
        let mut collector = Collector::new(
            catalog,
            self,
            request.scope,
            request.today,
            &query.filters,
            &found.hits,
        );
        let mut matches = vec![Match::Name; catalog.drugs().len()];
        for hit in &found.hits {
            matches[hit.drug.index()] = hit.how;
            collector.add(hit);
        }
        let elsewhere = match collector.unfiltered {
            0 => formularies_offering(catalog, &found.hits, request.today),
            _ => 0,
        };
        let asked = found.reading.product().into_iter();
        let near: Vec<DrugId> = asked.flat_map(|it| self.drugs_near(it)).collect();
        let outcome = Outcome {
            near: &near,
            today: request.today,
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

fn formularies_offering(catalog: &Catalog, hits: &[Hit], today: Date) -> usize {
    let offers = Offers::new(catalog, today);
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
