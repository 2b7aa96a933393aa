//! Explains a load that gave nothing to show.

use std::fmt;

use super::column_sample::ColumnSample;
use super::formats::rules::UNUSABLE_FILE;
use super::source::Input;
use crate::model::text::{line, some_of};
use crate::model::{Catalog, Format};

const MOST_INPUTS_NAMED: usize = 3;
const MOST_CAUSES_NAMED: usize = 4;

#[derive(Debug)]
pub struct NoData {
    message: String,
    /// Empty unless just one table was not understood, for a choice of columns holds for all.
    pub unclear_columns: Vec<ColumnSample>,
}

impl fmt::Display for NoData {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for NoData {}

pub fn require_data(
    catalog: &Catalog,
    inputs: &[Input],
    unclear_tables: &[Vec<ColumnSample>],
) -> Result<(), NoData> {
    if !catalog.listings().is_empty()
        || !catalog.plans().is_empty()
        || !catalog.formularies().is_empty()
    {
        return Ok(());
    }
    let causes = causes(catalog);
    let labels: Vec<String> = inputs.iter().map(|input| line(&input.label())).collect();
    let message = format!(
        "No formulary data in {}: {}.",
        some_of(&labels, MOST_INPUTS_NAMED, ", "),
        some_of(&causes, MOST_CAUSES_NAMED, "; ")
    );
    let unclear_columns = match unclear_tables {
        [only] => only.clone(),
        _ => Vec::new(),
    };
    Err(NoData {
        message,
        unclear_columns,
    })
}

/// There is at least one.
fn causes(catalog: &Catalog) -> Vec<String> {
    let inventory = catalog.inventory();
    let mut causes: Vec<String> = Vec::new();
    if !catalog.drugs().is_empty() {
        causes.push("it has drugs but no listings or formularies; give the whole export".into());
    }
    if inventory.formats().contains(&Format::RxNorm) {
        causes.push("RxNorm only names drugs; give it beside a formulary".into());
    }
    if inventory.formats().contains(&Format::PartD) {
        causes.push(
            "these Part D tables need the plan information or basic drugs table beside them".into(),
        );
    }
    causes.extend(
        inventory
            .skipped_files
            .iter()
            .map(|skipped| format!("{} is {}", skipped.label, skipped.reason)),
    );
    let damage = catalog
        .findings()
        .gaps()
        .filter(|(.., first)| first.rule.name != UNUSABLE_FILE.name);
    causes.extend(
        damage.map(|(.., first)| format!("{}: {}", inventory.place(first.origin), first.message)),
    );
    if causes.is_empty() {
        causes.push("it holds no plans, formularies or listings".into());
    }
    causes
}
