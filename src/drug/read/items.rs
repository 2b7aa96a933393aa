//! Gives each word, phrase and number of a text its meaning.

use std::ops::Range;
use std::sync::Arc;

use crate::drug::amount::{Amount, Per, Unit};
use crate::drug::knowledge::Knowledge;
use crate::drug::known::{Known, Salt};
use crate::drug::product::Brand;
use crate::drug::strength::{Quantity, Strength, read_quantity};
use crate::drug::tables::{IngredientEntry, TABLES, Word};
use crate::drug::token::{Joint, Tokens, key_of};

/// Who wrote the text. Payers cut words short, and prescribers add directions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writer {
    Payer,
    Prescriber,
}

#[derive(Clone)]
pub struct Item {
    pub meaning: Meaning,
    /// Its tokens.
    pub run: Range<usize>,
}

#[derive(Clone)]
pub enum Meaning {
    Ingredient(&'static IngredientEntry, Salt),
    Brand(Brand, Vec<Arc<Known>>),
    Quantity(Quantity),
    Word(Word),
    Unknown,
}

/// No name in the tables has more tokens.
const LONGEST_PHRASE: usize = 7;
/// Fewer letters than this could start too many salts.
const SHORTEST_CUT: usize = 3;
const SHORTEST_CUT_SHAPE: usize = 5;
const INSULIN_STRENGTHS: [f64; 5] = [100.0, 200.0, 300.0, 500.0, 700.0];

impl Item {
    pub fn names_a_drug(&self) -> bool {
        matches!(self.meaning, Meaning::Ingredient(..) | Meaning::Brand(..))
    }

    pub fn word(&self) -> Option<Word> {
        match self.meaning {
            Meaning::Word(word) => Some(word),
            _ => None,
        }
    }

    pub fn strength(&self) -> Option<&Strength> {
        match &self.meaning {
            Meaning::Quantity(Quantity::Strength(strength)) => Some(strength),
            _ => None,
        }
    }
}

pub fn of(tokens: &Tokens, writer: Writer, knowledge: &Knowledge) -> Vec<Item> {
    let mut reader = Reader {
        tokens,
        writer,
        knowledge,
        items: Vec::with_capacity(tokens.list.len()),
    };
    let mut at = 0;
    while at < tokens.list.len() {
        let (meaning, end) = reader.meaning_at(at);
        reader.items.push(Item {
            meaning,
            run: at..end,
        });
        at = end;
    }
    reader.items
}

struct Reader<'a> {
    tokens: &'a Tokens,
    writer: Writer,
    knowledge: &'a Knowledge,
    items: Vec<Item>,
}

impl Reader<'_> {
    /// What starts at this token, and the place of the token after it.
    fn meaning_at(&self, at: usize) -> (Meaning, usize) {
        let tokens = self.tokens;
        if let Some(strength) = self.insulin_strength(at) {
            return (Meaning::Quantity(Quantity::Strength(strength)), at + 2);
        }
        if let Some((strength, end)) = self.grains_of_thyroid(at) {
            return (Meaning::Quantity(Quantity::Strength(strength)), end);
        }
        let phrase = self.longest_phrase(at);
        let is_one_word = phrase.as_ref().is_none_or(|(_, end)| *end == at + 1);
        if is_one_word && let Some(found) = self.cut_name(at) {
            return found;
        }
        // After prednisolone, "AC" is its acetate and adds no codeine.
        if matches!(phrase, Some((Meaning::Word(Word::Line(_)), _)))
            && let Some(salt @ Meaning::Word(Word::Salt(name))) = self.cut_salt(at)
            && !name.is_empty()
        {
            return (salt, at + 1);
        }
        if let Some(phrase) = phrase {
            return phrase;
        }
        if let Some((quantity, end)) = read_quantity(tokens, at) {
            return (Meaning::Quantity(quantity), end);
        }
        let cut = self.cut_salt(at).or_else(|| self.cut_shape(at));
        (cut.unwrap_or(Meaning::Unknown), at + 1)
    }

    /// `U-200`.
    fn insulin_strength(&self, at: usize) -> Option<Strength> {
        let number = self.tokens.number(at + 1)?;
        let is_one = self.tokens.text(at) == "u" && INSULIN_STRENGTHS.contains(&number);
        is_one.then(|| {
            Strength::single(Amount {
                number,
                unit: Some(Unit::Units),
                per: Some((1.0, Per::Millilitre)),
            })
        })
    }

    /// Thyroid is still prescribed by the grain: "1 grain", "1/2 gr".
    fn grains_of_thyroid(&self, at: usize) -> Option<(Strength, usize)> {
        const MG_IN_A_GRAIN: f64 = 60.0;
        let tokens = self.tokens;
        let number = tokens
            .number(at)
            .filter(|_| self.writer == Writer::Prescriber)?;
        let (grains, unit_at) = match (tokens.joint(at + 1), tokens.number(at + 1)) {
            (Some(Joint::Slash), Some(parts)) if parts > 0.0 => (number / parts, at + 2),
            _ => (number, at + 1),
        };
        let is_thyroid = |item: &Item| match &item.meaning {
            Meaning::Ingredient(entry, _) => entry.name == "thyroid",
            Meaning::Brand(_, known) => {
                let mut ingredients = known.iter().flat_map(|it| &it.ingredients);
                ingredients.any(|it| it.name == "thyroid")
            }
            _ => false,
        };
        let is_in_grains = matches!(tokens.text(unit_at), "grain" | "grains" | "gr");
        let amount = Amount {
            number: grains * MG_IN_A_GRAIN,
            unit: Some(Unit::Milligram),
            per: None,
        };
        (is_in_grains && self.items.iter().any(is_thyroid))
            .then(|| (Strength::single(amount), unit_at + 1))
    }

    fn longest_phrase(&self, at: usize) -> Option<(Meaning, usize)> {
        // No name or phrase goes on past a strength's unit.
        let is_a_unit = |at: &usize| matches!(self.tokens.text(*at), "mg" | "mcg" | "ml");
        let last = self.tokens.list.len().min(at + LONGEST_PHRASE);
        let last = (at + 1..last).find(is_a_unit).unwrap_or(last);
        let mut ends = (at + 1..=last).rev().filter(|end| self.may_end(at, *end));
        ends.find_map(|end| Some((self.phrase(at..end)?, end)))
    }

    /// The 12 of "vitamin B 12 mg" is no part of a name, nor is the 3 of "Tylenol 3 times a day".
    fn may_end(&self, start: usize, end: usize) -> bool {
        let tokens = self.tokens;
        if tokens.is_word(end - 1) {
            return true;
        }
        let next = tokens.text(end);
        let is_set_off = tokens.joint(end - 1) == Some(Joint::Space);
        let goes_on = matches!(tokens.joint(end), Some(Joint::Slash | Joint::Dash))
            && tokens.number(end).is_some();
        let is_measured = Unit::parse(next).is_some() || matches!(next, "ml" | "times" | "x");
        end > start + 1 && !(is_set_off && (is_measured || goes_on))
    }

    fn phrase(&self, run: Range<usize>) -> Option<Meaning> {
        let key = self.tokens.key(run.clone());
        let word = match TABLES.words.get(key) {
            // The "daily" of "Lenvima 10 mg daily dose" is no direction, and means nothing else.
            Some(Word::Direction(_)) if self.writer == Writer::Payer && run.start > 0 => {
                Some(Word::Filler)
            }
            word => word.filter(|it| self.allows(*it, &run)),
        };
        if matches!(word, Some(Word::Salt(_))) && self.is_beside_a_base(&run) {
            return word.map(Meaning::Word);
        }
        // "Ca" and "K" are drugs at the start of a prescription, but "Pro" and "Cap" are not later on.
        if word.is_some() && !matches!(word, Some(Word::Salt(_) | Word::Line(_))) && run.start > 0 {
            return word.map(Meaning::Word);
        }
        if self.is_a_pair_of_salts(&run) {
            return None;
        }
        if let Some((entry, salt)) = TABLES.ingredients.by_key(key) {
            // "INH 300" is isoniazid, but "inh albuterol" is inhaled.
            if matches!(word, Some(Word::Shape(_))) && self.tokens.is_word(run.end) {
                return word.map(Meaning::Word);
            }
            return Some(Meaning::Ingredient(entry, salt));
        }
        self.brand(key).or(word.map(Meaning::Word))
    }

    fn brand(&self, key: &str) -> Option<Meaning> {
        if let Some(learnt) = self.knowledge.brand(key) {
            return Some(Meaning::Brand(learnt.brand.clone(), learnt.known.clone()));
        }
        let entry = TABLES.products.brand(key)?;
        let brand = Brand {
            name: entry.name.into(),
            key: key_of(entry.name),
        };
        Some(Meaning::Brand(brand, TABLES.products.of_brand(entry)))
    }

    fn allows(&self, word: Word, run: &Range<usize>) -> bool {
        // Words run together only in names. "Pro pel" is no form, but "auto injector" is.
        let spans_a_comma = (run.start + 1..run.end)
            .any(|at| matches!(self.tokens.joint(at), Some(Joint::Comma | Joint::Hash)));
        let follows_a_form = || {
            let before = self.items.last().and_then(Item::word);
            matches!(before, Some(Word::Shape(_) | Word::Counted(_)))
        };
        match word {
            _ if spans_a_comma => false,
            Word::Filler if self.writer == Writer::Payer && run.start == 0 => {
                self.tokens.text(0).len() > 1
            }
            // From a prescriber, "twice daily" says how to take it, and not which product.
            Word::Purpose(_) if self.writer == Writer::Prescriber => !matches!(
                TABLES.words.get(self.tokens.text(run.start)),
                Some(Word::Direction(_))
            ),
            Word::Code(_) => self.writer == Writer::Payer && follows_a_form(),
            Word::Direction(_) => self.writer == Writer::Prescriber,
            _ => true,
        }
    }

    /// "Calcium" is a salt after atorvastatin or before "clavulanate", and a drug by itself.
    fn is_beside_a_base(&self, run: &Range<usize>) -> bool {
        let is_joined = self
            .tokens
            .joint(run.start)
            .is_some_and(|it| it >= Joint::Dash);
        let leads_a_base = self.tokens.joint(run.end) == Some(Joint::Space)
            && self.tokens.is_word(run.end)
            && TABLES.words.get(self.tokens.text(run.end)).is_none();
        let before = self.items.last().map(|it| &it.meaning);
        match before {
            Some(Meaning::Word(Word::Salt(_))) => !is_joined || !self.is_ingredient(run),
            Some(Meaning::Ingredient(..) | Meaning::Brand(..)) => !is_joined || leads_a_base,
            Some(Meaning::Unknown) => !is_joined,
            // One salt before another is a compound of its own: "potassium gluconate".
            _ => matches!(
                TABLES.words.get(self.tokens.text(run.end)),
                Some(Word::Salt(_))
            ),
        }
    }

    /// "Sodium phosphate" is a drug, but not after prednisolone.
    fn is_a_pair_of_salts(&self, run: &Range<usize>) -> bool {
        let is_salt = |at| matches!(TABLES.words.get(self.tokens.text(at)), Some(Word::Salt(_)));
        matches!(
            self.items.last().map(|it| &it.meaning),
            Some(Meaning::Ingredient(..))
        ) && run.len() == 2
            && self.tokens.joint(run.start) == Some(Joint::Space)
            && run.clone().all(is_salt)
    }

    fn is_ingredient(&self, run: &Range<usize>) -> bool {
        let key = self.tokens.key(run.clone());
        TABLES.ingredients.by_key(key).is_some()
    }

    /// A name whose second word is cut short: "ISOSORBIDE MONONIT", "POT CL".
    fn cut_name(&self, at: usize) -> Option<(Meaning, usize)> {
        let spelt_out = |at: usize| match TABLES.words.get(self.tokens.text(at)) {
            Some(Word::Salt(salt)) => salt,
            _ => self.tokens.text(at),
        };
        if !self.tokens.is_word(at + 1)
            || self.tokens.joint(at + 1) != Some(Joint::Space)
            || self.is_a_pair_of_salts(&(at..at + 2))
        {
            return None;
        }
        let first = spelt_out(at);
        let mut candidates = TABLES.ingredients.with_first_word(first).peekable();
        candidates.peek()?;
        let written = self.tokens.text(at + 1);
        let whole = spelt_out(at + 1);
        let goes_on = |entry: &&IngredientEntry| {
            let rest = &entry.name[first.len() + 1..];
            rest == whole || (written.len() >= SHORTEST_CUT && rest.starts_with(written))
        };
        let mut fitting: Vec<_> = candidates.filter(goes_on).collect();
        fitting.sort_by_key(|entry| entry.name.len());
        // "Insulin lis" is insulin lispro, and not its protamine; two unrelated names are no answer.
        let shortest = *fitting.first()?;
        let is_sure = fitting.iter().all(|it| it.name.starts_with(shortest.name));
        is_sure.then_some((Meaning::Ingredient(shortest, Salt::Unstated), at + 2))
    }

    /// A form or device that a label is short of room for: "INHALR", "KWKPN".
    fn cut_shape(&self, at: usize) -> Option<Meaning> {
        let word = self.tokens.text(at);
        let may_be_one = self.writer == Writer::Payer
            && word.len() >= SHORTEST_CUT_SHAPE
            && self.tokens.joint(at) == Some(Joint::Space)
            && self.items.iter().any(Item::names_a_drug);
        may_be_one
            .then(|| TABLES.words.shape_cut_to(word))?
            .map(Meaning::Word)
    }

    /// A salt that is cut short after its base: "SUL", "BUTYR".
    fn cut_salt(&self, at: usize) -> Option<Meaning> {
        let word = self.tokens.text(at);
        if self.tokens.joint(at) != Some(Joint::Space) {
            return None;
        }
        let Meaning::Ingredient(entry, _) = self.items.last()?.meaning else {
            return None;
        };
        if let Salt::Counting(salt) = entry.salt_starting(word) {
            return Some(Meaning::Word(Word::Salt(salt)));
        }
        // Passing over the "sucinate" of metoprolol would give the tartrate, another medicine.
        if self.writer == Writer::Prescriber
            && let Some(salt) = entry.salts.iter().find(|it| is_a_misspelling(word, it))
        {
            return Some(Meaning::Word(Word::Salt(salt)));
        }
        // A prescriber's "lisinopril hydro" is more likely the start of a second ingredient.
        let may_be_a_drug = self.writer == Writer::Prescriber && word.starts_with("hyd");
        (word.len() >= SHORTEST_CUT && TABLES.words.starts_a_salt(word) && !may_be_a_drug)
            .then_some(Meaning::Word(Word::Salt("")))
    }
}

/// Whether a word that no table has is a slip or two away from a salt.
fn is_a_misspelling(word: &str, salt: &str) -> bool {
    const LETTERS_FOR_EACH_SLIP: usize = 4;
    const MOST_SLIPS: usize = 2;
    let slips = (salt.len() / LETTERS_FOR_EACH_SLIP).min(MOST_SLIPS);
    word.len().abs_diff(salt.len()) <= slips
        && strsim::osa_distance(word, salt) <= slips
        && TABLES.words.get(word).is_none()
        && TABLES.ingredients.by_key(word).is_none()
}
