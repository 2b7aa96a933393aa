//! The ways in which a request fails.

use std::time::Duration;

use ureq::http::StatusCode;

/// Why one attempt failed.
pub enum Failure {
    /// Another attempt may work, perhaps after the wait that the server asks for.
    Passing(anyhow::Error, Option<Duration>),
    Final(anyhow::Error),
}

/// The server answered, but not with what was asked for.
#[derive(Debug)]
pub struct Refusal {
    pub status: StatusCode,
    pub message: String,
}

/// The server wants a longer pause than is worth waiting out, so nothing else is tried either.
#[derive(Debug)]
pub struct Busy(pub String);

impl std::fmt::Display for Busy {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl Refusal {
    pub fn status_of(error: &anyhow::Error) -> Option<StatusCode> {
        error
            .downcast_ref::<Refusal>()
            .map(|refusal| refusal.status)
    }

    /// The server does not have, or does not understand, what was asked for.
    pub fn is_unsupported(error: &anyhow::Error) -> bool {
        matches!(
            Refusal::status_of(error),
            Some(
                StatusCode::BAD_REQUEST
                    | StatusCode::NOT_FOUND
                    | StatusCode::METHOD_NOT_ALLOWED
                    | StatusCode::GONE
                    | StatusCode::URI_TOO_LONG
                    | StatusCode::UNPROCESSABLE_ENTITY
                    | StatusCode::NOT_IMPLEMENTED
            )
        )
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "HTTP {}{}{}",
            self.status,
            if self.message.is_empty() { "" } else { ": " },
            self.message
        )?;
        if matches!(
            self.status,
            StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN
        ) {
            f.write_str(" (check FORMULARY_TOKEN and --header)")
        } else {
            Ok(())
        }
    }
}

impl std::error::Error for Refusal {}

/// `Ok` for a server that does not have what was asked for.
pub fn unless_unsupported(result: anyhow::Result<()>) -> anyhow::Result<()> {
    match result {
        Err(error) if Refusal::is_unsupported(&error) => Ok(()),
        other => other,
    }
}
