//! Tells apart different drugs that would have the same label.

use foldhash::HashMap;

use super::tidy::proper_case;
use super::{Label, spaced};
use crate::drug::spelling::spelling_key;
use crate::drug::tables::{TABLES, Word};
use crate::drug::token::{key_of, words};

/// A drug among others that may have its label.
pub struct Namesake<'a> {
    pub label: Label,
    /// The payer's.
    pub name: &'a str,
    /// Fit to show: `RxCUI 1364447`.
    pub code: Option<String>,
}

const MOST_TELLING_WORDS: usize = 4;

/// Afterwards two have the same label only if they have the same code, and names that differ in
/// nothing that tells: "ORAL TABLET" and "TABS".
pub fn tell_apart(drugs: &mut [Namesake]) {
    for clash in clashes(drugs) {
        add_telling_words(drugs, &clash);
    }
    for at in clashes(drugs).concat() {
        let drug = &mut drugs[at];
        let code = drug.code.as_deref().unwrap_or_default();
        drug.label.distinction = spaced([&drug.label.distinction, code]);
    }
    // Names that differ only in the order of their words, or far into them, are left.
    for at in clashes(drugs).concat() {
        let drug = &mut drugs[at];
        drug.label.distinction = spaced([drug.name, drug.code.as_deref().unwrap_or_default()]);
    }
}

/// The places of each set of drugs that have one label, and are not all the same drug.
fn clashes(drugs: &[Namesake]) -> Vec<Vec<usize>> {
    let mut by_label: HashMap<String, Vec<usize>> = HashMap::default();
    for (at, drug) in drugs.iter().enumerate() {
        by_label.entry(drug.label.to_string()).or_default().push(at);
    }
    let differ = |pair: &[usize]| {
        let a = &drugs[pair[0]];
        let b = &drugs[pair[1]];
        a.code != b.code || essence(a) != essence(b)
    };
    let sets = by_label.into_values();
    sets.filter(|set| set.windows(2).any(differ)).collect()
}

fn essence(drug: &Namesake) -> String {
    let words = drug.name.split_whitespace();
    let telling = words.filter(|word| !is_said_by(&drug.label, word));
    spelling_key(&spaced(telling))
}

/// Whether a word only spells the label's form in another way, or gives the route of a tablet.
fn is_said_by(label: &Label, word: &str) -> bool {
    const SHORTEST_FORM: usize = 3;
    let word = key_of(word);
    let stem = word.trim_end_matches('s');
    let mut form = label.form.split(' ');
    let is_swallowed = label.form.ends_with("tablet") || label.form.ends_with("capsule");
    (word == "oral" && is_swallowed)
        || (stem.len() >= SHORTEST_FORM && form.any(|it| it.starts_with(stem)))
}

/// A salt that follows the label's one ingredient in the payer's name.
fn is_its_salt(drug: &Namesake, word: &str) -> bool {
    let word = key_of(word);
    let written = words(drug.name);
    let is_after_it = |pair: &[String]| pair[0] == drug.label.name && pair[1] == word;
    matches!(TABLES.words.get(&word), Some(Word::Salt(_))) && written.windows(2).any(is_after_it)
}

/// Gives each the words of its name that not all the others have, and that its label lacks.
fn add_telling_words(drugs: &mut [Namesake], clash: &[usize]) {
    let mut counts: HashMap<String, usize> = HashMap::default();
    for &at in clash {
        for word in distinct_words(drugs[at].name) {
            *counts.entry(key_of(word)).or_default() += 1;
        }
    }
    let label = drugs[clash[0]].label.to_string();
    let in_label: Vec<String> = distinct_words(&label).into_iter().map(key_of).collect();
    for &at in clash {
        let mut words = distinct_words(drugs[at].name);
        words.retain(|word| {
            let word = key_of(word);
            counts.get(&word) != Some(&clash.len()) && !in_label.contains(&word)
        });
        words.retain(|word| !is_said_by(&drugs[at].label, word));
        if let Some(salt) = words.iter().position(|it| is_its_salt(&drugs[at], it)) {
            let label = &mut drugs[at].label;
            label.name = spaced([&label.name, &key_of(words.remove(salt))]);
        }
        words.truncate(MOST_TELLING_WORDS);
        drugs[at].label.distinction = proper_case(&words.join(" "));
    }
}

/// Each word once. A number keeps the word after it, since "10" alone would say nothing.
fn distinct_words(name: &str) -> Vec<&str> {
    let is_break = |c: char| c.is_whitespace() || "()[]{}".contains(c);
    let mut words: Vec<&str> = Vec::new();
    let mut number_at = None;
    let mut end = 0;
    for piece in name.split_inclusive(is_break) {
        let start = end;
        end += piece.len();
        let is_number = piece.ends_with(' ') && piece.trim_end().parse::<f64>().is_ok();
        if is_number && number_at.is_none() && end < name.len() {
            number_at = Some(start);
            continue;
        }
        let word = name[number_at.take().unwrap_or(start)..end]
            .trim_end_matches(|c| is_break(c) || c == ',');
        let is_new = !words.iter().any(|it| it.eq_ignore_ascii_case(word));
        if is_new && word.contains(char::is_alphanumeric) {
            words.push(word);
        }
    }
    words
}
