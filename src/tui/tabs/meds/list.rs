//! The medications that were typed and pasted so far.

use crate::answer::meds::{Entry, List, MOST_MEDICATIONS, Omission};
use crate::model::{Catalog, text};

#[derive(Default)]
pub struct MedicationList {
    medications: Vec<String>,
    /// The pasted lines that were not taken as medications, and why.
    pub left_out: Vec<(String, Omission)>,
}

impl MedicationList {
    pub fn len(&self) -> usize {
        self.medications.len()
    }

    /// Each text is read by itself, so that an earlier "Allergies:" cannot swallow it.
    pub fn add(&mut self, catalog: &Catalog, text: &str) -> Result<(), String> {
        // Lines must be counted here as the reader counts them, whatever ends them.
        let text = text.replace("\r\n", "\n").replace(['\r', '\u{2028}'], "\n");
        let refusal = |cause: String| format!("Nothing was added: {cause}.");
        let read = List::of_text(catalog, &text).map_err(refusal)?;
        if read.entries.is_empty() {
            return Err(refusal(match read.omitted.last() {
                Some((_, why)) => format!("that was left out as {}", why.words()),
                None => "that names no medication".into(),
            }));
        }
        if self.len() + read.entries.len() > MOST_MEDICATIONS {
            return Err(refusal(format!(
                "a list holds at most {MOST_MEDICATIONS} medications"
            )));
        }
        self.medications
            .extend(read.entries.into_iter().map(|entry| entry.text));
        for (line, number) in text.lines().zip(1..) {
            if let Some((_, why)) = read.omitted.iter().find(|(own, _)| *own == number) {
                self.left_out.push((text::line(line), *why));
            }
        }
        Ok(())
    }

    pub fn remove(&mut self, place: usize) {
        if place < self.len() {
            self.medications.remove(place);
        }
        if self.medications.is_empty() {
            self.left_out.clear();
        }
    }

    /// Numbered as on screen. `None` when there is no medication.
    pub fn to_review(&self) -> Option<List> {
        if self.medications.is_empty() {
            return None;
        }
        let numbered = self.medications.iter().cloned().zip(1..);
        Some(List {
            entries: numbered.map(|(text, line)| Entry { line, text }).collect(),
            omitted: Vec::new(),
        })
    }
}
