//! Decides which ingredients and brands a text names.

use std::ops::Range;
use std::sync::Arc;

use super::abbreviation::{self, Written};
use super::items::{Item, Meaning, Writer};
use crate::drug::known::{Ingredient, Known, Salt};
use crate::drug::product::Brand;
use crate::drug::tables::{IngredientEntry, TABLES, Word};
use crate::drug::token::{Joint, Place, Tokens, bracketed_brand, key_of};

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

const SUFFIX_LETTERS: usize = 4;

pub fn find(text: &str, tokens: &Tokens, items: &[Item], writer: Writer) -> Names {
    let finder = Finder {
        tokens,
        items,
        writer,
    };
    let mut names = Names::default();
    let mut strangers = Vec::new();
    for mut chain in finder.chains() {
        finder.complete(&mut chain, &mut names.understood);
        if chain.iter().any(|slot| slot.entry.is_some()) {
            finder.mention(&chain, &mut names);
        } else {
            strangers.push(chain);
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
    finder.place_strangers(text, &strangers, &mut names);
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

    /// Slots that are joined by `-`, `/`, `&` or "with", and so make one combination.
    fn chains(&self) -> Vec<Vec<Slot>> {
        let mut chains: Vec<Vec<Slot>> = Vec::new();
        let mut is_joined = false;
        // Whether only salts and a strength stand between here and the latest slot.
        let mut is_open = false;
        for (at, item) in self.items.iter().enumerate() {
            is_joined |= matches!(self.joint(at), Joint::Dash | Joint::Slash | Joint::Plus);
            let latest = chains.last_mut().and_then(|chain| chain.last_mut());
            let (entry, salt) = match item.meaning {
                _ if self.place(at) == Place::SquareBrackets => continue,
                Meaning::Ingredient(entry, salt) => (Some(entry), salt),
                Meaning::Unknown | Meaning::Word(Word::Salt(_))
                    if self.goes_on(at, latest.as_deref()) =>
                {
                    if let Some(slot) = latest {
                        slot.items.end = at + 1;
                    }
                    continue;
                }
                Meaning::Unknown => (None, Salt::Unstated),
                Meaning::Word(Word::Salt(_)) if self.starts_a_compound(at, is_open, is_joined) => {
                    (None, Salt::Unstated)
                }
                Meaning::Word(Word::With) => {
                    is_joined = true;
                    continue;
                }
                Meaning::Word(Word::Salt(_) | Word::Filler) => {
                    is_joined &= self.leads_a_slot(at);
                    continue;
                }
                _ => {
                    is_open &= item.strength().is_some_and(|it| it.amounts.len() == 1);
                    is_joined = false;
                    continue;
                }
            };
            let slot = Slot {
                items: at..at + 1,
                entry,
                salt,
                suffix: None,
            };
            match chains.last_mut() {
                Some(chain) if is_joined && is_open => chain.push(slot),
                _ => chains.push(vec![slot]),
            }
            (is_joined, is_open) = (false, true);
        }
        chains
    }

    /// Whether an item is one more word of the unknown words before it.
    fn goes_on(&self, at: usize, latest: Option<&Slot>) -> bool {
        let is_unknown = latest.is_some_and(|it| it.entry.is_none() && it.items.end == at);
        is_unknown && self.joint(at) <= Joint::Space
    }

    /// Whether a salt's word is the start of a compound that the tables lack: "zinc citrate".
    fn starts_a_compound(&self, at: usize, is_open: bool, is_joined: bool) -> bool {
        let next = self.items.get(at + 1).and_then(Item::word);
        matches!(next, Some(Word::Salt(_)))
            && self.joint(at + 1) == Joint::Space
            && (!is_open || (is_joined && self.items[at - 1].strength().is_some()))
    }

    fn leads_a_slot(&self, at: usize) -> bool {
        let next = self.items.get(at + 1).map(|it| &it.meaning);
        matches!(next, Some(Meaning::Ingredient(..) | Meaning::Unknown))
            && self.joint(at + 1) == Joint::Space
    }

    /// Gives cut names their ingredients, and a biologic its suffix.
    fn complete(&self, chain: &mut Vec<Slot>, understood: &mut Vec<usize>) {
        if chain.iter().all(|slot| slot.entry.is_some()) {
            return;
        }
        let written = chain.iter().map(|slot| match slot.entry {
            Some(entry) => Written::Whole(entry),
            None => Written::Cut(self.words(slot)),
        });
        let strength = self.items.iter().find_map(Item::strength);
        let whole = (chain.len() > 1).then(|| {
            abbreviation::combination(&written.collect::<Vec<_>>(), self.writer, strength)
        });
        let mut whole = whole.flatten().into_iter().flatten();
        let mut completed: Vec<Slot> = Vec::new();
        for mut slot in chain.drain(..) {
            let (found, words) = (whole.next(), self.words(&slot));
            if slot.entry.is_none() {
                let is_label = self.writer == Writer::Payer;
                slot.entry = found.or_else(|| abbreviation::alone(&words).filter(|_| is_label));
                if slot.entry.is_some() {
                    understood.extend(slot.items.clone());
                } else if let Some(base) = completed.last_mut()
                    && self.is_suffix(&slot, base)
                {
                    base.suffix = Some(words[0].to_owned());
                    understood.push(slot.items.start);
                    continue;
                }
            }
            completed.push(slot);
        }
        *chain = completed;
    }

    fn is_suffix(&self, slot: &Slot, base: &Slot) -> bool {
        const BIOLOGIC_STEMS: [&str; 16] = [
            "mab",
            "cept",
            "stim",
            "ase",
            "etin",
            "insulin",
            "alfa",
            "beta",
            "toxin",
            "gene",
            "cel",
            "cog",
            "soma",
            "interferon",
            "globulin",
            "pegol",
        ];
        let name = match base.entry {
            Some(entry) => entry.name.to_owned(),
            None => self.words(base).join(" "),
        };
        self.joint(slot.items.start) == Joint::Dash
            && self.words(slot)[0].len() == SUFFIX_LETTERS
            && (BIOLOGIC_STEMS.iter().any(|stem| name.contains(stem)) || has_a_suffix(&name))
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

    /// The brackets hold the brand, whether or not a table knows it.
    fn take_bracketed(&self, bracketed: &str, names: &mut Names) {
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
    fn place_strangers(&self, text: &str, strangers: &[Vec<Slot>], names: &mut Names) {
        if !names.of_brands.is_empty() {
            return;
        }
        let is_lower_case =
            |chain: &&Vec<Slot>| !self.text_of(text, chain).contains(char::is_uppercase);
        let is_aside = |chain: &&Vec<Slot>| self.place(chain[0].items.start) == Place::Parentheses;
        if names.mentions.is_empty() {
            // In "BRAND TABS (ingredient)" the ingredient is the one in lower case.
            let generic = strangers.iter().filter(is_aside).find(is_lower_case);
            if let Some(chain) = generic.or(strangers.first()) {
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
        if let Some(chain) = strangers.iter().find(is_brand) {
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

fn has_a_suffix(ingredient: &str) -> bool {
    let made = TABLES.products.of_ingredients(ingredient);
    made.iter().any(|it| it.ingredients[0].suffix.is_some())
}

fn brand_named(name: &str) -> Brand {
    Brand {
        name: name.trim().to_owned().into(),
        key: key_of(name),
    }
}
