//! Installing official data, from files and from loopback servers, and what it changes.

use serde_json::json;

use crate::fetching::server::{Fault, Reply, Server, reply};
use crate::support::*;

const NAMES: &str = include_str!("../fixtures/reference/RXNCONSO.RRF");
const NDCS: &str = include_str!("../fixtures/reference/RXNSAT.RRF");
const README: &str = include_str!("../fixtures/reference/readme.txt");
const PRODUCTS: &str = include_str!("../fixtures/reference/product.txt");
const NADAC: &str = include_str!("../fixtures/reference/nadac.csv");
const PACKAGES: &str = "PRODUCTID\tPRODUCTNDC\tNDCPACKAGECODE\nx\t11111-001\t11111-001-01\n";
const STORE: &str = ".home/reference.bin";
const CODES_ONLY: &str = "FORMULARY_ID|FORMULARY_VERSION|CONTRACT_YEAR|RXCUI|NDC|TIER_LEVEL_VALUE|QUANTITY_LIMIT_YN|QUANTITY_LIMIT_AMOUNT|QUANTITY_LIMIT_DAYS|PRIOR_AUTHORIZATION_YN|STEP_THERAPY_YN
00099999|1|2026|314076| |1|N| | |N|N
00099999|1|2026|9000002|66666000601|2|N| | |N|N
";

fn rxnorm_zip() -> Vec<u8> {
    zip(&[
        ("rrf/RXNCONSO.RRF", NAMES.as_bytes()),
        ("rrf/RXNSAT.RRF", NDCS.as_bytes()),
        ("Readme.txt", README.as_bytes()),
    ])
}

fn fda_zip() -> Vec<u8> {
    let (products, ..) = encoding_rs::WINDOWS_1252.encode(PRODUCTS);
    zip(&[
        ("package.txt", PACKAGES.as_bytes()),
        ("product.txt", &products),
    ])
}

fn install(scratch: &Scratch, bytes: impl AsRef<[u8]>) -> Ran {
    scratch
        .write("given", bytes)
        .run(&["reference", "install", "given"])
}

fn sources(scratch: &Scratch) -> Vec<String> {
    rows(
        items(&scratch.json(&["reference", "status"])["sources"]),
        "source released entries",
    )
}

fn names(scratch: &Scratch, paths: &[&str]) -> Vec<String> {
    let mut names = rows(&scratch.listings(paths), "drug");
    names.sort();
    names
}

#[test]
fn codes_have_names_from_install_until_remove() {
    let scratch = Scratch::with(CODES_ONLY);
    assert_has(
        &scratch.run(&["info", "data"]).err,
        "formulary reference install",
    );
    assert_has(
        &install(&scratch, rxnorm_zip()).out,
        "courtesy of the U.S. National Library of Medicine",
    );
    assert_eq!(install(&scratch, fda_zip()).code, 0);
    assert_eq!(
        names(&scratch, &["data"]),
        [
            "lisinopril 10 MG Oral Tablet",
            "potassium chloride 20 meq/15ml oral solution [Exémple]"
        ]
    );
    assert_eq!(scratch.run(&["search", "lisinopril", "data"]).code, 0);
    assert_has(
        &scratch.run(&["info", "data"]).out,
        "RxNorm names of 2026-05-04",
    );

    scratch.write("own.rrf", NAMES.replace("lisinopril", "own"));
    assert_eq!(
        names(&scratch, &["data", "own.rrf"])[0],
        "own 10 MG Oral Tablet"
    );

    assert_eq!(scratch.json(&["reference", "remove"])["removed"], true);
    assert_eq!(scratch.json(&["reference", "remove"])["removed"], false);
    assert_eq!(names(&scratch, &["data"])[0], "RxCUI 314076");
}

fn found(scratch: &Scratch, query: &str, names: &str) -> Vec<String> {
    rows(items(&scratch.json(&["search", query, "data"])), names)
}

#[test]
fn any_package_finds_its_product_on_a_list_without_its_ndc() {
    let by_name = "Drug Name,Tier\nLISINOPRIL TAB 20MG,1\nLISINOPRIL TAB 10MG,1\nLISINOP/HCTZ TAB 10-12.5,1\n";
    for (list, drug) in [
        (by_name, "LISINOPRIL TAB 10MG"),
        (CODES_ONLY, "lisinopril 10 MG Oral Tablet"),
    ] {
        let scratch = Scratch::with(list);
        assert!(found(&scratch, "11111-0001-02", "drug").is_empty());
        install(&scratch, rxnorm_zip());
        // RxNorm has the first package, and only others of the second's product.
        for ndc in ["11111-0001-02", "11111-0001-99"] {
            assert_eq!(found(&scratch, ndc, "drug match"), [format!("{drug}|code")]);
        }
        assert!(found(&scratch, "22222-0002-02", "drug").is_empty());
    }
}

#[test]
fn a_brand_that_only_official_data_knows_is_understood() {
    let with_brand = format!(
        "{NAMES}9000003|ENG||||||||9000003||RXNORM|SBD|9000003|lisinopril 10 MG Oral Tablet [Quorvantix]||N|4096|\n"
    );
    let scratch = Scratch::with("Drug Name,Tier\nLISINOPRIL TAB 10MG,1\nLISINOPRIL TAB 20MG,1\n");
    let typed = "Quorvantix 10 mg daily #30";
    assert!(found(&scratch, typed, "drug").is_empty());
    install(&scratch, with_brand);
    assert_eq!(
        found(&scratch, typed, "drug match"),
        ["LISINOPRIL TAB 10MG|generic"]
    );

    scratch.write("data", "Drug Name,Tier\nQUORVANTIX TAB 10MG,3\n");
    assert_eq!(
        found(&scratch, "lisinopril 10", "drug brand"),
        ["QUORVANTIX TAB 10MG|Quorvantix"]
    );
}

#[test]
fn official_data_gives_the_class_that_the_tables_lack() {
    let with_new_drug = format!(
        "{PRODUCTS}77777-007\tZorbafenil\t\tzorbafenil\tTABLET\tORAL\tZORBAFENIL HYDROCHLORIDE\t5\tmg/1\tExample Inhibitor [EPC]\tN\n"
    );
    let scratch =
        Scratch::with("Drug Name,Tier\nZORBAFENIL HCL TAB 5MG,1\nMETOPROLOL TARTRATE TAB 25MG,1\n");
    assert_eq!(found(&scratch, "zorbafenil", "drug_class"), ["null"]);
    install(&scratch, with_new_drug);
    assert_eq!(
        found(&scratch, "zorbafenil", "drug_class"),
        ["Example Inhibitor"]
    );
    assert_eq!(
        found(&scratch, "metoprolol", "drug_class"),
        ["beta blocker"]
    );
}

#[test]
fn each_table_installs_alone_and_keeps_the_others() {
    let scratch = Scratch::new();
    let utf16: Vec<u8> = NAMES.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [gzip(NADAC), NDCS.replace('\n', "\r\n").into(), utf16] {
        assert_eq!(install(&scratch, bytes).code, 0);
    }
    scratch
        .write("folder/any", PRODUCTS)
        .write("folder/notes", "hello");
    assert_has(
        &scratch.run(&["reference", "install", "folder"]).err,
        "notes",
    );
    assert_eq!(
        sources(&scratch),
        [
            "rxnorm|null|3",
            "rxnorm-ndcs|null|4",
            "fda|null|4",
            "nadac|2026-05-06|3"
        ]
    );
}

#[test]
fn a_bad_file_is_named_and_leaves_the_earlier_install_whole() {
    let scratch = Scratch::new();
    install(&scratch, rxnorm_zip());
    let before = std::fs::read(scratch.path(STORE)).unwrap();
    let archive = rxnorm_zip();
    let without_price = NADAC.replace("Pricing Unit", "x");
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty"),
        (b"<html><body>Sign in", "HTML"),
        (b"a,b\n1,2\n", "not a table of RxNorm"),
        (&archive[..archive.len() - 30], "cut short"),
        (&NAMES.as_bytes()[..NAMES.len() - 20], "line 5"),
        (NADAC.lines().next().unwrap().as_bytes(), "no rows"),
        (without_price.as_bytes(), "Pricing Unit"),
        (PACKAGES.as_bytes(), "names no drug"),
    ];
    for (bytes, cause) in cases {
        let ran = install(&scratch, bytes);
        assert_eq!(ran.code, 2, "{cause}");
        assert_has(&ran.err, "given");
        assert_has(&ran.err, cause);
        assert_eq!(std::fs::read(scratch.path(STORE)).unwrap(), before);
    }
}

#[test]
fn a_damaged_or_newer_store_is_a_warning() {
    let scratch = Scratch::with(CODES_ONLY);
    install(&scratch, rxnorm_zip());
    let whole = std::fs::read(scratch.path(STORE)).unwrap();
    let changed = |at: usize| {
        let mut bytes = whole.clone();
        bytes[at] += 1;
        bytes
    };
    let name_at = memchr::memmem::find(&whole, b"lisinopril").unwrap();
    let version_at = 8;
    for (bytes, warning, install_code) in [
        (whole[..whole.len() / 2].to_vec(), "is damaged", 0),
        (changed(name_at), "is damaged in part", 0),
        (changed(version_at), "later version", 2),
    ] {
        let ran = scratch.write(STORE, bytes).run(&["search", "", "data"]);
        assert_eq!(ran.code, 0);
        assert_has(&ran.out, "RxCUI 314076");
        assert_has(&ran.err, warning);
        assert_eq!(scratch.run(&["reference", "status"]).code, 2);
        assert_eq!(install(&scratch, NADAC).code, install_code);
    }
}

fn publishers() -> Server {
    Server::start(|request| {
        let file = |body| Reply {
            body,
            ..reply(200, "")
        };
        let dataset = |year: u16| {
            json!({
                "title": format!("NADAC (National Average Drug Acquisition Cost) {year}"),
                "distribution": [{ "downloadURL": request.url.join(&format!("{year}.csv")).unwrap().as_str() }],
            })
        };
        match request.url.path() {
            "/rxnorm" if request.repeat == 0 => Reply {
                fault: Fault::Drop,
                ..file(rxnorm_zip())
            },
            "/rxnorm" => file(rxnorm_zip()),
            "/fda" => reply(302, "").with("Location", "/moved"),
            "/moved" => file(fda_zip()),
            "/items" => reply(
                200,
                json!([dataset(2025), dataset(2026), { "title": "Other" }]),
            ),
            "/2026.csv" => reply(200, NADAC),
            _ => reply(404, ""),
        }
    })
}

#[test]
fn downloads_all_three_or_nothing() {
    let server = publishers();
    let scratch = Scratch::new();
    let download = |flags: &[&str]| -> Ran {
        let mut command = scratch.command(&[&["reference", "install"], flags].concat());
        for (source, path) in [("RXNORM", "rxnorm"), ("FDA", "fda"), ("NADAC", "items")] {
            command.env(
                format!("FORMULARY_{source}_URL"),
                format!("{}/{path}", server.origin),
            );
        }
        command.output().unwrap().into()
    };
    let failed = download(&["--nadac-url", &format!("{}/gone", server.origin)]);
    assert_eq!(failed.code, 2);
    assert_has(&failed.err, "cannot download NADAC");
    assert!(sources(&scratch).is_empty());

    assert_eq!(download(&["--only", "nadac"]).code, 0);
    assert_eq!(sources(&scratch), ["nadac|2026-05-06|3"]);
    assert_eq!(download(&[]).code, 0);
    assert_eq!(
        sources(&scratch)[..2],
        ["rxnorm|2026-05-04|3", "rxnorm-ndcs|2026-05-04|4"]
    );
    assert_eq!(sources(&scratch).len(), 4);
    assert!(!scratch.path(".home/reference.download").exists());
}
