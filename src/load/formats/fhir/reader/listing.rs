//! The common path: listings, whose terms and drugs are each worked out once and then recognised.

use std::rc::Rc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use serde_json::Value;
use smallvec::SmallVec;

use super::pattern::SUBJECT_START;
use super::{Reader, Reading};
use crate::load::Checks;
use crate::load::draft::{Draft, DraftListing, DrugLink, FormularyLink, NamedFormulary, Reference};
use crate::load::formats::fhir::datatypes::reference;
use crate::load::formats::fhir::guide::{self, Fault, MODIFIER_EXTENSION, Profile};
use crate::load::formats::fhir::known::{KnownExtensions, Role};
use crate::load::formats::fhir::{drug, stu2, terms};
use crate::load::formats::json::Error;
use crate::load::formats::json::value::text;

/// Roughly what one remembered entry takes in memory, beyond its key.
const ENTRY_WEIGHT: usize = 128;

/// These keys stand in their tables and not behind pointers, which spares a look into far memory.
type TermsKey = SmallVec<[u32; 16]>;
type DrugKey = SmallVec<[u8; 24]>;

#[derive(Default)]
pub struct Memory {
    /// By the profile and then the ids of the extensions.
    terms: HashMap<TermsKey, Outcome>,
    /// By the text of the body.
    stu2_drugs: HashMap<Box<str>, Outcome>,
    stu1_drugs: HashMap<Box<str>, Outcome>,
    /// For a body whose subject is a plain reference: by the text of the rest, and by the drug's id.
    beside_plain_subject: HashMap<Box<str>, Outcome>,
    plain_subjects: IndexMap<DrugKey, u32, RandomState>,
    /// The place of the one after the last. Each formulary tends to list its drugs in the same order.
    next_subject: usize,
    /// By the id of the extension.
    pub formularies: HashMap<usize, u32>,
    /// That of the terms last asked for.
    key: Vec<u32>,
    pub weight: usize,
}

/// An index into one of the draft's tables, and what was wrong with the text that gave it.
#[derive(Clone)]
pub struct Outcome {
    pub index: u32,
    /// `None` spares the usual listing a look into far memory.
    faults: Option<Rc<[Fault]>>,
}

impl Outcome {
    fn new(index: u32, faults: Vec<Fault>) -> Outcome {
        Outcome {
            index,
            faults: (!faults.is_empty()).then(|| faults.into()),
        }
    }

    pub fn faults(&self) -> &[Fault] {
        self.faults.as_deref().unwrap_or_default()
    }
}

impl Memory {
    pub fn known_terms(
        &mut self,
        known: &KnownExtensions,
        ids: &[usize],
        profile: Profile,
    ) -> Option<&Outcome> {
        self.key.clear();
        self.key.push(profile as u32);
        // Which formulary it is on, and what a payer adds of its own, do not change the terms.
        self.key.extend(ids.iter().map(|id| match known.get(*id) {
            known if known.role == Role::Term => *id as u32,
            // The others count only by their name, whose length stands in for it, clear of any id.
            known => u32::MAX - known.name.len() as u32,
        }));
        self.terms.get(self.key.as_slice())
    }
}

impl Reader {
    pub(super) fn listing(&mut self, reading: &mut Reading, profile: Profile) -> Result<(), Error> {
        let drug = self.drug_link(reading, profile)?;
        let updated = self.check_head(reading, profile);
        let stated = self.terms(reading, profile);
        self.alike.was_faultless &= stated.faults.is_none();
        reading.report(stated.faults(), "");
        reading.report(drug.faults(), "");
        let mut terms = stated.index;
        for fault in drug
            .faults()
            .iter()
            .filter(|fault| fault.rule.name == MODIFIER_EXTENSION.name)
        {
            let mut modified = reading.draft.terms[terms as usize].clone();
            modified.cautions.push(format!(
                "This listing may not mean what is shown: {}.",
                fault.message
            ));
            terms = reading.draft.add_terms(modified);
        }
        let record = reading
            .draft
            .add_record(reading.context.origin, reading.name, updated);
        let first = reading.draft.listings.len();
        for &id in &reading.resource.extensions {
            if let Some(formulary) = self.formulary_link(id, reading)
                && !reading.draft.listings[first..]
                    .iter()
                    .any(|listing| listing.formulary == formulary)
            {
                reading.draft.listings.push(DraftListing {
                    drug: drug.index,
                    formulary,
                    terms,
                    record,
                });
            }
        }
        if reading.draft.listings.len() == first {
            let formulary = reading.draft.link_formulary(match profile {
                Profile::Stu1Drug => FormularyLink::ByMembership,
                _ => FormularyLink::Reference {
                    path_number: self.path_number,
                    to: None,
                },
            });
            reading.draft.listings.push(DraftListing {
                drug: drug.index,
                formulary,
                terms,
                record,
            });
        }
        Ok(())
    }

    fn drug_link(&mut self, reading: &mut Reading, profile: Profile) -> Result<Outcome, Error> {
        let subject = reading
            .resource
            .member("subject")
            .filter(|_| profile == Profile::Listing);
        let Some(id) = subject.and_then(plain_drug_id) else {
            return self.judged_body(reading, profile);
        };
        // Any plain reference is as good as another, so the rest is judged once for all drugs.
        reading
            .resource
            .write_body(&mut self.body_text, &["identifier", "created", "subject"]);
        let judged = match self
            .memory
            .beside_plain_subject
            .get(self.body_text.as_str())
        {
            Some(judged) => judged.clone(),
            None => {
                let rest = self.body_text.as_str().into();
                let judged = self.judged_body(reading, profile)?;
                self.memory.weight += self.body_text.len() + ENTRY_WEIGHT;
                self.memory
                    .beside_plain_subject
                    .insert(rest, judged.clone());
                judged
            }
        };
        let index = self.plain_subject_link(id.as_bytes(), reading.draft);
        self.alike.was_faultless = judged.faults.is_none();
        Ok(Outcome { index, ..judged })
    }

    pub(super) fn plain_subject_link(&mut self, id: &[u8], draft: &mut Draft) -> u32 {
        let subjects = &self.memory.plain_subjects;
        let place = match subjects.get_index(self.memory.next_subject) {
            Some((next, _)) if **next == *id => Some(self.memory.next_subject),
            _ => subjects.get_index_of(id),
        };
        if let Some(place) = place {
            self.memory.next_subject = place + 1;
            return subjects[place];
        }
        let name = [drug::KIND, "/", &String::from_utf8_lossy(id)].concat();
        let to = Some(Reference {
            address: name.clone(),
            name,
            display: None,
        });
        let index = draft.link_drug(DrugLink::Reference {
            path_number: self.path_number,
            to,
        });
        self.memory.weight += ENTRY_WEIGHT;
        self.memory.plain_subjects.insert(id.into(), index);
        index
    }

    fn judged_body(&mut self, reading: &mut Reading, profile: Profile) -> Result<Outcome, Error> {
        // These differ in every record and say nothing of the drug.
        reading
            .resource
            .write_body(&mut self.body_text, &["identifier", "created"]);
        let remembered = match profile {
            Profile::Stu1Drug => &mut self.memory.stu1_drugs,
            _ => &mut self.memory.stu2_drugs,
        };
        if let Some(outcome) = remembered.get(self.body_text.as_str()) {
            return Ok(outcome.clone());
        }
        let body: Value = serde_json::from_str(&self.body_text)?;
        let link = match profile {
            Profile::Stu1Drug => DrugLink::Inline(drug::read(&body, reading.name).into()),
            _ => DrugLink::Reference {
                path_number: self.path_number,
                to: reference(&body["subject"], drug::KIND, reading.name),
            },
        };
        let outcome = Outcome::new(
            reading.draft.link_drug(link),
            guide::wanted(guide::check_body(&body, profile), self.checks),
        );
        if !self.body_text.contains("\"#") {
            self.memory.weight += self.body_text.len() + ENTRY_WEIGHT;
            remembered.insert(self.body_text.as_str().into(), outcome.clone());
        }
        Ok(outcome)
    }

    fn terms(&mut self, reading: &mut Reading, profile: Profile) -> Outcome {
        let ids = &reading.resource.extensions;
        let known = &self.known;
        let memory = &mut self.memory;
        if let Some(outcome) = memory.known_terms(known, ids, profile) {
            return outcome.clone();
        }
        let statements = ids
            .iter()
            .filter_map(|id| known.get(*id).statement.as_deref());
        let stated = terms::read(statements, reading.name);
        let faults = match self.checks {
            Checks::All => guide::check_extension_set(&known.list(ids), profile),
            Checks::GapsOnly => Vec::new(),
        };
        let outcome = Outcome::new(reading.draft.add_terms(stated), faults);
        // A fault may quote the formulary, which the key leaves out.
        let names_formulary = ids
            .iter()
            .filter(|id| known.get(**id).role == Role::NamesFormulary)
            .count();
        if names_formulary < 2 && !ids.iter().any(|id| known.get(*id).is_local) {
            memory.weight += size_of_val(memory.key.as_slice()) + ENTRY_WEIGHT;
            memory
                .terms
                .insert(TermsKey::from_slice(&memory.key), outcome.clone());
        }
        outcome
    }

    fn formulary_link(&mut self, id: usize, reading: &mut Reading) -> Option<u32> {
        let known = self.known.get(id);
        if known.role != Role::NamesFormulary {
            return None;
        }
        if !known.is_local
            && let Some(index) = self.memory.formularies.get(&id)
        {
            return Some(*index);
        }
        let value = self.known.list(&[id]).value(&known.name);
        let link = if known.name.eq_ignore_ascii_case("PlanID") {
            FormularyLink::Named(NamedFormulary::with_id(text(value)?))
        } else {
            FormularyLink::Reference {
                path_number: self.path_number,
                to: Some(reference(value, stu2::KIND, reading.name)?),
            }
        };
        let index = reading.draft.link_formulary(link);
        self.memory.formularies.insert(id, index);
        Some(index)
    }
}

fn plain_drug_id(subject: &str) -> Option<&str> {
    let id = subject.strip_prefix(SUBJECT_START)?.strip_suffix("\"}")?;
    Some(id).filter(|id| guide::is_id(id))
}
