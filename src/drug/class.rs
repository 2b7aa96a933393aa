//! A drug's pharmacologic class, and the words that find one.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::known::ClassId;
use super::product::Product;
use super::tables::TABLES;
use super::token::{key_of, words};

/// By the key of a class's name or of another word for it. Made at the first search for a class.
static BY_KEY: LazyLock<HashMap<String, Vec<ClassId>>> = LazyLock::new(|| {
    let mut by_key: HashMap<String, Vec<ClassId>> = HashMap::default();
    for class in ClassId::all() {
        for name in class.names() {
            by_key.entry(key_of(name)).or_default().push(class);
        }
    }
    by_key
});

impl ClassId {
    pub fn all() -> impl Iterator<Item = ClassId> {
        TABLES.classes.ids()
    }

    /// `statin`.
    pub fn name(self) -> &'static str {
        TABLES.classes.get(self).name
    }

    /// Its name, and then the other words for it.
    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let class = TABLES.classes.get(self);
        std::iter::once(class.name).chain(class.words.iter().copied())
    }

    /// What its drugs mainly treat.
    pub fn condition(self) -> Option<&'static str> {
        TABLES.classes.get(self).condition
    }
}

/// The classes that the whole text is a word for, in the singular or the plural.
pub fn classes_called(text: &str) -> Vec<ClassId> {
    let key = key_of(text);
    let spellings = [
        Some(key.as_str()),
        key.strip_suffix('s'),
        key.strip_suffix("es"),
    ];
    let found = spellings
        .into_iter()
        .flatten()
        .find_map(|it| BY_KEY.get(it));
    let mut classes = found.cloned().unwrap_or_default();
    if classes.is_empty() && key.len() > SHORTEST_CONDITION {
        let treats_it = |class: &ClassId| class.condition().is_some_and(|it| key_of(it) == key);
        classes.extend(ClassId::all().filter(treats_it));
    }
    classes
}

/// Two letters may be the start of any drug's name.
const SHORTEST_CONDITION: usize = 2;

/// The classes that the text is a word for. Failing that, those with a name in which each of its
/// words starts a word.
pub fn classes_like(text: &str) -> Vec<ClassId> {
    let called = classes_called(text);
    let typed = words(text);
    if !called.is_empty() || typed.is_empty() {
        return called;
    }
    let has_all = |name: &str| {
        let own = words(name);
        typed
            .iter()
            .all(|word| own.iter().any(|it| it.starts_with(word)))
    };
    ClassId::all()
        .filter(|class| class.names().any(has_all))
        .collect()
}

impl Product {
    /// `statin`, or `ACE inhibitor + thiazide diuretic` for a combination.
    pub fn class_name(&self) -> Option<String> {
        let names: Vec<&str> = self.classes.iter().map(|class| class.name()).collect();
        (!names.is_empty()).then(|| names.join(" + "))
    }
}
