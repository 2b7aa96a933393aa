//! Tells a brand that no table knows from an ingredient, by its brackets and its case.

use super::{Finder, Mention, Names, Slot};
use crate::drug::product::Brand;
use crate::drug::read::items::Meaning;
use crate::drug::tables::Word;
use crate::drug::token::{Joint, Place, key_of};

impl Finder<'_> {
    /// The brackets hold the brand, whether or not a table knows it.
    pub(super) fn take_bracketed(&self, bracketed: &str, names: &mut Names) {
        let inside = (0..self.items.len()).filter(|at| self.place(*at) == Place::SquareBrackets);
        let mut has_more = false;
        for at in inside {
            let meaning = &self.items[at].meaning;
            has_more |= matches!(meaning, Meaning::Unknown | Meaning::Word(Word::Line(_)));
            names.used.push(at);
            names.understood.push(at);
        }
        let is_the_brands = |mention: &Mention| {
            let mut all = names.of_brands.iter().flat_map(|it| &it.ingredients);
            mention.entry.is_none() || all.any(|it| it.name == mention.ingredient.name)
        };
        // "Tylenol Cold" is not Tylenol, but "Fluzone 2025 Formula" is Fluzone.
        let is_another = has_more && !names.mentions.iter().all(is_the_brands);
        if names.brands.is_empty() || is_another {
            names.of_brands.clear();
            names.brands = vec![brand_named(bracketed)];
        }
    }

    /// Chains of which no word is known are the ingredients if nothing else is, and else a brand.
    pub(super) fn place_unknown_chains(
        &self,
        text: &str,
        unknown_chains: &[Vec<Slot>],
        names: &mut Names,
    ) {
        if !names.of_brands.is_empty() {
            return;
        }
        let is_lower_case =
            |chain: &&Vec<Slot>| !self.text_of(text, chain).contains(char::is_uppercase);
        let is_aside = |chain: &&Vec<Slot>| self.place(chain[0].items.start) == Place::Parentheses;
        if names.mentions.is_empty() {
            // In "BRAND TABS (ingredient)" the ingredient is the one in lower case.
            let generic = unknown_chains.iter().filter(is_aside).find(is_lower_case);
            if let Some(chain) = generic.or(unknown_chains.first()) {
                self.mention(chain, names);
            }
        }
        let Some(place) = names.mentions.first().map(|it| it.place) else {
            return;
        };
        if !names.brands.is_empty() || names.mentions.iter().any(|it| it.place != place) {
            return;
        }
        let is_brand = |chain: &&Vec<Slot>| {
            let start = chain[0].items.start;
            let starts_its_part = start == 0 || self.joint(start) == Joint::Bracket;
            self.place(start) != place && starts_its_part && self.looks_like_a_brand(text, chain)
        };
        if let Some(chain) = unknown_chains.iter().find(is_brand) {
            names.brands.push(brand_named(self.text_of(text, chain)));
            let items = chain.iter().flat_map(|slot| slot.items.clone());
            names.used.extend(items.clone());
            names.understood.extend(items);
        }
    }

    /// A remark in brackets, such as "(CF)" or "(Pmdd)", is shorter than a brand or in lower case.
    fn looks_like_a_brand(&self, text: &str, chain: &[Slot]) -> bool {
        const SHORTEST_BRAND: usize = 4;
        let written = self.text_of(text, chain);
        let is_aside = self.place(chain[0].items.start) == Place::Parentheses;
        let is_in_title_case = written.contains(char::is_lowercase);
        written.len() >= SHORTEST_BRAND
            && written.starts_with(char::is_uppercase)
            && (!is_aside || is_in_title_case || text.contains(char::is_lowercase))
    }

    fn text_of<'t>(&self, text: &'t str, chain: &[Slot]) -> &'t str {
        let first = &self.items[chain[0].items.start];
        let last = &self.items[chain[chain.len() - 1].items.end - 1];
        &text[self.tokens.span(first.run.start..last.run.end)]
    }
}

fn brand_named(name: &str) -> Brand {
    Brand {
        name: name.trim().to_owned().into(),
        key: key_of(name),
    }
}
