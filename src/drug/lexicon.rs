//! The tables in `assets/` that say what words mean.

use std::sync::LazyLock;

use foldhash::HashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Form,
    Route,
    /// How the drug is let out or taken: extended, chewable.
    Release,
    Salt,
    /// RxNorm puts these before the ingredient: "Abuse-Deterrent".
    Qualifier,
}

#[derive(Clone, Copy, Debug)]
pub struct Meaning {
    pub class: Class,
    pub route: Option<&'static str>,
    pub order: usize,
}

pub struct Shorthand {
    pub words: Vec<&'static str>,
    /// XL lasts a day and SR half of one; they are not the same product.
    pub hours: Option<u32>,
}

pub fn rows(table: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    table
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split('\t').collect())
}

static MEANINGS: LazyLock<HashMap<&str, Meaning>> = LazyLock::new(|| {
    let mut meanings = HashMap::default();
    for row in rows(include_str!("../../assets/words.tsv")) {
        let [class, route, words] = row[..] else {
            continue;
        };
        let class = match class {
            "form" => Class::Form,
            "route" => Class::Route,
            "release" => Class::Release,
            "salt" => Class::Salt,
            _ => Class::Qualifier,
        };
        for word in words.split(' ') {
            let order = meanings.len();
            meanings.entry(word).or_insert(Meaning {
                class,
                route: Some(route).filter(|route| *route != "-"),
                order,
            });
        }
    }
    meanings
});

static SHORTHAND: LazyLock<HashMap<&str, Shorthand>> = LazyLock::new(|| {
    let entries = rows(include_str!("../../assets/shorthand.tsv")).filter_map(|row| {
        Some((
            row[0],
            Shorthand {
                words: row.get(1)?.split(' ').collect(),
                hours: row.get(2).and_then(|it| it.parse().ok()),
            },
        ))
    });
    entries.collect()
});

pub fn meaning(word: &str) -> Option<Meaning> {
    MEANINGS.get(word).copied()
}

pub fn class(word: &str) -> Option<Class> {
    meaning(word).map(|meaning| meaning.class)
}

/// Whether a word as written is one such as "Abuse-Deterrent", which is no part of an ingredient.
pub fn is_qualifier(word: &str) -> bool {
    word.to_lowercase()
        .split('-')
        .all(|part| matches!(class(part), Some(Class::Qualifier | Class::Release)))
}

pub fn shorthand(word: &str) -> Option<&'static Shorthand> {
    SHORTHAND.get(word)
}

/// What a word stands for: itself, unless it is shorthand.
pub fn expand(word: &str) -> impl Iterator<Item = &str> {
    let long: &[&str] = shorthand(word).map_or(&[], |shorthand| &shorthand.words);
    long.iter().copied().chain(long.is_empty().then_some(word))
}
