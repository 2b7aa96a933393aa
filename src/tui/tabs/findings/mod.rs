//! Findings: rules with their counts, one rule's findings, and the selected one's record.

mod view;

use std::sync::Arc;

use ratatui::layout::Rect;

use crate::model::{Catalog, Finding, Group, Origin, Severity, Source};
use crate::report::sheet::Sheet;
use crate::report::{self, CatalogView};
use crate::tui::command::Command;
use crate::tui::data::Data;
use crate::tui::keymap::TabKeys;
use crate::tui::pane::{Cursors, Pane};
use crate::tui::record::RecordKey;
use crate::tui::session::Session;
use crate::tui::tab::{About, Destination, ExportRows, Outcome, Tab};
use crate::tui::widgets::Canvas;

static ABOUT: About = About {
    name: "Findings",
    panes: &[Pane::Side, Pane::List, Pane::Detail, Pane::Bar],
    keys: TabKeys {
        own: &[],
        optional: &[Command::Export],
    },
    draws_record: true,
};

#[derive(Default)]
pub struct Findings {
    cursors: Cursors,
}

impl Tab for Findings {
    fn about(&self) -> &'static About {
        &ABOUT
    }

    fn cursors(&self) -> &Cursors {
        &self.cursors
    }

    fn select(&mut self, pane: Pane, row: usize) {
        self.cursors.set(pane, row);
        if pane == Pane::Side {
            self.cursors.set(Pane::List, 0);
        }
    }

    fn row_count(&self, session: &Session, pane: Pane) -> Option<usize> {
        match pane {
            Pane::Side => Some(session.data.findings.groups().count()),
            Pane::List => Some(self.group(session).map_or(0, |group| group.kept.len())),
            _ => None,
        }
    }

    /// The rows are the load's own findings, which no search or choice narrows.
    fn refresh(&mut self, _session: &Session) {}

    fn reload(&mut self, _old: &Session, _new: &Session) {
        *self = Findings::default();
    }

    fn enter(&mut self, session: &mut Session, pane: Pane) -> Option<Outcome> {
        if pane == Pane::Side {
            return Some(Outcome::Focus(Pane::List));
        }
        let origin = self.finding(session)?.origin;
        match read_from(session.catalog(), origin) {
            Some(destination) => Some(Outcome::Visit(destination)),
            None => Some(Outcome::ShowRecord),
        }
    }

    fn record(&self, session: &Session) -> Option<RecordKey> {
        let finding = self.finding(session)?;
        Some(RecordKey {
            pointer: finding.pointer.clone(),
            ..RecordKey::at(finding.origin)
        })
    }

    fn draw(&self, canvas: &mut Canvas, session: &Session, area: Rect) {
        view::draw(canvas, self, session, area);
    }

    fn badge(&self, session: &Session) -> usize {
        let findings = &session.data.findings;
        findings.count(Severity::Error) + findings.count(Severity::Warning)
    }

    fn run(&mut self, _session: &Session, command: Command) -> Option<Outcome> {
        match command {
            Command::Export => Some(Outcome::Export {
                file_stem: "findings",
                rows: Arc::new(AllFindings),
            }),
            _ => None,
        }
    }
}

impl Findings {
    /// The selected rule, with its findings.
    fn group<'a>(&self, session: &'a Session) -> Option<&'a Group> {
        let row = self.cursors.get(Pane::Side);
        session.data.findings.groups().nth(row)
    }

    fn finding<'a>(&self, session: &'a Session) -> Option<&'a Finding> {
        self.group(session)?.kept.get(self.cursors.get(Pane::List))
    }
}

/// A listing that was read from a record, itself or its drug, or else a plan that was.
fn read_from(catalog: &Catalog, origin: Origin) -> Option<Destination> {
    let is_there = |source: &Option<Source>| {
        source
            .as_ref()
            .is_some_and(|source| source.origin == origin)
    };
    for id in catalog.listing_ids() {
        if catalog.record_of(id).origin == origin || is_there(&catalog.drug_of(id).source) {
            return Some(Destination::Listing(id));
        }
    }
    let plan = catalog
        .plan_ids()
        .find(|id| is_there(&catalog[*id].source))?;
    Some(Destination::Plan(plan))
}

struct AllFindings;

impl ExportRows for AllFindings {
    fn sheet<'a>(&'a self, data: &'a Data, view: CatalogView<'a>) -> anyhow::Result<Sheet<'a>> {
        Ok(report::findings::sheet(view.catalog, &data.findings))
    }
}
