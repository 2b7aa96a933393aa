//! Sheets as a workbook.

use std::fs::File;
use std::io::Write;

use rust_decimal::prelude::ToPrimitive;
use rust_xlsxwriter::{Format, FormatBorder, Workbook, XlsxError};

use super::sheet::{Cell, Sheet};

/// What a worksheet holds under its header.
pub const ROWS_PER_SHEET: u32 = 1_048_575;
const LONGEST_CELL: usize = 32_767;
const PALE_BLUE: u32 = 0xDDEBF7;
/// A longer heading does not widen its column any more.
const WIDEST_HEADING: usize = 40;
const FILTER_BUTTON_WIDTH: u8 = 4;

/// Everything but numbers is written as text, so that codes keep their zeros and nothing is a formula.
pub fn write(sheets: Vec<Sheet>, rows_per_sheet: u32, file: &mut File) -> Result<(), XlsxError> {
    let mut workbook = Workbook::new();
    for sheet in sheets {
        add(&mut workbook, sheet, rows_per_sheet)?;
    }
    // To save straight to the file would compile the crate's whole packer a second time.
    Ok(file.write_all(&workbook.save_to_buffer()?)?)
}

fn add(workbook: &mut Workbook, sheet: Sheet, rows_per_sheet: u32) -> Result<(), XlsxError> {
    let heading = Format::new()
        .set_bold()
        .set_border_bottom(FormatBorder::Thin)
        .set_background_color(PALE_BLUE);
    let as_text = Format::new().set_num_format("@");
    let mut rows = sheet.rows.peekable();
    for number in 1.. {
        let page = workbook.add_worksheet_with_constant_memory()?;
        page.set_name(if number == 1 {
            sheet.title.to_owned()
        } else {
            format!("{} {number}", sheet.title)
        })?;
        page.set_freeze_panes(1, 1)?;
        for (column, (name, width)) in (0..).zip(&sheet.columns) {
            let heading_width = name.len().min(WIDEST_HEADING) as u8 + FILTER_BUTTON_WIDTH;
            page.set_column_width(column, heading_width.max(*width))?;
            page.write_string_with_format(0, column, name, &heading)?;
        }
        let mut last_row = 0;
        for (row, cells) in (1..=rows_per_sheet).zip(rows.by_ref()) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Empty => continue,
                    Cell::Number(number) => {
                        page.write_number(row, column, number.to_f64().unwrap_or_default())?
                    }
                    other => page.write_string_with_format(
                        row,
                        column,
                        within_limit(other.into_text()),
                        &as_text,
                    )?,
                };
            }
            last_row = row;
        }
        page.autofilter(0, 0, last_row, sheet.columns.len() as u16 - 1)?;
        if rows.peek().is_none() {
            break;
        }
    }
    Ok(())
}

fn within_limit(text: String) -> String {
    const MARK: &str = "… (cut to fit the cell)";
    if text.len() <= LONGEST_CELL {
        text
    } else {
        text[..text.floor_char_boundary(LONGEST_CELL - MARK.len())].to_owned() + MARK
    }
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn rows_run_on_to_further_sheets_and_codes_stay_text() {
        let rows = (0..5).map(|number| vec![Cell::from(format!("000{number}"))]);
        let mut file = tempfile::tempfile().unwrap();
        write(
            vec![Sheet::new("Listings", &[("ndc", 10)], rows)],
            2,
            &mut file,
        )
        .unwrap();
        let sheets = Xlsx::new(file).unwrap().worksheets();
        let read: Vec<_> = sheets
            .iter()
            .map(|(name, range)| (name.as_str(), range.height(), range[(1, 0)].clone()))
            .collect();
        let text = |text: &str| Data::String(text.into());
        assert_eq!(
            read,
            [
                ("Listings", 3, text("0000")),
                ("Listings 2", 3, text("0002")),
                ("Listings 3", 2, text("0004"))
            ]
        );
    }
}
