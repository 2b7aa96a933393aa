//! Says of each file that gave nothing what it was.

use std::collections::BTreeMap;

use super::rules::UNUSABLE_FILE;
use crate::load::draft::Draft;
use crate::load::source::Place;
use crate::model::text::{line, some_of};
use crate::model::{FileId, Gap, Inventory, Origin, Skipped};

pub fn skip(
    draft: &mut Draft,
    inventory: &mut Inventory,
    place: &Place,
    file: FileId,
    reason: String,
) {
    // An empty file is how some servers say that there are no records of a type.
    let name = place.file_name();
    let is_data_name =
        name.contains(".ndjson") || (name.contains(".json") && reason.contains("HTML"));
    if is_data_name && !reason.contains("empty") {
        draft.findings.add(
            UNUSABLE_FILE
                .found(Origin::start_of(file), format!("the file is {reason}"))
                .leaving(Gap::Missing),
        );
    }
    inventory.skipped_files.push(Skipped {
        label: inventory.label(file).to_owned(),
        reason: line(&reason),
        was_named: place.was_named,
    });
}

/// Notes each file's formats, and lists as skipped the files that held only other resources.
pub fn settle_files(draft: &mut Draft, inventory: &mut Inventory, places: &[Place]) {
    for (file, format) in &draft.formats {
        inventory.files[file.index()].formats.insert(*format);
    }
    let mut kinds_by_file: BTreeMap<FileId, Vec<&str>> = BTreeMap::new();
    for ((file, kind), count) in &draft.skipped {
        *inventory.skipped_records.entry(kind.clone()).or_default() += count;
        kinds_by_file.entry(*file).or_default().push(kind);
    }
    for (file, kinds) in kinds_by_file {
        if !inventory.files[file.index()].formats.is_empty() {
            continue;
        }
        let named = some_of(&kinds, 4, ", ");
        let reason = match kinds[..] {
            ["OperationOutcome"] => "a server's message (an OperationOutcome), not data".to_owned(),
            _ if kinds.iter().any(|kind| PERSONAL.contains(kind)) => {
                format!("patient data ({named}), none of which was kept")
            }
            _ => format!("records of other kinds ({named})"),
        };
        let (label, was_named) = (
            inventory.label(file).to_owned(),
            places[file.index()].was_named,
        );
        inventory.skipped_files.push(Skipped {
            label,
            reason,
            was_named,
        });
    }
}

const PERSONAL: [&str; 7] = [
    "Patient",
    "Coverage",
    "ExplanationOfBenefit",
    "Claim",
    "MedicationRequest",
    "Observation",
    "Condition",
];
