//! How the columns and rows of a payer's drug list are arranged.

use crate::support::*;

fn read(file: impl AsRef<[u8]>, names: &str) -> Vec<String> {
    let mut listings = rows(&Scratch::with(file).listings(&["data"]), names);
    listings.sort();
    listings
}

/// Sheets of rows, whose cells are parted by bars.
fn workbook(sheets: &[&[&str]]) -> Vec<u8> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    for lines in sheets {
        let sheet = workbook.add_worksheet();
        for (row, line) in lines.iter().enumerate() {
            sheet.write_row(row as u32, 0, line.split('|')).unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn columns_are_known_by_what_they_hold() {
    let body = "7,lisinopril 10 mg tablet,1,\n8,Eliquis 5 mg tablet,3,PA; QL\n9,Xarelto 20 mg tablet,4,ST\n";
    for header in ["", "Page,Item,Band,Extra\n"] {
        assert_eq!(
            read(format!("{header}{body}"), "drug tier prior_auth"),
            [
                "Eliquis 5 mg tablet|3|true",
                "Xarelto 20 mg tablet|4|false",
                "lisinopril 10 mg tablet|1|false"
            ],
            "{header}"
        );
    }
}

#[test]
fn neither_an_index_nor_a_list_of_kinds_is_a_drug_list() {
    for list in [
        "Drug,Page\nlisinopril,2\nEliquis,3\n",
        "Drug,Type\nlisinopril,Generic\nEliquis,Brand\n",
    ] {
        assert_eq!(Scratch::with(list).run(&["info", "data"]).code, 2, "{list}");
    }
}

#[test]
fn sides_give_each_drug_its_status() {
    let list = "STATINS,\nPreferred,Non-Preferred\nNo PA required,PA required\n\
        \"atorvastatin tablet\npravastatin tablet\",CRESTOR\n,(rosuvastatin)\n,tablet\n\
        Trial of two agents is required,LIVALO1\n```,\n";
    assert_eq!(
        read(list, "drug preferred prior_auth classes"),
        [
            "CRESTOR (rosuvastatin) tablet|false|true|[\"STATINS\"]",
            "LIVALO|false|true|[\"STATINS\"]",
            "atorvastatin tablet|true|null|[\"STATINS\"]",
            "pravastatin tablet|true|null|[\"STATINS\"]"
        ]
    );
}

#[test]
fn a_status_fills_preferred_however_it_is_written() {
    for list in [
        "Drug,PDL Status\nEliquis,ON\nSavaysa,OFF\n",
        "Drug,Status\nEliquis,P\nSavaysa,NP\n",
        "Drug,Preferred\nEliquis,Y\nSavaysa,N\n",
        "Drug,Preferred,Non-Preferred\nEliquis,X,\nSavaysa,,X\n",
        "Drug,Tier,Status\nEliquis,2,Preferred\nSavaysa,2,Non-Preferred\n",
        "Preferred Drugs,Limits\nEliquis,\nNon-Preferred Drugs,Limits\nSavaysa,\n",
    ] {
        let expected = ["Eliquis|true", "Savaysa|false"];
        assert_eq!(read(list, "drug preferred"), expected, "{list}");
    }
}

#[test]
fn a_column_of_alternatives_is_not_listed() {
    for header in ["Preferred Alternatives", "Preferred Drugs"] {
        let list = format!("Drug Name,Tier,{header}\nSavaysa,4,Eliquis\n");
        assert_eq!(read(list, "drug tier"), ["Savaysa|4"]);
    }
}

#[test]
fn a_name_takes_its_strength_and_form() {
    let list = "Generic Name,Brand Name,Dose,Kind,Tier\nlisinopril,Zestril,10 mg,tablet,1\n\
        ramipril,various,5 mg,capsule,2\n";
    assert_eq!(
        read(list, "drug tier"),
        ["lisinopril 10 mg tablet|1", "ramipril 5 mg capsule|2"]
    );
}

#[test]
fn several_plans_in_one_table_are_several_formularies() {
    for list in [
        "Drug,Tier,Insurer\nEliquis,2,North\nEliquis,3,South\nSavaysa,4,South\n",
        "Drug,North,South\nEliquis,2,3\nSavaysa,,4\n",
    ] {
        assert_eq!(
            read(list, "drug formulary tier"),
            ["Eliquis|North|2", "Eliquis|South|3", "Savaysa|South|4"],
            "{list}"
        );
    }
}

#[test]
fn codes_need_no_names() {
    assert_eq!(read("RxCUI,Tier\n314076,1\n", "rxcui tier"), ["314076|1"]);
    assert_eq!(read("Code,Tier\n00003-0894-21,3\n", "tier"), ["3"]);
}

#[test]
fn later_sheets_may_shift_narrow_or_lose_their_header() {
    let file = workbook(&[
        &[
            "0|1|2",
            "Drug Name|Tier|Requirements",
            "Eliquis 5 mg tablet|3|PA",
        ],
        &["Drug Name||Tier|Requirements", "Januvia 50 mg tablet||3|ST"],
        &["Drug Name|Tier", "lisinopril 5 mg tablet|1"],
        &["Drug Name|Tier", "Ozempic 2 mg pen|3|PA"],
        &["|Xarelto 20 mg tablet|4|PA"],
    ]);
    assert_eq!(
        read(file, "tier prior_auth"),
        ["1|false", "3|false", "3|true", "3|true", "4|true"]
    );
}

#[test]
fn a_name_that_wraps_is_one_drug() {
    let header = "Drug Name|Tier|Requirements";
    let file = workbook(&[
        &[
            header,
            "ELIQUIS (apixaban) 5 MG|3|QL (60 per",
            "TABLET||30 days)",
            "metformin er oral tablet|1",
        ],
        &[header, "500 mg, 750 mg", "ramipril oral capsule", "5 mg|2"],
    ]);
    assert_eq!(
        read(file, "drug tier quantity_limit_text"),
        [
            "ELIQUIS (apixaban) 5 MG TABLET|3|60 per 30 days",
            "metformin er oral tablet 500 mg, 750 mg|1|null",
            "ramipril oral capsule 5 mg|2|null"
        ]
    );
}

#[test]
fn a_heading_with_a_remark_is_a_heading_and_a_bare_drug_is_a_drug() {
    let list = "Drug,Tier,Requirements\nACE INHIBITORS,,Ask your pharmacist\nramipril 5 mg,1,\n\
        Please see the website for more,,\nlisinopril,,\n";
    assert_eq!(
        read(list, "drug tier classes"),
        [
            "lisinopril|null|[\"ACE INHIBITORS\"]",
            "ramipril 5 mg|1|[\"ACE INHIBITORS\"]"
        ]
    );
}

#[test]
fn a_heading_may_name_a_form() {
    let list = "Drug,Tier\n*SYRINGES*,\nramipril 5 mg,1\nHeart - Patch,\nEliquis 5 mg,3\n";
    assert_eq!(read(list, "drug"), ["Eliquis 5 mg", "ramipril 5 mg"]);
}

#[test]
fn codes_under_notes_are_requirements() {
    let list = "Drug,Tier,Notes\nEliquis,3,PA; QL\nXarelto,3,ST\nwarfarin,1,\n";
    assert_eq!(read(list, "prior_auth"), ["false", "false", "true"]);
}

#[test]
fn a_side_table_adds_drugs_and_repeats_none() {
    let file = workbook(&[
        &["Drug Name|Status", "Savaysa|Non-Preferred"],
        &[
            "Drug Name|Quantity Limit",
            "Savaysa 30 mg|30 per 30 days",
            "loperamide|8 per day",
        ],
    ]);
    assert_eq!(
        read(&file, "drug preferred"),
        ["Savaysa|false", "loperamide|null"]
    );
    assert_has(
        &Scratch::with(file).run(&["info", "data"]).out,
        "side table",
    );
}

#[test]
fn a_side_table_adds_a_drug_that_only_starts_like_one_of_the_main_list() {
    let file = workbook(&[
        &[
            "Drug Name|Tier",
            "insulin lispro vial|2",
            "potassium chloride tablet|1",
        ],
        &[
            "Drug Name|Quantity Limit",
            "insulin glargine pen|15 per 30 days",
            "insulin lispro pen|15 per 30 days",
            "potassium citrate tablet|60 per 30 days",
        ],
    ]);
    let mut drugs = read(&file, "drug");
    drugs.sort();
    assert_eq!(
        drugs,
        [
            "insulin glargine pen",
            "insulin lispro vial",
            "potassium chloride tablet",
            "potassium citrate tablet"
        ]
    );
}
