//! Makes text fit a column, and always shows that it was cut.

use unicode_width::UnicodeWidthStr;

use super::text::fitting;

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

/// For names such as a formulary's, which often differ only at their ends.
pub fn middle(text: &str, width: usize) -> String {
    keeping_tail(text, width, width * 2 / 5)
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
    let mut others: Vec<&str> = all.take(200).collect();
    while name.width() > width {
        let is_shared = |test: &dyn Fn(&str) -> bool| {
            others.len() > 1 && others.iter().all(|other| test(other))
        };
        if let Some(at) = name
            .rfind(' ')
            .filter(|at| is_shared(&|other| other.ends_with(&name[*at..])))
        {
            others
                .iter_mut()
                .for_each(|other| *other = &other[..other.len() - (name.len() - at)]);
            name = &name[..at];
        } else if let Some(at) = name
            .find(' ')
            .filter(|at| is_shared(&|other| other.starts_with(&name[..=*at])))
        {
            others
                .iter_mut()
                .for_each(|other| *other = &other[at + 1..]);
            name = &name[at + 1..];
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
