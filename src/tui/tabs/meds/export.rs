//! The answers as rows for a file.

use std::sync::Arc;

use crate::answer::meds::Review;
use crate::model::Scope;
use crate::report::CatalogView;
use crate::report::meds::Report;
use crate::report::sheet::Sheet;
use crate::tui::data::Data;
use crate::tui::tab::ExportRows;

pub struct Answers {
    review: Arc<Review>,
    /// Everything, so that the plan chosen in another tab prices nothing here.
    scope: Scope,
}

impl Answers {
    pub fn of(review: Arc<Review>) -> Answers {
        Answers {
            review,
            scope: Scope::default(),
        }
    }
}

impl ExportRows for Answers {
    fn sheet<'a>(&'a self, data: &'a Data, view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        let view = CatalogView {
            scope: &self.scope,
            ..view
        };
        Ok(Report::new(view, &data.index, &self.review).into_answers())
    }
}
