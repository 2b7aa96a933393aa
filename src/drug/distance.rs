//! Which of the products that answer a question is the closest.

use std::sync::Arc;

use super::known::{Known, salts_meet};
use super::product::{Packing, Product};
use super::relation::{has_shape_of, relate};
use super::strength::Strength;

/// How far two products that relate are apart in what was left unsaid. Lower is closer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Distance {
    packing_differs: bool,
    /// The row does not name the brand that was asked for as its reference.
    lacks_reference: bool,
    /// A brand's generic comes before another brand.
    is_another_brand: bool,
    /// It leaves open a form or a kind of release that was asked for.
    is_vaguer: bool,
    /// The listed product's place among the known ones that the asked one can be.
    likelihood: u8,
    /// The row stands for every strength, where another may give the very one.
    lacks_strength: bool,
    /// The row gives no form, where another may give the one that the strength is made in.
    lacks_form: bool,
    /// Of two other brands, one may be a copy of the very product.
    is_made_otherwise: bool,
    lacks_a_word: bool,
}

pub fn distance(asked: &Product, listed: &Product) -> Distance {
    let members = listed.members.iter();
    let related = members.filter_map(|it| Some((relate(asked, it)?, distance(asked, it))));
    if let Some((_, closest)) = related.min() {
        return closest;
    }
    let is_another_brand = asked.has_other_brand_than(listed);
    let is_shared = |own: &Arc<Known>| listed.known.iter().any(|its| Arc::ptr_eq(own, its));
    // One drug in two amounts at once, as in "80-40", is a pack whether or not it says so.
    let is_pack = |product: &Product| {
        let has_two = |strength: &Strength| strength.is_bare() && strength.amounts.len() > 1;
        product.packing != Packing::Loose
            || (!product.is_combination() && product.strengths.iter().any(has_two))
    };
    let is_likely = |known: &Arc<Known>| {
        has_shape_of(listed, known) && salts_meet(&known.ingredients, &listed.ingredients)
    };
    let place = asked.known.iter().position(is_likely);
    Distance {
        packing_differs: is_pack(asked) != is_pack(listed),
        lacks_reference: !listed.references.iter().any(|it| asked.has_brand(&it.key)),
        is_another_brand,
        is_vaguer: (!asked.stated.forms.is_all() && listed.stated.forms.is_all())
            || !asked.shape.kinds.contains(listed.shape.kinds),
        likelihood: place.map_or(u8::MAX, |at| at.try_into().unwrap_or(u8::MAX)),
        lacks_strength: !asked.meant.is_empty() && listed.meant.is_empty(),
        lacks_form: !asked.meant.is_empty() && listed.stated.forms.is_all(),
        is_made_otherwise: is_another_brand && !asked.known.iter().any(is_shared),
        lacks_a_word: !asked
            .other_words
            .iter()
            .all(|it| listed.other_words.contains(it)),
    }
}
