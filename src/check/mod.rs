//! The rules that look at a whole catalog. Rules about one record's text are applied while loading.

mod costs;
mod dates;
mod drugs;
mod graph;
mod listings;

use foldhash::HashSet;
use jiff::civil::Date;

use crate::model::{Catalog, Family, Finding, Findings, ListingId, Origin, Rule, Scope, Source};

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [
        graph::RULES,
        listings::RULES,
        dates::RULES,
        costs::RULES,
        drugs::RULES,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// The findings of loading, and those of every rule here.
pub fn check(catalog: &Catalog, today: Date) -> Findings {
    let mut findings = Findings::default();
    graph::check(catalog, &mut findings);
    listings::check(catalog, &mut findings);
    dates::check(catalog, today, &mut findings);
    costs::check(catalog, &mut findings);
    drugs::check(catalog, &mut findings);
    findings.append(catalog.findings().clone());
    findings.finish();
    findings
}

/// Keeps the findings on a scope's own records. Records that could not be read may be anyone's.
pub fn narrow(findings: &mut Findings, catalog: &Catalog, scope: &Scope) {
    let Some(formularies) = &scope.formularies else {
        return;
    };
    let listings = catalog
        .listing_ids()
        .filter(|id| scope.contains(catalog[*id].formulary));
    let mut origins: HashSet<Origin> = HashSet::default();
    for id in listings {
        origins.insert(catalog.record_of(id).origin);
        origins.extend(
            catalog
                .drug_of(id)
                .source
                .as_ref()
                .map(|source| source.origin),
        );
    }
    let plans = formularies
        .iter()
        .flat_map(|id| scope.plans_for(catalog, *id))
        .map(|id| &catalog[*id].source);
    origins.extend(
        formularies
            .iter()
            .map(|id| &catalog[*id].source)
            .chain(plans)
            .flatten()
            .map(|source| source.origin),
    );
    findings.retain(|finding| {
        finding.rule.family == Family::Reading || origins.contains(&finding.origin)
    });
}

fn on_source(rule: &'static Rule, source: &Source, message: String) -> Finding {
    rule.found(source.origin, message).on(&source.name)
}

/// A row has no id, so it goes by its drug.
fn on_listing(
    rule: &'static Rule,
    catalog: &Catalog,
    listing: ListingId,
    message: String,
) -> Finding {
    let record = catalog.record_of(listing);
    rule.found(record.origin, message)
        .on(if record.name.is_empty() {
            &catalog.drug_of(listing).name
        } else {
            record.name
        })
}

/// For each formulary its own record, or else that of its first plan or listing.
fn formulary_sources(catalog: &Catalog) -> Vec<Option<Source>> {
    let of_plan = |id| {
        catalog
            .plans_of(id)
            .first()
            .and_then(|plan| catalog[*plan].source.clone())
    };
    let mut sources: Vec<_> = catalog
        .formulary_ids()
        .map(|id| catalog[id].source.clone().or_else(|| of_plan(id)))
        .collect();
    for id in catalog.listing_ids() {
        let source = &mut sources[catalog[id].formulary.index()];
        source.get_or_insert_with(|| Source {
            origin: catalog.record_of(id).origin,
            name: catalog.formulary_of(id).id.clone(),
        });
    }
    sources
}
