//! Follows a draft's references, merges repeats, and puts everything in an order that depends
//! only on content.

mod directory;
mod drugs;
mod formularies;
mod listings;
mod order;
mod plans;
mod rules;

pub use rules::{ALL as RULES, DANGLING_REFERENCE};

use super::draft::{Draft, IndexSet};
use crate::model::{Catalog, Findings, Inventory, Records, Tables};
use directory::{Directory, Kind, latest, path_of};
use drugs::Drugs;
use formularies::Formularies;

/// What every step of linking needs.
struct Linker {
    directory: Directory,
    drugs: Drugs,
    formularies: Formularies,
    records: Records,
    inventory: Inventory,
    findings: Findings,
}

pub fn link(mut draft: Draft, inventory: Inventory) -> Catalog {
    let mut linker = Linker {
        directory: Directory::new(std::mem::take(&mut draft.aliases)),
        drugs: Drugs::default(),
        formularies: Formularies::default(),
        records: std::mem::take(&mut draft.records),
        findings: std::mem::take(&mut draft.findings),
        inventory,
    };
    let Linker {
        directory,
        drugs,
        formularies,
        inventory,
        findings,
        ..
    } = &mut linker;
    for entry in latest(std::mem::take(&mut draft.drugs), inventory, findings) {
        let (name, path) = (
            entry.source.name.clone(),
            path_of(inventory, entry.source.origin),
        );
        directory.add(&name, path, Kind::Drug, drugs.published(entry).index());
    }
    for entry in latest(std::mem::take(&mut draft.formularies), inventory, findings) {
        let (name, path) = (
            entry.source.name.clone(),
            path_of(inventory, entry.source.origin),
        );
        directory.add(
            &name,
            path,
            Kind::Formulary,
            formularies.published(entry).index(),
        );
    }
    let areas = latest(std::mem::take(&mut draft.areas), inventory, findings);
    let plans = latest(std::mem::take(&mut draft.plans), inventory, findings);
    let mut distinct_areas = IndexSet::default();
    for entry in areas {
        directory.add(
            &entry.source.name,
            path_of(inventory, entry.source.origin),
            Kind::Area,
            distinct_areas.insert_full(entry.value).0,
        );
    }
    for (index, entry) in plans.iter().enumerate() {
        directory.add(
            &entry.source.name,
            path_of(inventory, entry.source.origin),
            Kind::Plan,
            index,
        );
    }
    let vocabulary = draft.vocabulary.take();
    let mut linked = linker.link_listings(
        draft,
        plans.iter().any(|plan| !plan.value.members.is_empty()),
    );
    let plans = linker.link_plans(plans, &distinct_areas, &mut linked);
    let (listings, terms) = linker.finish_listings(linked);
    let Linker {
        drugs,
        formularies,
        records,
        inventory,
        mut findings,
        ..
    } = linker;
    findings.finish();
    let (drugs, formularies) = (
        drugs.finish(vocabulary.as_ref()),
        formularies.finish(&plans),
    );
    let mut tables = Tables {
        drugs,
        formularies,
        plans,
        terms,
        listings,
        records,
        findings,
        inventory,
        vocabulary,
    };
    order::by_content(&mut tables);
    Catalog::new(tables)
}
