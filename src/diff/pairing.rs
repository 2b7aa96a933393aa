//! Which formulary or plan of one side is which of the other.

use super::Sides;
use crate::model::{Catalog, FormularyId, PlanId};

/// What something can be known by, surest first: its id, its identifiers, its name.
type Marks = [Vec<String>; 3];

fn marks(id: &str, identifiers: &[String], name: &str) -> Marks {
    // One format's id is often another's identifier.
    [
        vec![id.to_owned()],
        identifiers.iter().cloned().chain([id.to_owned()]).collect(),
        vec![name.to_lowercase()],
    ]
}

pub fn formularies(
    sides: Sides,
    old: &[FormularyId],
    new: &[FormularyId],
) -> Vec<(FormularyId, FormularyId)> {
    let marked = |catalog: &Catalog, ids: &[FormularyId]| {
        ids.iter()
            .map(|id| {
                (
                    *id,
                    marks(
                        &catalog[*id].id,
                        &catalog[*id].identifiers,
                        &catalog[*id].name,
                    ),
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
            .map(|id| {
                (
                    *id,
                    marks(
                        &catalog[*id].id,
                        &catalog[*id].identifiers,
                        &catalog[*id].name,
                    ),
                )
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
    // Where two share an id, all the marks together may still tell them apart.
    for stage in [Some(0), Some(1), Some(2), None] {
        let mut holders: std::collections::BTreeMap<String, [Vec<T>; 2]> = Default::default();
        for (side, items) in [&old, &new].into_iter().enumerate() {
            for (id, marks) in items {
                let mut own = stage.map_or_else(
                    || vec![marks.concat().join("\n")],
                    |stage| marks[stage].clone(),
                );
                own.sort();
                own.dedup();
                for mark in own {
                    holders.entry(mark).or_default()[side].push(*id);
                }
            }
        }
        for [a, b] in holders.into_values() {
            let is_free = |a: &T, b: &T| !pairs.iter().any(|(x, y)| x == a || y == b);
            if a.len() == 1 && b.len() == 1 && is_free(&a[0], &b[0]) {
                pairs.push((a[0], b[0]));
            }
        }
        old.retain(|(id, _)| pairs.iter().all(|pair| pair.0 != *id));
        new.retain(|(id, _)| pairs.iter().all(|pair| pair.1 != *id));
    }
    pairs.sort();
    pairs
}
