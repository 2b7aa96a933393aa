//! The Da Vinci US Drug Formulary guide, STU1 and STU2.

pub mod bundle;
mod datatypes;
mod drug;
mod entry;
mod extension;
mod guide;
mod known;
pub mod paging;
mod reader;
mod resource;
mod statement;
mod stu1;
mod stu2;
mod terms;
mod text_tree;
pub mod xml;

pub use entry::Entry;
pub use guide::{RULES as GUIDE_RULES, fold_form_group_notes};
pub use reader::{Context, Reader};
pub use resource::Resource;

/// The types of resource that a formulary is made of.
pub const FORMULARY_KINDS: [&str; 5] = [
    "InsurancePlan",
    "Basic",
    "MedicationKnowledge",
    "Location",
    "List",
];

/// Whether a file's name tells the type of resources that do not say it: `Basic.ndjson`.
pub fn is_named_for_a_type(file_name: &str) -> bool {
    file_name.contains(".ndjson") && Resource::default().infer_kind(file_name).is_some()
}
