//! The result of `check`.

use std::io;

use super::sheet::{Object, Sheet, cells, object};
use super::text::Page;
use crate::model::text::{count, thousands};
use crate::model::{Catalog, Finding, Findings, Group, Severity};

const EXAMPLES: usize = 3;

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
) -> io::Result<()> {
    page.line(&format!(
        "{}, in {}.",
        verdict.sentence(findings),
        count(catalog.listings().len(), "listing")
    ))?;
    for group in findings.groups() {
        page.line("")?;
        page.line(&format!(
            "{} {} ({})",
            group.rule.severity.name(),
            group.rule.name,
            thousands(group.count())
        ))?;
        page.hanging("  ", group.rule.summary)?;
        let examples = to_list(group, extent);
        for finding in &examples {
            page.hanging(
                "  ",
                &format!(
                    "{}  {}",
                    catalog.inventory().place(finding.origin),
                    finding.resource.as_deref().unwrap_or_default()
                ),
            )?;
            page.hanging("      ", &finding.message)?;
        }
        match (group.count() - examples.len(), extent) {
            (0, _) => {}
            (more, Extent::Examples) => page.line(&format!("  and {} more", thousands(more)))?,
            (more, Extent::All) => page.line(&format!(
                "  and {} more, past the limit on findings kept",
                thousands(more)
            ))?,
        }
    }
    if findings.groups().next().is_some() {
        page.line("")?;
        page.line("`formulary rules RULE` explains a rule, and --all lists every finding.")?;
    }
    Ok(())
}

fn to_list(group: &Group, extent: Extent) -> Vec<&Finding> {
    if extent == Extent::All || group.count() <= EXAMPLES {
        return group.kept.iter().collect();
    }
    // The examples show different faults where there are several.
    let mut said = foldhash::HashSet::default();
    group
        .kept
        .iter()
        .filter(|finding| said.insert(&finding.message))
        .take(EXAMPLES)
        .collect()
}
