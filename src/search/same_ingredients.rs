//! The `same_ingredients` of `show`, whatever their route or standing.

use jiff::civil::Date;

use super::index::Index;
use crate::drug::{ingredient_key, salts_meet};
use crate::model::{Answer, Catalog, ListingId, Standing, TierId};

/// Lower is better, field by field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// It is not in force, or is listed only as excluded.
    is_out: bool,
    form_differs: bool,
    tier: TierId,
    restrictions: usize,
    unstated_restrictions: usize,
    strength_differs: bool,
}

impl Index {
    /// The formulary's other products with exactly a listing's ingredients: those in force first,
    /// then the same form, the lowest tier and the fewest restrictions.
    pub fn same_ingredients(
        &self,
        catalog: &Catalog,
        listing: ListingId,
        today: Date,
    ) -> Vec<ListingId> {
        let drug = catalog[listing].drug;
        let formulary = catalog[listing].formulary;
        let own = catalog.product(drug);
        let key = ingredient_key(&own.ingredients);
        let mut ranked = Vec::new();
        for other_drug in self.drugs_near(own).filter(|other| *other != drug) {
            let other = catalog.product(other_drug);
            if ingredient_key(&other.ingredients) != key
                || !salts_meet(&own.ingredients, &other.ingredients)
            {
                continue;
            }
            for id in catalog.listings_on(other_drug, formulary) {
                let terms = catalog.terms_of(id);
                let is_out = terms.standing(today) != Standing::InForce
                    || terms.tier.as_ref().is_some_and(|tier| tier.is_exclusion());
                let rank = Rank {
                    is_out,
                    form_differs: !other.shape.meets(&own.shape),
                    tier: catalog.tier_id(catalog[id].terms),
                    restrictions: terms.count_restrictions(Answer::Yes),
                    unstated_restrictions: terms.count_restrictions(Answer::NotStated),
                    strength_differs: other.strengths != own.strengths,
                };
                ranked.push((rank, id));
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, id)| id).collect()
    }
}
