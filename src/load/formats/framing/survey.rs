//! Tells JSON of a published schema, perhaps under wrapper keys, from any other JSON.

use std::io;

use memchr::memmem;
use serde_json::Value;

use crate::load::formats::fhir::bundle;
use crate::load::formats::json::value::{each, text};
use crate::load::formats::json::{Cursor, Error};
use crate::load::source::{Decoder, past_limit};

/// Most files show what they are at once, so a longer head is read only when it is needed.
const HEAD_SIZES: [usize; 3] = [16 << 10, 256 << 10, 4 << 20];
/// How many objects and arrays may stand around a record.
const DEEPEST: usize = 8;
/// How far down records are looked for, only to say that they are out of reach.
const DEEPEST_SEARCH: usize = 128;
/// Any of these makes a file FHIR, even if its records do not say their type.
const FHIR_SIGNS: [&str; 3] = ["\"resourceType\"", "usdf-", "\"fullUrl\""];
/// Where the syntax is damaged, all the names of one of these sets tell a schema.
const SCHEMA_SIGNS: [&[&str]; 3] = [
    &["\"plans\"", "\"plan_id\""],
    &["\"marketing_name\"", "\"plan_id\""],
    &["\"prior_auth_new_starts_only\""],
];
/// A plan of `plans.json` has none of these, and a payer's own list of a plan's drugs has some.
const DRUG_SIGNS: [&str; 5] = [
    "\"drug_name\"",
    "\"rxnorm_id\"",
    "\"rxcui\"",
    "\"drugs\"",
    "\"tier\"",
];

/// Where a value has records of FHIR, of the marketplace or of this program's exports.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Records {
    /// It is one, or an array of them.
    Bare,
    /// They stand under the keys of some other object.
    Wrapped,
    Absent,
}

/// Looks at the head of a file, and leaves it unread.
pub fn file(json: &mut Decoder) -> io::Result<Records> {
    for size in HEAD_SIZES {
        let head = json.head(size)?;
        let is_fhir = FHIR_SIGNS.iter().any(|sign| contains(head, sign));
        let has_all = |signs: &&[&str]| signs.iter().all(|sign| contains(head, sign));
        match first_records(head, DEEPEST) {
            Ok(records) => return Ok(records),
            Err(_)
                if is_fhir
                    && matches!(first_records(head, DEEPEST_SEARCH), Ok(Records::Wrapped)) =>
            {
                return Err(past_limit(format!(
                    "its records stand inside more than the limit of {} wrappers; save them without those",
                    DEEPEST - 1
                )));
            }
            Err(_) if is_fhir => return Ok(Records::Bare),
            Err(Error::Cut) => {}
            Err(_) if SCHEMA_SIGNS.iter().any(has_all) => return Ok(Records::Bare),
            Err(_) => {}
        }
    }
    Ok(Records::Absent)
}

fn contains(bytes: &[u8], sign: &str) -> bool {
    memmem::find(bytes, sign.as_bytes()).is_some()
}

/// Ends in `Error::Cut` if the head has none.
fn first_records(head: &[u8], levels_left: usize) -> Result<Records, Error> {
    let mut cursor = Cursor::checking_all(head);
    loop {
        let records = look(&mut cursor, levels_left, Level::Top)?;
        if records != Records::Absent {
            return Ok(records);
        }
    }
}

/// Stops at the first record. If there is none, the cursor is past the value.
pub fn value(cursor: &mut Cursor) -> Result<Records, Error> {
    look(cursor, DEEPEST, Level::Top)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Top,
    UnderKey,
}

fn look(cursor: &mut Cursor, levels_left: usize, level: Level) -> Result<Records, Error> {
    match cursor.peek()? {
        b'{' if levels_left > 0 => return look_at_object(cursor, levels_left, level),
        b'[' if levels_left > 0 => {
            let mut index = 0;
            while cursor.element(index)? {
                let records = look(cursor, levels_left - 1, level)?;
                if records != Records::Absent {
                    return Ok(records);
                }
                index += 1;
            }
        }
        _ => {
            cursor.skip()?;
        }
    }
    Ok(Records::Absent)
}

fn look_at_object(cursor: &mut Cursor, levels_left: usize, level: Level) -> Result<Records, Error> {
    let whole = cursor.rest();
    let start = cursor.at;
    let mut seen = Seen::default();
    for index in 0.. {
        let Some(name) = cursor.member(index)? else {
            break;
        };
        let rest = cursor.rest();
        let value_start = cursor.at;
        match &*name {
            "resourceType" | "prior_auth_new_starts_only" | "npi" => return Ok(Records::Bare),
            "entry" if rest.starts_with(b"[") && bundle::holds_resources(rest)? => {
                return Ok(Records::Bare);
            }
            // A resource whose type comes last is no wrapper of those that it contains.
            "contained" => {
                cursor.skip()?;
            }
            _ if look(cursor, levels_left - 1, Level::UnderKey)? != Records::Absent => {
                return Ok(Records::Wrapped);
            }
            _ => seen.note(&name, &rest[..cursor.at - value_start]),
        }
    }
    let is_marketplace = seen.is_drug() || seen.is_plan(&whole[..cursor.at - start], level);
    Ok(if is_marketplace {
        Records::Bare
    } else {
        Records::Absent
    })
}

/// The members of an object that tell a marketplace record.
#[derive(Default)]
struct Seen<'a> {
    names_drug: bool,
    plans: Option<&'a [u8]>,
    has_plan_id: bool,
    describes_plan: bool,
    prices_tiers: bool,
}

impl<'a> Seen<'a> {
    fn note(&mut self, name: &str, raw: &'a [u8]) {
        match name {
            "drug_name" | "rxnorm_id" => self.names_drug = true,
            "plans" => self.plans = Some(raw),
            "plan_id" => self.has_plan_id = true,
            "marketing_name" | "plan_id_type" | "summary_url" => self.describes_plan = true,
            "formulary" => self.prices_tiers = contains(raw, "\"drug_tier\""),
            _ => {}
        }
    }

    /// Entries that name no plan are one list, which is read like any other list of records.
    fn is_drug(&self) -> bool {
        let Some(plans) = self.plans.filter(|_| self.names_drug) else {
            return false;
        };
        let plans: Value = serde_json::from_slice(plans).unwrap_or_default();
        each(&plans)
            .iter()
            .any(|entry| text(&entry["plan_id"]).is_some() && entry.get("drug_tier").is_some())
    }

    /// Under a key, a plan with no prices only describes the list that stands beside it.
    fn is_plan(&self, raw: &[u8], level: Level) -> bool {
        self.has_plan_id
            && (self.prices_tiers || (self.describes_plan && level == Level::Top))
            && !DRUG_SIGNS.iter().any(|sign| contains(raw, sign))
    }
}
