use std::fmt;

use rust_decimal::Decimal;

/// How much of a drug is covered. Any of the parts may be absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuantityLimit {
    pub rolling: Option<Allowance>,
    pub daily: Option<DailyMaximum>,
    pub courses: Option<Courses>,
    pub description: Option<String>,
}

/// `60 per 30 days`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Allowance {
    pub amount: Decimal,
    pub unit: Option<String>,
    pub per: Span,
}

/// `max 2 per day`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DailyMaximum {
    pub amount: Decimal,
    pub unit: Option<String>,
    pub comparator: Option<String>,
}

/// `2 courses of 14 days per 365 days`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Courses {
    pub count: Decimal,
    pub length: Span,
    pub within: Option<Span>,
}

/// A length of time in the unit that was published.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub length: Decimal,
    /// Singular: `day`, `week`.
    unit: &'static str,
}

impl Span {
    pub fn days(length: Decimal) -> Span {
        Span {
            length,
            unit: "day",
        }
    }

    /// Reads a unit as a UCUM code or as a word.
    pub fn new(length: Decimal, unit: &str) -> Option<Span> {
        let unit = match unit
            .to_lowercase()
            .trim_end_matches("(s)")
            .trim_end_matches('s')
        {
            "d" | "day" => "day",
            "h" | "hour" => "hour",
            "wk" | "week" => "week",
            "mo" | "month" => "month",
            "a" | "year" => "year",
            _ => return None,
        };
        Some(Span { length, unit })
    }

    /// A month counts as 30 days, as it does on a claim.
    pub fn in_days(&self) -> Option<Decimal> {
        match self.unit {
            "hour" => self.length.checked_div(24.into()),
            "week" => self.length.checked_mul(7.into()),
            "month" => self.length.checked_mul(30.into()),
            "year" => self.length.checked_mul(365.into()),
            _ => Some(self.length),
        }
    }

    fn after_per(&self) -> String {
        if self.length == Decimal::ONE {
            self.unit.to_owned()
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plural = if self.length == Decimal::ONE { "" } else { "s" };
        write!(f, "{} {}{plural}", self.length.normalize(), self.unit)
    }
}

impl QuantityLimit {
    pub fn is_empty(&self) -> bool {
        *self == QuantityLimit::default()
    }

    /// Each stated part in plain words.
    pub fn parts(&self) -> Vec<String> {
        let rolling = self
            .rolling
            .as_ref()
            .map(|it| format!("{} per {}", amount(it.amount, &it.unit), it.per.after_per()));
        let daily = self.daily.as_ref().map(|it| {
            let bound = match it.comparator.as_deref() {
                None | Some("<=") => "max".to_owned(),
                Some("<") => "less than".to_owned(),
                Some(other) => format!("max {other}"),
            };
            format!("{bound} {} per day", amount(it.amount, &it.unit))
        });
        let courses = self.courses.as_ref().map(|it| {
            let within = it
                .within
                .as_ref()
                .map(|span| format!(" per {}", span.after_per()))
                .unwrap_or_default();
            match it.count {
                count if count == Decimal::ONE => format!("{} of therapy{within}", it.length),
                count => format!("{} courses of {}{within}", count.normalize(), it.length),
            }
        });
        let mut parts: Vec<String> = [rolling, daily, courses].into_iter().flatten().collect();
        parts.extend(
            self.description
                .clone()
                .filter(|description| !parts.contains(description)),
        );
        parts
    }

    pub fn words(&self) -> Option<String> {
        (!self.is_empty()).then(|| self.parts().join("; "))
    }
}

fn amount(amount: Decimal, unit: &Option<String>) -> String {
    match unit {
        Some(unit) => format!("{} {unit}", amount.normalize()),
        None => amount.normalize().to_string(),
    }
}
