//! What official data can say of a drug. `reference` answers these from what the user installed.

use std::fmt::Debug;

use jiff::civil::Date;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

/// Facts from RxNorm, the FDA's NDC directory and NADAC. Any of the three may be absent.
/// An NDC is always given as 11 digits.
pub trait Official: Send + Sync + Debug {
    /// RxNorm's name for a product or pack.
    fn name_of(&self, rxcui: u32) -> Option<&str>;

    /// The product in a package. An unknown package is taken to hold what the other packages
    /// with its labeler and product code hold, if they agree.
    fn rxcui_of(&self, ndc: &str) -> Option<u32>;

    /// RxNorm's name, else a label made from the FDA's directory, else NADAC's description.
    fn name_of_ndc(&self, ndc: &str) -> Option<String>;

    /// RxNorm's names for a brand's products. The key is the brand's letters, digits and decimal
    /// points, in lower case.
    fn products_of_brand(&self, key: &str) -> Vec<&str>;

    /// The FDA's established pharmacologic class of a single substance, by its lower-case name
    /// with or without its salt.
    fn class_of(&self, ingredient: &str) -> Option<&str>;

    /// The median over the product's packages, in NADAC's latest week.
    fn price_of_rxcui(&self, rxcui: u32) -> Option<UnitPrice>;

    fn price_of_ndc(&self, ndc: &str) -> Option<UnitPrice>;

    /// Each of NADAC's descriptions, with the median over its packages.
    fn priced(&self) -> Box<dyn Iterator<Item = (&str, UnitPrice)> + '_>;

    /// The sources that are installed.
    fn releases(&self) -> &[Release] {
        &[]
    }

    /// Why some or all of the installed data could not be used, as far as has been seen.
    fn trouble(&self) -> Option<String> {
        None
    }
}

/// What a pharmacy pays for one unit. It is not what a patient pays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitPrice {
    pub dollars: Decimal,
    pub unit: PriceUnit,
    /// The "as of" date of NADAC's week.
    pub date: Date,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PriceUnit {
    Each,
    Milliliter,
    Gram,
}

/// One installed source.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Release {
    pub dataset: Dataset,
    /// `None` when the files did not say.
    pub released: Option<Date>,
    pub installed: Date,
    /// How many products or packages it has.
    pub entries: usize,
}

/// RxNorm counts as two, because either of its tables can be installed without the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Dataset {
    RxNormNames,
    RxNormNdcs,
    FdaDirectory,
    Nadac,
}

impl Dataset {
    pub const ALL: [Dataset; 4] = [
        Dataset::RxNormNames,
        Dataset::RxNormNdcs,
        Dataset::FdaDirectory,
        Dataset::Nadac,
    ];

    pub fn code(self) -> &'static str {
        match self {
            Dataset::RxNormNames => "rxnorm",
            Dataset::RxNormNdcs => "rxnorm-ndcs",
            Dataset::FdaDirectory => "fda",
            Dataset::Nadac => "nadac",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Dataset::RxNormNames => "RxNorm names",
            Dataset::RxNormNdcs => "RxNorm NDCs",
            Dataset::FdaDirectory => "FDA NDC directory",
            Dataset::Nadac => "NADAC prices",
        }
    }
}

/// The letters, digits and decimal points of the brand in a name's last brackets.
/// It is the key of [`Official::products_of_brand`].
pub fn brand_key(name: &str) -> Option<String> {
    let (_, brand) = name.strip_suffix(']')?.rsplit_once('[')?;
    let mut key = String::new();
    let mut letters = brand.chars().flat_map(char::to_lowercase).peekable();
    while let Some(letter) = letters.next() {
        let is_decimal_point = letter == '.' && letters.peek().is_some_and(char::is_ascii_digit);
        if letter.is_alphanumeric() || is_decimal_point {
            key.push(letter);
        }
    }
    Some(key)
}
