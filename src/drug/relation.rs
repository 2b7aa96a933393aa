//! How a listed product stands to the one that was asked for.

use std::hash::Hash;
use std::sync::Arc;

use super::amount::{Amount, Fit};
use super::known::{Known, is_within, salts_meet};
use super::product::{Packing, Product};
use super::shape::{Forms, Shape};
use super::strength::{Order, Strength};

/// Closest first. None of these claims that a pharmacist may substitute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    /// No part conflicts, and both are generic or both the same brand.
    Same,
    /// Its generic, its brand, or another brand that is sold for the same use.
    Equivalent,
    /// The same biologic under another suffix.
    Biosimilar,
    /// Nothing that was asked for conflicts, but it is not the plain product: another route,
    /// release, salt or use.
    Variant,
    /// It has the ingredients in the strength that was asked for, and more besides.
    Combination,
    /// The same ingredients, in a strength, form, release or route that was not asked for.
    Conflicting,
}

impl Relation {
    /// Whether the listed product can be what was asked for.
    pub fn answers(self) -> bool {
        self <= Relation::Biosimilar
    }
}

/// `None` unless `listed` has all the ingredients of `asked`.
pub fn relate(asked: &Product, listed: &Product) -> Option<Relation> {
    if !listed.members.is_empty() {
        let members = listed.members.iter();
        return members.filter_map(|it| relate(asked, it)).min();
    }
    let is_same_brand = asked.shares_a_brand_with(listed);
    if asked.ingredients.is_empty()
        || !(is_same_brand || is_within(&asked.ingredients, &listed.ingredients))
    {
        return None;
    }
    if !is_same_brand && listed.ingredients.len() > asked.ingredients.len() {
        let fits = asked.brands.is_empty()
            && asked.stated.meets(&listed.shape)
            && (!asked.states_salt || salts_meet(&asked.ingredients, &listed.ingredients))
            && has_strength_within(asked, listed);
        return fits.then_some(Relation::Combination);
    }
    // A brand alone is read as its main product, but may stand for the one by another route.
    let is_bare = listed.stated == Shape::default() && listed.meant.is_empty();
    let route_differs = !asked.shape.routes.intersects(listed.shape.routes);
    if is_same_brand && is_bare && route_differs && asked.is_made() {
        return Some(Relation::Variant);
    }
    if conflicts(asked, listed, is_same_brand) {
        return Some(Relation::Conflicting);
    }
    if is_variant(asked, listed, is_same_brand) {
        // A brand says what it is, so another product of its ingredients was not asked for.
        let is_open = asked.brands.is_empty() || is_same_brand;
        return Some(if is_open {
            Relation::Variant
        } else {
            Relation::Conflicting
        });
    }
    let mut pairs = asked.ingredients.iter().zip(&listed.ingredients);
    Some(if is_same_brand {
        Relation::Same
    } else if pairs.any(|(own, its)| own.suffix != its.suffix) {
        Relation::Biosimilar
    } else if asked.brands.is_empty() && listed.brands.is_empty() {
        Relation::Same
    } else {
        Relation::Equivalent
    })
}

fn conflicts(asked: &Product, listed: &Product, is_same_brand: bool) -> bool {
    let lacks_line = asked.line.iter().any(|word| !listed.line.contains(word));
    let is_the_brands = |known: &Arc<Known>| {
        has_shape_of(listed, known) && (!asked.meant.is_empty() || has_a_strength_of(listed, known))
    };
    // What a brand is known to be holds against other names. Against its own, only the text does.
    let is_not_the_brands = !is_same_brand
        && !asked.brands.is_empty()
        && !asked.known.is_empty()
        && !asked.known.iter().any(is_the_brands);
    lacks_line
        || is_not_the_brands
        || !asked.stated.meets(&listed.shape)
        || !asked.shape.forms.intersects(listed.shape.forms)
        || (asked.states_salt && !salts_meet(&asked.ingredients, &listed.ingredients))
        || (asked.states_purpose && !purposes_meet(asked, listed))
        || !strengths_meet(asked, listed, is_same_brand)
}

fn is_variant(asked: &Product, listed: &Product, is_same_brand: bool) -> bool {
    let packing_differs = matches!(
        (asked.packing, listed.packing),
        (Packing::Loose, Packing::Starter) | (Packing::Starter, Packing::Loose)
    );
    let is_whole_brand = is_same_brand && !listed.states_purpose && listed.meant.is_empty();
    !asked.shape.meets(&listed.shape)
        || !salts_meet(&asked.ingredients, &listed.ingredients)
        || !(purposes_meet(asked, listed) || is_whole_brand)
        || listed.line.iter().any(|word| !asked.line.contains(word))
        || packing_differs
}

/// A generic that names no use has each that its known products have.
fn purposes_meet(asked: &Product, listed: &Product) -> bool {
    let has = |product: &Product, purpose| {
        product.purpose == purpose && product.known.is_empty()
            || product.known.iter().any(|it| it.purpose == purpose)
    };
    let own = asked.known.iter().map(|it| it.purpose);
    let mut own = own.chain(asked.known.is_empty().then_some(asked.purpose));
    own.any(|purpose| has(listed, purpose))
}

pub fn has_shape_of(product: &Product, known: &Known) -> bool {
    forms_of(product).intersects(known.shape.forms) && product.shape.meets(&known.shape)
}

/// Whether a product can be in one of the strengths that a known one is made in.
fn has_a_strength_of(product: &Product, known: &Known) -> bool {
    let is_made = |own: &Strength| {
        let mut fits = known
            .strengths
            .iter()
            .filter_map(|it| own.fit(&it.strength, known.shape.forms));
        fits.any(|fit| fit <= Fit::Dose)
    };
    if known.strengths.is_empty() {
        return true;
    }
    if !product.meant.is_empty() {
        return product.meant.iter().any(is_made);
    }
    let overlaps = |own: &Arc<Known>| {
        own.strengths.is_empty() || own.strengths.iter().any(|it| is_made(&it.strength))
    };
    product.known.is_empty() || product.known.iter().any(overlaps)
}

/// A row that gives only a brand has the forms that the brand is known to have.
fn forms_of(product: &Product) -> Forms {
    if product.shape.forms.is_all() && !product.known.is_empty() {
        return product.known.iter().map(|it| it.shape.forms).collect();
    }
    product.shape.forms
}

fn strengths_meet(asked: &Product, listed: &Product, is_same_brand: bool) -> bool {
    if asked.meant.is_empty() {
        return true;
    }
    if listed.meant.is_empty() {
        // A row for every strength of a capsule has no strength that only the tablet comes in.
        let is_made = asked.meant.iter().any(|it| it.order == Order::Known);
        let has_it = |known: &Arc<Known>| has_a_strength_of(asked, known);
        let is_whole_brand = is_same_brand && listed.stated.forms.is_all();
        return !is_made
            || is_whole_brand
            || listed.known.is_empty()
            || listed.known.iter().any(has_it);
    }
    let forms = shared_forms(asked, listed);
    let agree = |own: &Strength, its: &Strength| match own.fit(its, forms) {
        // "Oxycodone 5/325" is not oxycodone 5 mg.
        _ if own.amounts.len() > its.amounts.len() && !listed.is_combination() => false,
        Some(Fit::Loose) => own.order != Order::Known,
        fit => fit.is_some(),
    };
    asked
        .meant
        .iter()
        .any(|own| listed.meant.iter().any(|its| agree(own, its)))
}

fn shared_forms(asked: &Product, listed: &Product) -> Forms {
    let own = forms_of(listed);
    let shared = own & asked.shape.forms;
    if shared.is_empty() { own } else { shared }
}

/// Whether a combination has the asked strength for the asked ingredient.
fn has_strength_within(asked: &Product, listed: &Product) -> bool {
    if asked.meant.is_empty() || listed.meant.is_empty() {
        return true;
    }
    let forms = forms_of(listed);
    let is_within = |own: &Strength, whole: &Strength| {
        if whole.order == Order::Unsure || whole.amounts.len() != listed.ingredients.len() {
            return own.fit_in_any_order(whole, forms).is_some();
        }
        let pairs = listed.ingredients.iter().zip(&whole.amounts);
        let asked_for = pairs.filter(|(it, _)| asked.has_ingredient(&it.name));
        let part = Strength::of(asked_for.map(|(_, amount)| *amount).collect());
        // "Oxycodone 5/325" gives the whole strength, though it names one ingredient.
        let target = if own.amounts.len() > part.amounts.len() {
            whole
        } else {
            &part
        };
        own.fit_in_any_order(target, forms).is_some()
    };
    let mut written = asked.strengths.iter().chain(&asked.meant);
    written.any(|own| listed.meant.iter().any(|whole| is_within(own, whole)))
}

impl Product {
    /// The same for two products that no typed strength can tell apart.
    pub fn strength_key(&self) -> impl Eq + Hash + use<> {
        let keys = |strengths: &[Strength]| -> Vec<Vec<_>> {
            let key = |it: &Strength| it.amounts.iter().map(Amount::key).collect();
            strengths.iter().map(key).collect()
        };
        let all = [&self.strengths, &self.written, &self.meant];
        (all.map(|it| keys(it)), forms_of(self))
    }
}

/// For a text that names no known drug: whether a product has each strength that it gives.
pub fn has_strengths(asked: &Product, listed: &Product) -> bool {
    let forms = forms_of(listed);
    let is_among = |own: &Strength| {
        let others = listed
            .meant
            .iter()
            .filter(|it| !listed.written.contains(it));
        listed
            .written
            .iter()
            .chain(others)
            .any(|its| match &own.amounts[..] {
                // One number is held against every drug while it is typed, so it takes a short way.
                [only] => its.amounts.iter().any(|it| only.fit(it, forms).is_some()),
                _ => {
                    own.fit_in_any_order(its, forms).is_some()
                        || own.fit_in_order(its, forms).is_some()
                }
            })
    };
    asked.meant.iter().any(is_among)
}
