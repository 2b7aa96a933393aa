//! Finds drugs by the starts of their words. This serves half-typed names, supplies, and drugs
//! that no table knows.

use super::by_product::Unfinished;
use super::hit::{Hit, Match};
use super::index::{Field, Index};
use crate::drug::{Product, has_strengths, shape_of};
use crate::model::Catalog;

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
    let mut ranks = vec![
        Some(Rank {
            misses_lead: true,
            ..Rank::default()
        });
        index.drugs.len()
    ];
    for word in wanted.words {
        if !narrow(index, catalog, word, wanted.wholeness, &mut ranks) {
            return Vec::new();
        }
    }
    let mut ranked: Vec<(Rank, Hit)> = Vec::new();
    for (drug, rank) in index.drugs.iter().zip(ranks) {
        let Some(mut rank) = rank else { continue };
        let listed = catalog.product(*drug);
        rank.is_combination = listed.is_combination();
        if !wanted.product.strengths.is_empty() && !has_strengths(wanted.product, listed) {
            rank.lacks_strength = listed.strengths.is_empty() && !rank.misses_lead;
            let may_grow = |it: &Unfinished| listed.has_amount_starting(it.digits);
            rank.is_unfinished =
                !wanted.words.is_empty() && wanted.unfinished.is_some_and(may_grow);
            if !rank.lacks_strength && !rank.is_unfinished {
                continue;
            }
        }
        ranked.push((rank, Hit::new(*drug, Match::Name)));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, hit)| hit).collect()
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
