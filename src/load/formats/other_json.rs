//! JSON that holds no formulary: the record that `formulary fetch` leaves, or something foreign.

use std::io::Read;

use serde_json::Value;

use super::file_reader::{Claim, FileReader, OpenFile};
use super::json::value::text;
use super::rules::UNFINISHED_DOWNLOAD;
use super::trouble::Trouble;
use crate::load::source::{Content, Found};
use crate::model::{Download, Gap, Origin};

/// Far more than a download's record or a manifest takes.
const MOST_BYTES: u64 = 4 << 20;

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::OtherJson, json) = found else {
            return Ok(Claim::NotMine);
        };
        let value: Value = serde_json::from_reader(json.take(MOST_BYTES)).unwrap_or_default();
        if value.get("formulary_fetch").is_some() {
            read_download(&value, file);
            return Ok(Claim::Read);
        }
        let is_manifest =
            value.get("transactionTime").is_some() || value.get("requiresAccessToken").is_some();
        let reason = if is_manifest {
            "a bulk export manifest, which only lists files; download those, or use `formulary fetch`"
        } else {
            "JSON, but not FHIR or marketplace data"
        };
        Err(Trouble::Unwanted(reason.into()))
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
