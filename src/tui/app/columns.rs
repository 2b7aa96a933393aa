//! Asks which column is what, when a table's columns cannot be told.

use anyhow::Error;

use super::App;
use super::overlay::{Choice, Overlay};
use crate::drug::Glance;
use crate::load::{ColumnChoice, ColumnSample, NoData};
use crate::tui::data::Sources;
use crate::tui::job::Effect;
use crate::tui::widgets::word_filter::Words;
use crate::tui::widgets::{Item, Picker};

/// A load that waits for the user to pick its columns.
pub struct ColumnQuestion {
    sources: Sources,
    /// What is being opened.
    label: String,
    columns: Vec<ColumnSample>,
    /// The first answer, as a place among the columns.
    drug: Option<usize>,
    /// What ends the program if the user gives up with nothing open.
    error: Error,
}

impl ColumnQuestion {
    pub fn has_first_answer(&self) -> bool {
        self.drug.is_some()
    }

    fn picker(&self) -> Picker<Choice> {
        let mut items = Vec::new();
        for (place, column) in self.columns.iter().enumerate() {
            let is_offered = match self.drug {
                Some(drug) => place != drug,
                None => !column.values.is_empty(),
            };
            if is_offered {
                items.push(item(place, column));
            }
        }
        let picker = if self.has_first_answer() {
            items.push(Item::new("None of these", "", Choice::Column(None)));
            Picker::new("Which has the tier or status?", items)
        } else {
            Picker::new("Which column has the drug names?", items)
        };
        picker.with_remark(format!("Headers not understood in {}", self.label))
    }

    /// Where the cursor starts: on a column of known drugs, and then on the one after the drugs.
    fn likeliest(&self) -> Option<usize> {
        let has_a_drug = |column: &ColumnSample| {
            column
                .values
                .iter()
                .any(|it| Glance::at(it).opens_with_drug)
        };
        match self.drug {
            Some(drug) => Some(drug + 1),
            None => self.columns.iter().position(has_a_drug),
        }
    }
}

fn item(place: usize, column: &ColumnSample) -> Item<Choice> {
    let label = format!("{}  {}", column.letter, column.header);
    let values = column.values.join(", ");
    // A typed letter means that column before one with such a value.
    let words = Words::favouring(&values, &label);
    Item::new(label, values, Choice::Column(Some(place))).found_by(words)
}

/// Gives the error back if picking columns would not mend it.
pub fn ask(app: &mut App, sources: Sources, label: String, error: Error) -> Result<(), Error> {
    let columns = match error.downcast_ref::<NoData>() {
        Some(no_data) => no_data.unclear_columns.clone(),
        None => return Err(error),
    };
    let has_values = columns.iter().any(|column| !column.values.is_empty());
    // Someone who named the columns needs to hear what is wrong with those names.
    let has_flags = app.session.is_none() && !app.launch.options.columns.is_empty();
    let were_named = has_flags || !sources.columns.is_empty();
    if !has_values || were_named || !sources.can_be_read_again() {
        return Err(error);
    }
    app.column_question = Some(ColumnQuestion {
        sources,
        label,
        columns,
        drug: None,
        error,
    });
    show(app);
    Ok(())
}

/// Opens the picker for the question that is waiting, if one is.
pub fn show(app: &mut App) {
    if let Some(question) = &app.column_question {
        let likeliest = question.likeliest();
        show_at(app, likeliest);
    }
}

/// `place` is the column to select.
fn show_at(app: &mut App, place: Option<usize>) {
    let Some(question) = &app.column_question else {
        return;
    };
    let picker = question.picker();
    let is_it =
        |choice: &Choice| matches!(choice, Choice::Column(Some(own)) if Some(*own) == place);
    let row = picker.choices().position(is_it);
    app.show(Overlay::Picker(picker));
    app.overlay_cursor = row.unwrap_or(0);
}

/// After the last answer, returns what to load.
pub fn answer(app: &mut App, place: Option<usize>) -> Option<Sources> {
    let question = app.column_question.as_mut()?;
    let Some(drug) = question.drug else {
        question.drug = place;
        show(app);
        return None;
    };
    let ColumnQuestion {
        mut sources,
        columns,
        ..
    } = app.column_question.take()?;
    sources.columns.push(columns[drug].as_drug());
    sources
        .columns
        .extend(place.map(|tier| columns[tier].as_tier()));
    Some(sources)
}

/// To the first question, and from there to what was open before.
pub fn back(app: &mut App) -> Option<Effect> {
    if let Some(drug) = app.column_question.as_mut()?.drug.take() {
        show_at(app, Some(drug));
        return None;
    }
    let question = app.column_question.take()?;
    app.overlay = None;
    app.session
        .is_none()
        .then_some(Effect::Quit(Err(question.error)))
}

/// Says how to skip the questions next time.
pub fn flags_sentence(sources: &Sources) -> Option<String> {
    let flags: Vec<String> = sources.columns.iter().map(ColumnChoice::flag).collect();
    (!flags.is_empty()).then(|| format!("To open it this way again, give {}", flags.join(" ")))
}
