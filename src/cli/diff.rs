use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::Outcome;
use super::open::{Common, input, load_with_progress, settings};
use super::output::{Output, warn};
use crate::diff::{self, Direction, Sides};
use crate::report::changes;

/// Say what changed between two releases, and what got worse for patients
#[derive(clap::Args)]
#[command(after_help = "Examples:
  formulary diff november/ december/ --negative
  formulary diff source.xlsx fhir-export/ --new-formulary gold")]
pub struct Arguments {
    /// The earlier file, folder or archive
    old: PathBuf,
    /// The later one
    new: PathBuf,
    /// Compare only this formulary of OLD
    #[arg(long, value_name = "ID")]
    old_formulary: Option<String>,
    /// Compare only this formulary of NEW
    #[arg(long, value_name = "ID")]
    new_formulary: Option<String>,
    /// Only the changes that are worse for patients
    #[arg(long)]
    negative: bool,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    if common.sample {
        bail!(
            "diff takes two paths, not --sample. In the source tree, try sample-data/current and sample-data/next."
        );
    }
    let options = common.options(&settings());
    let open = |path: &Path, formulary: &Option<String>| {
        let catalog = &load_with_progress(&[input(path)?], &options)?.catalog;
        catalog
            .gap_sentences()
            .iter()
            .for_each(|sentence| warn(sentence));
        let scope = catalog.find_scope(
            formulary
                .as_ref()
                .or(common.formulary.as_ref())
                .map(String::as_str),
            common.plan.as_deref(),
        );
        anyhow::Ok((
            catalog,
            scope
                .map_err(|problem| anyhow!("In {}: {problem}", path.display()))?
                .formularies(catalog),
        ))
    };
    let ((old, old_chosen), (new, new_chosen)) = (
        open(&arguments.old, &arguments.old_formulary)?,
        open(&arguments.new, &arguments.new_formulary)?,
    );
    let sides = Sides { old, new };
    let mut diff = diff::diff(sides, &old_chosen, &new_chosen);
    if diff.pairs.is_empty() {
        let caveats = changes::caveats(sides, &diff).join("\n");
        bail!(
            "No formularies could be paired; name a pair with --old-formulary and --new-formulary.\n{caveats}"
        );
    }
    // Naming a formulary on one side says that the other side's are of no interest.
    diff.only_new.retain(|_| arguments.old_formulary.is_none());
    diff.only_old.retain(|_| arguments.new_formulary.is_none());
    let (headline, head) = (changes::headline(&diff), changes::head(sides, &diff));
    diff.changes
        .retain(|change| !arguments.negative || change.what.direction == Direction::Worse);
    arguments
        .output
        .warn_unless_text(&changes::caveats(sides, &diff));
    arguments.output.print(
        changes::sheet(sides, diff.changes.iter()),
        Some((head, "changes")),
        |page| {
            page.line(&headline)?;
            changes::write_text(page, sides, &diff)
        },
    )?;
    let has_more = !diff.only_new.is_empty() || !diff.plan_changes.is_empty();
    Ok(Outcome::negative_if(
        !diff.changes.is_empty() || !diff.only_old.is_empty() || (has_more && !arguments.negative),
    ))
}
