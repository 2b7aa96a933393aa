//! Drug names from NLM's `RXNCONSO.RRF`.

use std::io::{self, Read};

use crate::load::draft::Draft;
use crate::load::source::each_line;
use crate::model::text::{is_digits, line};
use crate::model::{FileId, Format};

const COLUMNS: usize = 19;

pub fn is_rxnorm(first_line: &str) -> bool {
    let fields: Vec<&str> = first_line.split('|').collect();
    (COLUMNS - 1..=COLUMNS).contains(&fields.len()) && is_digits(fields[0]) && fields[1] == "ENG"
}

pub fn read(text: &mut dyn Read, file: FileId, draft: &mut Draft) -> io::Result<()> {
    draft.formats.insert((file, Format::RxNorm));
    let mut vocabulary = draft.vocabulary.take().unwrap_or_default();
    let result = each_line(text, file, |row, _| {
        let mut fields = row.split('|');
        match (
            fields.next().map(str::parse),
            fields.nth(10),
            fields.next(),
            fields.nth(1),
            fields.next(),
        ) {
            (Some(Ok(rxcui)), Some(source), Some(term_type), Some(name), Some(_)) => {
                vocabulary.concepts.insert(rxcui);
                if source == "RXNORM" && matches!(term_type, "SCD" | "SBD" | "GPCK" | "BPCK") {
                    vocabulary.product_names.insert(rxcui, line(name));
                }
            }
            _ => draft.skip(file, "damaged RxNorm row"),
        }
    });
    draft.vocabulary = Some(vocabulary);
    result
}
