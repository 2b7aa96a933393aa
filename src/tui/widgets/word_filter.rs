//! Narrows a short list by the starts of its words, or else by any part of them.

use crate::model::text::{letters_and_digits, slug};

/// The words that an item is found by, with a dash on each side of each.
pub struct Words {
    all: String,
    /// A whole word among these counts most.
    favoured: String,
}

impl Words {
    pub fn new(text: &str) -> Words {
        Words {
            all: dashed(text),
            favoured: dashed(text),
        }
    }

    /// A plan's states are favoured, so that "NE" puts Nebraska before "Network".
    pub fn favouring(text: &str, favoured: &str) -> Words {
        let favoured = dashed(favoured);
        Words {
            all: format!("{} {favoured}", dashed(text)),
            favoured,
        }
    }
}

fn dashed(text: &str) -> String {
    format!("-{}-", slug(text))
}

/// The places of the items that `typed` finds, best first.
pub fn matching<'a>(items: impl Iterator<Item = &'a Words>, typed: &str) -> Vec<usize> {
    let items: Vec<&Words> = items.collect();
    let found = by_starts(&items, typed);
    if found.is_empty() {
        by_any_part(&items, typed)
    } else {
        found
    }
}

/// Finds the middle of an id, and an id that is typed without its dashes.
fn by_any_part(items: &[&Words], typed: &str) -> Vec<usize> {
    let part = letters_and_digits(typed);
    (0..items.len())
        .filter(|place| letters_and_digits(&items[*place].all).contains(&part))
        .collect()
}

/// The items in which each typed word starts a word. Whole words come first.
fn by_starts(items: &[&Words], typed: &str) -> Vec<usize> {
    let starts: Vec<String> = slug(typed)
        .split('-')
        .filter(|word| !word.is_empty())
        .map(|word| format!("-{word}"))
        .collect();
    let wholes: Vec<String> = starts.iter().map(|start| format!("{start}-")).collect();
    let misses = |text: &str| wholes.iter().filter(|whole| !text.contains(*whole)).count();
    let mut found: Vec<(usize, &Words)> = items
        .iter()
        .copied()
        .enumerate()
        .filter(|(_, words)| starts.iter().all(|start| words.all.contains(start)))
        .collect();
    found.sort_by_cached_key(|(_, words)| (misses(&words.all), misses(&words.favoured)));
    found.into_iter().map(|(place, _)| place).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_finds_only_when_no_word_starts_so() {
        let items = ["Silver Plan-12345VA0010001", "Saver S9999-383", "Verity"].map(Words::new);
        let found = |typed| matching(items.iter(), typed);
        assert_eq!(found("ver"), [2]);
        assert_eq!(found("VA001"), [0]);
        assert_eq!(found("s9999383"), [1]);
        assert!(found("gold").is_empty());
    }
}
