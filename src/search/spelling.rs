//! Words that are spelt nearly like a typed one. tantivy gives all fuzzy hits one score, so distances are taken here.

use super::postings::Postings;

/// Each indexed word once, with the set of its letters.
pub struct Dictionary(Vec<(u32, String)>);

impl Dictionary {
    pub fn of<'a>(fields: impl IntoIterator<Item = &'a Postings>) -> Dictionary {
        let mut words = foldhash::HashSet::<String>::default();
        for field in fields {
            field.starting_with("", |word, _| {
                if !words.contains(word) {
                    words.insert(word.to_owned());
                }
            });
        }
        let mut words: Vec<_> = words
            .into_iter()
            .map(|word| (letters_of(&word), word))
            .collect();
        words.sort();
        Dictionary(words)
    }

    /// Each with twice its edit distance. One of which only the start is like `word` comes after all whole ones.
    pub fn near<'a>(&'a self, word: &'a str) -> impl Iterator<Item = (&'a str, u8)> {
        let (letters, most) = (letters_of(word), if word.len() <= 5 { 1 } else { 2 });
        // Each edit brings in or takes out one letter at most, which rules out most terms cheaply.
        let lacks = |letters: u32, of: u32| (of & !letters).count_ones() as usize;
        let edits = move |term: &str, most: usize| {
            let own = letters_of(term);
            let is_possible = term.len().abs_diff(word.len()) <= most
                && lacks(own, letters).max(lacks(letters, own)) <= most;
            is_possible
                .then(|| strsim::osa_distance(word, term))
                .filter(|edits| *edits <= most)
                .map(|edits| 2 * edits as u8)
        };
        self.0
            .iter()
            .filter(move |(own, _)| lacks(*own, letters) <= most)
            .filter_map(move |(_, term)| {
                let start = term
                    .get(..word.len())
                    .filter(|start| word.len() >= 6 && start.len() < term.len());
                Some((
                    term.as_str(),
                    edits(term, most).or_else(|| Some(edits(start?, 1)? + 3))?,
                ))
            })
    }
}

fn letters_of(word: &str) -> u32 {
    word.bytes()
        .fold(0, |letters, byte| letters | 1 << (byte % 32))
}
