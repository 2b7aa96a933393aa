//! JSON that holds no formulary: the record that `formulary fetch` leaves, or a bulk manifest.

use memchr::memmem;
use serde_json::Value;

use super::file_reader::{Claim, FileReader, OpenFile};
use super::json::value::text;
use super::rules::UNFINISHED_DOWNLOAD;
use super::trouble::Trouble;
use crate::load::source::{Content, Found};
use crate::model::{Download, Gap, Origin};

/// Far more than a download's record or a manifest takes.
const MOST_BYTES: usize = 4 << 20;
const DOWNLOAD_KEY: &str = "formulary_fetch";
const MANIFEST_KEYS: [&str; 2] = ["transactionTime", "requiresAccessToken"];

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::OtherJson, json) = found else {
            return Ok(Claim::NotMine);
        };
        let head = json.head(MOST_BYTES)?;
        let is_mentioned = |key: &str| memmem::find(head, key.as_bytes()).is_some();
        if !is_mentioned(DOWNLOAD_KEY) && !MANIFEST_KEYS.into_iter().any(is_mentioned) {
            return Ok(Claim::NotMine);
        }
        let value: Value = serde_json::from_slice(head).unwrap_or_default();
        if value.get(DOWNLOAD_KEY).is_some() {
            read_download(&value, file);
            return Ok(Claim::Read);
        }
        if MANIFEST_KEYS.iter().any(|key| value.get(key).is_some()) {
            let reason = "a bulk export manifest, which only lists files; download those, or use `formulary fetch`";
            return Err(Trouble::Unwanted(reason.into()));
        }
        Ok(Claim::NotMine)
    }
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
    });
}
