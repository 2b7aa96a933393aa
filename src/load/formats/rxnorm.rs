//! Drug names from NLM's `RXNCONSO.RRF`.

use crate::load::formats::file_reader::{Claim, FileReader, OpenFile};
use crate::load::formats::trouble::Trouble;
use crate::load::source::{Content, Found, each_line};
use crate::model::Format;
use crate::model::text::{is_digits, line};

const COLUMNS: usize = 19;
const SOURCE_COLUMN: usize = 11;
/// The term types that name a whole product or pack.
const PRODUCT_TYPES: [&str; 4] = ["SCD", "SBD", "GPCK", "BPCK"];

pub struct Reader;

impl FileReader for Reader {
    fn read(&mut self, found: &mut Found, file: &mut OpenFile) -> Result<Claim, Trouble> {
        let Found::Text(Content::Lines, text) = found else {
            return Ok(Claim::NotMine);
        };
        if !is_rxnorm(text.first_line()?.trim_end()) {
            return Ok(Claim::NotMine);
        }
        let draft = &mut file.gathered.draft;
        draft.formats.insert((file.id, Format::RxNorm));
        let mut vocabulary = draft.vocabulary.take().unwrap_or_default();
        let result = each_line(*text, file.id, |row, _| {
            let Some(name) = Name::parse(row) else {
                draft.skip(file.id, "damaged RxNorm row");
                return;
            };
            vocabulary.concepts.insert(name.rxcui);
            if name.source == "RXNORM" && PRODUCT_TYPES.contains(&name.term_type) {
                vocabulary.product_names.insert(name.rxcui, line(name.text));
            }
        });
        draft.vocabulary = Some(vocabulary);
        result?;
        Ok(Claim::Read)
    }
}

fn is_rxnorm(first_line: &str) -> bool {
    let fields: Vec<&str> = first_line.split('|').collect();
    (COLUMNS - 1..=COLUMNS).contains(&fields.len()) && is_digits(fields[0]) && fields[1] == "ENG"
}

/// One row: what one source calls one concept.
struct Name<'a> {
    rxcui: u32,
    source: &'a str,
    term_type: &'a str,
    text: &'a str,
}

impl Name<'_> {
    fn parse(row: &str) -> Option<Name<'_>> {
        let mut fields = row.split('|');
        let rxcui = fields.next()?.parse().ok()?;
        let source = fields.nth(SOURCE_COLUMN - 1)?;
        let term_type = fields.next()?;
        let _code = fields.next()?;
        let text = fields.next()?;
        // With no field after it, the name may be cut short.
        fields.next()?;
        Some(Name {
            rxcui,
            source,
            term_type,
            text,
        })
    }
}
