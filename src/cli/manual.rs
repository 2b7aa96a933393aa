//! Shell completions and the man page, from the same definitions as --help.

use std::io::{self, Write};

use anyhow::Result;
use clap::CommandFactory;
use clap_mangen::Man;

use super::output::to_stdout;
use super::{Arguments, Outcome};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  formulary completions bash > ~/.local/share/bash-completion/completions/formulary"
)]
pub struct Completions {
    shell: clap_complete::Shell,
}

pub fn completions(arguments: Completions) -> Result<Outcome> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        arguments.shell,
        &mut Arguments::command(),
        "formulary",
        &mut script,
    );
    to_stdout(|out| out.write_all(&script))?;
    Ok(Outcome::Done)
}

/// One page, with a section for each command.
pub fn man() -> Result<Outcome> {
    let command = Arguments::command();
    let page = Man::new(command.clone());
    to_stdout(|out| {
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        page.render_description_section(out)?;
        page.render_options_section(out)?;
        for subcommand in command.get_subcommands() {
            write_section(subcommand, out)?;
        }
        let examples = super::EXAMPLES
            .trim_start_matches("Examples:\n")
            .replace('-', "\\-");
        writeln!(out, ".SH EXAMPLES\n.nf\n{examples}\n.fi")
    })?;
    Ok(Outcome::Done)
}

/// A command's own page as one section: its headings become paragraph breaks.
fn write_section(subcommand: &clap::Command, out: &mut dyn Write) -> io::Result<()> {
    let name = subcommand.get_name();
    let command = subcommand
        .clone()
        .bin_name(format!("formulary {name}"))
        .disable_help_flag(true);
    let page = Man::new(command);
    let mut text = Vec::new();
    page.render_synopsis_section(&mut text)?;
    page.render_description_section(&mut text)?;
    page.render_options_section(&mut text)?;
    writeln!(out, ".SH \"FORMULARY {}\"", name.to_uppercase())?;
    for line in String::from_utf8_lossy(&text).lines() {
        let line = if line.starts_with(".SH") { ".PP" } else { line };
        writeln!(out, "{line}")?;
    }
    Ok(())
}
