//! Arguments and exit codes, one file a subcommand.

mod alternatives;
mod check;
mod diff;
mod explore;
mod export;
mod fetch;
mod info;
mod manual;
mod meds;
mod open;
mod output;
mod own_window;
mod paths;
mod progress;
mod quick_drop;
mod reference;
mod rules;
mod search;
mod show;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::settings::Store;
use crate::tui::{Launch, Sources};
use open::Common;

/// No match, a failed check, or changes.
const EXIT_NEGATIVE: u8 = 1;
/// The job could not be done.
const EXIT_TROUBLE: u8 = 2;
/// How many slips of the finger a mistyped command may have.
const MOST_TYPOS: usize = 1;

const EXAMPLES: &str = "Examples:
  formulary                                   explore the built-in fictional sample
  formulary export/                           explore a payer's export
  formulary search \"lipitor 20\" export/       is it listed, and on what terms?
  formulary show eliquis --sample             its costs, and what else there is
  formulary alternatives ozempic export/      what is listed instead?
  formulary meds list.txt export/             which plan lists all of these?
  formulary check export.zip                  is it fit to publish?
  formulary diff november/ december/          what changed, and what got worse?

Exit codes: 0 done; 1 no match, failed check, or changes found; 2 could not do the job.";

/// Explore US drug formularies: tiers, prior authorization, step therapy, quantity limits and costs.
///
/// Reads HL7 Da Vinci FHIR (STU1 and STU2), marketplace JSON, Medicare Part D files, spreadsheets and PDFs.
/// A PATH is a file, a folder, an archive, or - for standard input.
#[derive(Parser)]
#[command(name = "formulary", version, after_help = EXAMPLES, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    explore: explore::Arguments,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Search(search::Arguments),
    Show(show::Arguments),
    Alternatives(alternatives::Arguments),
    Meds(meds::Arguments),
    Info(info::Arguments),
    Check(check::Arguments),
    Rules(rules::Arguments),
    Diff(diff::Arguments),
    Export(export::Arguments),
    Fetch(fetch::Arguments),
    Reference(reference::Arguments),
    Completions(manual::Completions),
    /// Print the man page
    Man,
}

/// How a command that ran came out.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Done,
    /// No match, a failed check, or changes.
    Negative,
}

impl Outcome {
    fn negative_if(condition: bool) -> Outcome {
        if condition {
            Outcome::Negative
        } else {
            Outcome::Done
        }
    }
}

/// Runs the `formulary` program on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse();
    let window_will_close = arguments.command.is_none() && own_window::is_likely();
    match dispatch(arguments) {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::Negative) => ExitCode::from(EXIT_NEGATIVE),
        Err(error) => {
            output::warn(&format!("{error:#}"));
            if window_will_close {
                own_window::keep_open();
            }
            ExitCode::from(EXIT_TROUBLE)
        }
    }
}

/// What the explorer would be started with, given these arguments.
pub fn prepare_explorer(arguments: &[&str], store: Store) -> Result<(Launch, Sources)> {
    let parsed = Arguments::try_parse_from(["formulary"].iter().chain(arguments))?;
    parsed.explore.prepare(&parsed.common, store)
}

fn dispatch(arguments: Arguments) -> Result<Outcome> {
    let Arguments {
        command,
        explore,
        common,
    } = arguments;
    let outcome = match command {
        None => {
            if let Some(word) = explore.missing_first_path()
                && let Some(command) = similar_command(word)
            {
                anyhow::bail!(
                    "{word} is neither a file nor a command. Did you mean `formulary {command}`?"
                );
            }
            explore::run(explore, &common)
        }
        Some(_) if explore.is_given() => {
            anyhow::bail!("Put the command first, before its paths and --since.")
        }
        Some(Command::Alternatives(arguments)) => alternatives::run(arguments, &common),
        Some(Command::Search(arguments)) => search::run(arguments, &common),
        Some(Command::Show(arguments)) => show::run(arguments, &common),
        Some(Command::Meds(arguments)) => meds::run(arguments, &common),
        Some(Command::Info(arguments)) => info::run(arguments, &common),
        Some(Command::Check(arguments)) => check::run(arguments, &common),
        Some(Command::Rules(arguments)) => rules::run(arguments),
        Some(Command::Diff(arguments)) => diff::run(arguments, &common),
        Some(Command::Export(arguments)) => export::run(arguments, &common),
        Some(Command::Fetch(arguments)) => fetch::run(arguments, &common),
        Some(Command::Reference(arguments)) => reference::run(arguments, &common),
        Some(Command::Completions(arguments)) => manual::completions(arguments),
        Some(Command::Man) => manual::man(),
    };
    common.warn_of_reference_trouble();
    outcome
}

fn similar_command(word: &str) -> Option<String> {
    let program = <Arguments as clap::CommandFactory>::command();
    let mut names = program.get_subcommands().map(|command| command.get_name());
    names
        .find(|name| strsim::osa_distance(name, &word.to_lowercase()) <= MOST_TYPOS)
        .map(str::to_owned)
}
