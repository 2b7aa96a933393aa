//! What the tables know of single words: which start a name, which say a form, and which are idle.

use std::sync::LazyLock;

use super::amount::Unit;
use super::known::is_within;
use super::product::Product;
use super::shape::Shape;
use super::tables::{TABLES, Word};

/// The first word of each ingredient, other name and brand, in lower case and sorted.
static FIRST_WORDS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let ingredients = TABLES.ingredients.all().iter();
    let ingredients = ingredients.flat_map(|it| std::iter::once(&it.name).chain(&it.other_names));
    let brands = TABLES.products.brands().iter().map(|it| &it.name);
    let first_word = |name: &&str| {
        let word = name.split(|c: char| !c.is_alphabetic()).next()?;
        (!word.is_empty()).then(|| word.to_lowercase())
    };
    let mut all: Vec<String> = ingredients.chain(brands).filter_map(first_word).collect();
    all.sort_unstable();
    all.dedup();
    all
});

/// Each word that starts a known drug's name.
pub fn name_words() -> &'static [String] {
    &FIRST_WORDS
}

/// Those that start with `start`.
pub fn completions(start: &str) -> &'static [String] {
    let all = name_words();
    let from = all.partition_point(|word| word.as_str() < start);
    let len = all[from..].partition_point(|word| word.starts_with(start));
    &all[from..from + len]
}

/// Whether a known drug's name starts with this whole word.
pub fn is_name_word(word: &str) -> bool {
    completions(word).first().is_some_and(|it| it == word)
}

/// Whether a word is one that a name may well leave out: a unit, or a word such as "the".
pub fn is_idle_word(word: &str) -> bool {
    Unit::parse(word).is_some() || matches!(TABLES.words.get(word), Some(Word::Filler | Word::With))
}

/// What a word such as `tab` or `inj` says of a product, if it says anything.
pub fn shape_of(word: &str) -> Option<Shape> {
    match TABLES.words.get(word)? {
        Word::Shape(shape) | Word::Counted(shape) => Some(shape),
        _ => None,
    }
}

/// Whether a word is a known drug, or one of those that prescriptions are written with.
pub fn is_prescription_word(word: &str) -> bool {
    TABLES.words.get(word).is_some() || is_name_word(word)
}

impl Product {
    /// The words that it answers to without being in its name: its ingredients' names.
    pub fn ingredient_words(&self) -> impl Iterator<Item = &str> {
        self.ingredients
            .iter()
            .flat_map(|it| it.name.split([' ', '-']))
    }

    /// Whether its brand is also the start of another medicine's, as Tylenol is of Tylenol PM.
    pub fn has_other_lines(&self) -> bool {
        let Some(brand) = self.brands.first() else {
            return false;
        };
        let is_a_line = |name: &str| {
            let rest = name.strip_prefix(&*brand.name);
            rest.is_some_and(|it| it.starts_with([' ', '-']))
        };
        let lines = TABLES
            .products
            .brands()
            .iter()
            .filter(|it| is_a_line(it.name));
        let mut known = lines.flat_map(|line| TABLES.products.of_brand(line));
        known.any(|it| !is_within(&it.ingredients, &self.ingredients))
    }
}
