//! The files behind a catalog, and their formats.

use std::collections::{BTreeMap, BTreeSet};

use super::{FileId, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    FhirStu2,
    FhirStu1,
    Marketplace,
    PartD,
    Table,
    Pdf,
    Export,
    RxNorm,
}

impl Format {
    pub fn code(self) -> &'static str {
        match self {
            Format::FhirStu2 => "fhir-stu2",
            Format::FhirStu1 => "fhir-stu1",
            Format::Marketplace => "marketplace",
            Format::PartD => "part-d",
            Format::Table => "table",
            Format::Pdf => "pdf",
            Format::Export => "export",
            Format::RxNorm => "rxnorm",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Format::FhirStu2 => "FHIR STU2",
            Format::FhirStu1 => "FHIR STU1",
            Format::Marketplace => "Marketplace JSON",
            Format::PartD => "Medicare Part D",
            Format::Table => "Spreadsheet",
            Format::Pdf => "PDF",
            Format::Export => "Exported listings",
            Format::RxNorm => "RxNorm",
        }
    }
}

/// What loading came across, read or not.
#[derive(Debug, Default)]
pub struct Inventory {
    pub files: Vec<SourceFile>,
    pub skipped_files: Vec<Skipped>,
    /// Records that are not formulary data, counted by kind.
    pub skipped_records: BTreeMap<String, usize>,
    pub downloads: Vec<Download>,
}

#[derive(Debug, Default)]
pub struct SourceFile {
    /// A path, with `!` before a member of an archive or a sheet of a workbook.
    pub label: String,
    /// Which of the user's paths it came from.
    pub path_number: usize,
    /// Itself, or for a sheet its workbook.
    pub document: FileId,
    pub formats: BTreeSet<Format>,
    /// For a spreadsheet: what each column was read as, and its header.
    pub columns: Vec<(&'static str, String)>,
}

#[derive(Debug)]
pub struct Skipped {
    pub label: String,
    pub reason: String,
    /// The user named this very file, so skipping it deserves a warning.
    pub was_named: bool,
}

/// Where and when a folder was fetched.
#[derive(Clone, Debug)]
pub struct Download {
    pub url: String,
    pub time: String,
    pub complete: bool,
    /// Doubts that did not fail it.
    pub warnings: Vec<String>,
}

impl Inventory {
    pub fn formats(&self) -> BTreeSet<Format> {
        self.files
            .iter()
            .flat_map(|file| &file.formats)
            .copied()
            .collect()
    }

    pub fn label(&self, file: FileId) -> &str {
        &self.files[file.index()].label
    }

    /// One for each file that the user named and that was not read.
    pub fn skip_sentences(&self) -> impl Iterator<Item = String> {
        self.skipped_files
            .iter()
            .filter(|it| it.was_named)
            .map(|it| format!("Skipped {}: it is {}.", it.label, it.reason))
    }

    /// The page that a record of a PDF stands on.
    pub fn page(&self, origin: Origin) -> Option<u32> {
        let formats = &self.files[origin.file.index()].formats;
        formats.contains(&Format::Pdf).then_some(origin.line)
    }

    /// `file:line`, or `file, page 7`.
    pub fn place(&self, origin: Origin) -> String {
        let label = self.label(origin.file);
        match self.page(origin) {
            Some(page) => format!("{label}, page {page}"),
            None => format!("{label}:{}", origin.line),
        }
    }
}

impl Download {
    pub fn words(&self) -> String {
        format!(
            "{} at {}{}",
            self.url,
            self.time,
            if self.complete { "" } else { " (not complete)" }
        )
    }
}
