use std::cmp::Ordering;
use std::sync::Arc;

use super::text::{humanize, is_digits, slug};

/// A cost-sharing level. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tier(Arc<Parts>);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    rank: Rank,
    key: String,
    code: String,
    name: String,
    other_keys: Vec<String>,
}

/// Only ranks of one kind can be compared: nothing says whether "brand" is above "tier 3".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rank {
    Numbered(u32),
    Named(usize),
    Preference(usize),
    Unknown,
    /// The list names the drug only to say that it is left off.
    Excluded,
}

/// A tier that is known by a word.
struct Step {
    key: &'static str,
    /// Roughly where it stands on a five-tier formulary.
    level: usize,
}

const fn step(key: &'static str, level: usize) -> Step {
    Step { key, level }
}

/// Cheapest first.
const NAMED: [Step; 8] = [
    step(FREE, 1),
    step("preferred-generic", 1),
    step("generic", 2),
    step("non-preferred-generic", 2),
    step("preferred-brand", 3),
    step("brand", 4),
    step("non-preferred-brand", 4),
    step("specialty", 5),
];
const FREE: &str = "zero-cost-share-preventative";
const PREFERENCE: [Step; 3] = [
    step("preferred", 1),
    step("preferred-with-pa", 3),
    step("non-preferred", 4),
];
const EXCLUDED: [&str; 5] = ["nf", "nc", "non-formulary", "not-covered", "excluded"];
const NUMERALS: [&str; 8] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven",
];
const LONGEST_NAME: usize = 40;
/// A code this short is shown as it is, and not as words.
const LONGEST_ABBREVIATION: usize = 4;

impl Tier {
    pub fn new(code: &str, display: Option<&str>) -> Tier {
        Tier::with_other_codes(code, display, &[])
    }

    /// A tier that the payer also calls by other codes, any of which a plan may price.
    pub fn with_other_codes(code: &str, display: Option<&str>, others: &[String]) -> Tier {
        let key = key_of(code);
        Tier(Arc::new(Parts {
            rank: rank_of(&key),
            name: name_of(code, display),
            code: code.to_owned(),
            other_keys: others.iter().map(|code| key_of(code)).collect(),
            key,
        }))
    }

    /// The code as published.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The code without differences of spelling: `3`, `Tier 3` and `TIER-THREE` share one key.
    pub fn key(&self) -> &str {
        &self.0.key
    }

    pub fn has_other_key_in_common(&self, other: &Tier) -> bool {
        self.0.other_keys.contains(&other.0.key) || other.0.other_keys.contains(&self.0.key)
    }

    /// Whether a person who types `text` means this tier.
    pub fn answers_to(&self, text: &str) -> bool {
        let key = key_of(text);
        self.0.key == key || self.0.other_keys.contains(&key) || key_of(&self.0.name) == key
    }

    /// Roughly where it stands on a five-tier formulary, for colouring.
    pub fn level(&self) -> Option<usize> {
        match self.0.rank {
            Rank::Numbered(number) => Some(number as usize),
            Rank::Named(step) => Some(NAMED[step].level),
            Rank::Preference(step) => Some(PREFERENCE[step].level),
            Rank::Unknown | Rank::Excluded => None,
        }
    }

    /// Which tier costs a patient more, where that is known.
    pub fn compare(&self, other: &Tier) -> Option<Ordering> {
        match (self.0.rank, other.0.rank) {
            (Rank::Numbered(a), Rank::Numbered(b)) => Some(a.cmp(&b)),
            (Rank::Named(a), Rank::Named(b)) | (Rank::Preference(a), Rank::Preference(b)) => {
                Some(a.cmp(&b))
            }
            (a, b) if (a == Rank::Excluded) != (b == Rank::Excluded) => Some(a.cmp(&b)),
            _ => None,
        }
    }

    /// Set where its words are just "preferred" or "non-preferred". A preferred brand is not: it
    /// may well cost more than a non-preferred generic.
    pub fn preference(&self) -> Option<bool> {
        let said_by = |key: &str| match key {
            "preferred" => Some(true),
            "non-preferred" => Some(false),
            _ => None,
        };
        said_by(self.key()).or_else(|| said_by(&key_of(self.name())))
    }

    pub fn is_exclusion(&self) -> bool {
        self.0.rank == Rank::Excluded
    }
}

fn key_of(code: &str) -> String {
    let slug = slug(code).replace("nonpreferred", "non-preferred");
    let bare = slug
        .strip_prefix("tier")
        .map_or(slug.as_str(), |rest| rest.trim_start_matches('-'));
    let number = NUMERALS
        .iter()
        .position(|word| *word == bare)
        .or_else(|| bare.parse().ok());
    match (number, slug.as_str()) {
        (Some(number), _) => number.to_string(),
        (None, "zero-cost-share-preventive") => FREE.to_owned(),
        (None, "") => code.to_owned(),
        (None, _) => slug,
    }
}

fn rank_of(key: &str) -> Rank {
    if let Ok(number) = key.parse() {
        Rank::Numbered(number)
    } else if let Some(step) = NAMED.iter().position(|named| named.key == key) {
        Rank::Named(step)
    } else if let Some(step) = PREFERENCE.iter().position(|named| named.key == key) {
        Rank::Preference(step)
    } else if EXCLUDED.contains(&key) {
        Rank::Excluded
    } else {
        Rank::Unknown
    }
}

fn name_of(code: &str, display: Option<&str>) -> String {
    // Some displays are a whole sentence: "Generic: Commonly prescribed…".
    let short = display
        .and_then(|display| display.split(':').next())
        .map(str::trim);
    match short {
        Some(name) if !name.is_empty() && !is_digits(name) && name.len() <= LONGEST_NAME => {
            name.to_owned()
        }
        _ if is_digits(code) => format!("Tier {code}"),
        _ if code.eq_ignore_ascii_case("NF") => "NF (non-formulary)".to_owned(),
        _ if code.len() <= LONGEST_ABBREVIATION || code.contains([' ', ';']) => code.to_owned(),
        _ => humanize(code),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tier(code: &str) -> Tier {
        Tier::new(code, None)
    }

    #[test]
    fn spellings_of_one_tier_share_a_key() {
        for code in ["3", "03", "Tier 3", "tier3", "TIER-THREE"] {
            assert_eq!(tier(code).key(), "3", "{code}");
        }
        assert_eq!(tier("NON_PREFERRED_BRAND").name(), "Non-preferred brand");
        assert_eq!(
            Tier::new("generic", Some("Generic: Commonly prescribed drugs.")).name(),
            "Generic"
        );
    }

    #[test]
    fn order_is_known_only_within_one_scheme() {
        assert_eq!(
            tier("generic").compare(&tier("SPECIALTY")),
            Some(Ordering::Less)
        );
        assert_eq!(tier("10").compare(&tier("Tier 2")), Some(Ordering::Greater));
        assert_eq!(tier("brand").compare(&tier("3")), None);
        assert_eq!(tier("brand").compare(&tier("medical-service")), None);
    }
}
