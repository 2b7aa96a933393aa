//! Turns draft listings into listings.

use foldhash::HashMap;

use super::Linker;
use super::directory::{Kind, Miss, path_of};
use crate::load::draft::{Draft, DrugLink, FormularyLink, IndexSet, Reference, Updated};
use crate::model::{DrugId, FormularyId, Gap, Listing, RecordId, Terms, TermsId};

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
        // Unlike a loop, mapping and collecting reuses the memory of the draft's listings.
        let listings = draft.listings.into_iter().enumerate().map(|(at, listing)| {
            let (drug, drug_miss) = &drugs[listing.drug as usize];
            let (formulary, formulary_miss) = &formularies[listing.formulary as usize];
            // A listing whose drug has no name here cannot be found, but one without its formulary can.
            for (miss, gap) in [(drug_miss, Some(Gap::Missing)), (formulary_miss, None)] {
                if let Some(miss) = miss {
                    let record = self.records.get(listing.record);
                    miss.report(record.origin, &record.name(), gap, &mut self.findings);
                }
            }
            if is_inline[listing.drug as usize] {
                let record = self.records.get(listing.record);
                self.drugs.seen_at(*drug, record);
                if is_pointed_at && record.has_name() {
                    by_name.entry(record.name()).or_default().push(at);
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
            DrugLink::Inline(drug) => (self.drugs.described(*drug), None),
            DrugLink::Reference { to: None, .. } => {
                (self.drugs.missing(None), Some(Miss::no_drug()))
            }
            DrugLink::Reference {
                path_number,
                to: Some(to),
            } => match self.directory.find(&to, path_number, Kind::Drug) {
                Ok(index) => (DrugId::at(index), None),
                Err(miss) => (self.drugs.missing(Some(&to)), Some(miss)),
            },
        }
    }

    fn formulary(&mut self, link: &FormularyLink) -> (FormularyId, Option<Miss>) {
        match link {
            FormularyLink::Named(named) => (self.formularies.named(named), None),
            FormularyLink::ByMembership => (unclaimed(), None),
            FormularyLink::Reference { to: None, .. } => (self.formularies.missing(None), None),
            FormularyLink::Reference {
                path_number,
                to: Some(to),
            } => match self.directory.find(to, *path_number, Kind::Formulary) {
                Ok(index) => (FormularyId::at(index), None),
                Err(miss) => (self.formularies.missing(Some(to)), Some(miss)),
            },
        }
    }

    pub(super) fn finish_listings(&mut self, linked: Linked) -> (Vec<Listing>, Vec<Terms>) {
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
}
