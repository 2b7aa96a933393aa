use jiff::civil::Date;

use super::{Period, Source, Standing, Status, Tier};

/// A list of drugs.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formulary {
    pub name: String,
    pub id: String,
    pub identifiers: Vec<String>,
    pub status: Option<Status>,
    pub period: Period,
    /// The tiers that it declares, in use or not.
    pub tiers: Vec<Tier>,
    /// The publisher marks it as test data.
    pub fictional: bool,
    /// `None` for a formulary that is only named by its listings or plans.
    pub source: Option<Source>,
}

impl Formulary {
    pub fn standing(&self, today: Date) -> Standing {
        Standing::of(self.status, &self.period, today)
    }
}
