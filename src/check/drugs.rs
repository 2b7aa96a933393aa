//! Drugs that cannot be told from their names or codes.

use super::on_source;
use crate::model::text::{excerpt, is_digits};
use crate::model::{
    Catalog, Family, Findings, Format, Naming, Rule, Severity, Source, ndc_candidates,
};

pub static RULES: &[&Rule] = &[
    &MALFORMED_RXCUI,
    &NDC_AS_RXCUI,
    &UNKNOWN_RXCUI,
    &UNNAMED_DRUG,
];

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
        let Some(source) = &drug.source else { continue };
        let source = &Source {
            origin: source.origin,
            name: if source.name.is_empty() {
                drug.name.clone()
            } else {
                source.name.clone()
            },
        };
        if matches!(drug.naming, Naming::Code | Naming::RxNorm)
            && catalog.format_of(source.origin) != Some(Format::PartD)
        {
            let code = drug
                .rxcui
                .as_ref()
                .or(drug.ndcs.first())
                .map_or("no code", String::as_str);
            findings.add(on_source(
                &UNNAMED_DRUG,
                source,
                format!("the drug ({code}) has no name"),
            ));
        }
        let Some(rxcui) = &drug.rxcui else { continue };
        let is_known = || {
            catalog.vocabulary().is_none_or(|it| {
                rxcui
                    .parse()
                    .is_ok_and(|rxcui| it.concepts.contains(&rxcui))
            })
        };
        let (rule, complaint) = if !ndc_candidates(rxcui).is_empty() {
            (&NDC_AS_RXCUI, "looks like an NDC")
        } else if !is_digits(rxcui) || rxcui.starts_with('0') || rxcui.len() > 8 {
            (&MALFORMED_RXCUI, "is malformed")
        } else if !is_known() {
            (&UNKNOWN_RXCUI, "is not in the RxNorm file")
        } else {
            continue;
        };
        findings.add(on_source(
            rule,
            source,
            format!("RxCUI \"{}\" {complaint}", excerpt(rxcui)),
        ));
    }
}
