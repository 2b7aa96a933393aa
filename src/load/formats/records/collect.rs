//! Finds the records in a tree, at any depth, each with what the objects around it say.

use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::fields::{FIELD_BYTES, Field, Fields};
use super::limits::{Excess, MOST_RECORDS, MOST_TABLE_BYTES};
use super::tree::Node;
use super::{grid, keys};

pub const DRUG_HEADER: &str = "drug name";
pub const PLAN_HEADER: &str = "plan name";
pub const CLASS_HEADER: &str = "class";

pub struct Record {
    pub span: Range<usize>,
    pub fields: Fields,
}

/// The records of one array, and what they share.
pub struct Batch {
    pub context: Context,
    pub records: Vec<Record>,
}

/// What stands around a value.
#[derive(Clone, Default)]
pub struct Context {
    /// The keys that lead to it, outermost first.
    pub path: Vec<Key>,
    /// The fields of the classes, plans or drug that it is in.
    pub inherited: Fields,
    /// The names of the cells of arrays.
    headers: Option<Rc<[Option<Rc<str>>]>>,
}

#[derive(Clone)]
pub struct Key {
    pub written: Rc<str>,
    pub words: Rc<str>,
}

impl Context {
    /// The nearest key, in words.
    pub fn holder(&self) -> &str {
        self.path.last().map_or("", |key| &key.words)
    }

    /// A key may become a field too.
    fn weight(&self) -> usize {
        let keys = self.path.iter().map(|key| FIELD_BYTES + key.written.len());
        self.inherited.weight() + keys.sum::<usize>()
    }

    fn is_in_drug(&self) -> bool {
        self.inherited.has(keys::names_drug)
    }
}

#[derive(Default)]
pub struct Collected<'t> {
    pub batches: Vec<Batch>,
    /// Arrays of cells that nothing names. The first may be a header.
    pub bare_rows: Vec<&'t Node<'t>>,
    /// Each key in words, since a file repeats a few keys many times.
    words: HashMap<&'t str, Rc<str>>,
    /// Bare rows count too.
    record_count: usize,
    /// Of the records, each with all that it inherits.
    weight: usize,
}

/// Whether an object is one of many, or only wraps the file's list.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Element,
    Wrapper,
}

pub fn collect<'t>(root: &'t Node<'t>) -> Collected<'t> {
    let mut collected = Collected::default();
    collected.value(root, &Context::default());
    collected
}

impl<'t> Collected<'t> {
    /// Once there is one, nothing more is collected.
    pub fn excess(&self) -> Option<Excess> {
        if self.record_count > MOST_RECORDS {
            Some(Excess::Records)
        } else if self.weight > MOST_TABLE_BYTES {
            Some(Excess::Memory)
        } else {
            None
        }
    }

    /// Every record is made here, so that each counts towards the limits.
    fn record(&mut self, span: Range<usize>, fields: Fields, context: &Context) -> Record {
        self.record_count += 1;
        self.weight += fields.weight() + context.weight();
        Record { span, fields }
    }

    fn value(&mut self, node: &'t Node<'t>, context: &Context) {
        if self.excess().is_some() {
            return;
        }
        let mut records = Vec::new();
        if node.is_list() {
            records = self.list(node, context);
        } else if grid::is_columnar(node) {
            for (span, fields) in grid::transpose(node) {
                if self.excess().is_some() {
                    break;
                }
                records.push(self.record(span, fields, context));
            }
        } else if is_keyed(node, context.holder()) {
            records = self.keyed(node, context);
        } else {
            let lone = self.object(node, context, Standing::Wrapper);
            records.extend(lone.filter(|record| record.fields.has(keys::names_drug)));
        }
        if !records.is_empty() {
            self.batches.push(Batch {
                context: context.clone(),
                records,
            });
        }
    }

    fn list(&mut self, list: &'t Node<'t>, context: &Context) -> Vec<Record> {
        let mut records = Vec::new();
        for element in list.elements() {
            if self.excess().is_some() {
                break;
            }
            let span = element.span.clone();
            if element.is_object() {
                records.extend(self.object(element, context, Standing::Element));
            } else if let Some(name) = element.text() {
                if holds_names(context.holder()) && !name.is_empty() {
                    let mut fields = Fields::default();
                    fields.add(DRUG_HEADER.into(), name);
                    records.push(self.record(span, fields, context));
                }
            } else if !grid::is_row(element) {
                self.value(element, context);
            } else if element.is_whole {
                match &context.headers {
                    Some(headers) => {
                        let fields = grid::named_cells(headers, element);
                        records.push(self.record(span, fields, context));
                    }
                    None => {
                        self.record_count += 1;
                        self.bare_rows.push(element);
                    }
                }
            }
        }
        records
    }

    /// Records that stand each under its own name, code or plan.
    fn keyed(&mut self, object: &'t Node<'t>, context: &Context) -> Vec<Record> {
        let mut records = Vec::new();
        for (key, node) in object.members() {
            if self.excess().is_some() {
                break;
            }
            let Some(mut record) = self.object(node, context, Standing::Element) else {
                continue;
            };
            let is_named = record.fields.has(keys::names_drug)
                || record.fields.has(keys::is_plain_name)
                || keys::is_index(key);
            let header = match (context.is_in_drug(), is_named) {
                (true, _) if keys::suggests_plan(context.holder()) => PLAN_HEADER,
                (true, _) => context.holder(),
                (false, true) => "key",
                (false, false) => DRUG_HEADER,
            };
            record.fields.add(header.into(), key);
            records.push(record);
        }
        records
    }

    /// The object as a record, or `None` if it holds records, which are then collected.
    fn object(
        &mut self,
        object: &'t Node<'t>,
        context: &Context,
        standing: Standing,
    ) -> Option<Record> {
        let mut flat = Vec::new();
        let mut nested = Vec::new();
        for (key, node) in object.members() {
            let words = self.words.entry(key);
            let words = words.or_insert_with(|| keys::words(key).into()).clone();
            if holds_records(&words, node) {
                let written = Rc::from(&**key);
                nested.push((Key { written, words }, node));
            } else {
                flat.push((words, node));
            }
        }
        let mut fields = Fields::of(&flat);
        let is_drug = is_drug(&fields, &nested, context);
        if is_drug && !nested.is_empty() {
            // A drug's own restrictions or packages are cells. Only what has tiers is more rows.
            let (listings, cells) = nested
                .into_iter()
                .partition(|(key, node)| !keys::is_aside(&key.words) && has_tier_below(node));
            nested = listings;
            flat.extend(cells.into_iter().map(|(key, node)| (key.words, node)));
            fields = Fields::of(&flat);
        }
        if nested.is_empty() {
            let is_empty_holder = !fields.has(keys::states_tier)
                && flat.iter().any(|(words, node)| {
                    keys::is_container(words) && node.is_list() && node.elements().is_empty()
                });
            if context.is_in_drug() {
                name_for_holder(&mut fields, context.holder());
            }
            let record = self.record(object.span.clone(), fields, context);
            return (object.is_whole && !is_empty_holder).then_some(record);
        }
        // This copy is not kept, but very many large ones would take minutes.
        self.weight += context.weight();
        let mut inner = context.clone();
        if let Some(headers) = grid::headers(object) {
            inner.headers = Some(headers.into());
        }
        // A wrapper's source, date and status are about the file, not about each drug.
        if is_drug || standing == Standing::Element {
            hand_down(fields, is_drug, &mut inner);
        }
        for (key, node) in nested {
            if !grid::names_columns(&key.words) || node.is_object() {
                inner.path.push(key);
                self.value(node, &inner);
                inner.path.pop();
            }
        }
        None
    }
}

/// A plain name is a drug's if the object has a tier, or stands in a list of drugs, and holds none.
fn is_drug(fields: &Fields, nested: &[(Key, &Node)], context: &Context) -> bool {
    if fields.has(keys::names_drug) || context.is_in_drug() {
        return true;
    }
    let holds_drugs = nested.iter().any(|(key, node)| {
        keys::lists_drugs(&key.words)
            || (!keys::is_aside(&key.words) && has_below(node, keys::names_drug))
    });
    let holds_plans = nested.iter().any(|(key, _)| &*key.words == "plans");
    fields.has(keys::is_plain_name)
        && !holds_drugs
        && (fields.has(keys::states_tier) || holds_plans || holds_names(context.holder()))
}

/// Inside a drug, a plain name is that of a plan, a strength or whatever the list holds.
fn name_for_holder(fields: &mut Fields, holder: &str) {
    for field in &mut fields.0 {
        if keys::is_plain_name(&field.header) && !keys::lists_drugs(holder) {
            field.header = if keys::suggests_plan(holder) {
                PLAN_HEADER.into()
            } else {
                holder.trim_end_matches('s').into()
            };
        }
    }
}

/// Adds an object's fields to those that the records below it inherit.
fn hand_down(fields: Fields, is_drug: bool, context: &mut Context) {
    let has_drug_name = fields.has(|header| keys::names_drug(header) && header.ends_with("name"));
    for Field { header, text } in fields.0 {
        let header = if !keys::is_plain_name(&header) || has_drug_name {
            header
        } else if is_drug {
            DRUG_HEADER.into()
        } else if keys::suggests_plan(context.holder()) {
            PLAN_HEADER.into()
        } else if context.holder() == "tiers" {
            "tier name".into()
        } else {
            CLASS_HEADER.into()
        };
        context.inherited.0.push(Field { header, text });
    }
}

/// Whether bare strings under this key are the names of drugs.
pub fn holds_names(words: &str) -> bool {
    keys::lists_drugs(words) || keys::is_tier(words)
}

fn holds_records(words: &str, node: &Node) -> bool {
    if node.is_list() {
        let is_record = |element: &Node| element.text().is_none() || holds_names(words);
        return node.elements().iter().any(is_record);
    }
    grid::is_columnar(node)
        || is_keyed(node, words)
        || node
            .members()
            .iter()
            .any(|(key, inner)| inner.text().is_none() && holds_records(&keys::words(key), inner))
}

/// An object whose members are all records with a tier, or all records that name a drug.
fn is_keyed(object: &Node, holder: &str) -> bool {
    let members = object.members();
    let all_have = |test: fn(&str) -> bool| {
        members.iter().all(|(_, record)| {
            let mut fields = record.members().iter();
            fields.any(|(key, value)| value.text().is_some() && test(&keys::words(key)))
        })
    };
    let least = if keys::is_container(holder) { 1 } else { 2 };
    members.len() >= least && (all_have(keys::states_tier) || all_have(keys::names_drug))
}

fn has_tier_below(node: &Node) -> bool {
    has_below(node, keys::states_tier)
}

fn has_below(node: &Node, test: fn(&str) -> bool) -> bool {
    let mut members = node.members().iter();
    node.elements().iter().any(|inner| has_below(inner, test))
        || members.any(|(key, inner)| test(&keys::words(key)) || has_below(inner, test))
}
