//! The account of a load's files: what each gave, or what it was if it gave nothing.

use std::collections::BTreeMap;

use super::manifest::promise::Manifest;
use super::rules::{CUT_FILE, UNUSABLE_FILE};
use super::trouble::Trouble;
use crate::load::column_sample::ColumnSample;
use crate::load::draft::Draft;
use crate::load::source::Place;
use crate::model::text::{line, some_of};
use crate::model::{FileId, Gap, Inventory, Origin, Skipped, SourceFile};

const MOST_KINDS_NAMED: usize = 4;

/// Kinds of resource that are about a patient.
const PERSONAL: [&str; 7] = [
    "Patient",
    "Coverage",
    "ExplanationOfBenefit",
    "Claim",
    "MedicationRequest",
    "Observation",
    "Condition",
];

/// All that the readers made of the files.
#[derive(Default)]
pub struct Gathered {
    pub draft: Draft,
    pub inventory: Inventory,
    /// One for each of the inventory's files.
    pub places: Vec<Place>,
    /// Each row of a PDF as it was read, since there is no record to read again.
    pub printed_rows: BTreeMap<Origin, String>,
    /// The columns of each file that is a table, but was not understood.
    pub unclear_tables: Vec<Vec<ColumnSample>>,
    /// These are compared with the files once all are read.
    pub manifests: Vec<Manifest>,
}

impl Gathered {
    /// `within` is the workbook of a sheet.
    pub fn add_file(&mut self, place: &Place, label: &str, within: Option<FileId>) -> FileId {
        let file = FileId::at(self.places.len());
        self.inventory.files.push(SourceFile {
            label: line(label),
            path_number: place.path_number,
            document: within.unwrap_or(file),
            ..SourceFile::default()
        });
        self.places.push(place.clone());
        file
    }

    pub fn report(&mut self, file: FileId, trouble: Trouble) {
        match trouble {
            Trouble::Unwanted(reason) => self.skip(file, &reason),
            Trouble::Damaged(cause) => {
                let finding = CUT_FILE.found(Origin::start_of(file), line(&cause));
                self.draft.findings.add(finding.leaving(Gap::Missing));
            }
        }
    }

    fn skip(&mut self, file: FileId, reason: &str) {
        let place = &self.places[file.index()];
        let name = place.file_name();
        let is_data_name =
            name.contains(".ndjson") || (name.contains(".json") && reason.contains("HTML"));
        // An empty file is how some servers say that there are no records of a type.
        if is_data_name && !reason.contains("empty") {
            let finding =
                UNUSABLE_FILE.found(Origin::start_of(file), format!("the file is {reason}"));
            self.draft.findings.add(finding.leaving(Gap::Missing));
        }
        self.inventory.skipped_files.push(Skipped {
            label: self.inventory.label(file).to_owned(),
            reason: line(reason),
            was_named: place.was_named,
        });
    }

    /// Notes each file's formats, and lists as skipped the files that held only other resources.
    pub fn complete_inventory(&mut self) {
        let inventory = &mut self.inventory;
        for (file, format) in &self.draft.formats {
            inventory.files[file.index()].formats.insert(*format);
        }
        let mut kinds_by_file: BTreeMap<FileId, Vec<&str>> = BTreeMap::new();
        for ((file, kind), count) in &self.draft.skipped {
            *inventory.skipped_records.entry(kind.clone()).or_default() += count;
            kinds_by_file.entry(*file).or_default().push(kind);
        }
        for (file, kinds) in kinds_by_file {
            if inventory.files[file.index()].formats.is_empty() {
                inventory.skipped_files.push(Skipped {
                    label: inventory.label(file).to_owned(),
                    reason: describe_other_records(&kinds),
                    was_named: self.places[file.index()].was_named,
                });
            }
        }
    }
}

fn describe_other_records(kinds: &[&str]) -> String {
    let named = some_of(kinds, MOST_KINDS_NAMED, ", ");
    if kinds == ["OperationOutcome"] {
        "a server's message (an OperationOutcome), not data".to_owned()
    } else if kinds.iter().any(|kind| PERSONAL.contains(kind)) {
        format!("patient data ({named}), none of which was kept")
    } else {
        format!("records of other kinds ({named})")
    }
}
