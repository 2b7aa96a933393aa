//! Pages through one search.

use anyhow::{Result, bail};
use foldhash::HashSet;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use url::Url;

use super::client::{Client, Request};
use super::folder::Bookmark;
use super::resource::{self, items};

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
        let get = |url: &Url| {
            self.client.fetch(Request::get(url), |mut response| {
                Ok((response.json_text()?, response.url))
            })
        };
        // A server behind a gateway may name its inner host. If the link was right after all, it gets no credentials.
        let (text, from) = match self.at_home(&url) {
            Some(home) => get(&home).or_else(|error| get(&url).map_err(|_| error))?,
            None => get(&url)?,
        };
        let page: Page = match serde_json::from_str(&text) {
            Ok(page @ Page { kind: Some(_), .. }) if page.kind.as_deref() == Some("Bundle") => page,
            _ => {
                let said = serde_json::from_str(&text)
                    .ok()
                    .and_then(|it| resource::first_issue(&it))
                    .map(|it| format!(": {it}"));
                bail!(
                    "the answer to a search for {} is not a Bundle{}",
                    self.kind,
                    said.unwrap_or_default()
                )
            }
        };
        let before = self.found;
        for Entry { resource, search } in page.entry.unwrap_or_default() {
            let Some(text) = resource.map(RawValue::get) else {
                continue;
            };
            let value: Value = serde_json::from_str(text)?;
            if value["resourceType"] == "OperationOutcome" {
                self.problem = self.problem.take().or(resource::first_error(&value)
                    .map(|it| format!("the server reports an error: {it}")));
            } else if value["resourceType"] == self.kind && search["mode"] != "include" {
                self.found += u64::from(
                    self.ids
                        .insert(value["id"].as_str().unwrap_or(text).to_owned()),
                );
            }
            take(Found { text, value })?;
        }
        self.total = self.total.max(page.total.as_u64());
        self.idle_pages = if self.found > before {
            0
        } else {
            self.idle_pages + 1
        };
        self.visited.insert(url);
        let link = items(&page.link)
            .iter()
            .find(|link| link["relation"] == "next")
            .and_then(|link| link["url"].as_str());
        self.next = link.map(|link| from.join(link)).transpose()?;
        let goes_round = self
            .next
            .as_ref()
            .is_some_and(|next| self.visited.contains(next) || self.idle_pages >= MOST_IDLE_PAGES);
        if goes_round {
            self.next = None;
            // With a total that is met, the loop has cost nothing.
            if self.total.is_none_or(|total| self.found < total) {
                self.problem = Some(format!(
                    "the pages of {} go round in a loop after {} records",
                    self.kind, self.found
                ));
            }
        }
        self.client.status(&format!(
            "Searching {}: {}{}",
            self.kind,
            self.found,
            self.total
                .map(|total| format!(" of {total}"))
                .unwrap_or_default()
        ));
        Ok(())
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
