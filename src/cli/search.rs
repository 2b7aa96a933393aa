use std::path::PathBuf;

use anyhow::Result;

use super::Outcome;
use super::open::Common;
use super::output::Output;
use crate::load::Checks;
use crate::report::{listings, reading};

/// List the matching listings, best first
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary search \"metformin er 500\" export/
  formulary search \"tier:specialty pa:no\" export/ --format csv
  formulary search \"\" --sample --limit 20")]
pub struct Arguments {
    /// A prescription, a class, an RxCUI or NDC, and filters: class: tier: pa: st: ql: form: status: note:. "" lists all
    query: String,
    /// Files, folders or archives, or - for standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print at most this many listings
    #[arg(long, value_name = "N")]
    limit: Option<usize>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    let opened = common.open_with(&arguments.paths, Checks::GapsOnly)?;
    let view = opened.view();
    let (_, results) = opened.search(&arguments.query)?;
    let limit = arguments.limit.unwrap_or(usize::MAX);
    let shown = &results.rows[..results.rows.len().min(limit)];
    let read_as = reading::sentence(&results.reading);
    let notices = read_as
        .iter()
        .chain(&results.banner)
        .chain(&results.why_empty);
    let cost_notes = view.cost_notes(shown.iter().copied());
    arguments
        .output
        .warn_unless_text(notices.chain(&cost_notes));
    arguments
        .output
        .print(listings::found(view, &results, shown), None, |page| {
            listings::write_text(page, view, &results, shown)
        })?;
    Ok(Outcome::negative_if(results.rows.is_empty()))
}
