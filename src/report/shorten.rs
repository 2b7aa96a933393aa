//! Makes text fit a column, and always shows that it was cut.

use unicode_width::UnicodeWidthStr;

use super::text::fitting;

pub fn end(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    fitting(text.chars(), width.saturating_sub(1)).into_iter().chain((width > 0).then_some('…')).collect()
}

/// For names such as a formulary's, which often differ only at their ends.
pub fn middle(text: &str, width: usize) -> String {
    keeping_tail(text, width, width * 2 / 5)
}

fn keeping_tail(text: &str, width: usize, tail: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let tail: String = fitting(text.chars().rev(), tail.min(width.saturating_sub(1))).into_iter().rev().collect();
    end(text, width - tail.width()) + &tail
}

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

/// Shortens a drug's name so that its strength and brand stay in sight.
pub fn drug_name(name: &str, width: usize) -> String {
    let mut name = name.to_owned();
    for (long, short) in ABBREVIATIONS {
        if name.width() <= width {
            return name;
        }
        name = name.replace(long, short);
    }
    let brand_at = name.rfind(" [").filter(|_| name.ends_with(']')).unwrap_or(name.len());
    let (body, brand) = name.split_at(brand_at);
    let longest = body.split(|c: char| !c.is_alphabetic()).map(str::len).max().unwrap_or(0).min(24);
    let clipped =
        (SHORTEST_WORD..=longest).rev().map(|most| clip_words(body, most) + brand).find(|it| it.width() <= width);
    clipped.unwrap_or_else(|| {
        // Cut between words, so that no part of a number is left to be misread.
        let last_number = body
            .rmatch_indices(' ')
            .map(|(at, _)| at)
            .find(|at| body[at + 1..].starts_with(|c: char| c.is_ascii_digit()));
        let tails = [last_number.filter(|_| !name.starts_with('{')), Some(brand_at)]
            .into_iter()
            .flatten()
            .map(|at| &name[at..]);
        let tail = tails
            .into_iter()
            .find(|tail| tail.width() + SHORTEST_WORD + 2 <= width)
            .map_or_else(|| end(brand, width * 2 / 3), str::to_owned);
        let head = end(name.strip_suffix(&tail).unwrap_or(body), width - tail.width());
        let kept =
            head.strip_suffix('…').map(|cut| cut.trim_end_matches(|c: char| c.is_ascii_digit() || ". ,(/".contains(c)));
        kept.map_or(head.clone(), |kept| format!("{kept}…")) + &tail
    })
}

fn clip_words(text: &str, most: usize) -> String {
    let pieces = text.split_inclusive(|c: char| !c.is_alphabetic()).map(|piece| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphabetic());
        end(word, most) + &piece[word.len()..]
    });
    pieces.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const PERCOCET: &str = "acetaminophen 325 MG / oxycodone hydrochloride 7.5 MG Oral Tablet [Percocet]";

    #[test]
    fn strength_and_brand_stay_in_sight() {
        assert_eq!(drug_name(PERCOCET, 44), "APAP 325 MG/oxycodone 7.5 MG Tab [Percocet]");
        assert_eq!(drug_name(PERCOCET, 36), "APAP 325 MG/o… 7.5 MG Tab [Percocet]");
        let pack =
            format!("{{{} }} Pack [Sprintec 28 Day]", "21 (ethinyl estradiol 0.035 MG Oral Tablet) / ".repeat(50));
        assert_eq!(drug_name(&pack, 44), "{21 (ethinyl estradiol… [Sprintec 28 Day]");
    }

    #[test]
    fn nothing_is_ever_wider_than_asked() {
        for width in 0..90 {
            for name in [PERCOCET, "漢字 5 MG [漢字漢字]", "x"] {
                assert!(
                    [drug_name, middle, end].iter().all(|shorten| shorten(name, width).width() <= width),
                    "{name} {width}"
                );
            }
        }
    }
}
