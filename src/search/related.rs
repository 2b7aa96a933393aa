//! What else a formulary lists in place of a drug. It claims no therapeutic equivalence.

use jiff::civil::Date;

use super::index::Index;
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
        let Some(own) = self.entry_of(drug) else {
            return related;
        };
        let others = self
            .by_ingredients
            .get(&own.key)
            .into_iter()
            .flatten()
            .map(|doc| (self.drugs[*doc as usize], &self.entries[*doc as usize]));
        let mut ranked = Vec::new();
        for (other_drug, other) in
            others.filter(|(id, other)| *id != drug && other.name.has_same_salts(&own.name))
        {
            let same_strength = other
                .name
                .strengths()
                .map(|it| it.rate())
                .eq(own.name.strengths().map(|it| it.rate()));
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
                ranked.push((
                    (
                        is_out,
                        !other.name.has_same_form(&own.name),
                        tier,
                        count(Answer::Yes),
                        count(Answer::NotStated),
                        !same_strength,
                    ),
                    id,
                ));
            }
        }
        ranked.sort_by_key(|(rank, _)| *rank);
        related.same_ingredients = ranked.into_iter().map(|(_, id)| id).collect();
        related
    }
}
