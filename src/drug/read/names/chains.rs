//! Groups a text's words into ingredients, and those into combinations.

use super::{Finder, Slot};
use crate::drug::known::Salt;
use crate::drug::read::items::{Item, Meaning};
use crate::drug::tables::Word;
use crate::drug::token::{Joint, Place};

impl Finder<'_> {
    /// Slots that are joined by `-`, `/`, `&` or "with", and so make one combination.
    pub(super) fn chains(&self) -> Vec<Vec<Slot>> {
        let mut chains: Vec<Vec<Slot>> = Vec::new();
        let mut is_joined = false;
        // Whether only salts and a strength stand between here and the latest slot.
        let mut is_open = false;
        for (at, item) in self.items.iter().enumerate() {
            is_joined |= matches!(self.joint(at), Joint::Dash | Joint::Slash | Joint::Plus);
            let latest = chains.last_mut().and_then(|chain| chain.last_mut());
            let (entry, salt) = match item.meaning {
                _ if self.place(at) == Place::SquareBrackets => continue,
                Meaning::Ingredient(entry, salt) => (Some(entry), salt),
                Meaning::Unknown | Meaning::Word(Word::Salt(_))
                    if self.goes_on(at, latest.as_deref()) =>
                {
                    if let Some(slot) = latest {
                        slot.items.end = at + 1;
                    }
                    continue;
                }
                Meaning::Unknown => (None, Salt::Unstated),
                Meaning::Word(Word::Salt(_)) if self.starts_a_compound(at, is_open, is_joined) => {
                    (None, Salt::Unstated)
                }
                Meaning::Word(Word::With) => {
                    is_joined = true;
                    continue;
                }
                Meaning::Word(Word::Salt(_) | Word::Filler) => {
                    is_joined &= self.leads_a_slot(at);
                    continue;
                }
                _ => {
                    is_open &= item.strength().is_some_and(|it| it.amounts.len() == 1);
                    is_joined = false;
                    continue;
                }
            };
            let slot = Slot {
                items: at..at + 1,
                entry,
                salt,
                suffix: None,
            };
            match chains.last_mut() {
                Some(chain) if is_joined && is_open => chain.push(slot),
                _ => chains.push(vec![slot]),
            }
            is_joined = false;
            is_open = true;
        }
        chains
    }

    /// Whether an item is one more word of the unknown words before it.
    fn goes_on(&self, at: usize, latest: Option<&Slot>) -> bool {
        let is_unknown = latest.is_some_and(|it| it.entry.is_none() && it.items.end == at);
        is_unknown && self.joint(at) <= Joint::Space
    }

    /// Whether a salt's word is the start of a compound that the tables lack: "zinc citrate".
    fn starts_a_compound(&self, at: usize, is_open: bool, is_joined: bool) -> bool {
        let next = self.items.get(at + 1).and_then(Item::word);
        matches!(next, Some(Word::Salt(_)))
            && self.joint(at + 1) == Joint::Space
            && (!is_open || (is_joined && self.items[at - 1].strength().is_some()))
    }

    fn leads_a_slot(&self, at: usize) -> bool {
        let next = self.items.get(at + 1).map(|it| &it.meaning);
        matches!(next, Some(Meaning::Ingredient(..) | Meaning::Unknown))
            && self.joint(at + 1) == Joint::Space
    }
}
