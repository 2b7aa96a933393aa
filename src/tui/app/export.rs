//! The prompt that asks where to write a tab's rows.

use std::sync::Arc;

use super::overlay::{ExportPrompt, ExportStep, Overlay};
use super::{App, files};
use crate::report::Existing;
use crate::tui::job::{Effect, Export, Job};
use crate::tui::tab::ExportRows;

pub fn ask_for_path(app: &mut App, file_stem: &str, rows: Arc<dyn ExportRows>) {
    app.show(Overlay::Export(ExportPrompt {
        path: format!("{file_stem}.xlsx").into(),
        rows,
        step: ExportStep::Naming,
    }));
}

/// Starts the export, or first asks whether to replace the file.
pub fn start(app: &mut App) -> Option<Effect> {
    let session = app.session.as_ref()?;
    let Some(Overlay::Export(prompt)) = &mut app.overlay else {
        return None;
    };
    let path = files::typed_path(prompt.path.value());
    let existing = match prompt.step {
        ExportStep::Confirming => Existing::Replace,
        // A file that was loaded is never replaced, so there is nothing to ask.
        ExportStep::Naming if !path.exists() || session.data.was_read_from(&path) => Existing::Keep,
        ExportStep::Naming => {
            prompt.step = ExportStep::Confirming;
            return None;
        }
    };
    let export = Export {
        data: session.data.clone(),
        scope: session.scope.clone(),
        pharmacy: session.pharmacy.clone(),
        today: session.today,
        rows: prompt.rows.clone(),
        path,
        existing,
    };
    app.overlay = None;
    app.say(format!("Writing {}…", export.path.display()));
    Some(Effect::Run(Job::Export(Box::new(export))))
}
