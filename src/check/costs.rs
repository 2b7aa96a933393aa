//! Prices that are missing, doubled or impossible.

use std::collections::{BTreeMap, BTreeSet};

use rust_decimal::Decimal;

use super::place::on_source;
use crate::model::text::some_of;
use crate::model::{
    Catalog, Cost, Family, Findings, FormularyId, Pharmacy, Plan, Price, Rule, Severity, Status,
    TermsId, Tier, dollars,
};

pub static RULES: &[&Rule] = &[
    &UNPRICED_TIER,
    &UNPRICED_PHARMACY,
    &TIER_PRICED_TWICE,
    &NEGATIVE_COST,
    &COINSURANCE_OVER_100,
    &COPAY_WITH_FULL_COINSURANCE,
    &CHARGE_MARKED_FREE,
];

const MOST_TIERS_NAMED: usize = 8;
const MOST_PRICES_NAMED: usize = 4;
const COST_ELEMENT: &str =
    "usdf-PayerInsurancePlan: plan.specificCost.benefit.cost; STU1 costSharing";

static UNPRICED_TIER: Rule = Rule {
    name: "unpriced-tier",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "Listings use a tier that their plan does not price.",
    why: "No cost can be shown for those drugs.",
    fix: "Add the tier to the plan's costs, or correct the listings' tier code.",
    element: "DrugTierID against plan.specificCost.benefit.type; STU1 DrugTierDefinition",
};

static UNPRICED_PHARMACY: Rule = Rule {
    name: "unpriced-pharmacy",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "Listings name a pharmacy type at which their plan does not price their tier.",
    why: "The drug is said to be available there, at no stated cost.",
    fix: "Price the pharmacy type, or take it off the listings.",
    element: "PharmacyBenefitType against plan.specificCost.category",
};

static TIER_PRICED_TWICE: Rule = Rule {
    name: "tier-priced-twice",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A plan gives one tier two different prices at one pharmacy type.",
    why: "Nobody can tell which a patient pays. Often two of the payer's tiers were mapped to one code.",
    fix: "Give each tier its own code; a code of your own is allowed.",
    element: COST_ELEMENT,
};

static NEGATIVE_COST: Rule = Rule {
    name: "negative-cost",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A copay or coinsurance is below zero.",
    why: "It is likely a placeholder for \"does not apply\", and apps will show it as a price.",
    fix: "Give the real amount, or use a not-applicable option.",
    element: COST_ELEMENT,
};

static COINSURANCE_OVER_100: Rule = Rule {
    name: "coinsurance-over-100",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A coinsurance is above 100%.",
    why: "A patient cannot owe more than the drug's price. It may be a dollar amount, or multiplied twice.",
    fix: "Give the percentage: 20 in STU2, and 0.2 in STU1 and marketplace files.",
    element: COST_ELEMENT,
};

static COPAY_WITH_FULL_COINSURANCE: Rule = Rule {
    name: "copay-with-full-coinsurance",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A copay stands beside a coinsurance of 100%.",
    why: "As written, the patient pays the whole price and a copay too. The payer probably meant that the plan pays 100%.",
    fix: "Set the coinsurance to the patient's share, likely 0.",
    element: COST_ELEMENT,
};

static CHARGE_MARKED_FREE: Rule = Rule {
    name: "charge-marked-free",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "An amount above zero is marked no-charge or not applicable.",
    why: "One app will show the amount and another will show nothing due.",
    fix: "Set the amount to 0, or the option to charge or deductible-waived.",
    element: COST_ELEMENT,
};

/// The tiers that a formulary's live listings use, each with the pharmacy types that they name.
type InUse<'a> = BTreeSet<(&'a Tier, Option<&'a Pharmacy>)>;

pub fn check(catalog: &Catalog, findings: &mut Findings) {
    let by_formulary = tiers_in_use(catalog);
    for plan in catalog.plans() {
        let Some(source) = &plan.source else { continue };
        let mut report = |rule, message| findings.add(on_source(rule, source, message));
        let mut in_use = InUse::new();
        for formulary in &plan.formularies {
            in_use.extend(&by_formulary[formulary.index()]);
        }
        unpriced(plan, &in_use, &mut report);
        priced_twice(plan, &mut report);
        for cost in &plan.costs {
            for (rule, fault) in faults(&cost.price) {
                report(rule, format!("{} has {fault}", name_of(cost)));
            }
        }
    }
}

/// By formulary.
fn tiers_in_use(catalog: &Catalog) -> Vec<InUse<'_>> {
    let used: foldhash::HashSet<(FormularyId, TermsId)> = catalog
        .listings()
        .iter()
        .map(|listing| (listing.formulary, listing.terms))
        .collect();
    let mut by_formulary = vec![InUse::new(); catalog.formularies().len()];
    for (formulary, terms) in used {
        let terms = &catalog[terms];
        let Some(tier) = &terms.tier else { continue };
        if terms.status == Some(Status::Retired) {
            continue;
        }
        let in_use = &mut by_formulary[formulary.index()];
        in_use.insert((tier, None));
        for pharmacy in &terms.pharmacies {
            in_use.insert((tier, Some(pharmacy)));
        }
    }
    by_formulary
}

fn name_of(cost: &Cost) -> String {
    format!("tier \"{}\" at {}", cost.tier.code(), cost.pharmacy.code())
}

fn unpriced(plan: &Plan, in_use: &InUse, report: &mut impl FnMut(&'static Rule, String)) {
    let mut tiers: Vec<&str> = Vec::new();
    let mut at_pharmacy: BTreeMap<&Pharmacy, Vec<&str>> = BTreeMap::new();
    for (tier, pharmacy) in in_use {
        let costs = plan.costs_of(tier);
        match pharmacy {
            None if costs.is_empty() => tiers.push(tier.code()),
            Some(pharmacy)
                if !costs.is_empty()
                    && costs
                        .iter()
                        .all(|cost| cost.pharmacy.key() != pharmacy.key()) =>
            {
                at_pharmacy.entry(pharmacy).or_default().push(tier.code());
            }
            _ => {}
        }
    }
    tiers.dedup();
    for tier in tiers {
        report(
            &UNPRICED_TIER,
            format!("tier \"{tier}\" is in use but has no price"),
        );
    }
    for (pharmacy, tiers) in at_pharmacy {
        report(
            &UNPRICED_PHARMACY,
            format!(
                "pharmacy type \"{}\" is in use but has no price for {}",
                pharmacy.code(),
                some_of(&tiers, MOST_TIERS_NAMED, ", ")
            ),
        );
    }
}

fn priced_twice(plan: &Plan, report: &mut impl FnMut(&'static Rule, String)) {
    let mut costs: Vec<&Cost> = plan.costs.iter().collect();
    costs.sort_by_key(|cost| cost.slot());
    for same in costs
        .chunk_by(|a, b| a.slot() == b.slot())
        .filter(|same| same.len() > 1)
    {
        let prices: BTreeSet<String> = same.iter().map(|cost| cost.price.words()).collect();
        if prices.len() > 1 {
            report(
                &TIER_PRICED_TWICE,
                format!(
                    "{} costs {}",
                    name_of(same[0]),
                    some_of(&Vec::from_iter(prices), MOST_PRICES_NAMED, " and also ")
                ),
            );
        }
    }
}

fn faults(price: &Price) -> Vec<(&'static Rule, String)> {
    let (copay, coinsurance) = price.amounts();
    let mut faults = Vec::new();
    if copay < Decimal::ZERO || coinsurance < Decimal::ZERO {
        faults.push((
            &NEGATIVE_COST,
            format!(
                "a copay of {} and a coinsurance of {coinsurance}%",
                dollars(copay)
            ),
        ));
    }
    if coinsurance > Decimal::ONE_HUNDRED {
        faults.push((
            &COINSURANCE_OVER_100,
            format!("a coinsurance of {coinsurance}%"),
        ));
    }
    if price.has_copay_beside_full_coinsurance() {
        faults.push((
            &COPAY_WITH_FULL_COINSURANCE,
            format!("a copay of {} and a coinsurance of 100%", dollars(copay)),
        ));
    }
    for (name, share) in [("copay", &price.copay), ("coinsurance", &price.coinsurance)] {
        if let Some(share) = share
            && share.contradicts_itself()
            && let Some(amount) = share.amount
            && let Some(option) = &share.option
        {
            faults.push((
                &CHARGE_MARKED_FREE,
                format!("a {name} of {amount} marked \"{}\"", option.code()),
            ));
        }
    }
    faults
}
