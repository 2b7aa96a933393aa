//! The sheets of an xlsx, xlsb, xls or ods file, as rows.

mod excel_parts;
mod xls;

use std::io::{self, BufReader, Read, Seek};

use calamine::{
    Data, DataRef, Ods, Reader, Sheets, Style, Xls, XlsError, XlsOptions, Xlsb, Xlsx, XlsxError,
};
use foldhash::HashSet;
use memchr::memmem;
use rust_decimal::Decimal;
use zip::ZipArchive;

use super::document::too_large;
use super::grid::{Cell, Grid, Merge};
use super::ods::{self, SheetFormats};
use super::room::LOADED_CELL_BYTES;
use super::rows::{LONGEST_CELL, Mark, Row};
use crate::load::panics::catch;
use crate::load::source::{Limits, ReadSeek, past_limit, size_in_words};
use crate::model::{FileId, Origin};

/// The ids of Excel's own formats `0%` and `0.00%`.
const PERCENT_FORMATS: [u32; 2] = [9, 10];
const SCAN_BYTES: u64 = 64 << 10;
/// Kept from one stretch of a scan to the next, so that no tag is cut in two.
const SCAN_OVERLAP: usize = 16;

type File<'a> = BufReader<&'a mut dyn ReadSeek>;
type Cells<'a> = Box<dyn Iterator<Item = io::Result<Cell>> + 'a>;

pub struct Workbook<'a> {
    sheets: Sheets<File<'a>>,
    features: Features,
    /// One for each sheet of an ods file.
    ods_formats: Vec<SheetFormats>,
}

/// What an xlsx file uses. Each costs one more pass over every sheet, which most files are spared.
#[derive(Clone, Copy, Default)]
struct Features {
    merges: bool,
    formulas: bool,
}

impl<'a> Workbook<'a> {
    /// An error of the kind `FileTooLarge` names a limit, and quotes no cell.
    pub fn open(file: &'a mut dyn ReadSeek, limits: Limits) -> io::Result<Workbook<'a>> {
        catch(|| Workbook::open_or_panic(file, limits)).unwrap_or_else(|| Err(damaged()))
    }

    fn open_or_panic(file: &'a mut dyn ReadSeek, limits: Limits) -> io::Result<Workbook<'a>> {
        let mut features = Features::default();
        let mut ods_formats = Vec::new();
        let kind = match ZipArchive::new(BufReader::new(&mut *file)) {
            Ok(mut zip) if zip.index_for_name("xl/workbook.bin").is_some() => {
                excel_parts::check(&mut zip)?;
                Kind::Xlsb
            }
            Ok(mut zip) if zip.index_for_name("content.xml").is_some() => {
                ods_formats = ods::formats(BufReader::new(zip.by_name("content.xml")?));
                let weights = ods_formats.iter().map(SheetFormats::weight);
                if weights.fold(0, usize::saturating_add) > limits.table_bytes {
                    return Err(past_limit(too_large(limits.table_bytes)));
                }
                Kind::Ods
            }
            Ok(mut zip) => {
                excel_parts::check(&mut zip)?;
                features = Features::of(&mut zip);
                Kind::Xlsx
            }
            Err(_) => Kind::Xls,
        };
        file.rewind()?;
        let file = BufReader::new(file);
        let sheets = match kind {
            Kind::Xlsx => Sheets::Xlsx(Xlsx::new(file).map_err(io::Error::other)?),
            Kind::Xlsb => Sheets::Xlsb(Xlsb::new(file).map_err(io::Error::other)?),
            Kind::Xls => Sheets::Xls(open_xls(file, limits)?),
            Kind::Ods => Sheets::Ods(Ods::new(file).map_err(io::Error::other)?),
        };
        Ok(Workbook {
            sheets,
            features,
            ods_formats,
        })
    }

    pub fn sheet_names(&self) -> Vec<String> {
        self.sheets.sheet_names()
    }

    pub fn is_hidden(&self, sheet: usize) -> bool {
        self.sheets
            .sheets_metadata()
            .get(sheet)
            .is_some_and(|it| it.visible != calamine::SheetVisible::Visible)
    }

    pub fn with_rows<T>(
        &mut self,
        sheet: usize,
        file: FileId,
        read: impl FnOnce(&mut dyn Iterator<Item = io::Result<Row>>) -> T,
    ) -> T {
        let name = self
            .sheet_names()
            .into_iter()
            .nth(sheet)
            .unwrap_or_default();
        let origin = Origin {
            file,
            line: 0,
            offset: sheet as u64,
            len: 0,
        };
        let mut merges = catch(|| self.merges(&name)).unwrap_or_default();
        let formats = self.ods_formats.get(sheet);
        if let Some(formats) = formats {
            merges.extend(&formats.merges);
        }
        let features = self.features;
        let sheets = &mut self.sheets;
        let cells = catch(|| cells_of(sheets, &name, features, formats));
        match cells.unwrap_or_else(|| Err(damaged())) {
            Ok(mut cells) => {
                let next = || catch(|| cells.next()).unwrap_or_else(|| Some(Err(damaged())));
                read(&mut Grid::new(std::iter::from_fn(next), &merges, origin))
            }
            Err(error) => read(&mut std::iter::once(Err(error))),
        }
    }

    /// A damaged sheet has none. Its damage is reported when its cells are read.
    fn merges(&mut self, name: &str) -> Vec<Merge> {
        let areas = match &mut self.sheets {
            Sheets::Xlsx(xlsx) if self.features.merges => xlsx.merge_cells_by_sheet_name(name).ok(),
            Sheets::Xls(xls) => xls.merge_cells_by_sheet_name(name).ok(),
            _ => None,
        };
        let merges = areas.into_iter().flatten().map(|area| Merge {
            start: area.start,
            last_row: area.end.0,
        });
        merges.collect()
    }
}

fn damaged() -> io::Error {
    io::Error::other(
        "the workbook is damaged; download it again, or save it anew from a spreadsheet",
    )
}

fn open_xls(mut file: File, limits: Limits) -> io::Result<Xls<File>> {
    let weight = xls::weight(&mut file, limits.table_bytes).map_err(|_| damaged())?;
    let Some(room) = limits.table_bytes.checked_sub(weight) else {
        return Err(past_limit(too_large(limits.table_bytes)));
    };
    file.rewind()?;
    let mut options = XlsOptions::default();
    options.max_cells = room / LOADED_CELL_BYTES;
    Xls::new_with_options(file, options).map_err(|error| match error {
        XlsError::CellLimitExceeded { .. } => past_limit(too_large(limits.table_bytes)),
        other => io::Error::other(other),
    })
}

/// A shared text is copied into every cell that uses it.
fn owned(value: &DataRef) -> io::Result<Data> {
    let size = match value {
        DataRef::SharedString(text) => text.len(),
        DataRef::String(text) => text.len(),
        _ => 0,
    };
    if size > LONGEST_CELL {
        return Err(past_limit(format!(
            "a cell is larger than the limit of {}; shorten it, or save the list as CSV",
            size_in_words(LONGEST_CELL)
        )));
    }
    Ok(value.clone().into())
}

enum Kind {
    Xlsx,
    Xlsb,
    Xls,
    Ods,
}

impl Features {
    fn of(zip: &mut ZipArchive<impl Read + Seek>) -> Features {
        let mut features = Features::default();
        for index in 0..zip.len() {
            if let Ok(mut part) = zip.by_index(index) {
                features.scan(&mut part);
            }
        }
        features
    }

    fn scan(&mut self, part: &mut dyn Read) {
        let mut bytes = Vec::new();
        while let Ok(1..) = (&mut *part).take(SCAN_BYTES).read_to_end(&mut bytes) {
            let has = |tag: &str| memmem::find(&bytes, tag.as_bytes()).is_some();
            self.merges |= has("mergeCell ");
            self.formulas |= has("</f>") || has("</x:f>");
            bytes.drain(..bytes.len().saturating_sub(SCAN_OVERLAP));
        }
    }
}

fn cells_of<'a>(
    sheets: &'a mut Sheets<File>,
    name: &str,
    features: Features,
    formats: Option<&SheetFormats>,
) -> io::Result<Cells<'a>> {
    match sheets {
        Sheets::Xlsx(xlsx) => streamed_cells(xlsx, name, features),
        Sheets::Xlsb(xlsb) => binary_cells(xlsb, name),
        other => loaded_cells(other, name, formats),
    }
}

/// Streams the cells, since a whole range is as large as its farthest corner.
fn streamed_cells<'a>(
    xlsx: &'a mut Xlsx<File>,
    name: &str,
    features: Features,
) -> io::Result<Cells<'a>> {
    let valueless = if features.formulas {
        formulas_without_value(xlsx, name)
    } else {
        HashSet::default()
    };
    let mut reader = match xlsx.worksheet_cells_reader(name) {
        Ok(reader) => reader,
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Box::new(std::iter::empty())),
        Err(error) => return Err(io::Error::other(error)),
    };
    Ok(Box::new(std::iter::from_fn(move || {
        let (cell, style) = match reader.next_cell_with_style_id() {
            Ok(next) => next?,
            Err(error) => return Some(Err(io::Error::other(error))),
        };
        let position = cell.get_position();
        let style = reader.styles().get(style);
        let font = style.and_then(|style| style.font.as_ref());
        let text = match owned(cell.get_value()) {
            Ok(value) => text_of(value, style),
            Err(error) => return Some(Err(error)),
        };
        let mark = if valueless.contains(&position) {
            Some(Mark::FormulaWithoutValue)
        } else if !text.is_empty() && font.is_some_and(|font| font.strikethrough) {
            Some(Mark::StruckOut)
        } else {
            None
        };
        Some(Ok(Cell {
            position,
            text,
            mark,
        }))
    })))
}

fn binary_cells<'a>(xlsb: &'a mut Xlsb<File>, name: &str) -> io::Result<Cells<'a>> {
    let mut reader = xlsb
        .worksheet_cells_reader(name)
        .map_err(io::Error::other)?;
    let cells = std::iter::from_fn(move || reader.next_cell().transpose());
    Ok(Box::new(cells.map(|cell| {
        let cell = cell.map_err(io::Error::other)?;
        Ok(Cell {
            position: cell.get_position(),
            text: text_of(owned(cell.get_value())?, None),
            mark: None,
        })
    })))
}

/// A program that writes a workbook may leave its formulas for Excel to work out.
fn formulas_without_value(xlsx: &mut Xlsx<File>, name: &str) -> HashSet<(u32, u32)> {
    let mut positions = HashSet::default();
    if let Ok(mut reader) = xlsx.worksheet_cells_reader(name) {
        while let Ok(Some(cell)) = reader.next_cell_with_formula_metadata() {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                positions.insert(cell.pos);
            }
        }
    }
    positions
}

/// The xls and ods formats can only be read a whole sheet at a time, and without styles.
fn loaded_cells(
    sheets: &mut Sheets<File>,
    name: &str,
    formats: Option<&SheetFormats>,
) -> io::Result<Cells<'static>> {
    let range = sheets.worksheet_range(name).map_err(io::Error::other)?;
    let (top, left) = range.start().unwrap_or_default();
    let mut cells = Vec::new();
    for (row, column, value) in range.used_cells() {
        let position = (
            top.saturating_add(row as u32),
            left.saturating_add(column as u32),
        );
        let percentage = match value {
            Data::Float(number) if formats.is_some_and(|it| it.is_percentage(position)) => {
                in_hundredths(*number)
            }
            _ => None,
        };
        cells.push(Cell {
            position,
            text: percentage.unwrap_or_else(|| text_of(value.clone(), None)),
            mark: None,
        });
    }
    Ok(Box::new(cells.into_iter().map(Ok)))
}

/// A value as a person sees it, and not as it is stored.
fn text_of(value: Data, style: Option<&Style>) -> String {
    match value {
        Data::String(text) => text,
        Data::DateTime(date) if date.is_datetime() => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        Data::Float(number) => style
            .and_then(|style| percentage(number, style))
            .unwrap_or_else(|| number.to_string()),
        other => other.to_string(),
    }
}

fn percentage(number: f64, style: &Style) -> Option<String> {
    let format = style.number_format.as_ref()?;
    let code = &format.format_code;
    // A quoted sign is only printed, and does not scale the number.
    if code.contains("\"%\"") || code.contains("\\%") {
        return Some(format!("{number}%"));
    }
    let is_built_in = format
        .format_id
        .is_some_and(|id| PERCENT_FORMATS.contains(&id));
    if !is_built_in && !code.contains('%') {
        return None;
    }
    in_hundredths(number)
}

fn in_hundredths(number: f64) -> Option<String> {
    let percent = Decimal::try_from(number)
        .ok()?
        .checked_mul(Decimal::ONE_HUNDRED)?;
    Some(format!("{}%", percent.normalize()))
}
