//! Tells when saved search pages are only a part of the results.

use std::collections::{BTreeMap, BTreeSet};

use super::FORMULARY_KINDS;
use crate::load::draft::{Draft, Page};
use crate::model::text::{count, thousands};
use crate::model::{Family, Finding, Gap, Rule, Severity};

pub static MISSING_PAGES: Rule = Rule {
    name: "missing-pages",
    severity: Severity::Error,
    family: Family::Reading,
    summary: "A page of search results is here without the rest.",
    why: "The drugs on the other pages will seem not to be listed.",
    fix: "Download every page, for example with `formulary fetch`.",
    element: "Bundle.link of relation next; Bundle.total",
};

/// The pages that give one total. Searches of two types may share it, as with one listing for each drug.
#[derive(Default)]
struct Searches<'a> {
    /// How many results each page holds. The same page saved twice counts once.
    sizes: BTreeMap<PageKey<'a>, usize>,
    kinds: BTreeSet<&'a str>,
}

/// A page's address, that of the next, and its size where it has no address.
type PageKey<'a> = (Option<&'a str>, Option<&'a str>, Option<usize>);

fn size_of_page(page: &Page, draft: &Draft) -> usize {
    let place = (page.origin.file, page.origin.offset);
    draft.page_sizes.get(&place).copied().unwrap_or(0)
}

fn searches_by_total(draft: &Draft) -> BTreeMap<usize, Searches<'_>> {
    let mut by_total: BTreeMap<usize, Searches> = BTreeMap::new();
    for page in &draft.pages {
        let size = size_of_page(page, draft);
        let size_if_unnamed = page.address.is_none().then_some(size);
        let key = (
            page.address.as_deref(),
            page.next.as_deref(),
            size_if_unnamed,
        );
        let searches = by_total.entry(page.total.unwrap_or(0)).or_default();
        searches.sizes.insert(key, size);
        searches.kinds.extend(kind_searched(page));
    }
    by_total
}

pub fn check(draft: &mut Draft) {
    for finding in missing_pages(draft) {
        draft
            .findings
            .add(finding.on("Bundle").leaving(Gap::Missing));
    }
}

fn missing_pages(draft: &Draft) -> Vec<Finding> {
    let by_total = searches_by_total(draft);
    let mut findings = Vec::new();
    let addresses: foldhash::HashSet<&String> = draft
        .pages
        .iter()
        .filter_map(|page| page.address.as_ref())
        .collect();
    let mut reported = foldhash::HashSet::default();
    let mut pages: Vec<&Page> = draft.pages.iter().collect();
    pages.sort_by_key(|page| page.origin);
    for page in pages {
        let searches = &by_total[&page.total.unwrap_or(0)];
        let held: usize = searches.sizes.values().sum();
        let alike = searches.kinds.len().max(1);
        let is_short = |total: usize| held < total.saturating_mul(alike);
        let is_followed =
            |next: &String| addresses.contains(next) && page.address.as_ref() != Some(next);
        let no_other_page_leads_on = || {
            draft
                .pages
                .iter()
                .all(|other| other.next.is_none() || other.origin == page.origin)
        };
        let message = match (page.total, &page.next) {
            (Some(total), _) if is_short(total) && reported.insert(total) => {
                let records = count(total, "record");
                let found = match alike {
                    1 => format!("the search found {records}"),
                    _ => format!("{alike} searches found {records} each"),
                };
                format!("{found} but the pages here hold {}", thousands(held))
            }
            (Some(total), _) if is_short(total) || total > size_of_page(page, draft) => continue,
            (_, Some(next)) if !is_followed(next) => {
                "the search has a next page that is not here".to_owned()
            }
            _ if page.previous.is_some() && no_other_page_leads_on() => {
                "the search has an earlier page that is not here".to_owned()
            }
            _ => continue,
        };
        findings.push(MISSING_PAGES.found(page.origin, message));
    }
    findings
}

/// The resource type in a page's address. A later page's may be only a token.
fn kind_searched(page: &Page) -> Option<&str> {
    let path = page.address.as_ref()?.split('?').next()?;
    path.rsplit('/')
        .find(|segment| FORMULARY_KINDS.contains(segment))
}
