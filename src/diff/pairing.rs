//! Which formulary or plan of one side is which of the other.

use std::collections::{BTreeMap, BTreeSet};

use super::Sides;
use crate::model::{Catalog, FormularyId, Plan, PlanId};

/// What a formulary or plan can be known by.
struct Marks {
    id: String,
    identifiers: Vec<String>,
    name: String,
}

/// Which marks are compared.
#[derive(Clone, Copy)]
enum Stage {
    Id,
    Identifiers,
    Name,
    /// Where two share an id, all the marks together may still tell them apart.
    AllTogether,
}

/// The surest first.
const STAGES: [Stage; 4] = [
    Stage::Id,
    Stage::Identifiers,
    Stage::Name,
    Stage::AllTogether,
];

impl Marks {
    fn new(id: &str, identifiers: &[String], name: &str) -> Marks {
        // One format's id is often another's identifier.
        let mut identifiers = identifiers.to_vec();
        identifiers.push(id.to_owned());
        Marks {
            id: id.to_owned(),
            identifiers,
            name: name.to_lowercase(),
        }
    }

    fn at(&self, stage: Stage) -> BTreeSet<String> {
        match stage {
            Stage::Id => BTreeSet::from([self.id.clone()]),
            Stage::Identifiers => self.identifiers.iter().cloned().collect(),
            Stage::Name => BTreeSet::from([self.name.clone()]),
            Stage::AllTogether => {
                let identifiers = self.identifiers.join("\n");
                BTreeSet::from([format!("{}\n{identifiers}\n{}", self.id, self.name)])
            }
        }
    }
}

pub fn formularies(
    sides: Sides,
    old: &[FormularyId],
    new: &[FormularyId],
) -> Vec<(FormularyId, FormularyId)> {
    let marked = |catalog: &Catalog, ids: &[FormularyId]| {
        ids.iter()
            .map(|&id| {
                let formulary = &catalog[id];
                (
                    id,
                    Marks::new(&formulary.id, &formulary.identifiers, &formulary.name),
                )
            })
            .collect()
    };
    let pairs = pair(marked(sides.old, old), marked(sides.new, new));
    let filled = |catalog: &Catalog, ids: &[FormularyId]| {
        ids.iter()
            .copied()
            .filter(|id| ids.len() == 1 || catalog.size_of(*id) > 0)
            .collect::<Vec<_>>()
    };
    match (&filled(sides.old, old)[..], &filled(sides.new, new)[..]) {
        ([old], [new]) if pairs.is_empty() => vec![(*old, *new)],
        _ => pairs,
    }
}

pub fn plans(sides: Sides, old: &[PlanId], new: &[PlanId]) -> Vec<(PlanId, PlanId)> {
    let mut plans = Plans {
        sides,
        old: old.to_vec(),
        new: new.to_vec(),
        pairs: Vec::new(),
    };
    if let ([old], [new]) = (old, new) {
        plans.add(*old, *new);
        return plans.pairs;
    }
    // A drug plan's number is only its place in the record, so whatever else tells goes first.
    plans.by_marks(|plan| plan.part.as_ref().is_none_or(|part| part.key.is_some()));
    plans.within_products(|old, new| !old.networks.is_empty() && old.networks == new.networks);
    plans.within_products(|old, new| old.costs == new.costs);
    plans.by_marks(|_| true);
    plans.pairs.sort_unstable();
    plans.pairs
}

/// The plans of each side that are not yet paired, and the pairs so far.
struct Plans<'a> {
    sides: Sides<'a>,
    old: Vec<PlanId>,
    new: Vec<PlanId>,
    pairs: Vec<(PlanId, PlanId)>,
}

impl Plans<'_> {
    /// Two drug plans with different keys are not the same, although they share their product's marks.
    fn add(&mut self, old: PlanId, new: PlanId) {
        let keys = key_of(&self.sides.old[old]).zip(key_of(&self.sides.new[new]));
        if keys.is_none_or(|(was, is)| was == is) {
            self.pairs.push((old, new));
            self.old.retain(|id| *id != old);
            self.new.retain(|id| *id != new);
        }
    }

    fn by_marks(&mut self, takes_part: fn(&Plan) -> bool) {
        let marked = |catalog: &Catalog, ids: &[PlanId]| {
            let plans = ids.iter().map(|&id| (id, &catalog[id]));
            plans
                .filter(|(_, plan)| takes_part(plan))
                .map(|(id, plan)| (id, Marks::new(&plan.id, &plan.identifiers, &plan.name)))
                .collect()
        };
        let old = marked(self.sides.old, &self.old);
        let new = marked(self.sides.new, &self.new);
        for (old, new) in pair(old, new) {
            self.add(old, new);
        }
    }

    /// Pairs a plan with the only one of its product that is like it.
    fn within_products(&mut self, is_alike: fn(&Plan, &Plan) -> bool) {
        for old in self.old.clone() {
            let was = &self.sides.old[old];
            let mut alike = self.new.clone();
            alike.retain(|new| {
                let is = &self.sides.new[*new];
                let has_parts = was.part.is_some() || is.part.is_some();
                has_parts && product_of(was) == product_of(is) && is_alike(was, is)
            });
            if let [only] = alike[..] {
                self.add(old, only);
            }
        }
    }
}

fn product_of(plan: &Plan) -> &str {
    plan.part.as_ref().map_or(&plan.id, |part| &part.product)
}

fn key_of(plan: &Plan) -> Option<&str> {
    plan.part.as_ref()?.key.as_deref()
}

/// Pairs only where a mark belongs to exactly one on each side.
fn pair<T: Copy + Ord>(mut old: Vec<(T, Marks)>, mut new: Vec<(T, Marks)>) -> Vec<(T, T)> {
    let mut pairs = Vec::new();
    for stage in STAGES {
        let new_holders = holders(&new, stage);
        for (mark, old_ids) in holders(&old, stage) {
            let Some(new_ids) = new_holders.get(&mark) else {
                continue;
            };
            let (&[old_id], &[new_id]) = (&old_ids[..], &new_ids[..]) else {
                continue;
            };
            let is_taken = pairs.iter().any(|&(a, b)| a == old_id || b == new_id);
            if !is_taken {
                pairs.push((old_id, new_id));
            }
        }
        old.retain(|(id, _)| pairs.iter().all(|(paired, _)| paired != id));
        new.retain(|(id, _)| pairs.iter().all(|(_, paired)| paired != id));
    }
    pairs.sort_unstable();
    pairs
}

/// Each mark of a stage, with those that have it.
fn holders<T: Copy>(marked: &[(T, Marks)], stage: Stage) -> BTreeMap<String, Vec<T>> {
    let mut holders: BTreeMap<String, Vec<T>> = BTreeMap::new();
    for (id, marks) in marked {
        for mark in marks.at(stage) {
            holders.entry(mark).or_default().push(*id);
        }
    }
    holders
}
