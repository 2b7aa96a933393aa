//! What a typed prescription was taken to mean, in words.

use super::{Label, form, ingredients, spaced, strength_list};
use crate::drug::product::Product;
use crate::drug::shape::Routes;

impl Product {
    /// Its brand, or else its ingredients.
    pub fn short_name(&self) -> String {
        let mut label = Label {
            brand: self.brand_name().unwrap_or_default(),
            ..Label::default()
        };
        if label.brand.is_empty() {
            label.name = ingredients(self);
        }
        label.add_line(&self.line);
        label.title()
    }

    /// `Zestril 40 mg`: its short name, with the strength, release and form that were typed.
    pub fn as_asked(&self) -> String {
        let strengths = strength_list(&self.strengths);
        let release = form::release(&self.stated);
        spaced([self.short_name(), strengths, release, form::form(self, &[])])
    }

    /// `sertraline 50 mg, oral`, `Ozempic (semaglutide) pen, injected`. The route is given even
    /// where it was not typed, since it decides what is found.
    pub fn understood_as(&self) -> String {
        let mut label = Label {
            brand: self.brand_name().unwrap_or_default(),
            name: ingredients(self),
            ..Label::default()
        };
        label.add_line(&self.line);
        self.with_details(label.title())
    }

    /// The same without a brand's ingredients: `Ozempic pen, injected`.
    pub fn briefly_understood_as(&self) -> String {
        self.with_details(self.short_name())
    }

    fn with_details(&self, title: String) -> String {
        let mut text = spaced([
            title,
            strength_list(&self.strengths),
            form::release(&self.stated),
            self.form_apart_from_route(),
        ]);
        if let Some(purpose) = self.purpose.filter(|_| self.states_purpose) {
            text.push_str(&format!(" for {purpose}"));
        }
        if let Some(route) = self.shape.routes.word() {
            text.push_str(&format!(", {route}"));
        }
        text
    }

    fn form_apart_from_route(&self) -> String {
        let mut without_route = self.clone();
        without_route.stated.routes = Routes::all();
        let form = form::form(&without_route, &[]);
        // "Drops" and "inhaler" each stand for several forms, and the route says enough.
        let is_open = self.stated.forms.iter().count() > 1 && form != "tablet";
        if is_open && !self.stated.routes.is_all() && self.stated.routes != Routes::ORAL {
            return String::new();
        }
        form
    }
}
