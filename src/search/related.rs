//! What else a formulary lists in place of a drug. It claims no therapeutic equivalence.

use jiff::civil::Date;

use super::index::Index;
use crate::drug::{ingredient_key, salts_meet};
use crate::model::{Answer, Catalog, ListingId, Restriction, Standing};

#[derive(Default)]
pub struct Related {
    /// Other products with exactly the same ingredients: those in force first, then the same
    /// form, the lowest tier and the fewest restrictions.
    pub same_ingredients: Vec<ListingId>,
    /// The payer's own alternatives by name, each with its listing on this formulary.
    pub alternatives: Vec<(String, Option<ListingId>)>,
}

impl Index {
    pub fn related(&self, catalog: &Catalog, listing: ListingId, today: Date) -> Related {
        let (drug, formulary) = (catalog[listing].drug, catalog[listing].formulary);
        let alternatives = catalog.alternatives_of(listing).map(|it| {
            (
                it.name.clone(),
                it.drug
                    .and_then(|drug| catalog.listings_on(drug, formulary).next()),
            )
        });
        let mut related = Related {
            alternatives: alternatives.collect(),
            ..Related::default()
        };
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
                let count = |answer| {
                    Restriction::ALL
                        .iter()
                        .filter(|it| terms.answer(**it) == answer)
                        .count()
                };
                let is_out = terms.standing(today) != Standing::InForce
                    || terms.tier.as_ref().is_some_and(|tier| tier.is_exclusion());
                let tier = catalog.tier_id(catalog[id].terms);
                let restrictions = (count(Answer::Yes), count(Answer::NotStated));
                let form_differs = !other.shape.meets(&own.shape);
                let rank = (
                    is_out,
                    form_differs,
                    tier,
                    restrictions,
                    other.strengths != own.strengths,
                );
                ranked.push((rank, id));
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        related.same_ingredients = ranked.into_iter().map(|(_, id)| id).collect();
        related
    }
}
