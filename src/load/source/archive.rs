//! The members of a zip, as streams. A member's name is only ever a label.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::DeflateDecoder;
use zip::ZipArchive;

use super::ReadSeek;

pub const MAGIC: &[u8] = b"PK\x03\x04";

pub enum Office {
    Workbook { unpacked: u64 },
    Other,
}

type Visit<'a> = &'a mut dyn FnMut(usize, &str, io::Result<&mut dyn Read>);

/// `None` for a zip that is no Office file.
pub fn office_kind(file: &mut dyn ReadSeek) -> Option<Office> {
    let mut zip = ZipArchive::new(file).ok()?;
    if zip.index_for_name("xl/workbook.xml").is_some() {
        let sizes = (0..zip.len()).filter_map(|index| Some(zip.by_index_raw(index).ok()?.size()));
        return Some(Office::Workbook {
            unpacked: sizes.fold(0, u64::saturating_add),
        });
    }
    ["[Content_Types].xml", "content.xml"]
        .iter()
        .find_map(|name| zip.index_for_name(name))
        .map(|_| Office::Other)
}

pub fn each_member(file: &mut dyn ReadSeek, visit: Visit) -> io::Result<()> {
    let mut zip = match ZipArchive::new(BufReader::new(&mut *file)) {
        // In a cut zip, the directory that is found may be that of a zip stored inside it.
        Ok(zip) if zip.offset() == 0 => zip,
        _ => {
            salvage(file, visit)?;
            return Err(io::Error::other(
                "the zip is cut short or damaged; what came before the damage was read",
            ));
        }
    };
    for index in 0..zip.len() {
        let name = zip
            .name_for_index(index)
            .and_then(Result::ok)
            .unwrap_or_default()
            .into_owned();
        match zip.by_index(index) {
            Ok(member) if member.is_dir() || member.is_symlink() => {}
            Ok(mut member) => visit(index, &name, Ok(&mut member)),
            Err(error) => visit(index, &name, Err(io::Error::other(error))),
        }
    }
    Ok(())
}

/// Reads members from the front, for a zip whose directory is gone. The zip crate cannot do
/// this for members that were streamed, since their sizes stand after their data.
fn salvage(file: &mut dyn ReadSeek, visit: Visit) -> io::Result<()> {
    const STORED: u64 = 0;
    const DEFLATED: u64 = 8;
    file.rewind()?;
    let mut reader = BufReader::new(file);
    for index in 0.. {
        let mut header = [0; 26];
        if !skip_past_magic(&mut reader)? || reader.read_exact(&mut header).is_err() {
            break;
        }
        let field = |at: usize, len: usize| {
            header[at..at + len]
                .iter()
                .rev()
                .fold(0, |sum, byte| sum << 8 | u64::from(*byte))
        };
        let (method, size, name_len, extra_len) =
            (field(4, 2), field(14, 4), field(22, 2), field(24, 2));
        let mut name = Vec::new();
        reader.by_ref().take(name_len).read_to_end(&mut name)?;
        io::copy(&mut reader.by_ref().take(extra_len), &mut io::sink())?;
        let name = String::from_utf8_lossy(&name);
        match method {
            _ if name.ends_with('/') => {}
            DEFLATED => visit(index, &name, Ok(&mut DeflateDecoder::new(&mut reader))),
            STORED => visit(index, &name, Ok(&mut reader.by_ref().take(size))),
            _ => {}
        }
    }
    Ok(())
}

fn skip_past_magic(reader: &mut impl BufRead) -> io::Result<bool> {
    let mut last = [0; 4];
    for byte in reader.bytes() {
        last = [last[1], last[2], last[3], byte?];
        if last == MAGIC {
            return Ok(true);
        }
    }
    Ok(false)
}
