//! Saves one file of a bulk export, and checks that it holds resources.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, Write};

use anyhow::anyhow;
use indicatif::HumanBytes;
use serde_json::{Value, json};
use ureq::http::StatusCode;

use super::body::{Body, PIECE_BYTES};
use super::client::Client;
use super::failure::Failure;
use super::resource;
use super::response::Response;

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Streams a body into `local`, and returns how many records it has.
pub fn save(
    client: &Client,
    response: Response,
    local: &mut File,
    name: &str,
) -> Result<u64, Failure> {
    let on_disk = |error: io::Error| Failure::Final(anyhow!("cannot write {name}: {error}"));
    let on_the_line = |error: io::Error| Failure::Passing(error.into(), None);
    if response.status != StatusCode::OK {
        return Err(Failure::Passing(
            anyhow!(
                "the file came with HTTP {}, and so is not whole",
                response.status
            ),
            None,
        ));
    }
    local
        .set_len(0)
        .and_then(|()| local.rewind())
        .map_err(on_disk)?;
    let mut source = unpacked(response.body).map_err(on_the_line)?;
    let mut buffer = vec![0; PIECE_BYTES];
    let mut received = 0;
    let mut unwritten = Vec::new();
    let mut has_secret = false;
    while let read @ 1.. = source.read(&mut buffer).map_err(on_the_line)? {
        unwritten.extend_from_slice(&buffer[..read]);
        if let Cow::Owned(clean) = client.secrets().scrub(&unwritten) {
            unwritten = clean;
            has_secret = true;
        }
        // The end waits for the next piece, which may hold the rest of a secret.
        let safe = unwritten
            .len()
            .saturating_sub(client.secrets().longest_in_data());
        local.write_all(&unwritten[..safe]).map_err(on_disk)?;
        unwritten.drain(..safe);
        received += read as u64;
        client.status(&format!("Downloading {name}: {}", HumanBytes(received)));
    }
    local.write_all(&unwritten).map_err(on_disk)?;
    if has_secret {
        client.notice(&format!(
            "The server quotes a credential in {name}; it is saved as [hidden]."
        ));
    }
    local.rewind().map_err(on_disk)?;
    let counted = count_records(local);
    if matches!(counted, Ok(None)) {
        // An error page may quote the request, token and all.
        local.set_len(0).map_err(on_disk)?;
    }
    counted?.ok_or_else(|| {
        Failure::Final(anyhow!(
            "the file is not NDJSON resources; it may be a login or error page"
        ))
    })
}

/// Some file servers send a gzip file without saying so.
fn unpacked(mut body: Body) -> io::Result<Box<dyn Read>> {
    let mut start = Vec::new();
    body.by_ref()
        .take(GZIP_MAGIC.len() as u64)
        .read_to_end(&mut start)?;
    let is_gzip = start == GZIP_MAGIC;
    let whole = Cursor::new(start).chain(body);
    if is_gzip {
        Ok(Box::new(flate2::read::MultiGzDecoder::new(whole)))
    } else {
        Ok(Box::new(whole))
    }
}

/// `None` for a file that does not start with a resource of data.
fn count_records(file: &File) -> Result<Option<u64>, Failure> {
    let mut reader = BufReader::new(file);
    if reader
        .fill_buf()
        .is_ok_and(|head| head.starts_with(BYTE_ORDER_MARK))
    {
        reader.consume(BYTE_ORDER_MARK.len());
    }
    let mut records = 0;
    for head in serde_json::Deserializer::from_reader(reader).into_iter::<Head>() {
        match head {
            Ok(head) if head.is_data() => records += 1,
            Ok(_) if records == 0 => return Ok(None),
            // A server that fails after it has sent its status can say so only in the file.
            Ok(head) => {
                if let Some(error) = head.into_error() {
                    let error = anyhow!("the file has an error in place of records: {error}");
                    return Err(Failure::Passing(error, None));
                }
            }
            Err(error) if error.is_eof() => {
                return Err(Failure::Passing(anyhow!("the file is cut short"), None));
            }
            Err(_) if records == 0 => return Ok(None),
            Err(error) => return Err(Failure::Final(anyhow!("the file is damaged: {error}"))),
        }
    }
    Ok(Some(records))
}

#[derive(serde::Deserialize)]
struct Head {
    #[serde(rename = "resourceType")]
    kind: Option<Value>,
    id: Option<Value>,
    issue: Option<Value>,
}

impl Head {
    fn is_data(&self) -> bool {
        match &self.kind {
            Some(kind) => kind != "OperationOutcome",
            None => self.id.is_some(),
        }
    }

    /// What a line that is not data reports. `None` for a remark that tells of no loss.
    fn into_error(self) -> Option<String> {
        match self.issue {
            Some(issue) if issue.is_array() => resource::first_error(&json!({ "issue": issue })),
            _ => Some("a line that is not a resource".into()),
        }
    }
}
