//! The result of `diff`.

use std::io;

use super::sheet::{Cell, Object, Sheet, cells, object};
use super::text::{Page, pad};
use crate::diff::{Change, Diff, Direction, Kind, Side, Sides, Value};
use crate::model::text::{count, line, some_of, thousands};
use crate::model::{Answer, Catalog, FormularyId};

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
        let (drug, what) = (sides.drug(change), &change.what);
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
    object! {
        "counts": object! { "changes": diff.changes.len(), "negative": tally(diff, Direction::Worse), "unknown": tally(diff, Direction::Unknown) },
        "pairs": diff.pairs.iter().map(|(old, new)| object! { "old": &sides.old[*old].id, "new": &sides.new[*new].id }).collect::<Vec<_>>(),
        "unpaired": object! { "old": ids(sides.old, &diff.only_old), "new": ids(sides.new, &diff.only_new) },
        "plan_changes": Vec::from_iter(diff.plan_changes.clone()),
        "not_compared": diff.not_compared.iter().map(|it| (*it).to_owned()).collect::<Vec<_>>(),
        "incomplete": sides.old.is_incomplete() || sides.new.is_incomplete(),
    }
}

pub fn headline(diff: &Diff) -> String {
    let place = count(diff.pairs.len(), "formulary");
    match diff.changes.len() {
        0 => format!("No changes in {place}."),
        number => {
            let [worse, unknown, other] =
                [Direction::Worse, Direction::Unknown, Direction::NotWorse]
                    .map(|it| thousands(tally(diff, it)));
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
                some_of(&names, 8, "; ")
            ));
        }
    }
    if !diff.plan_changes.is_empty() {
        caveats.push(format!(
            "Plans changed too. {}.",
            some_of(&Vec::from_iter(&diff.plan_changes), 8, "; ")
        ));
    }
    if !diff.not_compared.is_empty() {
        caveats.push(format!(
            "Not compared, since one side does not state them: {}.",
            Vec::from_iter(diff.not_compared.clone()).join(", ")
        ));
    }
    caveats
}

pub fn heading(direction: Direction) -> &'static str {
    ["Negative for patients", "Direction unknown", "Not negative"][direction as usize]
}

pub fn write_text(page: &mut Page, sides: Sides, diff: &Diff) -> io::Result<()> {
    caveats(sides, diff)
        .iter()
        .try_for_each(|caveat| page.line(caveat))?;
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
        // One new price touches a whole tier, and is said once.
        let mut groups: indexmap::IndexMap<_, Vec<&Change>> = Default::default();
        for (at, change) in section.iter().enumerate() {
            let what = &change.what;
            groups
                .entry((
                    (what.kind != Kind::Cost).then_some(at),
                    change.formulary,
                    &what.old.words,
                    &what.new.words,
                ))
                .or_default()
                .push(change);
        }
        for changes in groups.values() {
            let (first, what) = (changes[0], &changes[0].what);
            let (catalog, listing) = sides.listing(first);
            let subject = match changes.len() {
                1 => catalog.drug_of(listing).name.clone(),
                number => format!(
                    "{} on tier {}",
                    count(number, "listing"),
                    catalog.terms_of(listing).tier_name()
                ),
            };
            let place = if diff.pairs.len() > 1 {
                format!("  ({})", sides.new[first.formulary].name)
            } else {
                String::new()
            };
            page.hanging(
                &format!("  {}", pad(what.kind.label(), 16)),
                &format!(
                    "{subject}{place}\n  {} → {}",
                    line(&what.old.words),
                    line(&what.new.words)
                ),
            )?;
        }
    }
    Ok(())
}
