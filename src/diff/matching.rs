//! Which listing of one side is which of the other: by RxCUI, else NDC, else name, else a
//! further RxCUI, else product, and never by id.

use foldhash::{HashMap, HashSet};

use super::by_other_code::{self, Pool};
use super::by_product::{self, List, Remainder};
use super::{Release, Sides};
use crate::drug::Codes;
use crate::model::{Catalog, Drug, ListingId, Terms};

pub enum Partner {
    Both(ListingId, ListingId),
    OnlyOld(ListingId, OtherSide),
    OnlyNew(ListingId, OtherSide),
    /// A listing, and those of the other side that it may be.
    Ambiguous(Release, ListingId, Vec<ListingId>),
}

/// What the other side has, for a listing that found no partner there.
pub enum OtherSide {
    /// It lists the same drug all the same, in a listing that has another partner.
    ListsDrug,
    LacksDrug,
    /// It has some of the strengths that the listing names, but not these.
    LacksStrengths(Vec<String>),
}

/// A drug's codes and name as numbers that both sides share.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Key {
    rxcui: Option<u32>,
    ndc: Option<u32>,
    name: u32,
}

impl Key {
    fn codes(self) -> Codes {
        Codes {
            rxcui: self.rxcui,
            ndc: self.ndc,
        }
    }
}

/// The key of each drug of each side, in the catalog's order.
pub struct Keys {
    old: Vec<Key>,
    new: Vec<Key>,
}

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

/// What two drugs must share to be paired.
#[derive(Clone, Copy)]
enum Stage {
    Everything,
    RxcuiAndName,
    Rxcui,
    Ndc,
    Name,
}

/// Drugs may share an RxCUI, so the strictest match goes first.
const STAGES: [Stage; 5] = [
    Stage::Everything,
    Stage::RxcuiAndName,
    Stage::Rxcui,
    Stage::Ndc,
    Stage::Name,
];

impl Stage {
    /// The part of a key that is compared. `None` for a drug that lacks it.
    fn part_of(self, key: Key) -> Option<Key> {
        let mut part = Key::default();
        match self {
            Stage::Everything => part = key,
            Stage::RxcuiAndName => {
                part.rxcui = Some(key.rxcui?);
                part.name = key.name;
            }
            Stage::Rxcui => part.rxcui = Some(key.rxcui?),
            Stage::Ndc => part.ndc = Some(key.ndc?),
            Stage::Name => part.name = key.name,
        }
        Some(part)
    }
}

/// Among the listings of one drug, those that are most alike are paired first.
const LIKENESSES: [fn(&Terms, &Terms) -> bool; 3] = [
    |old, new| old == new,
    |old, new| old.period == new.period,
    |_, _| true,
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
        Keys {
            old: sides.old.drugs().iter().map(&mut key).collect(),
            new: sides.new.drugs().iter().map(&mut key).collect(),
        }
    }

    pub fn pair(&self, sides: Sides, old: &[ListingId], new: &[ListingId]) -> Vec<Partner> {
        let old_key = |id: ListingId| self.old[sides.old[id].drug.index()];
        let new_key = |id: ListingId| self.new[sides.new[id].drug.index()];
        let mut partners = Vec::with_capacity(old.len());
        let mut old_left = old.to_vec();
        let mut new_left = new.to_vec();
        for stage in STAGES {
            let mut waiting: HashMap<Key, Vec<ListingId>> = HashMap::default();
            for id in std::mem::take(&mut new_left) {
                match stage.part_of(new_key(id)) {
                    Some(key) => waiting.entry(key).or_default().push(id),
                    None => new_left.push(id),
                }
            }
            for is_alike in LIKENESSES {
                let mut take_partner = |old_id: ListingId| {
                    let key = old_key(old_id);
                    let candidates = waiting.get_mut(&stage.part_of(key)?)?;
                    let place = candidates.iter().position(|&new_id| {
                        key.codes().may_pair_with(new_key(new_id).codes())
                            && is_alike(sides.old.terms_of(old_id), sides.new.terms_of(new_id))
                    })?;
                    Some(candidates.remove(place))
                };
                for old_id in std::mem::take(&mut old_left) {
                    match take_partner(old_id) {
                        Some(new_id) => partners.push(Partner::Both(old_id, new_id)),
                        None => old_left.push(old_id),
                    }
                }
            }
            new_left.extend(waiting.into_values().flatten());
            new_left.sort_unstable();
        }
        let old_pool = Pool {
            all: old,
            left: &mut old_left,
        };
        let new_pool = Pool {
            all: new,
            left: &mut new_left,
        };
        let by_code = by_other_code::pair(sides, old_pool, new_pool);
        partners.extend(by_code.into_iter().map(|(a, b)| Partner::Both(a, b)));
        if old_left.is_empty() && new_left.is_empty() {
            return partners;
        }
        let in_old: HashSet<Key> = old.iter().copied().map(old_key).collect();
        let in_new: HashSet<Key> = new.iter().copied().map(new_key).collect();
        let all_have = |has: fn(&Key) -> bool| in_old.iter().chain(&in_new).all(has);
        // A second listing of a drug that both sides have is settled, as is all where codes decide.
        let is_coded = all_have(|key| key.rxcui.is_some()) || all_have(|key| key.ndc.is_some());
        let mut old_open = Vec::new();
        for id in old_left {
            match other_side(&in_new, old_key(id)) {
                OtherSide::LacksDrug if !is_coded => old_open.push(id),
                side => partners.push(Partner::OnlyOld(id, side)),
            }
        }
        let mut new_open = Vec::new();
        for id in new_left {
            match other_side(&in_old, new_key(id)) {
                OtherSide::LacksDrug if !is_coded => new_open.push(id),
                side => partners.push(Partner::OnlyNew(id, side)),
            }
        }
        if !old_open.is_empty() || !new_open.is_empty() {
            let old = List::new(sides.old, old, |id| old_key(id).codes());
            let new = List::new(sides.new, new, |id| new_key(id).codes());
            let paired = by_product::pair(&old, &new, &old_open, &new_open);
            partners.extend(paired.pairs.into_iter().map(|(a, b)| Partner::Both(a, b)));
            partners.extend(paired.remainders.into_iter().map(unpaired));
        }
        partners
    }
}

fn unpaired((release, id, remainder): (Release, ListingId, Remainder)) -> Partner {
    let other_side = match remainder {
        Remainder::Ambiguous(candidates) => return Partner::Ambiguous(release, id, candidates),
        Remainder::Absent => OtherSide::LacksDrug,
        Remainder::Taken => OtherSide::ListsDrug,
        Remainder::Strengths(strengths) => OtherSide::LacksStrengths(strengths),
    };
    match release {
        Release::Old => Partner::OnlyOld(id, other_side),
        Release::New => Partner::OnlyNew(id, other_side),
    }
}

fn other_side(its_drugs: &HashSet<Key>, drug: Key) -> OtherSide {
    if its_drugs.contains(&drug) {
        OtherSide::ListsDrug
    } else {
        OtherSide::LacksDrug
    }
}
