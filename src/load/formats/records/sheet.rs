//! Chooses the records that are the drug list, and lays them out as one table.

use std::ops::Range;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::COLUMNS_KEPT;
use super::collect::{Batch, CLASS_HEADER, Collected, PLAN_HEADER, holds_names};
use super::fields::{Field, cell};
use super::keys;

pub struct Line {
    pub span: Range<usize>,
    pub cells: Vec<String>,
}

pub struct Sheet {
    /// The header first.
    pub lines: Box<dyn Iterator<Item = Line>>,
    /// The first line is made of keys. That of bare arrays may be a header or data.
    pub starts_with_keys: bool,
    /// The keys say that it is a drug list.
    pub names_drugs: bool,
    /// How many records stand in other arrays.
    pub set_aside: usize,
}

/// `None` if the file has no records at all.
pub fn of(collected: Collected<'_>) -> Option<Sheet> {
    let mut batches = collected.batches;
    let total = count(&batches);
    let names_drugs = names_drugs(&batches);
    if names_drugs {
        batches.retain(is_drug_list);
    } else {
        keep_commonest_shape(&mut batches);
    }
    if !names_drugs && collected.bare_rows.len() > count(&batches) {
        let lines = collected.bare_rows.into_iter().map(|row| Line {
            span: row.span.clone(),
            cells: row.elements().iter().take(COLUMNS_KEPT).map(cell).collect(),
        });
        let lines: Vec<Line> = lines.collect();
        return Some(Sheet {
            lines: Box::new(lines.into_iter()),
            starts_with_keys: false,
            names_drugs,
            set_aside: total,
        });
    }
    add_keys_as_fields(&mut batches);
    Some(Sheet {
        names_drugs,
        set_aside: total - count(&batches) + collected.bare_rows.len(),
        lines: Box::new(lines(batches)?),
        starts_with_keys: true,
    })
}

pub fn names_drugs(batches: &[Batch]) -> bool {
    batches.iter().any(is_drug_list)
}

fn count(batches: &[Batch]) -> usize {
    batches.iter().map(|batch| batch.records.len()).sum()
}

fn has(batch: &Batch, test: fn(&str) -> bool) -> bool {
    batch.context.inherited.has(test) || batch.records.iter().any(|record| record.fields.has(test))
}

/// A class may be called "Related agents", so only a key that is written as code is an aside.
fn is_aside(batch: &Batch) -> bool {
    batch.context.path.iter().any(|key| {
        let is_code = key.written.starts_with(char::is_lowercase) && !key.written.contains(' ');
        is_code && keys::is_aside(&key.words)
    })
}

fn is_drug_list(batch: &Batch) -> bool {
    let holder = batch.context.holder();
    let has_tier = has(batch, keys::states_tier) && holder != "tiers";
    let has_plain_drugs = has(batch, keys::is_plain_name) && (has_tier || holds_names(holder));
    !is_aside(batch) && (has(batch, keys::names_drug) || has_plain_drugs)
}

/// With no help from the keys, the list is the records that start with the commonest key.
fn keep_commonest_shape(batches: &mut Vec<Batch>) {
    let shape = |batch: &Batch| {
        let first = batch.records.first()?.fields.0.first()?;
        Some(first.header.clone())
    };
    batches.retain(|batch| !is_aside(batch));
    let mut sizes: HashMap<Option<Rc<str>>, usize> = HashMap::default();
    for batch in batches.iter() {
        *sizes.entry(shape(batch)).or_default() += batch.records.len();
    }
    let commonest = batches.iter().map(shape).max_by_key(|shape| sizes[shape]);
    batches.retain(|batch| Some(shape(batch)) == commonest);
}

/// Where arrays stand under different keys, each key is a tier, a plan or a class.
fn add_keys_as_fields(batches: &mut [Batch]) {
    let depths = batches.iter().map(|batch| batch.context.path.len());
    let tier_header = tier_header(batches);
    for depth in 0..depths.max().unwrap_or(0) {
        let header = header_of_keys(batches, depth);
        for batch in batches.iter_mut() {
            let Some(key) = batch.context.path.get(depth).cloned() else {
                continue;
            };
            let inherited = &mut batch.context.inherited;
            if keys::is_tier(&key.words) {
                let tier = key
                    .words
                    .trim_end_matches(" drugs")
                    .trim_end_matches(" agents");
                inherited.add(tier_header.clone(), tier);
            } else if let Some(header) = header
                && !keys::is_container(&key.words)
            {
                inherited.add(header.into(), &key.written);
            }
        }
    }
}

/// The header under which records state their own tier, if any does.
fn tier_header(batches: &[Batch]) -> Rc<str> {
    let mut records = batches.iter().flat_map(|batch| &batch.records);
    let own = records.find_map(|record| record.fields.find(|header| header.ends_with("tier")));
    own.map_or("tier".into(), |field| field.header.clone())
}

/// `None` where all arrays have the same key at this depth.
fn header_of_keys(batches: &[Batch], depth: usize) -> Option<&'static str> {
    let mut distinct = HashSet::default();
    let mut is_under_plans = false;
    for path in batches.iter().map(|batch| &batch.context.path) {
        if let Some(key) = path.get(depth)
            && !keys::is_container(&key.words)
            && !keys::is_tier(&key.words)
        {
            distinct.insert(&*key.words);
            is_under_plans |= path[..depth].last().is_some_and(|holder| {
                keys::suggests_plan(&holder.words) && keys::is_container(&holder.words)
            });
        }
    }
    if distinct.len() < 2 {
        return None;
    }
    let are_plans = is_under_plans
        || distinct.iter().all(|key| keys::suggests_plan(key))
        || drugs_repeat(batches, depth);
    Some(if are_plans { PLAN_HEADER } else { CLASS_HEADER })
}

/// Plans list much the same drugs, and classes do not.
fn drugs_repeat(batches: &[Batch], depth: usize) -> bool {
    /// Keys are plans if one listing in this many is of a drug that another key has too.
    const ONE_REPEAT_IN: usize = 4;
    let is_name = |header: &str| keys::names_drug(header) || keys::is_plain_name(header);
    let mut names = HashSet::default();
    let mut listings = HashSet::default();
    for batch in batches {
        let Some(key) = batch.context.path.get(depth) else {
            continue;
        };
        for record in &batch.records {
            let name = batch.context.inherited.find(is_name);
            if let Some(name) = name.or_else(|| record.fields.find(is_name)) {
                // Under two plans, each class has the same drugs, and is still a class.
                let above = batch.context.path[..depth].last().map(|key| &key.words);
                names.insert((above, &name.text));
                listings.insert((above, &key.words, &name.text));
            }
        }
    }
    let repeats = listings.len() - names.len();
    repeats > 0 && repeats * ONE_REPEAT_IN >= listings.len()
}

/// The columns, by header and by how many inherited fields had that header before.
#[derive(Default)]
struct Columns {
    headers: Vec<String>,
    places: HashMap<(Rc<str>, usize), usize>,
}

impl Columns {
    /// The column of each field, adding those that are new. A class and its subclass each get
    /// one. Any other header has one column, where the innermost value stands.
    fn place<'f>(&mut self, fields: impl Iterator<Item = &'f Field>) -> Vec<(usize, &'f str)> {
        let mut classes = 0;
        let mut placed = Vec::new();
        for field in fields {
            let mut repeat = 0;
            if &*field.header == CLASS_HEADER {
                repeat = classes;
                classes += 1;
            }
            let key = (field.header.clone(), repeat);
            if self.headers.len() < COLUMNS_KEPT && !self.places.contains_key(&key) {
                self.places.insert(key.clone(), self.headers.len());
                self.headers.push(field.header.to_string());
            }
            if let Some(column) = self.places.get(&key)
                && !field.text.is_empty()
            {
                placed.push((*column, &*field.text));
            }
        }
        placed
    }
}

/// Rows are made one at a time, so that the caller can stop at its limit.
fn lines(batches: Vec<Batch>) -> Option<impl Iterator<Item = Line>> {
    let mut columns = Columns::default();
    for batch in &batches {
        for record in &batch.records {
            let inherited = batch.context.inherited.0.iter();
            columns.place(inherited.chain(&record.fields.0));
        }
    }
    let header = Line {
        span: batches.first()?.records.first()?.span.clone(),
        cells: columns.headers.clone(),
    };
    let records = batches.into_iter().flat_map(|batch| {
        let inherited = Rc::new(batch.context.inherited);
        let records = batch.records.into_iter();
        records.map(move |record| (inherited.clone(), record))
    });
    let rows = records.map(move |(inherited, record)| {
        let mut cells = vec![String::new(); columns.headers.len()];
        for (column, text) in columns.place(inherited.0.iter().chain(&record.fields.0)) {
            text.clone_into(&mut cells[column]);
        }
        Line {
            span: record.span,
            cells,
        }
    });
    Some(std::iter::once(header).chain(rows))
}
