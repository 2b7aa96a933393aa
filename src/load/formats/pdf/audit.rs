//! Holds what was read against the rest of the PDF, so that a loss does not pass for "not listed".

use std::cell::LazyCell;

use foldhash::HashSet;

use super::index;
use super::list::Stretch;
use super::page::{Line, Page};
use crate::drug::{Glance, words};
use crate::model::{Family, FileId, Finding, Gap, Origin, Rule, Severity};

pub static UNREAD_PAGE: Rule = Rule {
    name: "unread-page",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A page of a PDF looks like part of the drug list, but gave no rows.",
    why: "Its drugs show as not listed.",
    fix: "Look at the page. If it is part of the list, ask the payer for a spreadsheet.",
    element: "the page named in the finding",
};

pub static ONLY_IN_INDEX: Rule = Rule {
    name: "only-in-index",
    severity: Severity::Warning,
    family: Family::Reading,
    summary: "A PDF's own index names a drug that no row was found for.",
    why: "Its row may have been missed, so that it shows as not listed.",
    fix: "Look at the page that the index gives.",
    element: "the PDF's index",
};

/// A page on which this many lines start with a drug looks like the list.
const FEWEST_DRUG_LINES: usize = 8;
/// An index may well be a little out of date, and an introduction may list some drugs.
const A_FEW_DRUGS: usize = 5;
const A_FEW_PAGES: usize = 2;
/// A page only repeats the list if no more than one drug in this many is new.
const DRUGS_TO_A_NEW_ONE: usize = 20;
/// A drug's name may stand after one other cell, such as its tier.
const LEADING_PHRASES: usize = 2;

pub fn pages_with_rows(stretches: &[Stretch]) -> HashSet<u32> {
    let with_rows = stretches.iter().filter(|it| it.rows().next().is_some());
    with_rows.map(|it| it.page).collect()
}

pub fn audit(
    pages: &[Page],
    read: &HashSet<u32>,
    stretches: &[Stretch],
    file: FileId,
) -> Vec<Finding> {
    let printed = LazyCell::new(|| words_of(stretches));
    let first = read.iter().copied().min().unwrap_or(0);
    let last = read.iter().copied().max().unwrap_or(0);
    let others = pages.iter().filter(|page| !read.contains(&page.number));
    let (indexes, others): (Vec<&Page>, Vec<&Page>) =
        others.partition(|page| index::is_index(&page.lines));

    let mut inside = Vec::new();
    let mut outside = Vec::new();
    for page in others {
        let is_inside = (first..last).contains(&page.number);
        let drugs = drugs_that_start(&page.lines);
        let cause = if drugs.len() >= FEWEST_DRUG_LINES {
            if is_an_extract(&drugs, &printed, is_inside) {
                continue;
            }
            "the page has lines that start with drugs, but no table was found on it"
        } else if is_inside && page.has_picture && page.lines.len() < FEWEST_DRUG_LINES {
            "the page stands within the list, and is a picture"
        } else {
            continue;
        };
        let finding = UNREAD_PAGE.found(Origin::of_page(file, page.number), cause);
        if is_inside {
            inside.push(finding);
        } else {
            outside.push(finding);
        }
    }
    let mut findings = as_gaps_if_over(0, inside);
    findings.extend(as_gaps_if_over(A_FEW_PAGES, outside));
    if !indexes.is_empty() {
        let absent = only_in_index(&indexes, printed.clone(), file);
        findings.extend(as_gaps_if_over(A_FEW_DRUGS, absent));
    }
    findings
}

fn as_gaps_if_over(most: usize, findings: Vec<Finding>) -> Vec<Finding> {
    if findings.len() <= most {
        return findings;
    }
    let gaps = findings.into_iter().map(|it| it.leaving(Gap::Missing));
    gaps.collect()
}

/// The first word of each line's drug.
fn drugs_that_start(lines: &[Line]) -> Vec<String> {
    let drug_of = |line: &Line| {
        let mut leading = line.phrases.iter().take(LEADING_PHRASES);
        let drug = leading.find(|phrase| Glance::at(&phrase.text).opens_with_drug)?;
        words(&drug.text).into_iter().next()
    };
    lines.iter().filter_map(drug_of).collect()
}

/// Whether a page only names drugs of the list again, as an appendix of limits does. Within the
/// list, a page of a few known drugs may as well have their other strengths.
fn is_an_extract(drugs: &[String], printed: &HashSet<String>, is_inside: bool) -> bool {
    let distinct: HashSet<&String> = drugs.iter().collect();
    let new = distinct.iter().filter(|it| !printed.contains(**it)).count();
    DRUGS_TO_A_NEW_ONE * new <= distinct.len()
        && (!is_inside || distinct.len() >= FEWEST_DRUG_LINES)
}

fn words_of(stretches: &[Stretch]) -> HashSet<String> {
    let rows = stretches.iter().flat_map(Stretch::rows);
    let cells = rows.flat_map(|row| &row.cells).filter(|it| !it.is_empty());
    cells.flat_map(|cell| words(cell)).collect()
}

fn only_in_index(indexes: &[&Page], mut printed: HashSet<String>, file: FileId) -> Vec<Finding> {
    let mut findings = Vec::new();
    for page in indexes {
        for entry in index::entries(&page.lines) {
            let Some(word) = words(&entry).into_iter().next() else {
                continue;
            };
            // The contents, and some indexes, name classes as well.
            let is_a_drug = || {
                let glance = Glance::at(&entry);
                glance.opens_with_drug && !glance.sounds_like_class
            };
            if !printed.contains(&word) && is_a_drug() {
                let message = format!("the index has {entry}, but no row was found for it");
                findings.push(ONLY_IN_INDEX.found(Origin::of_page(file, page.number), message));
                printed.insert(word);
            }
        }
    }
    findings
}
