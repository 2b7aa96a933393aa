//! Goes through each stream before the PDF crate does, to find damage and to keep within the limits.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use foldhash::HashMap;
use hayro_interpret::hayro_syntax::object::{Dict, MaybeRef, Name, ObjRef, Object};
use hayro_interpret::hayro_syntax::page::Page;
use hayro_interpret::hayro_syntax::xref::XRef;
use memchr::memmem;

use super::crowding;
use super::encrypted::{RawObject, decrypt_each};
use super::limits::{MOST_STREAM_BYTES, MOST_UNPACKED_BYTES};
use super::unpack::{Fault, unpack, unpack_as};

const MOST_DEPTH: usize = 100;
/// Nothing that is drawn lies under these keys.
const UNUSED_KEYS: [&str; 7] = [
    "Parent",
    "Metadata",
    "PieceInfo",
    "Properties",
    "Alternates",
    "OC",
    "OPI",
];

/// One for a file, shared by the threads that read its pages.
#[derive(Default)]
pub struct Inspector {
    unpacked_bytes: AtomicUsize,
    verdicts: Mutex<Verdicts>,
}

type Verdicts = HashMap<(ObjRef, Role), Result<(), Fault>>;

/// What an object is to the one that names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Fonts,
    /// Text would be lost or misread without it, as without a font or its character map.
    Needed,
    Drawings,
    /// A form or a picture.
    Drawing,
    Mask,
    Other,
}

impl Inspector {
    /// The streams of objects and of their places are unpacked while a file is opened, so they are
    /// found by their bytes.
    pub fn check_structure(&self, file: &[u8]) -> Result<(), Fault> {
        let mut unreadable = Vec::new();
        for object in RawObject::all(file) {
            let Some(stream) = object.stream() else {
                continue;
            };
            if stream.dict().contains_key("First") || stream.dict().contains_key("W") {
                match unpack(&stream) {
                    Ok(data) => self.count(data.len())?,
                    Err(Fault::Broken) => unreadable.push(object),
                    Err(fault) => return Err(fault),
                }
            }
        }
        if unreadable.is_empty() {
            return Ok(());
        }
        if memmem::rfind(file, b"/Encrypt").is_none() {
            return Err(Fault::Broken);
        }
        decrypt_each(file, unreadable, |stream, data| {
            match unpack_as(stream, data.into()) {
                Ok(data) => self.count(data.len()),
                // It may be whole, if its length is in another object and was guessed.
                Err(Fault::Broken) => Ok(()),
                Err(fault) => Err(fault),
            }
        })
    }

    /// A page's instructions, once all that they may use has been found whole.
    pub fn content_of(&self, page: &Page) -> Result<Vec<u8>, Fault> {
        self.check_resources(page)?;
        let parts = match page.raw().get::<Object>("Contents") {
            Some(Object::Array(parts)) => parts.raw_iter().collect(),
            Some(Object::Null(_)) => Vec::new(),
            Some(one) => vec![MaybeRef::NotRef(one)],
            None if page.raw().contains_key("Contents") => return Err(Fault::Broken),
            None => Vec::new(),
        };
        let mut content = Vec::new();
        for part in parts {
            let stream = resolve(part, page.xref()).and_then(Object::into_stream);
            let data = unpack(&stream.ok_or(Fault::Broken)?)?;
            self.count(data.len())?;
            if content.len() + data.len() > MOST_STREAM_BYTES {
                return Err(Fault::TooLarge);
            }
            content.extend_from_slice(&data);
            content.push(b'\n');
        }
        Ok(content)
    }

    fn check_resources(&self, page: &Page) -> Result<(), Fault> {
        // A page may inherit them from the tree above it.
        let lineage = std::iter::successors(Some(page.raw().clone()), |it| it.get("Parent"));
        let mut lineage = lineage.take(MOST_DEPTH);
        let Some(resources) = lineage.find_map(|it| it.get_raw::<Object>("Resources")) else {
            return Ok(());
        };
        let mut verdicts = self.verdicts.lock().unwrap_or_else(PoisonError::into_inner);
        let mut walk = Walk {
            inspector: self,
            xref: page.xref(),
            verdicts: &mut verdicts,
        };
        walk.entry(resources, Role::Needed, 0)
    }

    fn count(&self, bytes: usize) -> Result<(), Fault> {
        if self.unpacked_bytes.fetch_add(bytes, Relaxed) + bytes > MOST_UNPACKED_BYTES {
            return Err(Fault::TooLarge);
        }
        Ok(())
    }
}

fn resolve<'a>(entry: MaybeRef<Object<'a>>, xref: &'a XRef) -> Option<Object<'a>> {
    match entry {
        MaybeRef::Ref(id) => xref.get(id.into()),
        MaybeRef::NotRef(object) => Some(object),
    }
}

/// Visits all that a page's resources lead to, each object once for the file.
struct Walk<'a> {
    inspector: &'a Inspector,
    xref: &'a XRef,
    verdicts: &'a mut Verdicts,
}

impl<'a> Walk<'a> {
    fn entry(
        &mut self,
        entry: MaybeRef<Object<'a>>,
        role: Role,
        depth: usize,
    ) -> Result<(), Fault> {
        if depth > MOST_DEPTH {
            return Err(Fault::Broken);
        }
        let key = entry.as_obj_ref().map(|id| (id, role));
        if let Some(key) = key {
            if let Some(verdict) = self.verdicts.get(&key) {
                return *verdict;
            }
            // A form's resources may lead back to it.
            self.verdicts.insert(key, Ok(()));
        }
        let verdict = match resolve(entry, self.xref) {
            Some(object) => self.object(object, role, depth + 1),
            None if matches!(role, Role::Mask | Role::Other) => Ok(()),
            None => Err(Fault::Broken),
        };
        self.verdicts.extend(key.map(|key| (key, verdict)));
        verdict
    }

    fn object(&mut self, object: Object<'a>, role: Role, depth: usize) -> Result<(), Fault> {
        match object {
            Object::Array(items) => {
                for item in items.raw_iter() {
                    self.entry(item, role, depth)?;
                }
                Ok(())
            }
            Object::Dict(dict) => self.dict(&dict, role, depth),
            Object::Stream(stream) => {
                let kind = stream.dict().get::<Name>("Subtype");
                let is_picture = matches!(role, Role::Drawing | Role::Mask)
                    && kind.is_some_and(|it| it.as_str() == "Image");
                // A picture's pixels are never unpacked.
                if !is_picture {
                    let data = unpack(&stream)?;
                    self.inspector.count(data.len())?;
                    if role == Role::Drawing {
                        crowding::check(&data)?;
                    }
                }
                self.dict(stream.dict(), role, depth)
            }
            _ => Ok(()),
        }
    }

    fn dict(&mut self, dict: &Dict<'a>, role: Role, depth: usize) -> Result<(), Fault> {
        for (key, entry) in dict.entries() {
            let role = match (role, key.as_str()) {
                (Role::Fonts, _) => Role::Needed,
                (Role::Drawings, _) => Role::Drawing,
                (_, "Font") => Role::Fonts,
                (_, "XObject") => Role::Drawings,
                (_, "Resources" | "DescendantFonts" | "Encoding" | "ToUnicode") => Role::Needed,
                (_, "SMask" | "Mask") => Role::Mask,
                (_, key) if UNUSED_KEYS.contains(&key) => continue,
                _ => Role::Other,
            };
            self.entry(entry, role, depth)?;
        }
        Ok(())
    }
}
