//! Reads a tier's code: its key, its rank among others, and its name.

use crate::model::text::{humanize, is_digits, slug};

/// Only ranks of one kind can be compared: nothing says whether "brand" is above "tier 3".
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    /// With the letter of a tier such as 1B.
    Numbered(u32, Option<char>),
    /// Its place in [`NAMED`].
    Named(usize),
    /// Its place in [`PREFERENCE`].
    Preference(usize),
    Unknown,
    /// The list names the drug only to say that it is left off.
    Excluded,
}

impl Rank {
    pub fn level(self) -> Option<usize> {
        match self {
            Rank::Numbered(number, _) => Some(number as usize),
            Rank::Named(step) => Some(NAMED[step].level),
            Rank::Preference(step) => Some(PREFERENCE[step].level),
            Rank::Unknown | Rank::Excluded => None,
        }
    }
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

pub fn preference_of(key: &str) -> Option<bool> {
    match singular(key).as_str() {
        "preferred" => Some(true),
        "non-preferred" => Some(false),
        _ => None,
    }
}

pub fn key_of(code: &str) -> String {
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

pub fn rank_of(key: &str) -> Rank {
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

pub fn name_of(code: &str, display: Option<&str>) -> String {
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
