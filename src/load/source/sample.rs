//! The sample data that is built into the program.

use super::Input;

macro_rules! built_in {
    ($($name:literal),*) => {
        Input::BuiltIn(&[$((concat!("sample/", $name), include_bytes!(concat!("../../../sample-data/current/", $name)))),*])
    };
}

/// The fictional payer of `sample-data/current`.
pub const SAMPLE: Input = built_in!(
    "Basic.ndjson",
    "InsurancePlan.ndjson",
    "Location.ndjson",
    "MedicationKnowledge.ndjson"
);
