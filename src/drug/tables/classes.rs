//! Pharmacologic classes, and the words that people have for them.

use foldhash::HashMap;

use super::rows::{CLASSES, items, rows};
use crate::drug::known::ClassId;

#[derive(Default)]
pub struct Classes {
    all: Vec<ClassEntry>,
    by_name: HashMap<&'static str, ClassId>,
}

pub struct ClassEntry {
    pub name: &'static str,
    pub words: Vec<&'static str>,
    pub condition: Option<&'static str>,
}

impl Classes {
    pub fn read() -> Classes {
        let mut classes = Classes::default();
        for [name, words, condition] in rows(CLASSES) {
            let next = ClassId(classes.all.len() as u16);
            let id = *classes.by_name.entry(name).or_insert(next);
            if id == next {
                classes.all.push(ClassEntry {
                    name,
                    words: Vec::new(),
                    condition: Some(condition).filter(|it| !it.is_empty()),
                });
            }
            classes.all[usize::from(id.0)].words.extend(items(words));
        }
        classes
    }

    pub fn named(&self, name: &str) -> Option<ClassId> {
        self.by_name.get(name).copied()
    }

    pub fn get(&self, id: ClassId) -> &ClassEntry {
        &self.all[usize::from(id.0)]
    }

    pub fn ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.all.len() as u16).map(ClassId)
    }
}
