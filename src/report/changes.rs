//! The result of `diff`.

use std::io;

use super::sheet::{Cell, Object, Sheet, cells, object};
use super::text::{Page, pad};
use crate::diff::{Ambiguity, Change, Diff, Direction, Kind, Side, Sides, Value};
use crate::model::text::{count, line, some_of, thousands};
use crate::model::{Answer, Catalog, FormularyId};

/// How many formularies or plan changes a caveat names.
const MOST_NAMED: usize = 8;
const KIND_WIDTH: usize = 16;

pub fn sheet<'a>(sides: Sides<'a>, changes: impl Iterator<Item = &'a Change> + 'a) -> Sheet<'a> {
    let columns = [
        ("formulary", 22),
        ("drug", 60),
        ("rxcui", 10),
        ("kind", 15),
        ("old", 22),
        ("new", 22),
        ("negative", 11),
        ("old_text", 36),
        ("new_text", 36),
    ];
    let value = |side: &Side| match &side.value {
        Value::Absent => Cell::Empty,
        Value::Flag(flag) => (*flag).into(),
        Value::Text(text) | Value::Cost { text, .. } => text.into(),
    };
    let rows = changes.map(move |change| {
        let drug = sides.drug(change);
        let what = &change.what;
        let negative = Answer::from(what.direction.is_negative());
        cells![
            &sides.new[change.formulary].id,
            &drug.name,
            drug.rxcui.as_ref(),
            what.kind.code(),
            value(&what.old),
            value(&what.new),
            negative,
            &what.old.words,
            &what.new.words
        ]
    });
    Sheet::new("Changes", &columns, rows)
}

fn tally(diff: &Diff, direction: Direction) -> usize {
    diff.changes
        .iter()
        .filter(|change| change.what.direction == direction)
        .count()
}

pub fn head(sides: Sides, diff: &Diff) -> Object {
    let ids = |catalog: &Catalog, ids: &[FormularyId]| {
        ids.iter()
            .map(|id| catalog[*id].id.clone())
            .collect::<Vec<_>>()
    };
    let counts = object! {
        "changes": diff.changes.len(),
        "negative": tally(diff, Direction::Worse),
        "unknown": tally(diff, Direction::Unknown),
    };
    let pairs = diff.pairs.iter().map(|(old, new)| {
        object! {
            "old": &sides.old[*old].id,
            "new": &sides.new[*new].id,
        }
    });
    let unpaired = object! {
        "old": ids(sides.old, &diff.only_old),
        "new": ids(sides.new, &diff.only_new),
    };
    object! {
        "counts": counts,
        "pairs": pairs.collect::<Vec<_>>(),
        "unpaired": unpaired,
        "plan_changes": Vec::from_iter(diff.plan_changes.clone()),
        "not_compared": diff.not_compared.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>(),
        "incomplete": sides.old.is_incomplete() || sides.new.is_incomplete(),
        "ambiguous": diff.ambiguous.iter().map(|it| ambiguity(sides, it)).collect::<Vec<_>>(),
    }
}

fn ambiguity(sides: Sides, ambiguity: &Ambiguity) -> Object {
    let (own, _) = sides.own_and_other(ambiguity.release);
    object! {
        "formulary": &sides.new[ambiguity.formulary].id,
        "side": ambiguity.release.code(),
        "drug": &own.drug_of(ambiguity.listing).name,
        "candidates": candidate_names(sides, ambiguity),
    }
}

fn candidate_names(sides: Sides, ambiguity: &Ambiguity) -> Vec<String> {
    let (_, other) = sides.own_and_other(ambiguity.release);
    let candidates = ambiguity.candidates.iter();
    candidates
        .map(|id| other.drug_of(*id).name.clone())
        .collect()
}

pub fn headline(diff: &Diff) -> String {
    let place = count(diff.pairs.len(), "formulary");
    match diff.changes.len() {
        0 => format!("No changes in {place}."),
        number => {
            let worse = thousands(tally(diff, Direction::Worse));
            let unknown = thousands(tally(diff, Direction::Unknown));
            let other = thousands(tally(diff, Direction::NotWorse));
            format!(
                "{} in {place}: {worse} negative, {unknown} of unknown direction, {other} not negative.",
                count(number, "change")
            )
        }
    }
}

/// What limits the comparison.
pub fn caveats(sides: Sides, diff: &Diff) -> Vec<String> {
    let mut caveats = Vec::new();
    for (side, catalog, unpaired) in [
        ("old", sides.old, &diff.only_old),
        ("new", sides.new, &diff.only_new),
    ] {
        if catalog.is_incomplete() {
            caveats.push(format!(
                "The {side} data is incomplete, so removals and additions may not be real."
            ));
        }
        let names: Vec<String> = unpaired
            .iter()
            .map(|id| format!("{} ({})", catalog[*id].name, catalog[*id].id))
            .collect();
        if !names.is_empty() {
            caveats.push(format!(
                "Left unpaired, only in the {side} data: {}.",
                some_of(&names, MOST_NAMED, "; ")
            ));
        }
    }
    if !diff.plan_changes.is_empty() {
        caveats.push(format!(
            "Plans changed too. {}.",
            some_of(&Vec::from_iter(&diff.plan_changes), MOST_NAMED, "; ")
        ));
    }
    if !diff.not_compared.is_empty() {
        caveats.push(format!(
            "Not compared, since one side does not state them: {}.",
            Vec::from_iter(diff.not_compared.clone()).join(", ")
        ));
    }
    if !diff.ambiguous.is_empty() {
        caveats.push(format!(
            "Not compared, since names leave the pairing ambiguous: {}.",
            count(diff.ambiguous.len(), "listing")
        ));
    }
    caveats.extend(diff.subsidy_note.map(String::from));
    caveats
}

pub fn heading(direction: Direction) -> &'static str {
    match direction {
        Direction::Worse => "Negative for patients",
        Direction::Unknown => "Direction unknown",
        Direction::NotWorse => "Not negative",
    }
}

pub fn write_text(page: &mut Page, sides: Sides, diff: &Diff) -> io::Result<()> {
    for caveat in caveats(sides, diff) {
        page.line(&caveat)?;
    }
    for section in diff
        .changes
        .chunk_by(|a, b| a.what.direction == b.what.direction)
    {
        page.line("")?;
        page.line(&format!(
            "{} ({})",
            heading(section[0].what.direction),
            thousands(section.len())
        ))?;
        for group in grouped(section) {
            write_group(page, sides, diff, &group)?;
        }
    }
    write_ambiguous(page, sides, diff)
}

fn write_ambiguous(page: &mut Page, sides: Sides, diff: &Diff) -> io::Result<()> {
    if diff.ambiguous.is_empty() {
        return Ok(());
    }
    page.line("")?;
    page.line(&format!("Ambiguous ({})", thousands(diff.ambiguous.len())))?;
    for ambiguity in &diff.ambiguous {
        let (own, _) = sides.own_and_other(ambiguity.release);
        let side = format!("In the {} data", ambiguity.release.code());
        let lead = format!("  {}", pad(&side, KIND_WIDTH));
        let name = line(&own.drug_of(ambiguity.listing).name);
        let place = place(sides, diff, ambiguity.formulary);
        let candidates = some_of(&candidate_names(sides, ambiguity), MOST_NAMED, "; ");
        page.hanging(
            &lead,
            &format!("{name}{place}\n  may be {}", line(&candidates)),
        )?;
    }
    Ok(())
}

/// Which formulary a line is about, where there are several.
fn place(sides: Sides, diff: &Diff, formulary: FormularyId) -> String {
    if diff.pairs.len() > 1 {
        format!("  ({})", sides.new[formulary].name)
    } else {
        String::new()
    }
}

/// One new price touches a whole tier, and is said once. Any other change stands alone.
fn grouped(changes: &[Change]) -> impl Iterator<Item = Vec<&Change>> {
    let mut groups: indexmap::IndexMap<_, Vec<&Change>> = Default::default();
    for (at, change) in changes.iter().enumerate() {
        let what = &change.what;
        let own_place = (what.kind != Kind::Cost).then_some(at);
        let key = (
            own_place,
            change.formulary,
            &what.old.words,
            &what.new.words,
        );
        groups.entry(key).or_default().push(change);
    }
    groups.into_values()
}

fn write_group(page: &mut Page, sides: Sides, diff: &Diff, group: &[&Change]) -> io::Result<()> {
    let first = group[0];
    let (catalog, listing) = sides.listing(first);
    let subject = match group.len() {
        1 => catalog.label_of(listing).to_string(),
        number => {
            let name = catalog.terms_of(listing).tier_name();
            let tier = name.strip_prefix("Tier ").unwrap_or(name);
            format!("{} on tier {tier}", count(number, "listing"))
        }
    };
    let place = place(sides, diff, first.formulary);
    let lead = format!("  {}", pad(first.what.kind.label(), KIND_WIDTH));
    let old = line(&first.what.old.words);
    let new = line(&first.what.new.words);
    page.hanging(&lead, &format!("{subject}{place}\n  {old} → {new}"))
}
