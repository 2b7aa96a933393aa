//! A source record that is too long to lay out is shown in part, and says so.

use super::*;

#[test]
fn a_long_row_of_a_text_or_of_a_workbook_is_cut() {
    let long = "ab ".repeat(10_000);
    let mut row = vec!["warfarin", "1"];
    row.extend([long.as_str(); 18]);
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Drug", "Tier"]).unwrap();
    sheet.write_row(1, 0, row.iter().copied()).unwrap();
    let text = format!("Drug,Tier,Notes\nwarfarin,1,{}\n", long.repeat(18));
    for file in [text.into_bytes(), workbook.save_to_buffer().unwrap()] {
        Screen::of(file)
            .types("warfarin")
            .keys(&[F(7)])
            .keys(&[End])
            .shows(&["… and 16 KiB more"]);
    }
}
