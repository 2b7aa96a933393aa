//! Explains a load that gave nothing to show.

use std::fmt;

use super::column_sample::ColumnSample;
use super::formats::rules::UNUSABLE_FILE;
use super::source::Input;
use crate::model::text::{line, some_of};
use crate::model::{Catalog, Finding, Format, Inventory, Origin};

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
    let labels: Vec<String> = inputs.iter().map(|input| line(&input.label())).collect();
    let sole_input = match labels.as_slice() {
        [only] => Some(only.as_str()),
        _ => None,
    };
    let causes = causes(catalog, sole_input);
    // What is damaged or past a limit may well have data in it.
    let verdict = if damage(catalog).is_empty() {
        "No formulary data in"
    } else {
        "No formulary data was read from"
    };
    let message = format!(
        "{verdict} {}: {}.",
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
fn causes(catalog: &Catalog, sole_input: Option<&str>) -> Vec<String> {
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
    let damage = damage(catalog);
    for skipped in &inventory.skipped_files {
        // A workbook is skipped when a sheet fails, and the sheet has the true cause.
        let is_its_sheet = |finding: &&Finding| {
            let file = finding.origin.file;
            let document = inventory.files.get(file.index()).map(|it| it.document);
            document.is_some_and(|it| it != file && inventory.label(it) == skipped.label)
        };
        if !damage.iter().any(is_its_sheet) {
            let name = name_within(sole_input, &skipped.label).unwrap_or("it");
            causes.push(format!("{name} is {}", skipped.reason));
        }
    }
    for finding in damage {
        causes.push(match place(inventory, finding.origin, sole_input) {
            Some(place) => format!("{place}: {}", finding.message),
            None => finding.message.to_string(),
        });
    }
    if causes.is_empty() {
        causes.push("it holds no plans, formularies or listings".into());
    }
    causes
}

/// The first loss of each kind, but for the files that are also listed as skipped.
fn damage(catalog: &Catalog) -> Vec<&Finding> {
    let firsts = catalog.findings().gaps().map(|(.., first)| first);
    firsts
        .filter(|first| first.rule.name != UNUSABLE_FILE.name)
        .collect()
}

/// `None` for the whole of the sole input.
fn place(inventory: &Inventory, origin: Origin, sole_input: Option<&str>) -> Option<String> {
    let name = name_within(sole_input, inventory.label(origin.file));
    if origin == Origin::start_of(origin.file) {
        return name.map(str::to_owned);
    }
    let spot = match inventory.page(origin) {
        Some(page) => format!("page {page}"),
        None => format!("line {}", origin.line),
    };
    Some(match name {
        Some(name) => format!("{name}, {spot}"),
        None => spot,
    })
}

/// A file's label without the sole input, which the message has named. `None` if it is that input.
fn name_within<'a>(sole_input: Option<&str>, label: &'a str) -> Option<&'a str> {
    const SEPARATORS: [char; 3] = ['/', '\\', '!'];
    let Some(input) = sole_input else {
        return Some(label);
    };
    if label == input {
        return None;
    }
    let rest = label.strip_prefix(input.trim_end_matches(SEPARATORS));
    let name = rest.and_then(|rest| rest.strip_prefix(SEPARATORS));
    Some(name.unwrap_or(label))
}
