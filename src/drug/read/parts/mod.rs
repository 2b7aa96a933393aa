//! Gathers what a text says about a product, before anything is inferred.

mod ingredients;
mod quantities;

use std::sync::Arc;

use super::directions::Directed;
use super::items::{Item, Meaning};
use super::names::{Mention, Names};
use crate::drug::known::Known;
use crate::drug::product::{Packing, Product, Recognition};
use crate::drug::shape::Shape;
use crate::drug::strength::Strength;
use crate::drug::tables::Word;
use crate::drug::token::{Place, Tokens};

#[derive(Default)]
pub struct Parts {
    /// With what is stated, and nothing else.
    pub product: Product,
    /// The products of its brands, or none if no brand that it names is known.
    pub of_brands: Vec<Arc<Known>>,
    /// Strengths in brackets, which say another one again.
    pub restated: Vec<Strength>,
    pub nicknames: Vec<String>,
    pub hint: Option<Shape>,
    /// "Kit" says nothing of an injection, but sets tablets apart from the loose ones.
    pub says_kit: bool,
    pub directed: Directed,
}

pub const DAYS_IN_A_PACK: [f64; 3] = [21.0, 28.0, 91.0];

pub fn gather(text: &str, tokens: &Tokens, items: &[Item], names: Names) -> Parts {
    let mut parts = Parts::default();
    if text.trim_start().starts_with('{') {
        parts.product.packing = Packing::Pack;
    }
    let mut additions = Vec::new();
    for (at, item) in items.iter().enumerate() {
        let written = tokens.key(item.run.clone());
        match item.word() {
            Some(Word::Line(adds)) if !names.used.contains(&at) => {
                if is_beside_the_name(items, at, &names) {
                    additions.push((written, adds));
                } else {
                    parts.product.other_words.push(written.to_owned());
                }
            }
            // The name before RxNorm's brackets says all that is true of the product.
            Some(_) if tokens.list[item.run.start].place == Place::SquareBrackets => {}
            Some(Word::Filler) if written == "kit" => parts.says_kit = true,
            Some(Word::Supply) if at == 0 && written == "sensor" && is_a_generic(&names) => {
                parts.product.other_words.push(written.to_owned());
            }
            Some(word) => parts.add_word(word),
            None if is_other_word(item, at, &names) => {
                parts.product.other_words.push(written.to_owned());
            }
            None => {}
        }
    }
    parts.add_quantities(tokens, items, &names.mentions);
    parts.product.stated.tighten();
    parts.add_names(names);
    for (written, adds) in additions {
        parts.add_line(written, adds);
    }
    parts
}

/// RxNorm puts "Sensor" before a pen or an inhaler that has one, which is still a drug.
fn is_a_generic(names: &Names) -> bool {
    let is_drug = |it: &Mention| it.entry.is_some() && !it.ingredient.name.contains("glucose");
    names.of_brands.is_empty() && names.mentions.iter().any(is_drug)
}

fn is_other_word(item: &Item, at: usize, names: &Names) -> bool {
    matches!(item.meaning, Meaning::Unknown)
        && !names.used.contains(&at)
        && !names.understood.contains(&at)
}

/// Where a row spells out the ingredients, the words of its brands' names add nothing to them.
fn is_beside_the_name(items: &[Item], at: usize, names: &Names) -> bool {
    let is_the_name = |item: &Item| match item.meaning {
        Meaning::Ingredient(..) => true,
        Meaning::Brand(..) => names.mentions.is_empty(),
        _ => false,
    };
    let is_salt = |item: &&Item| matches!(item.word(), Some(Word::Salt(_)));
    let before = items[..at].iter().rfind(|it| !is_salt(it));
    let leads = at == 0 && items.get(1).is_some_and(is_the_name);
    leads || before.is_some_and(is_the_name)
}

impl Parts {
    fn add_word(&mut self, word: Word) {
        let product = &mut self.product;
        match word {
            Word::Shape(shape) | Word::Code(shape) | Word::Counted(shape) => {
                product.stated.add(shape);
            }
            Word::Hint(shape) => self.hint = Some(shape),
            Word::Purpose(purpose) => product.purpose = Some(purpose),
            Word::Nickname(nickname) => self.nicknames.push(nickname.to_owned()),
            Word::Starter => product.packing = Packing::Starter,
            Word::Supply => product.recognition = Recognition::Supply,
            Word::Salt(_) | Word::Line(_) | Word::With | Word::Direction(_) | Word::Filler => {}
        }
    }
}
