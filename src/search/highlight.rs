use std::ops::Range;

use crate::drug::{Product, Tokens, strength_spans};

/// Finds the parts of a name that a query matched.
#[derive(Clone, Default)]
pub struct Highlighter {
    words: Vec<String>,
    asked: Product,
}

impl Highlighter {
    pub(super) fn new(words: Vec<String>, asked: Product) -> Highlighter {
        Highlighter { words, asked }
    }

    /// The first strength in `text` that was asked for.
    pub fn strength<'a>(&self, text: &'a str) -> Option<&'a str> {
        let spans = strength_spans(&Tokens::of(text), &self.asked);
        spans.into_iter().next().map(|span| &text[span])
    }

    /// Byte ranges, in order.
    pub fn spans(&self, text: &str) -> Vec<Range<usize>> {
        if self.words.is_empty() && self.asked.strengths.is_empty() {
            return Vec::new();
        }
        let tokens = Tokens::of(text);
        let mut spans = strength_spans(&tokens, &self.asked);
        for (word, span) in tokens.words() {
            let is_in_a_strength = spans.iter().any(|it| it.contains(&span.start));
            if !is_in_a_strength && self.words.iter().any(|typed| word.starts_with(typed)) {
                spans.push(span);
            }
        }
        spans.sort_by_key(|span| span.start);
        spans
    }
}
