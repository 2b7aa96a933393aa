//! JSON files of a published schema. They are cut into records here, and `threads` reads each record.

mod framer;
mod survey;
mod window;

use crate::load::formats::fhir;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found};
use framer::Framer;
use survey::Records;

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(content @ (Content::Json | Content::OtherJson), text) = found else {
            return Ok(Claim::NotMine);
        };
        let records = match content {
            Content::Json => survey::file(text)?,
            _ => Records::Absent,
        };
        if records == Records::Absent && !fhir::is_named_for_a_type(&file.place.file_name()) {
            return Ok(Claim::NotMine);
        }
        Framer::new(
            *text,
            file.info(),
            file.limits,
            file.sink,
            &mut file.gathered.draft,
        )
        .run(records)?;
        file.expect_utf_8(text);
        Ok(Claim::Read)
    }
}
