//! Which formulary or plan of one side is which of the other.

use std::collections::{BTreeMap, BTreeSet};

use super::Sides;
use crate::model::{Catalog, FormularyId, PlanId};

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
    let marked = |catalog: &Catalog, ids: &[PlanId]| {
        ids.iter()
            .map(|&id| {
                let plan = &catalog[id];
                (id, Marks::new(&plan.id, &plan.identifiers, &plan.name))
            })
            .collect()
    };
    match (old, new) {
        ([old], [new]) => vec![(*old, *new)],
        _ => pair(marked(sides.old, old), marked(sides.new, new)),
    }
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
    pairs.sort();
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
