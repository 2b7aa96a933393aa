//! Tables that look like the list and are not: an introduction's example, a table of changes, or
//! the same drugs in another order.

use foldhash::HashSet;

use super::habits::Habits;
use super::list::{Entry, PrintedRow, Stretch};
use super::tables::Table;
use crate::load::formats::table::headers::{Role, role_of};
use crate::load::formats::table::wrapped::Text;
use crate::model::text::slug;

const MOST_EXAMPLE_ROWS: usize = 12;
/// The list has at least this many times as many rows as a table that is set aside.
const LEAST_RATIO: usize = 5;
const LEAST_SHARE_REPEATED: f32 = 0.8;
/// An example may be told by prose among this many of its last entries.
const CLOSING_ENTRIES: usize = 3;
/// A table with such a column is about what the list was, will be, or lacks.
const OTHER_MATTERS: [&str; 7] = [
    "alternative",
    "change",
    "remov",
    "previous",
    "reason",
    "exclu",
    "not-covered",
];

/// Removes them, and returns how many rows they had.
pub fn set_aside(stretches: &mut Vec<Stretch>, tables: &[Table]) -> usize {
    let all = rows_in(stretches);
    let is_another_matter = |table: usize| {
        let says_so = |header: &String| OTHER_MATTERS.iter().any(|it| slug(header).contains(it));
        let own = stretches.iter().filter(|it| it.table == table);
        let own: usize = own.map(|it| it.rows().count()).sum();
        tables[table].headers.iter().any(says_so) && LEAST_RATIO * own < all
    };
    let unwanted: Vec<bool> = (0..tables.len()).map(is_another_matter).collect();
    stretches.retain(|stretch| !unwanted[stretch.table]);
    while let Some(len) = leading_example(stretches) {
        stretches.drain(..len);
    }
    all - rows_in(stretches)
}

fn rows_in(stretches: &[Stretch]) -> usize {
    stretches.iter().map(|it| it.rows().count()).sum()
}

/// How many stretches the first page has, if they are a few rows amid the introduction.
fn leading_example(stretches: &[Stretch]) -> Option<usize> {
    let page = stretches.first()?.page;
    let (first, rest) = stretches.split_at(stretches.partition_point(|it| it.page == page));
    let keyed = first.iter().flat_map(Stretch::rows).filter(|it| it.has_key);
    let is_small =
        keyed.count() <= MOST_EXAMPLE_ROWS && LEAST_RATIO * rows_in(first) < rows_in(rest);
    let next = rest.first()?;
    let is_prose =
        |entry: &Entry| matches!(entry, Entry::Heading(text, _) if Text::at(text) == Text::Prose);
    let last = first.last()?;
    let mut closing = last.entries.iter().rev().take(CLOSING_ENTRIES);
    let ends_in_prose = closing.any(is_prose);
    (is_small && (next.page > page + 1 || ends_in_prose)).then_some(first.len())
}

/// Removes the rows of each table that only repeats an earlier one, by class or for one
/// restriction, and returns how many they were. A row that says something new is kept.
pub fn drop_reprints(stretches: &mut [Stretch], tables: &[Table]) -> usize {
    let all = rows_in(stretches);
    let mut listed: HashSet<(String, String)> = HashSet::default();
    let mut earlier_headers: Vec<&String> = Vec::new();
    for (number, table) in tables.iter().enumerate() {
        let Some(habits) = table.habits.as_ref().filter(|it| it.keys_are_tiers) else {
            continue;
        };
        let own = stretches.iter().filter(|it| it.table == number);
        let own: Vec<_> = own
            .flat_map(Stretch::rows)
            .map(|it| name_and_tier(it, habits))
            .collect();
        let repeated = own.iter().filter(|it| listed.contains(*it)).count();
        let is_a_reprint = repeated as f32 > LEAST_SHARE_REPEATED * own.len() as f32;
        if is_a_reprint && !adds_terms(table, habits, &earlier_headers) {
            let is_repeated = |entry: &Entry| match entry {
                Entry::Row(row) => listed.contains(&name_and_tier(row, habits)),
                Entry::Heading(..) | Entry::Remark => false,
            };
            for stretch in stretches.iter_mut().filter(|it| it.table == number) {
                stretch.entries.retain(|entry| !is_repeated(entry));
            }
        } else if !own.is_empty() {
            listed.extend(own);
            earlier_headers.extend(&table.headers);
        }
    }
    all - rows_in(stretches)
}

/// Whether a table has a column, besides its names and tiers, of a kind that no earlier one had.
fn adds_terms(table: &Table, habits: &Habits, earlier_headers: &[&String]) -> bool {
    let others = (0..table.headers.len()).filter(|it| !habits.keys.contains(it));
    let mut roles = others.filter_map(|column| role_of(&table.headers[column]));
    roles.any(|own| own != Role::Class && earlier_headers.iter().all(|it| role_of(it) != Some(own)))
}

/// Without what may differ between two printings.
fn name_and_tier(row: &PrintedRow, habits: &Habits) -> (String, String) {
    let plain = |text: &str| text.to_lowercase().replace(char::is_whitespace, "");
    let name = &row.cells[habits.names[0]];
    let before_remarks = name.split('(').next().filter(|it| !it.is_empty());
    let tier = habits.keys.iter().map(|it| plain(&row.cells[*it]));
    (plain(before_remarks.unwrap_or(name)), tier.collect())
}
