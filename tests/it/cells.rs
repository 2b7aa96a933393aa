//! What the cells of a payer's drug list mean.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};

use crate::support::*;

const FLAGS: &str = "prior_auth step_therapy quantity_limit";
const LIMIT: &str = "quantity_limit quantity_limit_text";

fn read(file: impl AsRef<[u8]>, names: &str) -> Vec<String> {
    rows(&Scratch::with(file).listings(&["data"]), names)
}

/// A sheet with these rows, whose cells are parted by commas, after a change.
fn workbook(lines: &[&str], change: impl FnOnce(&mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    for (row, line) in lines.iter().enumerate() {
        sheet.write_row(row as u32, 0, line.split(',')).unwrap();
    }
    change(sheet);
    workbook.save_to_buffer().unwrap()
}

#[test]
fn a_merged_cell_holds_for_each_row() {
    let file = workbook(&["Drug,Tier,Requirements", "a", "b", "c,1"], |sheet| {
        sheet.merge_range(1, 1, 2, 1, "3", &Format::new()).unwrap();
        sheet.merge_range(1, 2, 2, 3, "PA", &Format::new()).unwrap();
    });
    assert_eq!(
        read(file, "drug tier prior_auth notes"),
        ["a|3|true|PA", "b|3|true|PA", "c|1|false|null"]
    );
}

#[test]
fn a_formulas_error_is_never_a_no() {
    for (list, flags) in [
        (
            "Drug,Tier,Requirements\na,1,#N/A\nb,1,PA\n",
            "null|null|null",
        ),
        ("Drug,Tier,PA,ST\na,1,#REF!,X\nb,1,X,\n", "null|true|null"),
        (
            "Drug,Tier,Requirements,QL Amount\na,1,PA,#VALUE!\nb,1,,2\n",
            "true|false|null",
        ),
    ] {
        assert_eq!(read(list, FLAGS)[0], flags, "{list}");
        assert_eq!(Scratch::with(list).rules(&["data"]), ["unreadable-value"]);
    }
}

#[test]
fn a_formula_with_no_stored_value_is_not_stated() {
    // The requirements of the first of two drugs are `=Z9`.
    let file = include_bytes!("../fixtures/formula-without-value.xlsx");
    assert_eq!(read(file, FLAGS), ["null|null|null", "false|false|false"]);
    assert_eq!(Scratch::with(file).rules(&["data"]), ["unreadable-value"]);
}

#[test]
fn negations_and_kinds_of_authorization_are_read() {
    let list = "Drug,Tier,Requirements\na,1,PA is not required\nb,1,B/D\nc,1,PA BvD\n";
    assert_eq!(
        read(list, "prior_auth notes"),
        ["false|PA is not required", "true|B/D", "true|PA BvD"]
    );
}

#[test]
fn prose_under_a_restriction_is_yes_unless_it_denies() {
    let list =
        "Drug,Tier,Step Therapy\na,1,Two generics first\nb,1,\nc,1,Does not apply\nd,1,TBD\n";
    assert_eq!(
        read(list, "step_therapy"),
        ["true", "false", "false", "null"]
    );
    let list = "Drug,Tier,PA\na,1,PA required\nb,1,PA over age 6\nc,1,Adults only\n";
    assert_eq!(read(list, "prior_auth"), ["true", "true", "null"]);
}

#[test]
fn remarks_give_limits_and_say_nothing_of_authorization() {
    let list = "Drug,Tier,Limits\na,1,2 inhalers /30 days\nb,1,Female only\n";
    assert_eq!(
        read(list, "prior_auth quantity_limit_text"),
        ["null|2 inhalers per 30 days", "null|null"]
    );
}

#[test]
fn amount_and_days_may_stand_in_two_columns() {
    let list = "Drug,Tier,QL,QL Days\na,1,1,28\nb,1,45GM,30 Days\nc,1,168,Lifetime\nd,1,,\n";
    assert_eq!(
        read(list, LIMIT),
        [
            "true|1 per 28 days",
            "true|45 GM per 30 days",
            "true|168 per Lifetime",
            "false|null"
        ]
    );
}

#[test]
fn a_percentage_is_read_as_it_is_shown() {
    let file = workbook(&["Drug,Tier,Strength", "a,1", "b,1"], |sheet| {
        let custom = Format::new().set_num_format("0.0%");
        let built_in = Format::new().set_num_format_index(9);
        sheet.write_with_format(1, 2, 0.025, &custom).unwrap();
        sheet.write_with_format(2, 2, 0.07, &built_in).unwrap();
    });
    assert_eq!(read(file, "drug"), ["a 2.5%", "b 7%"]);
}

#[test]
fn a_limit_that_became_a_date_is_a_limit_with_a_caution() {
    let file = workbook(&["Drug,Tier,QL", "a,1", "b,1", "c,1,14-Mar"], |sheet| {
        let format = Format::new().set_num_format("d-mmm");
        for (row, date) in [(1, "2024-02-28"), (2, "1984-04-01")] {
            let date = ExcelDateTime::parse_from_str(date).unwrap();
            sheet.write_with_format(row, 2, &date, &format).unwrap();
        }
    });
    assert_eq!(
        read(&file, LIMIT),
        [
            "true|2 per 28 days",
            "true|4 per 84 days",
            "true|3 per 14 days"
        ]
    );
    assert_has(
        &Scratch::with(file).run(&["show", "a", "data"]).out,
        "! A spreadsheet turned",
    );
}

#[test]
fn a_struck_out_drug_is_listed_with_a_caution() {
    let scratch = Scratch::with(workbook(&["Drug,Tier", "a,1", "b,1"], |sheet| {
        let struck = Format::new().set_font_strikethrough();
        sheet.write_with_format(1, 0, "a", &struck).unwrap();
    }));
    let is_cautioned = |drug| {
        scratch
            .run(&["show", drug, "data"])
            .out
            .contains("strikes this drug out")
    };
    assert_eq!(["a", "b"].map(is_cautioned), [true, false]);
}

#[test]
fn two_columns_in_one_role_are_both_read() {
    let scratch = Scratch::with("Drug,Tier,Adult,Child\na,1,N,Y\nb,1,Y,N\nc,1,N,N\n");
    let listings = scratch.listings(&["data", "--column", "pa=Adult", "--column", "pa=Child"]);
    assert_eq!(rows(&listings, "prior_auth"), ["true", "true", "false"]);
}

#[test]
fn a_legend_decides_what_codes_mean() {
    let list = "Drug,Tier,Requirements\na,1,PA\nb,1,MN\nPA = Physician administered,,\nMN = Prior authorization,,\n";
    assert_eq!(
        read(list, "prior_auth notes"),
        [
            "false|PA; PA = Physician administered",
            "true|MN; MN = Prior authorization"
        ]
    );
}

#[test]
fn an_xls_file_is_read() {
    assert_eq!(
        read(
            include_bytes!("../fixtures/merged.xls"),
            "drug tier quantity_limit_text"
        ),
        ["a|2|2 per 28 days", "b|2|null"]
    );
}

#[test]
fn an_ods_file_is_read() {
    let text = |text| {
        format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let merged = r#"<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="2"/>"#;
    let percentage = r#"<table:table-cell office:value-type="percentage" office:value="0.025"/>"#;
    let table = [
        text("Drug") + &text("Tier") + &text("Strength"),
        text("a") + merged + percentage,
        text("b") + "<table:covered-table-cell/>",
    ]
    .map(|cells| format!("<table:table-row>{cells}</table:table-row>"))
    .concat();
    let content = format!(
        r#"<office:document-content><table:table table:name="List">{table}</table:table></office:document-content>"#
    );
    let file = zip(&[
        (
            "mimetype",
            b"application/vnd.oasis.opendocument.spreadsheet",
        ),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ]);
    assert_eq!(read(file, "drug tier"), ["a 2.5%|2", "b|2"]);
}

#[test]
fn info_and_diff_know_the_order_of_tiers() {
    let scratch = Scratch::new();
    scratch
        .write(
            "old",
            "Drug,Tier\na,1A\nb,FOUR-SPECIALTY\nc,Non-Formulary\nd,T3\ne,1B\n",
        )
        .write("new", "Drug,Tier\na,1B\nb,T3\nc,Non-Formulary\nd,3\ne,1B\n");
    assert_eq!(
        column(&scratch.json(&["info", "old"])["tiers"], "tier"),
        ["1A", "1B", "T3", "FOUR-SPECIALTY", "Non-Formulary"]
    );
    assert_eq!(
        rows(
            items(&scratch.json(&["diff", "old", "new"])["changes"]),
            "drug negative"
        ),
        ["a|true", "b|false"]
    );
}

#[test]
fn each_label_in_a_cell_keeps_its_own_answer() {
    for (cell, flags) in [
        ("PA: No\nST: Yes", "false|true|false"),
        ("PA=N ST=Y QL=N", "false|true|false"),
        (
            "Prior authorization: Yes\nStep therapy: No\nQL: 30 per 30 days",
            "true|false|true",
        ),
        ("Note: no PA: ask the plan", "false|false|false"),
        ("QL: no more than 4 a day\nPA: Yes", "true|false|true"),
    ] {
        let list = format!("Drug,Tier,Requirements\na,1,\"{cell}\"\nb,1,PA\n");
        assert_eq!(read(list, FLAGS)[0], flags, "{cell}");
    }
}
