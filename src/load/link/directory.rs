//! Finds records by name, looking in the referring record's own path first.

use foldhash::HashMap;

use super::rules::{DANGLING_REFERENCE, DUPLICATE_ID, WRONG_TARGET};
use crate::load::draft::{Entry, Reference};
use crate::model::text::excerpt;
use crate::model::{Findings, Gap, Inventory, Origin, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Drug,
    Formulary,
    Plan,
    Area,
}

/// Why a reference leads nowhere.
#[derive(Clone)]
pub struct Miss {
    pub rule: &'static Rule,
    pub message: String,
}

#[derive(Default)]
pub struct Directory {
    /// For each name: the path's number, the kind, and the index among that kind.
    records: HashMap<String, Vec<(usize, Kind, usize)>>,
    aliases: HashMap<String, Vec<(usize, String)>>,
}

impl Directory {
    pub fn new(mut aliases: Vec<(usize, String, String)>) -> Directory {
        let mut directory = Directory::default();
        aliases.sort();
        for (path_number, address, name) in aliases {
            directory
                .aliases
                .entry(address)
                .or_default()
                .push((path_number, name));
        }
        directory
    }

    pub fn add(&mut self, name: &str, path_number: usize, kind: Kind, index: usize) {
        self.records
            .entry(name.to_owned())
            .or_default()
            .push((path_number, kind, index));
    }

    /// The name of the record that a reference means.
    pub fn name_of<'a>(&'a self, to: &'a Reference, path_number: usize) -> &'a str {
        let aliases = self
            .aliases
            .get(&to.address)
            .or_else(|| self.aliases.get(&to.name));
        aliases
            .and_then(|all| {
                all.iter()
                    .find(|(own, _)| *own == path_number)
                    .or(all.first())
            })
            .map_or(&to.name, |(_, name)| name)
    }

    pub fn find(&self, to: &Reference, path_number: usize, wanted: Kind) -> Result<usize, Miss> {
        let name = self.name_of(to, path_number);
        let all = self.records.get(name).map_or(&[][..], Vec::as_slice);
        let is_here = all.iter().any(|(own, ..)| *own == path_number);
        let near: Vec<_> = all
            .iter()
            .filter(|(own, ..)| !is_here || *own == path_number)
            .collect();
        let mut right = near
            .iter()
            .filter(|(_, kind, _)| *kind == wanted)
            .map(|(.., index)| *index);
        let miss = |rule, what: String| {
            Err(Miss {
                rule,
                message: format!("{} \"{}\" {what}", wanted.noun(), excerpt(&to.address)),
            })
        };
        match (right.next(), near.first()) {
            (Some(index), _) if right.all(|other| other == index) => Ok(index),
            (Some(_), _) => miss(
                &DANGLING_REFERENCE,
                "is not in this path, and other paths disagree on it".into(),
            ),
            (None, Some((_, kind, _))) => {
                miss(&WRONG_TARGET, format!("is in fact a {}", kind.noun()))
            }
            (None, None)
                if name.contains('/')
                    && !name.contains('#')
                    && !name.starts_with(&format!("{}/", wanted.prefix())) =>
            {
                miss(
                    &WRONG_TARGET,
                    format!("should be of type {}", wanted.prefix()),
                )
            }
            (None, None) => miss(&DANGLING_REFERENCE, "is not in the data".into()),
        }
    }
}

impl Kind {
    fn noun(self) -> &'static str {
        ["drug", "formulary", "plan", "location"][self as usize]
    }

    /// How the name of such a record starts.
    fn prefix(self) -> &'static str {
        [
            "MedicationKnowledge",
            "InsurancePlan",
            "InsurancePlan",
            "Location",
        ][self as usize]
    }
}

impl Miss {
    pub fn no_drug() -> Miss {
        Miss {
            rule: &DANGLING_REFERENCE,
            message: "the listing points at no drug".into(),
        }
    }

    pub fn report(
        &self,
        origin: Origin,
        resource: &str,
        gap: Option<Gap>,
        findings: &mut Findings,
    ) {
        let finding = self.rule.found(origin, self.message.as_str()).on(resource);
        findings.add(crate::model::Finding { gap, ..finding });
    }
}

pub fn path_of(inventory: &Inventory, origin: Origin) -> usize {
    inventory.files[origin.file.index()].path_number
}

/// Keeps one record for each name in each path: the latest. The result is in order of path and name.
pub fn latest<T: Ord>(
    mut entries: Vec<Entry<T>>,
    inventory: &Inventory,
    findings: &mut Findings,
) -> Vec<Entry<T>> {
    let path = |entry: &Entry<T>| path_of(inventory, entry.source.origin);
    // Ties are broken by content, so that the order of the input never decides.
    entries.sort_by(|a, b| {
        (
            path(a),
            &a.source.name,
            b.updated,
            &a.value,
            a.source.origin,
        )
            .cmp(&(
                path(b),
                &b.source.name,
                a.updated,
                &b.value,
                b.source.origin,
            ))
    });
    entries.dedup_by(|loser, winner| {
        let is_repeat = path(loser) == path(winner) && loser.source.name == winner.source.name;
        if is_repeat && loser.value != winner.value {
            let gap = (loser.updated == winner.updated).then_some(Gap::Meaning);
            let outcome = if gap.is_some() {
                "which has the same date and is used"
            } else {
                "which is later and is used"
            };
            report_duplicate(
                loser.source.origin,
                &loser.source.name,
                &inventory.place(winner.source.origin),
                outcome,
                gap,
                findings,
            );
        }
        is_repeat
    });
    entries
}

pub fn report_duplicate(
    origin: Origin,
    name: &str,
    other: &str,
    outcome: &str,
    gap: Option<Gap>,
    findings: &mut Findings,
) {
    let message = format!("{name} stands with different content at {other}, {outcome}");
    Miss {
        rule: &DUPLICATE_ID,
        message,
    }
    .report(origin, name, gap, findings);
}
