use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::text::{humanize, is_digits, slug};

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

/// Only ranks of one kind can be compared: nothing says whether "brand" is above "tier 3".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Rank {
    /// With the letter of a tier such as 1B.
    Numbered(u32, Option<char>),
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
const NAMED: [Step; 10] = [
    step(FREE, 1),
    step("preferred-generic", 1),
    step("generic", 2),
    step("non-preferred-generic", 2),
    step("preferred-brand", 3),
    step("brand", 4),
    step("non-preferred-brand", 4),
    step("preferred-specialty", 5),
    step("specialty", 5),
    step("non-preferred-specialty", 5),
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
/// What may stand before a tier's number.
const NUMBER_PREFIXES: [&str; 3] = ["tier", "level", "t"];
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
        match self.0.rank {
            Rank::Numbered(number, _) => Some(number as usize),
            Rank::Named(step) => Some(NAMED[step].level),
            Rank::Preference(step) => Some(PREFERENCE[step].level),
            Rank::Unknown | Rank::Excluded => None,
        }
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

fn preference_of(key: &str) -> Option<bool> {
    match singular(key).as_str() {
        "preferred" => Some(true),
        "non-preferred" => Some(false),
        _ => None,
    }
}

fn key_of(code: &str) -> String {
    // In "$0 (Tier 2)" the first number is a cost.
    if let Some((cost, tier)) = code.split_once('(')
        && cost.starts_with('$')
        && let Some(number) = number_of(without_prefix(&slug(tier)))
    {
        return number.to_string();
    }
    let slug = slug(code).replace("nonpreferred", "non-preferred");
    let bare = without_prefix(&slug);
    if is_lettered(bare) {
        return bare.to_owned();
    }
    let number = number_of(bare);
    match (number, slug.as_str()) {
        (Some(number), _) => number.to_string(),
        (None, "zero-cost-share-preventive") => FREE.to_owned(),
        (None, "") => code.to_owned(),
        (None, _) => slug,
    }
}

fn without_prefix(slug: &str) -> &str {
    let rests = NUMBER_PREFIXES
        .iter()
        .filter_map(|prefix| slug.strip_prefix(prefix));
    for rest in rests {
        let rest = rest.trim_start_matches('-');
        let first_word = rest.split('-').next().unwrap_or_default();
        if rest.starts_with(|c: char| c.is_ascii_digit()) || NUMERALS.contains(&first_word) {
            return rest;
        }
    }
    slug
}

fn number_of(word: &str) -> Option<u32> {
    match NUMERALS.iter().position(|numeral| *numeral == word) {
        Some(number) => Some(number as u32),
        None => word.parse().ok(),
    }
}

/// `preferred-brands` and `preferred-brand-drugs` as `preferred-brand`.
fn singular(key: &str) -> String {
    let words: Vec<&str> = key
        .split('-')
        .filter(|word| !matches!(*word, "drug" | "drugs" | "agent" | "agents" | "tier"))
        .map(|word| match word {
            "generics" => "generic",
            "brands" => "brand",
            "preventive" => "preventative",
            other => other,
        })
        .collect();
    words.join("-")
}

fn rank_of(key: &str) -> Rank {
    let singular = singular(key);
    let words = match singular.as_str() {
        "p" => "preferred",
        "np" => "non-preferred",
        "nonformulary" => "non-formulary",
        other => other,
    };
    if let Ok(number) = key.parse() {
        Rank::Numbered(number, None)
    } else if let Some(step) = NAMED.iter().position(|named| named.key == words) {
        Rank::Named(step)
    } else if let Some(step) = PREFERENCE.iter().position(|named| named.key == words) {
        Rank::Preference(step)
    } else if EXCLUDED.contains(&words) {
        Rank::Excluded
    } else {
        numbered_rank(without_prefix(key)).unwrap_or(Rank::Unknown)
    }
}

/// The rank of `1b`, `1-or-1b` or `four-specialty`. A tier with two numbers has none.
fn numbered_rank(key: &str) -> Option<Rank> {
    let mut words = key.split('-');
    let (number, mut letter) = lettered_number(words.next()?)?;
    for (other, other_letter) in words.filter_map(lettered_number) {
        // The 0 of "1 ($0 copay)" is a cost.
        if other != number && other != 0 {
            return None;
        }
        letter = letter.or(other_letter);
    }
    Some(Rank::Numbered(number, letter))
}

fn lettered_number(word: &str) -> Option<(u32, Option<char>)> {
    match word.as_bytes() {
        [digit @ b'0'..=b'9', letter @ b'a'..=b'z'] => {
            Some((u32::from(digit - b'0'), Some(char::from(*letter))))
        }
        _ => number_of(word)
            .filter(|number| (*number as usize) < NUMERALS.len())
            .map(|number| (number, None)),
    }
}

/// Whether it is a tier's number with a letter, such as `1B`.
fn is_lettered(text: &str) -> bool {
    matches!(lettered_number(&slug(text)), Some((_, Some(_))))
}

fn name_of(code: &str, display: Option<&str>) -> String {
    // Some displays are a whole sentence: "Generic: Commonly prescribed…".
    let short = display
        .and_then(|display| display.split(':').next())
        .map(str::trim);
    match short {
        Some(name) if is_lettered(name) => format!("Tier {name}"),
        Some(name) if !name.is_empty() && !is_digits(name) && name.len() <= LONGEST_NAME => {
            name.to_owned()
        }
        _ if is_digits(code) || is_lettered(code) => format!("Tier {code}"),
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
            let (cheaper, dearer) = (tier(pair[0]), tier(pair[1]));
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
