//! Measures the parts of an xlsx or xlsb file that calamine holds in memory whole.

use std::io::{self, BufRead, BufReader};

use calamine::Style;
use quick_xml::events::Event;
use zip::ZipArchive;

use crate::load::source::{ReadSeek, past_limit, size_in_words};

/// Unpacked.
const MOST_SHARED_STRING_BYTES: usize = 128 << 20;
/// Unpacked, for each of the parts that are named below.
const MOST_SETTINGS_BYTES: usize = 32 << 20;
/// How their names end.
const SETTINGS_PARTS: [&str; 6] = [
    "styles.xml",
    "styles.bin",
    "workbook.xml",
    "workbook.bin",
    "theme1.xml",
    ".rels",
];
/// In memory. Excel allows 65,490 styles, which take about a fifth of this.
const MOST_STYLE_BYTES: usize = 128 << 20;

pub fn check(zip: &mut ZipArchive<impl ReadSeek>) -> io::Result<()> {
    for index in 0..zip.len() {
        let name = zip.name_for_index(index).and_then(Result::ok);
        let name = name.unwrap_or_default().to_lowercase();
        if name.contains("sharedstrings") {
            if zip.by_index_raw(index)?.size() > MOST_SHARED_STRING_BYTES as u64 {
                return Err(too_much("shared text", MOST_SHARED_STRING_BYTES));
            }
        } else if SETTINGS_PARTS.iter().any(|end| name.ends_with(end))
            && zip.by_index_raw(index)?.size() > MOST_SETTINGS_BYTES as u64
        {
            return Err(too_much("styles, names or links", MOST_SETTINGS_BYTES));
        }
        if name.ends_with("styles.xml")
            && weight_of_styles(&mut BufReader::new(zip.by_index(index)?)) > MOST_STYLE_BYTES
        {
            return Err(too_much("styles in memory", MOST_STYLE_BYTES));
        }
    }
    Ok(())
}

fn too_much(what: &str, most: usize) -> io::Error {
    past_limit(format!(
        "the workbook has more than the limit of {} of {what}; save the list as CSV",
        size_in_words(most)
    ))
}

/// Each style has its own copy of a font's name and of a number format, which may be the longest.
fn weight_of_styles(part: &mut dyn BufRead) -> usize {
    let mut reader = quick_xml::Reader::from_reader(part);
    // Calamine reads on past these, so what follows them must be weighed too.
    reader.config_mut().check_end_names = false;
    reader.config_mut().allow_unmatched_ends = true;
    let mut buffer = Vec::new();
    let mut styles = 0_usize;
    let mut longest = 0;
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => {
                match element.local_name().as_ref() {
                    "xf" => styles += 1,
                    "name" | "numFmt" => longest = longest.max(element.len()),
                    _ => {}
                }
            }
            Ok(Event::Eof) | Err(_) => break,
            Ok(_) => {}
        }
    }
    styles.saturating_mul(size_of::<Style>() + 2 * longest)
}
