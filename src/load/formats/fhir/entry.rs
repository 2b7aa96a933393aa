//! Takes a Bundle's entry apart.

use std::ops::Range;

use super::{Reader, Resource};
use crate::load::formats::json::{Cursor, Error, FileInfo};
use crate::model::text::excerpt;

/// One entry of a Bundle.
pub struct Entry<'a> {
    /// With where it stands. `None` for a request or response that needs no resource.
    pub resource: Option<(Resource<'a>, Range<usize>)>,
    /// Raw text.
    pub full_url: Option<&'a str>,
    /// It counts toward a search's total.
    pub is_result: bool,
}

impl<'a> Entry<'a> {
    pub fn parse(
        cursor: &mut Cursor<'a>,
        reader: &mut Reader,
        file: &FileInfo,
    ) -> Result<Entry<'a>, Error> {
        let mut entry = Entry {
            resource: None,
            full_url: None,
            is_result: true,
        };
        let mut needs_resource = true;
        for index in 0.. {
            let Some(name) = cursor.member(index)? else {
                break;
            };
            let start = cursor.at;
            match &*name {
                "resource" => {
                    entry.resource = Some((reader.parse(cursor, file)?, start..cursor.at))
                }
                "fullUrl" => entry.full_url = Some(cursor.text()?),
                "search" => {
                    let search = cursor.text()?;
                    entry.is_result =
                        !search.contains("\"include\"") && !search.contains("\"outcome\"");
                }
                "response" => {
                    let response: serde_json::Value = serde_json::from_str(cursor.text()?)?;
                    if let Some(status) = response["status"]
                        .as_str()
                        .filter(|status| status.starts_with(['4', '5']))
                    {
                        return Err(Error::Other(format!(
                            "the server answered this entry with {}",
                            excerpt(status)
                        )));
                    }
                    needs_resource = false;
                }
                other => {
                    needs_resource &= other != "request";
                    cursor.skip()?;
                }
            }
        }
        if entry.resource.is_none() && needs_resource {
            return Err(Error::Other("the entry has no resource".into()));
        }
        Ok(entry)
    }
}
