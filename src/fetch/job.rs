//! Waits for a bulk export's manifest.

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use serde_json::Value;
use ureq::http::StatusCode;
use url::Url;

use super::client::Client;
use super::failure::Halt;
use super::gateway::Links;
use super::http::{LONGEST_WAIT, back_off};
use super::request::{Kind, Request};
use super::resource::{PLAN, next_link};

const MOST_JOB_HOURS: u64 = 12;
const LONGEST_JOB: Duration = Duration::from_secs(MOST_JOB_HOURS * 60 * 60);
const SHORTEST_POLL_WAIT: Duration = Duration::from_millis(50);

/// What a job's status address says.
enum JobStatus {
    Working {
        retry_after: Option<Duration>,
        progress: String,
    },
    Finished {
        text: String,
        url: Url,
    },
}

/// A manifest, and where it came from.
pub struct Manifest {
    pub value: Value,
    pub url: Url,
}

/// Waits until the job at `url` has a manifest.
pub fn poll(client: &Client, url: &Url) -> Result<Manifest> {
    let started = Instant::now();
    let mut step = 0;
    loop {
        match job_status(client, url)? {
            JobStatus::Finished { text, url } => {
                let value: Value = serde_json::from_str(&text)?;
                if !value["output"].is_array() {
                    bail!("the server's answer is not a manifest");
                }
                return Ok(Manifest { value, url });
            }
            JobStatus::Working {
                retry_after,
                progress,
            } => {
                if started.elapsed() > LONGEST_JOB {
                    let message =
                        format!("the server has not finished after {MOST_JOB_HOURS} hours");
                    bail!(Halt(message));
                }
                let wait = retry_after
                    .unwrap_or_else(|| back_off(step))
                    .clamp(SHORTEST_POLL_WAIT, LONGEST_WAIT);
                let message = format!("The server is preparing the export: {progress}");
                client.wait(&message, wait);
            }
        }
        step += 1;
    }
}

/// The pages of a manifest, from its first.
pub fn pages(client: &Client, first: Manifest) -> Result<Vec<Manifest>> {
    let mut links = Links::of_export(client.base(), PLAN);
    let mut seen = vec![first.url.clone()];
    let mut pages = vec![first];
    while let Some(last) = pages.last()
        && let Some(next) = next_link(&last.value["link"])
    {
        let next = last.url.join(next)?;
        if seen.contains(&next) {
            bail!("the manifest's pages go round in a loop");
        }
        pages.push(links.follow(&next, |url| poll(client, url))?);
        seen.push(next);
    }
    Ok(pages)
}

fn job_status(client: &Client, url: &Url) -> Result<JobStatus> {
    let request = Request {
        accept: "application/json",
        kind: Kind::Poll,
        ..Request::get(url)
    };
    client.fetch(request, |mut response| {
        let progress = match response.status {
            StatusCode::ACCEPTED => Some(response.header("x-progress").unwrap_or("working")),
            StatusCode::TOO_MANY_REQUESTS => Some("it asks to be polled less often"),
            _ => None,
        };
        if let Some(progress) = progress {
            return Ok(JobStatus::Working {
                retry_after: response.retry_after(),
                progress: progress.to_owned(),
            });
        }
        Ok(JobStatus::Finished {
            text: response.json_text()?,
            url: response.url,
        })
    })
}
