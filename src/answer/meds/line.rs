//! One line of a list: its bullet, its label, and the medications that it names.

use crate::drug::{Product, Recognition};
use crate::model::Catalog;
use crate::model::text::is_digits;

/// A longer number is a code, not a place in a list.
const LONGEST_NUMBERING: usize = 3;
const CHECK_BOXES: [&str; 4] = ["[ ]", "[]", "[x]", "[X]"];
const SEPARATORS: [char; 4] = [',', ';', '|', '\t'];

/// Whether the text names a drug that some source knows.
pub fn names_a_drug(catalog: &Catalog, text: &str) -> bool {
    known_product(catalog, text).is_some()
}

fn known_product(catalog: &Catalog, text: &str) -> Option<Product> {
    let product = catalog.read_prescription(text).product;
    (product.recognition == Recognition::Known).then_some(product)
}

fn starts_with_a_drug(catalog: &Catalog, text: &str) -> bool {
    // "Insulin glargine" and "vitamin D" take two words to name.
    const NAME_WORDS: usize = 2;
    let words: Vec<&str> = text.split_whitespace().take(NAME_WORDS).collect();
    match words[..] {
        [first, ..] if names_a_drug(catalog, first) => true,
        [_, second] => !names_a_drug(catalog, second) && names_a_drug(catalog, &words.join(" ")),
        _ => false,
    }
}

/// The words of a heading, in lower case.
pub fn words(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The line without its bullet, check box and numbering.
pub fn without_marker<'a>(catalog: &Catalog, line: &'a str) -> &'a str {
    let mut rest = without_bullet(line);
    for check_box in CHECK_BOXES {
        rest = rest.strip_prefix(check_box).unwrap_or(rest);
    }
    rest = without_bullet(rest);
    rest = after_numbering(catalog, rest).unwrap_or(rest);
    without_bullet(rest).trim_end_matches(|c: char| c.is_whitespace() || SEPARATORS.contains(&c))
}

fn without_bullet(text: &str) -> &str {
    text.trim_start_matches(|c: char| !c.is_alphanumeric() && !matches!(c, '[' | '(' | '.'))
}

/// What follows `1.`, `(2)`, `3 -` or `b)`. The numbers of `0.9% saline`, `5-fluorouracil` and
/// `24 HR metformin` belong to the drug.
fn after_numbering<'a>(catalog: &Catalog, text: &'a str) -> Option<&'a str> {
    let text = text.strip_prefix(['(', '[']).unwrap_or(text);
    let end = text.find(|c: char| !c.is_ascii_alphanumeric())?;
    let (number, rest) = text.split_at(end);
    if !is_digits(number) {
        // Word's second-level bullet is pasted as the letter o.
        let is_lettered = rest.starts_with(')')
            || (rest.starts_with(". ") && number == number.to_lowercase())
            || (number == "o" && rest.starts_with(char::is_whitespace));
        return (number.len() == 1 && is_lettered).then(|| rest.trim_start_matches([')', '.']));
    }
    if number.len() > LONGEST_NUMBERING {
        return None;
    }
    let is_mark = |c: char| matches!(c, '.' | ')' | ']' | ':') || SEPARATORS.contains(&c);
    if let Some(after) = rest.strip_prefix(is_mark) {
        let is_one_number = after.starts_with(|c: char| c.is_ascii_digit());
        return (!is_one_number).then(|| after.trim_start_matches(is_mark));
    }
    let after = rest.strip_prefix(' ')?.trim_start();
    (after.starts_with(['-', '–', '—', '|']) || starts_with_a_drug(catalog, after)).then_some(after)
}

/// The medications of a line. There are several in `lisinopril 10, metformin 500`, which would
/// otherwise be read as one combination that no formulary lists.
pub fn medications(catalog: &Catalog, line: &str) -> Vec<String> {
    let mut medications: Vec<String> = Vec::new();
    for piece in pieces(line) {
        match medications.last_mut() {
            Some(last) if !is_another_drug(catalog, last, piece) => {
                last.push_str(", ");
                last.push_str(piece);
            }
            _ => medications.push(piece.to_owned()),
        }
    }
    medications
}

fn is_another_drug(catalog: &Catalog, before: &str, piece: &str) -> bool {
    let piece = piece.strip_prefix("and ").unwrap_or(piece);
    if !starts_with_a_drug(catalog, piece) {
        return false;
    }
    let (Some(first), Some(second)) = (
        known_product(catalog, before),
        known_product(catalog, piece),
    ) else {
        return has_digit(before);
    };
    let mut ingredients = second.ingredients.iter();
    if ingredients.all(|it| first.has_ingredient(&it.name)) {
        // A brand beside its generic name is one medication; a second strength is another.
        return has_digit(before) && has_digit(piece) && first.strengths != second.strengths;
    }
    // In "sulfamethoxazole, trimethoprim 800-160" the strengths of both come last.
    let is_combination = !has_digit(before)
        && has_digit(piece)
        && known_product(catalog, &format!("{before} / {piece}")).is_some_and(|it| it.is_made());
    !is_combination
}

fn has_digit(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
}

/// Parts a line at its separators, but for those in brackets and the comma of `50,000`.
fn pieces(line: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0_usize;
    for (at, c) in line.char_indices() {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ if depth == 0 && SEPARATORS.contains(&c) => {
                let is_in_number = c == ','
                    && line[..at].ends_with(|c: char| c.is_ascii_digit())
                    && line[at + 1..].starts_with(|c: char| c.is_ascii_digit());
                if !is_in_number {
                    pieces.push(&line[start..at]);
                    start = at + 1;
                }
            }
            _ => {}
        }
    }
    pieces.push(&line[start..]);
    pieces
        .into_iter()
        .map(|piece| piece.trim().trim_matches('"').trim())
        .filter(|piece| !piece.is_empty())
        .collect()
}
