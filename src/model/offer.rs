//! Whether a listing is one that its formulary offers.

use jiff::civil::Date;

use super::{Catalog, ListingId, Standing};

#[derive(Clone, Copy)]
pub struct Offers<'a> {
    catalog: &'a Catalog,
    today: Date,
    /// No listing at all is in force, so the dates are those of the whole file.
    is_all_out_of_date: bool,
}

impl<'a> Offers<'a> {
    pub fn new(catalog: &'a Catalog, today: Date) -> Offers<'a> {
        let mut all = catalog.all_terms().iter();
        Offers {
            catalog,
            today,
            is_all_out_of_date: all.all(|terms| terms.standing(today) != Standing::InForce),
        }
    }

    /// False for a listing that is excluded, withdrawn or not yet in force. A list that is out of
    /// date as a whole still offers its drugs, and says once that it is out of date.
    pub fn includes(&self, listing: ListingId) -> bool {
        let terms = self.catalog.terms_of(listing);
        if terms.tier.as_ref().is_some_and(|tier| tier.is_exclusion()) {
            return false;
        }
        let standing = terms.standing(self.today);
        standing == Standing::InForce
            || self.is_all_out_of_date
            || standing == self.catalog.formulary_of(listing).standing(self.today)
    }
}
