//! Periods that cannot be right.

use jiff::civil::Date;

use super::place::{formulary_sources, on_listing, on_source};
use crate::model::{
    Catalog, Family, Findings, ListingId, Period, Rule, Severity, Standing, Status,
};

pub static RULES: &[&Rule] = &[&DATES_BACKWARDS, &DATES_OUTSIDE_FORMULARY, &EXPIRED];

static DATES_BACKWARDS: Rule = Rule {
    name: "dates-backwards",
    severity: Severity::Error,
    family: Family::Sense,
    summary: "A period ends before it starts.",
    why: "It is in force on no day at all.",
    fix: "Correct the start or the end.",
    element: "FHIR invariant per-1, on AvailabilityPeriod and InsurancePlan.period",
};

static DATES_OUTSIDE_FORMULARY: Rule = Rule {
    name: "dates-outside-formulary",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A listing's dates reach outside its formulary's.",
    why: "It promises coverage on days when the formulary is not in force, or it is left over from another year.",
    fix: "Bring the listing's period within the formulary's.",
    element: "usdf-AvailabilityPeriod-extension; usdf-Formulary: period",
};

static EXPIRED: Rule = Rule {
    name: "expired",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A plan, formulary or listing is past its end but is not retired.",
    why: "Apps that look only at the status will show old coverage as current. An expired formulary is reported once, not for each listing.",
    fix: "Publish the current period, or retire it. To judge an older export, give --as-of.",
    element: "InsurancePlan.period; usdf-AvailabilityPeriod-extension",
};

pub fn check(catalog: &Catalog, today: Date, findings: &mut Findings) {
    for (formulary, source) in catalog.formularies().iter().zip(formulary_sources(catalog)) {
        if let Some(source) = &source
            && let Some((rule, message)) =
                fault("formulary", formulary.status, &formulary.period, today)
        {
            findings.add(on_source(rule, source, message));
        }
    }
    for plan in catalog.plans() {
        if let Some(source) = &plan.source
            && let Some((rule, message)) = fault("plan", plan.status, &plan.period, today)
        {
            findings.add(on_source(rule, source, message));
        }
    }
    for id in catalog.listing_ids() {
        check_listing(catalog, id, today, findings);
    }
}

fn check_listing(catalog: &Catalog, id: ListingId, today: Date, findings: &mut Findings) {
    let terms = catalog.terms_of(id);
    let own = &terms.period;
    let outer = &catalog.formulary_of(id).period;
    let is_said_of_formulary = outer.last() < today && own.first() <= own.last();
    if !is_said_of_formulary
        && let Some((rule, message)) = fault("listing", terms.status, own, today)
    {
        findings.add(on_listing(rule, catalog, id, message));
    }
    // A partial date such as "2026" is outside only if all of it is.
    let is_outside = [own.start, own.end]
        .into_iter()
        .flatten()
        .any(|day| day.last < outer.first() || day.first > outer.last());
    if is_outside && outer.first() <= outer.last() && terms.status != Some(Status::Retired) {
        let own = own.words().unwrap_or_default();
        let outer = outer.words().unwrap_or_default();
        let message = format!("the listing runs {own}, but its formulary {outer}");
        findings.add(on_listing(&DATES_OUTSIDE_FORMULARY, catalog, id, message));
    }
}

fn fault(
    noun: &str,
    status: Option<Status>,
    period: &Period,
    today: Date,
) -> Option<(&'static Rule, String)> {
    if period.first() > period.last() {
        Some((
            &DATES_BACKWARDS,
            format!("the {noun} runs {}", period.words()?),
        ))
    } else if Standing::of(status, period, today) == Standing::Expired {
        Some((
            &EXPIRED,
            format!("the {noun} ended on {}, before {today}", period.last()),
        ))
    } else {
        None
    }
}
