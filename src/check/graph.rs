//! Records that nothing leads to, or that lead to nothing.

use super::place::{formulary_sources, on_source};
use crate::model::{Catalog, Family, Findings, Rule, Severity};

pub static RULES: &[&Rule] = &[&UNLISTED_DRUG, &EMPTY_FORMULARY, &UNUSED_FORMULARY];

static UNLISTED_DRUG: Rule = Rule {
    name: "unlisted-drug",
    severity: Severity::Warning,
    family: Family::Graph,
    summary: "A drug is in the export, but no listing points at it.",
    why: "Its listing may have been lost, and it will show as not listed.",
    fix: "Add its listing, or leave the drug out.",
    element: "FormularyGraphDefinition: Basic.subject",
};

static EMPTY_FORMULARY: Rule = Rule {
    name: "empty-formulary",
    severity: Severity::Warning,
    family: Family::Graph,
    summary: "A formulary has no listings.",
    why: "Its members will find that no drug is listed.",
    fix: "Export its listings too, or correct the listings that should point at it.",
    element: "FormularyGraphDefinition: Basic?formulary={ref}",
};

static UNUSED_FORMULARY: Rule = Rule {
    name: "unused-formulary",
    severity: Severity::Warning,
    family: Family::Graph,
    summary: "The export has plans, but none uses this formulary.",
    why: "Apps start from a member's plan, so they will never reach it, and its tiers have no prices.",
    fix: "Point a plan at it, or leave it out.",
    element: "PayerInsurancePlanGraphDefinition: coverage FormularyReference; STU1 PlanID",
};

pub fn check(catalog: &Catalog, findings: &mut Findings) {
    for id in catalog.drug_ids() {
        let drug = &catalog[id];
        if catalog.listings_of(id).len() == 0
            && let Some(source) = &drug.source
        {
            findings.add(on_source(
                &UNLISTED_DRUG,
                source,
                format!("nothing lists \"{}\"", drug.name),
            ));
        }
    }
    for (id, source) in catalog.formulary_ids().zip(formulary_sources(catalog)) {
        let Some(source) = source else { continue };
        if catalog.size_of(id) == 0 {
            findings.add(on_source(
                &EMPTY_FORMULARY,
                &source,
                format!("formulary \"{}\" has no listings", catalog[id].id),
            ));
        }
        if !catalog.plans().is_empty() && catalog.plans_of(id).is_empty() {
            findings.add(on_source(
                &UNUSED_FORMULARY,
                &source,
                format!("no plan uses formulary \"{}\"", catalog[id].id),
            ));
        }
    }
}
