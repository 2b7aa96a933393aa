//! Words that are spelt nearly like a typed one. tantivy gives all fuzzy hits one score, so
//! distances are taken here.

use super::postings::Postings;
use crate::drug::name_words;

/// Each word of a listed or a known name once, with the set of its letters.
pub struct Dictionary(Vec<(u32, String)>);

impl Dictionary {
    pub fn of<'a>(fields: impl IntoIterator<Item = &'a Postings>) -> Dictionary {
        let mut words: foldhash::HashSet<String> = name_words().iter().cloned().collect();
        for field in fields {
            field.words(|word| {
                if !words.contains(word) {
                    words.insert(word.to_owned());
                }
            });
        }
        let with_letters = words.into_iter().map(|word| (letters_of(&word), word));
        Dictionary(with_letters.collect())
    }

    /// Each with its distance, in no order. One of which only the start is like `word` is given a
    /// distance no less than that of any whole one.
    pub fn near(&self, word: &str) -> Vec<(u8, &str)> {
        let most = if word.len() <= LONGEST_WITH_ONE_EDIT {
            1
        } else {
            usize::from(MOST_EDITS)
        };
        let letters = letters_of(word);
        let mut near = Vec::new();
        for (own, term) in &self.0 {
            // Each edit brings in one letter at most, which rules out most terms cheaply.
            if lacking(*own, letters) > most {
                continue;
            }
            if let Some(edits) = edits(word, term, most) {
                near.push((edits, term.as_str()));
            } else if word.len() > LONGEST_WITH_ONE_EDIT
                && let Some(start) = term.get(..word.len())
                && let Some(edits) = edits(word, start, 1)
            {
                near.push((edits + MOST_EDITS, term.as_str()));
            }
        }
        near
    }
}

const MOST_EDITS: u8 = 2;
/// Two edits would turn a word this short into too many others.
const LONGEST_WITH_ONE_EDIT: usize = 5;

/// The edit distance, if it is at most `most`.
fn edits(word: &str, term: &str, most: usize) -> Option<u8> {
    let letters = letters_of(word);
    let own = letters_of(term);
    let is_possible = term.len().abs_diff(word.len()) <= most
        && lacking(own, letters).max(lacking(letters, own)) <= most;
    let edits = is_possible.then(|| strsim::osa_distance(word, term))?;
    (edits <= most).then_some(edits as u8)
}

/// How many letters of `wanted` are not among `letters`.
fn lacking(letters: u32, wanted: u32) -> usize {
    (wanted & !letters).count_ones() as usize
}

/// A bit for each letter of the alphabet.
fn letters_of(word: &str) -> u32 {
    word.bytes()
        .fold(0, |letters, byte| letters | 1 << (byte % u32::BITS as u8))
}
