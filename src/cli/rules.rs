use anyhow::{Result, bail};

use super::Outcome;
use super::output::{Output, to_stdout};
use crate::model::Rule;
use crate::report::rules;
use crate::report::text::Page;

/// Likeness, from 0 to 1, is compared in this many whole steps.
const LIKENESS_STEPS: f64 = 1000.0;

/// List the rules of check, or explain one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  formulary rules tier-priced-twice")]
pub struct Arguments {
    /// The rule to explain
    rule: Option<String>,
    /// Print the explanations as a Markdown page
    #[arg(long, conflicts_with = "format")]
    markdown: bool,
    #[command(flatten)]
    output: Output,
}

fn all() -> Vec<&'static Rule> {
    let mut rules: Vec<&Rule> = crate::load::rules().chain(crate::check::rules()).collect();
    rules.sort_by_key(|rule| (rule.family, rule.severity, rule.name));
    rules
}

pub fn find(name: &str) -> Result<&'static Rule> {
    let rules = all();
    if let Some(rule) = rules.iter().find(|rule| rule.name == name) {
        return Ok(rule);
    }
    let nearest = rules
        .iter()
        .map(|rule| rule.name)
        .max_by_key(|known| (strsim::jaro_winkler(name, known) * LIKENESS_STEPS) as u32)
        .unwrap_or_default();
    bail!(
        "There is no rule \"{name}\". The nearest is {nearest}; `formulary rules` lists them all."
    )
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let chosen = match &arguments.rule {
        Some(name) => vec![find(name)?],
        None => all(),
    };
    if arguments.markdown {
        to_stdout(|out| rules::write_markdown(&mut Page::new(out, None), &chosen))?;
    } else {
        arguments
            .output
            .print(rules::sheet(&chosen), None, |page| match chosen[..] {
                [only] => rules::write_one(page, only),
                _ => rules::write_list(page, &chosen),
            })?;
    }
    Ok(Outcome::Done)
}
