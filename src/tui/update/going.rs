//! Enter and Esc: going to things, and coming back.

use super::{choosing, run};
use crate::model::{ListingId, Restriction, Scope};
use crate::search::{replace_filters, tier_word};
use crate::tui::action::Effect;
use crate::tui::session::{Bookmark, Facet, Session};
use crate::tui::state::{App, Overlay, Pane, Tab};

pub fn back(app: &mut App) -> Option<Effect> {
    if app.overlay.take().is_some() {
        return None;
    } else if let Some(loading) = app.loading.take() {
        loading.progress.cancel();
        app.message = Some("Loading was cancelled.".into());
        return app.session.is_none().then_some(Effect::Quit(Ok(())));
    }
    let session = app.session.as_mut()?;
    if let Some(mark) = session.trail.pop() {
        (session.query, session.scope, app.tab, app.focus) =
            (mark.query, mark.scope, mark.tab, mark.focus);
        session.restart();
        session.set_cursor(mark.tab, Pane::List, mark.cursor);
    } else if app.focus != app.tab.panes()[0] {
        app.go_to(app.tab);
    } else if app.focus == Pane::Search && !session.query_of(app.tab).value().is_empty() {
        session.query_of(app.tab).reset();
        session.restart();
    } else {
        app.go_to(Tab::Browse);
    }
    None
}

pub fn enter(app: &mut App) -> Option<Effect> {
    choose_row(
        app,
        if app.overlay.is_some() {
            Pane::Overlay
        } else {
            app.focus
        },
    )
}

pub fn choose_row(app: &mut App, pane: Pane) -> Option<Effect> {
    match &app.overlay {
        Some(Overlay::Picker(_)) => return choosing::choose(app),
        Some(Overlay::Export(prompt)) => {
            return (!prompt.is_confirming).then(|| choosing::export(app))?;
        }
        Some(_) => return back(app),
        None => {}
    }
    let (row, session) = (app.cursor(pane), app.session.as_mut()?);
    match (app.tab, pane) {
        (_, Pane::Bar) => {
            let command = *session.bar().get(row)?;
            return run(app, command);
        }
        (Tab::Browse, Pane::Side) => toggle(session, *session.facets().get(row)?),
        (Tab::Browse, Pane::Related) => session
            .related()
            .get(row)?
            .listing()
            .map(|listing| visit(app, listing))?,
        (Tab::Browse, _) if session.listing().is_some() => app.show(Overlay::Zoom),
        (Tab::Browse, _) if session.results.elsewhere > 0 => {
            remember(app);
            let session = app.session.as_mut()?;
            session.scope = Scope::default();
            session.restart();
        }
        (Tab::Browse, _) => {}
        (Tab::Compare, _) => session
            .compared_listing()
            .map(|listing| visit(app, listing))?,
        (Tab::Plans, _) => {
            session.scope = Scope::of_plan(session.catalog(), session.plan()?);
            app.go_to(Tab::Browse);
        }
        (Tab::Findings, Pane::Side) => app.focus = Pane::List,
        (Tab::Findings, _) => visit_finding(app)?,
        (Tab::Changes, _) => match session.change()?.new {
            Some(listing) => visit(app, listing),
            None => app.message = Some("That listing is not in the new release.".into()),
        },
    }
    None
}

/// Writes or removes a side-pane row's filter in the search box.
fn toggle(session: &mut Session, facet: Facet) {
    let mut text = session.query.value().to_owned();
    let (names, words): (&[&str], String) = match facet {
        Facet::All => (&["tier", "pa", "st", "ql"], String::new()),
        Facet::Tier(id) => (
            &["tier"],
            format!(
                "tier:{}",
                tier_word(session.catalog().tiers()[id.index()].as_ref())
            ),
        ),
        Facet::Restricted(restriction) => {
            if session.is_chosen(Facet::Unrestricted) {
                text = replace_filters(&text, &["pa", "st", "ql"], "");
            }
            let name: &[&str] = match restriction {
                Restriction::PriorAuth => &["pa"],
                Restriction::StepTherapy => &["st"],
                Restriction::QuantityLimit => &["ql"],
            };
            (name, format!("{}:yes", name[0]))
        }
        Facet::Unrestricted => (&["pa", "st", "ql"], "pa:no st:no ql:no".into()),
    };
    session.query = replace_filters(
        &text,
        names,
        if session.is_chosen(facet) { "" } else { &words },
    )
    .into();
    session.restart();
    session.refresh(Tab::Browse);
    session.set_cursor(
        Tab::Browse,
        Pane::Side,
        session
            .facets()
            .iter()
            .position(|own| *own == facet)
            .unwrap_or(0),
    );
}

fn remember(app: &mut App) {
    if let Some(session) = &mut app.session {
        let (query, scope, cursor) = (
            session.query.clone(),
            session.scope.clone(),
            session.cursor(app.tab, Pane::List),
        );
        session.trail.push(Bookmark {
            tab: app.tab,
            focus: app.focus,
            query,
            scope,
            cursor,
        });
    }
}

/// Selects a listing in Browse, widening the view as far as that takes.
fn visit(app: &mut App, listing: ListingId) {
    remember(app);
    app.go_to(Tab::Browse);
    let Some(session) = &mut app.session else {
        return;
    };
    let formulary = session.catalog()[listing].formulary;
    if !session.scope.contains(formulary) {
        session.scope = choosing::scope_for(session, formulary);
    }
    let find = |session: &mut Session| {
        session.restart();
        session.refresh(Tab::Browse);
        session.results.rows.iter().position(|row| *row == listing)
    };
    let row = find(session).or_else(|| {
        session.query.reset();
        find(session)
    });
    session.set_cursor(Tab::Browse, Pane::List, row.unwrap_or(0));
}

fn visit_finding(app: &mut App) -> Option<()> {
    let session = app.session.as_ref()?;
    let (catalog, origin) = (session.catalog(), session.finding()?.origin);
    let is_at = |source: &Option<crate::model::Source>| {
        source
            .as_ref()
            .is_some_and(|source| source.origin == origin)
    };
    let listing = catalog
        .listing_ids()
        .find(|id| catalog.record_of(*id).origin == origin || is_at(&catalog.drug_of(*id).source));
    match (
        listing,
        catalog.plan_ids().find(|id| is_at(&catalog[*id].source)),
    ) {
        (Some(listing), _) => visit(app, listing),
        (None, Some(plan)) => {
            remember(app);
            app.go_to(Tab::Plans);
            let session = app.session.as_mut()?;
            session.plan_query.reset();
            session.set_cursor(Tab::Plans, Pane::List, plan.index());
        }
        (None, None) => app.show(Overlay::Raw),
    }
    Some(())
}
