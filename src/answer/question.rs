//! One query, answered for any formulary.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use foldhash::HashSet;
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::alternatives::{self, Alternative, Kinship};
use super::verdict::Verdict;
use crate::drug::{
    Product, Recognition, Relation, distance, ingredient_key, is_idle_word, relate, words,
};
use crate::model::text::is_digits;
use crate::model::{Catalog, DrugId, FormularyId, ListingId, Offers, Scope, ndc_candidates};
use crate::search::{Filter, Hit, Index, Match, Reading, Results};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reply {
    pub verdict: Verdict,
    /// The listing that the verdict rests on. With `NotListed` it is one that the formulary names
    /// but does not offer: it is excluded, withdrawn or not yet in force.
    pub listing: Option<ListingId>,
}

impl Reply {
    /// For a plan whose data is missing: a listing still counts, but the lack of one does not.
    pub fn without_data(self) -> Reply {
        if self.verdict.is_covered() {
            return self;
        }
        Reply {
            verdict: Verdict::NoData,
            listing: None,
        }
    }
}

/// A question about a listed drug has no search, and so no scope of its own.
static EVERYTHING: Scope = Scope {
    formularies: None,
    plan: None,
    drug_plans: BTreeMap::new(),
};

/// What does not depend on the formulary is worked out once.
pub struct Question<'a> {
    catalog: &'a Catalog,
    index: &'a Index,
    offers: Offers<'a>,
    reading: &'a Reading,
    scope: &'a Scope,
    /// They narrow the alternatives, and never the answer.
    filters: &'a [Filter],
    today: Date,
    /// The drugs that would answer it, best first, each with the answer that it would give.
    answers: Vec<(DrugId, Verdict)>,
    /// The answer where none of them is offered.
    otherwise: Verdict,
    kin: OnceCell<Vec<(DrugId, Kinship)>>,
}

impl<'a> Question<'a> {
    pub fn new(
        catalog: &'a Catalog,
        index: &'a Index,
        results: &'a Results,
        today: Date,
    ) -> Question<'a> {
        let named = named_in_full(catalog, index, results);
        let verdict_of = |hit: &Hit| Some((hit.drug, verdict_of(&named, hit)?));
        let mut answers: Vec<(DrugId, Verdict)> = match results.reading {
            Reading::Blank | Reading::Class(_) | Reading::Guess { .. } => Vec::new(),
            _ => results.hits.iter().filter_map(verdict_of).collect(),
        };
        let otherwise = when_absent(catalog, results, !answers.is_empty());
        if let Some(asked) = results
            .reading
            .product()
            .filter(|_| otherwise == Verdict::NotListed)
        {
            answers.extend(other_products(catalog, index, asked));
        }
        answers.sort_by_key(|(_, verdict)| *verdict);
        Question {
            catalog,
            index,
            offers: Offers::new(catalog, today),
            reading: &results.reading,
            scope: &results.scope,
            filters: &results.filters,
            today,
            answers,
            otherwise,
            kin: OnceCell::new(),
        }
    }

    /// A question about one listed drug, as if its name had been typed.
    pub fn about(
        catalog: &'a Catalog,
        index: &'a Index,
        drug: DrugId,
        today: Date,
    ) -> Question<'a> {
        let product = catalog.product(drug);
        let mut kin = alternatives::kin_of(catalog, index, product);
        kin.retain(|(other, _)| *other != drug);
        Question {
            catalog,
            index,
            offers: Offers::new(catalog, today),
            reading: &Reading::Blank,
            scope: &EVERYTHING,
            filters: &[],
            today,
            answers: vec![(drug, Verdict::Listed)],
            otherwise: Verdict::NotListed,
            kin: OnceCell::from(kin),
        }
    }

    pub fn answer(&self, formulary: FormularyId) -> Reply {
        let reply = self.answer_by_listings(formulary);
        match self.scope.no_data(self.catalog, formulary) {
            Some(_) => reply.without_data(),
            None => reply,
        }
    }

    fn answer_by_listings(&self, formulary: FormularyId) -> Reply {
        let mut withheld = None;
        for &(drug, verdict) in &self.answers {
            for listing in self.catalog.listings_on(drug, formulary) {
                if !self.offers.includes(listing) {
                    withheld = withheld.or(Some(listing).filter(|_| verdict.is_covered()));
                } else if verdict.is_covered() || withheld.is_none() {
                    return Reply {
                        verdict,
                        listing: Some(listing),
                    };
                }
            }
        }
        Reply {
            verdict: self.otherwise,
            listing: withheld,
        }
    }

    /// Whether the formulary offers the same ingredients in any product, by any route.
    pub fn offers_its_ingredients(&self, formulary: FormularyId) -> bool {
        let Some(asked) = self.reading.product() else {
            return false;
        };
        let key = ingredient_key(&asked.ingredients);
        self.index
            .drugs_near(asked)
            .filter(|drug| ingredient_key(&self.catalog.product(*drug).ingredients) == key)
            .flat_map(|drug| self.catalog.listings_on(drug, formulary))
            .any(|listing| self.offers.includes(listing))
    }

    /// What the formulary offers besides the very product, best first. `price` gives a listing's
    /// copay where one is known.
    pub fn alternatives(
        &self,
        formulary: FormularyId,
        price: &dyn Fn(ListingId) -> Option<Decimal>,
    ) -> Vec<Alternative> {
        let catalog = self.catalog;
        let stated = self.stated(formulary);
        let mut kin = stated.clone();
        for &(drug, kinship) in self.kin() {
            if !stated.contains(&(drug, Kinship::Stated)) {
                kin.push((drug, kinship));
            }
        }
        let mut found = Vec::new();
        for (drug, kinship) in kin {
            let offered = catalog
                .listings_on(drug, formulary)
                .filter(|it| self.offers.includes(*it) && self.allows(*it));
            found.extend(offered.map(|listing| Alternative { listing, kinship }));
        }
        alternatives::sort(catalog, &mut found, price);
        found
    }

    fn allows(&self, listing: ListingId) -> bool {
        let catalog = self.catalog;
        let drug = catalog[listing].drug;
        self.filters.iter().all(|filter| {
            filter.allows_terms(catalog, catalog[listing].terms, self.today)
                && filter.allows_drug(&catalog[drug], catalog.product(drug))
        })
    }

    /// The payer's alternatives that are named for the drug, but are not on the formulary.
    pub fn stated_but_absent(&self, formulary: FormularyId) -> Vec<&'a str> {
        let Some(listing) = self.own_listing(formulary) else {
            return Vec::new();
        };
        let stated = self.catalog.alternatives_of(listing);
        let absent = stated.filter(|it| self.drugs_named(it, formulary).is_empty());
        absent.map(|it| it.name.as_str()).collect()
    }

    /// The listing of the product itself, offered or not.
    fn own_listing(&self, formulary: FormularyId) -> Option<ListingId> {
        let own = self
            .answers
            .iter()
            .filter(|(_, verdict)| verdict.is_covered());
        own.flat_map(|(drug, _)| self.catalog.listings_on(*drug, formulary))
            .next()
    }

    fn stated(&self, formulary: FormularyId) -> Vec<(DrugId, Kinship)> {
        let Some(listing) = self.own_listing(formulary) else {
            return Vec::new();
        };
        let mut drugs = Vec::new();
        for stated in self.catalog.alternatives_of(listing) {
            for drug in self.drugs_named(stated, formulary) {
                if drug != self.catalog[listing].drug && !drugs.contains(&(drug, Kinship::Stated)) {
                    drugs.push((drug, Kinship::Stated));
                }
            }
        }
        drugs
    }

    /// A payer points at an alternative's record, or only gives its name.
    fn drugs_named(
        &self,
        stated: &crate::model::Alternative,
        formulary: FormularyId,
    ) -> Vec<DrugId> {
        let catalog = self.catalog;
        let is_here = |drug: &DrugId| catalog.listings_on(*drug, formulary).len() > 0;
        if let Some(drug) = stated.drug.filter(is_here) {
            return vec![drug];
        }
        let named = catalog.read_prescription(&stated.name).product;
        let is_it = |drug: &DrugId| relate(&named, catalog.product(*drug)) == Some(Relation::Same);
        self.index
            .drugs_near(&named)
            .filter(is_here)
            .filter(is_it)
            .collect()
    }

    fn kin(&self) -> &[(DrugId, Kinship)] {
        self.kin.get_or_init(|| match self.reading {
            Reading::Drug(understood) => {
                alternatives::kin_of(self.catalog, self.index, &understood.product)
            }
            Reading::Class(classes) => alternatives::members_of(self.catalog, self.index, classes),
            _ => Vec::new(),
        })
    }
}

/// What a hit would answer, if it can be what was asked for.
fn verdict_of(named_in_full: &HashSet<DrugId>, hit: &Hit) -> Option<Verdict> {
    match (hit.how, hit.relation) {
        (Match::Code, _) | (_, Some(Relation::Same)) => Some(Verdict::Listed),
        (_, Some(Relation::Equivalent | Relation::Biosimilar)) => Some(Verdict::Equivalent),
        (Match::Name, None) if named_in_full.contains(&hit.drug) => Some(Verdict::Listed),
        _ => None,
    }
}

/// A supply, or a drug that no table knows, is asked for by the whole first word of its name.
/// Any less may be the start of another drug.
fn named_in_full(catalog: &Catalog, index: &Index, results: &Results) -> HashSet<DrugId> {
    if !matches!(results.reading, Reading::Words) {
        return HashSet::default();
    }
    // A unit, a number or a letter starts many names, and names none of them.
    let mut typed = words(&results.text);
    typed.retain(|word| !is_idle_word(word) && word.len() > 1 && !is_digits(word));
    let mut drugs = index.drugs_named_with(&typed);
    drugs.retain(|drug| match catalog.product(*drug).recognition {
        Recognition::Known => false,
        Recognition::Supply => true,
        Recognition::ByWords => {
            let own = words(&catalog[*drug].name);
            own.first().is_some_and(|first| typed.contains(first))
        }
    });
    drugs
}

/// "Not listed" is said only where the list could have shown the drug.
fn when_absent(catalog: &Catalog, results: &Results, is_listed_somewhere: bool) -> Verdict {
    let can_tell = match &results.reading {
        Reading::Drug(understood) => {
            let is_a_guess = |hit: &Hit| hit.how == Match::Similar && hit.relation.is_none();
            let may_be_another_line =
                !understood.ignored.is_empty() && results.hits.first().is_some_and(is_a_guess);
            !may_be_another_line && catalog.is_mostly_named()
        }
        // A list may have the product of an NDC under another package's.
        Reading::Code(code) => ndc_candidates(code).is_empty() && is_listed_somewhere,
        Reading::Words => is_listed_somewhere,
        Reading::Blank | Reading::Class(_) | Reading::Guess { .. } => false,
    };
    if can_tell {
        Verdict::NotListed
    } else {
        Verdict::NotUnderstood
    }
}

/// The other strengths, forms and releases of a product, the closest first.
fn other_products(catalog: &Catalog, index: &Index, asked: &Product) -> Vec<(DrugId, Verdict)> {
    let mut others = Vec::new();
    for drug in index.drugs_near(asked) {
        let listed = catalog.product(drug);
        if let Some(relation @ (Relation::Variant | Relation::Conflicting)) = relate(asked, listed)
            && asked.is_used_like(listed)
        {
            let is_other_brand = !asked.shares_a_brand_with(listed) && !listed.brands.is_empty();
            others.push(((relation, distance(asked, listed), is_other_brand), drug));
        }
    }
    others.sort_by_key(|(closeness, _)| *closeness);
    others
        .into_iter()
        .map(|(_, drug)| (drug, Verdict::OtherProduct))
        .collect()
}
