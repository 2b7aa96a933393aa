//! What readers produce: records in no format, whose references are not yet followed.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::fast::RandomState;
use jiff::Timestamp;

use crate::model::{
    Drug, FileId, Findings, Format, Formulary, Origin, Period, Plan, ReadAhead, RecordId, Records,
    Source, Status, Terms, Vocabulary,
};

const LISTINGS_MOVED_AT_ONCE: usize = 1 << 16;

pub type IndexSet<T> = indexmap::IndexSet<T, RandomState>;

/// Each reading thread fills one.
#[derive(Default)]
pub struct Draft {
    pub drugs: Vec<Entry<Drug>>,
    pub formularies: Vec<Entry<Formulary>>,
    pub plans: Vec<Entry<DraftPlan>>,
    pub areas: Vec<Entry<Area>>,
    pub listings: Vec<DraftListing>,
    pub records: Records,
    /// When each of `records` was last changed.
    pub updated: Vec<Updated>,
    pub terms: IndexSet<Terms>,
    pub drug_links: IndexSet<DrugLink>,
    pub formulary_links: IndexSet<FormularyLink>,
    pub aliases: Vec<Alias>,
    pub pages: Vec<Page>,
    /// How many results each page holds, by its file and offset.
    pub page_sizes: BTreeMap<(FileId, u64), usize>,
    pub findings: Findings,
    pub formats: BTreeSet<(FileId, Format)>,
    pub skipped: BTreeMap<(FileId, String), usize>,
    pub vocabulary: Option<Vocabulary>,
    /// `None` where it has not been started.
    pub read_ahead: Option<ReadAhead>,
}

/// Milliseconds since the year 0, high byte first. Each listing has one, so it is kept small.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Updated([u8; 6]);

impl Updated {
    pub const NOT_STATED: Updated = Updated([0; 6]);

    /// Times after the year 8900 are all alike.
    pub fn at(time: Timestamp) -> Updated {
        const YEAR_0_TO_1970: i64 = 62_167_219_200_000;
        const LATEST: i64 = (1 << 48) - 1;
        let milliseconds = (time.as_millisecond() + YEAR_0_TO_1970).clamp(1, LATEST);
        let [_, _, low @ ..] = milliseconds.to_be_bytes();
        Updated(low)
    }
}

/// A record that others can point at.
pub struct Entry<T> {
    pub source: Source,
    pub updated: Updated,
    pub value: T,
}

/// The fields index this draft's own tables.
#[derive(Clone, Copy)]
pub struct DraftListing {
    pub drug: u32,
    pub formulary: u32,
    pub terms: u32,
    pub record: RecordId,
}

/// How one record points at another.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reference {
    /// As published, for messages and for a look among the aliases.
    pub address: String,
    /// The name of the record that it means, such as `MedicationKnowledge/42`.
    pub name: String,
    pub display: Option<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum DrugLink {
    Reference {
        path_number: usize,
        to: Option<Reference>,
    },
    /// The listing describes its drug itself.
    Inline(Box<Drug>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum FormularyLink {
    Reference {
        path_number: usize,
        to: Option<Reference>,
    },
    Named(NamedFormulary),
    /// It belongs to whichever plans name it among their members.
    ByMembership,
}

/// A formulary that has no record of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NamedFormulary {
    pub id: String,
    /// What stays the same from year to year, where the id does not.
    pub identifier: Option<String>,
    /// `None` takes the name of its only plan, or else the id.
    pub name: Option<String>,
    pub status: Option<Status>,
    pub period: Period,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DraftPlan {
    pub plan: Plan,
    pub formularies: Vec<PlanLink>,
    pub areas: Vec<Reference>,
    /// The listings that the plan itself names.
    pub members: Vec<Reference>,
    /// Further plans of the same record, which a later version of it replaces too.
    pub siblings: Vec<DraftPlan>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PlanLink {
    Reference(Reference),
    /// Each of these that has listings, or else a formulary made from the first.
    AnyOf(Vec<NamedFormulary>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Area {
    pub name: String,
    pub state: Option<String>,
}

/// Another address of a record.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Alias {
    pub path_number: usize,
    pub address: String,
    /// The record's own name.
    pub name: String,
}

/// One page of a server's search results.
pub struct Page {
    pub origin: Origin,
    pub address: Option<String>,
    pub next: Option<String>,
    pub previous: Option<String>,
    pub total: Option<usize>,
}

impl NamedFormulary {
    pub fn with_id(id: impl Into<String>) -> NamedFormulary {
        NamedFormulary {
            id: id.into(),
            ..NamedFormulary::default()
        }
    }
}

impl Draft {
    pub fn add_record(&mut self, origin: Origin, name: &str, updated: Updated) -> RecordId {
        self.updated.push(updated);
        self.records.push(origin, name)
    }

    pub fn add_terms(&mut self, terms: Terms) -> u32 {
        self.terms.insert_full(terms).0 as u32
    }

    pub fn link_drug(&mut self, link: DrugLink) -> u32 {
        self.drug_links.insert_full(link).0 as u32
    }

    pub fn link_formulary(&mut self, link: FormularyLink) -> u32 {
        self.formulary_links.insert_full(link).0 as u32
    }

    /// For a format whose rows have no ids and describe their drug themselves.
    pub fn add_row(&mut self, origin: Origin, drug: Drug, formulary: NamedFormulary, terms: Terms) {
        let listing = DraftListing {
            drug: self.link_drug(DrugLink::Inline(drug.into())),
            formulary: self.link_formulary(FormularyLink::Named(formulary)),
            terms: self.add_terms(terms),
            record: self.add_record(origin, "", Updated::NOT_STATED),
        };
        self.listings.push(listing);
    }

    pub fn skip(&mut self, file: FileId, kind: &str) {
        *self.skipped.entry((file, kind.to_owned())).or_default() += 1;
    }

    pub fn drug_names(&self) -> impl Iterator<Item = &String> {
        let published = self.drugs.iter().map(|entry| &entry.value);
        let inline = self.drug_links.iter().filter_map(|link| match link {
            DrugLink::Inline(drug) => Some(&**drug),
            DrugLink::Reference { .. } => None,
        });
        let named = published.chain(inline).filter(|drug| drug.has_name());
        named.map(|drug| &drug.name)
    }

    pub fn append(&mut self, mut other: Draft) {
        // Order does not matter, so the larger stays where it is.
        if other.listings.len() > self.listings.len() {
            std::mem::swap(self, &mut other);
        }
        let drugs = merge(&mut self.drug_links, other.drug_links);
        let formularies = merge(&mut self.formulary_links, other.formulary_links);
        let terms = merge(&mut self.terms, other.terms);
        let moved = self.records.append(other.records);
        self.updated.extend(other.updated);
        // A piece at a time, so that a million are never held twice.
        while !other.listings.is_empty() {
            let start = other.listings.len().saturating_sub(LISTINGS_MOVED_AT_ONCE);
            let piece = other.listings.drain(start..).map(|listing| DraftListing {
                drug: drugs[listing.drug as usize],
                formulary: formularies[listing.formulary as usize],
                terms: terms[listing.terms as usize],
                record: RecordId::at(listing.record.index() + moved),
            });
            self.listings.extend(piece);
            other.listings.shrink_to_fit();
        }
        self.drugs.extend(other.drugs);
        self.formularies.extend(other.formularies);
        self.plans.extend(other.plans);
        self.areas.extend(other.areas);
        self.aliases.extend(other.aliases);
        self.pages.extend(other.pages);
        self.findings.append(other.findings);
        self.formats.extend(other.formats);
        for (page, size) in other.page_sizes {
            *self.page_sizes.entry(page).or_default() += size;
        }
        for (kind, count) in other.skipped {
            *self.skipped.entry(kind).or_default() += count;
        }
        self.vocabulary = self.vocabulary.take().or(other.vocabulary);
        self.read_ahead = self.read_ahead.take().or(other.read_ahead);
    }
}

/// Moves `from` into `into`, and returns the new index of each item by its old.
fn merge<T: std::hash::Hash + Eq>(into: &mut IndexSet<T>, from: IndexSet<T>) -> Vec<u32> {
    if into.is_empty() {
        *into = from;
        return (0..into.len() as u32).collect();
    }
    from.into_iter()
        .map(|item| into.insert_full(item).0 as u32)
        .collect()
}
