//! Finds drugs by the starts of their words. This serves half-typed names, supplies, and drugs
//! that no table knows.

use super::by_product::Unfinished;
use super::hit::{Hit, Match};
use super::index::Index;
use super::occurrences::Occurrence;
use crate::drug::{Product, has_strengths, shape_of};
use crate::model::{Catalog, DrugId};

/// A shorter word in a finished prescription is shorthand.
const SHORTEST_START: usize = 3;
/// With no more drugs left than this, each is held against the strength by itself.
const MOST_UNSIFTED: usize = 200;

/// How a drug has a word, at best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Grade {
    Name,
    NameStart,
    Other,
    OtherStart,
    Absent,
}

impl Grade {
    fn of(occurrence: Occurrence, wholeness: Wholeness) -> Grade {
        let may_start = wholeness == Wholeness::Starts;
        if occurrence.contains(Occurrence::IN_NAME) {
            Grade::Name
        } else if may_start && occurrence.contains(Occurrence::STARTS_NAME_WORD) {
            Grade::NameStart
        } else if occurrence.contains(Occurrence::IN_OTHER) {
            Grade::Other
        } else if may_start && occurrence.contains(Occurrence::STARTS_OTHER_WORD) {
            Grade::OtherStart
        } else {
            Grade::Absent
        }
    }
}

/// Lower is better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_unfinished: bool,
    lacks_strength: bool,
    /// No typed word starts its name, an ingredient or a brand.
    lacks_first_word: bool,
    /// Words that only start one of its own.
    partial_words: u8,
    /// Words found only in a synonym, a class or an ingredient that the name leaves out.
    words_outside_name: u8,
    is_combination: bool,
}

/// Whether a word may be only the start of one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wholeness {
    Starts,
    /// In a finished prescription, "Li 300" or "T4 100" is shorthand, and starts no name.
    StartsOfLongWords,
    WholeWords,
}

impl Wholeness {
    fn for_word(self, word: &str) -> Wholeness {
        match self {
            Wholeness::StartsOfLongWords if word.len() < SHORTEST_START => Wholeness::WholeWords,
            Wholeness::StartsOfLongWords => Wholeness::Starts,
            other => other,
        }
    }
}

pub struct Wanted<'a> {
    pub words: &'a [&'a str],
    pub wholeness: Wholeness,
    /// Gives the strengths, and the release that is meant.
    pub product: &'a Product,
    pub unfinished: Option<&'a Unfinished<'a>>,
}

/// The drugs that have every word and the strength, best first.
pub fn find(index: &Index, catalog: &Catalog, wanted: &Wanted) -> Vec<Hit> {
    let unranked = Rank {
        lacks_first_word: true,
        ..Rank::default()
    };
    let mut ranks = vec![Some(unranked); index.drugs.len()];
    for word in wanted.words {
        if !narrow(
            index,
            catalog,
            word,
            wanted.wholeness.for_word(word),
            &mut ranks,
        ) {
            return Vec::new();
        }
    }
    if !wanted.product.strengths.is_empty() {
        narrow_by_strength(index, catalog, wanted, &mut ranks);
    }
    let mut ranked: Vec<(DrugId, Rank)> = Vec::new();
    for (doc, rank) in ranks.into_iter().enumerate() {
        if let Some(mut rank) = rank {
            rank.is_combination = index.is_combination[doc];
            ranked.push((index.drugs[doc], rank));
        }
    }
    ranked.sort_by_key(|(_, rank)| *rank);
    ranked
        .into_iter()
        .map(|(drug, _)| Hit::new(drug, Match::Name))
        .collect()
}

/// How a drug stands to the strength that is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StrengthFit {
    Same,
    /// It gives no strength, and so stands for all.
    Unstated,
    /// It starts with the number that is being typed.
    Unfinished,
    Other,
}

/// Takes the rank from each drug that has another strength.
fn narrow_by_strength(
    index: &Index,
    catalog: &Catalog,
    wanted: &Wanted,
    ranks: &mut [Option<Rank>],
) {
    let growing = wanted.unfinished.filter(|_| !wanted.words.is_empty());
    let fit = |doc: usize| {
        let listed = catalog.product(index.drugs[doc]);
        if has_strengths(wanted.product, listed) {
            StrengthFit::Same
        } else if listed.strengths.is_empty() {
            StrengthFit::Unstated
        } else if growing.is_some_and(|it| listed.has_amount_starting(it.digits)) {
            StrengthFit::Unfinished
        } else {
            StrengthFit::Other
        }
    };
    // To look at a few products is quicker than to sort the strengths of all.
    if ranks.iter().flatten().count() <= MOST_UNSIFTED {
        return keep_fitting(ranks, fit);
    }
    let sets = index.strength_sets(catalog);
    let may_fit = sets.sieve(wanted.product);
    let sifted = |doc| {
        if growing.is_some() || may_fit(doc) {
            fit(doc)
        } else {
            StrengthFit::Other
        }
    };
    keep_fitting(ranks, sets.remembering(sifted));
}

fn keep_fitting(ranks: &mut [Option<Rank>], mut fit: impl FnMut(usize) -> StrengthFit) {
    for (doc, slot) in ranks.iter_mut().enumerate() {
        let Some(rank) = slot else { continue };
        match fit(doc) {
            StrengthFit::Same => {}
            StrengthFit::Unstated if !rank.lacks_first_word => rank.lacks_strength = true,
            StrengthFit::Unfinished => rank.is_unfinished = true,
            StrengthFit::Unstated | StrengthFit::Other => *slot = None,
        }
    }
}

/// Takes the rank from each drug that lacks the word. Says whether any drug is left.
fn narrow(
    index: &Index,
    catalog: &Catalog,
    word: &str,
    wholeness: Wholeness,
    ranks: &mut [Option<Rank>],
) -> bool {
    let occurrences = index.occurrences.of(&index.fields, word);
    let shape = shape_of(word);
    let mut any_is_left = false;
    for (doc, (slot, occurrence)) in ranks.iter_mut().zip(&*occurrences).enumerate() {
        let Some(rank) = slot else { continue };
        rank.lacks_first_word &= !occurrence.contains(Occurrence::STARTS_FIRST_WORD);
        let grade = Grade::of(*occurrence, wholeness);
        let has_shape =
            || shape.is_some_and(|it| catalog.product(index.drugs[doc]).shape.is_surely(&it));
        if grade != Grade::Name && !has_shape() {
            if grade == Grade::Absent {
                *slot = None;
                continue;
            }
            rank.partial_words = rank
                .partial_words
                .saturating_add(u8::from(grade != Grade::Other));
            rank.words_outside_name = rank
                .words_outside_name
                .saturating_add(u8::from(grade != Grade::NameStart));
        }
        any_is_left = true;
    }
    any_is_left
}
