use std::path::PathBuf;

use anyhow::Result;

use super::Outcome;
use super::open::Common;
use super::output::Output;
use crate::report::info::Info;

/// Say what was loaded and what was skipped
#[derive(clap::Args)]
#[command(after_help = "Example:\n  formulary info export.zip")]
pub struct Arguments {
    /// Files, folders or archives, or - for standard input
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    output: Output,
}

pub fn run(arguments: Arguments, common: &Common) -> Result<Outcome> {
    let opened = common.open(&arguments.paths)?;
    let info = Info::new(opened.view());
    arguments.output.print(
        info.formularies(),
        Some((info.head(), "formularies")),
        |page| info.write_text(page),
    )?;
    Ok(Outcome::Done)
}
