//! A drug's pharmacologic class, and the words that find one.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::known::ClassId;
use super::product::Product;
use super::shape::{Forms, Routes};
use super::tables::TABLES;
use super::token::{key_of, words};

/// By the key of a class's name or of another word for it.
pub(super) static BY_KEY: LazyLock<HashMap<String, Vec<ClassId>>> = LazyLock::new(|| {
    let mut by_key: HashMap<String, Vec<ClassId>> = HashMap::default();
    for class in ClassId::all() {
        for name in class.names() {
            by_key.entry(key_of(name)).or_default().push(class);
        }
    }
    by_key
});

/// By the key of what they treat.
static BY_CONDITION: LazyLock<HashMap<String, Vec<ClassId>>> = LazyLock::new(|| {
    let mut by_condition: HashMap<String, Vec<ClassId>> = HashMap::default();
    for class in ClassId::all() {
        if let Some(condition) = class.condition() {
            by_condition
                .entry(key_of(condition))
                .or_default()
                .push(class);
        }
    }
    by_condition
});

/// The words of each name of each class.
static NAME_WORDS: LazyLock<Vec<(ClassId, Vec<String>)>> = LazyLock::new(|| {
    let of_class = |class: ClassId| class.names().map(move |name| (class, words(name)));
    ClassId::all().flat_map(of_class).collect()
});

/// The ingredients of each class that a patient can take at home.
static AT_HOME: LazyLock<HashMap<ClassId, Vec<&'static str>>> = LazyLock::new(|| {
    let mut by_class: HashMap<ClassId, Vec<&str>> = HashMap::default();
    for entry in TABLES.ingredients.all() {
        for route in entry.routes().filter(|it| is_for_home(entry.name, *it)) {
            let Some(class) = entry.class(route) else {
                continue;
            };
            let names = by_class.entry(class).or_default();
            if !names.contains(&entry.name) {
                names.push(entry.name);
            }
        }
    }
    by_class
});

/// The tables do not say who gives an injection, so only a pen is taken to be the patient's own.
fn is_for_home(ingredient: &str, route: Routes) -> bool {
    if route != Routes::INJECTED {
        return route != Routes::OTHER;
    }
    let products = TABLES.products.of_ingredients(ingredient);
    products.iter().any(|it| it.shape.forms == Forms::PEN)
}

impl ClassId {
    /// Its ingredients, without those that are only given in a clinic, as far as their route tells.
    pub fn home_ingredients(self) -> impl Iterator<Item = &'static str> {
        AT_HOME.get(&self).into_iter().flatten().copied()
    }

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

    /// False for a class that only gathers what fits no other.
    pub fn holds_alternatives(self) -> bool {
        !self.name().starts_with("other ")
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
    if classes.is_empty() && key.len() >= SHORTEST_CONDITION {
        classes.extend(BY_CONDITION.get(&key).into_iter().flatten());
    }
    classes
}

/// Two letters may be the start of any drug's name.
const SHORTEST_CONDITION: usize = 3;

/// The classes that the text is a word for. Failing that, those with a name in which each of its
/// words starts a word.
pub fn classes_like(text: &str) -> Vec<ClassId> {
    let called = classes_called(text);
    let typed = words(text);
    if !called.is_empty() || typed.is_empty() {
        return called;
    }
    let has_all = |own: &[String]| {
        typed
            .iter()
            .all(|word| own.iter().any(|it| it.starts_with(word)))
    };
    let fitting = NAME_WORDS.iter().filter(|(_, own)| has_all(own));
    let mut classes: Vec<ClassId> = fitting.map(|(class, _)| *class).collect();
    classes.dedup();
    classes
}

impl Product {
    /// `statin`, or `ACE inhibitor + thiazide diuretic` for a combination.
    pub fn class_name(&self) -> Option<String> {
        let names: Vec<&str> = self.classes.iter().map(|class| class.name()).collect();
        (!names.is_empty()).then(|| names.join(" + "))
    }
}
