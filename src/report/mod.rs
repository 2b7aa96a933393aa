//! Results as text, JSON, CSV and xlsx, and the wording that the explorer shares with them.

pub mod changes;
pub mod comparison;
pub mod coverage;
pub mod findings;
pub mod info;
pub mod listings;
pub mod rules;
mod save;
pub mod sheet;
pub mod shorten;
pub mod show;
pub mod text;
mod xlsx;

use jiff::civil::Date;
pub use save::{Existing, FileKind, save};

use crate::model::{Catalog, ListingId, Pharmacy, Plan, Quote, Scope};

/// A catalog as the user has chosen to see it.
#[derive(Clone, Copy)]
pub struct CatalogView<'a> {
    pub catalog: &'a Catalog,
    pub scope: &'a Scope,
    /// The key of the wanted pharmacy type.
    pub pharmacy: Option<&'a str>,
    pub today: Date,
}

impl<'a> CatalogView<'a> {
    /// The one plan that prices a listing, and the pharmacy type that it is priced at.
    pub fn pricing(&self, listing: ListingId) -> Option<(&'a Plan, &'a Pharmacy)> {
        let plan = &self.catalog[self
            .scope
            .plan_for(self.catalog, self.catalog[listing].formulary)?];
        Some((plan, plan.usual_pharmacy(self.pharmacy)?))
    }

    pub fn quote(&self, listing: ListingId) -> Option<Quote<'a>> {
        let (plan, pharmacy) = self.pricing(listing)?;
        Some(Quote::for_listing(
            plan,
            self.catalog.terms_of(listing),
            pharmacy,
        ))
    }

    /// For a table cell. Where several plans use the formulary, no price is picked.
    pub fn cost(&self, listing: ListingId) -> String {
        match (
            self.quote(listing),
            self.scope
                .plans_for(self.catalog, self.catalog[listing].formulary),
        ) {
            (Some(quote), _) => quote.brief(),
            (None, [_, _, ..]) => "by plan".into(),
            (None, _) => "?".into(),
        }
    }

    /// What must be seen in the list itself. Dates that the whole formulary shares are said once, above it.
    pub fn flag(&self, listing: ListingId) -> Option<&'static str> {
        let (catalog, terms) = (self.catalog, self.catalog.terms_of(listing));
        let is_said_once = self
            .scope
            .formularies
            .as_ref()
            .map_or(catalog.formularies().len(), Vec::len)
            == 1;
        let standing = catalog.standing_of(listing, self.today);
        let standing = standing.mark().filter(|_| {
            !is_said_once || standing != catalog.formulary_of(listing).standing(self.today)
        });
        let plan = self.scope.plan_for(catalog, catalog[listing].formulary);
        let by_disease = plan.is_some_and(|plan| {
            !catalog[plan]
                .diseases_for(catalog.drug_of(listing))
                .is_empty()
        });
        let is_doubtful = !terms.cautions.is_empty() || catalog.drug_of(listing).inactive.is_some();
        standing
            .or(is_doubtful.then_some("caution"))
            .or(by_disease.then_some("by diagnosis"))
    }

    /// Says once that the only formulary in view is not in force.
    pub fn formulary_warning(&self) -> Option<String> {
        let [only] = self.scope.formularies(self.catalog)[..] else {
            return None;
        };
        let formulary = &self.catalog[only];
        Some(format!(
            "This formulary {}.",
            formulary.standing(self.today).phrase(&formulary.period)?
        ))
    }
}
