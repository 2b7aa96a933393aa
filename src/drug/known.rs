//! A product that is known to be made, from the built-in tables or from a loaded name.

use std::borrow::Cow;
use std::fmt;

use super::shape::{Forms, Shape};
use super::strength::Strength;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ingredient {
    /// The base, in lower case.
    pub name: Cow<'static, str>,
    pub salt: Salt,
    /// The four letters after a biologic's name.
    pub suffix: Option<String>,
}

/// A salt or ester, where it makes another medicine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Salt {
    Unstated,
    /// None of those that count: hydrocortisone, as against hydrocortisone valerate.
    Ordinary,
    Counting(&'static str),
}

/// One form of a brand or a generic, with all its strengths.
#[derive(Debug)]
pub struct Known {
    /// In the order of the strengths' amounts.
    pub ingredients: Vec<Ingredient>,
    pub shape: Shape,
    /// Empty where they are not recorded.
    pub strengths: Vec<KnownStrength>,
    pub purpose: Option<&'static str>,
    /// Set where the class is not that of its ingredients.
    pub class: Option<ClassId>,
}

#[derive(Debug)]
pub struct KnownStrength {
    pub strength: Strength,
    /// What it is also prescribed as: 50,000 units for 1.25 mg.
    pub also: Vec<Strength>,
    /// `ds`, `3`.
    pub nicknames: Vec<String>,
}

/// A class of the built-in tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub(super) u16);

impl Known {
    /// A pen that dials doses is prescribed by them, and not by what it holds.
    pub fn dialled_doses<'a>(
        &self,
        made: &'a KnownStrength,
    ) -> impl Iterator<Item = &'a Strength> + use<'a> {
        let is_plain = |strength: &Strength| strength.amounts.iter().all(|it| it.per.is_none());
        let is_dialled = self.shape.forms == Forms::PEN && !is_plain(&made.strength);
        made.also
            .iter()
            .filter(move |also| is_dialled && is_plain(also))
    }
}

impl Ingredient {
    pub fn named(name: impl Into<Cow<'static, str>>) -> Ingredient {
        Ingredient {
            name: name.into(),
            salt: Salt::Unstated,
            suffix: None,
        }
    }
}

/// `metoprolol succinate`, `adalimumab-adaz`.
impl fmt::Display for Ingredient {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.name)?;
        if let Some(suffix) = &self.suffix {
            write!(out, "-{suffix}")?;
        }
        match self.salt {
            Salt::Counting(salt) => write!(out, " {salt}"),
            Salt::Unstated | Salt::Ordinary => Ok(()),
        }
    }
}

impl Salt {
    pub fn meets(self, other: Salt) -> bool {
        self == other || self == Salt::Unstated || other == Salt::Unstated
    }
}

/// The same for every product with the same ingredients, salts aside.
pub fn ingredient_key(ingredients: &[Ingredient]) -> String {
    if let [only] = ingredients {
        return only.name.as_ref().to_owned();
    }
    let mut names: Vec<&str> = ingredients.iter().map(|it| &*it.name).collect();
    names.sort_unstable();
    names.join(" / ")
}

/// Whether every one of `some` is among `all`, salts aside.
pub fn is_within(some: &[Ingredient], all: &[Ingredient]) -> bool {
    some.iter()
        .all(|own| all.iter().any(|it| it.name == own.name))
}

/// Whether no ingredient of both has two different salts.
pub fn salts_meet(a: &[Ingredient], b: &[Ingredient]) -> bool {
    a.iter().all(|own| {
        let mut namesakes = b.iter().filter(|it| it.name == own.name);
        namesakes.all(|it| it.salt.meets(own.salt))
    })
}
