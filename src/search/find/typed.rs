//! A query's text, read as a prescription and as words.

use crate::drug::{Prescription, Tokens, UnknownWord, is_idle_word};
use crate::model::Catalog;
use crate::search::by_product::Unfinished;
use crate::search::typing::Typing;

/// No name has more telling words, and each costs a pass over the index.
const MOST_WORDS: usize = 24;

/// A text, as it was read.
pub struct Typed<'a> {
    pub text: &'a str,
    tokens: Tokens,
    typing: Typing,
    pub prescription: Prescription,
    /// The digits at its end if more may follow, and what the text before them names.
    open_number: Option<(String, Prescription)>,
}

impl<'a> Typed<'a> {
    pub fn read(catalog: &Catalog, text: &'a str, typing: Typing) -> Typed<'a> {
        let before = text.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == ',');
        let digits = text[before.len()..].replace(',', "");
        let is_open = typing == Typing::Ongoing && digits.contains(|c: char| c.is_ascii_digit());
        let open_number = is_open.then(|| {
            let zero = if digits.starts_with('.') { "0" } else { "" };
            // The start of a combination's second number says nothing until it is whole.
            let name = before.trim_end_matches(['/', '-']);
            (format!("{zero}{digits}"), catalog.read_prescription(name))
        });
        Typed {
            text,
            tokens: Tokens::of(text),
            typing,
            prescription: catalog.read_prescription(text),
            open_number,
        }
    }

    pub fn is_still_typing(&self, word: &UnknownWord) -> bool {
        self.typing == Typing::Ongoing && word.span.end == self.text.len()
    }

    pub fn unfinished(&self) -> Option<Unfinished<'_>> {
        let (digits, without) = self.open_number.as_ref()?;
        Some(Unfinished {
            digits,
            without: &without.product,
        })
    }

    /// The words that a name must have, of those before `end`.
    pub fn words_before(&self, end: usize) -> Vec<&str> {
        let all = self.tokens.words().filter(|(_, span)| span.start < end);
        let is_whole_text =
            |span: &std::ops::Range<usize>| span.start == 0 && span.end == self.text.len();
        let telling = all.filter(|(word, span)| !is_idle_word(word) || is_whole_text(span));
        telling.map(|(word, _)| word).take(MOST_WORDS).collect()
    }

    pub fn name_words(&self) -> Vec<&str> {
        self.words_before(self.prescription.directions_at.unwrap_or(usize::MAX))
    }

    pub fn replacing(&self, word: &UnknownWord, replacement: &str) -> String {
        let mut text = self.text.to_owned();
        text.replace_range(word.span.clone(), replacement);
        text
    }
}
