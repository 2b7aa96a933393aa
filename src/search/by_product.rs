//! Finds the listed products that can be a known one, and then its variants and combinations.

use super::hit::{Hit, Match};
use super::index::Index;
use crate::drug::{Distance, Product, Relation, Tokens, distance, relate};
use crate::model::{Catalog, Drug};

/// A number that is still being typed, and the product that the text names without it.
pub struct Unfinished<'a> {
    pub digits: &'a str,
    pub without: &'a Product,
}

/// What hits on a product are put in order by. Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_other_product: bool,
    /// Its strength only starts with the number that is being typed.
    is_unfinished: bool,
    /// How many of the words that were not understood its name lacks.
    lacking_words: usize,
    relation: Relation,
    distance: Distance,
    has_other_words: bool,
    place: u32,
}

/// Best first. `words` were not understood, and favour the names that have them.
pub fn find(
    index: &Index,
    catalog: &Catalog,
    asked: &Product,
    words: &[&str],
    unfinished: Option<&Unfinished>,
) -> Vec<Hit> {
    let mut ranked: Vec<(Rank, Hit)> = Vec::new();
    for place in index.near(asked) {
        let drug = index.drugs[place as usize];
        let listed = catalog.product(drug);
        let exact = fitting(asked, listed);
        let growing = || {
            let unfinished = unfinished.filter(|it| listed.has_amount_starting(it.digits))?;
            fitting(unfinished.without, listed)
        };
        let Some(relation) = exact.or_else(growing) else {
            continue;
        };
        let rank = Rank {
            is_other_product: !relation.answers(),
            is_unfinished: exact.is_none(),
            lacking_words: lacking(words, &catalog[drug]),
            relation,
            distance: distance(asked, listed),
            has_other_words: !listed.other_words.is_empty(),
            place,
        };
        let how = match relation {
            _ if rank.is_other_product => Match::Similar,
            Relation::Same => Match::Name,
            _ if asked.brands.is_empty() => Match::Name,
            _ => Match::Generic,
        };
        // A strength that has yet to be typed in full has not been asked for.
        let hit = Hit {
            drug,
            how,
            relation: exact,
        };
        ranked.push((rank, hit));
    }
    ranked.sort_unstable_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, hit)| hit).collect()
}

fn fitting(asked: &Product, listed: &Product) -> Option<Relation> {
    relate(asked, listed).filter(|relation| *relation != Relation::Conflicting)
}

/// How many of the words start none of the name's.
pub fn lacking(words: &[&str], drug: &Drug) -> usize {
    if words.is_empty() {
        return 0;
    }
    let name = Tokens::of(&drug.name);
    let is_lacking = |word: &&&str| !name.words().any(|(own, _)| own.starts_with(**word));
    words.iter().filter(is_lacking).count()
}
