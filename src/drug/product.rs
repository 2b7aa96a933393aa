//! What a payer's label or a typed prescription means.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::sync::Arc;

use super::known::{ClassId, Ingredient, Known};
use super::shape::{Forms, Shape};
use super::strength::Strength;

/// Any part may be unstated. No ingredients at all means that the text names no medicine.
#[derive(Clone, Debug, Default)]
pub struct Product {
    /// In the order of the strengths' amounts.
    pub ingredients: Vec<Ingredient>,
    /// A payer's row may name several.
    pub brands: Vec<Brand>,
    /// The brands that a generic's row names only to say what it is the generic of.
    pub(super) references: Vec<Brand>,
    /// Where a row lists several forms, a product for each. The other fields then span them all.
    pub(super) members: Vec<Product>,
    /// The strengths that the text gives, fit to show. With none it stands for every strength.
    pub strengths: Vec<Strength>,
    /// The strengths as they were written, which a search by number alone looks for.
    pub(super) written: Vec<Strength>,
    /// Every strength that the text can mean, which is what is compared.
    pub(super) meant: Vec<Strength>,
    /// What the text says of route, form and release.
    pub stated: Shape,
    /// The same, with what goes without saying.
    pub shape: Shape,
    /// What it is sold for, where that is not the drug's main use.
    pub purpose: Option<&'static str>,
    /// Words such as "Plus" or "Sinus" that make another medicine of a name.
    pub line: Vec<String>,
    pub packing: Packing,
    /// The millilitres in its container, where they stand before the name, as in RxNorm.
    pub(super) volume: Option<f64>,
    /// The words that were not understood, in lower case and in their order.
    pub other_words: Vec<String>,
    /// One for each ingredient that has one, or one for the whole.
    pub classes: Vec<ClassId>,
    pub recognition: Recognition,
    /// The known products that it can be, the likeliest first.
    pub(super) known: Vec<Arc<Known>>,
    /// Whether the text gives these itself, so that another is a conflict and not a variant.
    pub(super) states_purpose: bool,
    pub(super) states_salt: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Brand {
    pub name: Cow<'static, str>,
    /// Without case, spaces or punctuation.
    pub key: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Packing {
    #[default]
    Loose,
    /// RxNorm's `{…} Pack`, which may be a month of contraceptives or a starter pack.
    Pack,
    /// A starter pack, or a pack for one course.
    Starter,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Recognition {
    /// Every ingredient is in the tables, or is that of a brand that some source names.
    Known,
    /// At least one ingredient is only the words that stand where an ingredient would.
    #[default]
    ByWords,
    /// A needle, a meter or the like.
    Supply,
}

impl Product {
    pub fn is_combination(&self) -> bool {
        self.ingredients.len() > 1
    }

    /// Whether some product that is known to be made can be this one.
    pub fn is_made(&self) -> bool {
        !self.known.is_empty()
    }

    /// Whether the text gives a strength, route, form or release, and not only a name.
    pub fn states_details(&self) -> bool {
        !self.strengths.is_empty() || self.stated != Shape::default()
    }

    pub fn has_brand(&self, key: &str) -> bool {
        self.brands.iter().any(|brand| brand.key == key)
    }

    pub fn shares_a_brand_with(&self, other: &Product) -> bool {
        self.brands.iter().any(|brand| other.has_brand(&brand.key))
    }

    /// Whether both have a brand, and none in common.
    pub fn has_other_brand_than(&self, other: &Product) -> bool {
        !self.brands.is_empty() && !other.brands.is_empty() && !self.shares_a_brand_with(other)
    }

    /// The order of lists: by ingredients, then route, release, form and strength.
    pub fn order(&self, other: &Product) -> Ordering {
        self.first_name()
            .cmp(&other.first_name())
            .then_with(|| self.ingredient_names().cmp(other.ingredient_names()))
            .then_with(|| self.shape_rank().cmp(&other.shape_rank()))
            .then_with(|| self.ingredients.cmp(&other.ingredients))
            .then_with(|| self.packing.cmp(&other.packing))
            .then_with(|| self.amount_ranks().cmp(other.amount_ranks()))
            .then_with(|| other.brands.is_empty().cmp(&self.brands.is_empty()))
    }

    fn first_name(&self) -> impl Ord {
        let name = self.ingredient_names().next();
        // A few names start with a capital, such as "C1 esterase inhibitor".
        let initial = name.and_then(|it| it.bytes().next());
        (
            name.is_none(),
            initial.map(|it| it.to_ascii_lowercase()),
            name,
        )
    }

    fn ingredient_names(&self) -> impl Iterator<Item = &str> {
        self.ingredients.iter().map(|it| &*it.name)
    }

    /// Tablets come first, and then capsules.
    fn shape_rank(&self) -> impl Ord + use<> {
        let forms = self.shape.forms;
        let is_tablet = forms.contains(Forms::TABLET);
        let is_other = !is_tablet && !forms.contains(Forms::CAPSULE);
        let form = (!is_tablet, is_other, forms);
        (self.shape.routes, self.shape.releases, form)
    }

    fn amount_ranks(&self) -> impl Iterator<Item = [u64; 2]> {
        let amounts = self.strengths.iter().take(1).flat_map(|it| &it.amounts);
        // Positive floats have the order of their bits.
        amounts.map(|it| [it.magnitude().to_bits(), it.value().to_bits()])
    }

    /// Whether an amount of it starts with the digits of a number that is still being typed.
    pub fn has_amount_starting(&self, typed: &str) -> bool {
        let mut amounts = self.strengths.iter().flat_map(|it| &it.amounts);
        amounts.any(|amount| amount.starts_with(typed))
    }

    /// Whether it has an insulin in it, alone or with another drug. `None` for a name that speaks
    /// of insulin, but is neither a known drug nor a known supply.
    pub fn is_insulin(&self) -> Option<bool> {
        let has_word = |text: &str| text.split(' ').any(|word| word == "insulin");
        let is_ingredient = self.ingredients.iter().any(|it| has_word(&it.name));
        let is_mentioned = is_ingredient || self.other_words.iter().any(|it| has_word(it));
        match self.recognition {
            Recognition::Known => Some(is_ingredient),
            Recognition::ByWords if is_mentioned => None,
            Recognition::ByWords | Recognition::Supply => Some(false),
        }
    }

    pub fn is_vaccine(&self) -> bool {
        let mut class_words = self.classes.iter().flat_map(|class| class.names());
        let mut ingredients = self.ingredients.iter();
        class_words.any(|it| it == "vaccine") || ingredients.any(|it| it.name.contains("vaccine"))
    }

    pub fn has_ingredient(&self, name: &str) -> bool {
        self.ingredients.iter().any(|it| it.name == name)
    }
}
