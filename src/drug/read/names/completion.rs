//! Finds what the unknown words of a chain are: a name that was cut short, or a biologic's suffix.

use super::{Finder, Slot};
use crate::drug::read::abbreviation::{self, Written};
use crate::drug::read::items::{Item, Writer};
use crate::drug::tables::TABLES;
use crate::drug::token::Joint;

const SUFFIX_LETTERS: usize = 4;

impl Finder<'_> {
    /// Gives cut names their ingredients, and a biologic its suffix.
    pub(super) fn complete(&self, chain: &mut Vec<Slot>, understood: &mut Vec<usize>) {
        if chain.iter().all(|slot| slot.entry.is_some()) {
            return;
        }
        let written = chain.iter().map(|slot| match slot.entry {
            Some(entry) => Written::Whole(entry),
            None => Written::Cut(self.words(slot)),
        });
        let strength = self.items.iter().find_map(Item::strength);
        let whole = (chain.len() > 1).then(|| {
            abbreviation::combination(&written.collect::<Vec<_>>(), self.writer, strength)
        });
        let mut whole = whole.flatten().into_iter().flatten();
        let mut completed: Vec<Slot> = Vec::new();
        for mut slot in chain.drain(..) {
            let found = whole.next();
            let words = self.words(&slot);
            if slot.entry.is_none() {
                let is_label = self.writer == Writer::Payer;
                slot.entry = found.or_else(|| abbreviation::alone(&words).filter(|_| is_label));
                if slot.entry.is_some() {
                    understood.extend(slot.items.clone());
                } else if let Some(base) = completed.last_mut()
                    && self.is_suffix(&slot, base)
                {
                    base.suffix = Some(words[0].to_owned());
                    understood.push(slot.items.start);
                    continue;
                }
            }
            completed.push(slot);
        }
        *chain = completed;
    }

    fn is_suffix(&self, slot: &Slot, base: &Slot) -> bool {
        const BIOLOGIC_STEMS: [&str; 16] = [
            "mab",
            "cept",
            "stim",
            "ase",
            "etin",
            "insulin",
            "alfa",
            "beta",
            "toxin",
            "gene",
            "cel",
            "cog",
            "soma",
            "interferon",
            "globulin",
            "pegol",
        ];
        let name = match base.entry {
            Some(entry) => entry.name.to_owned(),
            None => self.words(base).join(" "),
        };
        self.joint(slot.items.start) == Joint::Dash
            && self.words(slot)[0].len() == SUFFIX_LETTERS
            && (BIOLOGIC_STEMS.iter().any(|stem| name.contains(stem)) || has_a_suffix(&name))
    }
}

fn has_a_suffix(ingredient: &str) -> bool {
    let made = TABLES.products.of_ingredients(ingredient);
    made.iter().any(|it| it.ingredients[0].suffix.is_some())
}
