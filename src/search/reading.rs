//! How a query was understood.

use crate::drug::{ClassId, Product};

#[derive(Clone, Debug, Default)]
pub enum Reading {
    /// Nothing but filters was typed.
    #[default]
    Blank,
    /// A drug that some source knows, whether or not it is listed.
    Drug(Box<Understood>),
    /// An RxCUI or an NDC, as typed. No source names its product.
    Code(String),
    Class(Vec<ClassId>),
    /// No known drug, so names were matched by their words.
    Words,
    /// A word that nothing has, and the likeliest thing that it is a misspelling of.
    Guess {
        misspelt: String,
        meant: Box<Reading>,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Understood {
    pub product: Product,
    /// Directions and quantities, as typed.
    pub set_aside: Option<String>,
    /// Words that meant nothing, and were passed over.
    pub ignored: Vec<String>,
}

impl Reading {
    /// The product that was asked for. A guess is not one.
    pub fn product(&self) -> Option<&Product> {
        match self {
            Reading::Drug(understood) => Some(&understood.product),
            _ => None,
        }
    }
}
