//! JSON files of any format. They are cut into records here, and `threads` reads each record.

mod framer;
mod window;

use crate::load::formats::fhir;
use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found};
use framer::Framer;

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let text = match found {
            Found::Text(Content::Json, text) => text,
            Found::Text(Content::OtherJson, text)
                if fhir::is_named_for_a_type(&file.place.file_name()) =>
            {
                text
            }
            _ => return Ok(Claim::NotMine),
        };
        Framer::new(
            *text,
            file.info(),
            file.limits,
            file.sink,
            &mut file.gathered.draft,
        )
        .run()?;
        file.expect_utf_8(text);
        Ok(Claim::Read)
    }
}
