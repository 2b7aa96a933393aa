//! Finds drugs by the starts of their words. This serves half-typed names, supplies, and drugs
//! that no table knows.

use rayon::prelude::*;

use super::by_product::Unfinished;
use super::hit::{Hit, Match};
use super::index::{Field, Index};
use crate::drug::{Product, has_strengths, shape_of};
use crate::model::{Catalog, DrugId};

/// A number may be held against thousands of drugs. Fewer than this are not worth waking a thread for.
const FEWEST_FOR_A_THREAD: usize = 2_000;

/// How a drug has a word. Later is better.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Grade {
    #[default]
    Absent,
    OtherStart,
    Other,
    NameStart,
    Name,
}

/// Lower is better, field by field.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_unfinished: bool,
    lacks_strength: bool,
    /// No word starts its name, an ingredient or a brand.
    misses_lead: bool,
    starts: u8,
    /// Words found only in a synonym, a class or an ingredient that the name leaves out.
    secondary: u8,
    is_combination: bool,
}

/// Whether a word may be only the start of one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wholeness {
    Starts,
    WholeWords,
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
    let left = candidates(index, catalog, wanted);
    let mut ranked: Vec<(DrugId, Rank)> = left
        .into_par_iter()
        .with_min_len(FEWEST_FOR_A_THREAD)
        .filter_map(|(drug, rank)| {
            Some((drug, with_strength(rank, wanted, catalog.product(drug))?))
        })
        .collect();
    ranked.sort_by_key(|(_, rank)| *rank);
    ranked
        .into_iter()
        .map(|(drug, _)| Hit::new(drug, Match::Name))
        .collect()
}

/// The drugs that have every word. With a strength alone, those that have its digits.
fn candidates(index: &Index, catalog: &Catalog, wanted: &Wanted) -> Vec<(DrugId, Rank)> {
    let unranked = Rank {
        misses_lead: true,
        ..Rank::default()
    };
    if wanted.words.is_empty() && !wanted.product.strengths.is_empty() {
        let drugs = index.drugs_with_digits_of(wanted.product, catalog);
        return drugs.into_iter().map(|drug| (drug, unranked)).collect();
    }
    let mut ranks = vec![Some(unranked); index.drugs.len()];
    for word in wanted.words {
        if !narrow(index, catalog, word, wanted.wholeness, &mut ranks) {
            return Vec::new();
        }
    }
    let ranked = index.drugs.iter().zip(ranks);
    ranked
        .filter_map(|(drug, rank)| Some((*drug, rank?)))
        .collect()
}

/// Completes a rank, unless the product has another strength than the one that is wanted.
fn with_strength(mut rank: Rank, wanted: &Wanted, listed: &Product) -> Option<Rank> {
    rank.is_combination = listed.is_combination();
    if wanted.product.strengths.is_empty() || has_strengths(wanted.product, listed) {
        return Some(rank);
    }
    rank.lacks_strength = listed.strengths.is_empty() && !rank.misses_lead;
    let may_grow = |it: &Unfinished| listed.has_amount_starting(it.digits);
    rank.is_unfinished = !wanted.words.is_empty() && wanted.unfinished.is_some_and(may_grow);
    (rank.lacks_strength || rank.is_unfinished).then_some(rank)
}

/// Takes the rank from each drug that lacks the word. Says whether any drug is left.
fn narrow(
    index: &Index,
    catalog: &Catalog,
    word: &str,
    wholeness: Wholeness,
    ranks: &mut [Option<Rank>],
) -> bool {
    let mut grades = vec![Grade::Absent; ranks.len()];
    let fields = [
        (Field::Name, Grade::Name, Grade::NameStart),
        (Field::Other, Grade::Other, Grade::OtherStart),
    ];
    for (field, whole, start) in fields {
        index.field(field).starting_with(word, |own, doc| {
            if own.len() == word.len() {
                grades[doc] = grades[doc].max(whole);
            } else if wholeness == Wholeness::Starts {
                grades[doc] = grades[doc].max(start);
            }
        });
    }
    index.field(Field::Lead).starting_with(word, |_, doc| {
        if let Some(rank) = &mut ranks[doc] {
            rank.misses_lead = false;
        }
    });
    let shape = shape_of(word);
    let mut any_is_left = false;
    for (doc, (slot, grade)) in ranks.iter_mut().zip(grades).enumerate() {
        let Some(rank) = slot else { continue };
        let has_shape =
            || shape.is_some_and(|it| catalog.product(index.drugs[doc]).shape.is_surely(&it));
        if grade != Grade::Name && !has_shape() {
            if grade == Grade::Absent {
                *slot = None;
                continue;
            }
            rank.starts = rank.starts.saturating_add(u8::from(grade != Grade::Other));
            rank.secondary = rank
                .secondary
                .saturating_add(u8::from(grade != Grade::NameStart));
        }
        any_is_left = true;
    }
    any_is_left
}
