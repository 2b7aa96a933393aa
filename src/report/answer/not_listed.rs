//! What the line says where the drug is not listed: what is instead, and who else has it.

use super::AnswerLine;
use crate::answer::{Alternative, Kinship, Question, fold};
use crate::drug::{Product, ingredient_key};
use crate::model::text::{count, excerpt};
use crate::model::{FormularyId, ListingId};
use crate::report::CatalogView;
use crate::report::coverage::Tone;
use crate::search::Results;

impl AnswerLine {
    pub(super) fn say_not_listed(&mut self, view: CatalogView, results: &Results, name: &str) {
        let catalog = view.catalog;
        let asked = results.reading.product();
        let lead = match self.listing.map(|it| catalog.terms_of(it)) {
            Some(terms) if terms.tier.as_ref().is_some_and(|it| it.is_exclusion()) => {
                format!("{name} is marked {}", terms.tier_name())
            }
            Some(terms) => match terms.standing(view.today).phrase(&terms.period) {
                Some(phrase) => format!("The listing of {name} {phrase}"),
                None => format!("{name} is not offered"),
            },
            None => format!("{name} is not listed"),
        };
        let [alternatives] = &self.instead[..] else {
            self.say(lead, Tone::Strong);
            return;
        };
        let Some(first) = alternatives.first().map(|it| it.listing) else {
            self.say(lead, Tone::Strong);
            if let Some(class) = asked
                .and_then(Product::class_name)
                .filter(|_| results.filters.is_empty())
            {
                self.say(format!("no other {class} is listed"), Tone::Plain);
            }
            return;
        };
        let product = |it: &Alternative| catalog.product(catalog[it.listing].drug);
        let title = catalog.label_of(first).title();
        let is_its = |it: &&Alternative| catalog.label_of(it.listing).title() == title;
        let rivals: Vec<ListingId> = alternatives
            .iter()
            .filter(is_its)
            .map(|it| it.listing)
            .collect();
        let mut others: Vec<String> = alternatives
            .iter()
            .map(|it| ingredient_key(&product(it).ingredients))
            .collect();
        others.sort_unstable();
        others.dedup();
        let instead = match fold(catalog, alternatives).first() {
            // Its name alone would be that of the drug which is refused.
            Some(line) if line.kinship == Kinship::SameIngredients => line.label.to_string(),
            _ => product(&alternatives[0]).short_name(),
        };
        let lead = match (alternatives[0].kinship, self.listing) {
            (Kinship::Stated, _) => format!("{lead}; the payer names {instead}"),
            (_, Some(_)) => format!("{lead}; {instead} is listed"),
            (_, None) => format!("{lead}; {instead} is"),
        };
        self.say(lead, Tone::Strong);
        self.say_terms(view, first, &rivals);
        if others.len() > 1 {
            self.say(count(others.len() - 1, "more alternative"), Tone::Plain);
        }
    }

    pub(super) fn say_elsewhere(&mut self, view: CatalogView) {
        let names: Vec<&str> = self
            .elsewhere
            .iter()
            .map(|it| &*view.catalog[*it].name)
            .collect();
        let text = match names[..] {
            [] => return,
            [only] => format!("{only} has it"),
            [first, second] => format!("{first} and {second} have it"),
            _ => format!("{} have it", count(names.len(), "other formulary")),
        };
        self.say(text, Tone::Plain);
    }
}

/// What to call a drug that is not listed. Its name alone would be untrue of a list that has it
/// in another strength or by another route.
pub fn absent_name(question: &Question, results: &Results, formularies: &[FormularyId]) -> String {
    let Some(asked) = results.reading.product() else {
        return excerpt(&results.text);
    };
    let name = asked.short_name();
    let as_asked = asked.as_asked();
    if !formularies
        .iter()
        .any(|it| question.offers_its_ingredients(*it))
    {
        return name;
    }
    match asked.shape.routes.word() {
        Some(route) if as_asked == name => format!("{name} ({route})"),
        _ => as_asked,
    }
}
