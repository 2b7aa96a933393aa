//! Keeps the known products that have the route, form, release, salt and use that a text states.

use std::sync::Arc;

use super::{HORMONES_IN_A_PHASE, Settler};
use crate::drug::known::{Known, Salt, ingredient_key, salts_meet};
use crate::drug::shape::{Forms, Kinds, Releases, Routes, Shape};
use crate::drug::tables::TABLES;

impl Settler {
    /// "SR", "24 HR" and "(ADHD)" tell products apart only for the drugs that have such kinds.
    pub(super) fn forget_idle_words(&mut self) {
        let product = &mut self.parts.product;
        product.states_salt = product
            .ingredients
            .iter()
            .any(|it| it.salt != Salt::Unstated);
        let stated = &product.stated;
        if stated.kinds.is_all() && stated.hours.is_none() && product.purpose.is_none() {
            return;
        }
        let key = ingredient_key(self.made.first().map_or(&[], |it| &it.ingredients));
        let siblings = if self.is_branded {
            TABLES.products.of_ingredients(&key)
        } else {
            self.made.clone()
        };
        let product = &mut self.parts.product;
        let stated = &mut product.stated;
        // The "CD" of "Humira CD/UC/HS" is a disease.
        let is_plain = |known: &Arc<Known>| known.shape.releases == Releases::IR;
        if self.is_branded && stated.kinds == Kinds::CD && siblings.iter().all(is_plain) {
            stated.releases = Releases::all();
        }
        let named = siblings.iter().map(|it| it.shape.kinds);
        if !named
            .filter(|it| !it.is_all())
            .any(|it| it.intersects(stated.kinds))
        {
            stated.kinds = Kinds::all();
        }
        if stated.hours.is_some() {
            let is_extended = |known: &Arc<Known>| known.shape.releases == Releases::ER;
            if self.made.iter().any(is_extended) && stated.forms != Forms::PATCH {
                stated.add(Shape {
                    releases: Releases::ER,
                    ..Shape::default()
                });
            }
            if siblings.iter().all(|it| it.shape.hours.is_none()) {
                stated.hours = None;
            }
        }
        if !siblings.iter().any(|it| it.purpose == product.purpose) {
            product
                .other_words
                .extend(product.purpose.take().map(str::to_owned));
        }
        product.states_purpose = product.purpose.is_some();
    }

    /// The capsules and powders of a drug that is only inhaled go in its inhaler, and the tablets
    /// of a vaginal brand are not swallowed.
    pub(super) fn forget_a_misleading_form(&mut self) {
        let stated = &mut self.parts.product.stated;
        let is_inhaled = |known: &Arc<Known>| known.shape.routes == Routes::INHALED;
        let is_filling = (Forms::CAPSULE | Forms::POWDER | Forms::CARTRIDGE).contains(stated.forms);
        if is_filling && !self.made.is_empty() && self.made.iter().all(is_inhaled) {
            stated.routes = Routes::INHALED;
            stated.forms = Forms::DPI;
        }
        let is_vaginal = |known: &Arc<Known>| known.shape.routes == Routes::VAGINAL;
        if self.is_branded && stated.forms == Forms::TABLETS && self.made.iter().all(is_vaginal) {
            stated.routes = Routes::VAGINAL;
            stated.forms = Forms::TABLET | Forms::INSERT;
        }
    }

    pub(super) fn keep_what_is_stated(&mut self) {
        let product = &self.parts.product;
        self.candidates.retain(|known| {
            known.shape.meets(&product.stated)
                && salts_meet(&known.ingredients, &product.ingredients)
                && (product.purpose.is_none() || known.purpose == product.purpose)
        });
        let stated = product.stated;
        let ingredients = product.ingredients.clone();
        if !stated.kinds.is_all() {
            self.prefer(|known| !known.shape.kinds.is_all());
        }
        for suffixed in ingredients.iter().filter(|it| it.suffix.is_some()) {
            self.prefer(|known| {
                known
                    .ingredients
                    .iter()
                    .any(|it| it.suffix == suffixed.suffix)
            });
        }
        self.keep_by_phases();
        if let Some(hint) = self.parts.hint.filter(|_| stated.forms.is_all())
            && self.prefer(|known| known.shape.meets(&hint))
        {
            self.parts.product.stated.add(hint);
        }
    }

    /// Lists mark a contraceptive that has several phases, where its strengths do not.
    fn keep_by_phases(&mut self) {
        let product = &self.parts.product;
        let is_phased = |word: &String| word.ends_with("phasic") && word != "monophasic";
        let says_phases = product.other_words.iter().any(is_phased);
        if says_phases
            || (product.strengths.is_empty() && !self.is_branded && self.is_contraceptive())
        {
            let has_phases = |known: &Known| {
                known
                    .strengths
                    .iter()
                    .any(|it| it.strength.amounts.len() > HORMONES_IN_A_PHASE)
            };
            self.prefer(|known| has_phases(known) == says_phases);
        }
    }
}
