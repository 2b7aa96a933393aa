//! Ingredients, with their other names and their class by route.

use foldhash::HashMap;

use super::classes::Classes;
use super::rows::{INGREDIENTS, items, row_count, rows};
use crate::drug::known::{ClassId, Ingredient, Salt};
use crate::drug::shape::{Routes, Shape};
use crate::drug::token::key_of;

#[derive(Default)]
pub struct Ingredients {
    all: Vec<IngredientEntry>,
    /// By the key of a name or another name, with the salt that this name implies.
    by_key: HashMap<String, (usize, Salt)>,
    /// Names of several words, by their first. Labels cut the later ones short.
    by_first_word: HashMap<&'static str, Vec<usize>>,
    alphabetical: Vec<usize>,
}

pub struct IngredientEntry {
    pub name: &'static str,
    pub other_names: Vec<&'static str>,
    /// Those that make another medicine.
    pub salts: Vec<&'static str>,
    classes: Vec<(Routes, ClassId)>,
    marked_route: Option<Routes>,
}

impl Ingredients {
    pub fn read(classes: &Classes) -> Ingredients {
        let mut table = Ingredients::default();
        let size = row_count(INGREDIENTS);
        table.all.reserve(size);
        table.by_key.reserve(size);
        let mut other_names = Vec::new();
        for [name, routes, others, salts] in rows(INGREDIENTS) {
            let id = table.add(name);
            let entry = &mut table.all[id];
            entry.salts.extend(items(salts));
            for item in items(routes) {
                entry.add_class(item, classes);
            }
            other_names.extend(items(others).map(|other| (other, id)));
        }
        // These come last, so that none of them hides an ingredient's own name.
        for (other, id) in other_names {
            let (other, salt) = match other.split_once('=') {
                Some((other, salt)) => (other.trim(), table.all[id].salt(salt.trim())),
                None => (other, Salt::Unstated),
            };
            table.all[id].other_names.push(other);
            table.by_key.entry(key_of(other)).or_insert((id, salt));
        }
        table.alphabetical = (0..table.all.len()).collect();
        table
            .alphabetical
            .sort_unstable_by_key(|id| table.all[*id].name);
        table
    }

    fn add(&mut self, name: &'static str) -> usize {
        let next = self.all.len();
        let known = self.by_key.entry(key_of(name));
        let (id, _) = *known.or_insert((next, Salt::Unstated));
        if id == next {
            self.all.push(IngredientEntry {
                name,
                other_names: Vec::new(),
                salts: Vec::new(),
                classes: Vec::new(),
                marked_route: None,
            });
            if let Some((first, _)) = name.split_once(' ') {
                self.by_first_word.entry(first).or_default().push(id);
            }
        }
        id
    }

    pub fn all(&self) -> &[IngredientEntry] {
        &self.all
    }

    pub fn by_key(&self, key: &str) -> Option<(&IngredientEntry, Salt)> {
        self.by_key
            .get(key)
            .map(|(id, salt)| (&self.all[*id], *salt))
    }

    pub fn named(&self, name: &str) -> Option<&IngredientEntry> {
        let found = self.by_key(name).or_else(|| self.by_key(&key_of(name)));
        found.map(|(entry, _)| entry)
    }

    pub fn starting_with<'a>(&'a self, start: &str) -> impl Iterator<Item = &'a IngredientEntry> {
        let first = self
            .alphabetical
            .partition_point(|id| self.all[*id].name < start);
        let later = self.alphabetical[first..].iter().map(|id| &self.all[*id]);
        later.take_while(move |entry| entry.name.starts_with(start))
    }

    pub fn with_first_word(&self, word: &str) -> impl Iterator<Item = &IngredientEntry> {
        let ids = self.by_first_word.get(word).into_iter().flatten();
        ids.map(|id| &self.all[*id])
    }

    /// Reads an ingredient as the table of products writes it: `metoprolol succinate`,
    /// `adalimumab-adaz`.
    pub fn parse(&self, text: &str) -> Option<Ingredient> {
        let mut ends = text.rmatch_indices([' ', '-']).map(|(at, _)| at);
        let mut end = text.len();
        let (entry, implied) = loop {
            match self.by_key(&key_of(&text[..end])) {
                Some(found) => break found,
                None => end = ends.next()?,
            }
        };
        let rest = &text[end..];
        let suffix = rest.strip_prefix('-').and_then(|it| it.split(' ').next());
        let counts = |salt: &&&str| rest.contains(**salt);
        let salt = match entry.salts.iter().rfind(counts) {
            Some(salt) => Salt::Counting(salt),
            None if implied == Salt::Unstated && !entry.salts.is_empty() => Salt::Ordinary,
            None => implied,
        };
        Some(Ingredient {
            name: entry.name.into(),
            salt,
            suffix: suffix.map(str::to_owned),
        })
    }

    #[cfg(test)]
    pub fn faults(&self, classes: &Classes) -> Vec<String> {
        let mut faults = Vec::new();
        for [name, routes, others] in rows(INGREDIENTS) {
            for item in items(routes) {
                let (routes, class) = item.split_once(':').unwrap_or_default();
                let routes = routes.replace('*', "");
                if Shape::parse(&routes).is_err() || classes.named(class.trim()).is_none() {
                    faults.push(format!("{name}: {item}"));
                }
            }
            for other in items(others).filter_map(|it| it.split('=').next()) {
                if self.named(other).map(|it| it.name) != self.named(name).map(|it| it.name) {
                    faults.push(format!("{name}: {other} also names another ingredient"));
                }
            }
        }
        faults
    }
}

impl IngredientEntry {
    /// `item` reads `*eye ear: class`.
    fn add_class(&mut self, item: &str, classes: &Classes) {
        let (routes, class) = item.split_once(':').unwrap_or_default();
        let Some(class) = classes.named(class.trim()) else {
            return;
        };
        for word in routes.split_whitespace() {
            let Ok(Shape { routes, .. }) = Shape::parse(word.trim_start_matches('*')) else {
                continue;
            };
            if word.starts_with('*') {
                self.marked_route.get_or_insert(routes);
            }
            self.classes.push((routes, class));
        }
    }

    /// The salt, if it is one that counts.
    pub fn salt(&self, word: &str) -> Salt {
        let is_it = |salt: &&&str| **salt == word || salt.split(' ').next() == Some(word);
        let counting = self.salts.iter().find(is_it);
        counting.map_or(Salt::Unstated, |salt| Salt::Counting(salt))
    }

    /// The salt that counts and starts so, if there is one.
    pub fn salt_starting(&self, start: &str) -> Salt {
        const SHORTEST: usize = 2;
        let counting = self
            .salts
            .iter()
            .find(|salt| start.len() >= SHORTEST && salt.starts_with(start));
        counting.map_or(Salt::Unstated, |salt| Salt::Counting(salt))
    }

    /// Where a name has two salts that count, as Macrobid has, the later in the table names it.
    pub fn more_telling(&self, a: Salt, b: Salt) -> Salt {
        let place = |salt| self.salts.iter().position(|it| Salt::Counting(it) == salt);
        if place(b) > place(a) { b } else { a }
    }

    /// Its routes, the usual one first. A route may come twice.
    pub fn routes(&self) -> impl Iterator<Item = Routes> {
        let all = || self.classes.iter().map(|(route, _)| *route);
        let oral = all().find(|route| *route == Routes::ORAL);
        self.marked_route.into_iter().chain(oral).chain(all())
    }

    /// Its class by this route, or else by its usual one.
    pub fn class(&self, routes: Routes) -> Option<ClassId> {
        let mut own = self.routes();
        let route = own.find(|it| routes.contains(*it));
        let route = route.or_else(|| self.routes().next())?;
        let found = self.classes.iter().find(|(own, _)| *own == route);
        found.map(|(_, class)| *class)
    }
}
