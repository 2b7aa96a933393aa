//! Rules about reading, which every format shares.

use crate::model::{Family, Rule, Severity};

pub static ALL: [&Rule; 9] = [
    &UNREADABLE_RECORD,
    &CUT_FILE,
    &UNUSABLE_FILE,
    &UNREADABLE_VALUE,
    &GUESSED_HEADER,
    &EMPTY_RECORD,
    &NOT_UTF_8,
    &UNFINISHED_DOWNLOAD,
    &INCOMPLETE_EXPORT,
];

pub static UNREADABLE_RECORD: Rule = Rule {
    name: "unreadable-record",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A line, entry or row could not be read at all.",
    why: "Whatever it held is lost, so a drug that shows as not listed may be listed.",
    fix: "Mend the record at the line given, or export the file again.",
    element: "JSON, XML or table syntax",
};

pub static CUT_FILE: Rule = Rule {
    name: "cut-file",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A file or archive ends early, is damaged, or passes a limit.",
    why: "Only the records before the damage were read.",
    fix: "Download or export the file again.",
    element: "gzip, zip, JSON, XML or PDF syntax",
};

pub static UNUSABLE_FILE: Rule = Rule {
    name: "unusable-file",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A file is named as data but holds something else.",
    why: "A login or error page saved in place of a file leaves a hole in the export.",
    fix: "Download the file again, or remove it if it does not belong.",
    element: "Bulk Data output files",
};

pub static UNREADABLE_VALUE: Rule = Rule {
    name: "unreadable-value",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A value in a table or marketplace file is not of the kind that its field holds.",
    why: "It is shown as not stated, though the payer meant to state something.",
    fix: "Write a flag as yes or no, and an amount as a plain number.",
    element: "the column or field named in the finding",
};

pub static GUESSED_HEADER: Rule = Rule {
    name: "guessed-header",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A row was taken for a table's header, though nothing shows that it is one.",
    why: "If it is a drug, that drug shows as not listed, and so does any above it.",
    fix: "If it is a drug, put a header above it. If it is the header, name one of its cells with `--column`.",
    element: "the row named in the finding",
};

pub static EMPTY_RECORD: Rule = Rule {
    name: "empty-record",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A record is `{}`.",
    why: "The program that wrote it may have failed to fill it in.",
    fix: "Remove the record, or find out what it should have held.",
    element: "Resource.resourceType",
};

pub static NOT_UTF_8: Rule = Rule {
    name: "not-utf-8",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A JSON or XML file is not in UTF-8, or any text is in a code page that is not read.",
    why: "Most programs that take JSON or FHIR will refuse or garble it. Only UTF-16 and Windows-1252 are read here.",
    fix: "Save the file as UTF-8.",
    element: "FHIR JSON and XML formats; RFC 8259",
};

pub static UNFINISHED_DOWNLOAD: Rule = Rule {
    name: "unfinished-download",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A folder comes from a `formulary fetch` that stopped or lost records.",
    why: "The server has listings that the folder lacks.",
    fix: "Run the same `formulary fetch` again; it resumes where it can.",
    element: "formulary-fetch.json",
};

pub static INCOMPLETE_EXPORT: Rule = Rule {
    name: "incomplete-export",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A file was written by `formulary export` from data that had lost records.",
    why: "It lacks whatever its source lacked.",
    fix: "Mend the source, and export again.",
    element: "the export's data_incomplete column",
};

/// Linking reports most of these, and lists the rule. A reader that joins its own tables reports the rest.
pub static DANGLING_REFERENCE: Rule = Rule {
    name: "dangling-reference",
    severity: Severity::Error,
    family: Family::Graph,
    summary: "A reference points at something that is not in the data.",
    why: "A listing without its drug cannot be found by name, and a plan without its formulary has no drugs.",
    fix: "Add the resource to the export, or correct the reference.",
    element: "PayerInsurancePlanGraphDefinition and FormularyGraphDefinition; List.entry; DrugAlternatives",
};
