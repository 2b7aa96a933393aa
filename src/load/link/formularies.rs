//! The distinct formularies.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::load::draft::{Entry, NamedFormulary, Reference};
use crate::model::{Formulary, FormularyId, Plan};

#[derive(Default)]
pub struct Formularies {
    all: Vec<Formulary>,
    published: HashMap<(String, Formulary), FormularyId>,
    /// Those with no record of their own.
    named: HashMap<String, FormularyId>,
    /// The ids of the named ones, by the identifier that lasts from year to year.
    years: HashMap<String, BTreeSet<String>>,
    missing: HashMap<String, FormularyId>,
}

impl Formularies {
    fn push(&mut self, formulary: Formulary) -> FormularyId {
        self.all.push(formulary);
        FormularyId::at(self.all.len() - 1)
    }

    /// A formulary with a record of its own. The same record in another path is the same formulary.
    pub fn published(&mut self, entry: Entry<Formulary>) -> FormularyId {
        let key = (entry.source.name.clone(), entry.value.clone());
        if let Some(id) = self.published.get(&key) {
            return *id;
        }
        let id = self.push(Formulary {
            source: Some(entry.source),
            ..entry.value
        });
        self.published.insert(key, id);
        id
    }

    pub fn find_named(&self, named: &NamedFormulary) -> Option<FormularyId> {
        self.named.get(&named.id).copied()
    }

    /// Each year's formulary, for a name that is only the identifier which they share.
    pub fn years_of(&self, named: &NamedFormulary) -> Vec<NamedFormulary> {
        let identifier = named.identifier.as_ref().filter(|it| **it == named.id);
        let ids = identifier.and_then(|it| self.years.get(it));
        let ids = ids.into_iter().flatten().cloned();
        ids.map(NamedFormulary::with_id).collect()
    }

    pub fn named(&mut self, named: &NamedFormulary) -> FormularyId {
        let id = self.find_named(named).unwrap_or_else(|| {
            self.push(Formulary {
                id: named.id.clone(),
                ..Formulary::default()
            })
        });
        self.named.insert(named.id.clone(), id);
        if let Some(identifier) = &named.identifier {
            let years = self.years.entry(identifier.clone()).or_default();
            years.insert(named.id.clone());
        }
        // Several records may each know a part. Taking the greater keeps their order from mattering.
        let known = &mut self.all[id.index()];
        known.name = known
            .name
            .clone()
            .max(named.name.clone().unwrap_or_default());
        known.identifiers = known
            .identifiers
            .clone()
            .max(named.identifier.iter().cloned().collect());
        known.status = known.status.max(named.status);
        known.period = known.period.max(named.period);
        id
    }

    pub fn find_missing(&self, to: &Reference) -> Option<FormularyId> {
        self.missing.get(&to.name).copied()
    }

    /// Stands in for a formulary that is pointed at but not given.
    pub fn missing(&mut self, to: Option<&Reference>) -> FormularyId {
        let name = to.map_or("(no formulary given)", |to| &to.name).to_owned();
        if let Some(id) = self.missing.get(&name) {
            return *id;
        }
        let id = self.push(Formulary {
            id: name.rsplit('/').next().unwrap_or_default().to_owned(),
            name: name.clone(),
            ..Formulary::default()
        });
        self.missing.insert(name, id);
        id
    }

    /// A formulary with no name takes that of its only plan, or else its id.
    pub fn finish(mut self, plans: &[Plan]) -> Vec<Formulary> {
        let mut users: Vec<Vec<&Plan>> = vec![Vec::new(); self.all.len()];
        for plan in plans {
            for id in &plan.formularies {
                users[id.index()].push(plan);
            }
        }
        for (formulary, users) in self.all.iter_mut().zip(users) {
            if formulary.name.is_empty() {
                formulary.name = match users[..] {
                    [only] => only.name.clone(),
                    _ => formulary.id.clone(),
                };
            }
        }
        self.all
    }
}
