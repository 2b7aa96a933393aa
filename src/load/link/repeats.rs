//! Settles which record counts where several have one id.

use std::cmp::Reverse;

use super::Linker;
use super::directory::path_of;
use super::namesakes::by_hash_of_name;
use super::rules::DUPLICATE_ID;
use crate::load::draft::{Entry, Updated};
use crate::model::{Finding, Findings, Gap, Inventory, Listing, Origin};

/// Keeps one record for each name in each path: the latest. The result is in order of path and name.
pub fn latest<T: Ord>(
    mut entries: Vec<Entry<T>>,
    inventory: &Inventory,
    findings: &mut Findings,
) -> Vec<Entry<T>> {
    let path = |entry: &Entry<T>| path_of(inventory, entry.source.origin);
    // Ties are broken by content, so that the order of the input never decides.
    entries.sort_unstable_by(|a, b| {
        path(a)
            .cmp(&path(b))
            .then_with(|| a.source.name.cmp(&b.source.name))
            .then_with(|| a.updated.cmp(&b.updated).reverse())
            .then_with(|| a.value.cmp(&b.value))
            .then_with(|| a.source.origin.cmp(&b.source.origin))
    });
    entries.dedup_by(|loser, winner| {
        let is_repeat = path(loser) == path(winner) && loser.source.name == winner.source.name;
        if is_repeat && loser.value != winner.value {
            let gap = (loser.updated == winner.updated).then_some(Gap::Meaning);
            let outcome = if gap.is_some() {
                "which has the same date and is used"
            } else {
                "which is later and is used"
            };
            report_duplicate(
                loser.source.origin,
                &loser.source.name,
                &inventory.place(winner.source.origin),
                outcome,
                gap,
                findings,
            );
        }
        is_repeat
    });
    entries
}

impl Linker {
    /// Among listings with one id: within a path the latest wins, and identical ones merge.
    pub(super) fn drop_repeats(&mut self, listings: &mut Vec<Listing>, updated: &[Updated]) {
        if !self.records.has_names() {
            return;
        }
        let hashed = by_hash_of_name(listings, &self.records);
        let mut dropped = vec![false; listings.len()];
        for alike in hashed.chunk_by(|a, b| a.hash == b.hash) {
            if alike.len() > 1 {
                let group = alike
                    .iter()
                    .map(|it| (it.at as usize, listings[it.at as usize]));
                self.mark_repeats(group.collect(), updated, &mut dropped);
            }
        }
        let mut dropped = dropped.into_iter();
        listings.retain(|_| dropped.next() == Some(false));
    }

    /// `group` holds listings whose names may be the same, each after its place in `dropped`.
    fn mark_repeats(
        &mut self,
        mut group: Vec<(usize, Listing)>,
        updated: &[Updated],
        dropped: &mut [bool],
    ) {
        let name = |listing: &Listing| self.records.get(listing.record).name();
        let origin = |listing: &Listing| self.records.get(listing.record).origin;
        let date = |listing: &Listing| updated[listing.record.index()];
        let content = |listing: &Listing| (listing.drug, listing.formulary, listing.terms);
        let identity =
            |listing: &Listing| (name(listing), path_of(&self.inventory, origin(listing)));
        group.sort_by_cached_key(|(_, it)| (identity(it), Reverse(date(it)), origin(it)));
        let mut kept = foldhash::HashSet::default();
        for versions in group.chunk_by(|(_, a), (_, b)| identity(a) == identity(b)) {
            let (_, winner) = versions[0];
            // One record gives a listing for each formulary that it names.
            let winning: Vec<_> = versions
                .iter()
                .filter(|(_, it)| origin(it) == origin(&winner))
                .map(|(_, it)| content(it))
                .collect();
            for (at, listing) in versions {
                let is_older = date(listing) < date(&winner);
                if !winning.contains(&content(listing)) {
                    let outcome = if is_older {
                        "which is later and is used"
                    } else {
                        "which has the same date; both are shown"
                    };
                    report_duplicate(
                        origin(listing),
                        &name(listing),
                        &self.inventory.place(origin(&winner)),
                        outcome,
                        None,
                        &mut self.findings,
                    );
                }
                dropped[*at] = is_older || !kept.insert((name(listing), content(listing)));
            }
        }
    }
}

fn report_duplicate(
    origin: Origin,
    name: &str,
    other: &str,
    outcome: &str,
    gap: Option<Gap>,
    findings: &mut Findings,
) {
    let message = format!("{name} stands with different content at {other}, {outcome}");
    let finding = DUPLICATE_ID.found(origin, message).on(name);
    findings.add(Finding { gap, ..finding });
}
