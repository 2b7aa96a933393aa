//! Ingredients whose names are cut short, as in "AMOX-CLAV" and "SAXAGLIPTN-METFORM".

use super::items::Writer;
use crate::drug::known::{Ingredient, ingredient_key};
use crate::drug::strength::Strength;
use crate::drug::tables::{IngredientEntry, TABLES};

/// One ingredient of a combination, as it is written.
#[derive(Clone)]
pub enum Written<'a> {
    Whole(&'static IngredientEntry),
    Cut(Vec<&'a str>),
}

/// A word by itself must be this long, or "ULTRA" and "CLEAR" would be drugs.
const SHORTEST_ALONE: usize = 6;
/// Beside another ingredient, fewer letters are enough.
const SHORTEST_JOINED: usize = 3;
const MOST_INGREDIENTS: usize = 5;

/// The one combination in the tables that all of these spell, in their order. Where they spell
/// several, as "NORG-EE" does, the strength may tell which.
pub fn combination(
    written: &[Written],
    writer: Writer,
    strength: Option<&Strength>,
) -> Option<Vec<&'static IngredientEntry>> {
    if written.len() > MOST_INGREDIENTS {
        return None;
    }
    let mut found: Vec<(String, Vec<&'static IngredientEntry>)> = Vec::new();
    for ingredients in TABLES.products.combinations(written.len()) {
        let has = |name: &str| ingredients.iter().any(|it| it.name == name);
        let lacks_one = |it: &Written| match it {
            Written::Whole(entry) => !has(entry.name),
            Written::Cut(_) => false,
        };
        if written.iter().any(lacks_one) || !shares_a_start(written, ingredients) {
            continue;
        }
        let entries = ingredients.iter();
        let entries = entries.filter_map(|it| TABLES.ingredients.named(&it.name));
        if let Some(paired) = pair(written, entries.collect(), writer) {
            found.push((ingredient_key(ingredients), paired));
        }
    }
    if let Some(strength) = strength.filter(|_| found.len() > 1) {
        found.retain(|(key, _)| is_made_in(key, strength));
    }
    (found.len() == 1).then(|| found.remove(0).1)
}

/// A quick test that rules most combinations out: one of them is whole, or starts as a name does.
fn shares_a_start(written: &[Written], ingredients: &[Ingredient]) -> bool {
    written.iter().any(|one| match one {
        Written::Whole(_) => true,
        Written::Cut(words) => {
            let start = words[0].as_bytes().get(..SHORTEST_JOINED);
            ingredients
                .iter()
                .any(|it| it.name.as_bytes().get(..SHORTEST_JOINED) == start)
        }
    })
}

fn is_made_in(ingredients: &str, strength: &Strength) -> bool {
    TABLES
        .products
        .of_ingredients(ingredients)
        .iter()
        .any(|known| {
            let mut made = known.strengths.iter();
            made.any(|it| strength.fit(&it.strength, known.shape.forms).is_some())
        })
}

fn pair(
    written: &[Written],
    mut free: Vec<&'static IngredientEntry>,
    writer: Writer,
) -> Option<Vec<&'static IngredientEntry>> {
    let mut paired = Vec::new();
    for one in written {
        let at = free.iter().position(|entry| match one {
            Written::Whole(whole) => whole.name == entry.name,
            Written::Cut(words) => spells(words, entry, writer),
        })?;
        paired.push(free.remove(at));
    }
    Some(paired)
}

fn spells(words: &[&str], entry: &IngredientEntry, writer: Writer) -> bool {
    let mut names = std::iter::once(&entry.name).chain(&entry.other_names);
    words.iter().map(|word| word.len()).sum::<usize>() >= SHORTEST_JOINED
        && names.any(|name| spells_name(words, name, writer))
}

/// Words that are left over after the name must be the start of a salt.
fn spells_name(words: &[&str], name: &str, writer: Writer) -> bool {
    let mut name = name.split(' ');
    words.iter().all(|word| match name.next() {
        Some(whole) => is_short_for(word, whole, writer),
        None => TABLES.words.starts_a_salt(word),
    })
}

/// A payer also drops letters from the middle. From a prescriber that would be a misspelling.
fn is_short_for(short: &str, whole: &str, writer: Writer) -> bool {
    if whole.starts_with(short) {
        return true;
    }
    let mut letters = whole.bytes();
    writer == Writer::Payer
        && short.len() > SHORTEST_JOINED
        && short.as_bytes()[0] == whole.as_bytes().first().copied().unwrap_or_default()
        && short.bytes().all(|letter| letters.any(|it| it == letter))
}

/// The one ingredient whose name starts with these words.
pub fn alone(words: &[&str]) -> Option<&'static IngredientEntry> {
    let first = words.first().filter(|it| it.len() >= SHORTEST_ALONE)?;
    let mut fitting = TABLES.ingredients.starting_with(first).filter(|entry| {
        entry.name.split(' ').count() <= words.len()
            && spells_name(words, entry.name, Writer::Prescriber)
    });
    let only = fitting.next()?;
    fitting.next().is_none().then_some(only)
}
