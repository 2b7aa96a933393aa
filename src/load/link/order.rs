//! Sorts the tables, so that neither the order of the input nor the number of threads shows.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::model::{Alternative, Drug, DrugId, FormularyId, Listing, Naming, Tables, TermsId};

pub fn by_content(tables: &mut Tables) {
    let Tables {
        drugs,
        formularies,
        plans,
        terms,
        listings,
        records,
        inventory,
        ..
    } = tables;
    let mut drug_used = vec![false; drugs.len()];
    let mut terms_used = vec![false; terms.len()];
    for listing in listings.iter() {
        drug_used[listing.drug.index()] = true;
        terms_used[listing.terms.index()] = true;
    }
    let is_kept: Vec<bool> = drugs
        .iter()
        .zip(drug_used)
        .map(|(drug, used)| used || drug.naming != Naming::Missing)
        .collect();
    let lower_names: Vec<String> = drugs.iter().map(|it| it.name.to_lowercase()).collect();
    let drug_order = order(&is_kept, &|a, b| {
        let key = |at: usize| DrugKey::of(&drugs[at], &lower_names[at]);
        key(a).cmp(&key(b))
    });
    let new_drug = rearrange(drugs, &drug_order);
    for drug in drugs.iter_mut() {
        renumber(&mut drug.alternatives, &new_drug);
    }
    for terms in terms.iter_mut() {
        renumber(&mut terms.alternatives, &new_drug);
    }
    let terms_order = order(&terms_used, &|a, b| terms[a].cmp(&terms[b]));
    let new_terms = rearrange(terms, &terms_order);
    let all = vec![true; formularies.len()];
    let formulary_order = order(&all, &|a, b| formularies[a].cmp(&formularies[b]));
    let new_formulary = rearrange(formularies, &formulary_order);
    let formulary = |old: FormularyId| FormularyId::at(new_formulary[old.index()]);
    for plan in plans.iter_mut() {
        plan.formularies = plan.formularies.iter().copied().map(formulary).collect();
        plan.formularies.sort_unstable();
    }
    for listing in listings.iter_mut() {
        listing.drug = DrugId::at(new_drug[listing.drug.index()]);
        listing.formulary = formulary(listing.formulary);
        listing.terms = TermsId::at(new_terms[listing.terms.index()]);
    }
    let content = |it: &Listing| (it.drug, it.formulary, it.terms);
    let record = |it: &Listing| (records.get(it.record).name(), records.get(it.record).origin);
    sort_by_drug(listings, drugs.len());
    listings
        .par_chunk_by_mut(|a, b| a.drug == b.drug)
        .for_each(|of_drug| {
            of_drug.sort_unstable_by_key(|it| {
                (it.formulary.index() as u64) << u32::BITS | it.terms.index() as u64
            });
            for alike in of_drug.chunk_by_mut(|a, b| content(a) == content(b)) {
                if alike.len() > 1 {
                    alike.sort_by_cached_key(record);
                }
            }
        });
    // Rows have no ids. One that another file repeats is the same row; within a file, each counts.
    let document =
        |it: &Listing| inventory.files[records.get(it.record).origin.file.index()].document;
    listings.dedup_by(|later, first| {
        content(later) == content(first)
            && !records.get(later.record).has_name()
            && document(later) != document(first)
    });
}

/// Counts each drug's listings, and then swaps each listing into its drug's stretch.
fn sort_by_drug(listings: &mut [Listing], drugs: usize) {
    let mut counts = vec![0; drugs];
    for listing in listings.iter() {
        counts[listing.drug.index()] += 1;
    }
    let mut unfilled = Vec::with_capacity(drugs);
    let mut start = 0;
    for count in counts {
        unfilled.push(start..start + count);
        start += count;
    }
    // Each swap settles one listing. The one that it brings waits for the next pass, so that no swap
    // has to wait for the memory of the one before.
    let mut open: Vec<usize> = (0..drugs).collect();
    while !open.is_empty() {
        for &drug in &open {
            for at in unfilled[drug].clone() {
                let own = &mut unfilled[listings[at].drug.index()];
                listings.swap(at, own.start);
                own.start += 1;
            }
        }
        open.retain(|drug| !unfilled[*drug].is_empty());
    }
}

/// Drugs sort by these fields, in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct DrugKey<'a> {
    is_nameless: bool,
    lower_name: &'a str,
    rxcui: &'a Option<String>,
    record_name: Option<&'a String>,
    drug: &'a Drug,
}

impl<'a> DrugKey<'a> {
    fn of(drug: &'a Drug, lower_name: &'a str) -> DrugKey<'a> {
        DrugKey {
            is_nameless: !drug.has_name(),
            lower_name,
            rxcui: &drug.rxcui,
            record_name: drug.source.as_ref().map(|source| &source.name),
            drug,
        }
    }
}

fn renumber(alternatives: &mut [Alternative], new_drug: &[usize]) {
    for alternative in alternatives {
        if let Some(drug) = &mut alternative.drug {
            *drug = DrugId::at(new_drug[drug.index()]);
        }
    }
}

/// The indexes of the items that are kept, sorted.
fn order(is_kept: &[bool], compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..is_kept.len()).filter(|at| is_kept[*at]).collect();
    order.sort_unstable_by(|a, b| compare(*a, *b));
    order
}

/// Keeps the items of these indexes, in this order. Returns each one's new index by its old.
fn rearrange<T>(items: &mut Vec<T>, order: &[usize]) -> Vec<usize> {
    const DROPPED: usize = usize::MAX;
    let mut new_index = vec![0; items.len()];
    let mut places = vec![DROPPED; items.len()];
    for (new, old) in order.iter().enumerate() {
        new_index[*old] = new;
        places[*old] = new;
    }
    // Each swap settles one item, so no second table is needed.
    for at in 0..items.len() {
        while places[at] != at && places[at] != DROPPED {
            let place = places[at];
            items.swap(at, place);
            places.swap(at, place);
        }
    }
    items.truncate(order.len());
    new_index
}
