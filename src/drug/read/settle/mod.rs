//! Fills in what goes without saying. Of the known products that a text can be, it means the
//! plainest: the main use, the usual route, and immediate release.

mod finish;
mod numbers;
mod plainest;
mod stated;

use std::sync::Arc;

use super::items::Writer;
use super::parts::Parts;
use super::strengths::Matcher;
use crate::drug::amount::Fit;
use crate::drug::known::{Known, ingredient_key, is_within};
use crate::drug::product::{Product, Recognition};
use crate::drug::shape::Routes;
use crate::drug::strength::Strength;
use crate::drug::tables::TABLES;

/// An estrogen and a progestin. A contraceptive with more amounts has more phases, or iron.
const HORMONES_IN_A_PHASE: usize = 2;

pub fn settle(mut parts: Parts, writer: Writer) -> Product {
    let is_branded = !parts.of_brands.is_empty();
    if parts.product.recognition == Recognition::Supply {
        parts.product.shape = parts.product.stated;
        parts.product.meant = parts.product.strengths.clone();
        return parts.product;
    }
    let made = if is_branded {
        products_of_brand(&parts)
    } else {
        TABLES
            .products
            .of_ingredients(&ingredient_key(&parts.product.ingredients))
    };
    let mut settler = Settler {
        candidates: made.clone(),
        made,
        parts,
        writer,
        is_branded,
    };
    settler.forget_idle_words();
    settler.forget_a_misleading_form();
    settler.keep_what_is_stated();
    settler.keep_by_strength();
    settler.keep_plainest();
    settler.finish()
}

/// A brand that covers several sets of ingredients means the first that fits what is stated.
fn products_of_brand(parts: &Parts) -> Vec<Arc<Known>> {
    let all = &parts.of_brands;
    let fits = |known: &&Arc<Known>| known.shape.meets(&parts.product.stated);
    let has_strength = |known: &&Arc<Known>| {
        let matcher = Matcher {
            ingredients: &known.ingredients,
            writer: Writer::Payer,
        };
        let mut written = parts.product.strengths.iter();
        written.any(|it| matcher.fits(it, known).next().is_some())
    };
    let fitting = all
        .iter()
        .filter(fits)
        .find(has_strength)
        .or_else(|| all.iter().find(fits));
    let main = &fitting.unwrap_or(&all[0]).ingredients;
    let is_alike = |known: &&Arc<Known>| {
        known.ingredients.len() == main.len() && is_within(&known.ingredients, main)
    };
    all.iter().filter(is_alike).cloned().collect()
}

struct Settler {
    parts: Parts,
    writer: Writer,
    is_branded: bool,
    /// Every known product of its brand, or else of its ingredients.
    made: Vec<Arc<Known>>,
    /// Those that it can still be.
    candidates: Vec<Arc<Known>>,
}

impl Settler {
    /// Keeps the candidates that pass, unless none does. Says whether any did.
    fn prefer(&mut self, passes: impl Fn(&Known) -> bool) -> bool {
        let any_passes = self.candidates.iter().any(|it| passes(it));
        if any_passes {
            self.candidates.retain(|it| passes(it));
        }
        any_passes
    }

    fn matcher(&self) -> Matcher<'_> {
        let spelt = &self.parts.product.ingredients;
        let of_brand = self.made.first().map(|it| &it.ingredients);
        Matcher {
            ingredients: of_brand
                .filter(|it| it.len() != spelt.len())
                .unwrap_or(spelt),
            writer: self.writer,
        }
    }

    fn best_fit(&self, written: &Strength, known: &Known) -> Option<Fit> {
        self.matcher()
            .fits(written, known)
            .map(|(fit, _)| fit)
            .min()
    }

    fn best_fit_of_any(&self, written: &Strength) -> Option<Fit> {
        let fits = self
            .candidates
            .iter()
            .filter_map(|known| self.best_fit(written, known));
        fits.min()
    }

    /// The routes that all its ingredients have, the usual one first.
    fn usual_routes(&self) -> Vec<Routes> {
        let ingredients = self.parts.product.ingredients.iter();
        let entries: Vec<_> = ingredients
            .filter_map(|it| TABLES.ingredients.named(&it.name))
            .collect();
        match &entries[..] {
            [only] => only.routes().collect(),
            // A combination's main product comes first in the table, unless one is taken by mouth.
            _ => vec![Routes::ORAL],
        }
    }

    fn is_contraceptive(&self) -> bool {
        let mut classes = self.candidates.iter().filter_map(|it| it.class);
        classes.any(|class| class.name().contains("contraceptive"))
    }

    fn has_known_strengths(&self) -> bool {
        !self.is_branded && self.candidates.iter().any(|it| !it.strengths.is_empty())
    }
}
