//! Makes a drug's name fit a column.

use unicode_width::UnicodeWidthStr;

/// What a pharmacist would write on a label, tried in order until the name fits.
const ABBREVIATIONS: [(&str, &str); 23] = [
    (" hydrochloride", " HCl"),
    (" Extended Release", " ER"),
    (" Delayed Release", " DR"),
    (" Disintegrating Oral Tablet", " ODT"),
    (" Oral Tablet", " Tablet"),
    (" Oral Capsule", " Capsule"),
    (" Tablet", " Tab"),
    (" Capsule", " Cap"),
    (" Solution", " Soln"),
    (" Suspension", " Susp"),
    (" Metered Dose Inhaler", " MDI"),
    (" Dry Powder Inhaler", " DPI"),
    (" Prefilled Syringe", " Syringe"),
    (" Pen Injector", " Pen"),
    (" Injectable", " Inj"),
    (" Ophthalmic", " Ophth"),
    (" Transdermal System", " Patch"),
    ("/ACTUAT", "/ACT"),
    (" HCl", ""),
    (" bitartrate", ""),
    ("acetaminophen", "APAP"),
    ("hydrochlorothiazide", "HCTZ"),
    (" / ", "/"),
];
const SHORTEST_WORD: usize = 7;

/// Shortens a drug's name so that its strength, and then its brand, stay in sight.
pub fn shorten(name: &str, width: usize) -> String {
    let mut name = name.to_owned();
    for (long, short) in ABBREVIATIONS {
        if name.width() <= width {
            return name;
        } else if name.contains(long) {
            name = name.replace(long, short);
        }
    }
    let (body, brand) = name.split_at(
        name.rfind(" [")
            .filter(|_| name.ends_with(']'))
            .unwrap_or(name.len()),
    );
    let longest = body
        .split(|c: char| !c.is_alphabetic())
        .map(str::len)
        .max()
        .unwrap_or(0)
        .min(24);
    let clipped = (SHORTEST_WORD..=longest.max(SHORTEST_WORD))
        .rev()
        .filter(|_| body.len() < 4 * width)
        .map(|most| clip_words(body, most) + brand)
        .find(|it| it.width() <= width);
    clipped.unwrap_or_else(|| essence(body, brand, width))
}

/// As much of the ingredients as fits before the strengths and the brand. No number is ever cut.
fn essence(body: &str, brand: &str, width: usize) -> String {
    let words: Vec<&str> = body.split(' ').collect();
    let starts_amount = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    let is_unit = |word: &str| {
        ["MG", "MCG", "UNT", "UNIT", "MEQ", "GM"]
            .iter()
            .any(|unit| word.to_uppercase().starts_with(unit))
    };
    // "325 MG/oxycodone" holds a unit and the next ingredient.
    let unit_of = |word: &str| {
        word.split('/')
            .take_while(|part| part.len() <= 3 || is_unit(part) || *part == "ACTUAT")
            .collect::<Vec<_>>()
            .join("/")
    };
    let pairs = words
        .windows(2)
        .filter(|pair| starts_amount(pair[0]) && is_unit(pair[1]));
    let mut strengths: Vec<(&str, String)> = pairs
        .map(|pair| (pair[0], unit_of(pair[1].trim_end_matches([',', ')']))))
        .collect();
    strengths.dedup();
    let amounts = match &strengths[..] {
        _ if body.starts_with('{') => String::new(),
        [(number, unit)] => format!(" {number} {unit}"),
        [(first, a), (second, b)] if a == b && body.contains('/') && !body.contains(", ") => {
            format!(" {first}/{second} {a}")
        }
        _ => String::new(),
    };
    let release = [" ER", " DR", " ODT"]
        .into_iter()
        .find(|mark| body.contains(&format!("{mark} ")) || body.ends_with(mark))
        .unwrap_or_default();
    // RxNorm puts sizes and qualifiers before the ingredient; a volume there tells pens apart.
    let is_ingredient =
        |word: &str| word.contains(char::is_lowercase) && !word.starts_with("Abuse");
    let first = words
        .iter()
        .position(|word| is_ingredient(word) || *word == "APAP" || *word == "HCTZ")
        .filter(|_| !amounts.is_empty() && !body.contains('('));
    let volume = words
        .windows(2)
        .take(first.unwrap_or(0))
        .find(|pair| pair[1] == "ML")
        .map(|pair| pair.join(" ") + " ")
        .unwrap_or_default();
    let rest = words[first.unwrap_or(0)..].join(" ");
    let head = match strengths.first().filter(|_| !amounts.is_empty()) {
        Some((number, _)) => {
            rest.split(&format!(" {number} "))
                .next()
                .unwrap_or_default()
                .to_owned()
                + if strengths.len() > 1 { "/…" } else { "" }
        }
        None => rest,
    };
    let least_head = if brand.is_empty() { SHORTEST_WORD } else { 1 };
    let choices = [
        (&*volume, format!("{amounts}{release}{brand}")),
        (&*volume, format!("{amounts}{release}")),
        ("", amounts),
        ("", String::new()),
    ];
    let leaves_room = |(lead, tail): &(&str, String)| {
        lead.width() + tail.width() + if tail.ends_with(']') { least_head } else { 4 } <= width
    };
    let (lead, tail) = choices.into_iter().find(leaves_room).unwrap_or_default();
    let room = width - lead.width() - tail.width();
    let head = end(&(head.trim_end_matches('…').to_owned() + "…"), room);
    let whole_words = head.strip_suffix('…').map(|cut| {
        cut.trim_end_matches(|c: char| c.is_ascii_digit() || ". ,(".contains(c))
            .to_owned()
            + "…"
    });
    format!("{lead}{}{tail}", whole_words.unwrap_or(head))
}

fn clip_words(text: &str, most: usize) -> String {
    let pieces = text
        .split_inclusive(|c: char| !c.is_alphabetic())
        .map(|piece| {
            let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
            end(word, most) + &piece[word.len()..]
        });
    pieces.collect()
}

fn end(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut kept = String::new();
    for letter in text.chars() {
        kept.push(letter);
        if kept.width() >= width {
            kept.pop();
            break;
        }
    }
    if width > 0 {
        kept.push('…');
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    const PERCOCET: &str =
        "acetaminophen 325 MG / oxycodone hydrochloride 7.5 MG Oral Tablet [Percocet]";

    #[test]
    fn strength_and_brand_stay_in_sight() {
        assert_eq!(
            shorten(PERCOCET, 44),
            "APAP 325 MG/oxycodone 7.5 MG Tab [Percocet]"
        );
        assert_eq!(shorten(PERCOCET, 36), "APAP/… 325/7.5 MG [Percocet]");
        let oxycontin = "Abuse-Deterrent 12 HR oxycodone hydrochloride 10 MG Extended Release Oral Tablet [Oxycontin]";
        assert_eq!(
            [31, 24, 18].map(|width| shorten(oxycontin, width)),
            [
                "oxycodone… 10 MG ER [Oxycontin]",
                "ox… 10 MG ER [Oxycontin]",
                "oxycodon… 10 MG ER"
            ]
        );
        assert_eq!(
            shorten("0.5 ML tirzepatide 10 MG/ML Auto-Injector [Mounjaro]", 24),
            "0.5 ML tirzepa… 10 MG/ML"
        );
        let vaccine = "0.5 ML Streptococcus pneumoniae serotype 1 capsular antigen 0.004 MG/ML Prefilled Syringe";
        assert_eq!(
            shorten(vaccine, 40),
            "0.5 ML Streptococcus pneumo… 0.004 MG/ML"
        );
        let pack = format!(
            "{{{} }} Pack [Sprintec 28 Day]",
            "21 (ethinyl estradiol 0.035 MG Oral Tablet) / ".repeat(50)
        );
        assert_eq!(
            shorten(&pack, 44),
            "{21 (ethinyl estradiol… [Sprintec 28 Day]"
        );
    }

    #[test]
    fn nothing_is_ever_wider_than_asked() {
        for width in 0..90 {
            for name in [PERCOCET, "漢字 5 MG [漢字漢字]", "x"] {
                assert!(
                    [shorten, end]
                        .iter()
                        .all(|shorten| shorten(name, width).width() <= width),
                    "{name} {width}"
                );
            }
        }
    }
}
