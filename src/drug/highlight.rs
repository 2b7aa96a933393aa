//! Where in a name the strength that was asked for stands.

use std::ops::Range;

use super::product::Product;
use super::shape::Forms;
use super::strength::{Quantity, Strength, read_quantity};
use super::token::Tokens;

/// Byte ranges, in order.
pub fn strength_spans(tokens: &Tokens, asked: &Product) -> Vec<Range<usize>> {
    let is_asked = |own: &Strength| {
        let agrees = |it: &Strength| {
            it.fit_in_any_order(own, Forms::all()).is_some()
                || own.fit_in_any_order(it, Forms::all()).is_some()
        };
        asked.strengths.iter().chain(&asked.meant).any(agrees)
    };
    let mut spans = Vec::new();
    let mut at = 0;
    while at < tokens.list.len() && !asked.meant.is_empty() {
        let (quantity, end) = read_quantity(tokens, at).unwrap_or((Quantity::Count, at + 1));
        if matches!(&quantity, Quantity::Strength(strength) if is_asked(strength)) {
            spans.push(tokens.span(at..end));
        }
        at = end;
    }
    spans
}
