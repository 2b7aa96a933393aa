//! Reads back what `formulary export` writes, and what `search` prints as CSV.

use serde_json::Value;

use super::dates::{self, Reading};
use super::rows::Row;
use super::{codes, limit_text};
use crate::load::draft::{Draft, NamedFormulary};
use crate::load::formats::json::value::each;
use crate::load::formats::rules::{INCOMPLETE_EXPORT, UNREADABLE_RECORD, UNREADABLE_VALUE};
use crate::model::text::{LIST_SEPARATOR, excerpt, paragraphs, stated};
use crate::model::{
    Alternative, Answer, Breadth, Day, Drug, Finding, Format, Gap, Origin, OtherRxcui, Period,
    Pharmacy, QuantityLimit, Requirement, Status, Terms, Tier,
};

pub fn is_export<'a>(names: impl Iterator<Item = &'a str>) -> bool {
    const SIGNS: [&str; 4] = [
        "drug",
        "formulary_name",
        "prior_auth_new_starts_only",
        "quantity_limit_text",
    ];
    names.filter(|name| SIGNS.contains(name)).count() == SIGNS.len()
}

pub fn read_row(header: &[String], row: &Row, draft: &mut Draft) {
    let field = |name: &str| {
        let cell = header
            .iter()
            .position(|own| own == name)
            .map_or("", |column| row.cell(column));
        // Only CSV has the apostrophe that keeps a cell from running as a formula.
        cell.strip_prefix('\'')
            .filter(|rest| row.is_from_text() && rest.starts_with(['=', '+', '-', '@', '\'']))
            .unwrap_or(cell)
            .to_owned()
    };
    if row.is_total() {
        return draft.skip(row.origin.file, "total");
    } else if row.is_from_text() && row.cells.len() < header.len() {
        return draft.findings.add(
            UNREADABLE_RECORD
                .found(row.origin, "the row is cut short")
                .leaving(Gap::Record),
        );
    }
    read(&field, row.origin, draft);
}

pub fn read_object(object: &Value, origin: Origin, draft: &mut Draft) {
    let plain = |value: &Value| {
        value
            .as_str()
            .map_or_else(|| value.to_string(), str::to_owned)
    };
    read(
        &|name| {
            each(&object[name])
                .iter()
                .map(plain)
                .collect::<Vec<_>>()
                .join(LIST_SEPARATOR)
        },
        origin,
        draft,
    );
}

fn read(field: &dyn Fn(&str) -> String, origin: Origin, draft: &mut Draft) {
    let is_first = draft.formats.insert((origin.file, Format::Export));
    let mut values = Values {
        field,
        origin,
        faults: Vec::new(),
    };
    if values.text("drug").is_none() && values.text("formulary").is_none() {
        let finding = UNREADABLE_RECORD.found(origin, "the row names no drug");
        return draft.findings.add(finding.leaving(Gap::Record));
    }
    let terms = terms(&mut values);
    if values.flag("data_incomplete") == Answer::Yes && is_first {
        let message = "it was exported from incomplete data";
        let finding = INCOMPLETE_EXPORT.found(Origin::start_of(origin.file), message);
        draft
            .findings
            .add(finding.on("export").leaving(Gap::Missing));
    }
    let drug = drug(&mut values);
    let formulary = NamedFormulary {
        name: values.text("formulary_name"),
        status: values.status("formulary_status"),
        period: values.period("formulary_start", "formulary_end"),
        ..NamedFormulary::with_id(values.text("formulary").unwrap_or_default())
    };
    for fault in values.faults {
        draft.findings.add(fault.on(&drug.name));
    }
    draft.add_row(origin, drug, formulary, terms);
}

fn terms(values: &mut Values) -> Terms {
    let tier_name = values.text("tier_name");
    let tier = values
        .text("tier")
        .map(|code| Tier::new(&code, tier_name.as_deref()));
    let by_tier = tier.as_ref().and_then(Tier::preference);
    let preferred = values.flag("preferred").known();
    let pharmacies = values.list("pharmacy_types").into_iter();
    let alternatives = values.list("alternatives").into_iter();
    let alternative = |name| Alternative {
        name,
        reference: None,
        drug: None,
    };
    Terms {
        tier,
        preferred: preferred.filter(|it| Some(*it) != by_tier),
        status: values.status("status"),
        period: values.period("start", "end"),
        prior_auth: Requirement {
            applies: values.flag("prior_auth"),
            new_starts_only: values.flag("prior_auth_new_starts_only"),
        },
        step_therapy: Requirement {
            applies: values.flag("step_therapy"),
            new_starts_only: values.flag("step_therapy_new_starts_only"),
        },
        quantity_limit: values.flag("quantity_limit"),
        limit: limit(values.text("quantity_limit_text")),
        pharmacies: pharmacies.map(|code| Pharmacy::new(&code, None)).collect(),
        mail_order: values.flag("mail_order"),
        notes: paragraphs(&(values.field)("notes")),
        alternatives: alternatives.map(alternative).collect(),
        cautions: values.list("cautions"),
    }
}

fn drug(values: &mut Values) -> Drug {
    let origin = values.origin;
    let rxcui = values.text("rxcui");
    let rxcui = rxcui.map(|it| codes::rxcui(it, origin, &mut values.faults));
    let ndcs = values.list("ndcs").into_iter();
    let ndcs = ndcs.map(|it| codes::ndc(it, origin, &mut values.faults));
    // A drug with no name was exported under one that is made of its codes.
    let nameless = Drug::new(None, rxcui, ndcs.collect());
    let name = values.text("drug").filter(|name| *name != nameless.name);
    let other_rxcuis = values.list("other_rxcuis").into_iter();
    let other_rxcui = |code| OtherRxcui {
        code,
        breadth: Breadth::Unknown,
    };
    Drug {
        other_rxcuis: other_rxcuis.map(other_rxcui).collect(),
        form: values.text("form"),
        classes: values.list("classes"),
        synonyms: values.list("synonyms"),
        ..Drug::new(name, nameless.rxcui, nameless.ndcs)
    }
}

/// Reads one listing's typed fields, and notes those that are not of their type.
struct Values<'a> {
    field: &'a dyn Fn(&str) -> String,
    origin: Origin,
    faults: Vec<Finding>,
}

impl Values<'_> {
    fn text(&self, name: &str) -> Option<String> {
        stated(&(self.field)(name))
    }

    fn list(&self, name: &str) -> Vec<String> {
        let items = (self.field)(name);
        items.split(LIST_SEPARATOR).filter_map(stated).collect()
    }

    fn flag(&mut self, name: &str) -> Answer {
        match (self.field)(name).trim().to_lowercase().as_str() {
            "yes" | "true" => return Answer::Yes,
            "no" | "false" => return Answer::No,
            "" | "not stated" => {}
            _ => self.report(name, "is neither yes nor no", Gap::Value),
        }
        Answer::NotStated
    }

    fn status(&mut self, name: &str) -> Option<Status> {
        let status = Status::parse(&self.text(name)?);
        if status.is_none() {
            self.report(name, "is no status", Gap::Value);
        }
        status
    }

    fn period(&mut self, start: &str, end: &str) -> Period {
        Period {
            start: self.day(start),
            end: self.day(end),
        }
    }

    fn day(&mut self, name: &str) -> Option<Day> {
        match dates::read(&self.text(name)?) {
            Some(Reading::Sure(day)) => Some(day),
            Some(Reading::Guessed(day)) => {
                let doubt = format!("was read as {day}; write dates in that form to be sure");
                self.report(name, &doubt, Gap::Meaning);
                Some(day)
            }
            None => {
                self.report(name, "is no date such as 2026-01-31", Gap::Value);
                None
            }
        }
    }

    fn report(&mut self, name: &str, complaint: &str, gap: Gap) {
        let value = excerpt(&(self.field)(name));
        let message = format!("{name} is \"{value}\", which {complaint}");
        let finding = UNREADABLE_VALUE.found(self.origin, message);
        self.faults.push(finding.leaving(gap));
    }
}

/// The parts, where they print as the same words again. Otherwise the words as they are.
fn limit(words: Option<String>) -> QuantityLimit {
    let parsed = words.as_deref().map(limit_text::parse).unwrap_or_default();
    if parsed.words() == words {
        parsed
    } else {
        QuantityLimit {
            description: words,
            ..QuantityLimit::default()
        }
    }
}
