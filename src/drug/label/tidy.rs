//! The payer's own words, made easier on the eye.

use super::spaced;

/// A longer name loses its middle.
const MOST_WORDS: usize = 22;
const WORDS_KEPT_AT_END: usize = 5;
/// A word in capitals that is no longer than this is taken for an abbreviation.
const LONGEST_ABBREVIATION: usize = 3;
const UNITS: [&str; 12] = [
    "mg", "mcg", "mL", "mEq", "gm", "mm", "unit", "units", "unt", "hr", "actuat", "mmol",
];
/// Short words that are no abbreviations.
const SHORT_WORDS: [&str; 12] = [
    "tab", "cap", "pen", "kit", "gel", "oil", "pad", "and", "for", "mix", "tri", "one",
];

pub fn tidy(name: &str) -> String {
    let mut words: Vec<&str> = name.split_whitespace().collect();
    if words.len() > MOST_WORDS {
        let middle = MOST_WORDS - WORDS_KEPT_AT_END..words.len() - WORDS_KEPT_AT_END;
        words.splice(middle, ["…"]);
    }
    proper_case(&spaced(words))
}

/// Words in capitals keep only their first, and units are written as usual.
pub fn proper_case(text: &str) -> String {
    let mut proper = String::with_capacity(text.len());
    for piece in text.split_inclusive(|c: char| !c.is_ascii_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
        let is_word = |it: &&str| it.eq_ignore_ascii_case(word);
        let is_in_capitals = word.bytes().all(|byte| byte.is_ascii_uppercase());
        let is_abbreviation =
            word.len() <= LONGEST_ABBREVIATION && !SHORT_WORDS.iter().any(is_word);
        if let Some(unit) = UNITS.into_iter().find(is_word) {
            proper.push_str(unit);
        } else if is_in_capitals && !is_abbreviation {
            proper.push_str(&word[..1]);
            proper.push_str(&word[1..].to_ascii_lowercase());
        } else {
            proper.push_str(word);
        }
        proper.push_str(&piece[word.len()..]);
    }
    proper
}
