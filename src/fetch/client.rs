//! HTTP, with retries, time-outs and redirects that keep credentials at home.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use serde_json::Value;
use ureq::http::{self, StatusCode};
use ureq::tls::{RootCerts, TlsConfig};
use url::Url;

use super::body::Body;
use super::credentials::{Access, Credentials, is_private};
use super::failure::{Busy, Failure, Refusal};
use super::response::Response;
use super::{Event, Patience, resource};

const FIRST_WAIT: Duration = Duration::from_millis(250);
const LONGEST_BACK_OFF: Duration = Duration::from_secs(60);
/// A server that asks for a longer wait than this is not waited for.
pub const LONGEST_WAIT: Duration = Duration::from_secs(30 * 60);
const MOST_REDIRECTS: usize = 8;
/// A shorter value in the address's query is not taken for a key.
const SHORTEST_QUERY_KEY: usize = 8;
const MOST_REFUSAL_BYTES: u64 = 64 * 1024;
const MOST_QUOTED_CHARS: usize = 200;
const MOST_DOUBLINGS: u32 = 16;

pub struct Client {
    agent: ureq::Agent,
    /// Plain HTTP is private on loopback only as long as no proxy carries it.
    unproxied: ureq::Agent,
    base: Url,
    credentials: Credentials,
    patience: Patience,
    report: Box<dyn Fn(Event) + Send + Sync>,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub url: &'a Url,
    pub accept: &'static str,
    pub access: Access,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind<'a> {
    Get,
    /// With the body of a POST, or none for a GET.
    KickOff(Option<&'a str>),
    Delete,
}

/// Where redirects have led. Once they leave the origin, nothing secret is sent.
#[derive(Clone, Copy, PartialEq)]
enum Route {
    SameOrigin,
    LeftOrigin,
}

impl<'a> Request<'a> {
    pub fn get(url: &'a Url) -> Request<'a> {
        Request {
            url,
            accept: "application/fhir+json",
            access: Access::Own,
            kind: Kind::Get,
        }
    }
}

impl Client {
    pub fn new(
        address: &str,
        mut credentials: Credentials,
        patience: Patience,
        report: Box<dyn Fn(Event) + Send + Sync>,
    ) -> Result<Client> {
        let base = Url::parse(address)
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"));
        let mut base =
            base.ok_or_else(|| anyhow!("Give the server's base address, starting with https://."))?;
        if !base.username().is_empty() || base.password().is_some() {
            bail!("Do not put a name or password in the address; use FORMULARY_TOKEN or --header.");
        } else if !credentials.is_empty() && !is_private(&base) {
            bail!(
                "Credentials are never sent over plain HTTP; use an https:// address, or leave out FORMULARY_TOKEN and --header."
            );
        }
        // People paste the address of a page they were looking at.
        let path = base.path().trim_end_matches('/');
        let path = ["/metadata", "/$export", "/InsurancePlan"]
            .iter()
            .fold(path, |path, end| path.strip_suffix(end).unwrap_or(path))
            .to_owned();
        base.set_path(&path);
        // Some gateways take their key in the query.
        for (_, value) in base.query_pairs() {
            if value.len() >= SHORTEST_QUERY_KEY {
                credentials.hide(&value);
            }
        }
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but builds quickly with only a C compiler"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let tls = TlsConfig::builder()
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(provider)
            .build();
        let timeout = Some(patience.timeout);
        let config = || {
            ureq::Agent::config_builder()
                .tls_config(tls.clone())
                .http_status_as_error(false)
                .max_redirects(0)
                .user_agent(concat!("formulary/", env!("CARGO_PKG_VERSION")))
                .timeout_resolve(timeout)
                .timeout_connect(timeout)
                .timeout_send_request(timeout)
                .timeout_send_body(timeout)
                .timeout_recv_response(timeout)
        };
        Ok(Client {
            agent: config().build().into(),
            unproxied: config().proxy(None).build().into(),
            base,
            credentials,
            patience,
            report,
        })
    }

    /// The base address, without anything that may be secret.
    pub fn address(&self) -> String {
        // The query may choose a tenant, and so is part of which download this is.
        let query: Vec<String> = self
            .base
            .query_pairs()
            .map(|(name, value)| format!("{name}={}", self.redact(&value)))
            .collect();
        if query.is_empty() {
            shown(&self.base)
        } else {
            format!("{}?{}", shown(&self.base), query.join("&"))
        }
    }

    pub fn base(&self) -> &Url {
        &self.base
    }

    pub fn url(&self, segments: &[&str], query: &[(&str, &str)]) -> Url {
        let mut url = self.base.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        url
    }

    pub fn redact(&self, text: &str) -> String {
        self.credentials.redact(text)
    }

    /// The address as text, unless it holds a secret.
    pub fn storable(&self, url: &Url) -> Option<String> {
        let is_clean = |text: &str| self.redact(text) == text;
        (is_clean(url.as_str()) && url.query_pairs().all(|(_, value)| is_clean(&value)))
            .then(|| url.to_string())
    }

    pub fn status(&self, text: &str) {
        (self.report)(Event::Status(self.redact(text)));
    }

    pub fn wait(&self, reason: &str, wait: Duration) {
        (self.report)(Event::Waiting(self.redact(reason), wait));
        std::thread::sleep(wait);
    }

    pub fn notice(&self, text: &str) {
        (self.report)(Event::Notice(self.redact(text)));
    }

    /// Sends a request and gives a successful answer to `take`, trying again while failures may pass.
    pub fn fetch<T>(
        &self,
        request: Request,
        mut take: impl FnMut(Response) -> Result<T, Failure>,
    ) -> Result<T> {
        let mut retries = 0;
        loop {
            let (error, asked) = match self.attempt(request).and_then(&mut take) {
                Ok(taken) => return Ok(taken),
                Err(Failure::Passing(error, asked))
                    if retries < self.patience.retries
                        && asked.is_none_or(|wait| wait <= LONGEST_WAIT) =>
                {
                    (error, asked)
                }
                Err(Failure::Passing(error, Some(wait))) if wait > LONGEST_WAIT => {
                    return Err(anyhow!(Busy(format!(
                        "{error:#}; the server asks to be left alone for {} minutes",
                        wait.as_secs() / 60
                    ))));
                }
                Err(Failure::Passing(error, _) | Failure::Final(error)) => {
                    return Err(error.context(shown(request.url)));
                }
            };
            let wait = asked.unwrap_or_else(|| back_off(retries));
            retries += 1;
            self.notice(&format!(
                "{}: {error:#}. Trying again in {:.1} s ({retries} of {}).",
                shown(request.url),
                wait.as_secs_f32(),
                self.patience.retries
            ));
            std::thread::sleep(wait);
        }
    }

    /// One try, since the user is waiting to leave.
    pub fn delete(&self, url: &Url) -> Result<()> {
        match self.attempt(Request {
            kind: Kind::Delete,
            ..Request::get(url)
        }) {
            Ok(_) => Ok(()),
            Err(Failure::Passing(error, _) | Failure::Final(error)) => Err(error),
        }
    }

    fn attempt(&self, request: Request) -> Result<Response, Failure> {
        let mut url = request.url.clone();
        let mut route = Route::SameOrigin;
        for _ in 0..=MOST_REDIRECTS {
            let mut response = self.send(request, &url, route)?;
            let Some(next) = response
                .link("location")
                .filter(|_| response.status.is_redirection())
            else {
                return if response.status.is_success() {
                    Ok(response)
                } else {
                    Err(self.refusal(&mut response))
                };
            };
            if url.scheme() == "https" && next.scheme() != "https" {
                return Err(Failure::Final(anyhow!(
                    "the server redirects from HTTPS to plain HTTP"
                )));
            }
            if next.origin() != url.origin() {
                route = Route::LeftOrigin;
            }
            url = next;
        }
        Err(Failure::Final(anyhow!(
            "the server redirects more than {MOST_REDIRECTS} times"
        )))
    }

    fn send(&self, request: Request, url: &Url, route: Route) -> Result<Response, Failure> {
        let mut builder = http::Request::builder()
            .uri(url.as_str())
            .header("Accept", request.accept);
        let mut agent = &self.agent;
        for (name, value) in self
            .credentials
            .headers_for(url, &self.base, request.access)
            .filter(|_| route == Route::SameOrigin)
        {
            builder = builder.header(name, value);
            if url.scheme() == "http" {
                agent = &self.unproxied;
            }
        }
        let sent = match request.kind {
            Kind::Get => builder.body(()).map(|it| agent.run(it)),
            Kind::Delete => builder.method("DELETE").body(()).map(|it| agent.run(it)),
            Kind::KickOff(None) => builder
                .header("Prefer", "respond-async")
                .body(())
                .map(|it| agent.run(it)),
            Kind::KickOff(Some(body)) => builder
                .method("POST")
                .header("Prefer", "respond-async")
                .header("Content-Type", "application/fhir+json")
                .body(body)
                .map(|it| agent.run(it)),
        };
        let (head, body) = sent
            .context("the address is not valid")
            .map_err(Failure::Final)?
            .map_err(transport)?
            .into_parts();
        Ok(Response {
            status: head.status,
            url: url.clone(),
            headers: head.headers,
            body: Body::new(body.into_reader(), self.patience.timeout),
        })
    }

    fn refusal(&self, response: &mut Response) -> Failure {
        let mut text = Vec::new();
        // The status is the news, so a body that fails to arrive is only left out.
        let _ = response
            .body
            .by_ref()
            .take(MOST_REFUSAL_BYTES)
            .read_to_end(&mut text);
        let text = self.redact(&String::from_utf8_lossy(&text));
        let said = match serde_json::from_str::<Value>(&text)
            .ok()
            .and_then(|outcome| resource::first_issue(&outcome))
        {
            None if text.trim_start().starts_with('<') => String::new(),
            said => self
                .redact(&said.unwrap_or(text))
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .chars()
                .take(MOST_QUOTED_CHARS)
                .collect(),
        };
        let status = response.status;
        let error = Refusal {
            status,
            message: said,
        }
        .into();
        if may_pass(status) {
            Failure::Passing(error, response.retry_after())
        } else {
            Failure::Final(error)
        }
    }
}

/// Whether the same request may be answered differently later.
fn may_pass(status: StatusCode) -> bool {
    match status {
        StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS => true,
        StatusCode::NOT_IMPLEMENTED => false,
        _ => status >= StatusCode::INTERNAL_SERVER_ERROR,
    }
}

fn transport(error: ureq::Error) -> Failure {
    use ureq::Error::{ConnectionFailed, Io, Protocol, Timeout};
    match &error {
        // rustls reports a bad certificate as invalid data.
        Io(cause) if cause.kind() == std::io::ErrorKind::InvalidData => {
            Failure::Final(error.into())
        }
        Timeout(_) => Failure::Passing(anyhow!("the request timed out"), None),
        Io(_) | ConnectionFailed | Protocol(_) => Failure::Passing(error.into(), None),
        _ => Failure::Final(error.into()),
    }
}

pub fn back_off(step: u32) -> Duration {
    FIRST_WAIT
        .saturating_mul(1 << step.min(MOST_DOUBLINGS))
        .min(LONGEST_BACK_OFF)
}

/// An address without its query, which may be signed.
pub fn shown(url: &Url) -> String {
    format!(
        "{}{}",
        url.origin().ascii_serialization(),
        url.path().trim_end_matches('/')
    )
}
