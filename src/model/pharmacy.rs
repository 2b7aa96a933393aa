use std::sync::Arc;

use super::text::{humanize, slug};

/// A pharmacy type: a length of supply from a kind of pharmacy. Cheap to clone, and
/// ordered with the commonest first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pharmacy(Arc<Parts>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    order: (usize, usize),
    key: String,
    code: String,
    name: String,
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
        let known = key.split_once("-month-").and_then(|(months, outlet)| {
            Some((
                OUTLETS.iter().position(|(code, _)| *code == outlet)?,
                months.parse().ok()?,
            ))
        });
        let name = match (known, display.and_then(|display| display.split(':').next())) {
            (Some((outlet, months)), _) => format!("{months} month {}", OUTLETS[outlet].1),
            (None, Some(display)) if !display.is_empty() => display.to_owned(),
            (None, _) => humanize(code),
        };
        let order = known.unwrap_or((OUTLETS.len(), 0));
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
