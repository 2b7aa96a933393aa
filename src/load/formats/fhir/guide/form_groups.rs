//! Notes the drugs that have no form group.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::rules::NO_FORM_GROUP;
use super::schema::{Fault, Step, Walk};
use crate::load::draft::Draft;
use crate::load::formats::fhir::datatypes::codings;
use crate::load::formats::fhir::drug::{breadth, is_form_group, is_rxnorm, names_form_group};
use crate::model::text::count;
use crate::model::{Breadth, FileId, Finding, Origin};

pub fn check_form_group(drug: &Value) -> Vec<Fault> {
    let mut walk = Walk::default();
    let codings: Vec<_> = codings(&drug["code"])
        .into_iter()
        .filter(is_rxnorm)
        .collect();
    // A second code whose name does not tell may be the form group.
    let are_products = codings.iter().all(|it| breadth(it) == Breadth::Product);
    if let Some(first) = codings.first()
        && (codings.len() == 1 || are_products)
        && !is_form_group(first)
        && first
            .display
            .as_ref()
            .is_some_and(|name| !name.starts_with('{'))
    {
        walk.inside(Step::Key("code"), |walk| {
            walk.fault(
                &NO_FORM_GROUP,
                format!("has RxCUI {} but no form group", first.code),
            )
        });
    }
    walk.faults
}

/// A file in which no drug has a form group shows one choice of its publisher's, and is reported once.
pub fn fold_form_group_notes(draft: &mut Draft) {
    // A drug that is repeated in several files must count once.
    draft.findings.finish();
    let Some(notes) = draft.findings.take_all(&NO_FORM_GROUP) else {
        return;
    };
    let files_with_groups: BTreeSet<FileId> = draft
        .drugs
        .iter()
        .filter(|drug| drug.value.synonyms.iter().any(|it| names_form_group(it)))
        .map(|drug| drug.source.origin.file)
        .collect();
    let mut notes_by_file: BTreeMap<FileId, Vec<Finding>> = BTreeMap::new();
    for note in notes {
        notes_by_file
            .entry(note.origin.file)
            .or_default()
            .push(note);
    }
    for (file, notes) in notes_by_file {
        if notes.len() == 1 || files_with_groups.contains(&file) {
            for note in notes {
                draft.findings.add(note);
            }
        } else {
            let drugs = count(notes.len(), "drug");
            let message =
                format!("{drugs} have an RxCUI but no form group; no drug in this file has one");
            draft
                .findings
                .add(NO_FORM_GROUP.found(Origin::start_of(file), message));
        }
    }
}
