//! Which rows of another list stand for a row of this one, where codes do not say.

use super::product::Product;
use super::sameness::{Gap, are_twins, sameness, spans};

/// A row of a list, as it is paired.
#[derive(Clone, Copy)]
pub struct Entry<'a, Id> {
    pub id: Id,
    pub product: &'a Product,
    pub codes: Codes,
}

/// A drug's codes, as numbers that both lists share.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Codes {
    pub rxcui: Option<u32>,
    pub ndc: Option<u32>,
}

impl Codes {
    /// Different codes are different products, whatever their names.
    pub fn may_pair_with(self, other: Codes) -> bool {
        if self.rxcui.is_some() && other.rxcui.is_some() {
            return self.rxcui == other.rxcui;
        }
        if self.ndc.is_some() && other.ndc.is_some() {
            return self.ndc == other.ndc;
        }
        true
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Counterparts<Id> {
    /// Several where the row stands for several strengths, or the other list repeats a product.
    Sure(Vec<Id>),
    /// It may be any of these, or they may stand for another row as well as for this one.
    Ambiguous(Vec<Id>),
    /// These could stand for it, but are closer to another row of its own list.
    Taken(Vec<Id>),
    Absent,
}

/// `own_list` is the list that `row` is on. Both lists need only hold the row's
/// [family](Product::family).
pub fn counterparts<Id: Copy + PartialEq>(
    row: &Entry<Id>,
    own_list: &[Entry<Id>],
    other_list: &[Entry<Id>],
) -> Counterparts<Id> {
    let Some(least) = least_gap(row, other_list) else {
        return Counterparts::Absent;
    };
    // A row for several strengths has a counterpart for each, and they need not be equally close.
    let is_wanted = |other: &&Entry<Id>| match gap(row, other) {
        Some(_) if row.product.spans_strengths() => !is_outdone(row, other, other_list),
        found => found == Some(least),
    };
    let mut free = Vec::new();
    let mut is_contested = false;
    for other in other_list.iter().filter(is_wanted) {
        match claim(row, other, own_list, other_list) {
            Claim::Lost => continue,
            Claim::Contested => is_contested = true,
            Claim::Won => {}
        }
        free.push(other);
    }
    let goes_with_all = |one: &&Entry<Id>| {
        let mut others = free.iter().filter(|it| it.id != one.id);
        others.all(|it| can_share(row, one, it))
    };
    let ids = free.iter().map(|it| it.id).collect();
    if free.is_empty() {
        Counterparts::Taken(
            other_list
                .iter()
                .filter(is_wanted)
                .map(|it| it.id)
                .collect(),
        )
    } else if is_contested || !free.iter().all(goes_with_all) {
        Counterparts::Ambiguous(ids)
    } else {
        Counterparts::Sure(ids)
    }
}

/// How a row stands against the others of its list that could pair with the same row.
enum Claim {
    Won,
    Contested,
    Lost,
}

fn claim<Id: PartialEq>(
    row: &Entry<Id>,
    wanted: &Entry<Id>,
    own_list: &[Entry<Id>],
    other_list: &[Entry<Id>],
) -> Claim {
    let own_gap = gap(row, wanted);
    let mut claim = Claim::Won;
    for rival in own_list.iter().filter(|it| it.id != row.id) {
        let its_gap = gap(rival, wanted);
        if its_gap.is_none() || its_gap > own_gap || least_gap(rival, other_list) < its_gap {
            continue;
        }
        if !can_share(wanted, row, rival) {
            if its_gap < own_gap {
                return Claim::Lost;
            }
            claim = Claim::Contested;
        } else if is_twin(row, rival) && other_list.iter().any(|it| is_twin(wanted, it)) {
            // Each list has the product twice, and nothing says which is which.
            claim = Claim::Contested;
        }
    }
    claim
}

/// Whether the other list has a row that is closer, and for the same strength or another form.
fn is_outdone<Id: PartialEq>(row: &Entry<Id>, other: &Entry<Id>, other_list: &[Entry<Id>]) -> bool {
    let own_gap = gap(row, other);
    other_list.iter().any(|it| {
        gap(row, it).is_some_and(|its_gap| Some(its_gap) < own_gap) && !can_share(row, other, it)
    })
}

/// Whether `row` can stand for both at once.
fn can_share<Id: PartialEq>(row: &Entry<Id>, one: &Entry<Id>, another: &Entry<Id>) -> bool {
    is_twin(one, another) || spans(row.product, one.product, another.product)
}

fn is_twin<Id: PartialEq>(a: &Entry<Id>, b: &Entry<Id>) -> bool {
    a.id != b.id && a.codes.may_pair_with(b.codes) && are_twins(a.product, b.product)
}

fn gap<Id>(a: &Entry<Id>, b: &Entry<Id>) -> Option<Gap> {
    if !a.codes.may_pair_with(b.codes) {
        return None;
    }
    sameness(a.product, b.product)
}

fn least_gap<Id>(row: &Entry<Id>, list: &[Entry<Id>]) -> Option<Gap> {
    list.iter().filter_map(|other| gap(row, other)).min()
}
