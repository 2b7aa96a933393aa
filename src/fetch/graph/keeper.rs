//! Runs searches and writes what they find, each resource once.

use std::borrow::Cow;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom, Write};

use anyhow::{Context, Result};
use foldhash::HashSet;
use serde_json::Value;

use crate::fetch::client::Client;
use crate::fetch::failure::{Halt, Refusal, unless_unsupported};
use crate::fetch::folder::{Bookmark, Folder};
use crate::fetch::request::Request;
use crate::fetch::resource::{self, AREA, KINDS, LIST, PLAN};
use crate::fetch::search::{Ending, Found, Search};

/// Enough to make few requests, and few enough for any server's longest address.
const IDS_PER_SEARCH: usize = 40;

/// Whether a resource belongs in the download.
pub type Filter<'a> = &'a dyn Fn(&Value) -> bool;

pub struct Keeper<'a> {
    client: &'a Client,
    folder: &'a mut Folder,
    /// By kind: the file, and the ids in it.
    kept: BTreeMap<&'static str, (File, HashSet<String>)>,
    /// The InsurancePlans or Lists, without their bulky parts.
    pub plans: Vec<Value>,
    pub needed_drugs: BTreeSet<String>,
    /// How many wanted resources have been seen, new or not.
    pub wanted_seen: usize,
}

impl<'a> Keeper<'a> {
    /// Takes up what an earlier attempt wrote.
    pub fn open(client: &'a Client, folder: &'a mut Folder) -> Result<Keeper<'a>> {
        if !folder.has_searched() {
            folder.start_again()?;
        }
        let mut keeper = Keeper {
            client,
            folder,
            kept: BTreeMap::new(),
            plans: Vec::new(),
            needed_drugs: BTreeSet::new(),
            wanted_seen: 0,
        };
        for kind in KINDS {
            if !keeper.folder.path().join(file_name(kind)).exists() {
                continue;
            }
            let mut reader = BufReader::new(keeper.folder.file(&file_name(kind))?);
            let mut ids = HashSet::default();
            let mut line = Vec::new();
            let mut whole = 0;
            while reader.read_until(b'\n', &mut line)? > 0
                && line.ends_with(b"\n")
                && let Ok(value) = serde_json::from_slice::<Value>(&line)
            {
                whole += line.len() as u64;
                ids.insert(identity(&value));
                keeper.note(value);
                line.clear();
            }
            // A line that was cut off is dropped, and comes again with its page.
            let mut file = reader.into_inner();
            file.set_len(whole)?;
            file.seek(SeekFrom::End(0))?;
            keeper.folder.set_count(&file_name(kind), ids.len() as u64);
            keeper.kept.insert(kind, (file, ids));
        }
        Ok(keeper)
    }

    fn note(&mut self, mut value: Value) {
        self.needed_drugs
            .extend(resource::drugs(&value).map(String::from));
        if value["resourceType"] == PLAN || value["resourceType"] == LIST {
            value["entry"] = Value::Null;
            self.plans.push(value);
        }
    }

    pub fn has_any(&self, kind: &str) -> bool {
        self.kept.get(kind).is_some_and(|(_, ids)| !ids.is_empty())
    }

    pub fn has(&self, kind: &str, id: &str) -> bool {
        self.kept.get(kind).is_some_and(|(_, ids)| ids.contains(id))
    }

    pub fn warn(&mut self, warning: &str) {
        self.folder.warn(self.client.redact(warning));
    }

    fn keep(&mut self, found: Found, is_wanted: Filter) -> Result<()> {
        if let Some(warning) = resource::first_warning(&found.value) {
            self.folder.pass_on(&self.client.secrets().quote(&warning));
        }
        let Some(kind) = KINDS
            .into_iter()
            .find(|kind| found.value["resourceType"] == *kind)
            .filter(|_| is_wanted(&found.value))
        else {
            return Ok(());
        };
        self.wanted_seen += 1;
        let (file, ids) = match self.kept.entry(kind) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                new.insert((self.folder.file(&file_name(kind))?, HashSet::default()))
            }
        };
        if ids.insert(identity(&found.value)) {
            // No JSON string holds a raw line break, so joining the lines changes nothing.
            let line = found
                .text
                .split(['\r', '\n'])
                .map(str::trim_ascii_start)
                .chain(["\n"])
                .collect::<String>();
            let line = self.client.secrets().scrub(line.as_bytes());
            file.write_all(&line)
                .with_context(|| Halt(format!("cannot write {}", file_name(kind))))?;
            if matches!(line, Cow::Owned(_)) {
                self.folder.warn(format!(
                    "The server quotes a credential in {}; it is saved as [hidden].",
                    file_name(kind)
                ));
            }
            if resource::is_subsetted(&found.value) {
                self.folder.warn(format!(
                    "The server marks {kind} records as SUBSETTED, so parts of them may be missing."
                ));
            }
            self.folder.set_count(&file_name(kind), ids.len() as u64);
            self.note(found.value);
        }
        Ok(())
    }

    /// Pages through a search, from where an earlier attempt stopped.
    pub fn search(
        &mut self,
        kind: &'static str,
        query: &[(&str, &str)],
        is_wanted: Filter,
    ) -> Result<()> {
        let key = query.iter().fold(kind.to_owned(), |key, (name, value)| {
            format!("{key} {name}={value}")
        });
        let mut search = Search::new(self.client, kind, query);
        if let Some(bookmark) = self.folder.resume().searches.get(&key).cloned() {
            search.resume_at(
                &bookmark,
                self.kept
                    .get(kind)
                    .map(|(_, ids)| ids.clone())
                    .unwrap_or_default(),
            );
            self.wanted_seen += bookmark.tally.found as usize;
            // The server may have forgotten the page. What was kept is not written twice.
            match search.advance(|found| self.keep(found, is_wanted)) {
                Err(error) if Refusal::status_of(&error).is_some() => {
                    search = Search::new(self.client, kind, query)
                }
                resumed => resumed?,
            }
        }
        while !search.is_done() {
            self.set_bookmark(&key, search.bookmark())?;
            let is_first = !search.has_found_any();
            search
                .advance(|found| self.keep(found, is_wanted))
                .map_err(|error| {
                    if is_first {
                        error
                    } else {
                        anyhow::anyhow!(FailedMidway(format!("{error:#}")))
                    }
                })?;
        }
        match search.ending()? {
            Ending::Whole => {}
            Ending::Estimated(warning) => self.folder.warn(warning),
            Ending::Short(loss) => {
                self.folder.lose(loss);
                return self.set_bookmark(&key, None);
            }
        }
        self.set_bookmark(&key, search.bookmark())
    }

    fn set_bookmark(&mut self, key: &str, bookmark: Option<Bookmark>) -> Result<()> {
        let searches = &mut self.folder.resume().searches;
        match bookmark {
            Some(bookmark) => searches.insert(key.to_owned(), bookmark),
            None => searches.remove(key),
        };
        self.folder.save()
    }

    /// Tries each way of asking until the server takes one and finds something.
    pub fn first_that_works(
        &mut self,
        kind: &'static str,
        queries: &[&[(&str, &str)]],
        is_wanted: Filter,
    ) -> Result<()> {
        let mut outcome = None;
        for query in queries {
            let before = self.wanted_seen;
            match self.search(kind, query, is_wanted) {
                Ok(()) if self.wanted_seen > before => return Ok(()),
                Ok(()) => outcome = Some(Ok(())),
                Err(error) if Refusal::is_unsupported(&error) => {
                    outcome = outcome.or(Some(Err(error)))
                }
                Err(error) => return Err(error),
            }
        }
        outcome.unwrap_or(Ok(()))
    }

    /// After a search for everything has failed at its start, as large ones do, runs `narrower`.
    pub fn in_parts(
        &mut self,
        error: anyhow::Error,
        narrower: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        if error.is::<FailedMidway>() || error.is::<Halt>() {
            return Err(error);
        }
        self.client
            .notice(&format!("{error:#}. Asking in smaller parts."));
        narrower(self)
    }

    /// Reads one resource, if the server has it.
    pub fn read(&mut self, kind: &'static str, id: &str, is_wanted: Filter) -> Result<()> {
        match self.client.fetch(
            Request::get(&self.client.url(&[kind, id], &[])),
            |mut response| response.json_text(),
        ) {
            Ok(text) => self.keep(
                Found {
                    value: serde_json::from_str(&text)?,
                    text: &text,
                },
                is_wanted,
            ),
            Err(error) => unless_unsupported(Err(error)),
        }
    }

    /// Gets records that the download is not whole without.
    pub fn by_ids(&mut self, kind: &'static str, ids: &BTreeSet<String>) -> Result<()> {
        self.gather(kind, ids)?;
        if let Some(lack) = self.lack(kind, ids) {
            self.folder.lose(format!("the server {lack}"));
        }
        self.folder.save()
    }

    /// Gets the places where plans are sold. What a plan covers is known without them.
    pub fn areas(&mut self, ids: &BTreeSet<String>) -> Result<()> {
        match self.gather(AREA, ids) {
            Err(error) if Refusal::is_denied(&error) => {}
            gathered => gathered?,
        }
        if let Some(lack) = self.lack(AREA, ids) {
            self.warn(&format!(
                "Some plans' areas are unknown: the server {lack}."
            ));
        }
        self.folder.save()
    }

    fn lack(&self, kind: &str, ids: &BTreeSet<String>) -> Option<String> {
        let absent: Vec<&String> = ids.iter().filter(|id| !self.has(kind, id)).collect();
        let first = absent.first()?;
        Some(format!(
            "points at {} {kind} records that it does not give, such as {first}",
            absent.len()
        ))
    }

    /// Gets those of `ids` that are not here yet: many to a search, else one by one, else from among all.
    fn gather(&mut self, kind: &'static str, ids: &BTreeSet<String>) -> Result<()> {
        let absent = |keeper: &Self| {
            ids.iter()
                .filter(|id| !keeper.has(kind, id))
                .map(String::as_str)
                .collect::<Vec<_>>()
        };
        let is_wanted = |it: &Value| it["resourceType"] == kind && ids.contains(resource::id(it));
        for batch in absent(self).chunks(IDS_PER_SEARCH) {
            let mut search = Search::new(self.client, kind, &[("_id", &batch.join(","))]);
            let before = self.wanted_seen;
            while !search.is_done() && batch.iter().any(|id| !self.has(kind, id)) {
                match search.advance(|found| self.keep(found, &is_wanted)) {
                    Ok(()) => {}
                    Err(error) if error.is::<Halt>() => return Err(error),
                    Err(_) => break,
                }
            }
            if self.wanted_seen == before && !search.is_done() {
                break;
            }
        }
        let before = self.wanted_seen;
        for (tried, id) in absent(self).into_iter().enumerate() {
            // Reads that all fail mean that the server has none, or does not offer them.
            if tried == IDS_PER_SEARCH && self.wanted_seen == before {
                break;
            }
            self.client.status(&format!("Reading {kind}/{id}"));
            self.read(kind, id, &is_wanted)?;
        }
        if self.wanted_seen == before && !absent(self).is_empty() {
            unless_unsupported(self.search(kind, &[], &is_wanted))?;
        }
        Ok(())
    }
}

/// A search that failed after it had given results.
#[derive(Debug)]
struct FailedMidway(String);

impl std::fmt::Display for FailedMidway {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

fn file_name(kind: &str) -> String {
    format!("{kind}.ndjson")
}

fn identity(resource: &Value) -> String {
    resource["id"]
        .as_str()
        .map_or_else(|| resource.to_string(), String::from)
}
