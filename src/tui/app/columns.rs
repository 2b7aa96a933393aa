//! Asks which column is what, when a table's columns cannot be told.

use anyhow::Error;

use super::App;
use super::overlay::{Choice, Overlay};
use crate::load::{ColumnChoice, ColumnSample, NoData};
use crate::tui::data::Sources;
use crate::tui::job::Effect;
use crate::tui::widgets::{Item, Picker};

/// A load that waits for the user to pick its columns.
pub struct ColumnQuestion {
    sources: Sources,
    columns: Vec<ColumnSample>,
    /// The first answer, as a place among the columns.
    drug: Option<usize>,
    /// What ends the program if the user gives up with nothing open.
    error: Error,
}

impl ColumnQuestion {
    fn picker(&self) -> Picker<Choice> {
        let mut items = Vec::new();
        for (place, column) in self.columns.iter().enumerate() {
            if self.drug != Some(place) {
                let label = format!("{}  {}", column.letter, column.header);
                let choice = Choice::Column(Some(place));
                items.push(Item::new(label, column.values.join(", "), choice));
            }
        }
        if self.drug.is_none() {
            return Picker::new("Which column has the drug names?", items);
        }
        items.push(Item::new("None", "", Choice::Column(None)));
        Picker::new("Which has the tier or status?", items)
    }
}

/// Gives the error back if picking columns would not mend it.
pub fn ask(app: &mut App, sources: Sources, error: Error) -> Result<(), Error> {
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
        app.show(Overlay::Picker(question.picker()));
    }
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
        show(app);
        app.overlay_cursor = drug;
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
