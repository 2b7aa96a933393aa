//! The source record that the user has asked to see.

use std::sync::Arc;

use super::data::Data;
use crate::load::{Loaded, Progress, RawRecord};
use crate::model::Origin;

pub struct SourceRecord {
    pub key: RecordKey,
    pub progress: Arc<Progress>,
    /// `None` while it is being read.
    pub text: Option<Result<RawRecord, String>>,
}

/// A record to show, and the place in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RecordKey {
    pub origin: Origin,
    pub pointer: Option<Arc<str>>,
    pub release: Release,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Release {
    Current,
    /// The one given with `--since`.
    Earlier,
}

impl RecordKey {
    /// A whole record of the current release.
    pub fn at(origin: Origin) -> RecordKey {
        RecordKey {
            origin,
            pointer: None,
            release: Release::Current,
        }
    }

    /// The load that holds the record.
    pub fn loaded<'a>(&self, data: &'a Data) -> &'a Loaded {
        match (self.release, &data.since) {
            (Release::Earlier, Some(since)) => &since.loaded,
            _ => &data.loaded,
        }
    }
}
