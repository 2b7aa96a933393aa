//! How each document has a word. A query asks for the same words at every key, and a first letter
//! means thousands of postings, so the answers are remembered.

use std::sync::{Arc, Mutex, PoisonError};

use bitflags::bitflags;
use foldhash::HashMap;

use super::fields::{Field, Fields};

const MOST_REMEMBERED: usize = 256;

bitflags! {
    #[derive(Clone, Copy)]
    pub struct Occurrence: u8 {
        const IN_NAME = 1;
        const STARTS_NAME_WORD = 1 << 1;
        const IN_OTHER = 1 << 2;
        const STARTS_OTHER_WORD = 1 << 3;
        const STARTS_FIRST_WORD = 1 << 4;
    }
}

#[derive(Default)]
pub struct Occurrences(Mutex<HashMap<String, Arc<[Occurrence]>>>);

impl Occurrences {
    /// By document.
    pub fn of(&self, fields: &Fields, word: &str) -> Arc<[Occurrence]> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(found) = known.get(word) {
            return found.clone();
        }
        if known.len() >= MOST_REMEMBERED {
            // Single letters are the dearest to find again.
            known.retain(|word, _| word.len() == 1);
        }
        let found: Arc<[Occurrence]> = look_up(fields, word).into();
        known.insert(word.to_owned(), found.clone());
        found
    }
}

fn look_up(fields: &Fields, word: &str) -> Vec<Occurrence> {
    let mut found = vec![Occurrence::empty(); fields.documents()];
    let marks = [
        (
            Field::Name,
            Occurrence::IN_NAME,
            Occurrence::STARTS_NAME_WORD,
        ),
        (
            Field::Other,
            Occurrence::IN_OTHER,
            Occurrence::STARTS_OTHER_WORD,
        ),
        (
            Field::FirstWords,
            Occurrence::STARTS_FIRST_WORD,
            Occurrence::STARTS_FIRST_WORD,
        ),
    ];
    for (field, whole, start) in marks {
        fields.get(field).starting_with(word, |own, doc| {
            found[doc] |= if own.len() == word.len() {
                whole
            } else {
                start
            };
        });
    }
    found
}
