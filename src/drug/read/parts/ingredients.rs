//! Decides a product's ingredients, from those that are spelt out and those of its brands.

use super::Parts;
use crate::drug::known::{Ingredient, ingredient_key, is_within};
use crate::drug::product::{Packing, Recognition};
use crate::drug::read::names::{Mention, Names};
use crate::drug::tables::TABLES;
use crate::drug::token::Place;

impl Parts {
    pub(super) fn add_names(&mut self, names: Names) {
        let product = &mut self.product;
        if product.recognition == Recognition::Supply && !is_surely_a_drug(&names) {
            return;
        }
        let mentions = &names.mentions;
        let known: Vec<&Mention> = mentions.iter().filter(|it| it.entry.is_some()).collect();
        let spelt = merged(mentions);
        product.brands = names.brands;
        product.recognition = Recognition::Known;
        let mut of_brands = names.of_brands;
        let main_of_brands = of_brands.first().cloned();
        of_brands.retain(|it| is_within(&merged(known.iter().copied()), &it.ingredients));
        // Words that no table knows are more ingredients only beside one that it does.
        let has_more = !known.is_empty()
            && of_brands
                .iter()
                .all(|it| it.ingredients.len() < spelt.len());
        if !of_brands.is_empty() && !has_more {
            product.ingredients = merged(known);
            self.of_brands = of_brands;
            return;
        }
        product.ingredients = spelt;
        if known.len() < mentions.len() || known.is_empty() {
            product.recognition = Recognition::ByWords;
        }
        let is_added = mentions
            .iter()
            .all(|it| it.at > 0 && it.place == Place::Open);
        if let Some(main) = main_of_brands
            && is_added
            && product.packing != Packing::Pack
        {
            self.add_to_brand(&main.ingredients);
        }
    }

    /// "Tylenol with codeine" adds to the brand's ingredients, and is no longer that brand.
    fn add_to_brand(&mut self, of_brand: &[Ingredient]) {
        let mut whole = of_brand.to_vec();
        for added in &self.product.ingredients {
            if !of_brand.iter().any(|it| it.name == added.name) {
                whole.push(added.clone());
            }
        }
        if is_made(&whole) {
            self.product.ingredients = whole;
            self.product.brands.clear();
        }
    }

    /// "Loratadine-D" has pseudoephedrine. Where no such product is known, the word is kept.
    pub(super) fn add_line(&mut self, written: &str, adds: Option<&'static str>) {
        let product = &mut self.product;
        let main = self.of_brands.first().map(|it| &it.ingredients);
        let mut whole = main.unwrap_or(&product.ingredients).clone();
        if let Some(added) = adds {
            if whole.iter().any(|it| it.name.ends_with(added)) {
                return;
            }
            match whole.first() {
                // An insulin's mix has its own protamine, whose share is written first.
                Some(base) if added == "protamine" => {
                    whole.insert(0, Ingredient::named(format!("{} {added}", base.name)));
                }
                _ => whole.push(Ingredient::named(added)),
            }
            if is_made(&whole) {
                product.ingredients = whole;
                product.brands.clear();
                self.of_brands.clear();
                return;
            }
        }
        product.line.push(written.to_owned());
    }
}

/// Whether it is a drug even beside a supply's word. The glucose of a meter is none.
fn is_surely_a_drug(names: &Names) -> bool {
    let mentions = &names.mentions;
    let leads_with_a_drug = mentions
        .first()
        .is_some_and(|it| it.entry.is_some() && it.at == 0);
    let names_glucose = mentions
        .iter()
        .any(|it| it.ingredient.name.contains("glucose"));
    !names.of_brands.is_empty() || (leads_with_a_drug && !names_glucose)
}

fn is_made(ingredients: &[Ingredient]) -> bool {
    let key = ingredient_key(ingredients);
    !TABLES.products.of_ingredients(&key).is_empty()
}

/// Each ingredient once, with the most that any mention says of it.
pub fn merged<'a>(mentions: impl IntoIterator<Item = &'a Mention>) -> Vec<Ingredient> {
    let mut ingredients: Vec<Ingredient> = Vec::new();
    for mention in mentions {
        let new = &mention.ingredient;
        match ingredients.iter_mut().find(|it| it.name == new.name) {
            None => ingredients.push(new.clone()),
            Some(earlier) => {
                if let Some(entry) = mention.entry {
                    earlier.salt = entry.more_telling(earlier.salt, new.salt);
                }
                earlier.suffix = earlier.suffix.take().or(new.suffix.clone());
            }
        }
    }
    ingredients
}
