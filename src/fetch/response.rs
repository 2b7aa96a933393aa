//! A server's answer.

use std::io::Read;
use std::time::Duration;

use anyhow::anyhow;
use jiff::Timestamp;
use ureq::http::{HeaderMap, StatusCode};
use url::Url;

use super::body::Body;
use super::failure::Failure;

const LARGEST_PAGE_MIB: u64 = 256;
const LARGEST_PAGE: u64 = LARGEST_PAGE_MIB * 1024 * 1024;

pub struct Response {
    pub status: StatusCode,
    /// After redirects.
    pub url: Url,
    pub headers: HeaderMap,
    pub body: Body,
}

impl Response {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name)?.to_str().ok()
    }

    pub fn link(&self, name: &str) -> Option<Url> {
        self.url.join(self.header(name)?).ok()
    }

    /// Given in seconds or as a date.
    pub fn retry_after(&self) -> Option<Duration> {
        let text = self.header("retry-after")?.trim();
        text.parse().map(Duration::from_secs).ok().or_else(|| {
            let time = jiff::fmt::rfc2822::parse(text).ok()?.timestamp();
            Some(
                time.duration_since(Timestamp::now())
                    .try_into()
                    .unwrap_or_default(),
            )
        })
    }

    /// The whole body, which must be JSON.
    pub fn json_text(&mut self) -> Result<String, Failure> {
        let mut bytes = Vec::new();
        self.body
            .by_ref()
            .take(LARGEST_PAGE)
            .read_to_end(&mut bytes)
            .map_err(|error| Failure::Passing(error.into(), None))?;
        let text = String::from_utf8(bytes).unwrap_or_else(|it| {
            encoding_rs::WINDOWS_1252
                .decode(it.as_bytes())
                .0
                .into_owned()
        });
        let text = text.trim_start_matches('\u{feff}');
        match serde_json::from_str::<serde::de::IgnoredAny>(text) {
            Ok(_) => Ok(text.to_owned()),
            Err(_) if text.len() as u64 >= LARGEST_PAGE => Err(Failure::Final(anyhow!(
                "the answer is larger than the limit of {LARGEST_PAGE_MIB} MiB"
            ))),
            Err(error) if error.is_eof() => {
                Err(Failure::Passing(anyhow!("the answer is cut short"), None))
            }
            Err(_) => Err(Failure::Final(anyhow!(
                "the answer is not JSON; check that the address is the FHIR base, and not a login page"
            ))),
        }
    }
}
