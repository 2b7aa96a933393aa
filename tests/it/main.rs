//! All integration tests, in one binary so that they link once.

#[allow(dead_code)]
#[path = "../../examples/sample/fhir.rs"]
mod fhir;
#[allow(dead_code)]
#[path = "../../src/fuzz.rs"]
mod fuzz;
#[path = "../../examples/sample/pdf.rs"]
mod pdf_writer;

mod alternatives;
mod cells;
mod checking;
mod claims;
mod commands;
mod damage;
mod delivery;
mod diffing;
mod drug_tables;
mod exporting;
mod fetching;
mod first_rows;
mod formats;
mod guide;
mod json_lists;
mod layouts;
mod limits;
mod meds;
mod notices;
mod pairing;
mod part_d;
mod pdf;
mod public;
mod reading;
mod reference;
mod resaved;
mod reviewing;
mod screen;
mod searching;
mod spreadsheets;
mod support;
#[cfg(unix)]
mod terminal;
mod wrappers;
