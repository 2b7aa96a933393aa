//! Turns draft listings into listings.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::FixedState;
use rayon::prelude::*;

use super::Linker;
use super::directory::{Kind, Miss, path_of, report_duplicate};
use crate::load::draft::{Draft, DrugLink, FormularyLink, IndexSet, Reference, Updated};
use crate::model::{
    Alternative, DrugId, FormularyId, Gap, Listing, Origin, RecordId, Terms, TermsId,
};

/// Listings with their drugs and formularies found, and with repeats still among them.
pub struct Linked {
    pub listings: Vec<Listing>,
    pub terms: IndexSet<Terms>,
    updated: Vec<Updated>,
    /// Listings that are drugs too, by their record's name. Filled only when something points at them.
    by_name: HashMap<String, Vec<usize>>,
}

/// The formulary of a listing that waits for a plan to claim it.
pub fn unclaimed() -> FormularyId {
    FormularyId::at(u32::MAX as usize)
}

impl Linked {
    /// Adds a listing whose record has just been made.
    pub fn add(&mut self, listing: Listing) {
        self.updated.push(Updated::NOT_STATED);
        self.listings.push(listing);
    }

    /// The places in `listings` of the record that a reference means.
    pub fn find(&self, linker: &Linker, to: &Reference, path_number: usize) -> Vec<usize> {
        let all = self
            .by_name
            .get(linker.directory.name_of(to, path_number))
            .cloned()
            .unwrap_or_default();
        let is_here = |at: &usize| linker.path_of(self.listings[*at].record) == path_number;
        if all.iter().any(is_here) {
            all.into_iter().filter(is_here).collect()
        } else {
            all
        }
    }
}

impl Linker {
    fn path_of(&self, record: RecordId) -> usize {
        path_of(&self.inventory, self.records.get(record).origin)
    }

    pub(super) fn link_listings(&mut self, draft: Draft, plans_have_members: bool) -> Linked {
        let is_inline: Vec<bool> = draft
            .drug_links
            .iter()
            .map(|link| matches!(link, DrugLink::Inline(_)))
            .collect();
        let drugs: Vec<(DrugId, Option<Miss>)> = draft
            .drug_links
            .into_iter()
            .map(|link| self.drug(link))
            .collect();
        let formularies: Vec<(FormularyId, Option<Miss>)> = draft
            .formulary_links
            .iter()
            .map(|link| self.formulary(link))
            .collect();
        let is_pointed_at = plans_have_members
            || draft
                .terms
                .iter()
                .any(|terms| !terms.alternatives.is_empty());
        let mut by_name: HashMap<String, Vec<usize>> = HashMap::default();
        let listings = draft.listings.into_iter().enumerate().map(|(at, listing)| {
            let ((drug, drug_miss), (formulary, formulary_miss)) = (
                &drugs[listing.drug as usize],
                &formularies[listing.formulary as usize],
            );
            let record = self.records.get(listing.record);
            // A listing whose drug has no name here cannot be found, but one without its formulary can.
            for (miss, gap) in [(drug_miss, Some(Gap::Missing)), (formulary_miss, None)] {
                miss.iter().for_each(|miss| {
                    miss.report(record.origin, record.name, gap, &mut self.findings)
                });
            }
            if is_inline[listing.drug as usize] {
                self.drugs.seen_at(*drug, record.origin, record.name);
                if is_pointed_at && !record.name.is_empty() {
                    by_name.entry(record.name.to_owned()).or_default().push(at);
                }
            }
            Listing {
                drug: *drug,
                formulary: *formulary,
                terms: TermsId::at(listing.terms as usize),
                record: listing.record,
            }
        });
        let listings = listings.collect();
        Linked {
            listings,
            terms: draft.terms,
            updated: draft.updated,
            by_name,
        }
    }

    fn drug(&mut self, link: DrugLink) -> (DrugId, Option<Miss>) {
        match link {
            DrugLink::Inline(drug) => (self.drugs.product(drug), None),
            DrugLink::Reference { path_number, to } => {
                match to
                    .as_ref()
                    .map(|to| self.directory.find(to, path_number, Kind::Drug))
                {
                    Some(Ok(index)) => (DrugId::at(index), None),
                    Some(Err(miss)) => (self.drugs.missing(to.as_ref()), Some(miss)),
                    None => (self.drugs.missing(None), Some(Miss::no_drug())),
                }
            }
        }
    }

    fn formulary(&mut self, link: &FormularyLink) -> (FormularyId, Option<Miss>) {
        match link {
            FormularyLink::Named(named) => (self.formularies.named(named), None),
            FormularyLink::ByMembership => (unclaimed(), None),
            FormularyLink::Reference { path_number, to } => {
                match to
                    .as_ref()
                    .map(|to| self.directory.find(to, *path_number, Kind::Formulary))
                {
                    Some(Ok(index)) => (FormularyId::at(index), None),
                    other => (
                        self.formularies.missing(to.as_ref()),
                        other.and_then(Result::err),
                    ),
                }
            }
        }
    }

    pub(super) fn finish_listings(&mut self, mut linked: Linked) -> (Vec<Listing>, Vec<Terms>) {
        self.link_alternatives(&mut linked);
        let Linked {
            mut listings,
            terms,
            updated,
            ..
        } = linked;
        self.drop_repeats(&mut listings, &updated);
        for listing in listings
            .iter_mut()
            .filter(|listing| listing.formulary == unclaimed())
        {
            listing.formulary = self.formularies.missing(None);
        }
        (listings, terms.into_iter().collect())
    }

    fn link_alternatives(&mut self, linked: &mut Linked) {
        for at in 0..linked.listings.len() {
            let Listing { terms, record, .. } = linked.listings[at];
            if !linked.terms[terms.index()].alternatives.is_empty() {
                let mut terms = linked.terms[terms.index()].clone();
                let (origin, name) = (
                    self.records.get(record).origin,
                    self.records.get(record).name.to_owned(),
                );
                terms
                    .alternatives
                    .iter_mut()
                    .for_each(|it| self.link_alternative(it, origin, &name, linked));
                linked.listings[at].terms = TermsId::at(linked.terms.insert_full(terms).0);
            }
        }
        for at in 0..self.drugs.all.len() {
            let mut alternatives = std::mem::take(&mut self.drugs.all[at].alternatives);
            if let Some(source) = self.drugs.all[at]
                .source
                .clone()
                .filter(|_| !alternatives.is_empty())
            {
                alternatives
                    .iter_mut()
                    .for_each(|it| self.link_alternative(it, source.origin, &source.name, linked));
            }
            self.drugs.all[at].alternatives = alternatives;
        }
    }

    fn link_alternative(
        &mut self,
        alternative: &mut Alternative,
        origin: Origin,
        holder: &str,
        linked: &Linked,
    ) {
        let Some(name) = alternative.reference.take() else {
            return;
        };
        let (to, path) = (
            Reference {
                address: name.clone(),
                name,
                display: None,
            },
            path_of(&self.inventory, origin),
        );
        let listed = linked
            .find(self, &to, path)
            .into_iter()
            .map(|at| linked.listings[at].drug)
            .min_by_key(|drug| &self.drugs.all[drug.index()].name);
        match listed.map_or_else(
            || self.directory.find(&to, path, Kind::Drug).map(DrugId::at),
            Ok,
        ) {
            Ok(drug) => {
                (alternative.name, alternative.drug) =
                    (self.drugs.all[drug.index()].name.clone(), Some(drug))
            }
            Err(miss) => Miss {
                message: format!("alternative {}", miss.message),
                ..miss
            }
            .report(origin, holder, None, &mut self.findings),
        }
    }

    /// Among listings with one id: within a path the latest wins, and identical ones merge.
    fn drop_repeats(&mut self, listings: &mut Vec<Listing>, updated: &[Updated]) {
        let (records, inventory) = (&self.records, &self.inventory);
        let name = |listing: &Listing| records.get(listing.record).name;
        let named = listings
            .iter()
            .enumerate()
            .filter(|(_, listing)| !name(listing).is_empty());
        let mut hashed: Vec<(u32, u32)> = named
            .map(|(at, it)| (FixedState::default().hash_one(name(it)) as u32, at as u32))
            .collect();
        hashed.par_sort_unstable_by_key(|(hash, at)| u64::from(*hash) << 32 | u64::from(*at));
        let mut dropped = vec![false; listings.len()];
        let content = |listing: &Listing| (listing.drug, listing.formulary, listing.terms);
        let origin = |listing: &Listing| records.get(listing.record).origin;
        for alike in hashed
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|alike| alike.len() > 1)
        {
            let mut group: Vec<(usize, Listing)> = alike
                .iter()
                .map(|(_, at)| (*at as usize, listings[*at as usize]))
                .collect();
            let version = |it: &Listing| (name(it), path_of(inventory, origin(it)));
            group.sort_by_key(|(_, it)| {
                (
                    version(it),
                    std::cmp::Reverse(updated[it.record.index()]),
                    origin(it),
                )
            });
            let mut kept = foldhash::HashSet::default();
            for versions in group.chunk_by(|a, b| version(&a.1) == version(&b.1)) {
                let winner = versions[0].1;
                let winning: Vec<_> = versions
                    .iter()
                    .filter(|(_, it)| origin(it) == origin(&winner))
                    .map(|(_, it)| content(it))
                    .collect();
                for (at, listing) in versions {
                    let is_older = updated[listing.record.index()] < updated[winner.record.index()];
                    if !winning.contains(&content(listing)) {
                        let outcome = if is_older {
                            "which is later and is used"
                        } else {
                            "which has the same date; both are shown"
                        };
                        report_duplicate(
                            origin(listing),
                            name(listing),
                            &inventory.place(origin(&winner)),
                            outcome,
                            None,
                            &mut self.findings,
                        );
                    }
                    dropped[*at] = is_older || !kept.insert((name(listing), content(listing)));
                }
            }
        }
        let mut dropped = dropped.into_iter();
        listings.retain(|_| dropped.next() == Some(false));
    }
}
