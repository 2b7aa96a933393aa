//! The rules that look at a whole catalog. Rules about one record's text are applied while loading.
//!
//! To add a rule, define it in the file for its subject, list it in that file's `RULES`, and
//! report it from that file's `check`.

mod codes;
mod costs;
mod dates;
mod drugs;
mod graph;
mod listings;
mod offer;
pub mod part_d;
mod place;
mod top_tier;

use foldhash::HashSet;
use jiff::civil::Date;

use crate::model::{Catalog, Family, FileId, Findings, Origin, Rule, Scope};

pub fn rules() -> impl Iterator<Item = &'static Rule> {
    [
        graph::RULES,
        listings::RULES,
        dates::RULES,
        costs::RULES,
        drugs::RULES,
        codes::RULES,
        top_tier::RULES,
        part_d::RULES,
    ]
    .into_iter()
    .flatten()
    .copied()
}

/// The findings of loading, and those of every rule here that is not a program's.
pub fn check(catalog: &Catalog, today: Date) -> Findings {
    let mut findings = Findings::default();
    graph::check(catalog, &mut findings);
    listings::check(catalog, &mut findings);
    dates::check(catalog, today, &mut findings);
    costs::check(catalog, &mut findings);
    drugs::check(catalog, &mut findings);
    codes::check(catalog, &mut findings);
    top_tier::check(&offer::Offer::new(catalog, today), &mut findings);
    findings.append(catalog.findings().clone());
    findings.finish();
    findings
}

/// Keeps the findings on a scope's own records and their files. Records that could not be read
/// may be anyone's.
pub fn narrow(findings: &mut Findings, catalog: &Catalog, scope: &Scope) {
    let Some(formularies) = &scope.formularies else {
        return;
    };
    let mut origins: HashSet<Origin> = HashSet::default();
    for id in catalog.listing_ids() {
        if !scope.contains(catalog[id].formulary) {
            continue;
        }
        origins.insert(catalog.record_of(id).origin);
        if let Some(source) = &catalog.drug_of(id).source {
            origins.insert(source.origin);
        }
    }
    let sources = place::formulary_sources(catalog);
    for &formulary in formularies {
        if let Some(source) = &sources[formulary.index()] {
            origins.insert(source.origin);
        }
        for &plan in scope.plans_for(catalog, formulary) {
            if let Some(source) = &catalog[plan].source {
                origins.insert(source.origin);
            }
        }
    }
    let files: HashSet<FileId> = origins.iter().map(|origin| origin.file).collect();
    findings.retain(|finding| {
        finding.rule.family == Family::Reading
            || origins.contains(&finding.origin)
            || (finding.is_on_whole_file() && files.contains(&finding.origin.file))
    });
}
