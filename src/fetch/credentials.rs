//! Secrets: where they may go, and keeping them out of everything else.

use anyhow::{Result, anyhow};
use ureq::http::{HeaderName, HeaderValue, header};
use url::{Host, Url};

/// Hiding "1" would only garble every message.
const SHORTEST_SECRET: usize = 4;

#[derive(Default)]
pub struct Credentials {
    headers: Vec<(HeaderName, HeaderValue)>,
    secrets: Vec<String>,
}

/// Which requests get the credentials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// Those to the origin that the user named.
    Own,
    /// A file whose manifest requires the token, wherever it is.
    Required,
    /// A file whose manifest says that it needs no token.
    Open,
}

impl Credentials {
    /// `headers` are `Name: value`. Errors never quote them.
    pub fn new(token: Option<&str>, headers: &[String]) -> Result<Credentials> {
        let mut credentials = Credentials::default();
        let bearer = token
            .map(str::trim)
            .filter(|token| !token.is_empty())
            .map(|token| format!("Authorization: Bearer {token}"));
        for line in bearer.iter().chain(headers) {
            let parsed = line.split_once(':').and_then(|(name, value)| {
                Some((
                    name.trim().parse::<HeaderName>().ok()?,
                    value.trim(),
                    HeaderValue::from_str(value.trim()).ok()?,
                ))
            });
            let (name, text, mut value) = parsed.ok_or_else(|| {
                anyhow!(
                    "A --header must be \"Name: value\", and it and FORMULARY_TOKEN must be one line of plain text."
                )
            })?;
            value.set_sensitive(true);
            credentials.headers.retain(|(own, _)| *own != name);
            credentials.headers.push((name, value));
            // A server may quote only the value of a cookie.
            let parts = text
                .split([' ', ';'])
                .flat_map(|part| [part, part.split_once('=').map_or("", |(_, value)| value)]);
            for part in parts {
                if !["Bearer", "Basic"].contains(&part) {
                    credentials.hide(part);
                }
            }
        }
        Ok(credentials)
    }

    pub fn is_empty(&self) -> bool {
        self.headers.is_empty()
    }

    /// Adds a text that must never be shown or stored.
    pub fn hide(&mut self, secret: &str) {
        if secret.len() >= SHORTEST_SECRET {
            self.secrets.extend([
                secret.to_owned(),
                secret.replace('/', "\\/"),
                url::form_urlencoded::byte_serialize(secret.as_bytes()).collect(),
            ]);
        }
    }

    /// Servers quote requests in their errors, tokens and all.
    pub fn redact(&self, text: &str) -> String {
        self.secrets.iter().fold(text.to_owned(), |text, secret| {
            text.replace(secret, "[hidden]")
        })
    }

    pub fn headers_for(
        &self,
        url: &Url,
        base: &Url,
        access: Access,
    ) -> impl Iterator<Item = &(HeaderName, HeaderValue)> {
        let is_private = is_private(url);
        let is_home = url.origin() == base.origin();
        // A manifest speaks only of the token, so other headers never leave the user's origin.
        self.headers.iter().filter(move |(name, _)| match access {
            Access::Required if name == header::AUTHORIZATION => is_private,
            Access::Open if name == header::AUTHORIZATION => false,
            _ => is_private && is_home,
        })
    }
}

/// Whether nobody on the way can read a request.
pub fn is_private(url: &Url) -> bool {
    url.scheme() == "https"
        || match url.host() {
            Some(Host::Domain(name)) => name == "localhost",
            Some(Host::Ipv4(address)) => address.is_loopback(),
            Some(Host::Ipv6(address)) => address.is_loopback(),
            None => false,
        }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credentials_go_only_where_they_should() {
        let credentials = Credentials::new(Some("secret"), &["X-Key: other".into()]).unwrap();
        let base: Url = "https://payer.example/fhir".parse().unwrap();
        for (url, access, sent) in [
            ("https://payer.example/a", Access::Own, 2),
            ("https://payer.example/a", Access::Open, 1),
            ("https://payer.example:8443/a", Access::Own, 0),
            ("https://files.example/a", Access::Open, 0),
            ("https://files.example/a", Access::Required, 1),
            ("http://payer.example/a", Access::Required, 0),
            ("http://127.0.0.1/a", Access::Required, 1),
        ] {
            assert_eq!(
                credentials
                    .headers_for(&url.parse().unwrap(), &base, access)
                    .count(),
                sent,
                "{url} {access:?}"
            );
        }
    }
}
