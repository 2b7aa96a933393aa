use std::sync::Arc;

use super::text::{humanize, slug};

/// A pharmacy type: a length of supply from a kind of pharmacy. Cheap to clone, and
/// ordered with the commonest first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pharmacy(Arc<Parts>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    order: Supply,
    key: String,
    code: String,
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Supply {
    /// A place in [`OUTLETS`].
    outlet: usize,
    months: usize,
}

impl Supply {
    /// Sorts after every known one.
    const UNKNOWN: Supply = Supply {
        outlet: OUTLETS.len(),
        months: 0,
    };

    /// Reads a key such as `3-month-in-mail`.
    fn parse(key: &str) -> Option<Supply> {
        let (months, outlet) = key.split_once("-month-")?;
        Some(Supply {
            outlet: OUTLETS.iter().position(|(code, _)| *code == outlet)?,
            months: months.parse().ok()?,
        })
    }

    fn words(self) -> String {
        let (_, outlet) = OUTLETS[self.outlet];
        format!("{} month {outlet}", self.months)
    }
}

/// The part of a code after `N-month-`, and how it reads.
const OUTLETS: [(&str, &str); 8] = [
    ("in-retail", "retail"),
    ("standard-retail", "standard retail"),
    ("preferred-retail", "preferred retail"),
    ("in-mail", "mail"),
    ("standard-mail", "standard mail"),
    ("preferred-mail", "preferred mail"),
    ("out-retail", "retail, out of network"),
    ("out-mail", "mail, out of network"),
];

impl Pharmacy {
    pub fn new(code: &str, display: Option<&str>) -> Pharmacy {
        let key = slug(code);
        let known = Supply::parse(&key);
        let short_display = display.and_then(|display| display.split(':').next());
        let name = match (known, short_display) {
            (Some(supply), _) => supply.words(),
            (None, Some(display)) if !display.is_empty() => display.to_owned(),
            (None, _) => humanize(code),
        };
        let order = known.unwrap_or(Supply::UNKNOWN);
        Pharmacy(Arc::new(Parts {
            order,
            key,
            code: code.to_owned(),
            name,
        }))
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
