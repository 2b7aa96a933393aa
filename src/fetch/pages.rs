//! Pages through one search.

use anyhow::{Result, bail};
use foldhash::HashSet;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use url::Url;

use super::client::{Client, Request};
use super::folder::Bookmark;
use super::resource::{self, next_link};

/// A server whose pages bring nothing new this many times in a row will never end.
const MOST_IDLE_PAGES: usize = 100;
const PAGE_SIZE: (&str, &str) = ("_count", "200");

/// A resource as the server wrote it, and parsed.
pub struct Found<'a> {
    pub text: &'a str,
    pub value: Value,
}

pub struct Search<'a> {
    client: &'a Client,
    kind: &'static str,
    next: Option<Url>,
    visited: HashSet<Url>,
    ids: HashSet<String>,
    found: u64,
    total: Option<u64>,
    idle_pages: usize,
    problem: Option<String>,
}

#[derive(Deserialize)]
struct Page<'a> {
    #[serde(rename = "resourceType")]
    kind: Option<String>,
    #[serde(default)]
    total: Value,
    #[serde(default)]
    link: Value,
    #[serde(borrow)]
    entry: Option<Vec<Entry<'a>>>,
}

#[derive(Deserialize)]
struct Entry<'a> {
    #[serde(borrow)]
    resource: Option<&'a RawValue>,
    #[serde(default)]
    search: Value,
}

impl<'a> Search<'a> {
    pub fn new(client: &'a Client, kind: &'static str, query: &[(&str, &str)]) -> Search<'a> {
        let next = Some(client.url(&[kind], &[query, &[PAGE_SIZE]].concat()));
        Search {
            client,
            kind,
            next,
            visited: HashSet::default(),
            ids: HashSet::default(),
            found: 0,
            total: None,
            idle_pages: 0,
            problem: None,
        }
    }

    /// What is `kept` already does not count toward the total again.
    pub fn resume_at(&mut self, bookmark: &Bookmark, kept: HashSet<String>) {
        self.ids = kept;
        self.next = bookmark.next.as_ref().and_then(|next| next.parse().ok());
        self.found = bookmark.found;
        self.total = bookmark.total;
    }

    /// `None` where the search cannot be taken up again: it has lost records, or its link holds a secret.
    pub fn bookmark(&self) -> Option<Bookmark> {
        let next = match &self.next {
            Some(next) if self.problem.is_none() => Some(self.client.storable(next)?),
            None if self.loss().is_none() => None,
            _ => return None,
        };
        Some(Bookmark {
            next,
            found: self.found,
            total: self.total,
        })
    }

    pub fn is_done(&self) -> bool {
        self.next.is_none()
    }

    /// What shows, once the search is done, that results are missing.
    pub fn loss(&self) -> Option<String> {
        let short = self.total.filter(|total| self.found < *total).map(|total| {
            format!(
                "the server has {total} {} records but gave {}",
                self.kind, self.found
            )
        });
        self.problem.clone().or(short)
    }

    /// Gets the next page and gives each of its resources to `take`.
    pub fn advance(&mut self, mut take: impl FnMut(Found) -> Result<()>) -> Result<()> {
        let Some(url) = self.next.clone() else {
            return Ok(());
        };
        let (text, from) = self.get_page(&url)?;
        let page = self.parse_page(&text)?;
        let found_before = self.found;
        for entry in page.entry.unwrap_or_default() {
            let Some(text) = entry.resource.map(RawValue::get) else {
                continue;
            };
            let found = Found {
                text,
                value: serde_json::from_str(text)?,
            };
            self.tally(&found, &entry.search);
            take(found)?;
        }
        self.total = self.total.max(page.total.as_u64());
        if self.found > found_before {
            self.idle_pages = 0;
        } else {
            self.idle_pages += 1;
        }
        self.visited.insert(url);
        self.next = next_link(&page.link)
            .map(|link| from.join(link))
            .transpose()?;
        self.stop_if_looping();
        self.show_progress();
        Ok(())
    }

    /// A page's text, and its address after redirects.
    fn get_page(&self, url: &Url) -> Result<(String, Url)> {
        let get = |url: &Url| {
            self.client.fetch(Request::get(url), |mut response| {
                Ok((response.json_text()?, response.url))
            })
        };
        // A server behind a gateway may name its inner host. If the link was right after all, it
        // gets no credentials.
        let Some(home) = self.at_home(url) else {
            return get(url);
        };
        get(&home).or_else(|error_at_home| get(url).map_err(|_| error_at_home))
    }

    fn parse_page<'t>(&self, text: &'t str) -> Result<Page<'t>> {
        if let Ok(page) = serde_json::from_str::<Page>(text)
            && page.kind.as_deref() == Some("Bundle")
        {
            return Ok(page);
        }
        let mut message = format!("the answer to a search for {} is not a Bundle", self.kind);
        if let Ok(outcome) = serde_json::from_str(text)
            && let Some(issue) = resource::first_issue(&outcome)
        {
            message.push_str(&format!(": {issue}"));
        }
        bail!(message)
    }

    /// Counts a match that is new, or notes the first error that the server reports.
    fn tally(&mut self, found: &Found, search: &Value) {
        let kind = &found.value["resourceType"];
        if kind == "OperationOutcome" {
            if self.problem.is_none()
                && let Some(error) = resource::first_error(&found.value)
            {
                self.problem = Some(format!("the server reports an error: {error}"));
            }
        } else if kind == self.kind && search["mode"] != "include" {
            let id = found.value["id"].as_str().unwrap_or(found.text);
            if self.ids.insert(id.to_owned()) {
                self.found += 1;
            }
        }
    }

    fn stop_if_looping(&mut self) {
        let Some(next) = &self.next else {
            return;
        };
        let goes_round = self.visited.contains(next) || self.idle_pages >= MOST_IDLE_PAGES;
        if !goes_round {
            return;
        }
        self.next = None;
        // With a total that is met, the loop has cost nothing.
        if self.total.is_none_or(|total| self.found < total) {
            self.problem = Some(format!(
                "the pages of {} go round in a loop after {} records",
                self.kind, self.found
            ));
        }
    }

    fn show_progress(&self) {
        let count = match self.total {
            Some(total) => format!("{} of {total}", self.found),
            None => self.found.to_string(),
        };
        self.client
            .status(&format!("Searching {}: {count}", self.kind));
    }

    /// A link to another origin, moved to the one that the user named.
    fn at_home(&self, link: &Url) -> Option<Url> {
        let base = self.client.base();
        if link.origin() == base.origin() {
            return None;
        }
        let mut home = if link.path().ends_with(self.kind) {
            self.client.url(&[self.kind], &[])
        } else {
            base.clone()
        };
        if link.path().starts_with(base.path()) {
            home.set_path(link.path());
        }
        home.set_query(link.query());
        Some(home)
    }
}
