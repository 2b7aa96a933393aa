//! Finds records by name, looking in the referring record's own path first.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::rules::WRONG_TARGET;
use crate::load::draft::{Alias, Reference};
use crate::load::formats::rules::DANGLING_REFERENCE;
use crate::model::text::excerpt;
use crate::model::{Finding, Findings, Gap, Inventory, Origin, Rule};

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
    /// By name. Several paths may each have a record of one name.
    records: HashMap<String, SmallVec<[Target; 1]>>,
    /// By address.
    aliases: HashMap<String, Vec<Owner>>,
}

/// A record that has an alias.
struct Owner {
    path_number: usize,
    name: String,
}

/// A record that a reference may lead to.
struct Target {
    path_number: usize,
    kind: Kind,
    /// Among those of its kind.
    index: usize,
}

impl Directory {
    pub fn new(mut aliases: Vec<Alias>) -> Directory {
        let mut directory = Directory::default();
        aliases.sort_unstable();
        for Alias {
            path_number,
            address,
            name,
        } in aliases
        {
            directory
                .aliases
                .entry(address)
                .or_default()
                .push(Owner { path_number, name });
        }
        directory
    }

    pub fn add(&mut self, name: &str, path_number: usize, kind: Kind, index: usize) {
        self.records
            .entry(name.to_owned())
            .or_default()
            .push(Target {
                path_number,
                kind,
                index,
            });
    }

    /// The name of the record that a reference means.
    pub fn name_of<'a>(&'a self, to: &'a Reference, path_number: usize) -> &'a str {
        self.names_by_alias(to, path_number)
            .next()
            .unwrap_or(&to.name)
    }

    /// Those in the given path, or all if it has none.
    fn names_by_alias(&self, to: &Reference, path_number: usize) -> impl Iterator<Item = &str> {
        let owners = self
            .aliases
            .get(&to.address)
            .or_else(|| self.aliases.get(&to.name));
        let owners = owners.map_or(&[][..], Vec::as_slice);
        let is_here = move |owner: &Owner| owner.path_number == path_number;
        let has_one_here = owners.iter().any(is_here);
        let nearest = owners.iter().filter(move |it| !has_one_here || is_here(it));
        nearest.map(|owner| owner.name.as_str())
    }

    /// Like `name_of`, among records that may share an identifier. `None` if several would do.
    fn only_name<'a>(
        &'a self,
        to: &'a Reference,
        path_number: usize,
        wanted: Kind,
    ) -> Option<&'a str> {
        let is_wanted = |name: &&str| {
            let mut targets = self.records.get(*name).into_iter().flatten();
            targets.any(|target| target.kind == wanted)
        };
        let mut names = self.names_by_alias(to, path_number).filter(is_wanted);
        let Some(first) = names.next() else {
            return Some(self.name_of(to, path_number));
        };
        // Records with no id may be copies of one.
        let has_rival = names.any(|name| name != first && names_a_type(name));
        (!has_rival).then_some(first)
    }

    pub fn find(&self, to: &Reference, path_number: usize, wanted: Kind) -> Result<usize, Miss> {
        let miss = |rule, what: &str| Miss {
            rule,
            message: format!("{} \"{}\" {what}", wanted.noun(), excerpt(&to.address)),
        };
        let Some(name) = self.only_name(to, path_number, wanted) else {
            let what = "could be any of several records; refer to it by its id";
            return Err(miss(&DANGLING_REFERENCE, what));
        };
        let mut targets: SmallVec<[&Target; 1]> =
            self.records.get(name).into_iter().flatten().collect();
        if targets
            .iter()
            .any(|target| target.path_number == path_number)
        {
            targets.retain(|target| target.path_number == path_number);
        }
        let mut of_kind = targets.iter().filter(|target| target.kind == wanted);
        if let Some(first) = of_kind.next() {
            if of_kind.all(|other| other.index == first.index) {
                return Ok(first.index);
            }
            return Err(miss(
                &DANGLING_REFERENCE,
                "is not in this path, and other paths disagree on it",
            ));
        }
        if let Some(other) = targets.first() {
            let what = format!("is in fact a {}", other.kind.noun());
            return Err(miss(&WRONG_TARGET, &what));
        }
        if names_a_type(name) && !name.starts_with(&format!("{}/", wanted.prefix())) {
            let what = format!("should be of type {}", wanted.prefix());
            return Err(miss(&WRONG_TARGET, &what));
        }
        Err(miss(&DANGLING_REFERENCE, "is not in the data"))
    }
}

/// As `Location/7` does.
fn names_a_type(name: &str) -> bool {
    name.contains('/') && !name.contains('#')
}

impl Kind {
    fn noun(self) -> &'static str {
        match self {
            Kind::Drug => "drug",
            Kind::Formulary => "formulary",
            Kind::Plan => "plan",
            Kind::Area => "location",
        }
    }

    /// How the name of such a record starts.
    fn prefix(self) -> &'static str {
        match self {
            Kind::Drug => "MedicationKnowledge",
            Kind::Formulary | Kind::Plan => "InsurancePlan",
            Kind::Area => "Location",
        }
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
        findings.add(Finding { gap, ..finding });
    }
}

pub fn path_of(inventory: &Inventory, origin: Origin) -> usize {
    inventory.files[origin.file.index()].path_number
}
