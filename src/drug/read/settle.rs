//! Fills in what goes without saying. Of the known products that a text can be, it means the
//! plainest: the main use, the usual route, and immediate release.

use std::sync::Arc;

use super::items::Writer;
use super::parts::{DAYS_IN_A_PACK, Parts};
use super::strengths::{Matcher, reorder};
use crate::drug::amount::{Fit, Unit};
use crate::drug::known::{Ingredient, Known, Salt, ingredient_key, is_within, salts_meet};
use crate::drug::product::{Product, Recognition};
use crate::drug::shape::{Forms, Kinds, Releases, Routes, Shape};
use crate::drug::strength::{Order, Strength};
use crate::drug::tables::TABLES;

/// The iron tablets that fill out a month of a contraceptive are left out of its strength.
const MG_OF_IRON_SPACER: f64 = 75.0;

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

    /// "SR", "24 HR" and "(ADHD)" tell products apart only for the drugs that have such kinds.
    fn forget_idle_words(&mut self) {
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
            if self.made.iter().any(is_extended) && !stated.forms.eq(&Forms::PATCH) {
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
        product.states_salt = product
            .ingredients
            .iter()
            .any(|it| it.salt != Salt::Unstated);
    }

    /// The capsules and powders of a drug that is only inhaled go in its inhaler.
    fn forget_a_misleading_form(&mut self) {
        let stated = &mut self.parts.product.stated;
        let is_inhaled = |known: &Arc<Known>| known.shape.routes == Routes::INHALED;
        let is_filling = (Forms::CAPSULE | Forms::POWDER | Forms::CARTRIDGE).contains(stated.forms);
        if is_filling && !self.made.is_empty() && self.made.iter().all(is_inhaled) {
            stated.routes = Routes::INHALED;
            stated.forms = Forms::DPI;
        }
    }

    fn keep_what_is_stated(&mut self) {
        let product = &self.parts.product;
        self.candidates.retain(|known| {
            known.shape.meets(&product.stated)
                && salts_meet(&known.ingredients, &product.ingredients)
                && (product.purpose.is_none() || known.purpose == product.purpose)
        });
        let (stated, ingredients) = (product.stated, product.ingredients.clone());
        if !stated.kinds.is_all() {
            self.prefer(|known| !known.shape.kinds.is_all());
        }
        for suffix in ingredients.iter().filter(|it| it.suffix.is_some()) {
            self.prefer(|known| {
                known
                    .ingredients
                    .iter()
                    .any(|it| it.suffix == suffix.suffix)
            });
        }
        // Lists mark a contraceptive that has several phases, where its strengths do not.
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
                    .any(|it| it.strength.amounts.len() > 2)
            };
            self.prefer(|known| has_phases(known) == says_phases);
        }
        if let Some(hint) = self.parts.hint.filter(|_| stated.forms.is_all())
            && self.prefer(|known| known.shape.meets(&hint))
        {
            self.parts.product.stated.add(hint);
        }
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

    fn keep_by_strength(&mut self) {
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
                .any(|it| self.parts.nicknames.contains(it));
            if is_named
                || (!candidate.nicknames.is_empty() && product.strengths.iter().any(is_number))
            {
                let mut strength = candidate.strength.clone();
                reorder(&mut strength, &known.ingredients, &product.ingredients);
                product.strengths = vec![strength];
                return;
            }
        }
    }

    /// Not every number is a strength: a dose of insulin, a tube's grams, or a "28" in a name.
    fn drop_other_numbers(&mut self) {
        let mut strengths = Vec::new();
        for mut strength in std::mem::take(&mut self.parts.product.strengths) {
            if self.has_iron_spacers() && strength.amounts.len() > 2 {
                strength.amounts.retain(|it| it.number != MG_OF_IRON_SPACER);
            }
            strengths.extend(self.apart(strength));
        }
        let is_whole = |strength: &Strength| strength.amounts.len() > 1;
        if self.matcher().ingredients.len() > 1 && strengths.iter().any(is_whole) {
            strengths.retain(is_whole);
        }
        strengths.retain(|it| !self.is_doubtful(it) || self.best_fit_of_any(it).is_some());
        self.parts.product.strengths = strengths;
        // A label with more amounts than names has ingredients that it leaves out.
        let is_longer = |it: &Strength| it.amounts.len() > 2 && self.best_fit_of_any(it).is_none();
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
    fn apart(&self, strength: Strength) -> Vec<Strength> {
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
        let each: Vec<Strength> = amounts
            .into_iter()
            .map(|it| Strength::of(vec![it]))
            .collect();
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
        let is_package = is_grams && has_strengths && !self.is_by_mouth();
        let is_days = DAYS_IN_A_PACK.contains(&only.number) && self.is_contraceptive();
        is_dose || is_package || (strength.is_bare() && (is_label || is_days))
    }

    fn is_contraceptive(&self) -> bool {
        let mut classes = self.candidates.iter().filter_map(|it| it.class);
        classes.any(|class| class.name().contains("contraceptive"))
    }

    fn is_by_mouth(&self) -> bool {
        let is_dosed_in_grams = Routes::ORAL | Routes::INJECTED;
        let mut routes = self.candidates.iter().map(|it| it.shape.routes);
        routes.any(|it| it.intersects(is_dosed_in_grams))
    }

    fn keep_plainest(&mut self) {
        if let Some(routes) = self.parts.directed.routes {
            self.prefer(|known| known.shape.routes.intersects(routes));
        }
        if !self.is_branded {
            self.prefer(|known| known.purpose.is_none());
            for route in self.usual_routes() {
                if self.prefer(|known| known.shape.routes.intersects(route)) {
                    break;
                }
            }
        }
        let Some(first) = self.candidates.first().cloned() else {
            return;
        };
        self.prefer(|known| known.shape.routes.intersects(first.shape.routes));
        if self.is_branded {
            self.prefer(|known| known.purpose == first.purpose);
        }
        self.keep_best_fit();
        // The main product's release is plain too where it is delayed, as omeprazole's is, or
        // where no tablet or capsule is immediate, as none of potassium chloride is.
        let main = self.candidates[0].shape;
        let is_immediate_solid = |known: &Arc<Known>| {
            known.shape.releases == Releases::IR && Forms::SWALLOWED.contains(known.shape.forms)
        };
        let is_plain = main.releases == Releases::DR
            || (Forms::SWALLOWED.contains(main.forms)
                && !self.candidates.iter().any(is_immediate_solid));
        let plain = if is_plain {
            main.releases | Releases::IR
        } else {
            Releases::IR
        };
        if !self.prefer(|known| plain.contains(known.shape.releases)) {
            let releases = self.candidates[0].shape.releases;
            self.prefer(|known| known.shape.releases == releases);
        }
        if self.parts.product.stated.forms == Forms::TABLETS {
            self.prefer(|known| known.shape.forms == Forms::TABLET);
        }
    }

    fn keep_best_fit(&mut self) {
        let [written] = &self.parts.product.strengths[..] else {
            return;
        };
        let Some(best) = self.best_fit_of_any(written) else {
            return;
        };
        let fits = |known: &&Arc<Known>| self.best_fit(written, known) <= Some(best.max(Fit::Dose));
        self.candidates = self.candidates.iter().filter(fits).cloned().collect();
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

    fn finish(mut self) -> Product {
        self.settle_strengths();
        self.settle_ingredients();
        self.settle_shape();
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
                None => ordered.sort(),
            }
        }
        ordered
    }

    /// Each written strength becomes the known ones that it fits best.
    fn settle_strengths(&mut self) {
        let order = self.usual_order();
        let matcher = self.matcher();
        let stated = self.parts.product.strengths.len();
        let (mut shown, mut meant) = (Vec::new(), Vec::new());
        for (at, written) in self
            .parts
            .product
            .strengths
            .iter()
            .chain(&self.parts.restated)
            .enumerate()
        {
            let best = self.best_fit_of_any(written);
            let mut known_as = Vec::new();
            for known in &self.candidates {
                for (_, candidate) in matcher
                    .fits(written, known)
                    .filter(|(fit, _)| Some(*fit) == best)
                {
                    let mut strength = candidate.strength.clone();
                    reorder(&mut strength, &known.ingredients, &order);
                    add_once(&mut known_as, strength);
                }
            }
            let mut own = written.clone();
            reorder(&mut own, matcher.ingredients, &order);
            let is_exact = best == Some(Fit::Exact);
            if at < stated {
                let is_clearer =
                    is_exact || written.is_bare() || written.amounts.len() < order.len();
                let clearer = known_as
                    .first()
                    .filter(|_| is_clearer && known_as.len() == 1);
                add_once(&mut shown, clearer.unwrap_or(&own).clone());
            }
            if !is_exact {
                let is_whole = own.amounts.len() >= order.len() || known_as.is_empty();
                meant.extend(
                    own.with_last_as_volume()
                        .filter(|_| own.amounts.len() > order.len()),
                );
                if self.writer == Writer::Prescriber
                    && self.has_known_strengths()
                    && known_as.is_empty()
                {
                    own.order = own.order.max(Order::Stated);
                }
                meant.extend(Some(own).filter(|_| is_whole));
            }
            meant.extend(known_as);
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

    fn has_known_strengths(&self) -> bool {
        !self.is_branded && self.candidates.iter().any(|it| !it.strengths.is_empty())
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
