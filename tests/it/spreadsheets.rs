//! Payers' drug lists.

use crate::support::*;

const FLAGS: &str = "drug tier prior_auth step_therapy quantity_limit";

fn read(text: &str, names: &str) -> Vec<String> {
    rows(&Scratch::with(text).listings(&["data"]), names)
}

#[test]
fn the_header_is_found_whatever_surrounds_it() {
    let plain = "Drug Name,Tier,Requirements/Limits\na 1 mg,1,PA\nb 2 mg,2,\n";
    let forms = [
        plain.replace(',', "\t"),
        plain.replace(',', ";").replace('\n', "\r\n"),
        plain.replace(',', "|").replace("Drug Name", "DRUG_NAME"),
        format!("Acme, Inc. drug list\n\n,,\n{plain}Drug Name,Tier,Requirements/Limits\n"),
        plain.replace(
            "Drug Name,Tier,Requirements/Limits",
            "Drug,Drug,Requirements/\nName,Tier,Limits",
        ),
        plain.replace("Drug Name,Tier", "\"Drug\nName\", Tier "),
    ];
    for form in forms {
        assert_eq!(
            read(&form, FLAGS),
            ["a 1 mg|1|true|false|false", "b 2 mg|2|false|false|false"],
            "{form}"
        );
    }
}

#[test]
fn a_blank_is_no_among_ticks_and_not_stated_otherwise() {
    assert_eq!(
        read("Drug,Tier,PA,ST\na,1,X,\nb,1,,\n", FLAGS),
        ["a|1|true|false|null", "b|1|false|false|null"]
    );
    assert_eq!(
        read("Drug,Tier,PA\na,1,yes\nb,1,N\nc,1,\n", "prior_auth"),
        ["true", "false", "null"]
    );
    assert_eq!(
        read("Drug,Tier,Notes\na,1,PA\nb,1,\n", "prior_auth notes"),
        ["true|PA", "null|null"]
    );
}

#[test]
fn requirements_are_read_and_kept() {
    let list = "Drug,Tier,Requirements\na,1; $0,PA; QL (60 mL per 1 day); ST\nb,NF,FIRST PACK\n";
    let expected = [
        "Tier 1|true|true|60 mL per day|PA; QL (60 mL per 1 day); ST; $0",
        "NF (non-formulary)|false|false|null|FIRST PACK",
    ];
    assert_eq!(
        read(
            list,
            "tier_name prior_auth step_therapy quantity_limit_text notes"
        ),
        expected
    );
}

#[test]
fn headings_are_classes_and_not_drugs() {
    let scratch =
        Scratch::with("Drug,Tier\nHEART,\nStatins,\na,1\nNitrates,\nb 5 mg,\nLUNG,\nc,2\n");
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug classes"),
        [
            "a|[\"HEART\",\"Statins\"]",
            "b 5 mg|[\"HEART\",\"Nitrates\"]",
            "c|[\"LUNG\"]"
        ]
    );
    assert_eq!(
        column(&scratch.json(&["search", "heart", "data"]), "drug"),
        ["a", "b 5 mg"]
    );
}

#[test]
fn unknown_headers_are_named_and_never_guessed() {
    let scratch = Scratch::with("Item,Band,Colour\na,2,red\n");
    let refused = scratch.run(&["info", "data"]);
    assert_eq!(refused.code, 2);
    assert_has(
        &refused.err,
        "A \"Item\" (a), B \"Band\" (2), C \"Colour\" (red)",
    );
    assert_has(&refused.err, "--column drug=HEADER");
    let chosen = ["data", "--column", "drug=item", "--column", "tier=B"];
    assert_eq!(rows(&scratch.listings(&chosen), "drug tier"), ["a|2"]);
    assert_has(
        &scratch.run(&[&["info"], &chosen[..]].concat()).out,
        "drug = \"Item\", tier = \"Band\", not read = \"Colour\"",
    );
}

#[test]
fn a_quote_that_is_never_closed_is_a_loss() {
    let ran = Scratch::with("Drug,Tier\na,1\n\"b,1\nc,2\n").run(&["search", "", "data"]);
    assert_has(&ran.err, "a quote opened on line 3 is never closed");
}

#[test]
fn sheets_are_pages_of_one_list_and_a_legend_is_not() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheets: [&[[&str; 2]]; 4] = [
        &[["Welcome", ""]],
        &[["Drug", "Tier"], ["a", "1"]],
        &[["b", "2"]],
        &[["PA", "Prior authorization"], ["ST", "Step therapy"]],
    ];
    for rows in sheets {
        workbook
            .add_worksheet()
            .write_row_matrix(0, 0, rows.iter().copied())
            .unwrap();
    }
    workbook
        .add_worksheet()
        .set_hidden(true)
        .write_row_matrix(0, 0, [["Drug", "Tier"], ["removed", "1"]])
        .unwrap();
    let scratch = Scratch::with(workbook.save_to_buffer().unwrap());
    assert_eq!(
        rows(
            items(&scratch.json(&["search", "", "data"])),
            "drug tier file line"
        ),
        ["a|1|data!Sheet2|2", "b|2|data!Sheet3|1"]
    );
    assert_eq!(
        column(&scratch.json(&["info", "data"])["skipped_files"], "file"),
        ["data!Sheet1", "data!Sheet4", "data!Sheet5"]
    );
}

#[test]
fn rows_whose_cells_have_slipped_are_lost_and_not_misread() {
    for damaged in [
        "c,3",
        "c 1,000 mg,1,PA,\n",
        "c,1,PA,ST,QL\n",
        "\"c,1,,\nd,1,,\n\"e\",1,,\n",
    ] {
        let counts = &Scratch::with(format!("Drug,Tier,PA,ST\na,1,Y,N\nb,2,N,N\n{damaged}"))
            .json(&["info", "data"])["counts"];
        assert_eq!(fields(counts, "listings unreadable"), "2|1", "{damaged}");
    }
}

#[test]
fn blocks_side_by_side_are_each_read() {
    let list = "Drug,Tier,Limits,,Drug,Tier,Limits\na,1,PA,,b,2,ST\nc,3,,,,,\nPA = Prior auth,ST = Step therapy,,,,,\n";
    assert_eq!(
        read(list, FLAGS),
        [
            "a|1|true|false|false",
            "b|2|false|true|false",
            "c|3|false|false|false"
        ]
    );
}

#[test]
fn a_drug_that_the_list_leaves_off_says_so() {
    for list in [
        "Drug,Tier,Covered\na,1,No\n",
        "Drug,Tier,Status\na,1,Not Covered\n",
        "Drug,Tier\na,NF\n",
    ] {
        assert_has(
            &Scratch::with(list).run(&["show", "a", "data"]).out,
            "  ! The list ",
        );
    }
}

#[test]
fn what_spreadsheets_and_data_tools_add_is_not_data() {
    let scratch =
        Scratch::with("Drug,Tier,RxCUI,PA\na,1.0,11.0,1.0\nb,#N/A,12.0,0.0\nTotal,1,23,1\n");
    assert_eq!(
        rows(&scratch.listings(&["data"]), "drug tier rxcui prior_auth"),
        ["a|1|11|true", "b|null|12|false"]
    );
    assert_eq!(scratch.rules(&["data"]), ["unreadable-value"]);
}

#[test]
fn an_export_reads_back_under_a_title_and_over_a_total() {
    let scratch = Scratch::new();
    scratch.run(&["export", &sample("stu1"), "-o", "plain.csv"]);
    let plain = scratch
        .read("plain.csv")
        .trim_start_matches('\u{feff}')
        .replacen("formulary_name", "Formulary Name", 1);
    scratch.write("edited.csv", format!("sep=,\nMy list\n{plain}Total,12\n"));
    let [plain, edited] = ["plain.csv", "edited.csv"].map(|name| {
        rows(
            &scratch.listings(&[name]),
            "drug formulary mail_order alternatives",
        )
    });
    assert_eq!((plain.len(), &plain), (12, &edited));
}

#[test]
fn a_placeholder_for_a_code_does_not_make_two_drugs_one() {
    for (column, code) in [
        ("RxCUI", "#N/A"),
        ("RxCUI", "0"),
        ("NDC", "5.04E+10"),
        ("NDC", "00000-0000-00"),
    ] {
        let scratch = Scratch::new();
        let list = |rows: [&str; 2]| {
            format!(
                "Drug,Tier,{column}\n{},{code}\n{},{code}\n",
                rows[0], rows[1]
            )
        };
        scratch
            .write("old", list(["alpha,1", "beta,2"]))
            .write("new", list(["alpha,1", "gamma,2"]));
        assert_eq!(
            rows(
                items(&scratch.json(&["diff", "old", "new"])["changes"]),
                "drug kind"
            ),
            ["beta|removed", "gamma|added"]
        );
        assert_eq!(
            rows(items(&scratch.json(&["show", "alpha", "old"])), "drug"),
            ["alpha"]
        );
    }
}
