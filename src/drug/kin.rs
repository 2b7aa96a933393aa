//! Whether one product may be thought of in place of another.

use super::known::is_within;
use super::product::Product;
use super::shape::{Forms, Routes};

/// A drug by one of these routes may act on the whole body. By any other it acts where it is put.
const SYSTEMIC: Routes = Routes::ORAL
    .union(Routes::INJECTED)
    .union(Routes::TRANSDERMAL)
    .union(Routes::NOSE)
    .union(Routes::RECTAL);

impl Product {
    /// Whether another product is given by the same kind of route. Eye drops and tablets are not,
    /// nor are a steroid for the nose and one that is swallowed, since their classes differ.
    pub fn is_used_like(&self, other: &Product) -> bool {
        let own = self.shape.routes;
        let its = other.shape.routes;
        let is_for_a_clinic = (Forms::VIAL | Forms::IMPLANT).contains(other.shape.forms);
        own.intersects(its)
            || (SYSTEMIC.intersects(own)
                && SYSTEMIC.intersects(its)
                && !is_for_a_clinic
                && self.has_classes_of(other))
    }

    /// Other ingredients, the same class and the same kind of route. A combination is the
    /// classmate only of a combination of the same classes.
    pub fn is_classmate_of(&self, other: &Product) -> bool {
        let is_the_same_drug = self.shares_a_brand_with(other)
            || (is_within(&self.ingredients, &other.ingredients)
                && is_within(&other.ingredients, &self.ingredients));
        !self.classes.is_empty()
            && self.classes.iter().all(|class| class.holds_alternatives())
            && self.has_classes_of(other)
            && self.is_combination() == other.is_combination()
            && self.line == other.line
            && !is_the_same_drug
            && self.is_used_like(other)
    }

    /// The same biologic under another suffix.
    pub fn is_biosimilar_to(&self, other: &Product) -> bool {
        let mut pairs = self.ingredients.iter().zip(&other.ingredients);
        pairs.any(|(own, its)| own.name == its.name && own.suffix != its.suffix)
    }

    fn has_classes_of(&self, other: &Product) -> bool {
        self.classes.iter().all(|it| other.classes.contains(it))
            && other.classes.iter().all(|it| self.classes.contains(it))
    }
}
