use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::text::{humanize, slug};

/// A pharmacy type: a length of supply from a kind of pharmacy. Cheap to clone, and
/// ordered with the commonest first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pharmacy(Arc<Parts>);

/// Sorting costs mostly compares a value with its own clone, whose text need not be read.
impl Ord for Pharmacy {
    fn cmp(&self, other: &Pharmacy) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Pharmacy {
    fn partial_cmp(&self, other: &Pharmacy) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The code alone tells nearly all apart.
impl Hash for Pharmacy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.code.hash(state);
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Parts {
    supply: Supply,
    key: String,
    code: String,
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Supply {
    Known(Outlet, Months),
    /// A payer's own code. It sorts after every known one.
    Unknown,
}

/// A length of supply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Months(usize);

/// A kind of pharmacy, the commonest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Outlet {
    Retail,
    StandardRetail,
    PreferredRetail,
    Mail,
    StandardMail,
    PreferredMail,
    RetailOutOfNetwork,
    MailOutOfNetwork,
}

impl Supply {
    /// Reads a key such as `3-month-in-mail`.
    fn parse(key: &str) -> Option<Supply> {
        let (months, outlet) = key.split_once("-month-")?;
        Some(Supply::Known(
            Outlet::parse(outlet)?,
            Months(months.parse().ok()?),
        ))
    }
}

impl Months {
    pub fn words(self) -> String {
        format!("{} month", self.0)
    }

    pub fn short_words(self) -> String {
        format!("{} mo", self.0)
    }
}

impl Outlet {
    /// Reads the part of a key after `N-month-`.
    fn parse(code: &str) -> Option<Outlet> {
        match code {
            "in-retail" => Some(Outlet::Retail),
            "standard-retail" => Some(Outlet::StandardRetail),
            "preferred-retail" => Some(Outlet::PreferredRetail),
            "in-mail" => Some(Outlet::Mail),
            "standard-mail" => Some(Outlet::StandardMail),
            "preferred-mail" => Some(Outlet::PreferredMail),
            "out-retail" => Some(Outlet::RetailOutOfNetwork),
            "out-mail" => Some(Outlet::MailOutOfNetwork),
            _ => None,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Outlet::Retail => "retail",
            Outlet::StandardRetail => "standard retail",
            Outlet::PreferredRetail => "preferred retail",
            Outlet::Mail => "mail",
            Outlet::StandardMail => "standard mail",
            Outlet::PreferredMail => "preferred mail",
            Outlet::RetailOutOfNetwork => "retail, out of network",
            Outlet::MailOutOfNetwork => "mail, out of network",
        }
    }

    fn is_by_mail(self) -> bool {
        use Outlet::*;
        match self {
            Mail | StandardMail | PreferredMail | MailOutOfNetwork => true,
            Retail | StandardRetail | PreferredRetail | RetailOutOfNetwork => false,
        }
    }

    /// For a narrow column: what qualifies it, which may be nothing, and what it is.
    pub fn short_words(self) -> [&'static str; 2] {
        match self {
            Outlet::Retail => ["", "retail"],
            Outlet::StandardRetail => ["std", "retail"],
            Outlet::PreferredRetail => ["pref", "retail"],
            Outlet::Mail => ["", "mail"],
            Outlet::StandardMail => ["std", "mail"],
            Outlet::PreferredMail => ["pref", "mail"],
            Outlet::RetailOutOfNetwork => ["non-net", "retail"],
            Outlet::MailOutOfNetwork => ["non-net", "mail"],
        }
    }
}

impl Pharmacy {
    pub fn new(code: &str, display: Option<&str>) -> Pharmacy {
        let key = slug(code);
        let supply = Supply::parse(&key).unwrap_or(Supply::Unknown);
        let short_display = display.and_then(|display| display.split(':').next());
        let name = match (supply, short_display) {
            (Supply::Known(outlet, months), _) => format!("{} {}", months.words(), outlet.words()),
            (Supply::Unknown, Some(display)) if !display.is_empty() => display.to_owned(),
            (Supply::Unknown, _) => humanize(code),
        };
        Pharmacy(Arc::new(Parts {
            supply,
            key,
            code: code.to_owned(),
            name,
        }))
    }

    /// `None` for a payer's own code.
    pub fn months(&self) -> Option<Months> {
        match self.0.supply {
            Supply::Known(_, months) => Some(months),
            Supply::Unknown => None,
        }
    }

    /// `None` for a payer's own code.
    pub fn outlet(&self) -> Option<Outlet> {
        match self.0.supply {
            Supply::Known(outlet, _) => Some(outlet),
            Supply::Unknown => None,
        }
    }

    pub fn is_by_mail(&self) -> bool {
        self.outlet().is_some_and(Outlet::is_by_mail)
    }

    /// The code as published.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The code without differences of case and punctuation.
    pub fn key(&self) -> &str {
        &self.0.key
    }
}
