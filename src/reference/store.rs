//! The one file that holds installed data.
//!
//! It has a header (magic bytes, version, and the directory's length and checksum), a directory
//! in JSON, and the tables' blocks. Opening reads only the directory. A block is read and checked
//! when a lookup first needs it, so the cost of a lookup does not grow with the store.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::block::Block;
use super::table::{Contents, Table};
use crate::drug::Release;

const MAGIC: [u8; 8] = *b"FRMLYREF";
const VERSION: u32 = 1;
const ROWS_IN_A_BLOCK: usize = 1024;

#[derive(Debug)]
pub struct Store {
    /// Held open, so that an install meanwhile cannot mix two stores' blocks.
    file: Mutex<File>,
    blocks_start: u64,
    directory: Directory,
    met_damage: AtomicBool,
}

#[derive(Debug)]
pub enum Unusable {
    Absent,
    Newer,
    Damaged,
    Unreadable(io::Error),
}

impl From<io::Error> for Unusable {
    fn from(error: io::Error) -> Unusable {
        match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => Unusable::Absent,
            io::ErrorKind::UnexpectedEof => Unusable::Damaged,
            _ => Unusable::Unreadable(error),
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct Directory {
    releases: Vec<Release>,
    tables: BTreeMap<Table, Vec<Entry>>,
}

/// Where one block is.
#[derive(Debug, Serialize, Deserialize)]
struct Entry {
    last_key: String,
    offset: u32,
    len: u32,
    checksum: u32,
    #[serde(skip)]
    block: OnceLock<Option<Block>>,
}

impl Store {
    pub fn open(path: &Path) -> Result<Store, Unusable> {
        let mut file = File::open(path)?;
        if read_array(&mut file)? != MAGIC {
            return Err(Unusable::Damaged);
        }
        match u32::from_le_bytes(read_array(&mut file)?) {
            VERSION => {}
            version if version > VERSION => return Err(Unusable::Newer),
            _ => return Err(Unusable::Damaged),
        }
        let len = u32::from_le_bytes(read_array(&mut file)?);
        let checksum = u32::from_le_bytes(read_array(&mut file)?);
        let bytes = read_checked(&mut file, len, checksum).ok_or(Unusable::Damaged)?;
        let directory: Directory = serde_json::from_slice(&bytes).map_err(|_| Unusable::Damaged)?;

        let blocks_start = file.stream_position()?;
        let entries = directory.tables.values().flatten();
        let blocks_len: u64 = entries.map(|entry| u64::from(entry.len)).sum();
        if file.metadata()?.len() != blocks_start + blocks_len {
            return Err(Unusable::Damaged);
        }
        Ok(Store {
            file: Mutex::new(file),
            blocks_start,
            directory,
            met_damage: AtomicBool::new(false),
        })
    }

    pub fn releases(&self) -> &[Release] {
        &self.directory.releases
    }

    /// Whether a block that was asked for could not be read. Its rows count as absent.
    pub fn met_damage(&self) -> bool {
        self.met_damage.load(Relaxed)
    }

    /// Whether every block of a table can be read.
    pub fn is_whole(&self, table: Table) -> bool {
        let mut entries = self.entries(table).iter();
        entries.all(|entry| self.block(entry).is_some())
    }

    /// Whether all is whole. It reads as far as the first damaged block.
    pub fn verify(&self) -> bool {
        let mut tables = self.directory.tables.keys();
        tables.all(|table| self.is_whole(*table))
    }

    pub fn rows(&self, table: Table) -> impl Iterator<Item = (&str, &str)> {
        let entries = self.entries(table).iter();
        entries
            .filter_map(|entry| self.block(entry))
            .flat_map(|block| block.rows_from(""))
    }

    pub fn values(&self, table: Table, key: &str) -> Vec<&str> {
        self.values_while(table, key, |own| own == key)
    }

    pub fn values_by_prefix(&self, table: Table, prefix: &str) -> Vec<&str> {
        self.values_while(table, prefix, |own| own.starts_with(prefix))
    }

    fn values_while(&self, table: Table, from: &str, wanted: impl Fn(&str) -> bool) -> Vec<&str> {
        let entries = self.entries(table);
        let first = entries.partition_point(|entry| entry.last_key.as_str() < from);
        let mut values = Vec::new();
        for entry in &entries[first..] {
            // Some of a key's values could pass for all of them, so damage gives none.
            let Some(block) = self.block(entry) else {
                return Vec::new();
            };
            for (key, value) in block.rows_from(from) {
                if !wanted(key) {
                    return values;
                }
                values.push(value);
            }
        }
        values
    }

    fn entries(&self, table: Table) -> &[Entry] {
        self.directory.tables.get(&table).map_or(&[], Vec::as_slice)
    }

    fn block<'a>(&self, entry: &'a Entry) -> Option<&'a Block> {
        let block = entry.block.get_or_init(|| self.read_block(entry));
        if block.is_none() {
            self.met_damage.store(true, Relaxed);
        }
        block.as_ref()
    }

    fn read_block(&self, entry: &Entry) -> Option<Block> {
        let mut file = self.file.lock().ok()?;
        let start = self.blocks_start + u64::from(entry.offset);
        file.seek(SeekFrom::Start(start)).ok()?;
        Block::decode(&read_checked(&mut file, entry.len, entry.checksum)?)
    }
}

/// Replaces the file whole or not at all.
pub fn write(path: &Path, contents: &Contents) -> io::Result<()> {
    let mut directory = Directory {
        releases: contents.releases.clone(),
        tables: BTreeMap::new(),
    };
    let mut blocks = Vec::new();
    for (table, rows) in contents.tables() {
        let entries = directory.tables.entry(table).or_default();
        for rows in rows.chunks(ROWS_IN_A_BLOCK) {
            let bytes = Block::encode(rows);
            entries.push(Entry {
                last_key: rows.last().map(|(key, _)| key.clone()).unwrap_or_default(),
                offset: length_of(&blocks)?,
                len: length_of(&bytes)?,
                checksum: checksum_of(&bytes),
                block: OnceLock::new(),
            });
            blocks.extend(bytes);
        }
    }
    let directory = serde_json::to_vec(&directory)?;

    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(Path::new(".")))?;
    file.write_all(&MAGIC)?;
    for number in [VERSION, length_of(&directory)?, checksum_of(&directory)] {
        file.write_all(&number.to_le_bytes())?;
    }
    file.write_all(&directory)?;
    file.write_all(&blocks)?;
    file.as_file().sync_all()?;
    file.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}

fn length_of(bytes: &[u8]) -> io::Result<u32> {
    u32::try_from(bytes.len()).map_err(|_| io::Error::other("the data is too large to store"))
}

fn checksum_of(bytes: &[u8]) -> u32 {
    let mut checksum = flate2::Crc::new();
    checksum.update(bytes);
    checksum.sum()
}

fn read_array<const N: usize>(file: &mut File) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn read_checked(file: &mut File, len: u32, checksum: u32) -> Option<Vec<u8>> {
    // A damaged length must not decide how much memory is asked for.
    if u64::from(len) > file.metadata().ok()?.len() {
        return None;
    }
    let mut bytes = vec![0; len as usize];
    file.read_exact(&mut bytes).ok()?;
    (checksum_of(&bytes) == checksum).then_some(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: Table = Table::RxcuiByNdc;

    fn written(rows: usize) -> tempfile::TempPath {
        let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
        let rows = (0..rows).map(|number| (format!("{:04}", number / 3), format!("é{number:04}")));
        let mut contents = Contents::default();
        contents.set(TABLE, rows.collect());
        write(&path, &contents).unwrap();
        path
    }

    #[test]
    fn every_key_finds_its_values_across_blocks() {
        let store = Store::open(&written(3 * ROWS_IN_A_BLOCK)).unwrap();
        for key in 0..ROWS_IN_A_BLOCK {
            let expected = [0, 1, 2].map(|at| format!("é{:04}", key * 3 + at));
            assert_eq!(store.values(TABLE, &format!("{key:04}")), expected);
        }
        assert_eq!(store.values_by_prefix(TABLE, "03").len(), 300);
        for absent in ["", "03", "9999"] {
            assert!(store.values(TABLE, absent).is_empty());
        }
    }

    #[test]
    fn any_changed_byte_or_cut_is_noticed() {
        let path = written(6);
        let whole = std::fs::read(&path).unwrap();
        for at in 0..whole.len() {
            let mut changed = whole.clone();
            changed[at] ^= 0x41;
            for bytes in [&changed[..], &whole[..at]] {
                std::fs::write(&path, bytes).unwrap();
                assert!(!Store::open(&path).is_ok_and(|it| it.verify()), "{at}");
            }
        }
    }
}
