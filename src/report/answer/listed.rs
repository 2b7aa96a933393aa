//! What the line says where the drug, its equivalent or another product of it is listed.

use super::AnswerLine;
use crate::answer::{Folded, Reply, Verdict, fold};
use crate::drug::Product;
use crate::model::ListingId;
use crate::model::text::count;
use crate::report::CatalogView;
use crate::report::coverage::Tone;
use crate::search::{Match, Results};

impl AnswerLine {
    pub(super) fn say_what_is_listed(
        &mut self,
        view: CatalogView,
        results: &Results,
        listing: ListingId,
        replies: &[Reply],
    ) {
        let catalog = view.catalog;
        let having: Vec<ListingId> = replies
            .iter()
            .filter(|it| it.verdict == self.verdict || it.verdict.is_covered())
            .filter_map(|it| it.listing)
            .collect();
        // Another product is named with all its strengths, since none of them is the closest.
        let lines: Vec<Folded> = self
            .instead
            .iter()
            .flat_map(|it| fold(catalog, it))
            .collect();
        let line_of = |id: ListingId| lines.iter().find(|it| it.listings.contains(&id));
        let label = line_of(listing).map_or(catalog.label_of(listing), |line| &line.label);
        let mut rivals = Vec::new();
        for &first in &having {
            match line_of(first) {
                Some(line) => rivals.extend_from_slice(&line.listings),
                None => rivals.extend(with_rivals(view, results, first)),
            }
        }
        let has_several = rivals
            .iter()
            .any(|it| catalog[*it].drug != catalog[listing].drug);
        // Where no strength was typed, the answer is not about the first one alone.
        let name = if has_several && self.verdict.is_covered() {
            label.title()
        } else {
            label.to_string()
        };
        let asked = results.reading.product();
        let listed = catalog.product(catalog[listing].drug);
        self.say(lead(self.verdict, asked, listed, name), Tone::Strong);
        if replies.len() > 1 {
            let mut text = format!(
                "on {} of {}",
                having.len(),
                count(replies.len(), "formulary")
            );
            // Each formulary may have a different one.
            if self.verdict == Verdict::OtherProduct && having.len() > 1 {
                text = format!("other products {text}");
            }
            self.say(text, Tone::Plain);
        }
        self.say_terms(view, listing, &rivals);
    }
}

/// `name` is what to call the `listed` product.
fn lead(verdict: Verdict, asked: Option<&Product>, listed: &Product, name: String) -> String {
    match (verdict, asked) {
        (Verdict::Equivalent, Some(asked)) if asked.is_biosimilar_to(listed) => {
            biosimilar_lead(asked, &name)
        }
        (Verdict::Equivalent, Some(asked)) if !asked.brands.is_empty() => {
            format!("{} is not listed; {name} is", asked.as_asked())
        }
        (Verdict::Equivalent, _) => format!("Listed as {name}"),
        (Verdict::OtherProduct, Some(asked)) => {
            format!("{} is not listed; {name} is", asked.as_asked())
        }
        _ => name,
    }
}

/// A biosimilar has a suffix, and the product that it copies must not be called its biosimilar.
fn biosimilar_lead(asked: &Product, listed: &str) -> String {
    let name = asked.as_asked();
    if asked.ingredients.iter().any(|it| it.suffix.is_some()) {
        format!("{name}, a biosimilar, is not listed; {listed} is")
    } else {
        format!("{name} is not listed; its biosimilar {listed} is")
    }
}

/// A listing, and those of its formulary that answer the query as well as it does.
fn with_rivals(view: CatalogView, results: &Results, listing: ListingId) -> Vec<ListingId> {
    let catalog = view.catalog;
    let mut rivals = vec![listing];
    let own = results
        .hits
        .iter()
        .find(|hit| hit.drug == catalog[listing].drug);
    let Some(own) = own.filter(|it| it.how != Match::Similar) else {
        return rivals;
    };
    let label = catalog.label_of(listing);
    let standing = catalog.standing_of(listing, view.today);
    for hit in results
        .hits
        .iter()
        .filter(|it| it.how == own.how && it.relation == own.relation)
    {
        if !catalog.label(hit.drug).has_title_of(label) {
            continue;
        }
        let here = catalog.listings_on(hit.drug, catalog[listing].formulary);
        let alike = here.filter(|it| catalog.standing_of(*it, view.today) == standing);
        // A row for the very strength says more than one for every strength, and is no rival.
        let is_vaguer = catalog.product(hit.drug).strengths.is_empty()
            && !catalog.product(own.drug).strengths.is_empty();
        rivals.extend(alike.filter(|_| !is_vaguer));
    }
    rivals
}
