//! Decides what a query asks for, and finds it. In turn it may be a code, a class, a known drug,
//! the start of one, words of a listed name, or a misspelling.

mod rewrite;
mod typed;

use super::by_words::{Wanted, Wholeness};
use super::hit::{Found, Hit, Match};
use super::index::Index;
use super::query::Query;
use super::reading::{Reading, Understood};
use super::typing::Typing;
use super::{by_code, by_product, by_words};
use crate::drug::{ClassId, Prescription, Recognition, classes_called, classes_like, relate};
use crate::model::Catalog;
use crate::model::text::is_digits;
use typed::Typed;

const SHORTEST_COMPLETED: usize = 3;
/// How many words of one query may be completed or respelt.
const MOST_REWRITES: u8 = 2;

pub fn find(index: &Index, catalog: &Catalog, query: &Query) -> Found {
    // "0." says nothing yet.
    let is_only_begun = query.typing == Typing::Ongoing
        && query.ndcs.is_empty()
        && matches!(&*query.text, "0" | "0." | "0.0");
    if query.is_blank() || is_only_begun {
        let all = index.drugs.iter().map(|drug| Hit::new(*drug, Match::Name));
        return Found::new(all.collect(), Reading::Blank);
    }
    let finder = Finder {
        index,
        catalog,
        typing: query.typing,
    };
    let mut found = match by_code::find(index, catalog, query) {
        Some(found) if !found.hits.is_empty() || !is_digits(&query.text) => found,
        Some(found) if found.reading.product().is_some() => found,
        _ => finder.find(&query.text, MOST_REWRITES),
    };
    by_code::add_starts(index, query, &mut found);
    found
}

#[derive(Clone, Copy)]
struct Finder<'a> {
    index: &'a Index,
    catalog: &'a Catalog,
    typing: Typing,
}

impl Finder<'_> {
    fn find(&self, text: &str, rewrites: u8) -> Found {
        let typed = Typed::read(self.catalog, text, self.typing);
        let product = &typed.prescription.product;
        let is_known = product.recognition == Recognition::Known;
        let is_ingredient =
            is_known && product.brands.is_empty() && typed.prescription.unknown.is_empty();
        let classes = classes_called(text);
        if !classes.is_empty() && !is_ingredient {
            return self.by_class(&typed, classes);
        }
        if is_known {
            return self.by_known_drug(&typed, rewrites);
        }
        let wholeness = match self.typing {
            Typing::Finished if !product.strengths.is_empty() => Wholeness::StartsOfLongWords,
            _ => Wholeness::Starts,
        };
        let mut found = Found::new(self.by_words(&typed, wholeness), Reading::Words);
        if is_digits(text) {
            let mut coded = Found::new(
                by_code::having(self.index, &[text.to_owned()]),
                Reading::Words,
            );
            coded.extend(found.hits);
            return coded;
        }
        if rewrites > 0 {
            found = self.completed(&typed, found, rewrites - 1);
        }
        if !found.hits.is_empty() || found.reading.product().is_some() {
            return found;
        }
        let classes = classes_like(text);
        if !classes.is_empty() && text.len() >= SHORTEST_COMPLETED && product.strengths.is_empty() {
            return self.by_class(&typed, classes);
        }
        self.respelt(&typed, rewrites).unwrap_or(found)
    }

    fn by_words(&self, typed: &Typed, wholeness: Wholeness) -> Vec<Hit> {
        let unfinished = typed.unfinished();
        let having = |words: &[&str]| {
            let product = &typed.prescription.product;
            let wanted = Wanted {
                words,
                wholeness,
                product,
                unfinished: unfinished.as_ref(),
            };
            let says_nothing = words.is_empty() && product.strengths.is_empty();
            if says_nothing && self.typing == Typing::Finished {
                return Vec::new();
            }
            by_words::find(self.index, self.catalog, &wanted)
        };
        // What looks like directions may be part of a supply's name: "Accu-Chek Guide Me".
        let all = typed.words_before(usize::MAX);
        let name = typed.name_words();
        let hits = having(&all);
        if hits.is_empty() && name.len() < all.len() {
            having(&name)
        } else {
            hits
        }
    }

    fn by_class(&self, typed: &Typed, classes: Vec<ClassId>) -> Found {
        let members = self.index.drugs_in(&classes);
        let mut hits: Vec<Hit> = members.map(|drug| Hit::new(drug, Match::Name)).collect();
        hits.sort_by_key(|hit| self.catalog.product(hit.drug).is_combination());
        let mut found = Found::new(hits, Reading::Class(classes));
        found.extend(self.by_words(typed, self.wholeness()));
        found
    }

    fn wholeness(&self) -> Wholeness {
        match self.typing {
            Typing::Ongoing => Wholeness::Starts,
            Typing::Finished => Wholeness::WholeWords,
        }
    }

    fn by_known_drug(&self, typed: &Typed, rewrites: u8) -> Found {
        let Prescription {
            product,
            unknown,
            directions_at,
        } = &typed.prescription;
        if let Some(combination) = self.as_combination(typed, rewrites) {
            return combination;
        }
        let words: Vec<&str> = unknown.iter().map(|it| it.text.as_str()).collect();
        let mut hits = by_product::find(
            self.index,
            self.catalog,
            product,
            &words,
            typed.unfinished().as_ref(),
        );
        self.doubt_other_lines(typed, &mut hits);
        let first = hits.first().map(|hit| &self.catalog[hit.drug]);
        let is_ignored = |word: &&&str| first.is_none_or(|it| by_product::lacking(&[word], it) > 0);
        let understood = Understood {
            product: product.clone(),
            set_aside: directions_at.map(|at| set_aside(typed.text, at)),
            ignored: words
                .iter()
                .filter(is_ignored)
                .map(|it| (*it).to_owned())
                .collect(),
        };
        let mut found = Found::new(hits, Reading::Drug(Box::new(understood)));
        found
            .spellings
            .extend(product.ingredient_words().map(str::to_owned));
        found.extend(self.namesakes(typed));
        found
    }

    /// A word after a brand may name another line of it, which no table has. Hits that lack the
    /// word are then only similar.
    fn doubt_other_lines(&self, typed: &Typed, hits: &mut [Hit]) {
        let Prescription {
            product, unknown, ..
        } = &typed.prescription;
        let in_brand = unknown
            .iter()
            .filter(|it| it.is_in_name && !typed.is_still_typing(it) && product.has_other_lines());
        let in_brand: Vec<&str> = in_brand.map(|it| it.text.as_str()).collect();
        for hit in hits {
            if by_product::lacking(&in_brand, &self.catalog[hit.drug]) > 0 {
                *hit = Hit::new(hit.drug, Match::Similar);
            }
        }
    }

    /// A name that has the very words of a known drug must not be lost because it was read as
    /// something else.
    fn namesakes(&self, typed: &Typed) -> impl Iterator<Item = Hit> {
        let asked = &typed.prescription.product;
        let is_another_drug = move |hit: &Hit| {
            let listed = self.catalog.product(hit.drug);
            relate(asked, listed).is_none() && !listed.has_ingredient(&asked.ingredients[0].name)
        };
        let hits = self.by_words(typed, self.wholeness()).into_iter();
        hits.filter(is_another_drug)
            .map(|hit| Hit::new(hit.drug, Match::Similar))
    }
}

/// The directions, with the `#` that may stand before their first number.
fn set_aside(text: &str, at: usize) -> String {
    let start = text[..at].strip_suffix('#').map_or(at, str::len);
    text[start..].trim().to_owned()
}
