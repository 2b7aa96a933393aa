use unicode_width::UnicodeWidthStr;

use super::*;
use crate::drug::{Knowledge, read_label, read_prescription};

fn label(name: &str) -> Label {
    Label::of(name, &read_label(name, &Knowledge::default()))
}

const LABELS: [(&str, &str); 14] = [
    (
        "tizanidine hcl tab 4 mg (base equivalent)",
        "tizanidine 4 mg tablet",
    ),
    (
        "LANTUS U-100 INSULIN SUBCUTANEOUS INSULIN PEN 100 UNIT/ML",
        "Lantus (insulin glargine) 100 units/mL pen",
    ),
    (
        "apixaban 5 MG Oral Tablet [Eliquis]",
        "Eliquis (apixaban) 5 mg tablet",
    ),
    ("ELIQUIS TABS", "Eliquis (apixaban) tablet"),
    ("ELIQUIS", "Eliquis (apixaban)"),
    (
        "VENTOLIN HFA 90 MCG INHALER",
        "Ventolin HFA (albuterol) 90 mcg inhaler",
    ),
    (
        "METFORMIN HCL ER 500 MG TABLET",
        "metformin 500 mg ER tablet",
    ),
    (
        "0.5 ML dulaglutide 3 MG/ML Auto-Injector [Trulicity]",
        "Trulicity (dulaglutide) 1.5 mg/0.5 mL pen",
    ),
    (
        "acetaminophen 325 MG / hydrocodone bitartrate 5 MG Oral Tablet",
        "hydrocodone/acetaminophen 5/325 mg tablet",
    ),
    (
        "atorvastatin calcium oral tablet 10 mg, 20 mg",
        "atorvastatin 10, 20 mg tablet",
    ),
    (
        "timolol 5 MG/ML Ophthalmic Solution",
        "timolol 0.5% eye drops",
    ),
    (
        "HYDROCORTISONE VALERATE OINT 0.2 %",
        "hydrocortisone valerate 0.2% ointment",
    ),
    (
        "ELIQUIS STARTER PACK 5 MG",
        "Eliquis (apixaban) 5 mg starter pack",
    ),
    ("ACME PEN NEEDLES  31G X 5MM", "Acme Pen Needles 31G X 5mm"),
];

#[test]
fn names_read_as_a_pharmacist_says_them() {
    for (name, expected) in LABELS {
        assert_eq!(label(name).to_string(), expected);
    }
}

#[test]
fn a_generic_name_in_square_brackets_is_no_brand() {
    for (name, expected) in [
        (
            "OZEMPIC (0.25 OR 0.5 MG/DOSE) SOPN 2 MG/3ML [semaglutide]",
            "Ozempic (semaglutide) 0.25, 0.5 mg pen",
        ),
        (
            "JARDIANCE TABS 10 MG [empagliflozin]",
            "Jardiance (empagliflozin) 10 mg tablet",
        ),
        (
            "ZYRTEC TABS 10 MG [CETIRIZINE HCL]",
            "Zyrtec (cetirizine) 10 mg tablet",
        ),
    ] {
        assert_eq!(label(name).to_string(), expected);
    }
}

#[test]
fn a_long_name_goes_by_its_brand() {
    let antigens = vec!["Examplococcus type 4 antigen 0.004 MG/ML"; 50].join(" / ");
    let name = format!("0.5 ML {antigens} Prefilled Syringe [Examplovax]");
    assert_eq!(label(&name).to_string(), "Examplovax syringe");
}

#[test]
fn shortening_keeps_the_strength_and_the_release() {
    let brand = label("JANUMET XR 50-1000 MG TABLET");
    assert_eq!(brand.fit(30), "Janumet XR 50/1000 mg ER tab");
    let generic = label("HYDROCODONE-ACETAMINOPHEN 5-325 MG TABLET");
    assert_eq!(generic.fit(32), "hydrocod…/acetamin… 5/325 mg tab");
    let many = label("atorvastatin tablet 10 mg, 20 mg, 40 mg, 80 mg");
    assert_eq!(
        many.fit_showing(24, |it| it == "80 mg"),
        "atorvastatin 80 mg… tab"
    );
}

#[test]
fn nothing_is_ever_wider_than_asked() {
    for name in LABELS
        .map(|(name, _)| name)
        .into_iter()
        .chain(["漢字漢字漢字漢字 5 MG", ""])
    {
        for width in 0..50 {
            assert!(label(name).fit(width).width() <= width, "{name} {width}");
        }
    }
}

#[test]
fn different_drugs_are_told_apart_by_their_words_or_else_by_code() {
    let drugs = [
        ("CEFAZOLIN 1 GM VIAL", None),
        ("CEFAZOLIN SODIUM 1 GM VIAL", Some("RxCUI 1")),
        ("CEFAZOLIN SODIUM 1 GM VIAL", Some("RxCUI 2")),
    ];
    let mut drugs = drugs.map(|(name, code)| Namesake {
        label: label(name),
        name,
        code: code.map(String::from),
    });
    tell_apart(&mut drugs);
    assert_eq!(
        drugs.map(|it| it.label.to_string()),
        [
            "cefazolin 1 g vial",
            "cefazolin sodium 1 g vial · RxCUI 1",
            "cefazolin sodium 1 g vial · RxCUI 2"
        ]
    );
}

#[test]
fn another_spelling_of_one_product_leaves_no_stray_words() {
    let names = [
        "FARXIGA TABS",
        "FARXIGA ORAL TABLET",
        "FARXIGA ORAL TABLET (dapagliflozin propanediol)",
    ];
    let mut drugs = names.map(|name| Namesake {
        label: label(name),
        name,
        code: None,
    });
    tell_apart(&mut drugs);
    assert_eq!(
        drugs.map(|it| it.label.to_string()),
        [
            "Farxiga (dapagliflozin) tablet",
            "Farxiga (dapagliflozin) tablet",
            "Farxiga (dapagliflozin propanediol) tablet"
        ]
    );
}

/// Each line is a payer's name, `|`, and its label.
#[track_caller]
fn check(cases: &str) {
    let mut faults = Vec::new();
    for case in cases.lines().map(str::trim) {
        let (name, expected) = case.split_once(" | ").unwrap();
        let found = label(name).to_string();
        if found != expected {
            faults.push(format!("{name}: {found}"));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_brand_in_brackets_after_a_generic_is_only_a_reference() {
    check(
        "leflunomide tab 10 mg (Arava) | leflunomide 10 mg tablet
        colchicine oral capsule 0.6 mg(Mitigare) | colchicine 0.6 mg capsule
        calcium carbonate chew tab 1000 mg (Acme Antacid Ultra Strengt) | calcium carbonate 1000 mg chewable tablet
        ziprasidone oral capsule 20 mg, 40(Geodon) mg | ziprasidone 20, 40 mg capsule
        leflunomide (Arava) | leflunomide
        warfarin sodium (Jantoven Oral Tablet) | Jantoven (warfarin) tablet
        ARAVA TAB 10 MG (leflunomide) | Arava (leflunomide) 10 mg tablet
        leflunomide 10 MG Oral Tablet [Arava] | Arava (leflunomide) 10 mg tablet",
    );
}

#[test]
fn a_pointer_to_another_product_is_no_part_of_the_name() {
    check(
        "ADZENYS ER SUER (Use amphetamine) | Adzenys (amphetamine) ER suspension
        ARAVA TABS (Use Leflunomide) | Arava (leflunomide) tablet
        CRESTOR TABS (Use atorvastatin) | Crestor (rosuvastatin) tablet
        ZESTRIL TABS (Use PRINIVIL) | Zestril (lisinopril) tablet
        lisinopril tabs (Use ZESTRIL) | lisinopril tablet",
    );
}

#[test]
fn each_of_several_forms_is_named_with_its_own_strengths() {
    check(
        "SELZENTRY SOLN 20mg/ml; TABS 75mg, 150mg | Selzentry (maraviroc) 20 mg/mL solution; 75, 150 mg tablet
        Lyrica Capsule / Solution | Lyrica (pregabalin) capsule / solution
        Keppra XR Tablet / Solution | Keppra (levetiracetam) ER tablet / solution
        desonide 0.05% cream, ointment | desonide 0.05% cream / ointment
        fluoxetine 10 mg tab, 20 mg, 40 mg cap | fluoxetine 10 mg tablet; 20, 40 mg capsule
        Hulio pen or syringe | Hulio (adalimumab-fkjp) pen / syringe
        fluoxetine 10 mg tab, 20 mg tab | fluoxetine 10, 20 mg tablet
        montelukast tablet, chewable 5 mg | montelukast 5 mg chewable tablet
        Humira solution, auto-injector | Humira (adalimumab) pen",
    );
}

#[test]
fn said_briefly_a_brand_loses_only_its_ingredients() {
    for (typed, expected) in [
        ("Zoloft 50 tab", "Zoloft 50 mg tablet, oral"),
        ("sertraline 50 tab", "sertraline 50 mg tablet, oral"),
    ] {
        let read = read_prescription(typed, &Knowledge::default());
        assert_eq!(read.product.briefly_understood_as(), expected);
    }
}

#[test]
fn a_prescription_is_said_back() {
    for (typed, expected) in [
        ("sertraline 50 qam", "sertraline 50 mg, oral"),
        ("Ozempic", "Ozempic (semaglutide), injected"),
        ("metformin er 500 tab", "metformin 500 mg ER tablet, oral"),
        ("timolol eye drops", "timolol, eye"),
    ] {
        let read = read_prescription(typed, &Knowledge::default());
        assert_eq!(read.product.understood_as(), expected);
    }
}
