//! Bulk Data export: kick off, poll, and download the manifest's files.

use std::io::BufReader;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, bail};
use serde_json::{Value, json};
use url::Url;

use super::Selection;
use super::client::{Client, Kind, LONGEST_WAIT, Request, back_off};
use super::credentials::Access;
use super::failure::{Busy, Failure, Refusal};
use super::folder::Folder;
use super::ndjson::save;
use super::resource::{self, DRUG, LISTING, PLAN, items};
use super::response::Response;

const LONGEST_JOB: Duration = Duration::from_secs(12 * 60 * 60);
const SHORTEST_POLL_WAIT: Duration = Duration::from_millis(50);
const MEMBER_DATA: [&str; 2] = ["Patient", "Coverage"];

pub enum Outcome {
    Done,
    NotOffered(String),
}

/// A manifest, and where it came from.
struct Manifest {
    value: Value,
    url: Url,
}

pub fn export(
    client: &Client,
    folder: &mut Folder,
    selection: &Selection,
    job: &Mutex<Option<Url>>,
) -> Result<Outcome> {
    let watch = |url: &Url| {
        if let Ok(mut job) = job.lock() {
            *job = Some(url.clone());
        }
        poll(client, url)
    };
    // The earlier job may have failed or been cancelled, and its links may have expired.
    if let Some(manifest) = folder
        .resume()
        .job
        .as_ref()
        .and_then(|job| watch(&job.parse().ok()?).ok())
    {
        match download(client, folder, manifest) {
            Err(error) if matches!(Refusal::status_of(&error), Some(403 | 404 | 410)) => {
                client.notice(&format!("{error:#}. Starting a new export."))
            }
            outcome => return outcome,
        }
    }
    let url = match kick_off(client, selection)? {
        Ok(url) => url,
        Err(why) => return Ok(Outcome::NotOffered(why)),
    };
    folder.start_again()?;
    folder.resume().job = client.storable(&url);
    folder.save()?;
    download(
        client,
        folder,
        watch(&url)
            .map_err(|error| error.context("the export failed (--method search may work)"))?,
    )
}

fn download(client: &Client, folder: &mut Folder, mut manifest: Manifest) -> Result<Outcome> {
    let export = Some(client.redact(&manifest.value["transactionTime"].to_string()));
    if folder.resume().export != export {
        let job = folder.resume().job.take();
        folder.start_again()?;
        folder.resume().job = job;
        folder.resume().export = export;
    }
    let mut seen = vec![manifest.url.clone()];
    let mut number = 0;
    loop {
        download_files(client, folder, &manifest, &mut number)?;
        let next = items(&manifest.value["link"])
            .iter()
            .find(|link| link["relation"] == "next")
            .and_then(|link| link["url"].as_str());
        let Some(next) = next.map(|next| manifest.url.join(next)).transpose()? else {
            break;
        };
        if seen.contains(&next) {
            bail!("the manifest's pages go round in a loop");
        }
        manifest = poll(client, &next)?;
        seen.push(next);
    }
    // Asking the same job again would give the same losses.
    folder.resume().job = None;
    // A server that does not follow the graph exports the plans alone.
    let is_whole = folder.has_records_of("Other")
        || (folder.has_records_of(DRUG)
            && (folder.has_records_of(LISTING) || !folder.has_records_of(PLAN)));
    Ok(if is_whole || !folder.losses().is_empty() {
        Outcome::Done
    } else {
        Outcome::NotOffered("its export lacks the listings or the drugs".into())
    })
}

/// The status address, or why the server will not export.
fn kick_off(client: &Client, selection: &Selection) -> Result<Result<Url, String>> {
    let (path, graph) = match selection {
        Selection::All => (vec![PLAN, "$export"], None),
        Selection::Plan(id) => (
            vec![PLAN, id, "$export"],
            Some("usdf-PayerInsurancePlanBulkDataGraphDefinition"),
        ),
        Selection::Formulary(id) => (
            vec![PLAN, id, "$export"],
            Some("usdf-FormularyBulkDataGraphDefinition"),
        ),
    };
    client.status("Asking for a bulk export");
    let ask = |url: Url, body: Option<&str>| {
        let request = Request {
            kind: Kind::KickOff(body),
            ..Request::get(&url)
        };
        client.fetch(request, |response| {
            Ok(response
                .link("content-location")
                .filter(|_| response.status == 202)
                .ok_or_else(|| format!("HTTP {} with no export to follow", response.status)))
        })
    };
    let refused = |answer: &Result<_>, statuses: &[u16]| {
        answer
            .as_ref()
            .err()
            .and_then(Refusal::status_of)
            .is_some_and(|it| statuses.contains(&it))
    };
    let mut answer = ask(
        client.url(&path, graph.map(|graph| ("graph", graph)).as_slice()),
        None,
    );
    // Servers need not know the graph parameter, and from version 4 they need not take a GET.
    if graph.is_some() && refused(&answer, &[400, 422]) {
        answer = ask(client.url(&path, &[]), None);
    }
    if refused(&answer, &[405]) {
        answer = ask(
            client.url(&path, &[]),
            Some(&json!({ "resourceType": "Parameters" }).to_string()),
        );
    }
    answer.or_else(|error| {
        if error.is::<Busy>() {
            Err(error)
        } else {
            Ok(Err(error.root_cause().to_string()))
        }
    })
}

fn poll(client: &Client, url: &Url) -> Result<Manifest> {
    let started = Instant::now();
    for step in 0.. {
        let answer = client.fetch(
            Request {
                accept: "application/json",
                ..Request::get(url)
            },
            |mut response| {
                Ok(match response.status.as_u16() {
                    202 => Err((
                        response.retry_after(),
                        response
                            .header("x-progress")
                            .unwrap_or("working")
                            .to_owned(),
                    )),
                    _ => Ok((response.json_text()?, response.url)),
                })
            },
        )?;
        match answer {
            Ok((text, url)) => {
                let value: Value = serde_json::from_str(&text)?;
                return if value["output"].is_array() {
                    Ok(Manifest { value, url })
                } else {
                    Err(anyhow!("the server's answer is not a manifest"))
                };
            }
            Err(_) if started.elapsed() > LONGEST_JOB => break,
            Err((asked, progress)) => {
                let wait = asked
                    .unwrap_or_else(|| back_off(step))
                    .clamp(SHORTEST_POLL_WAIT, LONGEST_WAIT);
                client.wait(
                    &format!("The server is preparing the export: {progress}"),
                    wait,
                );
            }
        }
    }
    bail!("the server has not finished after 12 hours")
}

fn download_files(
    client: &Client,
    folder: &mut Folder,
    manifest: &Manifest,
    number: &mut usize,
) -> Result<()> {
    // Only the user's own server may say where its token goes.
    let is_trusted = manifest.url.origin() == client.base().origin();
    let access = if is_trusted && manifest.value["requiresAccessToken"] == true {
        Access::Required
    } else {
        Access::Open
    };
    let url_of = |file: &Value| {
        file["url"]
            .as_str()
            .and_then(|url| manifest.url.join(url).ok())
            .ok_or_else(|| anyhow!("the manifest names a file with no valid address"))
    };
    let mut first_failure = None;
    for file in items(&manifest.value["output"])
        .iter()
        .filter(|file| !MEMBER_DATA.iter().any(|kind| file["type"] == *kind))
    {
        *number += 1;
        let kind = resource::KINDS
            .into_iter()
            .find(|kind| file["type"] == *kind)
            .unwrap_or("Other");
        let name = format!("{kind}-{number}.ndjson");
        if folder.is_whole(&name) {
            continue;
        }
        let mut local = folder.file(&name)?;
        let saved = url_of(file).and_then(|url| {
            client.fetch(
                Request {
                    accept: "application/fhir+ndjson",
                    access,
                    ..Request::get(&url)
                },
                |response| save(client, response, &mut local, &name),
            )
        });
        match (saved, file["count"].as_u64()) {
            (Ok(records), Some(promised)) if records < promised => folder.lose(format!(
                "the manifest promises {promised} {kind} records in a file that has {records}"
            )),
            (Ok(records), _) => folder.set_count(&name, records),
            // The other files are worth having all the same.
            (Err(error), _) => first_failure = first_failure.or(Some(error)),
        }
        folder.save()?;
    }
    for file in ["error", "outcome"]
        .iter()
        .flat_map(|list| items(&manifest.value[list]))
    {
        match url_of(file).and_then(|url| {
            client.fetch(
                Request {
                    accept: "application/fhir+ndjson",
                    access,
                    ..Request::get(&url)
                },
                first_reported_error,
            )
        }) {
            Ok(None) => {}
            Ok(Some(error)) => folder.lose(format!(
                "the server reports an error in its export: {error}"
            )),
            Err(error) => folder.lose(format!(
                "the manifest lists errors that cannot be read: {error:#}"
            )),
        }
    }
    first_failure.map_or(Ok(()), Err)
}

/// Reads one of the files in which a manifest reports errors.
fn first_reported_error(response: Response) -> Result<Option<String>, Failure> {
    for outcome in serde_json::Deserializer::from_reader(BufReader::new(response.body)).into_iter()
    {
        let outcome: Value = outcome.map_err(|error| Failure::Passing(error.into(), None))?;
        if !outcome["issue"].is_array() {
            return Ok(Some(outcome.to_string()));
        }
        if let Some(error) = resource::first_error(&outcome) {
            return Ok(Some(error));
        }
    }
    Ok(None)
}
