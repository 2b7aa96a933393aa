//! Decides which of a text's numbers are strengths, and keeps the known products that have them.

use std::sync::Arc;

use super::{HORMONES_IN_A_PHASE, Settler};
use crate::drug::amount::{Fit, Unit};
use crate::drug::known::Known;
use crate::drug::read::items::Writer;
use crate::drug::read::parts::DAYS_IN_A_PACK;
use crate::drug::read::strengths::reorder;
use crate::drug::shape::Routes;
use crate::drug::strength::Strength;

/// The iron tablets that fill out a month of a contraceptive are left out of its strength.
const MG_OF_IRON_SPACER: f64 = 75.0;
/// One ingredient may be written with two numbers, as in "400/5".
const MOST_AMOUNTS_OF_ONE: usize = 2;

impl Settler {
    pub(super) fn keep_by_strength(&mut self) {
        self.take_nicknames();
        self.drop_other_numbers();
        if let Some(directed) = self.parts.directed.strength.take()
            && self.parts.product.strengths.is_empty()
            && self
                .best_fit_of_any(&directed)
                .is_some_and(|fit| fit <= Fit::Dose)
            && directed
                .amounts
                .iter()
                .all(|it| it.unit != Some(Unit::Units))
        {
            self.parts.product.strengths.push(directed);
        }
        let written = [&self.parts.product.strengths[..], &self.parts.restated].concat();
        for worst in [Fit::Dose, Fit::Loose] {
            let fits = |known: &&Arc<Known>| {
                let mut fits = written.iter().filter_map(|it| self.best_fit(it, known));
                fits.any(|fit| fit <= worst)
            };
            let fitting: Vec<Arc<Known>> = self.candidates.iter().filter(fits).cloned().collect();
            if !fitting.is_empty() {
                self.candidates = fitting;
                return;
            }
        }
    }

    /// "DS" and "#3" stand for a strength.
    fn take_nicknames(&mut self) {
        // The 1 of "Catapres-TTS 1" names a patch, but that of "clonidine 1" does not.
        let takes_numbers = self.is_branded || self.parts.product.is_combination();
        let counts =
            |nickname: &&String| takes_numbers || nickname.starts_with(char::is_alphabetic);
        let all = self
            .candidates
            .iter()
            .flat_map(|known| known.strengths.iter().map(move |it| (known, it)));
        for (known, candidate) in all {
            let product = &mut self.parts.product;
            let is_number = |strength: &Strength| {
                let text = strength.to_string();
                strength.is_bare() && candidate.nicknames.contains(&text)
            };
            let is_named = candidate
                .nicknames
                .iter()
                .filter(counts)
                .any(|it| self.parts.nicknames.contains(it));
            let may_be_numbered = takes_numbers && !candidate.nicknames.is_empty();
            if is_named || (may_be_numbered && product.strengths.iter().any(is_number)) {
                let mut strength = candidate.strength.clone();
                reorder(&mut strength, &known.ingredients, &product.ingredients);
                product.strengths = vec![strength];
                return;
            }
        }
        // The "Jr" of "Humalog Jr" is no strength, but it does name another pen.
        let words = self.parts.nicknames.iter();
        let words = words.filter(|it| it.starts_with(char::is_alphabetic));
        self.parts.product.other_words.extend(words.cloned());
    }

    /// Not every number is a strength: a dose of insulin, a tube's grams, or a "28" in a name.
    fn drop_other_numbers(&mut self) {
        let mut strengths = Vec::new();
        for mut strength in std::mem::take(&mut self.parts.product.strengths) {
            if self.has_iron_spacers() && strength.amounts.len() > HORMONES_IN_A_PHASE {
                strength.amounts.retain(|it| it.number != MG_OF_IRON_SPACER);
            }
            strengths.extend(self.split_amounts(strength));
        }
        let is_whole = |strength: &Strength| strength.amounts.len() > 1;
        if self.matcher().ingredients.len() > 1 && strengths.iter().any(is_whole) {
            strengths.retain(is_whole);
        }
        strengths.retain(|it| !self.is_doubtful(it) || self.best_fit_of_any(it).is_some());
        self.parts.product.strengths = strengths;
        // A label with more amounts than names has ingredients that it leaves out.
        let is_longer = |it: &Strength| {
            it.amounts.len() > MOST_AMOUNTS_OF_ONE && self.best_fit_of_any(it).is_none()
        };
        if self.writer == Writer::Payer
            && self.has_known_strengths()
            && self.matcher().ingredients.len() == 1
            && self.parts.product.strengths.iter().any(is_longer)
        {
            self.parts.product.line.push("combination".to_owned());
        }
    }

    fn has_iron_spacers(&self) -> bool {
        let has = |name: &str| self.matcher().ingredients.iter().any(|it| it.name == name);
        has("ferrous fumarate") && has("ethinyl estradiol")
    }

    /// Several amounts for one ingredient are a pen's doses, as in "0.25-0.5 mg", or the three
    /// enzymes of pancrelipase, which goes by the least.
    fn split_amounts(&self, strength: Strength) -> Vec<Strength> {
        if strength.amounts.len() == 1
            || (strength.is_bare() && self.writer == Writer::Payer)
            || self.matcher().ingredients.len() > 1
            || self.best_fit_of_any(&strength).is_some()
        {
            return vec![strength];
        }
        let mut amounts = strength.amounts.clone();
        if amounts.iter().all(|it| it.unit == Some(Unit::Units)) {
            amounts.sort_by(|a, b| a.number.total_cmp(&b.number));
            amounts.truncate(1);
        }
        let each: Vec<Strength> = amounts.into_iter().map(Strength::single).collect();
        let all_fit = each.iter().all(|it| self.best_fit_of_any(it).is_some());
        if all_fit { each } else { vec![strength] }
    }

    /// Whether a number is a strength only if the drug is known to be made in it.
    fn is_doubtful(&self, strength: &Strength) -> bool {
        let is_label = self.writer == Writer::Payer;
        let has_strengths = self.candidates.iter().any(|it| !it.strengths.is_empty());
        let [only] = &strength.amounts[..] else {
            // A vaccine's season or ages.
            let is_single = self.matcher().ingredients.len() == 1;
            return strength.is_bare()
                && is_single
                && !has_strengths
                && !self.candidates.is_empty();
        };
        let mut names = self.matcher().ingredients.iter().map(|it| &it.name);
        let is_dose = names.any(|it| it.starts_with("insulin")) && only.per.is_none();
        let is_grams = only.unit == Some(Unit::Gram) && only.per.is_none();
        let is_package = is_grams && has_strengths && !self.may_be_dosed_in_grams();
        let is_days = DAYS_IN_A_PACK.contains(&only.number) && self.is_contraceptive();
        is_dose || is_package || (strength.is_bare() && (is_label || is_days))
    }

    fn may_be_dosed_in_grams(&self) -> bool {
        let mut routes = self.candidates.iter().map(|it| it.shape.routes);
        routes.any(|it| it.intersects(Routes::ORAL | Routes::INJECTED))
    }
}
