//! Finds the streams of an xls file, which is a small file system of linked sectors (MS-CFB).
//! Damage only makes a stream short here. Calamine reports it.

use std::io::{self, Read, SeekFrom};

use crate::load::source::ReadSeek;

const HEADER_BYTES: usize = 512;
const SECTOR_SHIFT_AT: usize = 30;
const DIRECTORY_AT: usize = 48;
/// The header lists the first sectors of the table of links, and leads to a list of the rest.
const FURTHER_LIST_AT: usize = 68;
const FIRST_LIST_AT: usize = 76;
const ENTRY_BYTES: usize = 128;
const ENTRY_NAME_BYTES: usize = 64;
const ENTRY_START_AT: usize = 116;
const ENTRY_SIZE_AT: usize = 120;
/// A smaller stream is stored in another way, and is too small to ask for much.
const SMALLEST_STREAM: usize = 4096;

pub struct Compound<'a> {
    file: &'a mut dyn ReadSeek,
    file_bytes: usize,
    sector_bytes: usize,
    /// For each sector, the one that follows it.
    links: Vec<usize>,
    directory: usize,
}

#[derive(Clone, Copy)]
pub struct Stream {
    start: usize,
    size: usize,
}

impl<'a> Compound<'a> {
    pub fn open(file: &'a mut dyn ReadSeek) -> io::Result<Compound<'a>> {
        let file_bytes = file.seek(SeekFrom::End(0))? as usize;
        let mut header = [0; HEADER_BYTES];
        file.rewind()?;
        file.read_exact(&mut header)?;
        let mut compound = Compound {
            file,
            file_bytes,
            sector_bytes: match header[SECTOR_SHIFT_AT] {
                12 => 4096,
                _ => 512,
            },
            links: Vec::new(),
            directory: number_at(&header, DIRECTORY_AT),
        };
        let sectors = file_bytes / compound.sector_bytes;
        let mut list = numbers(&header[FIRST_LIST_AT..]);
        let mut further = number_at(&header, FURTHER_LIST_AT);
        while further < sectors && list.len() < sectors {
            let mut more = numbers(&compound.sector(further)?);
            further = more.pop().unwrap_or(sectors);
            list.extend(more);
        }
        for sector in list {
            if compound.links.len() < sectors {
                let links = numbers(&compound.sector(sector)?);
                compound.links.extend(links);
            }
        }
        Ok(compound)
    }

    /// Those that are not small, and have one of these names in lower case.
    pub fn streams(&mut self, names: &[&str]) -> io::Result<Vec<Stream>> {
        let directory = self.read(Stream {
            start: self.directory,
            size: self.file_bytes,
        })?;
        let mut streams = Vec::new();
        for entry in directory.as_chunks::<ENTRY_BYTES>().0 {
            let letters = entry[..ENTRY_NAME_BYTES].iter().step_by(2);
            let name: String = letters
                .take_while(|byte| **byte != 0)
                .map(|byte| char::from(byte.to_ascii_lowercase()))
                .collect();
            let start = number_at(entry, ENTRY_START_AT);
            let size = number_at(entry, ENTRY_SIZE_AT);
            if names.contains(&name.as_str()) && size >= SMALLEST_STREAM {
                streams.push(Stream { start, size });
            }
        }
        Ok(streams)
    }

    pub fn read(&mut self, stream: Stream) -> io::Result<Vec<u8>> {
        // Links may run in a circle.
        let size = stream.size.min(self.file_bytes);
        let mut bytes = Vec::new();
        let mut sector = stream.start;
        for _ in 0..size.div_ceil(self.sector_bytes) {
            let Some(&next) = self.links.get(sector) else {
                break;
            };
            bytes.extend(self.sector(sector)?);
            sector = next;
        }
        bytes.truncate(size);
        Ok(bytes)
    }

    /// Empty past the end of the file.
    fn sector(&mut self, number: usize) -> io::Result<Vec<u8>> {
        let size = self.sector_bytes as u64;
        let mut bytes = Vec::with_capacity(self.sector_bytes);
        self.file
            .seek(SeekFrom::Start((number as u64 + 1) * size))?;
        (&mut *self.file).take(size).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Four bytes, the lowest first. Zero past the end.
pub fn number_at(bytes: &[u8], at: usize) -> usize {
    let number = bytes.get(at..).and_then(<[u8]>::first_chunk);
    number.map_or(0, |it| u32::from_le_bytes(*it) as usize)
}

fn numbers(bytes: &[u8]) -> Vec<usize> {
    bytes.chunks(4).map(|it| number_at(it, 0)).collect()
}
