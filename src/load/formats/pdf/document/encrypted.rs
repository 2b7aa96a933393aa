//! Decrypts streams of objects so that they can be measured. The PDF crate decrypts only in a file
//! that it has opened, and to open one it unpacks those streams. So they are put into a stand-in,
//! which has the same key and does not say that they are packed.

use std::collections::BTreeMap;

use hayro_interpret::hayro_syntax::Pdf;
use hayro_interpret::hayro_syntax::object::{Array, Dict, MaybeRef, ObjectIdentifier, Stream};
use hayro_interpret::hayro_syntax::reader::{Reader, ReaderContext, ReaderExt};
use memchr::memmem;

use super::unpack::Fault;

/// Enough to hold an object's number and generation.
const OBJECT_HEAD_BYTES: usize = 32;

/// An object as it is found in the bytes of a file.
pub struct RawObject<'a> {
    number: Option<u32>,
    /// From its start to the end of the file.
    body: &'a [u8],
}

impl<'a> RawObject<'a> {
    pub fn all(file: &'a [u8]) -> impl Iterator<Item = RawObject<'a>> {
        let starts = memmem::find_iter(file, b"obj").filter(|at| !file[..*at].ends_with(b"end"));
        starts.map(|at| {
            let head = &file[at.saturating_sub(OBJECT_HEAD_BYTES)..at];
            let numbers = head.rsplit(|byte| !byte.is_ascii_digit());
            let number = numbers.filter(|digits| !digits.is_empty()).nth(1);
            RawObject {
                number: number.and_then(|digits| str::from_utf8(digits).ok()?.parse().ok()),
                body: &file[at + "obj".len()..],
            }
        })
    }

    pub fn stream(&self) -> Option<Stream<'a>> {
        reader_of(self.body).read(&ReaderContext::dummy())
    }
}

fn reader_of(bytes: &[u8]) -> Reader<'_> {
    let mut reader = Reader::new(bytes);
    reader.skip_white_spaces_and_comments();
    reader
}

fn dict_of(bytes: &[u8]) -> Option<Dict<'_>> {
    reader_of(bytes).read(&ReaderContext::dummy())
}

/// Gives each stream to `measure` with its decrypted bytes. A file whose key is not found gives none.
pub fn decrypt_each(
    file: &[u8],
    mut objects: Vec<RawObject>,
    measure: impl Fn(&Stream, &[u8]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let Some(key) = key_entries(file) else {
        return Ok(());
    };
    // An object's key depends on its number, and a file that was edited uses a number again.
    while !objects.is_empty() {
        let mut streams = BTreeMap::new();
        objects.retain(|object| match (object.number, object.stream()) {
            (Some(number), _) if streams.contains_key(&number) => true,
            (Some(number), Some(stream)) => {
                streams.insert(number, stream);
                false
            }
            _ => false,
        });
        let Ok(pdf) = Pdf::new(stand_in(&key, &streams)) else {
            return Ok(());
        };
        for (number, stream) in &streams {
            if let Some(copy) = pdf.xref().get::<Stream>(ObjectIdentifier::new(*number, 0)) {
                measure(stream, &copy.raw_data())?;
            }
        }
    }
    Ok(())
}

/// The entries of the last trailer from which the key is made.
fn key_entries(file: &[u8]) -> Option<Vec<u8>> {
    let trailers = memmem::find_iter(file, b"trailer").map(|at| &file[at + "trailer".len()..]);
    // A stream of the objects' places is a trailer too.
    let bodies = RawObject::all(file).map(|object| object.body);
    let dicts = bodies.chain(trailers).filter_map(dict_of);
    let trailer = dicts.filter(|dict| dict.contains_key("Encrypt")).last()?;
    let settings = match trailer.get_raw::<Dict>("Encrypt")? {
        MaybeRef::NotRef(settings) => settings,
        MaybeRef::Ref(id) => {
            let objects = RawObject::all(file).filter(|it| it.number == Some(id.obj_number));
            dict_of(objects.last()?.body)?
        }
    };
    let id = trailer.get::<Array>("ID").map(|id| id.data());
    let id = id.unwrap_or_default();
    Some([b"/Encrypt", settings.data(), b"/ID[", id, b"]"].concat())
}

fn stand_in(key: &[u8], streams: &BTreeMap<u32, Stream>) -> Vec<u8> {
    let mut file = b"%PDF-1.7\n".to_vec();
    let mut places = String::from("xref\n");
    let mut add = |number: u32, parts: &[&[u8]]| {
        places += &format!("{number} 1\n{:010} 00000 n \n", file.len());
        file.extend(format!("{number} 0 obj\n").bytes());
        for part in parts {
            file.extend_from_slice(part);
        }
        file.extend(b"\nendobj\n");
    };
    // One object serves as the catalog and as its empty list of pages.
    let root = (1..).find(|it| !streams.contains_key(it)).unwrap_or(0);
    add(root, &[format!("<</Pages {root} 0 R/Kids[]>>").as_bytes()]);
    for (number, stream) in streams {
        let data = stream.raw_data();
        let start = format!("<</Length {}>>stream\n", data.len());
        add(*number, &[start.as_bytes(), &data, b"\nendstream"]);
    }
    let end = format!("/Root {root} 0 R>>\nstartxref\n{}\n%%EOF", file.len());
    for part in [places.as_bytes(), b"trailer\n<<", key, end.as_bytes()] {
        file.extend_from_slice(part);
    }
    file
}
