//! Sorts the tables, so that neither the order of the input nor the number of threads shows.

use rayon::prelude::*;

use crate::model::{Alternative, DrugId, FormularyId, Listing, Naming, Tables, TermsId};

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
    let (mut drug_used, mut terms_used) = (vec![false; drugs.len()], vec![false; terms.len()]);
    for listing in listings.iter() {
        (
            drug_used[listing.drug.index()],
            terms_used[listing.terms.index()],
        ) = (true, true);
    }
    let drug_keys: Vec<_> = drugs
        .iter()
        .map(|it| {
            (
                !it.has_name(),
                it.name.to_lowercase(),
                it.rxcui.clone(),
                it.source.as_ref().map(|it| it.name.clone()),
            )
        })
        .collect();
    let is_kept: Vec<bool> = drugs
        .iter()
        .zip(drug_used)
        .map(|(drug, used)| used || drug.naming != Naming::Missing)
        .collect();
    let new_drug = sort(drugs, &is_kept, |at| &drug_keys[at]);
    let follow = |alternatives: &mut Vec<Alternative>| {
        alternatives
            .iter_mut()
            .for_each(|it| it.drug = it.drug.map(|drug| DrugId::at(new_drug[drug.index()])));
    };
    drugs
        .iter_mut()
        .for_each(|drug| follow(&mut drug.alternatives));
    terms
        .iter_mut()
        .for_each(|terms| follow(&mut terms.alternatives));
    let new_terms = sort(terms, &terms_used, |_| ());
    let new_formulary = sort(formularies, &vec![true; formularies.len()], |_| ());
    let formulary = |old: FormularyId| FormularyId::at(new_formulary[old.index()]);
    for plan in plans.iter_mut() {
        plan.formularies = plan.formularies.iter().copied().map(formulary).collect();
        plan.formularies.sort();
    }
    for listing in listings.iter_mut() {
        let (drug, terms) = (
            DrugId::at(new_drug[listing.drug.index()]),
            TermsId::at(new_terms[listing.terms.index()]),
        );
        *listing = Listing {
            drug,
            formulary: formulary(listing.formulary),
            terms,
            record: listing.record,
        };
    }
    let content = |it: &Listing| (it.drug, it.formulary, it.terms);
    let record = |it: &Listing| (records.get(it.record).name, records.get(it.record).origin);
    listings.par_sort_unstable_by(|a, b| {
        content(a)
            .cmp(&content(b))
            .then_with(|| record(a).cmp(&record(b)))
    });
    // Rows have no ids. One that another file repeats is the same row; within a file, each counts.
    let document = |it: &Listing| inventory.files[record(it).1.file.index()].document;
    listings.dedup_by(|later, first| {
        content(later) == content(first)
            && record(later).0.is_empty()
            && document(later) != document(first)
    });
}

/// Sorts the kept items by key and then by themselves. Returns each one's new index by its old.
fn sort<T: Ord + Sync, K: Ord>(
    items: &mut Vec<T>,
    is_kept: &[bool],
    key: impl Fn(usize) -> K + Sync,
) -> Vec<usize> {
    let mut order: Vec<usize> = (0..items.len()).filter(|at| is_kept[*at]).collect();
    order.par_sort_unstable_by(|a, b| (key(*a), &items[*a]).cmp(&(key(*b), &items[*b])));
    let mut new_index = vec![0; items.len()];
    order
        .iter()
        .enumerate()
        .for_each(|(new, old)| new_index[*old] = new);
    let mut unsorted: Vec<Option<T>> = std::mem::take(items).into_iter().map(Some).collect();
    items.reserve_exact(order.len());
    items.extend(order.into_iter().filter_map(|old| unsorted[old].take()));
    new_index
}
