//! Tiers, and which of two costs more.

mod code;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use code::{Rank, key_of, name_of, preference_of, rank_of};

/// A cost-sharing level. Cheap to clone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tier(Arc<Parts>);

/// Sorting costs mostly compares a value with its own clone, whose text need not be read.
impl Ord for Tier {
    fn cmp(&self, other: &Tier) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.0.cmp(&other.0)
    }
}

impl PartialOrd for Tier {
    fn partial_cmp(&self, other: &Tier) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The code alone tells nearly all apart.
impl Hash for Tier {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.code.hash(state);
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Parts {
    rank: Rank,
    key: String,
    code: String,
    name: String,
    other_keys: Vec<String>,
    preference: Option<bool>,
}

impl Tier {
    pub fn new(code: &str, display: Option<&str>) -> Tier {
        Tier::with_other_codes(code, display, &[])
    }

    /// A tier that the payer also calls by other codes, any of which a plan may price.
    pub fn with_other_codes(code: &str, display: Option<&str>, others: &[String]) -> Tier {
        let key = key_of(code);
        let name = name_of(code, display);
        Tier(Arc::new(Parts {
            rank: rank_of(&key),
            preference: preference_of(&key).or_else(|| preference_of(&key_of(&name))),
            name,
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
        self.0.rank.level()
    }

    /// Which tier costs a patient more, where that is known.
    pub fn compare(&self, other: &Tier) -> Option<Ordering> {
        match (self.0.rank, other.0.rank) {
            // Two names for one rank, such as "4 brand" and "4 specialty", may still differ in cost.
            (a, b) if a == b && self.key() != other.key() => None,
            (Rank::Numbered(a, a_letter), Rank::Numbered(b, b_letter)) => {
                let is_known = a != b || a_letter.is_some() == b_letter.is_some();
                is_known.then(|| (a, a_letter).cmp(&(b, b_letter)))
            }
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
        self.0.preference
    }

    pub fn is_exclusion(&self) -> bool {
        self.0.rank == Rank::Excluded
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
        for code in ["3", "03", "Tier 3", "tier3", "TIER-THREE", "T3", "Level 3"] {
            assert_eq!(tier(code).key(), "3", "{code}");
        }
        assert_eq!(tier("$0-$4.90 (Tier 3)").key(), "3");
        assert_eq!(tier("NON_PREFERRED_BRAND").name(), "Non-preferred brand");
        assert_eq!(
            Tier::new("generic", Some("Generic: Commonly prescribed drugs.")).name(),
            "Generic"
        );
    }

    #[test]
    fn a_lettered_tier_is_named_like_a_numbered_one() {
        for code in ["1B", "Tier 1B", "tier-1b", "TIER_1B"] {
            let tier = tier(code);
            assert_eq!(
                (tier.code(), tier.name(), tier.key()),
                (code, "Tier 1B", "1b")
            );
        }
        assert_eq!(Tier::new("1B", Some("1B")).name(), "Tier 1B");
        assert_eq!(tier("NP").name(), "NP");
    }

    #[test]
    fn abbreviations_keep_their_capitals() {
        for (code, name) in [
            ("preferred-with-pa", "Preferred with PA"),
            ("NON_PREFERRED_ST_QL", "Non-preferred ST QL"),
            ("otc-generic", "OTC generic"),
            ("standard-pack", "Standard pack"),
        ] {
            assert_eq!((tier(code).code(), tier(code).name()), (code, name));
        }
    }

    #[test]
    fn each_scheme_runs_from_cheapest_to_dearest() {
        let schemes: [&[&str]; 5] = [
            &["$0", "1A", "Tier 1B", "2", "T3", "Non-Formulary"],
            &["1 or 1a*", "1 or 1b*", "2", "Tier 3 - Brand"],
            &[
                "ONE-PREVENTIVE",
                "TWO-GENERIC",
                "THREE-BRAND",
                "FOUR-SPECIALTY",
            ],
            &["P", "NP", "Not covered"],
            &[
                "PREFERRED-GENERICS",
                "PREFERRED-BRANDS",
                "NON-PREFERRED-BRANDS",
                "SPECIALTY-DRUGS",
            ],
        ];
        for pair in schemes.iter().flat_map(|scheme| scheme.windows(2)) {
            let cheaper = tier(pair[0]);
            let dearer = tier(pair[1]);
            assert_eq!(cheaper.compare(&dearer), Some(Ordering::Less), "{pair:?}");
            assert!(cheaper < dearer, "{pair:?}");
        }
        for (a, b) in [("2 or 3", "1"), ("1", "1B"), ("4 brand", "4 specialty")] {
            assert_eq!(tier(a).compare(&tier(b)), None, "{a}");
        }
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
