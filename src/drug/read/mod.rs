//! Text to a [`Product`], in four steps:
//!
//! 1. `items` gives each word or phrase its meaning.
//! 2. `directions` sets aside what a prescription says beyond the drug.
//! 3. `names` decides which ingredients and brands are named, and `parts` gathers the rest.
//! 4. `settle` fills in what goes without saying, from the products that are known to be made.
//!
//! A label may go through the last two more than once, for `several_forms` and `references`.

mod abbreviation;
mod dashes;
mod directions;
mod items;
mod names;
mod parts;
mod references;
mod settle;
mod several_forms;
mod strengths;

use std::borrow::Cow;
use std::ops::Range;

use super::knowledge::Knowledge;
use super::product::Product;
use super::shape::{Forms, Routes, Shape};
use super::tables::{TABLES, Word};
use super::token::{Tokens, bracketed_brand, key_of};
use items::{Item, Meaning, Writer};

/// In bytes. RxNorm's names end at 3,000, and some steps take the square of a name's length.
pub const LONGEST_NAME: usize = 4000;

/// A typed prescription, as it was read.
#[derive(Clone, Debug, Default)]
pub struct Prescription {
    pub product: Product,
    /// Where the directions start in the text.
    pub directions_at: Option<usize>,
    pub unknown: Vec<UnknownWord>,
}

#[derive(Clone, Debug)]
pub struct UnknownWord {
    pub text: String,
    pub span: Range<usize>,
    /// It stands in the drug's name, so it may be what makes it another drug.
    pub is_in_name: bool,
}

/// Reads a name from a payer's list.
pub fn read_label(text: &str, knowledge: &Knowledge) -> Product {
    let text = &text[..text.floor_char_boundary(LONGEST_NAME)];
    if !text.contains('(') {
        return read_whole_label(text, knowledge);
    }
    references::read_with_pointer(text, knowledge).unwrap_or_else(|| {
        let whole = read_whole_label(text, knowledge);
        references::without_reference_brand(text, whole, knowledge)
    })
}

fn read_whole_label(text: &str, knowledge: &Knowledge) -> Product {
    let text = &*with_only_a_brand_in_square_brackets(text);
    let tokens = Tokens::of(text);
    let items = items::of(&tokens, Writer::Payer, knowledge);
    let read = |items: &[Item]| {
        let names = names::find(text, &tokens, items, Writer::Payer);
        let mut parts = parts::gather(text, &tokens, items, names);
        if parts.product.stated.forms == Forms::PATCH {
            parts.directed.rhythm = directions::rhythm(&tokens, items);
        }
        if parts.product.stated.routes == Routes::INJECTED && names_a_vial_as_rxnorm_does(text) {
            parts.hint = Some(Shape {
                forms: Forms::VIAL,
                ..Shape::default()
            });
        }
        settle::settle(parts, Writer::Payer)
    };
    let row = several_forms::Row {
        text,
        tokens: &tokens,
        items: &items,
    };
    row.read_each_form(read).unwrap_or_else(|| read(&items))
}

/// In other lists "injection" is only the route. RxNorm has other names for pens and syringes.
fn names_a_vial_as_rxnorm_does(text: &str) -> bool {
    let name = text.split_once(" [").map_or(text, |(name, _)| name);
    let Some((before, form)) = name.rsplit_once(" Inject") else {
        return false;
    };
    matches!(form, "ion" | "able Solution" | "able Suspension")
        && [" MG", "/ML", " UNT"].iter().any(|it| before.ends_with(it))
}

/// Reads what a person typed or pasted.
pub fn read_prescription(text: &str, knowledge: &Knowledge) -> Prescription {
    let text = &*with_only_a_brand_in_square_brackets(text);
    let mut tokens = Tokens::of(text);
    dashes::part_counts_from_strengths(text, &mut tokens, knowledge);
    let all = items::of(&tokens, Writer::Prescriber, knowledge);
    let (items, directions) = directions::split(&tokens, &all);
    let names = names::find(text, &tokens, &items, Writer::Prescriber);
    let unknown = unknown_words(&tokens, &items, &names.understood);
    let mut parts = parts::gather(text, &tokens, &items, names);
    parts.directed = directions::directed(&tokens, directions);
    Prescription {
        product: settle::settle(parts, Writer::Prescriber),
        directions_at: directions
            .first()
            .map(|it| tokens.span(it.run.clone()).start),
        unknown,
    }
}

/// Some lists put the generic name where RxNorm puts the brand, and an e-prescription goes on after
/// it. Such brackets are read as round ones.
fn with_only_a_brand_in_square_brackets(text: &str) -> Cow<'_, str> {
    if !text.contains('[') || bracketed_brand(text).is_some_and(|it| !is_generic(it)) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.replace('[', "(").replace(']', ")"))
}

/// Whether a name starts with an ingredient, and is no brand.
pub fn is_generic(name: &str) -> bool {
    if TABLES.products.brand(&key_of(name)).is_some() {
        return false;
    }
    let tokens = Tokens::of(name);
    (1..=tokens.list.len()).any(|len| TABLES.ingredients.by_key(tokens.key(0..len)).is_some())
}

fn unknown_words(tokens: &Tokens, items: &[Item], understood: &[usize]) -> Vec<UnknownWord> {
    let mut words = Vec::new();
    let mut has_drug = false;
    let mut is_past_name = false;
    for (at, item) in items.iter().enumerate() {
        match item.meaning {
            Meaning::Unknown if !understood.contains(&at) => words.push(UnknownWord {
                text: tokens.key(item.run.clone()).to_owned(),
                span: tokens.span(item.run.clone()),
                is_in_name: !is_past_name,
            }),
            Meaning::Quantity(_) | Meaning::Word(Word::Shape(_) | Word::Counted(_)) => {
                is_past_name |= has_drug
            }
            _ => has_drug |= item.names_a_drug(),
        }
    }
    words
}
