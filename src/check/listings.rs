//! Listings that contradict each other or say too little.

use super::place::on_listing;
use crate::model::{
    Answer, Catalog, Drug, DrugId, Family, Findings, Format, ListingId, Restriction, Rule,
    Severity, Status, Terms,
};

pub static RULES: &[&Rule] = &[&CONFLICTING_LISTINGS, &LIMIT_WITHOUT_DETAIL];

static CONFLICTING_LISTINGS: Rule = Rule {
    name: "conflicting-listings",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "One drug stands twice on a formulary, with different terms over the same dates.",
    why: "Which answer a patient gets depends on which listing an app happens to show.",
    fix: "Remove one, or give them dates or pharmacy types that do not overlap.",
    element: "usdf-FormularyItem: subject, FormularyReference and AvailabilityPeriod",
};

static LIMIT_WITHOUT_DETAIL: Rule = Rule {
    name: "limit-without-detail",
    severity: Severity::Note,
    family: Family::Sense,
    summary: "A listing has a quantity limit but does not say how much.",
    why: "A pharmacist cannot tell whether a prescription is within it. Formats with no place for the amount are not judged.",
    fix: "Give the amount and its period.",
    element: "usdf-QuantityLimitDetail-extension",
};

pub fn check(catalog: &Catalog, findings: &mut Findings) {
    limits_without_detail(catalog, findings);
    conflicting_listings(catalog, findings);
}

fn limits_without_detail(catalog: &Catalog, findings: &mut Findings) {
    let already_reported: foldhash::HashSet<_> = catalog
        .findings()
        .groups()
        .filter(|group| group.rule.name == "empty-limit-detail")
        .flat_map(|group| &group.kept)
        .map(|finding| finding.origin)
        .collect();
    for id in catalog.listing_ids() {
        let terms = catalog.terms_of(id);
        if terms.quantity_limit != Answer::Yes || !terms.limit.is_empty() {
            continue;
        }
        let origin = catalog.record_of(id).origin;
        let can_state_amount = matches!(
            catalog.format_of(origin),
            Some(Format::FhirStu2 | Format::PartD)
        );
        if can_state_amount && !already_reported.contains(&origin) {
            let message = "the quantity limit is true, with no amount".to_owned();
            findings.add(on_listing(&LIMIT_WITHOUT_DETAIL, catalog, id, message));
        }
    }
}

fn conflicting_listings(catalog: &Catalog, findings: &mut Findings) {
    // Two records of one product stand side by side in the catalog's order.
    let drugs: Vec<DrugId> = catalog.drug_ids().collect();
    for same in drugs.chunk_by(|a, b| is_same_product(&catalog[*a], &catalog[*b])) {
        let mut listings: Vec<ListingId> = same
            .iter()
            .flat_map(|drug| catalog.listings_of(*drug))
            .collect();
        listings.sort_by_key(|id| (catalog[*id].formulary, catalog[*id].terms));
        listings.dedup_by_key(|id| (catalog[*id].formulary, catalog[*id].terms));
        for twins in listings.chunk_by(|a, b| catalog[*a].formulary == catalog[*b].formulary) {
            conflicts(catalog, twins, findings);
        }
    }
}

fn is_same_product(a: &Drug, b: &Drug) -> bool {
    a.rxcui == b.rxcui && a.ndcs == b.ndcs && a.name.eq_ignore_ascii_case(&b.name)
}

fn conflicts(catalog: &Catalog, twins: &[ListingId], findings: &mut Findings) {
    // They are in order of date, so an overlap is near. The bound keeps a pathological file quick.
    const NEIGHBOURS: usize = 64;
    for (at, &id) in twins.iter().enumerate() {
        for &earlier in &twins[at.saturating_sub(NEIGHBOURS)..at] {
            let Some(difference) = difference(catalog.terms_of(id), catalog.terms_of(earlier))
            else {
                continue;
            };
            let place = catalog.inventory().place(catalog.record_of(earlier).origin);
            let drug = &catalog.drug_of(id).name;
            let formulary = &catalog.formulary_of(id).id;
            let message = format!("\"{drug}\" on {formulary} has {difference} at {place}");
            findings.add(on_listing(&CONFLICTING_LISTINGS, catalog, id, message));
            break;
        }
    }
}

/// The first difference between two listings that can apply to the same fill.
fn difference(a: &Terms, b: &Terms) -> Option<String> {
    let is_live = |terms: &Terms| !matches!(terms.status, Some(Status::Retired | Status::Draft));
    let share_pharmacy = a.pharmacies.is_empty()
        || a.pharmacies
            .iter()
            .any(|pharmacy| b.is_available_at(pharmacy));
    if !is_live(a) || !is_live(b) || !a.period.overlaps(&b.period) || !share_pharmacy {
        return None;
    }
    if a.tier.as_ref().map(|tier| tier.key()) != b.tier.as_ref().map(|tier| tier.key()) {
        return Some(format!(
            "tier \"{}\" here but \"{}\"",
            a.tier_name(),
            b.tier_name()
        ));
    }
    for restriction in Restriction::ALL {
        let here = a.restriction_words(restriction);
        let there = b.restriction_words(restriction);
        if here != there {
            let label = restriction.label().to_lowercase();
            return Some(format!("{label} \"{here}\" here but \"{there}\""));
        }
    }
    None
}
