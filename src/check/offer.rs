//! What each formulary offers, for the rules that judge a list as a whole.

use jiff::civil::Date;

use super::place::{formulary_sources, on_source};
use crate::model::text::count;
use crate::model::{Catalog, DrugId, Findings, FormularyId, Listing, Rule, Source, Standing, Tier};

/// With a larger share of drugs unnamed, what a list seems to lack is probably among them.
const MOST_UNNAMED_PERCENT: usize = 5;

pub struct Offer<'a> {
    pub catalog: &'a Catalog,
    /// By terms.
    validities: Vec<Validity>,
    /// By formulary.
    tallies: Vec<Tally>,
    sources: Vec<Option<Source>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Validity {
    Current,
    /// Counts only where nothing is current, as in last year's file or next year's.
    OtherTime,
    Never,
}

#[derive(Clone, Default)]
struct Tally {
    current: usize,
    unnamed: usize,
}

/// Why nothing can be said of what a formulary lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    Empty,
    Incomplete,
    Unnamed,
}

impl Obstacle {
    pub fn words(self) -> &'static str {
        match self {
            Obstacle::Empty => "there are no listings",
            Obstacle::Incomplete => "the data is incomplete",
            Obstacle::Unnamed => "too many drugs have no name",
        }
    }
}

impl<'a> Offer<'a> {
    pub fn new(catalog: &'a Catalog, today: Date) -> Offer<'a> {
        let mut validities = Vec::new();
        for terms in catalog.all_terms() {
            validities.push(match terms.standing(today) {
                _ if terms.tier.as_ref().is_some_and(Tier::is_exclusion) => Validity::Never,
                Standing::Retired => Validity::Never,
                Standing::InForce => Validity::Current,
                Standing::NotYet | Standing::Draft | Standing::Expired => Validity::OtherTime,
            });
        }
        let mut tallies = vec![Tally::default(); catalog.formularies().len()];
        for listing in catalog.listings() {
            let tally = &mut tallies[listing.formulary.index()];
            tally.current += usize::from(validities[listing.terms.index()] == Validity::Current);
            tally.unnamed += usize::from(!catalog[listing.drug].has_name());
        }
        Offer {
            catalog,
            validities,
            tallies,
            sources: formulary_sources(catalog),
        }
    }

    /// Whether a member can get the drug under this listing.
    pub fn includes(&self, listing: &Listing) -> bool {
        match self.validities[listing.terms.index()] {
            Validity::Current => true,
            Validity::OtherTime => self.tallies[listing.formulary.index()].current == 0,
            Validity::Never => false,
        }
    }

    pub fn listings_of(&self, drugs: &[DrugId]) -> impl Iterator<Item = &'a Listing> {
        let ids = drugs.iter().flat_map(|it| self.catalog.listings_of(*it));
        ids.map(|id| &self.catalog[id])
            .filter(|listing| self.includes(listing))
    }

    /// For each formulary, whether it offers any of these drugs.
    pub fn has_any(&self, drugs: &[DrugId]) -> Vec<bool> {
        let mut has = vec![false; self.tallies.len()];
        for listing in self.listings_of(drugs) {
            has[listing.formulary.index()] = true;
        }
        has
    }

    pub fn obstacle(&self, formulary: FormularyId) -> Option<Obstacle> {
        let size = self.catalog.size_of(formulary);
        if size == 0 {
            Some(Obstacle::Empty)
        } else if self.catalog.is_incomplete() {
            Some(Obstacle::Incomplete)
        } else if self.tallies[formulary.index()].unnamed * 100 > size * MOST_UNNAMED_PERCENT {
            Some(Obstacle::Unnamed)
        } else {
            None
        }
    }

    /// The formularies that can be judged.
    pub fn judged(&self) -> impl Iterator<Item = FormularyId> {
        let all = self.catalog.formulary_ids();
        all.filter(|id| self.obstacle(*id).is_none())
    }

    /// `claim` completes a sentence that starts with the formulary.
    pub fn report(
        &self,
        rule: &'static Rule,
        formulary: FormularyId,
        claim: &str,
        findings: &mut Findings,
    ) {
        let Some(source) = &self.sources[formulary.index()] else {
            return;
        };
        let doubt = match self.tallies[formulary.index()].unnamed {
            0 => String::new(),
            unnamed => format!(", apart from {},", count(unnamed, "unnamed listing")),
        };
        let id = &self.catalog[formulary].id;
        let message = format!("formulary \"{id}\"{doubt} {claim}");
        findings.add(on_source(rule, source, message));
    }
}
