//! Small files that would unpack to a great deal.

use std::sync::LazyLock;

use super::*;
use crate::pdf_writer::{RESOURCES, fonts, stream};

const MIB: usize = 1 << 20;
const FLATE: &str = "/Filter /FlateDecode";
const TOO_LARGE: &str = "unpacks to more than 32 MiB";

/// A zlib stream of so many MiB of spaces. It repeats one packed piece, which is quick to make,
/// and so it has no checksum.
fn spaces(mebibytes: usize) -> Vec<u8> {
    static PIECE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let mut encoder = flate2::write::DeflateEncoder::new(Vec::new(), Default::default());
        encoder.write_all(&vec![b' '; MIB]).unwrap();
        encoder.flush().unwrap();
        encoder.get_ref().clone()
    });
    [vec![0x78, 0x9c], PIECE.repeat(mebibytes)].concat()
}

#[track_caller]
fn check(change: impl FnOnce(&mut Document), cause: &str) {
    let mut document = Document::of(&list());
    change(&mut document);
    assert_refused(&Scratch::with(document.bytes()), cause);
}

#[test]
fn a_page_that_unpacks_too_far_is_refused_whatever_its_filters() {
    let runs = [129, b' '].repeat(40 * MIB / 128);
    for object in [
        stream(FLATE, &spaces(1000)),
        stream(
            "/Filter [/FlateDecode /FlateDecode]",
            &deflated(&spaces(1000)),
        ),
        stream("/Filter [/FlateDecode /RunLengthDecode]", &deflated(&runs)),
    ] {
        check(|it| it.set(Document::content_id(2), object), TOO_LARGE);
    }
}

#[test]
fn a_form_or_a_font_that_unpacks_too_far_is_refused() {
    for resources in [
        "/XObject << /Table ID 0 R >>",
        "/Font << /Regular << /Subtype /Type1 /FontDescriptor << /FontFile ID 0 R >> >> >>",
    ] {
        let change = |document: &mut Document| {
            let id = document.add(stream(&format!("/Subtype /Form {FLATE}"), &spaces(1000)));
            let resources = resources.replace("ID", &id.to_string());
            document.set(RESOURCES, format!("<< {resources} >>"));
        };
        check(change, TOO_LARGE);
    }
}

#[test]
fn a_stream_of_objects_that_unpacks_too_far_is_refused() {
    let entries = format!("/Type /ObjStm /N 1 /First 4 {FLATE}");
    check(|it| _ = it.add(stream(&entries, &spaces(1000))), TOO_LARGE);
}

#[test]
fn parts_that_are_too_large_only_together_are_refused() {
    let change = |document: &mut Document| {
        let form = stream(&format!("/Subtype /Form {FLATE}"), &spaces(30));
        let entry = |number| format!("/Form{number} {} 0 R ", document.add(form.clone()));
        let forms: String = (0..9).map(entry).collect();
        document.set(RESOURCES, format!("<< /XObject << {forms} >> >>"));
    };
    check(change, "256 MiB in all");
}

#[test]
fn a_large_picture_is_never_unpacked() {
    let mut document = Document::of(&list());
    let picture = document.add(stream(&format!("/Subtype /Image {FLATE}"), &spaces(1000)));
    let resources = format!(
        "<< /Font << {} >> /XObject << /Logo {picture} 0 R >> >>",
        fonts()
    );
    document.set(RESOURCES, resources);
    assert_whole(&Scratch::with(document.bytes()), &DRUGS);
}

#[test]
fn too_many_pages_are_refused() {
    assert_refused(&open(&vec![Page::default(); 5001]), "more than 5000 pages");
}

#[test]
fn a_page_with_too_many_marks_costs_only_itself() {
    for marks in [
        "0 0 1 1 re ".repeat(200_001) + "f\n",
        format!("0 0 m {} f\n", "1 2 3 4 5 6 c ".repeat(200_001)),
        format!("BT /Regular 9 Tf 3 Tr ({}) Tj ET\n", "a".repeat(MIB)),
    ] {
        let mut pages = list();
        pages[2].content += &marks;
        let scratch = open(&pages);
        assert_rows(&scratch, &DRUGS[..2 * ROWS_ON_A_PAGE]);
        assert_incomplete(&scratch, "cut-file", "limit of 200,000 letters or lines");
    }
}

#[test]
fn a_form_with_too_long_a_path_costs_the_page_that_has_it() {
    let mut document = Document::of(&list());
    let path = format!("0 0 m {} f", "1 2 3 4 5 6 c ".repeat(200_001));
    let form = document.add(stream("/Subtype /Form", path.as_bytes()));
    let page =
        format!("<< /Type /Page /Parent 2 0 R /Resources << /XObject << /Map {form} 0 R >> >> >>");
    document.set(Document::page_id(3), page);
    let scratch = Scratch::with(document.bytes());
    assert_rows(&scratch, &DRUGS[..2 * ROWS_ON_A_PAGE]);
    assert_incomplete(&scratch, "cut-file", "limit of 200,000 letters or lines");
}

#[test]
fn many_short_curves_are_no_fault() {
    let mut pages = list();
    pages[2].content += &"0 0 m 1 2 3 4 5 6 c f ".repeat(100_001);
    assert_whole(&open(&pages), &DRUGS);
}

/// pikepdf encrypted it with AES and no password. Its stream of objects has a string of 33 MiB.
#[test]
fn an_encrypted_stream_of_objects_that_unpacks_too_far_is_refused() {
    let file = include_bytes!("../../fixtures/locked-too-large.pdf");
    assert_refused(&Scratch::with(file), TOO_LARGE);
}
