//! The third step: follows a draft's references, merges repeats, and puts everything in an order that depends
//! only on content.

mod alternatives;
mod directory;
mod drugs;
mod formularies;
mod listings;
mod namesakes;
mod order;
mod plans;
mod repeats;
mod rules;

pub use rules::ALL as RULES;

use std::mem::take;
use std::sync::Arc;

use super::draft::{Area, Draft, DraftPlan, Entry, IndexSet};
use crate::drug::Official;
use crate::model::{
    Catalog, Drug, Findings, Formulary, Inventory, ReadAhead, Records, Source, Tables,
};
use directory::{Directory, Kind, path_of};
use drugs::Drugs;
use formularies::Formularies;
use repeats::latest;

/// What every step of linking needs.
struct Linker {
    directory: Directory,
    drugs: Drugs,
    formularies: Formularies,
    records: Records,
    inventory: Inventory,
    findings: Findings,
}

pub fn link(
    mut draft: Draft,
    inventory: Inventory,
    official: Option<Arc<dyn Official>>,
) -> Catalog {
    let mut linker = Linker {
        directory: Directory::new(take(&mut draft.aliases)),
        drugs: Drugs::default(),
        formularies: Formularies::default(),
        records: take(&mut draft.records),
        findings: take(&mut draft.findings),
        inventory,
    };
    linker.enter_drugs(take(&mut draft.drugs));
    linker.enter_formularies(take(&mut draft.formularies));
    let areas = linker.enter_areas(take(&mut draft.areas));
    let plans = linker.enter_plans(take(&mut draft.plans));
    let vocabulary = draft.vocabulary.take();
    let read_ahead = take(&mut draft.read_ahead);

    let plans_have_members = plans.iter().any(|plan| !plan.value.members.is_empty());
    let mut linked = linker.link_listings(draft, plans_have_members);
    let plans = linker.link_plans(plans, &areas, &mut linked);
    linker.link_alternatives(&mut linked);
    let (listings, terms) = linker.finish_listings(linked);
    linker.findings.finish();

    let drugs = linker
        .drugs
        .finish(vocabulary.as_ref(), official.as_deref());
    let read_ahead = read_ahead.unwrap_or_else(|| {
        let named = drugs.iter().filter(|drug| drug.has_name());
        ReadAhead::start(named.map(|drug| drug.name.clone()).collect())
    });
    let mut tables = Tables {
        drugs,
        formularies: linker.formularies.finish(&plans),
        plans,
        terms,
        listings,
        records: linker.records,
        findings: linker.findings,
        inventory: linker.inventory,
        vocabulary,
        official,
        read_ahead,
    };
    order::by_content(&mut tables);
    Catalog::new(tables)
}

/// Each of these enters the latest version of every record in the directory.
impl Linker {
    fn enter_drugs(&mut self, entries: Vec<Entry<Drug>>) {
        self.drugs.all.reserve(entries.len());
        for entry in latest(entries, &self.inventory, &mut self.findings) {
            let source = entry.source.clone();
            let id = self.drugs.published(entry);
            self.enter(&source, Kind::Drug, id.index());
        }
    }

    fn enter_formularies(&mut self, entries: Vec<Entry<Formulary>>) {
        for entry in latest(entries, &self.inventory, &mut self.findings) {
            let source = entry.source.clone();
            let id = self.formularies.published(entry);
            self.enter(&source, Kind::Formulary, id.index());
        }
    }

    fn enter_areas(&mut self, entries: Vec<Entry<Area>>) -> IndexSet<Area> {
        let mut areas = IndexSet::default();
        for entry in latest(entries, &self.inventory, &mut self.findings) {
            let (index, _) = areas.insert_full(entry.value);
            self.enter(&entry.source, Kind::Area, index);
        }
        areas
    }

    fn enter_plans(&mut self, entries: Vec<Entry<DraftPlan>>) -> Vec<Entry<DraftPlan>> {
        let plans = latest(entries, &self.inventory, &mut self.findings);
        for (index, entry) in plans.iter().enumerate() {
            self.enter(&entry.source, Kind::Plan, index);
        }
        plans
    }

    fn enter(&mut self, source: &Source, kind: Kind, index: usize) {
        let path_number = path_of(&self.inventory, source.origin);
        self.directory.add(&source.name, path_number, kind, index);
    }
}
