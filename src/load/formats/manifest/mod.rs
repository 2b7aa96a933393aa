//! JSON that lists files: a bulk export's manifest, or the record that `formulary fetch` leaves.

mod compare;
mod holdings;
pub mod promise;
mod request;

pub use compare::{MANIFEST_MISMATCH, check};

use memchr::memmem;
use serde_json::Value;

use super::file_reader::{Claim, FileReader, OpenFile};
use super::json::value::{each, text};
use super::rules::UNFINISHED_DOWNLOAD;
use super::trouble::Trouble;
use crate::load::source::{Content, Found};
use crate::model::{Download, Gap, Origin};
use promise::Manifest;

/// Far more than a download's record or a manifest takes.
const MOST_BYTES: usize = 4 << 20;
/// No more of a file is searched where it looks like data.
const HEAD_BYTES: usize = 16 << 10;
const DOWNLOAD_KEY: &str = "formulary_fetch";
const MANIFEST_KEYS: [&str; 2] = ["transactionTime", "requiresAccessToken"];

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        // An address that names one of the guide's graphs makes a manifest look like data.
        let Found::Text(content @ (Content::Json | Content::OtherJson), json) = found else {
            return Ok(Claim::NotMine);
        };
        let looks_like_data = *content == Content::Json;
        let head = json.head(if looks_like_data {
            HEAD_BYTES
        } else {
            MOST_BYTES
        })?;
        let mut keys = MANIFEST_KEYS.into_iter().chain([DOWNLOAD_KEY, "output"]);
        if !keys.any(|key| has_key(head, key)) {
            return Ok(Claim::NotMine);
        }
        let whole = json.head(MOST_BYTES)?;
        let value: Value = match serde_json::from_slice(whole) {
            Ok(value) => value,
            Err(error) if error.is_eof() && !looks_like_data && is_cut_manifest(whole) => {
                return Err(Trouble::Damaged("the list of files ends early".into()));
            }
            Err(_) => return Ok(Claim::NotMine),
        };
        let has_manifest_key = MANIFEST_KEYS.iter().any(|key| value.get(key).is_some());
        let manifest = if value.get(DOWNLOAD_KEY).is_some() {
            read_download(&value, file);
            Manifest::of_download(&value, file.id)
        } else if has_manifest_key && (value["output"].is_array() || !looks_like_data) {
            Manifest::of_export(&value, file.id)
        } else {
            return Ok(Claim::NotMine);
        };
        file.gathered.manifests.push(manifest);
        Ok(Claim::Read)
    }
}

fn has_key(json: &[u8], key: &str) -> bool {
    memmem::find(json, format!("\"{key}\"").as_bytes()).is_some()
}

fn is_cut_manifest(json: &[u8]) -> bool {
    let is_manifest = MANIFEST_KEYS.iter().any(|key| has_key(json, key));
    json.len() < MOST_BYTES && (is_manifest || has_key(json, DOWNLOAD_KEY))
}

fn read_download(record: &Value, file: &mut OpenFile) {
    let complete = record["complete"] == true;
    if !complete {
        let cause = text(&record["problem"]).unwrap_or_else(|| "it was stopped".into());
        let message = format!("the download is not complete: {cause}");
        let finding = UNFINISHED_DOWNLOAD.found(Origin::start_of(file.id), message);
        file.gathered
            .draft
            .findings
            .add(finding.leaving(Gap::Missing));
    }
    file.gathered.inventory.downloads.push(Download {
        url: text(&record["url"]).unwrap_or_default(),
        time: text(&record["time"]).unwrap_or_default(),
        complete,
        warnings: each(&record["warnings"]).iter().filter_map(text).collect(),
    });
}
