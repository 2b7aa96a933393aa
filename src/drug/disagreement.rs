//! Whether two names that should mean one product cannot.

use super::product::{Packing, Product, Recognition};
use super::relation::has_strengths;
use super::shape::{Forms, Routes};

/// Classes whose names stand for a recipe, which RxNorm spells out.
const MIXTURES: [&str; 3] = [
    "fluid replacement",
    "multivitamin supplement",
    "prenatal multivitamin",
];
/// A label may weigh the salt where RxNorm weighs the base: 20.6 mg for 20 mg.
const SALT_TO_BASE: f64 = 1.05;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Disagreement {
    Ingredients,
    Strength,
}

/// `None` wherever there is doubt, since labels are cut short and follow no one convention.
pub fn disagreement(a: &Product, b: &Product) -> Option<Disagreement> {
    if a.recognition != Recognition::Known || b.recognition != Recognition::Known {
        return None;
    }
    let shares_an_ingredient = a.ingredients.iter().any(|it| b.has_ingredient(&it.name));
    if !shares_an_ingredient && !a.shares_a_brand_with(b) {
        let is_in_doubt = may_stand_for(a, b) || may_stand_for(b, a);
        return (!is_in_doubt).then_some(Disagreement::Ingredients);
    }
    let differs = has_plain_strength(a)
        && has_plain_strength(b)
        && !has_strengths(a, b)
        && !has_strengths(b, a)
        && !has_near_strength(a, b);
    differs.then_some(Disagreement::Strength)
}

/// Whether a name is loose enough to be used for a product with other ingredients.
fn may_stand_for(named: &Product, other: &Product) -> bool {
    let is_mixture = named.classes.iter().any(|it| MIXTURES.contains(&it.name()));
    // Shops sell creams and drops of many recipes under one name.
    let local = Routes::SKIN | Routes::EYE | Routes::RECTAL;
    let is_local = local.intersects(named.shape.routes & other.shape.routes);
    let is_family = is_local && (!named.brands.is_empty() || other.is_combination());
    // What is not sold under its own name may be the active part of the other.
    let is_only_a_part = !named.is_made() && named.shape.routes == other.shape.routes;
    (is_mixture && other.is_combination()) || is_family || is_only_a_part
}

fn has_near_strength(a: &Product, b: &Product) -> bool {
    let values = |product: &Product| -> Vec<f64> {
        let amounts = product.written.iter().flat_map(|it| &it.amounts);
        amounts.map(|it| it.value()).collect()
    };
    let others = values(b);
    let is_near = |own: f64, its: f64| own.max(its) <= own.min(its) * SALT_TO_BASE;
    values(a)
        .iter()
        .any(|own| others.iter().any(|its| is_near(*own, *its)))
}

/// A liquid's strength may be by dose or by package, and a combination's by its sum.
fn has_plain_strength(product: &Product) -> bool {
    let solid = Forms::TABLET | Forms::CAPSULE | Forms::ODT | Forms::CHEWABLE;
    !product.is_combination()
        && product.packing == Packing::Loose
        && !product.meant.is_empty()
        && product.shape.routes == Routes::ORAL
        && !product.stated.forms.is_all()
        && product.stated.forms.intersects(solid)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drug::{Knowledge, read_label};

    #[test]
    fn only_what_cannot_be_one_product_disagrees() {
        let ingredients = Some(Disagreement::Ingredients);
        let strength = Some(Disagreement::Strength);
        for (a, b, expected) in [
            (
                "hydralazine 25 mg tab",
                "hydroxyzine 25 MG Oral Tablet",
                ingredients,
            ),
            (
                "Synthroid 137 mcg tab",
                "levothyroxine 0.15 MG Oral Tablet",
                strength,
            ),
            (
                "Synthroid 150 mcg tab",
                "levothyroxine 0.15 MG Oral Tablet",
                None,
            ),
            (
                "omeprazole 20.6 mg cap",
                "omeprazole 20 MG Oral Capsule",
                None,
            ),
            ("Systane gel", "hypromellose Ophthalmic Gel", None),
            (
                "prenatal vitamin tab",
                "ferrous fumarate / folic acid Oral Tablet",
                None,
            ),
        ] {
            let [own, its] = [a, b].map(|it| read_label(it, &Knowledge::default()));
            assert_eq!(disagreement(&own, &its), expected, "{a}");
        }
    }
}
