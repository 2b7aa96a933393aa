//! Tells which rows of a side table, of dose limits say, are about drugs that the main list has.
//! Such a row must not list a non-preferred drug again with no status.

use foldhash::HashMap;

use crate::drug::{Knowledge, Product, Recognition, read_label, relate, words};

/// The main list's products that a side table may repeat.
#[derive(Default)]
pub struct MainList {
    by_first_word: HashMap<String, Vec<Product>>,
}

impl MainList {
    /// Only the names that start as one in the side table does are read.
    pub fn new(main_names: &[String], side_names: &[&str]) -> MainList {
        let mut by_first_word: HashMap<String, Vec<Product>> = HashMap::default();
        for word in side_names.iter().filter_map(|name| first_word(name)) {
            by_first_word.entry(word).or_default();
        }
        for name in main_names {
            if let Some(word) = first_word(name)
                && let Some(products) = by_first_word.get_mut(&word)
            {
                products.push(read_label(name, &Knowledge::default()));
            }
        }
        MainList { by_first_word }
    }

    pub fn has(&self, name: &str) -> bool {
        if self.by_first_word.is_empty() {
            return false;
        }
        let Some(products) = first_word(name).and_then(|word| self.by_first_word.get(&word)) else {
            return false;
        };
        let own = read_label(name, &Knowledge::default());
        products.iter().any(|main| !are_different_drugs(main, &own))
    }
}

fn first_word(name: &str) -> Option<String> {
    words(name).into_iter().next()
}

/// Potassium chloride and potassium citrate start alike. Unknown names cannot be told apart.
fn are_different_drugs(one: &Product, other: &Product) -> bool {
    let is_known =
        |it: &Product| it.recognition == Recognition::Known && !it.ingredients.is_empty();
    is_known(one) && is_known(other) && relate(one, other).is_none() && relate(other, one).is_none()
}
