//! Bulk Data export: kick off, poll, and download the manifest's files.

use std::io::BufReader;
use std::sync::Mutex;

use anyhow::{Context, Result, anyhow};
use foldhash::HashSet;
use serde_json::{Value, json};
use ureq::http::StatusCode;
use url::Url;

use super::Selection;
use super::client::Client;
use super::credentials::Access;
use super::failure::{Failure, Halt, Refusal};
use super::folder::Folder;
use super::gateway::Links;
use super::job::{Manifest, pages, poll};
use super::ndjson::save;
use super::request::{Kind, Request};
use super::resource::{self, DRUG, LIST, LISTING, PLAN, items};
use super::response::Response;

const MEMBER_DATA: [&str; 2] = ["Patient", "Coverage"];
/// What a file is saved as when its type is not one of the formulary's.
const OTHER_KIND: &str = "Other";
const LINK_EXPIRED: &[StatusCode] = &[
    StatusCode::BAD_REQUEST,
    StatusCode::UNAUTHORIZED,
    StatusCode::FORBIDDEN,
    StatusCode::NOT_FOUND,
    StatusCode::GONE,
];
const PARAMETER_UNKNOWN: &[StatusCode] =
    &[StatusCode::BAD_REQUEST, StatusCode::UNPROCESSABLE_ENTITY];

pub enum Outcome {
    Done,
    NotOffered(String),
}

/// What a server says when it is asked for an export.
enum KickOff {
    /// With the address that tells how the job is going.
    Started(Url),
    /// With the reason.
    NotOffered(String),
}

pub fn export(
    client: &Client,
    folder: &mut Folder,
    selection: &Selection,
    job: &Mutex<Option<Url>>,
) -> Result<Outcome> {
    let watch = |link: &Url| {
        Links::of_export(client.base(), PLAN).follow(link, |url| {
            if let Ok(mut job) = job.lock() {
                *job = Some(url.clone());
            }
            poll(client, url)
        })
    };
    // The earlier job may have failed or been cancelled, and its links may have expired.
    let earlier_job = folder.resume().job.as_deref().map(Url::parse);
    if let Some(Ok(url)) = earlier_job
        && let Ok(manifest) = watch(&url)
    {
        match download(client, folder, manifest) {
            Err(error) if is_refused_with(&error, LINK_EXPIRED) => {
                client.notice(&format!("{error:#}. Starting a new export."))
            }
            outcome => return outcome,
        }
    }
    let url = match kick_off(client, selection)? {
        KickOff::Started(url) => url,
        KickOff::NotOffered(why) => return Ok(Outcome::NotOffered(why)),
    };
    folder.start_again()?;
    folder.resume().job = client.storable(&url);
    folder.save()?;
    let manifest = watch(&url).context("the export failed (--method search may work)")?;
    download(client, folder, manifest)
}

fn download(client: &Client, folder: &mut Folder, manifest: Manifest) -> Result<Outcome> {
    let time = client.redact(&manifest.value["transactionTime"].to_string());
    let pages = pages(client, manifest)?;
    let files: Vec<&Value> = pages
        .iter()
        .flat_map(|page| items(&page.value["output"]))
        .collect();
    let export = Some(format!("{time} {:08x}", checksum(&files)));
    if folder.resume().export != export {
        let job = folder.resume().job.take();
        folder.start_again()?;
        folder.resume().job = job;
        folder.resume().export = export;
    }
    let mut number = 0;
    for page in &pages {
        download_files(client, folder, page, &mut number)?;
    }
    // Asking the same job again would give the same losses.
    folder.resume().job = None;
    // A server that does not follow the graph exports only a part of it.
    let has = |kind| folder.has_records_of(kind);
    let has_plans_and_listings = if has(PLAN) { has(LISTING) } else { has(LIST) };
    let is_whole = (files.iter().copied().any(is_untyped) && has(OTHER_KIND))
        || (has(DRUG) && has_plans_and_listings);
    Ok(if is_whole || !folder.losses().is_empty() {
        Outcome::Done
    } else {
        Outcome::NotOffered("its export lacks the listings, the drugs or the plans".into())
    })
}

/// Files are saved under their places in the manifest, so a resumed download needs the same order.
fn checksum(files: &[&Value]) -> u32 {
    let addresses = files
        .iter()
        .map(|it| it["url"].as_str().unwrap_or_default());
    let paths: Vec<&str> = addresses
        .clone()
        .map(|address| address.split('?').next().unwrap_or_default())
        .collect();
    // A query may be signed anew, so it counts only where nothing else tells files apart.
    let are_paths_enough = paths.iter().collect::<HashSet<_>>().len() == paths.len();
    let names = if are_paths_enough {
        paths
    } else {
        addresses.collect()
    };
    let mut sum = flate2::Crc::new();
    sum.update(names.join("\n").as_bytes());
    sum.sum()
}

/// Whether a manifest's file may hold anything, unlike one of Organizations, say.
fn is_untyped(file: &Value) -> bool {
    let kind = file["type"].as_str().unwrap_or_default();
    let is_resource_type = kind.starts_with(|first: char| first.is_ascii_uppercase())
        && kind.chars().all(|letter| letter.is_ascii_alphabetic());
    !is_resource_type || ["Bundle", "Resource", "FormularyItem", "FormularyDrug"].contains(&kind)
}

/// Asks for an export, in each of the ways that servers accept.
fn kick_off(client: &Client, selection: &Selection) -> Result<KickOff> {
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
    let plain_url = client.url(&path, &[]);
    let first_url = match graph {
        Some(graph) => client.url(&path, &[("graph", graph)]),
        None => plain_url.clone(),
    };
    let mut answer = ask_for_export(client, &first_url, None);
    // Servers need not know the graph parameter, and from version 4 they need not take a GET.
    if graph.is_some()
        && let Err(error) = &answer
        && is_refused_with(error, PARAMETER_UNKNOWN)
    {
        answer = ask_for_export(client, &plain_url, None);
    }
    if let Err(error) = &answer
        && is_refused_with(error, &[StatusCode::METHOD_NOT_ALLOWED])
    {
        let body = json!({ "resourceType": "Parameters" }).to_string();
        answer = ask_for_export(client, &plain_url, Some(&body));
    }
    match answer {
        Ok(kick_off) => Ok(kick_off),
        Err(error) if error.is::<Halt>() => Err(error),
        Err(error) => Ok(KickOff::NotOffered(error.root_cause().to_string())),
    }
}

/// A POST if there is a body, and otherwise a GET.
fn ask_for_export(client: &Client, url: &Url, body: Option<&str>) -> Result<KickOff> {
    let request = Request {
        kind: Kind::KickOff(body),
        ..Request::get(url)
    };
    client.fetch(request, |response| {
        if response.status == StatusCode::ACCEPTED
            && let Some(job) = response.link("content-location")
        {
            return Ok(KickOff::Started(job));
        }
        let why = format!("HTTP {} with no export to follow", response.status);
        Ok(KickOff::NotOffered(why))
    })
}

fn is_refused_with(error: &anyhow::Error, statuses: &[StatusCode]) -> bool {
    Refusal::status_of(error).is_some_and(|status| statuses.contains(&status))
}

fn access_to_files(client: &Client, manifest: &Manifest) -> Access {
    // Only the user's own server may say where its token goes.
    let is_trusted = manifest.url.origin() == client.base().origin();
    match manifest.value["requiresAccessToken"].as_bool() {
        Some(true) if is_trusted => Access::Required,
        Some(false) => Access::Open,
        _ => Access::Own,
    }
}

fn file_request(url: &Url, access: Access) -> Request<'_> {
    Request {
        accept: "application/fhir+ndjson",
        access,
        ..Request::get(url)
    }
}

fn download_files(
    client: &Client,
    folder: &mut Folder,
    manifest: &Manifest,
    number: &mut usize,
) -> Result<()> {
    let access = access_to_files(client, manifest);
    let mut links = Links::of_export(client.base(), PLAN);
    let mut first_failure = None;
    for file in items(&manifest.value["output"])
        .iter()
        .filter(|file| !MEMBER_DATA.iter().any(|kind| file["type"] == *kind))
    {
        *number += 1;
        let kind = resource::KINDS
            .into_iter()
            .find(|kind| file["type"] == *kind)
            .unwrap_or(OTHER_KIND);
        let name = format!("{kind}-{number}.ndjson");
        if folder.is_whole(&name) {
            continue;
        }
        let mut local = folder.file(&name)?;
        let saved = url_of(file, manifest).and_then(|link| {
            links.follow_to_file(&link, |url| {
                client.fetch(file_request(url, access), |response| {
                    save(client, response, &mut local, &name)
                })
            })
        });
        match (saved, resource::whole_number(&file["count"])) {
            (Ok(records), Some(promised)) if records < promised => folder.lose(format!(
                "the manifest promises {promised} {kind} records in a file that has {records}"
            )),
            (Ok(records), _) => folder.set_count(&name, records),
            // The other files are worth having all the same.
            (Err(error), _) => first_failure = first_failure.or(Some(error)),
        }
        folder.save()?;
    }
    note_reported_errors(client, folder, manifest, &mut links);
    first_failure.map_or(Ok(()), Err)
}

/// Counts each error that the export reports as a loss.
fn note_reported_errors(
    client: &Client,
    folder: &mut Folder,
    manifest: &Manifest,
    links: &mut Links,
) {
    let access = access_to_files(client, manifest);
    for file in ["error", "outcome"]
        .iter()
        .flat_map(|list| items(&manifest.value[list]))
    {
        let reported = url_of(file, manifest).and_then(|link| {
            links.follow_to_file(&link, |url| {
                client.fetch(file_request(url, access), |response| {
                    first_reported_error(response, |warning| {
                        folder.pass_on(&client.secrets().quote(warning))
                    })
                })
            })
        });
        match reported {
            Ok(None) => {}
            Ok(Some(error)) => folder.lose(format!(
                "the server reports an error in its export: {error}"
            )),
            Err(error) => folder.lose(format!(
                "the manifest lists errors that cannot be read: {error:#}"
            )),
        }
    }
}

fn url_of(file: &Value, manifest: &Manifest) -> Result<Url> {
    file["url"]
        .as_str()
        .and_then(|url| manifest.url.join(url).ok())
        .ok_or_else(|| anyhow!("the manifest names a file with no valid address"))
}

/// Reads one of the files in which a manifest reports errors.
fn first_reported_error(
    response: Response,
    mut warn: impl FnMut(&str),
) -> Result<Option<String>, Failure> {
    for outcome in serde_json::Deserializer::from_reader(BufReader::new(response.body)).into_iter()
    {
        let outcome: Value = outcome.map_err(|error| Failure::Passing(error.into(), None))?;
        if !outcome["issue"].is_array() {
            return Ok(Some(outcome.to_string()));
        }
        if let Some(error) = resource::first_error(&outcome) {
            return Ok(Some(error));
        }
        if let Some(warning) = resource::first_warning(&outcome) {
            warn(&warning);
        }
    }
    Ok(None)
}
