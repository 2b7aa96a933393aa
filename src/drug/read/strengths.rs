//! Holds written strengths against those that a drug is known to be made in.

use std::borrow::Cow;

use super::items::Writer;
use crate::drug::amount::Fit;
use crate::drug::known::{Ingredient, Known, KnownStrength};
use crate::drug::strength::{Order, Strength};

/// Puts the amounts of a strength in the order of `to`, where it has one for each ingredient.
pub fn reorder(strength: &mut Strength, from: &[Ingredient], to: &[Ingredient]) {
    if strength.amounts.len() != from.len() || from.len() != to.len() {
        return;
    }
    let amount_of = |ingredient: &Ingredient| {
        let at = from.iter().position(|it| it.name == ingredient.name)?;
        Some(strength.amounts[at])
    };
    if let Some(amounts) = to.iter().map(amount_of).collect() {
        strength.amounts = amounts;
    }
}

/// Judges written strengths whose amounts are in the order of `ingredients`.
pub struct Matcher<'a> {
    pub ingredients: &'a [Ingredient],
    pub writer: Writer,
}

impl Matcher<'_> {
    /// The strengths of a known product that a written one can be.
    pub fn fits<'k>(
        &self,
        written: &Strength,
        known: &'k Known,
    ) -> impl Iterator<Item = (Fit, &'k KnownStrength)> {
        let mut written = Cow::Borrowed(written);
        let is_combination = written.amounts.len() > 1;
        if is_combination {
            reorder(written.to_mut(), self.ingredients, &known.ingredients);
            if self.writer == Writer::Prescriber && self.means_its_order(&written, known) {
                written.to_mut().order = Order::Stated;
            }
        }
        let by_volume = written.with_last_as_volume();
        known.strengths.iter().filter_map(move |candidate| {
            let readings = std::iter::once(&*written).chain(&by_volume);
            let best = readings.filter_map(|it| fit(it, candidate, known)).min()?;
            Some((best, candidate))
        })
    }

    /// "Amlodipine benazepril 10/5" means what it says, since amlodipine comes in 10 mg.
    /// "Acetaminophen oxycodone 5/325" only has its numbers the other way round.
    fn means_its_order(&self, written: &Strength, known: &Known) -> bool {
        let first = self.ingredients.first();
        let at = first.and_then(|first| {
            known
                .ingredients
                .iter()
                .position(|it| it.name == first.name)
        });
        let Some(at) = at.filter(|_| written.amounts.len() == known.ingredients.len()) else {
            return false;
        };
        let mut amounts = known
            .strengths
            .iter()
            .filter_map(|it| it.strength.amounts.get(at));
        amounts.any(|amount| {
            amount
                .fit(&written.amounts[at], known.shape.forms)
                .is_some()
        })
    }
}

fn fit(written: &Strength, candidate: &KnownStrength, known: &Known) -> Option<Fit> {
    let forms = known.shape.forms;
    let main = &candidate.strength;
    let mut spellings = candidate.also.iter();
    if let Some(fit) = spellings.find_map(|also| written.fit_in_order(also, forms)) {
        return Some(written.fit(main, forms).map_or(fit, |own| own.min(fit)));
    }
    // Adderall and Macrobid are known by the sum of what RxNorm lists apart.
    if let ([whole], [_, _, ..]) = (&main.amounts[..], &written.amounts[..]) {
        let has_units = !written.is_bare();
        return written.sum().filter(|_| has_units)?.fit(whole, forms);
    }
    let fit = written.fit(main, forms)?;
    // A pen that dials doses is prescribed by them: Ozempic's 2 mg/3 mL pen is not "Ozempic 2".
    let is_plain = |strength: &Strength| strength.amounts.iter().all(|it| it.per.is_none());
    let is_dialled = !is_plain(main) && candidate.also.iter().any(is_plain) && is_plain(written);
    Some(if is_dialled { Fit::Loose } else { fit })
}
