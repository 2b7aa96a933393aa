//! Makes text fit a column, and always shows that it was cut.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// How much of the width goes to the end of a name that is cut in the middle.
const TAIL_PERCENT: usize = 40;
/// How many other names are looked at for shared words.
const MOST_COMPARED: usize = 200;

/// As many of `chars` as fit in `width` columns.
pub fn fitting(chars: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(1);
        used <= width
    };
    chars.take_while(fits).collect()
}

/// Quick even for a vaccine's name of thousands of letters.
fn fits(text: &str, width: usize) -> bool {
    if text.is_ascii() {
        text.len() <= width
    } else {
        text.width() <= width
    }
}

pub fn end(text: &str, width: usize) -> String {
    if fits(text, width) {
        return text.to_owned();
    }
    fitting(text.chars(), width.saturating_sub(1))
        .into_iter()
        .chain((width > 0).then_some('…'))
        .collect()
}

/// Cuts between words, since half a number would mislead.
pub fn words(text: &str, width: usize) -> String {
    let cut = end(text, width);
    match cut.rsplit_once(' ') {
        Some((whole_words, _)) if cut != text => format!("{whole_words}…"),
        _ => cut,
    }
}

/// For names such as a formulary's, which often differ only at their ends.
pub fn middle(text: &str, width: usize) -> String {
    keeping_tail(text, width, width * TAIL_PERCENT / 100)
}

fn keeping_tail(text: &str, width: usize, tail: usize) -> String {
    if fits(text, width) {
        return text.to_owned();
    }
    let tail: String = fitting(text.chars().rev(), tail.min(width.saturating_sub(1)))
        .into_iter()
        .rev()
        .collect();
    end(text, width - tail.width()) + &tail
}

/// A name less the words that it shares with all the others at its end, and then at its start.
pub fn distinct<'a>(name: &str, all: impl Iterator<Item = &'a str>, width: usize) -> String {
    let mut name = name;
    let mut others: Vec<&str> = all.take(MOST_COMPARED).collect();
    while name.width() > width && others.len() > 1 {
        if let Some(space) = name.rfind(' ')
            && others.iter().all(|other| other.ends_with(&name[space..]))
        {
            let shared = name.len() - space;
            for other in &mut others {
                *other = &other[..other.len() - shared];
            }
            name = &name[..space];
        } else if let Some(space) = name.find(' ')
            && others
                .iter()
                .all(|other| other.starts_with(&name[..=space]))
        {
            for other in &mut others {
                *other = &other[space + 1..];
            }
            name = &name[space + 1..];
        } else {
            break;
        }
    }
    middle(name, width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shared_words_go_first() {
        assert_eq!(
            distinct(
                "Harbor Gold (test)",
                ["Harbor Gold (test)", "Harbor Value (test)"].into_iter(),
                8
            ),
            "Gold"
        );
    }

    #[test]
    fn nothing_is_ever_wider_than_asked() {
        for width in 0..90 {
            for name in ["Harbor Gold (fictional)", "漢字 5 MG [漢字漢字]", "x"] {
                assert!(middle(name, width).width() <= width, "{name} {width}");
                assert!(end(name, width).width() <= width, "{name} {width}");
            }
        }
    }
}
