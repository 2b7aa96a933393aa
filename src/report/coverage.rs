//! Everything a listing says, in plain words, for `show`, the explorer and the clipboard.

use super::CatalogView;
use crate::model::text::some_of;
use crate::model::{
    Answer, ListingId, Naming, Pharmacy, Plan, Restriction, Standing, Status, Terms,
};

pub struct Fact {
    pub label: &'static str,
    pub text: String,
    pub tone: Tone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Strong,
    Clear,
    Restricted,
    Unknown,
}

/// What to know before trusting the facts.
pub fn warnings(view: CatalogView, id: ListingId) -> Vec<String> {
    let catalog = view.catalog;
    let (drug, terms, formulary) = (
        catalog.drug_of(id),
        catalog.terms_of(id),
        catalog.formulary_of(id),
    );
    let mut warnings = Vec::new();
    warnings.extend(match terms.standing(view.today) {
        Standing::InForce => formulary
            .standing(view.today)
            .phrase(&formulary.period)
            .map(|it| format!("Its formulary {it}.")),
        own => own
            .phrase(&terms.period)
            .map(|it| format!("This listing {it}.")),
    });
    warnings.extend(
        terms
            .tier
            .as_ref()
            .filter(|tier| tier.is_exclusion())
            .map(|_| "The list names this drug as off the formulary.".to_owned()),
    );
    warnings.extend(terms.cautions.iter().cloned());
    warnings.extend(
        drug.inactive
            .as_ref()
            .map(|status| format!("The payer marks the drug itself as {status}.")),
    );
    if drug.naming == Naming::Missing {
        warnings.push("The drug that this listing points at is not in the data.".into());
    }
    let is_rival = |other: &ListingId| {
        catalog[*other].terms != catalog[id].terms
            && catalog.standing_of(*other, view.today) == catalog.standing_of(id, view.today)
    };
    if catalog
        .listings_on(catalog[id].drug, catalog[id].formulary)
        .any(|other| is_rival(&other))
    {
        warnings.push("This formulary also lists the drug with other terms.".into());
    }
    let limited = view
        .scope
        .plans_for(catalog, catalog[id].formulary)
        .iter()
        .map(|plan| &catalog[*plan])
        .filter_map(|plan| {
            let diseases = Some(plan.diseases_for(drug)).filter(|diseases| !diseases.is_empty())?;
            Some(format!(
                "{} covers it only for: {}.",
                plan.name,
                diseases.join("; ")
            ))
        });
    warnings.extend(
        Some(some_of(&limited.collect::<Vec<_>>(), 3, " ")).filter(|text| !text.is_empty()),
    );
    warnings
}

/// The answer first, then the detail.
pub fn facts(view: CatalogView, id: ListingId) -> Vec<Fact> {
    let catalog = view.catalog;
    let (drug, terms) = (catalog.drug_of(id), catalog.terms_of(id));
    let tone = if terms.tier.is_some() {
        Tone::Strong
    } else {
        Tone::Unknown
    };
    let mut facts = vec![Fact {
        label: "Tier",
        text: terms.tier_name().to_owned(),
        tone,
    }];
    facts.extend(Restriction::ALL.map(|restriction| Fact {
        label: restriction.label(),
        text: terms.restriction_words(restriction),
        tone: match terms.answer(restriction) {
            Answer::Yes => Tone::Restricted,
            Answer::No => Tone::Clear,
            Answer::NotStated => Tone::Unknown,
        },
    }));
    let joined = |items: Vec<&str>, separator: &str| {
        Some(items.join(separator)).filter(|text| !text.is_empty())
    };
    let listed = |items: &[String]| joined(items.iter().map(String::as_str).collect(), "; ");
    let plan = view
        .scope
        .plan_for(catalog, catalog[id].formulary)
        .map(|plan| &catalog[plan]);
    let of_tier = || {
        plan.zip(terms.tier.as_ref())
            .and_then(|(plan, tier)| plan.mail_order_of(tier).known())
    };
    let details = [
        ("Notes", terms.notes.clone()),
        (
            "Alternatives",
            joined(
                catalog
                    .alternatives_of(id)
                    .map(|it| it.name.as_str())
                    .collect(),
                "; ",
            ),
        ),
        ("Status", Status::words(terms.status, &terms.period)),
        (
            "Pharmacies",
            joined(terms.pharmacies.iter().map(Pharmacy::name).collect(), "; "),
        ),
        (
            "Mail order",
            terms
                .mail_order
                .known()
                .or_else(of_tier)
                .map(|it| if it { "Available" } else { "Not available" }.to_owned()),
        ),
        ("RxCUI", drug.rxcui.clone()),
        ("NDC", listed(&drug.ndcs)),
        ("Form", drug.form.clone()),
        ("Class", listed(&drug.classes)),
        ("Also called", listed(&drug.synonyms)),
        ("Formulary", Some(catalog.formulary_of(id).name.clone())),
    ];
    facts.extend(details.into_iter().filter_map(|(label, text)| {
        Some(Fact {
            label,
            text: text?,
            tone: Tone::Plain,
        })
    }));
    facts
}

/// One plan's prices for a listing.
#[derive(Default)]
pub struct Prices<'a> {
    pub lines: Vec<PriceLine<'a>>,
    pub notes: Vec<String>,
}

pub struct PriceLine<'a> {
    pub pharmacy: &'a Pharmacy,
    pub amount: String,
    pub conditions: String,
    pub is_available: bool,
}

pub fn prices<'a>(view: CatalogView, plan: &'a Plan, terms: &Terms) -> Prices<'a> {
    let mut costs = terms
        .tier
        .as_ref()
        .map(|tier| plan.costs_of(tier))
        .unwrap_or_default();
    let wanted = plan.usual_pharmacy(view.pharmacy);
    costs.sort_by_key(|cost| {
        (
            Some(&cost.pharmacy) != wanted,
            cost.price.phase,
            cost.price.not_offered || !terms.is_available_at(&cost.pharmacy),
        )
    });
    let mut prices = Prices::default();
    prices.notes.extend(
        Standing::of(plan.status, &plan.period, view.today)
            .phrase(&plan.period)
            .map(|it| format!("This plan {it}.")),
    );
    for cost in &costs {
        let is_available = terms.is_available_at(&cost.pharmacy);
        let mut conditions = cost.price.conditions();
        conditions
            .extend((!is_available).then(|| "drug not listed for this pharmacy type".to_owned()));
        prices.lines.push(PriceLine {
            pharmacy: &cost.pharmacy,
            amount: cost.price.brief(),
            conditions: conditions.join(", "),
            is_available,
        });
        let is_doubled = costs
            .iter()
            .any(|other| other.slot() == cost.slot() && other.price != cost.price);
        let notes = [
            is_doubled.then_some("The plan prices this tier twice; both are shown.".to_owned()),
            cost.price.caution().map(|it| format!("! {it}")),
        ];
        notes.into_iter().flatten().for_each(|note| {
            if !prices.notes.contains(&note) {
                prices.notes.push(note);
            }
        });
    }
    if costs.is_empty() {
        prices
            .notes
            .push("The plan states no price for this tier.".into());
    }
    prices.notes.extend(plan.cost_notes.iter().cloned());
    prices
}

/// A few lines to paste into a note or a message.
pub fn summary(view: CatalogView, id: ListingId) -> String {
    let catalog = view.catalog;
    let mut lines = vec![catalog.drug_of(id).name.clone()];
    lines.extend(warnings(view, id));
    let is_brief = |fact: &Fact| {
        fact.tone != Tone::Plain || ["Notes", "Status", "RxCUI", "Formulary"].contains(&fact.label)
    };
    lines.extend(
        facts(view, id)
            .into_iter()
            .filter(is_brief)
            .map(|fact| format!("{}: {}", fact.label, fact.text)),
    );
    if let Some((plan, pharmacy)) = view.pricing(id) {
        let prices = prices(view, plan, catalog.terms_of(id));
        for line in prices.lines.iter().filter(|line| line.pharmacy == pharmacy) {
            lines.push(
                format!(
                    "Cost ({}, {}): {} {}",
                    plan.name,
                    pharmacy.name(),
                    line.amount,
                    line.conditions
                )
                .trim_end()
                .to_owned(),
            );
        }
        lines.extend(prices.notes);
    }
    lines.extend(
        catalog
            .is_fictional()
            .then(|| "Fictional sample data.".to_owned()),
    );
    lines.push(format!("Looked up on {}.", view.today));
    lines.join("\n")
}
