//! Whether a listing, a formulary or a plan is in force.

use jiff::civil::Date;

use super::Period;

/// As the payer gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Status {
    Active,
    Draft,
    Retired,
    Unknown,
}

/// Whether something is in force on a given day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    InForce,
    NotYet,
    Draft,
    Expired,
    Retired,
}

impl Status {
    pub const ALL: [Status; 4] = [
        Status::Active,
        Status::Draft,
        Status::Retired,
        Status::Unknown,
    ];

    pub fn parse(code: &str) -> Option<Status> {
        Status::ALL
            .into_iter()
            .find(|status| status.code().eq_ignore_ascii_case(code))
    }

    pub fn code(self) -> &'static str {
        match self {
            Status::Active => "active",
            Status::Draft => "draft",
            Status::Retired => "retired",
            Status::Unknown => "unknown",
        }
    }

    /// A status with its dates: `active, 2026-01-01 to 2026-12-31`.
    pub fn words(status: Option<Status>, period: &Period) -> Option<String> {
        match (status, period.words()) {
            (Some(status), Some(dates)) => Some(format!("{}, {dates}", status.code())),
            (Some(status), None) => Some(status.code().to_owned()),
            (None, dates) => dates,
        }
    }
}

impl Standing {
    pub fn of(status: Option<Status>, period: &Period, today: Date) -> Standing {
        match status {
            Some(Status::Retired) => Standing::Retired,
            Some(Status::Draft) => Standing::Draft,
            _ if period.last() < today => Standing::Expired,
            _ if period.first() > today => Standing::NotYet,
            _ => Standing::InForce,
        }
    }

    /// `None` for what is in force.
    pub fn mark(self) -> Option<&'static str> {
        match self {
            Standing::InForce => None,
            Standing::NotYet => Some("not yet"),
            Standing::Draft => Some("draft"),
            Standing::Expired => Some("expired"),
            Standing::Retired => Some("retired"),
        }
    }

    /// Completes "This listing …". `None` for what is in force.
    pub fn phrase(self, period: &Period) -> Option<String> {
        match self {
            Standing::InForce => None,
            Standing::NotYet => Some(format!("does not start until {}", period.first())),
            Standing::Draft => Some("is a draft".to_owned()),
            Standing::Expired => Some(format!("expired on {}", period.last())),
            Standing::Retired => Some("is retired".to_owned()),
        }
    }
}
