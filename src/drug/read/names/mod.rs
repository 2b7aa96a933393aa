//! Decides which ingredients and brands a text names.

mod brands;
mod chains;
mod completion;

use std::ops::Range;
use std::sync::Arc;

use super::items::{Item, Meaning, Writer};
use crate::drug::known::{Ingredient, Known, Salt};
use crate::drug::product::Brand;
use crate::drug::tables::{IngredientEntry, Word};
use crate::drug::token::{Joint, Place, Tokens, bracketed_brand};

#[derive(Default)]
pub struct Names {
    /// In the order of the text. One ingredient may be mentioned twice.
    pub mentions: Vec<Mention>,
    pub brands: Vec<Brand>,
    /// The products of the brands that some source knows.
    pub of_brands: Vec<Arc<Known>>,
    /// The places of the unknown items that turned out to be part of a known name.
    pub understood: Vec<usize>,
    /// The places of the unknown items that stand for an ingredient or a brand.
    pub used: Vec<usize>,
}

pub struct Mention {
    pub ingredient: Ingredient,
    /// `None` for words that no table knows.
    pub entry: Option<&'static IngredientEntry>,
    /// The place of its first item.
    pub at: usize,
    pub place: Place,
}

/// A known ingredient, or a run of unknown words that may be one.
struct Slot {
    items: Range<usize>,
    entry: Option<&'static IngredientEntry>,
    salt: Salt,
    suffix: Option<String>,
}

pub fn find(text: &str, tokens: &Tokens, items: &[Item], writer: Writer) -> Names {
    let finder = Finder {
        tokens,
        items,
        writer,
    };
    let mut names = Names::default();
    let mut unknown_chains = Vec::new();
    for mut chain in finder.chains() {
        finder.complete(&mut chain, &mut names.understood);
        if chain.iter().any(|slot| slot.entry.is_some()) {
            finder.mention(&chain, &mut names);
        } else {
            unknown_chains.push(chain);
        }
    }
    for item in items {
        if let Meaning::Brand(brand, known) = &item.meaning
            && !names.brands.contains(brand)
        {
            names.brands.push(brand.clone());
            names.of_brands.extend(known.iter().cloned());
        }
    }
    if let Some(bracketed) = bracketed_brand(text) {
        finder.take_bracketed(bracketed, &mut names);
    }
    finder.place_unknown_chains(text, &unknown_chains, &mut names);
    finder.add_salts(&mut names.mentions);
    names
}

struct Finder<'a> {
    tokens: &'a Tokens,
    items: &'a [Item],
    writer: Writer,
}

impl Finder<'_> {
    fn joint(&self, item: usize) -> Joint {
        self.tokens.list[self.items[item].run.start].joint
    }

    fn place(&self, item: usize) -> Place {
        self.tokens.list[self.items[item].run.start].place
    }

    fn words(&self, slot: &Slot) -> Vec<&str> {
        let items = self.items[slot.items.clone()].iter();
        let tokens = items.flat_map(|item| item.run.clone());
        tokens.map(|at| self.tokens.text(at)).collect()
    }

    fn mention(&self, chain: &[Slot], names: &mut Names) {
        for slot in chain {
            let name = match slot.entry {
                Some(entry) => entry.name.into(),
                None => self.base_words(slot).into(),
            };
            if slot.entry.is_none() {
                names.used.extend(slot.items.clone());
            }
            names.mentions.push(Mention {
                ingredient: Ingredient {
                    name,
                    salt: slot.salt,
                    suffix: slot.suffix.clone(),
                },
                entry: slot.entry,
                at: slot.items.start,
                place: self.place(slot.items.start),
            });
        }
    }

    /// An unknown ingredient's words, less the salts at their end.
    fn base_words(&self, slot: &Slot) -> String {
        let is_unknown = |at: &usize| matches!(self.items[*at].meaning, Meaning::Unknown);
        let last = slot.items.clone().rfind(is_unknown);
        let end = last.map_or(slot.items.end, |last| last + 1);
        let runs = self.items[slot.items.start..end].iter();
        let words: Vec<&str> = runs.map(|it| self.tokens.key(it.run.clone())).collect();
        words.join(" ")
    }

    /// A salt belongs to the ingredient before it, or to the first if none is before it.
    fn add_salts(&self, mentions: &mut [Mention]) {
        for (at, item) in self.items.iter().enumerate() {
            let before = mentions.iter().rposition(|it| it.at < at);
            let Some(mention) = mentions.get_mut(before.unwrap_or(0)) else {
                return;
            };
            let Some(entry) = mention.entry else {
                continue;
            };
            let stated = match item.meaning {
                Meaning::Word(Word::Salt(word)) => entry.salt(word),
                // The salt of a name that is itself cut short: "TESTOSTERON ENAN".
                Meaning::Unknown if at == mention.at + 1 && self.joint(at) == Joint::Space => {
                    entry.salt_starting(self.tokens.key(item.run.clone()))
                }
                _ => continue,
            };
            let salt = &mut mention.ingredient.salt;
            *salt = entry.more_telling(*salt, stated);
        }
    }
}
