//! Drugs that cannot be told from their names or codes.

use super::place::on_drug;
use crate::model::text::{excerpt, is_digits};
use crate::model::{
    Catalog, Drug, Family, Findings, Format, Naming, Rule, Severity, ndc_candidates,
};

pub static RULES: &[&Rule] = &[
    &MALFORMED_RXCUI,
    &NDC_AS_RXCUI,
    &UNKNOWN_RXCUI,
    &UNNAMED_DRUG,
];

const MOST_RXCUI_DIGITS: usize = 8;
const CODE_ELEMENT: &str = "usdf-FormularyDrug: code.coding";

static MALFORMED_RXCUI: Rule = Rule {
    name: "malformed-rxcui",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "An RxCUI is not a number of up to eight digits without leading zeros.",
    why: "Apps that search by code will not find the drug.",
    fix: "Give the RxCUI as RxNorm writes it, with no padding or decimals.",
    element: CODE_ELEMENT,
};

static NDC_AS_RXCUI: Rule = Rule {
    name: "ndc-as-rxcui",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "An RxCUI looks like an NDC.",
    why: "Apps that search by either code will not find the drug.",
    fix: "Put the NDC under http://hl7.org/fhir/sid/ndc, and add the real RxCUI.",
    element: CODE_ELEMENT,
};

static UNKNOWN_RXCUI: Rule = Rule {
    name: "unknown-rxcui",
    severity: Severity::Note,
    family: Family::Sense,
    summary: "The RxNorm file that was given does not have this RxCUI.",
    why: "The code may be retired or mistyped, or newer than the file. This is judged only when RxNorm is loaded.",
    fix: "Look the drug up in a current RxNorm release.",
    element: CODE_ELEMENT,
};

static UNNAMED_DRUG: Rule = Rule {
    name: "unnamed-drug",
    severity: Severity::Warning,
    family: Family::Sense,
    summary: "A drug has no name.",
    why: "People search by name, so it will seem not to be listed. Part D files never have names and are not judged.",
    fix: "Give the coding a display.",
    element: "usdf-FormularyDrug: code.coding.display",
};

pub fn check(catalog: &Catalog, findings: &mut Findings) {
    for drug in catalog.drugs() {
        check_name(catalog, drug, findings);
        let own = drug.rxcui.as_deref().into_iter();
        for rxcui in own.chain(drug.other_product_rxcuis()) {
            check_rxcui(catalog, rxcui, drug, findings);
        }
    }
}

fn check_name(catalog: &Catalog, drug: &Drug, findings: &mut Findings) {
    let Some(source) = &drug.source else { return };
    let is_unnamed = matches!(drug.naming, Naming::Code | Naming::RxNorm);
    if is_unnamed && catalog.format_of(source.origin) != Some(Format::PartD) {
        let code = drug.rxcui.as_ref().or(drug.ndcs.first());
        let code = code.map_or("no code", String::as_str);
        let message = format!("the drug ({code}) has no name");
        if let Some(finding) = on_drug(&UNNAMED_DRUG, drug, message) {
            findings.add(finding);
        }
    }
}

fn check_rxcui(catalog: &Catalog, rxcui: &str, drug: &Drug, findings: &mut Findings) {
    let (rule, complaint) = if !ndc_candidates(rxcui).is_empty() {
        (&NDC_AS_RXCUI, "looks like an NDC")
    } else if !is_digits(rxcui) || rxcui.starts_with('0') || rxcui.len() > MOST_RXCUI_DIGITS {
        (&MALFORMED_RXCUI, "is malformed")
    } else if is_missing_from_rxnorm(catalog, rxcui) {
        (&UNKNOWN_RXCUI, "is not in the RxNorm file")
    } else {
        return;
    };
    let message = format!("RxCUI \"{}\" {complaint}", excerpt(rxcui));
    if let Some(finding) = on_drug(rule, drug, message) {
        findings.add(finding);
    }
}

fn is_missing_from_rxnorm(catalog: &Catalog, rxcui: &str) -> bool {
    let Some(vocabulary) = catalog.vocabulary() else {
        return false;
    };
    !rxcui
        .parse()
        .is_ok_and(|number| vocabulary.concepts.contains(&number))
}
