//! Unpacks one stream, within a limit. The PDF crate has no limit, and passes over damage in silence.

use std::borrow::Cow;

use flate2::{Decompress, FlushDecompress, Status};
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::bit_reader::BitReader;
use hayro_interpret::hayro_syntax::object::{Dict, FromBytes, Object, Stream};

use super::limits::MOST_STREAM_BYTES;

const ZLIB_HEADER_BYTES: usize = 2;
const CHECKSUM_BYTES: usize = 4;
/// Some programs end a stream with this empty block, and not with a last one.
const FLUSH_MARK: [u8; 4] = [0, 0, 0xff, 0xff];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Broken,
    TooLarge,
    /// It draws more marks than a page may have.
    Overfull,
}

pub fn unpack<'a>(stream: &Stream<'a>) -> Result<Cow<'a, [u8]>, Fault> {
    unpack_as(stream, stream.raw_data())
}

/// Unpacks `data` by the filters that the stream names.
pub fn unpack_as<'a>(stream: &Stream, mut data: Cow<'a, [u8]>) -> Result<Cow<'a, [u8]>, Fault> {
    let filters = stream.filters();
    // The crate leaves out a filter that it does not know.
    if filters.len() != one_or_many(stream.dict(), "F", "Filter").len() {
        return Err(Fault::Broken);
    }
    let all_settings = one_or_many(stream.dict(), "DP", "DecodeParms");
    for (at, filter) in filters.into_iter().enumerate() {
        if filter != Filter::Crypt {
            let settings = all_settings.get(at).cloned().and_then(Object::into_dict);
            data = apply(filter, &settings.unwrap_or_default(), &data)?.into();
        }
    }
    allow(data.len())?;
    Ok(data)
}

fn one_or_many<'a>(dict: &Dict<'a>, short_key: &str, key: &str) -> Vec<Object<'a>> {
    match dict.get(short_key).or_else(|| dict.get(key)) {
        Some(Object::Array(all)) => all.iter().collect(),
        // An entry that refers to nothing is no reason to take packed bytes for plain ones.
        None if dict.get_ref(key).is_some() => vec![Object::Dict(Dict::empty())],
        None | Some(Object::Null(_)) => Vec::new(),
        Some(one) => vec![one],
    }
}

fn allow(size: usize) -> Result<(), Fault> {
    if size > MOST_STREAM_BYTES {
        return Err(Fault::TooLarge);
    }
    Ok(())
}

/// Measures what a filter would give, and only then lets the crate apply it.
fn apply(filter: Filter, settings: &Dict, data: &[u8]) -> Result<Vec<u8>, Fault> {
    allow(data.len())?;
    allow(settings.get("Columns").unwrap_or(0))?;
    let name = match filter {
        Filter::FlateDecode => {
            let inflated = inflate(data)?;
            if !settings.contains_key("Predictor") {
                return Ok(inflated);
            }
            "FlateDecode"
        }
        Filter::LzwDecode => {
            let changes_early = settings.get::<u8>("EarlyChange") != Some(0);
            allow(lzw_size(data, usize::from(changes_early)))?;
            "LZWDecode"
        }
        Filter::RunLengthDecode => {
            allow(run_length_size(data))?;
            "RunLengthDecode"
        }
        Filter::Ascii85Decode => "ASCII85Decode",
        Filter::AsciiHexDecode => "ASCIIHexDecode",
        _ => return Err(Fault::Broken),
    };
    // The crate applies filters only to streams, so the data is wrapped as one.
    let number = |key: &&str| Some(format!("/{key} {}", settings.get::<usize>(key)?));
    let keys = [
        "Predictor",
        "Colors",
        "BitsPerComponent",
        "Columns",
        "EarlyChange",
    ];
    let settings: String = keys.iter().filter_map(number).collect();
    let length = data.len();
    let start = format!("<</Filter/{name}/DecodeParms<<{settings}>>/Length {length}>>stream\n");
    let wrapped = [start.as_bytes(), data, b"\nendstream"].concat();
    let stream = Stream::from_bytes(&wrapped).ok_or(Fault::Broken)?;
    let decoded = stream.decoded().map_err(|_| Fault::Broken)?;
    Ok(decoded.into_owned())
}

/// Some programs leave out zlib's header or its checksum. A wrong checksum is damage.
fn inflate(data: &[u8]) -> Result<Vec<u8>, Fault> {
    if data.trim_ascii().is_empty() {
        return Ok(Vec::new());
    }
    match inflate_with(Decompress::new(true), data) {
        Err(Fault::Broken) => {}
        outcome => return outcome.map(|(inflated, _)| inflated),
    }
    let bodies = [data.get(ZLIB_HEADER_BYTES..).unwrap_or_default(), data];
    for body in bodies {
        match inflate_with(Decompress::new(false), body) {
            Ok((inflated, unread)) if unread < CHECKSUM_BYTES => return Ok(inflated),
            Err(Fault::TooLarge) => return Err(Fault::TooLarge),
            _ => {}
        }
    }
    Err(Fault::Broken)
}

/// What the data inflates to, and how many of its bytes are left over.
fn inflate_with(mut inflater: Decompress, data: &[u8]) -> Result<(Vec<u8>, usize), Fault> {
    let mut inflated = Vec::new();
    let mut buffer = [0; 1 << 15];
    loop {
        let before = (inflater.total_in(), inflater.total_out());
        let rest = &data[before.0 as usize..];
        let status = inflater.decompress(rest, &mut buffer, FlushDecompress::None);
        let status = status.map_err(|_| Fault::Broken)?;
        allow(inflater.total_out() as usize)?;
        inflated.extend(&buffer[..(inflater.total_out() - before.1) as usize]);
        let is_stuck = before == (inflater.total_in(), inflater.total_out());
        if status == Status::StreamEnd || (is_stuck && data.ends_with(&FLUSH_MARK)) {
            return Ok((inflated, data.len() - inflater.total_in() as usize));
        }
        if is_stuck {
            return Err(Fault::Broken);
        }
    }
}

/// Follows only the length of each code's text. `early` is 1 where codes widen one code sooner.
fn lzw_size(data: &[u8], early: usize) -> usize {
    const CLEAR: usize = 256;
    const END: usize = 257;
    const MOST_CODES: usize = 4096;
    let mut reader = BitReader::new(data);
    let mut lengths = vec![1; END + 1];
    let mut previous = None;
    let mut size = 0;
    while size <= MOST_STREAM_BYTES {
        let width = ((lengths.len() + early).ilog2() + 1).min(MOST_CODES.ilog2());
        match reader.read(width as u8).map(|code| code as usize) {
            None | Some(END) => break,
            Some(CLEAR) => {
                lengths.truncate(END + 1);
                previous = None;
            }
            Some(code) => {
                if lengths.len() < MOST_CODES {
                    lengths.extend(previous.map(|length| length + 1));
                }
                previous = lengths.get(code).copied();
                size += previous.unwrap_or(0);
            }
        }
    }
    size
}

fn run_length_size(mut data: &[u8]) -> usize {
    let mut size = 0;
    while let Some((&mark, rest)) = data.split_first() {
        let (given, taken) = match usize::from(mark) {
            128 => break,
            count @ ..128 => (count + 1, count + 1),
            count => (257 - count, 1),
        };
        size += given;
        data = rest.get(taken..).unwrap_or_default();
    }
    size
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_measured_without_unpacking() {
        // Ten bytes: five dashes, a letter, three dashes and a letter.
        let lzw = [0x80, 0x0b, 0x60, 0x50, 0x22, 0x0c, 0x0c, 0x85, 0x01];
        let unpacked = apply(Filter::LzwDecode, &Dict::empty(), &lzw);
        assert_eq!(unpacked.as_deref(), Ok(&b"-----A---B"[..]));
        assert_eq!(lzw_size(&lzw, 1), 10);
        assert_eq!(run_length_size(&[1, b'a', b'b', 253, b'c', 128, 9]), 6);
    }
}
