//! The listed drugs that a prescriber might consider in place of a product.

use rust_decimal::Decimal;

use crate::drug::{ClassId, Product, Relation, relate};
use crate::model::{Answer, Catalog, DrugId, ListingId, Restriction};
use crate::search::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alternative {
    pub listing: ListingId,
    pub kinship: Kinship,
}

/// Closest first. None of these claims an equivalent dose, or that a pharmacist may substitute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kinship {
    /// The payer names it as an alternative.
    Stated,
    Equivalent,
    Biosimilar,
    SameIngredients,
    SameClass,
}

impl Kinship {
    pub fn code(self) -> &'static str {
        match self {
            Kinship::Stated => "stated",
            Kinship::Equivalent => "equivalent",
            Kinship::Biosimilar => "biosimilar",
            Kinship::SameIngredients => "same-ingredients",
            Kinship::SameClass => "same-class",
        }
    }

    pub fn heading(self) -> &'static str {
        match self {
            Kinship::Stated => "Named by the payer",
            Kinship::Equivalent => "Equivalent",
            Kinship::Biosimilar => "Biosimilar",
            Kinship::SameIngredients => "Same ingredients",
            Kinship::SameClass => "Same class",
        }
    }
}

/// Every listed drug that is kin to a product, on any formulary.
pub fn kin_of(catalog: &Catalog, index: &Index, asked: &Product) -> Vec<(DrugId, Kinship)> {
    let mut kin = Vec::new();
    for drug in index.drugs_near(asked) {
        let listed = catalog.product(drug);
        let kinship = match relate(asked, listed) {
            Some(Relation::Equivalent) => Kinship::Equivalent,
            Some(Relation::Biosimilar) => Kinship::Biosimilar,
            Some(Relation::Variant | Relation::Conflicting) if asked.is_used_like(listed) => {
                Kinship::SameIngredients
            }
            _ => continue,
        };
        kin.push((drug, kinship));
    }
    let of_its_class = index.drugs_in(asked.classes.first().copied().as_slice());
    let classmates = of_its_class.filter(|drug| asked.is_classmate_of(catalog.product(*drug)));
    kin.extend(classmates.map(|drug| (drug, Kinship::SameClass)));
    kin
}

/// What was asked for is a class itself. Combinations that only contain one of it are left out.
pub fn members_of(catalog: &Catalog, index: &Index, classes: &[ClassId]) -> Vec<(DrugId, Kinship)> {
    let is_wholly_in = |drug: &DrugId| {
        catalog
            .product(*drug)
            .classes
            .iter()
            .all(|it| classes.contains(it))
    };
    let members = index.drugs_in(classes).filter(is_wholly_in);
    members.map(|drug| (drug, Kinship::SameClass)).collect()
}

/// Within each kinship, the cheaper and less restricted come first. Ties keep the order in which
/// they were found, since nothing in a formulary says which is the better medicine.
pub fn sort(
    catalog: &Catalog,
    found: &mut [Alternative],
    price: &dyn Fn(ListingId) -> Option<Decimal>,
) {
    found.sort_by_cached_key(|alternative| {
        let listing = alternative.listing;
        let terms = catalog.terms_of(listing);
        let needs_approval = [Restriction::PriorAuth, Restriction::StepTherapy]
            .iter()
            .any(|it| terms.answer(*it) == Answer::Yes);
        let cost = (
            price(listing).unwrap_or(Decimal::MAX),
            catalog.tier_id(catalog[listing].terms),
            terms.is_preferred() == Some(false),
        );
        (
            alternative.kinship,
            cost,
            needs_approval,
            terms.count_restrictions(Answer::Yes),
            terms.count_restrictions(Answer::NotStated),
        )
    });
}
