//! Writes into the product what the known products that it can still be have in common.

use std::sync::Arc;

use super::Settler;
use crate::drug::amount::Fit;
use crate::drug::known::{Ingredient, Known, Salt, ingredient_key};
use crate::drug::product::{Packing, Product, Recognition};
use crate::drug::read::items::Writer;
use crate::drug::read::strengths::reorder;
use crate::drug::shape::{Forms, Releases, Routes};
use crate::drug::strength::{Order, Strength};
use crate::drug::tables::TABLES;

/// What one written strength can be. Amounts are in the usual order of the ingredients.
struct Readings {
    own: Strength,
    /// The known strengths that it fits best.
    known_as: Vec<Strength>,
    /// What the pens of those strengths dial.
    doses: Vec<Strength>,
    is_exact: bool,
}

impl Settler {
    pub(super) fn finish(mut self) -> Product {
        self.settle_strengths();
        self.settle_ingredients();
        self.settle_shape();
        self.settle_packing();
        let mut product = self.parts.product;
        let first = self.candidates.first();
        let of_brand = self.made.first().filter(|_| self.is_branded);
        let shared = first.or(of_brand).and_then(|it| it.purpose);
        if self.candidates.iter().all(|it| it.purpose == shared) {
            product.purpose = product.purpose.or(shared);
        }
        product.classes = match first.or(of_brand).and_then(|it| it.class) {
            Some(class) => vec![class],
            None => {
                let entries = product.ingredients.iter();
                let entries = entries.filter_map(|it| TABLES.ingredients.named(&it.name));
                entries
                    .filter_map(|it| it.class(product.shape.routes))
                    .collect()
            }
        };
        product.classes.dedup();
        product.known = self.candidates;
        // There are thousands of products, and most of these lists hold one item in room for four.
        product.written.shrink_to_fit();
        product.brands.shrink_to_fit();
        product.known.shrink_to_fit();
        product
    }

    /// The order in which the tables give these ingredients, whichever brand is named.
    fn usual_order(&self) -> Vec<Ingredient> {
        let own = self.matcher().ingredients;
        let mut ordered = own.to_vec();
        if own.len() > 1 {
            let siblings = TABLES.products.of_ingredients(&ingredient_key(own));
            match siblings.first() {
                Some(first) => {
                    let place =
                        |name: &str| first.ingredients.iter().position(|it| it.name == name);
                    ordered.sort_by_key(|it| place(&it.name));
                }
                None => ordered.sort_unstable(),
            }
        }
        ordered
    }

    /// Each written strength becomes the known ones that it fits best.
    fn settle_strengths(&mut self) {
        let order = self.usual_order();
        let stated = &self.parts.product.strengths;
        let mut shown = Vec::with_capacity(stated.len());
        let mut meant = Vec::with_capacity(stated.len());
        for written in stated {
            let mut readings = self.readings_of(written, &order);
            self.add_shown(&mut shown, &mut readings, &order);
            self.add_meant(&mut meant, readings, &order);
        }
        for written in &self.parts.restated {
            self.add_meant(&mut meant, self.readings_of(written, &order), &order);
        }
        self.parts.product.written = std::mem::replace(&mut self.parts.product.strengths, shown);
        self.parts.product.meant = meant;
        let spelt = std::mem::replace(&mut self.parts.product.ingredients, order);
        for ingredient in &mut self.parts.product.ingredients {
            let stated = spelt.iter().find(|it| it.name == ingredient.name);
            ingredient.salt = stated.map_or(Salt::Unstated, |it| it.salt);
            ingredient.suffix = stated.and_then(|it| it.suffix.clone());
        }
    }

    fn readings_of(&self, written: &Strength, order: &[Ingredient]) -> Readings {
        let matcher = self.matcher();
        let best = self.best_fit_of_any(written);
        let mut known_as = Vec::new();
        let mut doses = Vec::new();
        for known in &self.candidates {
            let fits = matcher.fits(written, known);
            for (_, candidate) in fits.filter(|(fit, _)| Some(*fit) == best) {
                let mut strength = candidate.strength.clone();
                reorder(&mut strength, &known.ingredients, order);
                add_once(&mut known_as, strength);
                doses.extend(known.dialled_doses(candidate).cloned());
            }
        }
        let mut own = written.clone();
        reorder(&mut own, matcher.ingredients, order);
        Readings {
            own,
            known_as,
            doses,
            is_exact: best == Some(Fit::Exact),
        }
    }

    fn add_shown(&self, shown: &mut Vec<Strength>, readings: &mut Readings, order: &[Ingredient]) {
        if self.writer == Writer::Payer && !readings.doses.is_empty() {
            for dose in readings.doses.drain(..) {
                add_once(shown, dose);
            }
            return;
        }
        // Insulin is known by its units in a millilitre, and not by what a pen holds.
        let is_insulin = order.iter().any(|it| it.name.starts_with("insulin"));
        let own = &readings.own;
        let is_clearer =
            readings.is_exact || is_insulin || own.is_bare() || own.amounts.len() < order.len();
        match &readings.known_as[..] {
            [only] if is_clearer => add_once(shown, only.clone()),
            _ => add_once(shown, own.clone()),
        }
    }

    fn add_meant(&self, meant: &mut Vec<Strength>, readings: Readings, order: &[Ingredient]) {
        let Readings {
            mut own,
            known_as,
            is_exact,
            ..
        } = readings;
        if !is_exact {
            if own.amounts.len() > order.len() {
                meant.extend(own.with_last_as_volume());
            }
            if self.writer == Writer::Prescriber
                && self.has_known_strengths()
                && known_as.is_empty()
            {
                own.order = own.order.max(Order::Stated);
            }
            if own.amounts.len() >= order.len() || known_as.is_empty() {
                meant.push(own);
            }
        }
        meant.extend(known_as);
    }

    /// A salt or suffix goes without saying where all candidates have it. So does the ordinary
    /// salt, where the first has that.
    fn settle_ingredients(&mut self) {
        let of_brand = self.is_branded && self.candidates.is_empty();
        let sources = if of_brand {
            &self.made
        } else {
            &self.candidates
        };
        for ingredient in &mut self.parts.product.ingredients {
            let all = sources.iter().flat_map(|known| &known.ingredients);
            let namesakes: Vec<_> = all.filter(|it| it.name == ingredient.name).collect();
            let Some(first) = namesakes.first() else {
                continue;
            };
            let has_ordinary = namesakes.iter().any(|it| it.salt == Salt::Ordinary);
            if ingredient.salt == Salt::Unstated && has_ordinary {
                ingredient.salt = Salt::Ordinary;
            } else if ingredient.salt == Salt::Unstated
                && namesakes.iter().all(|it| it.salt == first.salt)
            {
                ingredient.salt = first.salt;
            }
            if ingredient.suffix.is_none() && namesakes.iter().all(|it| it.suffix == first.suffix) {
                ingredient.suffix.clone_from(&first.suffix);
            }
        }
    }

    /// The "therapy pack" of a drug that always comes in one is the drug itself, and no starter.
    /// A "kit" of tablets is a pack too.
    fn settle_packing(&mut self) {
        let is_packed = |known: &Arc<Known>| {
            let forms = known.shape.forms;
            forms.contains(Forms::KIT) && known.shape.routes != Routes::INJECTED
        };
        let is_swallowed = |known: &Arc<Known>| Forms::SWALLOWED.contains(known.shape.forms);
        let is_a_pack = match self.parts.product.packing {
            Packing::Starter => self.candidates.iter().all(is_packed) || self.is_contraceptive(),
            Packing::Loose => self.parts.says_kit && self.candidates.iter().all(is_swallowed),
            Packing::Pack => true,
        };
        if is_a_pack && !self.candidates.is_empty() {
            self.parts.product.packing = Packing::Pack;
        }
    }

    fn settle_shape(&mut self) {
        let mut shape = self.parts.product.stated;
        let all = || self.candidates.iter().map(|known| known.shape);
        if let Some(first) = all().next() {
            shape.routes = first.routes;
            shape.releases &= all().map(|it| it.releases).collect();
            if shape.kinds.is_all() {
                shape.kinds = all().map(|it| it.kinds).collect();
            }
            if all().all(|it| it.hours == first.hours) {
                shape.hours = shape.hours.or(first.hours);
            }
            if shape.forms == Forms::TABLETS {
                shape.forms &= all().map(|it| it.forms).collect();
            }
        } else {
            let mut routes = self
                .usual_routes()
                .into_iter()
                .filter(|_| !self.parts.product.is_combination());
            let is_known = self.parts.product.recognition == Recognition::Known;
            let usual = routes.find(|route| shape.routes.contains(*route) && is_known);
            shape.routes = usual.unwrap_or(shape.routes);
            if shape.releases.is_all() {
                shape.releases = match self.writer {
                    Writer::Payer => Releases::IR,
                    Writer::Prescriber => Releases::IR | Releases::DR,
                };
            }
            if shape.forms == Forms::TABLETS && self.writer == Writer::Payer {
                shape.forms = Forms::TABLET;
            }
        }
        shape.tighten();
        self.parts.product.shape = shape;
    }
}

fn add_once(strengths: &mut Vec<Strength>, new: Strength) {
    let is_same = |it: &Strength| it.fit_in_order(&new, Forms::DEVICES) == Some(Fit::Exact);
    if !strengths.iter().any(is_same) {
        strengths.push(new);
    }
}
