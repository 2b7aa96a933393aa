//! The tables in `assets/`, whose README gives their format.

mod classes;
mod ingredients;
mod products;
mod rows;
mod words;

use std::sync::LazyLock;

pub use classes::Classes;
pub use ingredients::{IngredientEntry, Ingredients};
pub use products::Products;
pub use words::{Word, Words};

pub struct Tables {
    pub classes: Classes,
    pub ingredients: Ingredients,
    pub products: Products,
    pub words: Words,
}

pub static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let classes = Classes::read();
    let ingredients = Ingredients::read(&classes);
    let products = Products::read(&ingredients, &classes);
    let words = Words::read(&ingredients, &products);
    Tables {
        classes,
        ingredients,
        products,
        words,
    }
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_is_understood() {
        let mut faults = TABLES.ingredients.faults(&TABLES.classes);
        faults.extend(TABLES.products.faults(&TABLES.ingredients, &TABLES.classes));
        faults.extend(Words::faults());
        assert!(faults.is_empty(), "{}", faults.join("\n"));
    }
}
