//! Browse: the listings that match the search, and all about the selected one.

mod cost;
mod coverage;
mod drugs;
mod filters;
mod layout;
mod related;
mod side;
mod sort;
mod view;

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::model::{ListingId, Standing};
use crate::report::sheet::Sheet;
use crate::report::{self, CatalogView};
use crate::search::Results;
use crate::tui::command::Command;
use crate::tui::data::Data;
use crate::tui::keymap::{Binding, Key, Shown, TabKeys};
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::RecordKey;
use crate::tui::session::{Found, Session};
use crate::tui::tab::{About, Destination, ExportRows, NOTHING_SELECTED, Outcome, Tab, TopBar};
use crate::tui::widgets::facets::Facet;
use crate::tui::widgets::{Canvas, Doc};
use related::RelatedDrug;
use sort::{Column, Sort};

const PICK_SORT: Command = Command::OfTab("pick sort");

static ABOUT: About = About {
    name: "Browse",
    panes: &[
        Pane::Search,
        Pane::List,
        Pane::Side,
        Pane::Detail,
        Pane::Cost,
        Pane::Related,
        Pane::Bar,
    ],
    keys: TabKeys {
        own: &[Binding {
            command: PICK_SORT,
            keys: &[Key::Ctrl('s')],
            label: "Sort the list",
            shown: Shown::InFooter {
                rank: 9,
                name: "sort",
            },
        }],
        optional: &[Command::Copy, Command::Export],
    },
    draws_record: false,
};

#[derive(Default)]
pub struct Browse {
    cursors: Cursors,
    sort: Sort,
    found: Found,
}

impl Tab for Browse {
    fn about(&self) -> &'static About {
        &ABOUT
    }

    fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    fn select(&mut self, pane: Pane, row: usize) {
        self.cursors.set(pane, row);
    }

    fn row_count(&self, session: &Session, pane: Pane) -> Option<usize> {
        match pane {
            Pane::List => Some(self.rows().len()),
            Pane::Side => Some(self.facets(session).len()),
            Pane::Related => Some(self.related(session).len()),
            _ => None,
        }
    }

    fn refresh(&mut self, session: &Session) {
        self.found = session.search(&session.scope);
        let rows = &mut self.found.results.rows;
        self.sort.apply(rows, session.view(), &session.data.index);
    }

    fn reload(&mut self, _old: &Session, _new: &Session) {
        *self = Browse {
            sort: self.sort,
            ..Browse::default()
        };
    }

    fn enter(&mut self, session: &mut Session, pane: Pane) -> Option<Outcome> {
        let row = self.cursors.get(pane);
        match pane {
            Pane::Side => {
                let facet = *self.facets(session).get(row)?;
                self.toggle_filter(session, facet);
                Some(Outcome::Restarted)
            }
            Pane::Related => {
                let listing = self.related(session).get(row)?.listing()?;
                Some(Outcome::Visit(Destination::Listing(listing)))
            }
            _ if self.listing().is_some() => Some(Outcome::Zoom(coverage::TITLE)),
            _ if self.found.results.elsewhere > 0 => Some(Outcome::LookEverywhere),
            _ => None,
        }
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let record = session.catalog().record_of(self.listing()?);
        Some(RecordKey::at(record.origin))
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        view::draw(canvas, self, session, area);
    }

    fn top_bar(&self, session: &Session) -> TopBar {
        TopBar {
            alert: out_of_date(session),
            ..TopBar::default()
        }
    }

    fn run(&mut self, session: &Session, command: Command) -> Option<Outcome> {
        match command {
            PICK_SORT => Some(Outcome::Pick(sort::picker())),
            Command::Heading(place) => {
                self.sort = self.sort.after_choosing(Column::all().nth(place)?);
                self.restart(session);
                Some(Outcome::Restarted)
            }
            Command::Copy => match self.listing() {
                Some(listing) => {
                    let summary = report::coverage::summary(session.view(), listing);
                    Some(Outcome::Copy(summary))
                }
                None => Some(Outcome::Say(NOTHING_SELECTED)),
            },
            Command::Export => Some(Outcome::Export {
                file_stem: "listings",
                rows: Arc::new(Listings(self.found.results.clone())),
            }),
            _ => None,
        }
    }

    fn choose(&mut self, choice: usize) -> Result<(), &'static str> {
        self.sort = Sort::all().get(choice).copied().unwrap_or_default();
        self.rewind();
        Ok(())
    }

    fn has_chosen(&self, choice: usize) -> bool {
        Sort::all().get(choice) == Some(&self.sort)
    }

    fn can_reveal(&self, destination: Destination) -> bool {
        matches!(destination, Destination::Listing(_))
    }

    /// Widens the view as far as it takes.
    fn reveal(&mut self, session: &mut Session, destination: Destination) -> Option<Outcome> {
        let Destination::Listing(listing) = destination else {
            return None;
        };
        let formulary = session.catalog()[listing].formulary;
        if !session.scope.contains(formulary) {
            session.scope = session.scope_for(formulary);
        }
        self.refresh(session);
        if !self.rows().contains(&listing) {
            session.query.reset();
            self.refresh(session);
        }
        let row = self.rows().iter().position(|id| *id == listing);
        self.select(Pane::List, row.unwrap_or(0));
        Some(Outcome::Restarted)
    }

    fn zoom(&self, doc: &mut Doc, session: &Session) {
        view::zoom(doc, self, session);
    }

    /// Stays on the drug that the user has moved to, if it is still there.
    fn rearrange(&mut self, session: &Session) {
        let catalog = session.catalog();
        let has_moved = self.cursors.get(Pane::List) > 0;
        let selected = self.listing();
        self.restart(session);
        if has_moved && let Some(listing) = selected {
            let drug = catalog[listing].drug;
            let row = self.rows().iter().position(|id| catalog[*id].drug == drug);
            self.select(Pane::List, row.unwrap_or(0));
        }
    }
}

impl Browse {
    fn rows(&self) -> &[ListingId] {
        &self.found.results.rows
    }

    fn listing(&self) -> Option<ListingId> {
        self.rows().get(self.cursors.get(Pane::List)).copied()
    }

    fn facets(&self, session: &Session) -> Vec<Facet> {
        filters::facets(session.catalog(), &self.found.results)
    }

    fn related(&self, session: &Session) -> Vec<RelatedDrug> {
        match self.listing() {
            Some(listing) => related::find(session, listing),
            None => Vec::new(),
        }
    }

    /// The side pane's rows change with the results, so its cursor follows the facet.
    fn toggle_filter(&mut self, session: &mut Session, facet: Facet) {
        let query = session.query.value();
        session.query =
            filters::toggled(query, facet, session.catalog(), &self.found.results).into();
        self.restart(session);
        let row = self.facets(session).iter().position(|own| *own == facet);
        self.select(Pane::Side, row.unwrap_or(0));
    }
}

/// Says once that the only formulary in view is not in force.
fn out_of_date(session: &Session) -> Option<String> {
    let [only] = session.scope.formularies(session.catalog())[..] else {
        return None;
    };
    let formulary = &session.catalog()[only];
    let alert = match formulary.standing(session.today) {
        Standing::Expired => format!(" EXPIRED {} ", formulary.period.last()),
        Standing::NotYet => format!(" STARTS {} ", formulary.period.first()),
        other => format!(" {} ", other.mark()?.to_uppercase()),
    };
    Some(alert)
}

struct Listings(Results);

impl ExportRows for Listings {
    fn sheet<'a>(&'a self, _data: &'a Data, view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        Ok(report::listings::export(view, &self.0))
    }
}
