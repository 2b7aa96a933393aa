//! What was loaded.

mod data;
mod text;

use std::collections::BTreeSet;

use super::CatalogView;
use crate::model::{Answer, FormularyId, Naming, Plan, Restriction, SourceFile, Terms, Tier};

pub struct Info<'a> {
    view: CatalogView<'a>,
    formularies: Vec<FormularyId>,
    plans: Vec<&'a Plan>,
    drugs: usize,
    /// By formulary.
    tallies: Vec<Tally>,
    total: Tally,
    tiers: Vec<(Option<&'a Tier>, usize)>,
}

/// How many listings there are, and how many have each restriction.
#[derive(Clone, Copy, Default)]
struct Tally {
    listings: usize,
    prior_auth: usize,
    step_therapy: usize,
    quantity_limit: usize,
}

impl Tally {
    fn add(&mut self, terms: &Terms) {
        let one_if = |restriction| usize::from(terms.answer(restriction) == Answer::Yes);
        self.listings += 1;
        self.prior_auth += one_if(Restriction::PriorAuth);
        self.step_therapy += one_if(Restriction::StepTherapy);
        self.quantity_limit += one_if(Restriction::QuantityLimit);
    }
}

impl<'a> Info<'a> {
    pub fn new(view: CatalogView<'a>) -> Info<'a> {
        let CatalogView { catalog, scope, .. } = view;
        let mut total = Tally::default();
        let mut tallies = vec![Tally::default(); catalog.formularies().len()];
        let mut tiers: Vec<_> = catalog
            .tiers()
            .iter()
            .map(|tier| (tier.as_ref(), 0))
            .collect();
        let mut is_counted = vec![scope.formularies.is_none(); catalog.drugs().len()];
        for listing in catalog
            .listings()
            .iter()
            .filter(|listing| scope.contains(listing.formulary))
        {
            let terms = &catalog[listing.terms];
            total.add(terms);
            tallies[listing.formulary.index()].add(terms);
            let (_, on_tier) = &mut tiers[catalog.tier_id(listing.terms).index()];
            *on_tier += 1;
            is_counted[listing.drug.index()] = true;
        }
        tiers.retain(|(_, listings)| *listings > 0);
        let is_in_view = |plan: &&Plan| {
            scope.formularies.is_none() || plan.formularies.iter().any(|id| scope.contains(*id))
        };
        let plans = match scope.plan {
            Some(plan) => vec![&catalog[plan]],
            None if !scope.drug_plans.is_empty() => {
                let chosen = BTreeSet::from_iter(scope.drug_plans.values().flatten());
                let chosen = chosen.into_iter().map(|plan| &catalog[*plan]);
                chosen.filter(is_in_view).collect()
            }
            None => catalog.plans().iter().filter(is_in_view).collect(),
        };
        let drugs = catalog
            .drugs()
            .iter()
            .zip(is_counted)
            .filter(|(drug, is_counted)| *is_counted && drug.naming != Naming::Missing)
            .count();
        Info {
            view,
            formularies: scope.formularies(catalog),
            plans,
            drugs,
            tallies,
            total,
            tiers,
        }
    }

    fn files_read(&self) -> impl Iterator<Item = &SourceFile> {
        let files = &self.view.catalog.inventory().files;
        files.iter().filter(|file| !file.formats.is_empty())
    }

    fn formulary_ids(&self, plan: &Plan) -> Vec<String> {
        let catalog = self.view.catalog;
        plan.formularies
            .iter()
            .map(|id| catalog[*id].id.clone())
            .collect()
    }
}
