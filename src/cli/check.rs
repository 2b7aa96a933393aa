use std::path::PathBuf;

use anyhow::Result;

use super::open::Common;
use super::output::Output;
use super::{Outcome, rules};
use crate::check;
use crate::model::Severity;
use crate::model::text::count;
use crate::report::findings::{self, Verdict};

/// Check whether an export is fit to publish
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary check export.zip
  formulary check export/ --strict --ignore unlisted-drug --format json")]
pub struct Arguments {
    /// Files, folders or archives, or - for standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// List every finding, not a few of each rule
    #[arg(long)]
    all: bool,
    /// Leave out a rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    ignore: Vec<String>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    let ignored = arguments
        .ignore
        .iter()
        .map(|name| rules::find(name))
        .collect::<Result<Vec<_>>>()?;
    let opened = common.open_quietly(&arguments.paths)?;
    let catalog = opened.catalog();
    let mut found = check::check(catalog, common.today());
    check::narrow(&mut found, catalog, &opened.scope);
    ignored.iter().for_each(|rule| found.ignore(rule.name));
    let verdict = Verdict::of(
        &found,
        if arguments.strict {
            Severity::Warning
        } else {
            Severity::Error
        },
    );
    let cut = found.groups().filter(|group| group.omitted > 0);
    let cut: Vec<String> = cut
        .map(|group| {
            format!(
                "{} of {} are counted but not listed.",
                count(group.omitted, "finding"),
                group.rule.name
            )
        })
        .collect();
    arguments.output.warn_unless_text(&cut);
    arguments.output.print(
        findings::sheet(catalog, &found),
        Some((findings::head(&found, verdict), "findings")),
        |page| {
            findings::write_text(
                page,
                catalog,
                &found,
                verdict,
                arguments.all.then_some(usize::MAX),
            )
        },
    )?;
    Ok(Outcome::negative_if(verdict == Verdict::Fails))
}
