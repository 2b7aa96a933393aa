//! Knows a file by its content.

use std::io;

use memchr::memmem;

use super::Decoder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Json,
    /// JSON with none of the keys of a published schema. It may still be a drug list.
    OtherJson,
    Xml,
    /// Lines of text: perhaps a table.
    Lines,
}

const OTHER_ARCHIVE: &str = "an archive other than zip, gzip or tar; unpack it first";
pub const OLD_OFFICE_MAGIC: &[u8] = &[0xd0, 0xcf, 0x11, 0xe0];
const HEAD: usize = 16 << 10;
/// JSON may name its type last, after a map of several megabytes.
const LONG_HEAD: usize = 4 << 20;
/// A text may hold a stray zero byte or two.
const MOST_ZERO_BYTES: usize = 2;
/// Starts each record of a JSON text sequence.
const RECORD_SEPARATOR: u8 = 0x1e;
const JSON_SIGNS: [&str; 7] = [
    "\"resourceType\"",
    "usdf-",
    "\"rxnorm_id\"",
    "\"drug_name\"",
    "\"plan_id\"",
    "\"formulary_name\"",
    "\"fullUrl\"",
];

/// The content, or what the file appears to be instead.
pub fn recognise(text: &mut Decoder) -> io::Result<Result<Content, &'static str>> {
    let head = text.head(HEAD)?;
    let start = head.trim_ascii_start();
    let lower = head.to_ascii_lowercase();
    let has = |sign: &str| memmem::find(&lower, sign.as_bytes()).is_some();
    let verdict = match start {
        [] if head.len() < HEAD => Err("an empty file"),
        [b'<', ..] if has("=\"http://hl7.org/fhir\"") || has("='http://hl7.org/fhir'") => {
            Ok(Content::Xml)
        }
        [b'<', ..] if has("<html") || has("<!doctype html") || has("<body") => Err(
            "an HTML page, perhaps a login or error page saved in place of the data; download it again",
        ),
        [b'<', ..] => Err("XML, but not FHIR"),
        [] | [b'{' | b'[' | RECORD_SEPARATOR, ..] if !is_bracketed_title(start) => {
            let is_ours = has_json_sign(head) || has_json_sign(text.head(LONG_HEAD)?);
            Ok(if is_ours {
                Content::Json
            } else {
                Content::OtherJson
            })
        }
        // The first line of NDJSON may be the damaged one.
        _ if has("\n{\"") && has_json_sign(head) && !has("```") => Ok(Content::Json),
        [b'`' | b'#' | b'/', ..] if head.split(|it| *it == b'\n').any(opens_json) => {
            Err("JSON after a comment or a code fence; remove the lines around it")
        }
        _ if head.starts_with("7z¼¯".as_bytes())
            || head.starts_with(b"Rar!")
            || head.starts_with(b"BZh") =>
        {
            Err(OTHER_ARCHIVE)
        }
        _ if memchr::memchr_iter(0, head).count() > MOST_ZERO_BYTES => Err("a binary file"),
        _ => Ok(Content::Lines),
    };
    // A file that breaks off before it can be recognised is damaged, not foreign.
    if matches!(verdict, Err(_) | Ok(Content::OtherJson))
        && let Some(error) = text.take_error()
    {
        return Err(error);
    }
    Ok(verdict)
}

/// A server may send blank lines, or a few stray bytes, before the signature.
pub fn is_pdf(head: &[u8]) -> bool {
    const MOST_STRAY_BYTES: usize = 8;
    memmem::find(head.trim_ascii_start(), b"%PDF-").is_some_and(|at| at <= MOST_STRAY_BYTES)
}

/// Why a file in Office's old container is not read. `None` for an xls workbook.
pub fn old_office_refusal(bytes: &[u8]) -> Option<&'static str> {
    let has_stream = |name: &str| {
        let wide: Vec<u8> = name.bytes().chain([0]).flat_map(|byte| [byte, 0]).collect();
        memmem::find(bytes, &wide).is_some()
    };
    let is_workbook = (has_stream("Workbook") || has_stream("Book")) && !has_stream("WordDocument");
    (!is_workbook).then_some("an old or locked Office file; save it as .xlsx or .csv")
}

/// A table may open with a title such as `[Draft] Drug list`.
fn is_bracketed_title(start: &[u8]) -> bool {
    matches!(start, [b'[', b'A'..=b'Z', ..])
}

/// A table's line may start with a bracket too: RxNorm's packs do, as in `{21 (…) } Pack`.
fn opens_json(line: &[u8]) -> bool {
    let [b'{' | b'[', rest @ ..] = line else {
        return false;
    };
    matches!(rest.trim_ascii_start(), [] | [b'"' | b'{' | b'[', ..])
}

fn has_json_sign(head: &[u8]) -> bool {
    JSON_SIGNS
        .iter()
        .any(|sign| memmem::find(head, sign.as_bytes()).is_some())
}

/// Why a file or folder of this name is not even opened.
pub fn litter(name: &str) -> Option<&'static str> {
    // Part D's names come with spaces or with underscores. This also turns `__MACOSX` into spaces.
    let name = name.to_lowercase().replace('_', " ");
    if name == "  macosx" || name.starts_with("~$") || name == "thumbs.db" || name == "desktop.ini"
    {
        Some("a system or Office helper file")
    } else if name.starts_with('.') && name != "." && name != ".." {
        Some("hidden")
    } else if ["pharmacy network", "pricing file"]
        .iter()
        .any(|it| name.starts_with(it))
    {
        Some("a Part D pharmacy or pricing table, which is not needed")
    } else if name.starts_with("sample files") {
        Some("Part D sample files, which repeat the real tables")
    } else {
        None
    }
}
