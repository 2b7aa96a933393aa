//! The two catalogs that are compared.

use super::change::Change;
use crate::drug::Label;
use crate::model::{Catalog, Drug, ListingId};

#[derive(Clone, Copy)]
pub struct Sides<'a> {
    pub old: &'a Catalog,
    pub new: &'a Catalog,
}

impl<'a> Sides<'a> {
    pub fn own_and_other(&self, release: Release) -> (&'a Catalog, &'a Catalog) {
        match release {
            Release::Old => (self.old, self.new),
            Release::New => (self.new, self.old),
        }
    }

    /// The changed listing as it is now, or as it was if it is gone.
    pub fn listing(&self, change: &Change) -> (&'a Catalog, ListingId) {
        match change.new {
            Some(new) => (self.new, new),
            None => (self.old, change.old.unwrap_or_default()),
        }
    }

    pub fn label(&self, change: &Change) -> &'a Label {
        let (catalog, listing) = self.listing(change);
        catalog.label_of(listing)
    }

    pub fn drug(&self, change: &Change) -> &'a Drug {
        let (catalog, listing) = self.listing(change);
        catalog.drug_of(listing)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Release {
    Old,
    New,
}

impl Release {
    pub fn code(self) -> &'static str {
        match self {
            Release::Old => "old",
            Release::New => "new",
        }
    }
}
