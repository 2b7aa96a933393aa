use anyhow::{Result, anyhow};

use super::Outcome;
use super::output::{Output, to_stdout};
use crate::model::Rule;
use crate::report::rules;
use crate::report::text::Page;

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
    rules.iter().copied().find(|rule| rule.name == name).ok_or_else(|| {
        let likeness = |rule: &&&Rule| (strsim::jaro_winkler(name, rule.name) * 1000.0) as u32;
        let nearest = rules.iter().max_by_key(likeness).map_or("", |rule| rule.name);
        anyhow!("There is no rule \"{name}\". The nearest is {nearest}; `formulary rules` lists them all.")
    })
}

pub fn run(arguments: Arguments) -> Result<Outcome> {
    let chosen = arguments
        .rule
        .as_deref()
        .map_or_else(|| Ok(all()), |name| find(name).map(|rule| vec![rule]))?;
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
