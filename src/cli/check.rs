use std::path::PathBuf;

use anyhow::Result;

use super::open::Common;
use super::output::{Output, warn};
use super::{Outcome, rules};
use crate::check;
use crate::model::Severity;
use crate::model::text::count;
use crate::report::findings::{self, Extent, Verdict};
use crate::report::source_folder::SourceFolder;

/// Check whether an export is fit to publish
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary check export.zip
  formulary check export.zip --program part-d
  formulary check export/ --strict --ignore unlisted-drug --format json")]
pub struct Arguments {
    /// Files, folders or archives, or - for standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,
    /// List every finding, not a few examples
    #[arg(long)]
    all: bool,
    /// Leave out a rule; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Add the rules of a program
    #[arg(long)]
    program: Option<Program>,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Program {
    /// Medicare Part D: protected classes, and two drugs a class
    PartD,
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
    if let Some(Program::PartD) = arguments.program {
        for passed_over in check::part_d::check(catalog, &opened.scope, common.today(), &mut found)
        {
            warn(&passed_over);
        }
    }
    for rule in ignored {
        found.ignore(rule.name);
    }
    let failing = if arguments.strict {
        Severity::Warning
    } else {
        Severity::Error
    };
    let verdict = Verdict::of(&found, failing);
    let mut notices = Vec::new();
    for group in found.groups().filter(|group| group.omitted > 0) {
        let omitted = count(group.omitted, "finding");
        let rule = group.rule.name;
        notices.push(format!("{omitted} of {rule} are counted but not listed."));
    }
    arguments.output.warn_unless_text(&notices);
    let extent = if arguments.all {
        Extent::All
    } else {
        Extent::Examples
    };
    let folder = SourceFolder::of(&arguments.paths, catalog.inventory());
    arguments.output.print(
        findings::sheet(catalog, &found),
        Some((findings::head(&found, verdict), "findings")),
        |page| findings::write_text(page, catalog, &found, verdict, extent, &folder),
    )?;
    Ok(Outcome::negative_if(verdict == Verdict::Fails))
}
