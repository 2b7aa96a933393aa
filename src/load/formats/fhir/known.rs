//! Extensions that this thread has already parsed and judged.
//!
//! Nine tenths of an export is the same few hundred extensions in nearly the same order.
//! Comparing the input with the one that it may be is far quicker than parsing it.
//! That is safe because a complete JSON object cannot be the start of a longer value.

use std::rc::Rc;

use foldhash::HashMap;
use serde_json::Value;

use super::extension::Extensions;
use super::guide::{Fault, check_extension, wanted};
use super::statement::Statement;
use super::text_tree::TextTree;
use crate::load::Checks;
use crate::load::formats::json::{Cursor, Error};

/// Roughly what a parsed extension takes in memory, beyond two copies of its text.
const PARSED_WEIGHT: usize = 2048;
/// The same for a fork in a tree of followers.
const FOLLOWER_WEIGHT: usize = 128;

#[derive(Default)]
pub struct KnownExtensions {
    checks: Checks,
    all: Vec<Known>,
    objects: TextTree,
    /// The extensions that the latest lists all started with, and their text from the `[` on.
    lead: Vec<usize>,
    lead_text: Vec<u8>,
    /// Values that are no objects, and so no valid extensions.
    others: HashMap<Rc<str>, usize>,
    /// The raw text of two more elements that nearly every listing repeats.
    pub last_profile: String,
    pub last_code: String,
    /// Roughly how much memory all this takes.
    pub weight: usize,
}

pub struct Known {
    text: Rc<str>,
    pub value: Value,
    /// Empty for an extension that is not the guide's.
    pub name: String,
    pub role: Role,
    pub faults: Vec<Fault>,
    /// Read once here, for all the terms that it is part of.
    pub statement: Option<Box<Statement>>,
    /// It points at a contained resource, so its meaning depends on the record around it.
    pub is_local: bool,
    /// Those that have come after it, which are mostly one or two.
    followers: TextTree,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    NamesFormulary,
    Term,
    Foreign,
}

impl KnownExtensions {
    pub fn new(checks: Checks) -> KnownExtensions {
        KnownExtensions {
            checks,
            ..KnownExtensions::default()
        }
    }

    pub fn get(&self, id: usize) -> &Known {
        &self.all[id]
    }

    /// Reads the list of extensions at the cursor, and adds their ids to `ids`.
    pub fn read_list(&mut self, cursor: &mut Cursor, ids: &mut Vec<usize>) -> Result<(), Error> {
        let start = ids.len();
        let has_lead = !self.lead.is_empty() && cursor.rest().starts_with(&self.lead_text);
        if has_lead {
            cursor.at += self.lead_text.len();
            ids.extend(&self.lead);
        }
        while cursor.element(ids.len() - start)? {
            let previous = ids[start..].last().copied();
            ids.push(self.read(cursor, previous)?);
        }
        if !has_lead {
            self.change_lead(&ids[start..]);
        }
        Ok(())
    }

    /// Keeps as much of the lead as this list has too. If that is none, the list is the next guess.
    fn change_lead(&mut self, list: &[usize]) {
        let pairs = self.lead.iter().zip(list);
        let len = match pairs.take_while(|(a, b)| a == b).count() {
            0 => list.len(),
            shared => shared,
        };
        self.lead.clear();
        self.lead_text.clear();
        for &id in list[..len]
            .iter()
            .take_while(|id| self.all[**id].value.is_object())
        {
            let mark = if self.lead.is_empty() { b'[' } else { b',' };
            self.lead_text.push(mark);
            self.lead_text.extend(self.all[id].text.as_bytes());
            self.lead.push(id);
        }
    }

    /// Reads the extension at the cursor. `previous` is the one before it in its list.
    #[inline]
    pub fn read(&mut self, cursor: &mut Cursor, previous: Option<usize>) -> Result<usize, Error> {
        let Some(previous) = previous else {
            return self.read_any(cursor);
        };
        let likeliest = self.all[previous].followers.candidate(cursor.rest());
        if let Some(id) = likeliest
            && self.steps_over(id, cursor)
        {
            return Ok(id);
        }
        let id = self.read_any(cursor)?;
        self.add_follower(previous, id);
        Ok(id)
    }

    fn add_follower(&mut self, previous: usize, id: usize) {
        if !self.all[id].value.is_object() {
            return;
        }
        let mut followers = std::mem::take(&mut self.all[previous].followers);
        self.insert(id, &mut followers);
        self.all[previous].followers = followers;
        self.weight += FOLLOWER_WEIGHT;
    }

    fn insert(&self, id: usize, tree: &mut TextTree) {
        let text = self.all[id].text.as_bytes();
        let nearest = tree.candidate(text);
        let nearest = nearest.map_or("", |nearest| &self.all[nearest].text);
        tree.insert(id, text, nearest.as_bytes());
    }

    fn read_any(&mut self, cursor: &mut Cursor) -> Result<usize, Error> {
        if let Some(id) = self.objects.candidate(cursor.rest())
            && self.steps_over(id, cursor)
        {
            return Ok(id);
        }
        let text = cursor.text()?;
        if text.starts_with('{') {
            self.new_object(text)
        } else {
            self.other(text)
        }
    }

    fn steps_over(&self, id: usize, cursor: &mut Cursor) -> bool {
        let text = self.all[id].text.as_bytes();
        let is_next = cursor.rest().starts_with(text);
        if is_next {
            cursor.at += text.len();
        }
        is_next
    }

    fn new_object(&mut self, text: &str) -> Result<usize, Error> {
        let id = self.learn(text)?;
        let mut objects = std::mem::take(&mut self.objects);
        self.insert(id, &mut objects);
        self.objects = objects;
        Ok(id)
    }

    fn other(&mut self, text: &str) -> Result<usize, Error> {
        if let Some(id) = self.others.get(text) {
            return Ok(*id);
        }
        let id = self.learn(text)?;
        self.others.insert(self.all[id].text.clone(), id);
        Ok(id)
    }

    fn learn(&mut self, text: &str) -> Result<usize, Error> {
        let value: Value = serde_json::from_str(text)?;
        let name = Extensions::name_of(&value).to_owned();
        let role = match name.to_lowercase().as_str() {
            "formularyreference" | "planid" => Role::NamesFormulary,
            "" => Role::Foreign,
            _ => Role::Term,
        };
        let is_local = text.contains("\"#");
        let text: Rc<str> = text.into();
        self.weight += 2 * text.len() + PARSED_WEIGHT;
        self.all.push(Known {
            text,
            faults: wanted(check_extension(&value), self.checks),
            statement: Statement::of(&name, &value).map(Box::new),
            value,
            name,
            role,
            is_local,
            followers: TextTree::default(),
        });
        Ok(self.all.len() - 1)
    }

    pub fn list(&self, ids: &[usize]) -> Extensions<'_> {
        Extensions(
            ids.iter()
                .map(|id| (self.all[*id].name.as_str(), &self.all[*id].value))
                .collect(),
        )
    }
}
