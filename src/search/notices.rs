//! What the user must be told when the rows are not simply what was asked for.

use jiff::civil::Date;

use super::hit::{Hit, Match};
use super::reading::Reading;
use crate::drug::{Product, Relation, relate};
use crate::model::text::{count, excerpt};
use crate::model::{Catalog, DrugId, Format, ListingId, NoData, Offers, Scope, ndc_candidates};

/// What a search came to.
pub struct Outcome<'a> {
    pub reading: &'a Reading,
    /// The first hit with a row in view, and the first such that is a generic.
    pub first: Option<Hit>,
    pub first_generic: Option<Hit>,
    /// How many listings in the scope match, before the filters.
    pub unfiltered: usize,
    /// How many formularies outside the scope offer a match.
    pub elsewhere: usize,
    /// The listed drugs that have the first ingredient or a brand of the product that was asked for.
    pub near: &'a [DrugId],
    pub today: Date,
}

pub fn banner(catalog: &Catalog, outcome: &Outcome) -> Option<String> {
    let first = outcome.first?;
    match outcome.reading {
        Reading::Guess { misspelt, meant } => {
            let is_first = |meant: &Product| {
                relate(meant, catalog.product(first.drug)).is_some_and(Relation::answers)
            };
            let misspelt = excerpt(misspelt);
            Some(match meant.product().filter(|it| !is_first(it)) {
                Some(absent) => format!(
                    "No drug named \"{misspelt}\", and no match for {}; these are other products",
                    absent.as_asked()
                ),
                None => format!("No drug named \"{misspelt}\"; similar spellings"),
            })
        }
        Reading::Code(code) if first.how == Match::Similar => Some(format!(
            "No drug has the code {code}; codes that start with it"
        )),
        Reading::Drug(understood) if first.how == Match::Similar => {
            Some(match (first.relation, understood.ignored.first()) {
                (None, Some(word)) => format!(
                    "\"{}\" is not understood; these match without it",
                    excerpt(word)
                ),
                (None, None) => format!(
                    "No listing is {}; these only have its words",
                    understood.product.short_name()
                ),
                (Some(_), _) => format!(
                    "No listing is plain {}; these are other products with it",
                    understood.product.short_name()
                ),
            })
        }
        Reading::Drug(understood) => stand_in_banner(catalog, outcome, &understood.product),
        _ => None,
    }
}

/// Says so if some rows are of a generic, an equal brand or a biosimilar of what was asked for.
fn stand_in_banner(catalog: &Catalog, outcome: &Outcome, asked: &Product) -> Option<String> {
    let generic = outcome.first_generic?;
    let brand = asked.short_name();
    let listed = catalog.product(generic.drug);
    let what = match (generic.relation, listed.brands.first()) {
        (Some(Relation::Biosimilar), _) => format!("a biosimilar, {}", listed.short_name()),
        (_, Some(other)) => format!("another brand, {}", other.name),
        (_, None) => format!("its generic, {}", listed.short_name()),
    };
    let is_one_product = asked.states_details() && lists_brand(catalog, outcome.near, asked);
    Some(match (outcome.first?.how, is_one_product) {
        (Match::Generic, true) => format!("That {brand} product is not listed; showing {what}"),
        (Match::Generic, false) => format!("{brand} is not listed; showing {what}"),
        (_, true) => format!("Where that {brand} product is not listed, {what}, is shown"),
        (_, false) => format!("Where {brand} is not listed, {what}, is shown"),
    })
}

fn lists_brand(catalog: &Catalog, near: &[DrugId], asked: &Product) -> bool {
    near.iter()
        .any(|id| catalog.product(*id).shares_a_brand_with(asked))
}

pub fn why_empty(catalog: &Catalog, scope: &Scope, outcome: &Outcome) -> String {
    let place = scope.name(catalog);
    if outcome.unfiltered > 0 {
        let hidden = count(outcome.unfiltered, "matching listing");
        return format!("The filters hide {hidden} in {place}. Remove a filter.");
    }
    if let Some(reason) = no_data(catalog, scope) {
        return format!("{}.", reason.words());
    }
    let unplaced = unplaced_ndc(catalog, outcome.reading);
    let mut why = match outcome.reading {
        Reading::Blank => format!("There are no listings in {place}."),
        _ if outcome.elsewhere > 0 => {
            let others = count(outcome.elsewhere, "other formulary");
            format!("No match in {place}. Listed in {others}.")
        }
        Reading::Drug(understood) => {
            let product = &understood.product;
            let hint = other_products_hint(catalog, scope, outcome, product);
            format!("No match in {place} for {}.{hint}", product.short_name())
        }
        Reading::Class(_) => format!("No match in {place} for that class."),
        Reading::Guess { meant, .. } if let Some(meant) = meant.product() => {
            format!(
                "No match in {place}, nor for {}, which it resembles.",
                meant.short_name()
            )
        }
        Reading::Code(code) if unplaced.is_some() => {
            format!("No match in {place} for the code {code}.")
        }
        Reading::Code(code) if catalog.official().is_none() => format!(
            "No match in {place} for the code {code}. A list may have the drug under another code or by name alone; `formulary reference install` lets a code find those."
        ),
        _ => format!("No match in {place}. Try fewer words, or the generic name."),
    };
    if let Some(sentence) = unplaced {
        why.push(' ');
        why.push_str(&sentence);
    }
    if catalog.is_incomplete() {
        why.push_str(" The data is incomplete, so it may be listed all the same.");
    }
    if let Some(hint) = catalog.naming_hint() {
        why.push(' ');
        why.push_str(&hint);
    }
    why
}

/// Why no formulary in view can tell what it lacks, if that is so.
fn no_data(catalog: &Catalog, scope: &Scope) -> Option<NoData> {
    let formularies = scope.formularies(catalog);
    let reasons = formularies.iter().map(|it| scope.no_data(catalog, *it));
    reasons.collect::<Option<Vec<_>>>()?.pop()
}

/// Why it proves nothing that an NDC was not found: its product is not known.
pub fn unplaced_ndc(catalog: &Catalog, reading: &Reading) -> Option<String> {
    let Reading::Code(code) = reading else {
        return None;
    };
    if ndc_candidates(code).is_empty() {
        return None;
    }
    let cause = if catalog.inventory().formats().contains(&Format::PartD) {
        "Part D gives one proxy NDC for all packages of a product, so it may be listed under another"
    } else {
        "A list may have the drug under another code or by name alone"
    };
    let remedy = match catalog.official() {
        None => "`formulary reference install` lets any package's NDC find it",
        Some(_) => "the installed reference data cannot name this NDC, so try the name or RxCUI",
    };
    Some(format!("{cause}; {remedy}."))
}

/// Says so if a formulary in the scope offers the ingredients as another product.
fn other_products_hint(
    catalog: &Catalog,
    scope: &Scope,
    outcome: &Outcome,
    asked: &Product,
) -> &'static str {
    let offers = Offers::new(catalog, outcome.today);
    let is_offered_here =
        |id: ListingId| scope.contains(catalog[id].formulary) && offers.includes(id);
    let mut hint = "";
    for &drug in outcome.near {
        let listed = catalog.product(drug);
        if relate(asked, listed) != Some(Relation::Conflicting)
            || !catalog.listings_of(drug).any(is_offered_here)
        {
            continue;
        }
        // Ozempic is not Wegovy in another strength.
        if !asked.has_other_brand_than(listed) {
            return " It is listed in another strength or form.";
        }
        hint = " Another brand with its ingredients is listed.";
    }
    hint
}
