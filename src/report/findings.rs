//! The result of `check`.

use std::cmp::Reverse;
use std::io;

use super::sheet::{Object, Sheet, cells, object};
use super::source_folder::SourceFolder;
use super::text::Page;
use crate::model::text::{count, thousands};
use crate::model::{Catalog, Finding, Findings, Group, Severity};

/// The examples are shared among the worst rules, so that the table above them stays in sight.
const EXAMPLES: usize = 3;
/// An example's message is cut after this many characters.
const LONGEST_EXAMPLE: usize = 220;

/// How many of each rule's findings the text lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Examples,
    All,
}

/// Whether an export passes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Clean,
    PassesWithWarnings,
    Fails,
}

impl Verdict {
    /// `failing` is the mildest severity that fails.
    pub fn of(findings: &Findings, failing: Severity) -> Verdict {
        match findings.groups().next().map(|worst| worst.rule.severity) {
            Some(worst) if worst <= failing => Verdict::Fails,
            Some(Severity::Warning) => Verdict::PassesWithWarnings,
            _ => Verdict::Clean,
        }
    }

    pub fn sentence(self, findings: &Findings) -> String {
        let verdict = match self {
            Verdict::Clean => "Fit to publish",
            Verdict::PassesWithWarnings => "No errors, but read the warnings",
            Verdict::Fails => "Not fit to publish",
        };
        format!(
            "{verdict}: {}",
            Severity::ALL
                .map(|it| count(findings.count(it), it.name()))
                .join(", ")
        )
    }
}

pub fn sheet<'a>(catalog: &'a Catalog, findings: &'a Findings) -> Sheet<'a> {
    let columns = [
        ("rule", 26),
        ("severity", 9),
        ("message", 80),
        ("file", 40),
        ("line", 7),
        ("resource", 40),
        ("pointer", 24),
    ];
    let rows = findings.iter().map(|it| {
        let file = catalog.inventory().label(it.origin.file);
        cells![
            it.rule.name,
            it.rule.severity.name(),
            &*it.message,
            file,
            it.origin.line,
            it.resource.as_ref(),
            it.pointer.as_deref()
        ]
    });
    Sheet::new("Findings", &columns, rows)
}

pub fn head(findings: &Findings, verdict: Verdict) -> Object {
    let rules = findings.groups().map(|group| {
        object! {
            "rule": group.rule.name,
            "severity": group.rule.severity.name(),
            "count": group.count(),
            "omitted": group.omitted,
        }
    });
    object! {
        "counts": Object(Severity::ALL.map(|it| (it.name(), findings.count(it).into())).to_vec()),
        "passed": verdict != Verdict::Fails,
        "rules": rules.collect::<Vec<_>>(),
    }
}

pub fn write_text(
    page: &mut Page,
    catalog: &Catalog,
    findings: &Findings,
    verdict: Verdict,
    extent: Extent,
    folder: &SourceFolder,
) -> io::Result<()> {
    page.line(&format!(
        "{}, in {}.",
        verdict.sentence(findings),
        count(catalog.listings().len(), "listing")
    ))?;
    let mut groups: Vec<&Group> = findings.groups().collect();
    if groups.is_empty() {
        return Ok(());
    }
    groups.sort_by_key(|group| (group.rule.severity, Reverse(group.count())));
    page.line("")?;
    page.table(0, &table(&groups), None)?;
    if extent == Extent::Examples {
        groups.truncate(EXAMPLES);
    }
    for group in &groups {
        page.line("")?;
        page.line(&format!("{}: {}", group.rule.name, group.rule.summary))?;
        let listed = match extent {
            Extent::Examples => examples(group, EXAMPLES / groups.len()),
            Extent::All => group.kept.iter().collect(),
        };
        for finding in listed {
            let place = catalog.inventory().place(finding.origin);
            let resource = finding.resource.as_deref().unwrap_or_default();
            page.hanging("  ", &format!("{}  {resource}", folder.relative(&place)))?;
            let message = folder.relative_within(&finding.message);
            page.hanging("      ", &to_extent(message, extent))?;
        }
        if extent == Extent::All && group.omitted > 0 {
            page.line(&format!(
                "  and {} more, past the limit on findings kept",
                thousands(group.omitted)
            ))?;
        }
    }
    page.line("")?;
    page.line("`formulary rules RULE` explains a rule, and --all lists every finding.")
}

fn table(groups: &[&Group]) -> Vec<Vec<String>> {
    const COUNT: &str = "Count";
    let widths = groups.iter().map(|group| thousands(group.count()).len());
    let width = widths.fold(COUNT.len(), usize::max);
    let row = |severity: &str, rule: &str, number: &str| {
        vec![
            severity.to_owned(),
            rule.to_owned(),
            format!("{number:>width$}"),
        ]
    };
    let mut rows = vec![row("Severity", "Rule", COUNT)];
    for group in groups {
        let rule = group.rule;
        rows.push(row(
            rule.severity.name(),
            rule.name,
            &thousands(group.count()),
        ));
    }
    rows
}

/// They show different faults where there are several.
fn examples(group: &Group, most: usize) -> Vec<&Finding> {
    if group.count() <= most {
        return group.kept.iter().collect();
    }
    let mut said = foldhash::HashSet::default();
    group
        .kept
        .iter()
        .filter(|finding| said.insert(&finding.message))
        .take(most)
        .collect()
}

fn to_extent(message: String, extent: Extent) -> String {
    match (message.char_indices().nth(LONGEST_EXAMPLE), extent) {
        (Some((limit, _)), Extent::Examples) => {
            let end = message[..limit].rfind(' ').unwrap_or(limit);
            format!("{} …", &message[..end])
        }
        _ => message,
    }
}
