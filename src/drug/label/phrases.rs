//! The words that tell a label from others that were shortened to the same text.

use super::Label;

impl Label {
    /// For each of the `others`, which are whole labels, the first phrase of this label that it lacks.
    pub fn telling_phrases(&self, others: &[String]) -> Vec<String> {
        let own = phrases(&self.to_string());
        let mut places: Vec<usize> = others
            .iter()
            .filter_map(|other| {
                let its = phrases(other);
                own.iter().position(|phrase| !its.contains(phrase))
            })
            .collect();
        places.sort_unstable();
        places.dedup();
        places.into_iter().map(|at| own[at].clone()).collect()
    }
}

/// The words of a label without their brackets. A number stays with what follows it.
fn phrases(label: &str) -> Vec<String> {
    let awaits_a_unit = |phrase: &str| {
        let phrase = phrase.trim_end_matches(',');
        phrase.ends_with(|c: char| c.is_ascii_digit())
    };
    let words = label
        .split([' ', '(', ')', '·'])
        .filter(|word| word.contains(|c: char| c.is_alphanumeric()));
    let mut phrases: Vec<String> = Vec::new();
    for word in words {
        match phrases.last_mut() {
            Some(last) if awaits_a_unit(last) => *last = format!("{last} {word}"),
            _ => phrases.push(word.to_owned()),
        }
    }
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strength_tells_names_apart_only_as_a_whole() {
        let others = ["Humira 40 mg/0.8 mL pen".to_owned()];
        assert_eq!(
            Label::plain("Humira 40 mg/0.4 mL pen (cdv)").telling_phrases(&others),
            ["40 mg/0.4 mL"]
        );
    }
}
