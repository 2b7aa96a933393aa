//! Finds the drugs that have one typed word, and grades how well each has it.

use super::index::{Field, Index};
use super::spelling::Dictionary;
use crate::drug::lexicon;

/// How a drug has a word. Several may hold at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Grade(u8);

impl Grade {
    pub const NAME_EXACT: u8 = 1;
    pub const NAME_PREFIX: u8 = 2;
    pub const OTHER_EXACT: u8 = 4;
    pub const OTHER_PREFIX: u8 = 8;
    pub const BRAND_EXACT: u8 = 16;
    pub const BRAND_PREFIX: u8 = 32;
    /// The word starts an ingredient or the brand.
    pub const LEAD: u8 = 64;

    pub fn has(self, any_of: u8) -> bool {
        self.0 & any_of != 0
    }

    pub fn is_match(self) -> bool {
        self.has(!Grade::LEAD)
    }
}

/// Each field with its grades for an exact and a prefix match.
const GRADES: [(Field, u8, u8); 4] = [
    (Field::Name, Grade::NAME_EXACT, Grade::NAME_PREFIX),
    (Field::Other, Grade::OTHER_EXACT, Grade::OTHER_PREFIX),
    (Field::Brand, Grade::BRAND_EXACT, Grade::BRAND_PREFIX),
    (Field::Lead, Grade::LEAD, Grade::LEAD),
];
const SHORTEST_BRAND_PREFIX: usize = 3;
const SHORTEST_MISSPELLING: usize = 4;

/// One word against every drug, by document number.
pub struct WordMatches {
    pub grades: Vec<Grade>,
    /// Filled when the word matched nothing and similar spellings stand in for it.
    pub distances: Vec<u8>,
    pub spellings: Vec<String>,
}

impl WordMatches {
    pub fn find(index: &Index, word: &str) -> WordMatches {
        let mut grades = vec![Grade::default(); index.entries.len()];
        for (field, exact, prefix) in GRADES
            .into_iter()
            .filter(|(field, ..)| *field != Field::Brand || word.len() >= SHORTEST_BRAND_PREFIX)
        {
            // A word that starts with this one and is no longer is this one.
            let grade = |own: &str| {
                if own.len() == word.len() {
                    exact
                } else {
                    prefix
                }
            };
            index
                .field(field)
                .starting_with(word, |own, doc| grades[doc].0 |= grade(own));
        }
        if let Some(shorthand) = lexicon::shorthand(word) {
            // Shorthand for several words needs them all.
            let (mut found, mut leads) = (vec![0u8; grades.len()], Vec::new());
            for (at, long) in shorthand.words.iter().enumerate() {
                for field in [Field::Name, Field::Other] {
                    index.field(field).having(long, |doc| found[doc] |= 1 << at);
                }
                index.field(Field::Lead).having(long, |doc| leads.push(doc));
            }
            let all = (1 << shorthand.words.len()) - 1;
            grades
                .iter_mut()
                .zip(found)
                .filter(|(_, found)| *found == all)
                .for_each(|(grade, _)| grade.0 |= Grade::NAME_EXACT);
            leads
                .into_iter()
                .for_each(|doc| grades[doc].0 |= Grade::LEAD);
        }
        WordMatches {
            grades,
            distances: Vec::new(),
            spellings: Vec::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        !self.grades.iter().any(|grade| grade.is_match())
    }

    pub fn try_similar(&mut self, index: &Index, word: &str) {
        if word.len() < SHORTEST_MISSPELLING || !word.is_ascii() {
            return;
        }
        self.distances = vec![u8::MAX; self.grades.len()];
        let dictionary = index
            .dictionary
            .get_or_init(|| Dictionary::of(GRADES.map(|(field, ..)| index.field(field))));
        for (spelling, distance) in dictionary.near(word) {
            self.spellings.push(spelling.to_owned());
            for (field, exact, _) in GRADES {
                index.field(field).having(spelling, |doc| {
                    self.grades[doc].0 |= exact;
                    self.distances[doc] = self.distances[doc].min(distance);
                });
            }
        }
    }
}
