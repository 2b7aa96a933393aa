//! Brackets that point to another product than the row's own.

use std::ops::Range;

use super::read_whole_label;
use crate::drug::knowledge::Knowledge;
use crate::drug::known::is_within;
use crate::drug::product::{Product, Recognition};
use crate::drug::tables::TABLES;
use crate::drug::token::bracketed_brand;

/// In "rosuvastatin (generic for Crestor)" and "leflunomide tab 10 mg (Arava)" the brand says which
/// product it is, and the row is still the generic. `whole` was read from all of `text`.
pub fn without_reference_brand(text: &str, whole: Product, knowledge: &Knowledge) -> Product {
    if let Some(own_name) = before_a_stated_reference(text) {
        let own = read_whole_label(own_name, knowledge);
        if own.ingredients.is_empty() {
            return whole;
        }
        return referring(own, whole);
    }
    let leads_in_lower_case = text
        .trim_start_matches([' ', '*'])
        .starts_with(char::is_lowercase);
    if whole.brands.is_empty() || !leads_in_lower_case || bracketed_brand(text).is_some() {
        return whole;
    }
    let Some(own_name) = without_capitalised_brackets(text) else {
        return whole;
    };
    let own = read_whole_label(&own_name, knowledge);
    // In "warfarin (Jantoven Oral Tablet)" the product itself stands in the brackets.
    let is_only_a_heading = own.written.is_empty()
        && own.stated.forms.is_all()
        && !(whole.stated.forms.is_all() && whole.written.is_empty());
    if own.recognition != Recognition::Known || !own.brands.is_empty() || is_only_a_heading {
        return whole;
    }
    referring(own, whole)
}

/// The row's own product. What the brand is known to be counts only where it adds something, since
/// the numbers and words of a brand's name are not the row's.
fn referring(own: Product, mut whole: Product) -> Product {
    let mut references = std::mem::take(&mut whole.brands);
    references.retain(|it| !own.brands.contains(it));
    let adds_something = own.written.is_empty()
        || own.ingredients != whole.ingredients
        || own.purpose != whole.purpose
        || own.shape.routes != whole.shape.routes
        || own.shape.releases != whole.shape.releases
        || own.shape.kinds != whole.shape.kinds;
    let is_clearer = whole.is_made() && adds_something && own.members.is_empty();
    if own.recognition == Recognition::Known && !is_clearer {
        return Product { references, ..own };
    }
    whole.other_words.retain(|it| own.other_words.contains(it));
    Product {
        brands: own.brands,
        references,
        members: Vec::new(),
        ..whole
    }
}

/// What stands before `(generic for …)`, `(… generic)` or `(… equiv)`.
fn before_a_stated_reference(text: &str) -> Option<&str> {
    let (at, _) = text.match_indices('(').find(|(at, _)| {
        let inside = text[at + 1..].split(')').next().unwrap_or_default();
        let inside = inside.trim().to_lowercase();
        let is_an_equivalent = inside.ends_with(" equiv") && !inside.starts_with("base");
        inside.starts_with("generic ") || inside.contains(" generic") || is_an_equivalent
    })?;
    Some(&text[..at])
}

/// `None` if it has none. A short remark in capitals, such as "(CD)" or "(PF)", stays.
fn without_capitalised_brackets(text: &str) -> Option<String> {
    const LONGEST_REMARK: usize = "(OSM)".len();
    let mut rest = String::new();
    let mut from = 0;
    for span in outer_brackets(text) {
        let inside = text[span.start + 1..span.end].trim_start();
        let is_remark = span.len() <= LONGEST_REMARK && !inside.contains(char::is_lowercase);
        if inside.starts_with(char::is_uppercase) && !is_remark {
            rest.push_str(&text[from..span.start]);
            rest.push(' ');
            from = span.end;
        }
    }
    (from > 0).then(|| rest + &text[from..])
}

/// Each with its brackets. One that is never closed runs to the end.
fn outer_brackets(text: &str) -> Vec<Range<usize>> {
    let mut spans: Vec<Range<usize>> = Vec::new();
    let mut depth = 0_usize;
    for (at, mark) in text.match_indices(['(', ')']) {
        if mark == "(" {
            if depth == 0 {
                spans.push(at..text.len());
            }
            depth += 1;
        } else if let Some(open) = spans.last_mut().filter(|_| depth > 0) {
            depth -= 1;
            if depth == 0 {
                open.end = at + 1;
            }
        }
    }
    spans
}

/// "LUNESTA TABS (Use eszopiclone)" is Lunesta. The pointer mostly names its ingredients, and is
/// left out where it names another brand or another drug. `None` if the text has no pointer.
pub fn read_with_pointer(text: &str, knowledge: &Knowledge) -> Option<Product> {
    const POINTER: &str = "(use ";
    let is_pointer = |at: &usize| {
        let start = text.get(*at..*at + POINTER.len());
        start.is_some_and(|it| it.eq_ignore_ascii_case(POINTER))
    };
    let at = text.match_indices('(').map(|(at, _)| at).find(is_pointer)?;
    let own_name = &text[..at];
    let target = &text[at + POINTER.len()..];
    let whole = read_whole_label(&format!("{own_name}({target}"), knowledge);
    if !own_name.starts_with(char::is_lowercase) && is_one_brand_and_its_ingredients(&whole) {
        return Some(whole);
    }
    let own = read_whole_label(own_name, knowledge);
    let is_clear = own.recognition == Recognition::Known;
    Some(if is_clear { own } else { whole })
}

fn is_one_brand_and_its_ingredients(product: &Product) -> bool {
    let [brand] = &product.brands[..] else {
        return false;
    };
    TABLES.products.brand(&brand.key).is_none_or(|entry| {
        let made = TABLES.products.of_brand(entry);
        made.iter().any(|it| {
            is_within(&it.ingredients, &product.ingredients)
                || is_within(&product.ingredients, &it.ingredients)
        })
    })
}
