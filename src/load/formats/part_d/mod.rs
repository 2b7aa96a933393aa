//! Medicare Part D public use files. A table is known by its header, and its columns by name.

mod costs;
mod drugs;
mod plans;
mod row;

use std::io::{self, Read};

use super::rules::UNREADABLE_RECORD;
use crate::load::draft::Draft;
use crate::load::source::each_line;
use crate::model::{FileId, Format, Gap};
use row::{Header, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Table {
    BasicDrugs,
    ExtraDrugs,
    Plans,
    Costs,
    Indications,
    Insulin,
    Geography,
}

/// Columns that together tell a table.
const SIGNS: [(Table, &[&str]); 7] = [
    (
        Table::BasicDrugs,
        &["FORMULARY_ID", "RXCUI", "TIER_LEVEL_VALUE"],
    ),
    (
        Table::Indications,
        &["CONTRACT_ID", "PLAN_ID", "RXCUI", "DISEASE"],
    ),
    (
        Table::ExtraDrugs,
        &["CONTRACT_ID", "PLAN_ID", "RXCUI", "TIER"],
    ),
    (
        Table::Plans,
        &["CONTRACT_ID", "PLAN_ID", "FORMULARY_ID", "PLAN_NAME"],
    ),
    (
        Table::Insulin,
        &["CONTRACT_ID", "PLAN_ID", "COPAY_AMT_NONPREF_INSLN"],
    ),
    (
        Table::Costs,
        &[
            "CONTRACT_ID",
            "PLAN_ID",
            "COVERAGE_LEVEL",
            "TIER",
            "DAYS_SUPPLY",
        ],
    ),
    (Table::Geography, &["COUNTY_CODE", "STATENAME"]),
];

/// The table that a first line heads, or why a Part D table is not read.
pub fn recognise(first_line: &str) -> Option<Result<Table, &'static str>> {
    let header = Header::parse(first_line);
    match SIGNS
        .iter()
        .find(|(_, signs)| signs.iter().all(|name| header.has(name)))
    {
        Some((table, _)) => Some(Ok(*table)),
        None if header.has("PHARMACY_NUMBER") || header.has("UNIT_COST") => Some(Err(
            "a Part D pharmacy or pricing table, which is not needed",
        )),
        None => None,
    }
}

/// Gathers the tables, which may come in any order, until all are read.
#[derive(Default)]
pub struct Reader {
    drugs: drugs::Drugs,
    costs: costs::Costs,
    plans: plans::Plans,
}

impl Reader {
    pub fn read(
        &mut self,
        table: Table,
        text: &mut dyn Read,
        file: FileId,
        draft: &mut Draft,
    ) -> io::Result<()> {
        draft.formats.insert((file, Format::PartD));
        let mut header = None;
        let mut bounds = Vec::new();
        each_line(text, file, |line, origin| {
            let Some(header) = &header else {
                return header = Some(Header::parse(line));
            };
            let result =
                Row::split(header, line, origin, &mut bounds).and_then(|row| match table {
                    _ if row.is_header() => Ok(()),
                    Table::BasicDrugs => self.drugs.basic(&row, draft),
                    Table::ExtraDrugs => self.drugs.extra(&row, draft),
                    Table::Costs => self.costs.read(&row, draft),
                    Table::Plans => self.plans.read(&row),
                    Table::Indications => self.plans.indication(&row),
                    Table::Insulin => self.plans.insulin(&row),
                    Table::Geography => self.plans.county(&row),
                });
            if let Err(cause) = result {
                draft
                    .findings
                    .add(UNREADABLE_RECORD.found(origin, cause).leaving(Gap::Record));
            }
        })
    }

    pub fn finish(self, draft: &mut Draft) {
        self.plans.finish(self.costs, &self.drugs, draft);
    }
}
