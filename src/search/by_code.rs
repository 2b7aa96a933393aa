//! Finds drugs by an RxCUI or an NDC.

use super::by_product;
use super::fields::Field;
use super::hit::{Found, Hit, Match};
use super::index::Index;
use super::query::Query;
use super::reading::{Reading, Understood};
use super::typing::Typing;
use crate::drug::{Relation, is_idle_word, relate};
use crate::model::text::is_digits;
use crate::model::{Catalog, name_of_rxcui};

/// A shorter number beside a drug's name is a strength.
const SHORTEST_RXCUI: usize = 5;
/// A third of all codes start with any shorter number.
const SHORTEST_START: usize = 3;

/// `None` if the query has no code, or has one that is unknown beside the name of a drug.
pub fn find(index: &Index, catalog: &Catalog, query: &Query) -> Option<Found> {
    let is_idle = |piece: &&str| is_idle_word(piece.trim_end_matches(':').to_lowercase().as_str());
    let (numbers, words): (Vec<&str>, Vec<&str>) =
        query.text.split(' ').partition(|it| is_digits(it));
    let is_alone = words.iter().all(|it| it.is_empty() || is_idle(it));
    let (typed, forms) = match query.ndcs.first() {
        Some(ndc) => (ndc.typed.as_str(), ndc.forms.clone()),
        None => {
            let rxcui = numbers.into_iter().find(|it| it.len() >= SHORTEST_RXCUI)?;
            (rxcui, vec![rxcui.to_owned()])
        }
    };
    let mut hits = having(index, &forms);
    // The drug whose own code it is comes before those that have it as a further one.
    hits.sort_by_key(|hit| catalog[hit.drug].rxcui.as_deref() != Some(typed));
    if !is_alone {
        let named = catalog.read_prescription(&words.join(" ")).product;
        let is_related = |hit: &Hit| {
            let listed = catalog.product(hit.drug);
            listed.ingredients.is_empty() || relate(&named, listed).is_some()
        };
        // "Vitamin D 50000" gives a strength, whatever drug has that code.
        hits.retain(|hit| !query.ndcs.is_empty() || is_related(hit));
        if hits.is_empty() {
            return None;
        }
    }
    let mut found = with_product(index, catalog, typed, &forms, hits);
    if found.hits.is_empty() {
        found.hits = in_group(index, catalog, typed);
    }
    Some(found)
}

/// A form group's code names no strength, so its drugs are only like what was asked for.
fn in_group(index: &Index, catalog: &Catalog, rxcui: &str) -> Vec<Hit> {
    let drugs = index.drugs.iter();
    drugs
        .filter(|drug| catalog[**drug].is_in_group(rxcui))
        .map(|drug| Hit::new(*drug, Match::Similar))
        .collect()
}

pub fn having(index: &Index, codes: &[String]) -> Vec<Hit> {
    let mut docs = Vec::new();
    for code in codes {
        index
            .fields
            .get(Field::Code)
            .having(code, |doc| docs.push(doc));
    }
    hits_of(index, docs, Match::Code)
}

/// A list may have the product under another package's NDC, under its RxCUI, or by name alone.
fn with_product(
    index: &Index,
    catalog: &Catalog,
    typed: &str,
    forms: &[String],
    hits: Vec<Hit>,
) -> Found {
    let official = catalog.official();
    let rxcui = forms.iter().find_map(|it| official?.rxcui_of(it));
    let mut found = Found::new(hits, Reading::Code(typed.to_owned()));
    if found.hits.is_empty() {
        found.hits = having(index, rxcui.map(|it| it.to_string()).as_slice());
    }
    let product = match found.hits.first() {
        Some(hit) => catalog.product(hit.drug).clone(),
        None => match official_name(catalog, typed, forms) {
            Some(name) => catalog.read_label(&name),
            None => return found,
        },
    };
    if product.ingredients.is_empty() {
        return found;
    }
    if found.hits.is_empty() {
        let by_name = by_product::find(index, catalog, &product, &[], None);
        for mut hit in by_name.into_iter().filter(|it| it.how != Match::Similar) {
            if hit.relation == Some(Relation::Same) {
                hit.how = Match::Code;
            }
            found.hits.push(hit);
        }
    }
    found.reading = Reading::Drug(Box::new(Understood {
        product,
        ..Understood::default()
    }));
    found
}

fn official_name(catalog: &Catalog, typed: &str, forms: &[String]) -> Option<String> {
    let official = catalog.official();
    let by_ndc = forms.iter().find_map(|it| official?.name_of_ndc(it));
    by_ndc.or_else(|| {
        let rxcui = typed.parse().ok()?;
        name_of_rxcui(rxcui, catalog.vocabulary(), official).map(str::to_owned)
    })
}

/// A lone number may be the start of a code. That is only a guess, since one drug's whole RxCUI
/// can be the start of another's.
pub fn add_starts(index: &Index, query: &Query, found: &mut Found) {
    let code = &query.text;
    let may_grow = query.typing == Typing::Ongoing;
    let is_answered = !found.hits.is_empty() || found.reading.product().is_some();
    if !is_digits(code) || code.len() < SHORTEST_START || (is_answered && !may_grow) {
        return;
    }
    if found.hits.is_empty() {
        found.reading = Reading::Code(code.clone());
    }
    let mut docs = Vec::new();
    index
        .fields
        .get(Field::Code)
        .starting_with(code, |_, doc| docs.push(doc));
    found.extend(hits_of(index, docs, Match::Similar));
}

fn hits_of(index: &Index, mut docs: Vec<usize>, how: Match) -> Vec<Hit> {
    docs.sort_unstable();
    docs.dedup();
    docs.into_iter()
        .map(|doc| Hit::new(index.drugs[doc], how))
        .collect()
}
