//! The rules' explanations, for the terminal and for `docs/rules.md`.

use std::io;

use super::sheet::{Sheet, cells};
use super::text::{Page, pad};
use crate::model::Rule;

const NAME_WIDTH: usize = 29;
const LABEL_WIDTH: usize = 9;

pub fn explanation(rule: &Rule) -> [(&'static str, &'static str); 3] {
    [
        ("Why", rule.why),
        ("Fix", rule.fix),
        ("Element", rule.element),
    ]
}

pub fn sheet<'a>(rules: &'a [&Rule]) -> Sheet<'a> {
    let rows = rules.iter().map(|it| {
        cells![
            it.name,
            it.severity.name(),
            it.family.name(),
            it.summary,
            it.why,
            it.fix,
            it.element
        ]
    });
    let columns = [
        "rule", "severity", "family", "summary", "why", "fix", "element",
    ];
    Sheet::without_widths("Rules", &columns, rows)
}

pub fn write_list(page: &mut Page, rules: &[&Rule]) -> io::Result<()> {
    for family in rules.chunk_by(|a, b| a.family == b.family) {
        page.line(family[0].family.name())?;
        for rule in family {
            let name = pad(rule.name, NAME_WIDTH);
            let severity = pad(rule.severity.name(), LABEL_WIDTH);
            page.hanging(&format!("  {name}{severity}"), rule.summary)?;
        }
        page.line("")?;
    }
    page.line("`formulary rules RULE` says why one matters and how to fix it.")
}

pub fn write_one(page: &mut Page, rule: &Rule) -> io::Result<()> {
    page.line(&format!("{} ({})", rule.name, rule.severity.name()))?;
    page.line(rule.summary)?;
    page.line("")?;
    for (label, text) in explanation(rule) {
        page.hanging(&pad(label, LABEL_WIDTH), text)?;
    }
    Ok(())
}

pub fn write_markdown(page: &mut Page, rules: &[&Rule]) -> io::Result<()> {
    page.line("# Rules\n\nMade by `formulary rules --markdown > docs/rules.md`. An error breaks the guide or the graph, a warning is")?;
    page.line("probably wrong, and a note is worth knowing. [Checking](checking.md) says how to run them.")?;
    for family in rules.chunk_by(|a, b| a.family == b.family) {
        page.line(&format!("\n## {}", family[0].family.name()))?;
        for rule in family {
            page.line(&format!(
                "\n### `{}` ({})\n\n{}\n",
                rule.name,
                rule.severity.name(),
                rule.summary
            ))?;
            for (label, text) in explanation(rule) {
                page.line(&format!("- **{label}:** {}", text.replace('*', "\\*")))?;
            }
        }
    }
    Ok(())
}
