//! Rules about references and repeats.

use crate::load::formats::rules::DANGLING_REFERENCE;
use crate::model::{Family, Rule, Severity};

pub static ALL: [&Rule; 4] = [
    &DANGLING_REFERENCE,
    &WRONG_TARGET,
    &DUPLICATE_ID,
    &PLAN_MISMATCH,
];

pub static WRONG_TARGET: Rule = Rule {
    name: "wrong-reference-type",
    severity: Severity::Error,
    family: Family::Graph,
    summary: "A reference points at the wrong kind of thing, such as a plan in place of a formulary.",
    why: "Apps that follow the graph will not reach the listing.",
    fix: "Point the reference at the kind named in the finding.",
    element: "target profiles of FormularyReference, Basic.subject and InsurancePlan.coverageArea",
};

pub static DUPLICATE_ID: Rule = Rule {
    name: "duplicate-id",
    severity: Severity::Error,
    family: Family::Graph,
    summary: "One id stands for different content within one path.",
    why: "A server keeps only one. Here the later lastUpdated wins, and listings of the same date are all shown.",
    fix: "Give each resource its own id, and export only the current version.",
    element: "Resource.id",
};

pub static PLAN_MISMATCH: Rule = Rule {
    name: "plan-mismatch",
    severity: Severity::Warning,
    family: Family::Graph,
    summary: "An STU1 plan names a drug whose PlanID is another plan's.",
    why: "Apps that follow the List and apps that search by PlanID will disagree. The PlanID is used here.",
    fix: "Make the drug's PlanID one of the List's identifiers, or take it off the List.",
    element: "STU1 List.entry and usdf-PlanID-extension",
};
