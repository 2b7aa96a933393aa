//! Joins plans to their formularies, areas and members.

use super::Linker;
use super::directory::{Kind, path_of};
use super::listings::{Linked, unclaimed};
use super::rules::PLAN_MISMATCH;
use crate::load::draft::{Area, DraftPlan, Entry, IndexSet, NamedFormulary, PlanLink, Reference};
use crate::model::text::excerpt;
use crate::model::{DrugId, FormularyId, Gap, Listing, Plan, Source, Terms, TermsId};

impl Linker {
    pub(super) fn link_plans(
        &mut self,
        entries: Vec<Entry<DraftPlan>>,
        areas: &IndexSet<Area>,
        linked: &mut Linked,
    ) -> Vec<Plan> {
        let mut entries = with_siblings(entries);
        for entry in &mut entries {
            self.add_years(&mut entry.value);
        }
        // Decided before any plan adds an empty formulary that another plan's identifier might match.
        let in_use: Vec<Vec<FormularyId>> = entries
            .iter()
            .map(|entry| self.named_in_use(&entry.value))
            .collect();
        let mut claimed = Vec::new();
        let mut plans: Vec<(Plan, Source)> = Vec::new();
        for (Entry { source, value, .. }, in_use) in entries.into_iter().zip(in_use) {
            let DraftPlan {
                mut plan,
                formularies,
                areas: area_links,
                members,
                ..
            } = value;
            for link in &formularies {
                match link {
                    PlanLink::Reference(to) => plan
                        .formularies
                        .extend(self.referenced_formulary(to, &source)),
                    PlanLink::AnyOf(candidates) => {
                        plan.formularies.extend(self.any_of(candidates, &in_use))
                    }
                }
            }
            for to in &area_links {
                self.link_area(to, areas, &mut plan, &source);
            }
            for member in &members {
                self.link_member(member, &plan, &source, linked, &mut claimed);
            }
            sort_distinct(&mut plan.formularies);
            sort_distinct(&mut plan.costs);
            sort_distinct(&mut plan.states);
            plans.push((plan, source));
        }
        settle_claims(claimed, linked);
        plans.sort();
        plans.dedup_by(|(later, _), (first, _)| later == first);
        plans
            .into_iter()
            .map(|(plan, source)| Plan {
                source: Some(source),
                ..plan
            })
            .collect()
    }

    fn link_area(
        &mut self,
        to: &Reference,
        areas: &IndexSet<Area>,
        plan: &mut Plan,
        source: &Source,
    ) {
        let path = path_of(&self.inventory, source.origin);
        match self.directory.find(to, path, Kind::Area) {
            Ok(index) => {
                plan.areas.push(areas[index].name.clone());
                plan.states.extend(areas[index].state.clone());
            }
            Err(miss) => {
                plan.areas
                    .push(to.display.clone().unwrap_or_else(|| to.address.clone()));
                miss.report(source.origin, &source.name, None, &mut self.findings);
            }
        }
    }

    /// A plan that names no year uses its formulary of every year.
    fn add_years(&self, plan: &mut DraftPlan) {
        for link in &mut plan.formularies {
            if let PlanLink::AnyOf(candidates) = link {
                let years = candidates
                    .iter()
                    .flat_map(|it| self.formularies.years_of(it));
                let years: Vec<NamedFormulary> = years.collect();
                candidates.extend(years);
            }
        }
    }

    fn named_in_use(&self, plan: &DraftPlan) -> Vec<FormularyId> {
        let mut in_use = Vec::new();
        for link in &plan.formularies {
            if let PlanLink::AnyOf(candidates) = link {
                let found = candidates
                    .iter()
                    .filter_map(|it| self.formularies.find_named(it));
                in_use.extend(found);
            }
        }
        in_use
    }

    fn any_of(
        &mut self,
        candidates: &[NamedFormulary],
        in_use: &[FormularyId],
    ) -> Vec<FormularyId> {
        let is_used = |named: &&NamedFormulary| {
            self.formularies
                .find_named(named)
                .is_some_and(|id| in_use.contains(&id))
        };
        let mut chosen: Vec<&NamedFormulary> = candidates.iter().filter(is_used).collect();
        if chosen.is_empty() {
            chosen.extend(candidates.first());
        }
        chosen
            .into_iter()
            .map(|named| self.formularies.named(named))
            .collect()
    }

    fn referenced_formulary(&mut self, to: &Reference, plan: &Source) -> Option<FormularyId> {
        match self
            .directory
            .find(to, path_of(&self.inventory, plan.origin), Kind::Formulary)
        {
            Ok(index) => Some(FormularyId::at(index)),
            Err(miss) => {
                // Its listings may be here without it.
                let stand_in = self.formularies.find_missing(to);
                miss.report(
                    plan.origin,
                    &plan.name,
                    stand_in.is_none().then_some(Gap::Missing),
                    &mut self.findings,
                );
                stand_in
            }
        }
    }

    /// A listing's own word on its formulary counts. The plan's is used only where it has none.
    fn link_member(
        &mut self,
        member: &Reference,
        plan: &Plan,
        source: &Source,
        linked: &mut Linked,
        claimed: &mut Vec<(usize, FormularyId)>,
    ) {
        let Some(&formulary) = plan.formularies.first() else {
            return;
        };
        let path = path_of(&self.inventory, source.origin);
        let found = linked.find(self, member, path);
        let waiting = found
            .iter()
            .filter(|at| linked.listings[**at].formulary == unclaimed());
        claimed.extend(waiting.map(|at| (*at, formulary)));
        let agrees = |at: &usize| {
            let own = linked.listings[*at].formulary;
            own == unclaimed() || plan.formularies.contains(&own)
        };
        if found.iter().any(agrees) {
            return;
        }
        if !found.is_empty() {
            let message = format!(
                "the plan names \"{}\", whose PlanID is none of {}",
                excerpt(&member.address),
                excerpt(&plan.identifiers.join(", "))
            );
            return self
                .findings
                .add(PLAN_MISMATCH.found(source.origin, message).on(&source.name));
        }
        match self.directory.find(member, path, Kind::Drug) {
            Ok(index) => {
                let own = self.drugs.all[index]
                    .source
                    .clone()
                    .unwrap_or_else(|| source.clone());
                let terms = TermsId::at(linked.terms.insert_full(Terms::default()).0);
                let record = self.records.push(own.origin, &own.name);
                linked.add(Listing {
                    drug: DrugId::at(index),
                    formulary,
                    terms,
                    record,
                });
            }
            Err(miss) => miss.report(
                source.origin,
                &source.name,
                Some(Gap::Missing),
                &mut self.findings,
            ),
        }
    }
}

/// Puts each listing that waited on the formularies that claimed it, with a copy for all but the first.
fn settle_claims(claimed: Vec<(usize, FormularyId)>, linked: &mut Linked) {
    for (at, formulary) in claimed {
        let listing = &mut linked.listings[at];
        if listing.formulary == unclaimed() {
            listing.formulary = formulary;
        } else {
            let copy = Listing {
                formulary,
                ..*listing
            };
            linked.listings.push(copy);
        }
    }
}

/// One entry for each plan of each record.
fn with_siblings(entries: Vec<Entry<DraftPlan>>) -> Vec<Entry<DraftPlan>> {
    let mut all = Vec::with_capacity(entries.len());
    for mut entry in entries {
        for value in std::mem::take(&mut entry.value.siblings) {
            all.push(Entry {
                source: entry.source.clone(),
                updated: entry.updated,
                value,
            });
        }
        all.push(entry);
    }
    all
}

fn sort_distinct<T: Ord>(items: &mut Vec<T>) {
    items.sort();
    items.dedup();
}
