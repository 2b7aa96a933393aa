//! Compare: drugs down and formularies across, with the selected row in full below.

mod detail;
mod table;

use std::sync::Arc;

use ratatui::layout::Constraint::Fill;
use ratatui::layout::{Layout, Rect};

use crate::model::text::{count, thousands};
use crate::model::{DrugId, FormularyId, ListingId, Scope};
use crate::report::CatalogView;
use crate::report::sheet::Sheet;
use crate::tui::command::Command;
use crate::tui::data::Data;
use crate::tui::keymap::{Binding, Key, Shown, TabKeys};
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::RecordKey;
use crate::tui::session::{Found, Session};
use crate::tui::tab::{About, Destination, ExportRows, Outcome, Tab, TopBar};
use crate::tui::widgets::{Canvas, Picker, PickerKind, items, search_box};

const COLUMNS_AT_START: usize = 8;
const ONLY_DIFFERENCES: Command = Command::OfTab("only differences");

static ABOUT: About = About {
    name: "Compare",
    panes: &[Pane::Search, Pane::List, Pane::Detail, Pane::Bar],
    keys: TabKeys {
        own: &[Binding {
            command: ONLY_DIFFERENCES,
            keys: &[Key::Ctrl('d')],
            label: "Compare: hide or show rows that agree",
            shown: Shown::InFooter {
                rank: 1,
                name: "differences",
            },
        }],
        optional: &[Command::Export],
    },
    draws_record: false,
};

#[derive(Default)]
pub struct Compare {
    cursors: Cursors,
    /// Sorted.
    columns: Vec<FormularyId>,
    /// How many columns are scrolled out at the left.
    first_column: usize,
    only_differences: bool,
    found: Found,
    /// One drug for each product that was found.
    rows: Vec<DrugId>,
}

impl Tab for Compare {
    fn about(&self) -> &'static About {
        &ABOUT
    }

    fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    fn select(&mut self, pane: Pane, row: usize) {
        self.cursors.set(pane, row);
    }

    fn row_count(&self, _session: &Session, pane: Pane) -> Option<usize> {
        (pane == Pane::List).then_some(self.rows.len())
    }

    fn refresh(&mut self, session: &Session) {
        let scope = Scope {
            formularies: Some(self.columns.clone()),
            ..Scope::default()
        };
        self.found = session.search(&scope);
        let products = session.data.products();
        self.rows = products.rows(session.catalog(), &self.found.results.rows, &self.columns);
        if self.only_differences {
            self.rows
                .retain(|drug| !products.agree(session.view(), *drug, &self.columns));
        }
    }

    fn reload(&mut self, old: &Session, new: &Session) {
        let same = new.same_formularies(old, &self.columns);
        *self = Compare {
            columns: same.unwrap_or_else(|| first_columns(new)),
            ..Compare::default()
        };
    }

    fn enter(&mut self, session: &mut Session, _pane: Pane) -> Option<Outcome> {
        Some(Outcome::Visit(Destination::Listing(self.listing(session)?)))
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let record = session.catalog().record_of(self.listing(session)?);
        Some(RecordKey::at(record.origin))
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        let results = &self.found.results;
        let area = search_box::draw_for_drugs(canvas, area, session, results, &self.tally());
        let [upper, lower] = Layout::vertical([Fill(1), Fill(1)]).areas(area);
        let inside = canvas.frame(upper, Pane::List, "Compare");
        let grid = table::Grid::fitting(self, inside);
        table::draw(canvas, self, session, &grid, inside);
        detail::draw(canvas, session, self.drug(), &grid, lower);
    }

    fn start(&mut self, session: &Session) {
        self.columns = first_columns(session);
    }

    fn top_bar(&self, session: &Session) -> TopBar {
        let all = count(session.catalog().formularies().len(), "formulary");
        TopBar {
            formulary: Some(format!("{} of {all}", self.columns.len())),
            ..TopBar::default()
        }
    }

    fn run(&mut self, session: &Session, command: Command) -> Option<Outcome> {
        match command {
            ONLY_DIFFERENCES => {
                self.only_differences = !self.only_differences;
                self.restart(session);
                Some(Outcome::Restarted)
            }
            Command::PickFormulary => Some(Outcome::Pick(column_picker(session))),
            Command::Export => Some(Outcome::Export {
                file_stem: "comparison",
                rows: Arc::new(Comparison {
                    rows: self.rows.clone(),
                    columns: self.columns.clone(),
                }),
            }),
            _ => None,
        }
    }

    fn scroll_columns(&mut self, steps: isize, columns_in_sight: usize) -> bool {
        let last = self.columns.len().saturating_sub(columns_in_sight.max(1));
        let from = self.first_column.min(last);
        self.first_column = from.saturating_add_signed(steps).min(last);
        true
    }

    /// Adds a column, or removes it.
    fn choose(&mut self, choice: usize) -> Result<(), &'static str> {
        self.first_column = 0;
        let formulary = FormularyId::at(choice);
        match self.columns.binary_search(&formulary) {
            Ok(_) if self.columns.len() == 1 => return Err("Keep at least one column."),
            Ok(place) => {
                self.columns.remove(place);
            }
            Err(place) => self.columns.insert(place, formulary),
        }
        Ok(())
    }

    fn has_chosen(&self, choice: usize) -> bool {
        self.columns.contains(&FormularyId::at(choice))
    }
}

impl Compare {
    fn drug(&self) -> Option<DrugId> {
        self.rows.get(self.cursors.get(Pane::List)).copied()
    }

    /// The first listing of the selected row, from the first column in sight on and going round.
    fn listing(&self, session: &Session) -> Option<ListingId> {
        let drug = self.drug()?;
        let (before, from_first) = self.columns.split_at_checked(self.first_column)?;
        let products = session.data.products();
        from_first
            .iter()
            .chain(before)
            .flat_map(|formulary| products.cell(session.catalog(), drug, *formulary).listings)
            .next()
    }

    fn tally(&self) -> String {
        let number = thousands(self.rows.len());
        if self.only_differences {
            format!("{number} that differ")
        } else {
            format!("{number} shown")
        }
    }
}

fn first_columns(session: &Session) -> Vec<FormularyId> {
    let mut columns = session.formularies_by_use();
    columns.truncate(COLUMNS_AT_START);
    columns.sort_unstable();
    columns
}

/// Each choice is the index of a formulary.
fn column_picker(session: &Session) -> Picker<usize> {
    let ids = session.catalog().formulary_ids();
    let rows = ids.map(|id| items::formulary(session, id, id.index()));
    Picker::new(
        "Columns: Enter adds or removes, Esc is done",
        rows.collect(),
    )
    .of_kind(PickerKind::Several)
}

struct Comparison {
    rows: Vec<DrugId>,
    columns: Vec<FormularyId>,
}

impl ExportRows for Comparison {
    fn sheet<'a>(&'a self, data: &'a Data, view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        Ok(data.products().sheet(view, &self.rows, &self.columns))
    }
}
