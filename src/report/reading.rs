//! How a query was read, in words.

use crate::model::text::some_of;
use crate::search::Reading;

const MOST_CLASSES_NAMED: usize = 3;

/// `apixaban 5 mg, oral`. `None` where the query was only matched by its words or its code.
pub fn read_as(reading: &Reading) -> Option<String> {
    match reading {
        Reading::Drug(understood) => Some(understood.product.understood_as()),
        Reading::Class(classes) => {
            let names: Vec<&str> = classes.iter().map(|class| class.name()).collect();
            let noun = if names.len() == 1 { "class" } else { "classes" };
            Some(format!(
                "the {noun} {}",
                some_of(&names, MOST_CLASSES_NAMED, ", ")
            ))
        }
        Reading::Guess { misspelt, meant } => {
            Some(format!("{} (a guess at \"{misspelt}\")", read_as(meant)?))
        }
        _ => None,
    }
}

/// `Read as apixaban 5 mg, oral; set aside: BID #60`.
pub fn sentence(reading: &Reading) -> Option<String> {
    let mut sentence = format!("Read as {}", read_as(reading)?);
    if let Reading::Drug(understood) = reading {
        if let Some(set_aside) = &understood.set_aside {
            sentence.push_str(&format!("; set aside: {set_aside}"));
        }
        if !understood.ignored.is_empty() {
            sentence.push_str(&format!(
                "; not understood: {}",
                understood.ignored.join(" ")
            ));
        }
    }
    Some(sentence)
}
