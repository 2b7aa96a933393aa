//! Preferred and non-preferred, as Medicaid lists spell them.

use super::flags::plain_flag;
use crate::model::text::slug;
use crate::model::{Answer, Tier};

const LONGEST_STATUS: usize = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Preference {
    Preferred,
    NonPreferred,
}

impl Preference {
    /// A status cell. `ON` and `OFF` are on and off the preferred drug list.
    pub fn of_status(cell: &str) -> Option<Preference> {
        if cell.len() > LONGEST_STATUS {
            return None;
        }
        let slug = slug(cell);
        let plain = ["-drug", "-agent", "-product"]
            .iter()
            .find_map(|ending| slug.strip_suffix(ending));
        match plain.unwrap_or(&slug) {
            "preferred" | "pref" | "p" | "on" | "pdl" => Some(Preference::Preferred),
            "non-preferred" | "nonpreferred" | "not-preferred" | "non-pref" | "np" | "off"
            | "npd" | "non-pdl" => Some(Preference::NonPreferred),
            _ => None,
        }
    }

    /// A yes or no under a header that asks whether a drug has this status.
    pub fn answered(self, cell: &str) -> Option<Preference> {
        match (plain_flag(cell)?, self) {
            (Answer::Yes, _) => Some(self),
            (Answer::No, Preference::Preferred) => Some(Preference::NonPreferred),
            _ => None,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Preference::Preferred => "Preferred",
            Preference::NonPreferred => "Non-preferred",
        }
    }

    pub fn as_tier(self) -> Tier {
        Tier::new(self.word(), None)
    }
}
