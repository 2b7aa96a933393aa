//! The words in a name or a prescription that are no drug's name.

use foldhash::HashMap;

use super::ingredients::Ingredients;
use super::products::Products;
use super::rows::{WORDS, items, rows};
use crate::drug::shape::Shape;
use crate::drug::token::key_of;

/// `assets/words.tsv` explains each kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Word {
    Shape(Shape),
    Hint(Shape),
    Code(Shape),
    Counted(Shape),
    Salt(&'static str),
    Purpose(&'static str),
    Line(Option<&'static str>),
    Nickname(&'static str),
    Starter,
    With,
    Direction(Shape),
    Supply,
    Filler,
}

#[derive(Default)]
pub struct Words {
    by_key: HashMap<String, Word>,
    salts: Vec<&'static str>,
    /// The spellings of routes, forms and releases.
    shapes: Vec<(&'static str, Word)>,
}

impl Words {
    pub fn read(ingredients: &Ingredients, products: &Products) -> Words {
        let mut words = Words::default();
        for [kind, meaning, spellings] in rows(WORDS) {
            for spelling in items(spellings) {
                let meaning = if meaning == "=" { spelling } else { meaning };
                if let Some(word) = parse(kind, meaning) {
                    words.add(spelling, word);
                }
            }
        }
        for salt in ingredients.all().iter().flat_map(|it| &it.salts) {
            words.add(salt, Word::Salt(salt));
        }
        for purpose in products.purposes() {
            words.add(purpose, Word::Purpose(purpose));
        }
        words.salts.sort_unstable();
        words.salts.dedup();
        words
    }

    fn add(&mut self, spelling: &'static str, word: Word) {
        if matches!(word, Word::Shape(_) | Word::Counted(_)) && !spelling.contains(' ') {
            self.shapes.push((spelling, word));
        }
        if let Word::Salt(salt) = word {
            self.salts.push(salt);
        }
        self.by_key.entry(key_of(spelling)).or_insert(word);
    }

    pub fn get(&self, key: &str) -> Option<Word> {
        self.by_key.get(key).copied()
    }

    pub fn starts_a_salt(&self, start: &str) -> bool {
        let at = self.salts.partition_point(|salt| *salt < start);
        self.salts.get(at).is_some_and(|it| it.starts_with(start))
    }

    /// The route, form or release that `short` is, less its end or a few of its later letters.
    pub fn shape_cut_to(&self, short: &str) -> Option<Word> {
        const MOST_DROPPED: usize = 3;
        const KEPT: usize = 2;
        let is_cut = |whole: &str| {
            let mut letters = whole.bytes();
            whole.starts_with(short)
                || (whole.as_bytes().get(..KEPT) == short.as_bytes().get(..KEPT)
                    && whole.len() <= short.len() + MOST_DROPPED
                    && short.bytes().all(|letter| letters.any(|it| it == letter)))
        };
        let found = self.shapes.iter().find(|(whole, _)| is_cut(whole));
        found.map(|(_, word)| *word)
    }

    #[cfg(test)]
    pub fn faults() -> Vec<String> {
        let mut faults = Vec::new();
        let mut seen = foldhash::HashSet::default();
        for [kind, meaning, spellings] in rows(WORDS) {
            if parse(kind, meaning).is_none() {
                faults.push(format!("{kind}: {meaning}"));
            }
            for spelling in items(spellings).filter(|it| !seen.insert(key_of(it))) {
                faults.push(format!("{spelling} stands twice"));
            }
        }
        faults
    }
}

fn parse(kind: &str, meaning: &'static str) -> Option<Word> {
    let shape = || Shape::parse(meaning).ok();
    Some(match kind {
        "shape" => Word::Shape(shape()?),
        "hint" => Word::Hint(shape()?),
        "code" => Word::Code(shape()?),
        "counted" => Word::Counted(shape()?),
        "direction" => Word::Direction(shape()?),
        "salt" => Word::Salt(meaning),
        "use" => Word::Purpose(meaning),
        "line" => Word::Line(Some(meaning).filter(|it| !it.is_empty())),
        "nickname" => Word::Nickname(meaning),
        "starter" => Word::Starter,
        "with" => Word::With,
        "supply" => Word::Supply,
        "filler" => Word::Filler,
        _ => return None,
    })
}
