//! A small file that asks for much is refused, with the name of the limit.

use crate::support::*;

fn warnings(bytes: impl AsRef<[u8]>) -> String {
    Scratch::with(bytes).run(&["search", "", "data"]).err
}

fn ods_row(rows: usize, columns: usize, text: &str) -> String {
    let kind = if text.is_empty() {
        ""
    } else {
        r#"office:value-type="string""#
    };
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell table:number-columns-repeated="{columns}" {kind}><text:p>{text}</text:p></table:table-cell></table:table-row>"#
    )
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><table:table table:name="List">{rows}</table:table></office:document-content>"#
    );
    zip(&[
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet",
        ),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

#[test]
fn an_ods_file_that_repeats_too_much_is_refused_before_it_is_loaded() {
    for rows in [
        ods_row(1_000_000, 90, "x"),
        ods_row(1, 1, "x") + &ods_row(1_000_000, 1, "") + &ods_row(1, 90, "x"),
        ods_row(1, 16_000, &"x".repeat(100_000)),
        ods_row(100_000, 1, r#"x<text:s text:c="30000"/>"#),
    ] {
        let scratch = Scratch::with(ods(&rows));
        assert_has(&scratch.run(&["info", "data"]).err, "limit of 768 MiB");
        let ran = scratch.run(&["meds", "data", "--sample"]);
        assert_has(&ran.err, "limit of 64 MiB");
    }
    // Spreadsheets fill a sheet up with empty cells.
    let padded = ods_row(1, 1, "warfarin") + &ods_row(1_048_575, 16_384, "");
    let ran = Scratch::with(ods(&padded)).run(&["meds", "data", "--sample"]);
    assert_has(&ran.out, "warfarin");
}

/// A workbook of one sheet. Each cell has its row, its column and its text.
fn xlsb(cells: &[(u32, u32, &str)]) -> Vec<u8> {
    fn seven_bits_a_byte(mut number: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        while number > 0x7f {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
        bytes
    }
    let record = |kind: usize, parts: &[&[u8]]| {
        let body = parts.concat();
        [seven_bits_a_byte(kind), seven_bits_a_byte(body.len()), body].concat()
    };
    let wide = |text: &str| {
        let mut bytes = (text.len() as u32).to_le_bytes().to_vec();
        bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        bytes
    };
    const ROW: usize = 0;
    const SHARED_CELL: usize = 7;
    const STRING: usize = 19;
    const BOOK_END: usize = 132;
    const SHEETS_END: usize = 144;
    const CELLS_START: usize = 145;
    const CELLS_END: usize = 146;
    const DIMENSIONS: usize = 148;
    const SHEET: usize = 156;
    const STRINGS_START: usize = 159;
    let book = [
        record(SHEET, &[&[0; 8], &wide("r"), &wide("List")]),
        record(SHEETS_END, &[]),
        record(BOOK_END, &[]),
    ];
    let count = (cells.len() as u32).to_le_bytes();
    let mut strings = record(STRINGS_START, &[&count, &count]);
    let mut sheet = [record(DIMENSIONS, &[&[0; 16]]), record(CELLS_START, &[])].concat();
    for ((row, column, text), index) in cells.iter().zip(0_u32..) {
        strings.extend(record(STRING, &[&[0], &wide(text)]));
        sheet.extend(record(ROW, &[&row.to_le_bytes()]));
        sheet.extend(record(
            SHARED_CELL,
            &[&column.to_le_bytes(), &[0; 4], &index.to_le_bytes()],
        ));
    }
    sheet.extend(record(CELLS_END, &[]));
    zip(&[
        ("xl/workbook.bin", &book.concat()),
        (
            "xl/_rels/workbook.bin.rels",
            br#"<Relationship Id="r" Target="worksheets/1.bin"/>"#,
        ),
        ("xl/sharedStrings.bin", &strings),
        ("xl/worksheets/1.bin", &sheet),
    ])
}

#[test]
fn a_far_cell_in_a_workbook_costs_nothing_and_a_huge_one_is_refused() {
    let list = [
        (0, 0, "Drug"),
        (0, 1, "Tier"),
        (1, 0, "warfarin"),
        (1, 1, "2"),
    ];
    let scratch = Scratch::with(xlsb(&[&list[..], &[(1_000_000, 16_000, "x")]].concat()));
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug tier"),
        ["warfarin|2"]
    );
    let huge = "x".repeat(200_000);
    let file = xlsb(&[&list[..], &[(2, 0, "Eliquis"), (2, 1, &huge)]].concat());
    assert_has(&warnings(file), "limit of 128 KiB");
}

fn xls_record(kind: u16, parts: &[&[u8]]) -> Vec<u8> {
    let data = parts.concat();
    [
        &kind.to_le_bytes()[..],
        &(data.len() as u16).to_le_bytes(),
        &data,
    ]
    .concat()
}

fn xls_text(text: &str) -> Vec<u8> {
    [
        &(text.len() as u16).to_le_bytes()[..],
        &[0],
        text.as_bytes(),
    ]
    .concat()
}

/// A workbook of one sheet, which lists warfarin. `more_texts` are the shared texts from number 4 on.
/// Each cell has its row, its column and the number of its text.
fn xls(more_texts: &[u8], more_cells: &[(u16, u16, u32)]) -> Vec<u8> {
    const END: u16 = 0x000a;
    const SHEET: u16 = 0x0085;
    const SHARED_TEXTS: u16 = 0x00fc;
    const SHARED_TEXT: u16 = 0x00fd;
    const START: u16 = 0x0809;
    let start = xls_record(START, &[&[0, 6], &[0; 14]]);
    let texts = ["Drug", "Tier", "warfarin", "2"].map(xls_text).concat();
    let head = |sheet_at: usize| {
        [
            start.clone(),
            xls_record(
                SHEET,
                &[&(sheet_at as u32).to_le_bytes(), b"\0\0\x04\0List"],
            ),
            xls_record(SHARED_TEXTS, &[&[0; 8], &texts, more_texts]),
            xls_record(END, &[]),
        ]
        .concat()
    };
    let mut book = head(head(0).len());
    book.extend(&start);
    for (row, column, text) in [&[(0, 0, 0), (0, 1, 1), (1, 0, 2), (1, 1, 3)], more_cells].concat()
    {
        let place = [row, column, 0].map(u16::to_le_bytes).concat();
        book.extend(xls_record(SHARED_TEXT, &[&place, &text.to_le_bytes()]));
    }
    book.extend(xls_record(END, &[]));
    compound_file(book)
}

/// After the header come the links between sectors, the directory, and the one stream.
fn compound_file(mut book: Vec<u8>) -> Vec<u8> {
    const SECTOR: usize = 4096;
    const LINKS: u32 = 0xffff_fffd;
    const LAST: u32 = 0xffff_fffe;
    const NONE: u32 = 0xffff_ffff;
    let numbers = |all: &[u32]| -> Vec<u8> { all.iter().flat_map(|it| it.to_le_bytes()).collect() };
    let padded = |mut bytes: Vec<u8>, size: usize, filling: u8| {
        bytes.resize(size, filling);
        bytes
    };
    let sectors = book.len().div_ceil(SECTOR);
    book.resize(sectors * SECTOR, 0);
    let mut header = padded(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(), 24, 0);
    header.extend(
        [0x3e, 4, 0xfffe, 12, 6, 0, 0, 0]
            .map(u16::to_le_bytes)
            .concat(),
    );
    header.extend(numbers(&[1, 1, 1, 0, 4096, LAST, 0, LAST, 0, 0]));
    let mut links = vec![LINKS, LAST];
    links.extend((3..).take(sectors - 1));
    links.push(LAST);
    let entry = |name: &str, kind: u8, child: u32, start: u32, size: usize| {
        let wide = name.bytes().flat_map(|byte| [byte, 0]).collect();
        let mut entry = padded(wide, 64, 0);
        entry.extend([2 * name.len() as u8 + 2, 0, kind, 1]);
        entry.extend(numbers(&[NONE, NONE, child]));
        [padded(entry, 116, 0), numbers(&[start, size as u32, 0])].concat()
    };
    let directory = [
        entry("Root Entry", 5, 1, LAST, 0),
        entry("Workbook", 2, NONE, 2, book.len()),
    ];
    [
        padded(padded(header, 512, 0xff), SECTOR, 0),
        padded(numbers(&links), SECTOR, 0xff),
        padded(directory.concat(), SECTOR, 0),
        book,
    ]
    .concat()
}

#[test]
fn an_xls_file_that_asks_for_too_much_is_refused_before_it_is_loaded() {
    let long = xls_text(&"x".repeat(8000));
    let in_every_row = |text| -> Vec<_> { (2..60_000).map(|row| (row, 2, text)).collect() };
    assert_has(&warnings(xls(&long, &in_every_row(4))), "limit of 768 MiB");
    assert_has(&warnings(xls(&[], &[(65_535, 255, 3)])), "limit of 768 MiB");
    // A long text costs only as often as it is used.
    let mut cells = vec![(1, 1, 3); 60_000];
    cells.push((1, 2, 4));
    let scratch = Scratch::with(xls(&long, &cells));
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug tier"),
        ["warfarin|2"]
    );
}

#[test]
fn a_workbook_on_which_its_reader_panics_is_damaged() {
    // This text says that a count of its fonts follows, and none does.
    let ran = Scratch::with(xls(&[1, 0, 8], &[])).run(&["info", "data"]);
    assert_eq!(ran.code, 2);
    assert_has(&ran.err, "the workbook is damaged");
    assert!(!ran.err.contains("panicked"), "{}", ran.err);
}

#[test]
fn a_workbook_with_too_many_styles_or_texts_is_refused_before_it_is_loaded() {
    let font = format!(r#"<font><name val="{}"/></font>"#, "x".repeat(100_000));
    let styles = font + &r#"<xf fontId="0"/>"#.repeat(20_000);
    let file = zip(&[
        ("xl/workbook.xml", b""),
        ("xl/styles.xml", styles.as_bytes()),
    ]);
    assert_has(&warnings(file), "limit of 128 MiB of styles");
    for (part, mebibytes, limit) in [
        ("xl/styles.xml", 33_u32, "limit of 32 MiB of styles"),
        (
            "xl/sharedStrings.xml",
            129,
            "limit of 128 MiB of shared text",
        ),
    ] {
        // Only the size that the last entry of the zip's directory states is large.
        const SIZE_AT: usize = 24;
        let mut file = zip(&[("xl/workbook.xml", b""), (part, b"")]);
        let entry = file.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
        file[entry + SIZE_AT..][..4].copy_from_slice(&(mebibytes << 20).to_le_bytes());
        assert_has(&warnings(file), limit);
    }
}

#[test]
fn an_xls_file_whose_sectors_are_cut_or_run_in_a_circle_is_damaged() {
    const SECTOR: usize = 4096;
    let whole = xls(&[], &[(1, 1, 3); 1000]);
    let mut circle = whole.clone();
    // The stream starts at sector 2. Sector 4 now leads back to sector 3.
    circle[SECTOR + 4 * size_of::<u32>()] = 3;
    for file in [&circle, &whole[..whole.len() - SECTOR]] {
        assert_has(&warnings(file), "the workbook is damaged");
    }
}

#[test]
fn a_json_list_past_a_limit_is_refused() {
    let drug = r#"{"drugName":"warfarin","tier":1}"#;
    let names = "\"a\",".repeat(200_000);
    let note = "x".repeat(1 << 20);
    let drugs = [drug; 200].join(",");
    let columns: String = (0..250).map(|it| format!(",\"k{it}\":1")).collect();
    let narrow = [drug; 40_000].join(",");
    for (json, limit) in [
        // No comma or bracket gives these values away.
        (
            format!("{drug}{}", " 0".repeat(2_000_000)),
            "2 million values",
        ),
        (format!(r#"{{"drugs":[{names}"a"]}}"#), "200,000 records"),
        (
            format!(r#"{{"drugName":[{names}"a"],"tier":[{names}"a"]}}"#),
            "200,000 records",
        ),
        (
            format!(r#"[{{"note":"{note}","drugs":[{drugs}]}}]"#),
            "192 MiB in memory",
        ),
        (
            format!(r#"[{narrow},{{"drugName":"a"{columns}}}]"#),
            "192 MiB of memory",
        ),
        (format!(r#"[{drug},{{"{note}":1}}]"#), "4 KiB"),
        (format!(r#"[{drug},{{"drugName":"{note}"}}]"#), "128 KiB"),
    ] {
        assert_has(&warnings(json), &format!("the limit of {limit}"));
    }
}

#[test]
fn a_refusal_names_the_file_once_and_then_the_limit() {
    let far = xls(&[], &[(65_535, 255, 3)]);
    let too_large = "its table would take more than the limit of 768 MiB of memory; split the file";
    let nested = (0..6).fold(b"x".to_vec(), |bytes, _| gzip(bytes));
    for (file, cause) in [
        (far.clone(), too_large.to_owned()),
        (zip(&[("a.xls", &far)]), format!("a.xls: {too_large}")),
        (
            xlsb(&[(0, 0, &"x".repeat(200_000))]),
            "List: a cell is larger than the limit of 128 KiB; shorten it, or save the list as CSV"
                .into(),
        ),
        (
            nested,
            "archives nest more than 5 deep, which is the limit; unpack the outer ones".into(),
        ),
    ] {
        let ran = Scratch::with(file).run(&["info", "data"]);
        let expected = format!("formulary: No formulary data was read from data: {cause}.\n");
        assert_eq!((ran.code, ran.err), (2, expected));
    }
    assert_has(
        &warnings("{\"a\":1}"),
        "No formulary data in data: it is JSON",
    );
}

#[test]
fn columns_and_title_rows_past_the_limit_are_reported() {
    let gap = ",".repeat(300);
    let wide = format!("Drug,Tier{gap}PA\nwarfarin,1{gap}Y\n");
    assert_has(&warnings(wide), "limit of 256 columns");
    assert_eq!(warnings(format!("Drug,Tier{gap}\nwarfarin,1{gap}\n")), "");
    let keys: String = (0..300).map(|it| format!(",\"k{it}\":\"x\"")).collect();
    let json = format!(r#"[{{"drugName":"warfarin","tier":1{keys}}}]"#);
    assert_has(&warnings(json), "limit of 256 columns");
    let late = "A title\n".repeat(100) + "Drug,Tier\nwarfarin,1\n";
    assert_has(&warnings(late), "in its first 100 rows");
}

#[test]
fn records_inside_too_many_wrappers_are_refused_as_such() {
    let wrapped = |levels| {
        let record = &export()[FORMULARY];
        format!(
            "{}{record}{}",
            "{\"data\":".repeat(levels),
            "}".repeat(levels)
        )
    };
    assert_eq!(Scratch::with(wrapped(7)).run(&["info", "data"]).code, 0);
    assert_has(&warnings(wrapped(8)), "limit of 7 wrappers");
}

#[test]
fn whole_records_are_found_after_many_that_are_never_closed() {
    let open = "{\"resourceType\":\"Basic\",\"extension\":[\n".repeat(1000);
    let scratch = Scratch::with(open + &varied(|_| {}));
    assert_eq!(scratch.listings(&["data"]).len(), 2);
    assert_has(&scratch.run(&["search", "", "data"]).err, "1,000 records");
}

#[test]
fn a_name_that_wraps_without_end_is_reported() {
    let rest = "10 mg,\t\n".repeat(700);
    let list = format!("Drug\tTier\nEliquis 5 mg\t3\nwarfarin 1 mg,\t1\n{rest}");
    assert_has(&warnings(list), "a name wraps over more rows");
}

#[test]
fn a_medication_list_past_a_limit_is_refused() {
    for (list, limit) in [
        (
            "aspirin 81, warfarin 1, ".repeat(101),
            "more than 200 medications",
        ),
        ("a ".repeat(3000), "limit of 4,000 letters"),
        ("a\n".repeat(3 << 20), "limit of 4 MiB"),
    ] {
        let ran = Scratch::with(list).run(&["meds", "data", "--sample"]);
        assert_eq!(ran.code, 2);
        assert_has(&ran.err, limit);
    }
}
