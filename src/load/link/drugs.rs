//! The distinct drugs.

use foldhash::{HashMap, HashSet};

use crate::drug::Official;
use crate::load::draft::{Entry, IndexSet, Reference};
use crate::model::{
    Breadth, Drug, DrugId, Naming, Record, Source, Vocabulary, name_of_rxcui, ndc_candidates,
};

#[derive(Default)]
pub struct Drugs {
    pub all: Vec<Drug>,
    by_record: HashMap<String, Vec<DrugId>>,
    /// Those with no record of their own, in step with `described_ids`.
    descriptions: IndexSet<Description>,
    described_ids: Vec<DrugId>,
}

#[derive(PartialEq, Eq, Hash)]
struct Description {
    rxcui: Option<String>,
    /// A list that gives a second code must not lend it to one that does not.
    other_rxcuis: Vec<String>,
    ndcs: Vec<String>,
    name: String,
}

impl Drugs {
    fn push(&mut self, drug: Drug) -> DrugId {
        self.all.push(drug);
        DrugId::at(self.all.len() - 1)
    }

    /// A drug with a record of its own. The same record in another path is the same drug.
    pub fn published(&mut self, entry: Entry<Drug>) -> DrugId {
        let is_same = |id: &DrugId| {
            Drug {
                source: None,
                ..self.all[id.index()].clone()
            } == entry.value
        };
        if let Some(id) = self
            .by_record
            .get(&entry.source.name)
            .and_then(|ids| ids.iter().copied().find(is_same))
        {
            return id;
        }
        let name = entry.source.name.clone();
        let id = self.push(Drug {
            source: Some(entry.source),
            ..entry.value
        });
        self.by_record.entry(name).or_default().push(id);
        id
    }

    /// A drug that a listing describes. The same description on several lists is one drug.
    pub fn described(&mut self, drug: Drug) -> DrugId {
        // Part D gives an RxCUI one example NDC, and not the same one on every list.
        let ndcs = if drug.naming == Naming::Code && drug.rxcui.is_some() {
            Vec::new()
        } else {
            drug.ndcs.clone()
        };
        let (index, is_new) = self.descriptions.insert_full(Description {
            rxcui: drug.rxcui.clone(),
            other_rxcuis: drug.other_product_rxcuis().map(String::from).collect(),
            ndcs,
            name: drug.name.to_lowercase(),
        });
        if is_new {
            let id = self.push(drug);
            self.described_ids.push(id);
            return id;
        }
        let id = self.described_ids[index];
        let known = &mut self.all[id.index()];
        known.name = known.name.clone().max(drug.name);
        known.form = known.form.take().max(drug.form);
        known.inactive = known.inactive.take().max(drug.inactive);
        unite(&mut known.other_rxcuis, drug.other_rxcuis);
        unite(&mut known.ndcs, drug.ndcs);
        unite(&mut known.synonyms, drug.synonyms);
        unite(&mut known.classes, drug.classes);
        unite(&mut known.alternatives, drug.alternatives);
        id
    }

    /// Stands in for a drug that is pointed at but not given.
    pub fn missing(&mut self, to: Option<&Reference>) -> DrugId {
        let name = match to {
            Some(Reference {
                display: Some(display),
                address,
                ..
            }) => format!("{display} ({address})"),
            Some(to) => to.address.clone(),
            None => "(no drug given)".to_owned(),
        };
        self.described(Drug {
            name,
            naming: Naming::Missing,
            ..Drug::default()
        })
    }

    /// Gives a drug with no record of its own the place of its first listing.
    pub fn seen_at(&mut self, id: DrugId, record: Record) {
        let drug = &mut self.all[id.index()];
        let is_published = |source: &Source| {
            self.by_record
                .get(&source.name)
                .is_some_and(|ids| ids.contains(&id))
        };
        if drug
            .source
            .as_ref()
            .is_none_or(|source| record.origin < source.origin && !is_published(source))
        {
            drug.source = Some(Source {
                origin: record.origin,
                name: record.name(),
            });
        }
    }

    /// Names the drugs that have only a code.
    pub fn finish(
        mut self,
        vocabulary: Option<&Vocabulary>,
        official: Option<&dyn Official>,
    ) -> Vec<Drug> {
        for drug in &mut self.all {
            if drug.naming == Naming::Code
                && let Some(name) = name_by_code(drug, vocabulary, official)
            {
                drug.name = name;
                drug.naming = Naming::RxNorm;
            }
        }
        settle_breadths(&mut self.all);
        self.all
    }
}

/// A further code with no telling name is a group's if different products have it, and none as its own.
fn settle_breadths(drugs: &mut [Drug]) {
    let mut holders: HashMap<&str, HashSet<Option<&str>>> = HashMap::default();
    for drug in drugs.iter() {
        for other in &drug.other_rxcuis {
            if other.breadth == Breadth::Unknown {
                let holders = holders.entry(&other.code).or_default();
                holders.insert(drug.rxcui.as_deref());
            }
        }
    }
    holders.retain(|_, holders| holders.len() > 1);
    if holders.is_empty() {
        return;
    }
    for rxcui in drugs.iter().filter_map(Drug::rxcui_key) {
        holders.remove(rxcui);
    }
    let groups: HashSet<String> = holders.into_keys().map(String::from).collect();
    for other in drugs.iter_mut().flat_map(|drug| &mut drug.other_rxcuis) {
        if other.breadth == Breadth::Unknown && groups.contains(&other.code) {
            other.breadth = Breadth::Group;
        }
    }
}

/// An RxCUI wins over an NDC.
fn name_by_code(
    drug: &Drug,
    vocabulary: Option<&Vocabulary>,
    official: Option<&dyn Official>,
) -> Option<String> {
    let name_of = |rxcui| name_of_rxcui(rxcui, vocabulary, official).map(str::to_owned);
    let rxcui = drug.rxcui.as_ref().and_then(|rxcui| rxcui.parse().ok());
    if let Some(name) = rxcui.and_then(name_of) {
        return Some(name);
    }
    let official = official?;
    drug.ndcs
        .iter()
        .find_map(|ndc| match ndc_candidates(ndc).as_slice() {
            [certain] => official
                .rxcui_of(certain)
                .and_then(name_of)
                .or_else(|| official.name_of_ndc(certain)),
            _ => None,
        })
}

fn unite<T: Ord>(known: &mut Vec<T>, more: Vec<T>) {
    known.extend(more);
    known.sort_unstable();
    known.dedup();
}
