//! Searches again with an unknown word completed or respelt. `rewrites` is how many more words
//! may be changed.

use super::typed::Typed;
use super::{Finder, SHORTEST_COMPLETED};
use crate::drug::{UnknownWord, completions};
use crate::search::hit::{Found, Hit, Match};
use crate::search::reading::Reading;

/// A start that more names share than this is only looked for among the listed ones.
const MOST_COMPLETIONS: usize = 6;
const SHORTEST_MISSPELLING: usize = 4;
const MOST_GUESSES: usize = 4;

impl<'a> Finder<'a> {
    /// An unknown word beside a drug may be the start or a misspelling of a second ingredient.
    pub(super) fn as_combination(&self, typed: &Typed, rewrites: u8) -> Option<Found> {
        let word = typed
            .prescription
            .unknown
            .first()
            .filter(|_| rewrites > 0)?;
        let size = typed.prescription.product.ingredients.len();
        let makes_one = |spelling: &&str| {
            let product = self
                .catalog
                .read_prescription(&typed.replacing(word, spelling))
                .product;
            product.ingredients.len() > size && product.is_made()
        };
        if word.text.len() >= SHORTEST_COMPLETED {
            let mut whole = completions(&word.text)
                .iter()
                .map(String::as_str)
                .filter(makes_one);
            if let Some(whole) = whole.next() {
                return Some(self.find(&typed.replacing(word, whole), rewrites - 1));
            }
        }
        let guess = self.spellings_of(word).into_iter().find(makes_one)?;
        let found = self.find(&typed.replacing(word, guess), rewrites - 1);
        Some(as_guess(word, vec![(guess, found)]))
    }

    /// Adds what the known names that start with an unknown word would find.
    pub(super) fn completed(&self, typed: &Typed, mut by_words: Found, rewrites: u8) -> Found {
        let mut unknown = typed.prescription.unknown.iter();
        let may_complete = |word: &&UnknownWord| {
            word.text.len() >= SHORTEST_COMPLETED
                && completions(&word.text).iter().any(|it| *it != word.text)
        };
        let Some(word) = unknown.find(may_complete) else {
            return by_words;
        };
        let wholes = completions(&word.text);
        if wholes.len() > MOST_COMPLETIONS {
            return by_words;
        }
        let each = wholes
            .iter()
            .map(|whole| self.find(&typed.replacing(word, whole), rewrites));
        let mut each: Vec<Found> = each.filter(|it| it.reading.product().is_some()).collect();
        let is_another_drug = |hit: &Hit, found: &Found| {
            let asked = found.reading.product();
            asked.is_some_and(|it| {
                !self
                    .catalog
                    .product(hit.drug)
                    .has_ingredient(&it.ingredients[0].name)
            })
        };
        if let [only] = &each[..]
            && wholes.len() == 1
            && !by_words.hits.iter().any(|hit| is_another_drug(hit, only))
        {
            return each.remove(0);
        }
        for found in each {
            by_words.extend(
                found
                    .hits
                    .into_iter()
                    .filter(|it| it.how != Match::Similar)
                    .map(|it| Hit::new(it.drug, it.how)),
            );
            by_words.spellings.extend(found.spellings);
        }
        by_words
    }

    /// The likeliest spellings of a word that no name has.
    fn spellings_of(&self, word: &UnknownWord) -> Vec<&'a str> {
        let text = &word.text;
        if text.len() < SHORTEST_MISSPELLING || !text.is_ascii() || self.index.has_word(text) {
            return Vec::new();
        }
        let mut near: Vec<(u8, &str)> = self.index.dictionary().near(text);
        near.sort_unstable();
        near.into_iter()
            .take(MOST_GUESSES)
            .map(|(_, it)| it)
            .collect()
    }

    pub(super) fn respelt(&self, typed: &Typed, rewrites: u8) -> Option<Found> {
        let rewrites = rewrites.checked_sub(1)?;
        let mut unknown = typed.prescription.unknown.iter();
        let (word, spellings) = unknown.find_map(|word| {
            Some((word, self.spellings_of(word))).filter(|(_, it)| !it.is_empty())
        })?;
        let each = spellings
            .into_iter()
            .map(|it| (it, self.find(&typed.replacing(word, it), rewrites)));
        Some(as_guess(word, each.collect()))
    }
}

fn as_guess(word: &UnknownWord, guesses: Vec<(&str, Found)>) -> Found {
    let mut all = Found::default();
    let mut meant = None;
    for (spelling, found) in guesses {
        all.extend(
            found
                .hits
                .iter()
                .map(|hit| Hit::new(hit.drug, Match::Similar)),
        );
        all.spellings.push(spelling.to_owned());
        all.spellings.extend(found.spellings);
        meant.get_or_insert(found.reading);
    }
    all.reading = Reading::Guess {
        misspelt: word.text.clone(),
        meant: Box::new(meant.unwrap_or_default()),
    };
    all
}
