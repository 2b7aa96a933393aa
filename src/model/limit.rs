use std::fmt;

use rust_decimal::Decimal;

const HOURS_PER_DAY: u32 = 24;
const DAYS_PER_WEEK: u32 = 7;
/// As on a claim.
const DAYS_PER_MONTH: u32 = 30;
const DAYS_PER_YEAR: u32 = 365;

/// How much of a drug is covered. Any of the parts may be absent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct QuantityLimit {
    pub rolling: Option<Allowance>,
    // These two are rare, and there may be thousands of limits.
    pub daily: Option<Box<DailyMaximum>>,
    pub courses: Option<Box<Courses>>,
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
    unit: TimeUnit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum TimeUnit {
    Day,
    Hour,
    Month,
    Week,
    Year,
}

impl TimeUnit {
    fn word(self) -> &'static str {
        match self {
            TimeUnit::Day => "day",
            TimeUnit::Hour => "hour",
            TimeUnit::Month => "month",
            TimeUnit::Week => "week",
            TimeUnit::Year => "year",
        }
    }
}

impl Span {
    pub fn days(length: Decimal) -> Span {
        Span {
            length,
            unit: TimeUnit::Day,
        }
    }

    /// Reads a unit as a UCUM code or as a word.
    pub fn new(length: Decimal, unit: &str) -> Option<Span> {
        let unit = match unit
            .to_lowercase()
            .trim_end_matches("(s)")
            .trim_end_matches('s')
        {
            "d" | "day" => TimeUnit::Day,
            "h" | "hour" => TimeUnit::Hour,
            "wk" | "week" => TimeUnit::Week,
            "mo" | "month" => TimeUnit::Month,
            "a" | "year" => TimeUnit::Year,
            _ => return None,
        };
        Some(Span { length, unit })
    }

    pub fn in_days(&self) -> Option<Decimal> {
        match self.unit {
            TimeUnit::Hour => self.length.checked_div(HOURS_PER_DAY.into()),
            TimeUnit::Week => self.length.checked_mul(DAYS_PER_WEEK.into()),
            TimeUnit::Month => self.length.checked_mul(DAYS_PER_MONTH.into()),
            TimeUnit::Year => self.length.checked_mul(DAYS_PER_YEAR.into()),
            TimeUnit::Day => Some(self.length),
        }
    }

    fn after_per(&self) -> String {
        if self.length == Decimal::ONE {
            self.unit.word().to_owned()
        } else {
            self.to_string()
        }
    }
}

impl fmt::Display for Span {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let plural = if self.length == Decimal::ONE { "" } else { "s" };
        write!(
            f,
            "{} {}{plural}",
            self.length.normalize(),
            self.unit.word()
        )
    }
}

impl QuantityLimit {
    pub fn is_empty(&self) -> bool {
        *self == QuantityLimit::default()
    }

    /// Each stated part in plain words.
    pub fn parts(&self) -> Vec<String> {
        let mut parts = Vec::new();
        parts.extend(self.rolling.as_ref().map(Allowance::words));
        parts.extend(self.daily.as_deref().map(DailyMaximum::words));
        parts.extend(self.courses.as_deref().map(Courses::words));
        if let Some(description) = &self.description
            && !parts.contains(description)
        {
            parts.push(description.clone());
        }
        parts
    }

    pub fn words(&self) -> Option<String> {
        (!self.is_empty()).then(|| self.parts().join("; "))
    }
}

impl Allowance {
    fn words(&self) -> String {
        format!(
            "{} per {}",
            amount(self.amount, &self.unit),
            self.per.after_per()
        )
    }
}

impl DailyMaximum {
    fn words(&self) -> String {
        let bound = match self.comparator.as_deref() {
            None | Some("<=") => "max".to_owned(),
            Some("<") => "less than".to_owned(),
            Some(other) => format!("max {other}"),
        };
        format!("{bound} {} per day", amount(self.amount, &self.unit))
    }
}

impl Courses {
    fn words(&self) -> String {
        let within = match &self.within {
            Some(span) => format!(" per {}", span.after_per()),
            None => String::new(),
        };
        if self.count == Decimal::ONE {
            format!("{} of therapy{within}", self.length)
        } else {
            format!(
                "{} courses of {}{within}",
                self.count.normalize(),
                self.length
            )
        }
    }
}

fn amount(amount: Decimal, unit: &Option<String>) -> String {
    match unit {
        Some(unit) => format!("{} {unit}", amount.normalize()),
        None => amount.normalize().to_string(),
    }
}
