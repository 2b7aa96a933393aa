//! One change to one listing, and what it means for a patient.

use std::sync::Arc;

use crate::model::{FormularyId, ListingId};

#[derive(Clone)]
pub struct Change {
    /// In the new catalog.
    pub formulary: FormularyId,
    pub old: Option<ListingId>,
    pub new: Option<ListingId>,
    /// Shared among the listings that changed in the same way.
    pub what: Arc<Difference>,
}

#[derive(Debug)]
pub struct Difference {
    pub kind: Kind,
    pub old: Side,
    pub new: Side,
    pub direction: Direction,
}

/// A field before or after.
#[derive(Debug)]
pub struct Side {
    pub value: Value,
    pub words: String,
}

#[derive(Debug)]
pub enum Value {
    Absent,
    Flag(bool),
    Text(String),
    Cost {
        /// The price at the first pharmacy type that changed, for a narrow cell.
        figure: String,
        /// Every price that changed, with its pharmacy type and plan.
        text: String,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Removed,
    Status,
    Tier,
    PriorAuth,
    StepTherapy,
    QuantityLimit,
    Added,
    Dates,
    Notes,
    Cost,
}

/// For a patient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    Worse,
    Unknown,
    NotWorse,
}

impl Kind {
    pub fn code(self) -> &'static str {
        match self {
            Kind::Removed => "removed",
            Kind::Status => "status",
            Kind::Tier => "tier",
            Kind::PriorAuth => "prior_auth",
            Kind::StepTherapy => "step_therapy",
            Kind::QuantityLimit => "quantity_limit",
            Kind::Added => "added",
            Kind::Dates => "dates",
            Kind::Notes => "notes",
            Kind::Cost => "cost",
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Kind::Removed => "Removed",
            Kind::Status => "Status",
            Kind::Tier => "Tier",
            Kind::PriorAuth => "Prior auth",
            Kind::StepTherapy => "Step therapy",
            Kind::QuantityLimit => "Quantity limit",
            Kind::Added => "Added",
            Kind::Dates => "Dates",
            Kind::Notes => "Notes",
            Kind::Cost => "Cost",
        }
    }
}

impl Direction {
    pub(super) fn of(is_worse: Option<bool>) -> Direction {
        match is_worse {
            Some(true) => Direction::Worse,
            Some(false) => Direction::NotWorse,
            None => Direction::Unknown,
        }
    }

    pub fn is_negative(self) -> Option<bool> {
        (self != Direction::Unknown).then_some(self == Direction::Worse)
    }
}

impl Side {
    pub(super) fn text(text: Option<String>, if_absent: &str) -> Side {
        Side {
            words: text.clone().unwrap_or_else(|| if_absent.to_owned()),
            value: text.map_or(Value::Absent, Value::Text),
        }
    }
}
