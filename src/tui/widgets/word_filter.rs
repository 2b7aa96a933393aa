//! Narrows a short list by the starts of its words.

use crate::model::text::slug;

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

/// The places of the items in which each typed word starts a word. Whole words come first.
pub fn matching<'a>(items: impl Iterator<Item = &'a Words>, typed: &str) -> Vec<usize> {
    let starts: Vec<String> = slug(typed)
        .split('-')
        .filter(|word| !word.is_empty())
        .map(|word| format!("-{word}"))
        .collect();
    let wholes: Vec<String> = starts.iter().map(|start| format!("{start}-")).collect();
    let misses = |text: &str| wholes.iter().filter(|whole| !text.contains(*whole)).count();
    let mut found: Vec<(usize, &Words)> = items
        .enumerate()
        .filter(|(_, words)| starts.iter().all(|start| words.all.contains(start)))
        .collect();
    found.sort_by_cached_key(|(_, words)| (misses(&words.all), misses(&words.favoured)));
    found.into_iter().map(|(place, _)| place).collect()
}
