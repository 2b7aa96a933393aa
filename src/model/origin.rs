use super::FileId;

/// Where a record stands. Offsets count bytes after unpacking and decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub file: FileId,
    pub line: u32,
    pub offset: u64,
    pub len: u32,
}

impl Origin {
    /// For something said of a whole file.
    pub fn start_of(file: FileId) -> Origin {
        Origin {
            file,
            line: 1,
            offset: 0,
            len: 0,
        }
    }

    /// A PDF has no lines, so its pages stand for them.
    pub fn of_page(file: FileId, page: u32) -> Origin {
        Origin {
            line: page,
            ..Origin::start_of(file)
        }
    }
}

/// A record's place and the name that its format gives it, such as `Basic/42`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Source {
    pub origin: Origin,
    pub name: String,
}
