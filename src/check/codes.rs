//! Drugs whose name and code mean different products.

use rayon::prelude::*;

use super::place::on_drug;
use crate::drug::{Disagreement, disagreement};
use crate::model::text::excerpt;
use crate::model::{
    Catalog, Drug, DrugId, Family, Finding, Findings, Naming, Rule, Severity, name_of_rxcui,
    ndc_candidates,
};

pub static RULES: &[&Rule] = &[&NAME_DISAGREES_WITH_CODE];

static NAME_DISAGREES_WITH_CODE: Rule = Rule {
    name: "name-disagrees-with-code",
    severity: Severity::Note,
    family: Family::Sense,
    summary: "A drug's name and its RxCUI or NDC mean different medicines or strengths.",
    why: "A search by name and a search by code will give different answers. An RxCUI is judged with an RxNorm file or installed reference data, and an NDC with installed data. Strengths are compared only for tablets and capsules of one ingredient. Not judged are forms, salts, brand against generic, combinations that share an ingredient, and loose names: multivitamins, and brands or mixtures for the skin, eye or rectum.",
    fix: "Find out which of the two was meant, and correct the other.",
    element: "usdf-FormularyDrug: code.coding.code and display",
};

pub fn check(catalog: &Catalog, findings: &mut Findings) {
    if catalog.vocabulary().is_none() && catalog.official().is_none() {
        return;
    }
    catalog.read_products();
    let drugs: Vec<DrugId> = catalog.drug_ids().collect();
    let found: Vec<Finding> = drugs
        .par_iter()
        .filter_map(|id| first_disagreement(catalog, *id))
        .collect();
    for finding in found {
        findings.add(finding);
    }
}

fn first_disagreement(catalog: &Catalog, id: DrugId) -> Option<Finding> {
    let drug = &catalog[id];
    if drug.naming != Naming::Published {
        return None;
    }
    for (code, rxcui) in codes_of(catalog, drug) {
        let Some(official) = name_of_rxcui(rxcui, catalog.vocabulary(), catalog.official()) else {
            continue;
        };
        if official.eq_ignore_ascii_case(&drug.name) {
            continue;
        }
        let what = match disagreement(catalog.product(id), &catalog.read_label(official)) {
            Some(Disagreement::Ingredients) => "another medicine",
            Some(Disagreement::Strength) => "another strength",
            None => continue,
        };
        let message = format!(
            "\"{}\" has {code}, which is {what}: \"{}\"",
            excerpt(&drug.name),
            excerpt(official)
        );
        return on_drug(&NAME_DISAGREES_WITH_CODE, drug, message);
    }
    None
}

/// Each product that the drug's codes stand for, with the first code that does.
fn codes_of(catalog: &Catalog, drug: &Drug) -> Vec<(String, u32)> {
    let mut codes = Vec::new();
    if let Some(rxcui) = drug.rxcui_key().and_then(|it| it.parse().ok()) {
        codes.push((format!("RxCUI {rxcui}"), rxcui));
    }
    let Some(official) = catalog.official() else {
        return codes;
    };
    for ndc in &drug.ndcs {
        if let [certain] = ndc_candidates(ndc).as_slice()
            && let Some(rxcui) = official.rxcui_of(certain)
            && codes.iter().all(|(_, seen)| *seen != rxcui)
        {
            codes.push((format!("NDC {ndc}"), rxcui));
        }
    }
    codes
}
