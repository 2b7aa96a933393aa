//! Conditions whose every drug is on a formulary's highest tier.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::offer::Offer;
use crate::drug::ingredient_key;
use crate::model::{Catalog, DrugId, Family, Findings, Format, Rule, Severity, Tier, TierId};

pub static RULES: &[&Rule] = &[&CLASS_ALL_TOP_TIER];

/// One or two costly drugs for a rare disease are no pattern.
const FEWEST_MEDICINES: usize = 3;
/// With two tiers, the higher often means only "brand".
const FEWEST_TIERS: usize = 3;
/// Part D's tiers above this one are for select drugs at a low cost.
const PART_D_SPECIALTY_LEVEL: usize = 5;

static CLASS_ALL_TOP_TIER: Rule = Rule {
    name: "class-all-top-tier",
    severity: Severity::Note,
    family: Family::Sense,
    summary: "Every listed drug for a condition is on the formulary's highest tier.",
    why: "People with that condition have no cheaper choice, which may keep them from enrolling. It is something to review: some conditions have only costly drugs, and a drug counts only for its class's main use in the built-in, model-labelled tables. It takes three medicines and three tiers in a known order. In Part D files, tiers above 5 are taken to be low-cost. Incomplete data, and a formulary with over 5% of its listings unnamed, are not judged.",
    fix: "See whether a generic or a preferred drug for the condition belongs on a lower tier.",
    element: "usdf-DrugTierID-extension",
};

/// The drugs of each medicine, by its ingredients.
type Medicines = BTreeMap<String, Vec<DrugId>>;

pub fn check(offer: &Offer, findings: &mut Findings) {
    let tops = top_tiers(offer);
    if tops.iter().all(Option::is_none) {
        return;
    }
    let catalog = offer.catalog;
    let mut found = vec![Vec::new(); tops.len()];
    for (condition, medicines) in by_condition(catalog) {
        if medicines.len() < FEWEST_MEDICINES {
            continue;
        }
        let mut listed = vec![0; tops.len()];
        let mut has_lower = vec![false; tops.len()];
        for drugs in medicines.values() {
            let mut is_listed = vec![false; tops.len()];
            for listing in offer.listings_of(drugs) {
                let at = listing.formulary.index();
                has_lower[at] |= tops[at] != Some(catalog.tier_id(listing.terms));
                listed[at] += usize::from(!is_listed[at]);
                is_listed[at] = true;
            }
        }
        for (at, conditions) in found.iter_mut().enumerate() {
            if listed[at] >= FEWEST_MEDICINES && !has_lower[at] {
                conditions.push(format!("{condition} ({} medicines)", listed[at]));
            }
        }
    }
    for formulary in offer.judged() {
        let conditions = &found[formulary.index()];
        if let Some(top) = tops[formulary.index()]
            && let Some(tier) = &catalog.tiers()[top.index()]
            && !conditions.is_empty()
        {
            let claim = format!(
                "has on its highest tier, \"{}\", every drug that is mainly for {}",
                tier.name(),
                conditions.join(", ")
            );
            offer.report(&CLASS_ALL_TOP_TIER, formulary, &claim, findings);
        }
    }
}

fn by_condition(catalog: &Catalog) -> BTreeMap<&'static str, Medicines> {
    let mut conditions: BTreeMap<&str, Medicines> = BTreeMap::new();
    for id in catalog.drug_ids() {
        let product = catalog.product(id);
        for condition in product.classes.iter().filter_map(|it| it.condition()) {
            let medicines = conditions.entry(condition).or_default();
            let key = ingredient_key(&product.ingredients);
            medicines.entry(key).or_default().push(id);
        }
    }
    conditions
}

/// For each formulary its highest tier, where it can be judged.
fn top_tiers(offer: &Offer) -> Vec<Option<TierId>> {
    let catalog = offer.catalog;
    let is_part_d = catalog.inventory().formats().contains(&Format::PartD);
    let can_be_top = |tier: &Tier| {
        tier.level()
            .is_some_and(|level| !is_part_d || level <= PART_D_SPECIALTY_LEVEL)
    };
    let candidates: Vec<Option<&Tier>> = catalog
        .tiers()
        .iter()
        .map(|tier| tier.as_ref().filter(|it| can_be_top(it)))
        .collect();
    let mut used = vec![BTreeMap::new(); catalog.formularies().len()];
    for listing in catalog.listings() {
        let id = catalog.tier_id(listing.terms);
        if let Some(tier) = candidates[id.index()]
            && offer.includes(listing)
        {
            used[listing.formulary.index()].insert(id, tier);
        }
    }
    let mut tops = vec![None; used.len()];
    for formulary in offer.judged() {
        tops[formulary.index()] = highest(&used[formulary.index()]);
    }
    tops
}

/// `None` for too few tiers, or tiers whose order is not known.
fn highest(tiers: &BTreeMap<TierId, &Tier>) -> Option<TierId> {
    let (id, last) = tiers.last_key_value()?;
    let is_highest = tiers
        .values()
        .all(|tier| tier.compare(last).is_some_and(Ordering::is_le));
    (is_highest && tiers.len() >= FEWEST_TIERS).then_some(*id)
}
