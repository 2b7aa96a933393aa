//! A MedicationKnowledge as a drug.

use serde_json::Value;

use super::datatypes::{Coding, codings, has_code, label, reference};
use crate::load::formats::json::value::{each, one, text};
use crate::model::{Alternative, Breadth, Drug, OtherRxcui, ndc_candidates};

const RXNORM_OID: &str = "2.16.840.1.113883.6.88";
const NDC_OID: &str = "2.16.840.1.113883.6.69";

pub const KIND: &str = "MedicationKnowledge";

pub fn read(resource: &Value, name: &str) -> Drug {
    let codings = codings(&resource["code"]);
    let product = codings
        .iter()
        .filter(|it| is_rxnorm(it) && !is_form_group(it))
        .min_by_key(|it| (breadth(it), it.display.is_none()));
    let ndcs = codings
        .iter()
        .filter(|coding| is_ndc(coding))
        .map(|coding| coding.code.clone())
        .collect();
    // Best first. A form group has no strength, so it may find a drug but never names one.
    let mut names: Vec<String> = product
        .and_then(|coding| coding.display.clone())
        .into_iter()
        .collect();
    names.extend(text(&one(&resource["code"])["text"]));
    names.extend(
        codings
            .iter()
            .filter(|it| !is_form_group(it))
            .filter_map(|it| it.display.clone()),
    );
    names.extend(each(&resource["synonym"]).iter().filter_map(text));
    let mut drug = Drug::new(
        names.first().cloned(),
        product.map(|coding| coding.code.clone()),
        ndcs,
    );
    names.extend(
        codings
            .iter()
            .filter(|it| is_form_group(it))
            .filter_map(|it| it.display.clone()),
    );
    names.retain(|name| !name.eq_ignore_ascii_case(&drug.name));
    names.sort_unstable();
    names.dedup();
    drug.synonyms = names;
    drug.other_rxcuis = other_rxcuis(&codings, drug.rxcui.as_deref());
    drug.form = label(&resource["doseForm"]);
    drug.inactive = text(&resource["status"])
        .filter(|status| status == "inactive" || status == "entered-in-error");
    drug.classes = each(&resource["medicineClassification"])
        .iter()
        .flat_map(|it| each(&it["classification"]))
        .filter_map(label)
        .collect();
    let related = each(&resource["relatedMedicationKnowledge"])
        .iter()
        .filter(|it| has_code(&it["type"], "alternative"));
    drug.alternatives = related
        .flat_map(|it| each(&it["reference"]))
        .filter_map(|it| alternative(it, name))
        .collect();
    drug
}

fn other_rxcuis(codings: &[Coding], own: Option<&str>) -> Vec<OtherRxcui> {
    let mut others: Vec<OtherRxcui> = codings
        .iter()
        .filter(|it| is_rxnorm(it) && Some(it.code.as_str()) != own)
        .map(|it| OtherRxcui {
            code: it.code.clone(),
            breadth: breadth(it),
        })
        .collect();
    others.sort_unstable();
    others.dedup_by(|a, b| a.code == b.code);
    others
}

/// Only a terminology server knows a code's term type, but RxNorm's name for a product has a strength.
pub fn breadth(coding: &Coding) -> Breadth {
    let is_number = |word: &[u8]| word.first().is_some_and(u8::is_ascii_digit);
    let has_number = |name: &str| name.as_bytes().split(|it| *it == b' ').any(is_number);
    match &coding.display {
        Some(name) if names_form_group(name) => Breadth::Group,
        Some(name) if has_number(name) => Breadth::Product,
        _ => Breadth::Unknown,
    }
}

pub fn alternative(value: &Value, within: &str) -> Option<Alternative> {
    match reference(value, KIND, within) {
        Some(to) => Some(Alternative {
            name: to.display.unwrap_or(to.address),
            reference: Some(to.name),
            drug: None,
        }),
        None => Some(Alternative {
            name: text(&value["display"])?,
            reference: None,
            drug: None,
        }),
    }
}

pub fn is_rxnorm(coding: &Coding) -> bool {
    coding.system.contains("rxnorm") || coding.system.ends_with(RXNORM_OID)
}

pub fn is_form_group(coding: &Coding) -> bool {
    is_rxnorm(coding) && coding.display.as_deref().is_some_and(names_form_group)
}

/// `apixaban Oral Product` and `Eliquis Pill`, or as the guide has it, `apixaban Pill [Eliquis]`.
pub fn names_form_group(name: &str) -> bool {
    let end = memchr::memchr(b'[', name.as_bytes()).unwrap_or(name.len());
    let unbranded = name[..end].trim_end().as_bytes();
    let ends_with = |word: &[u8]| {
        let last = &unbranded[unbranded.len().saturating_sub(word.len())..];
        last.eq_ignore_ascii_case(word)
    };
    ends_with(b" Product") || ends_with(b" Pill")
}

fn is_ndc(coding: &Coding) -> bool {
    let is_other_code =
        is_rxnorm(coding) || coding.system.contains("snomed") || coding.system.contains("gpi");
    coding.system.contains("ndc")
        || coding.system.ends_with(NDC_OID)
        || (!is_other_code && !ndc_candidates(&coding.code).is_empty())
}
