//! Pairs the listings that codes and spelling left over, by what their names mean.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;

use super::Release;
use crate::drug::{Codes, Counterparts, Entry, counterparts};
use crate::model::{Catalog, ListingId};

/// One side's listings on one formulary.
pub struct List<'a> {
    catalog: &'a Catalog,
    families: HashMap<String, Vec<Entry<'a, ListingId>>>,
}

impl<'a> List<'a> {
    pub fn new(
        catalog: &'a Catalog,
        listings: &[ListingId],
        codes_of: impl Fn(ListingId) -> Codes,
    ) -> List<'a> {
        let mut families: HashMap<String, Vec<_>> = HashMap::default();
        for &id in listings {
            let product = catalog.product(catalog[id].drug);
            if let Some(family) = product.family() {
                let codes = codes_of(id);
                let entry = Entry { id, product, codes };
                families.entry(family).or_default().push(entry);
            }
        }
        List { catalog, families }
    }

    fn counterparts(&self, id: ListingId, other: &List) -> Option<Counterparts<ListingId>> {
        let family = self.catalog.product(self.catalog[id].drug).family()?;
        let own_list = self.families.get(&family)?;
        let row = own_list.iter().find(|it| it.id == id)?;
        Some(counterparts(row, own_list, other.families.get(&family)?))
    }

    /// The strengths that a listing names, and none of its partners does.
    fn strengths_beyond(&self, id: ListingId, other: &List, partners: &[ListingId]) -> Vec<String> {
        let products: Vec<_> = partners
            .iter()
            .map(|it| other.catalog.product(other.catalog[*it].drug))
            .collect();
        let product = self.catalog.product(self.catalog[id].drug);
        product.strengths_beyond(&products)
    }
}

/// What a listing has, beyond its pairs.
pub enum Remainder {
    /// Nothing on the other side can be it.
    Absent,
    /// What could be it is closer to another listing.
    Taken,
    Ambiguous(Vec<ListingId>),
    /// It names these strengths too, which the other side lacks.
    Strengths(Vec<String>),
}

#[derive(Default)]
pub struct Paired {
    /// Old and new.
    pub pairs: BTreeSet<(ListingId, ListingId)>,
    pub remainders: Vec<(Release, ListingId, Remainder)>,
}

/// A listing that is left over may pair with one that is not: a new row for 80 mg is an
/// exception to the row for every strength that both sides have.
pub fn pair(old: &List, new: &List, old_left: &[ListingId], new_left: &[ListingId]) -> Paired {
    let sides = [
        (Release::Old, old, new, old_left),
        (Release::New, new, old, new_left),
    ];
    let mut paired = Paired::default();
    let mut unsure = BTreeMap::new();
    for (release, own, other, left) in sides {
        for &id in left {
            let remainder = match own.counterparts(id, other) {
                Some(Counterparts::Sure(partners)) => {
                    let pairs = partners.into_iter().map(|it| match release {
                        Release::Old => (id, it),
                        Release::New => (it, id),
                    });
                    paired.pairs.extend(pairs);
                    continue;
                }
                Some(Counterparts::Ambiguous(candidates)) => Remainder::Ambiguous(candidates),
                Some(Counterparts::Taken(_)) => Remainder::Taken,
                Some(Counterparts::Absent) | None => Remainder::Absent,
            };
            unsure.insert((release, id), remainder);
        }
    }
    let mut partners: HashMap<_, Vec<ListingId>> = HashMap::default();
    for &(was, is) in &paired.pairs {
        partners.entry((Release::Old, was)).or_default().push(is);
        partners.entry((Release::New, is)).or_default().push(was);
    }
    for (release, own, other, left) in sides {
        for &id in left {
            let remainder = match partners.get(&(release, id)) {
                Some(partners) => {
                    let beyond = own.strengths_beyond(id, other, partners);
                    (!beyond.is_empty()).then_some(Remainder::Strengths(beyond))
                }
                None => unsure.remove(&(release, id)),
            };
            paired
                .remainders
                .extend(remainder.map(|it| (release, id, it)));
        }
    }
    paired
}
