//! Which listing of one side is which of the other: by RxCUI, else NDC, else name, never by id.

use foldhash::{HashMap, HashSet};

use super::Sides;
use crate::model::{Catalog, Drug, ListingId};

pub enum Partner {
    Both(ListingId, ListingId),
    /// With whether the other side lists the same drug all the same.
    OnlyOld(ListingId, bool),
    OnlyNew(ListingId, bool),
}

/// A drug's codes and name as numbers that both sides share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rxcui: Option<u32>,
    ndc: Option<u32>,
    name: u32,
}

/// By side, then by drug.
pub struct Keys([Vec<Key>; 2]);

/// Each formulary's listings, without rows that merely repeat one.
pub fn by_formulary(catalog: &Catalog) -> Vec<Vec<ListingId>> {
    let mut lists: Vec<Vec<ListingId>> = vec![Vec::new(); catalog.formularies().len()];
    for id in catalog.listing_ids() {
        lists[catalog[id].formulary.index()].push(id);
    }
    for list in &mut lists {
        list.dedup_by_key(|id| (catalog[*id].drug, catalog[*id].terms));
    }
    lists
}

/// Drugs may share an RxCUI, so the strictest match goes first.
const STAGES: [fn(Key) -> Option<Key>; 5] = [
    Some,
    |key| key.rxcui.map(|_| Key { ndc: None, ..key }),
    |key| {
        key.rxcui.map(|_| Key {
            ndc: None,
            name: 0,
            ..key
        })
    },
    |key| {
        key.ndc.map(|_| Key {
            rxcui: None,
            name: 0,
            ..key
        })
    },
    |key| {
        Some(Key {
            rxcui: None,
            ndc: None,
            ..key
        })
    },
];

impl Keys {
    pub fn new(sides: Sides) -> Keys {
        let mut numbers: HashMap<String, u32> = HashMap::default();
        let mut number = |text: String| {
            let next = numbers.len() as u32;
            *numbers.entry(text).or_insert(next)
        };
        let mut key = |drug: &Drug| Key {
            rxcui: drug.rxcui_key().map(str::to_owned).map(&mut number),
            ndc: drug.ndc_key().map(&mut number),
            name: number(drug.name_key()),
        };
        Keys([sides.old, sides.new].map(|catalog| catalog.drugs().iter().map(&mut key).collect()))
    }

    pub fn pair(&self, sides: Sides, old: &[ListingId], new: &[ListingId]) -> Vec<Partner> {
        let catalogs = [sides.old, sides.new];
        let key = |side: usize, id: ListingId| self.0[side][catalogs[side][id].drug.index()];
        // Different codes are different products, whatever their names.
        let may_pair = |a, b| match (key(0, a), key(1, b)) {
            (Key { rxcui: Some(a), .. }, Key { rxcui: Some(b), .. })
            | (Key { ndc: Some(a), .. }, Key { ndc: Some(b), .. }) => a == b,
            _ => true,
        };
        let terms = |a, b| (sides.old.terms_of(a), sides.new.terms_of(b));
        let likenesses: [&dyn Fn(ListingId, ListingId) -> bool; 3] = [
            &|a, b| terms(a, b).0 == terms(a, b).1,
            &|a, b| terms(a, b).0.period == terms(a, b).1.period,
            &|_, _| true,
        ];
        let mut partners = Vec::with_capacity(old.len());
        let mut old_left = old.to_vec();
        let mut new_left = new.to_vec();
        for stage in STAGES {
            let mut waiting: HashMap<Key, Vec<ListingId>> = HashMap::default();
            new_left.retain(|b| {
                stage(key(1, *b))
                    .map(|key| waiting.entry(key).or_default().push(*b))
                    .is_none()
            });
            for is_alike in likenesses {
                old_left.retain(|a| {
                    let candidates = stage(key(0, *a)).and_then(|key| waiting.get_mut(&key));
                    let taken = candidates.and_then(|all| {
                        Some(
                            all.remove(
                                all.iter()
                                    .position(|b| may_pair(*a, *b) && is_alike(*a, *b))?,
                            ),
                        )
                    });
                    taken.map(|b| partners.push(Partner::Both(*a, b))).is_none()
                });
            }
            new_left.extend(waiting.into_values().flatten());
            new_left.sort();
        }
        let all_keys = |side: usize, all: &[ListingId], needed: &[ListingId]| -> HashSet<Key> {
            all.iter()
                .filter(|_| !needed.is_empty())
                .map(|id| key(side, *id))
                .collect()
        };
        let in_old = all_keys(0, old, &new_left);
        let in_new = all_keys(1, new, &old_left);
        partners.extend(
            old_left
                .into_iter()
                .map(|a| Partner::OnlyOld(a, in_new.contains(&key(0, a)))),
        );
        partners.extend(
            new_left
                .into_iter()
                .map(|b| Partner::OnlyNew(b, in_old.contains(&key(1, b)))),
        );
        partners
    }
}
