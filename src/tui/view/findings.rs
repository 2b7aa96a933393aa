//! Rules with their counts, then one rule's findings, then the explanation and the record.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::canvas::Canvas;
use super::raw;
use super::row::Row;
use crate::model::Severity;
use crate::model::text::thousands;
use crate::report::findings::Verdict;
use crate::report::rules::explanation;
use crate::tui::session::Session;
use crate::tui::state::Pane;
use crate::tui::theme::{BOLD, DIM, PLAIN};

pub fn draw(canvas: &mut Canvas, session: &Session, area: Rect) {
    let (findings, theme, inventory) = (
        &session.data.findings,
        canvas.theme,
        session.catalog().inventory(),
    );
    let groups: Vec<_> = findings.groups().collect();
    let upper_height = (groups.len().min(40) as u16 + 2)
        .max(area.height / 4)
        .min(area.height * 2 / 5);
    let [top, upper, lower] =
        Layout::vertical([Length(1), Length(upper_height), Fill(1)]).areas(area);
    let verdict = Verdict::of(findings, Severity::Error);
    let style = if verdict == Verdict::Fails {
        theme.alert()
    } else {
        BOLD
    };
    canvas.line(
        top,
        &ratatui::text::Line::styled(format!(" {}", verdict.sentence(findings)), style),
    );

    let [rules, records] =
        Layout::horizontal([Length((area.width / 2).min(48)), Fill(1)]).areas(upper);
    let inside = canvas.frame(rules, Pane::Side, "Rules");
    let width = usize::from(inside.width).saturating_sub(1);
    canvas.list(inside, Pane::Side, groups.len(), |at| {
        let (rule, number) = (groups[at].rule, thousands(groups[at].count()));
        let row = Row::default().cell(rule.severity.name(), 8, theme.severity(rule.severity));
        row.cell(rule.name, width.saturating_sub(9 + number.len()), PLAIN)
            .right(&number, number.len() + 1, PLAIN)
            .line()
    });
    let Some(group) = session.group() else {
        return canvas.explain(inside, "No rule found anything.");
    };

    let inside = canvas.frame(records, Pane::List, "Records");
    let width = usize::from(inside.width).saturating_sub(1);
    canvas.list(inside, Pane::List, group.kept.len(), |at| {
        let finding = &group.kept[at];
        let (resource, place) = (
            finding.resource.as_deref().unwrap_or(&finding.message),
            inventory.place(finding.origin),
        );
        let place = place.rsplit(['/', '\\']).next().unwrap_or_default();
        let places = (place.len() + 1).min(width / 2);
        Row::default()
            .name(resource, width - places, PLAIN)
            .name(place, places, DIM)
            .line()
    });
    canvas.remark(inside, "Enter goes to it");

    let Some(finding) = session.finding() else {
        return;
    };
    let [words, record] = Layout::horizontal([Fill(1), Fill(1)]).areas(lower);
    let inside = canvas.frame(words, Pane::Detail, group.rule.name);
    let mut doc = canvas.doc(inside);
    doc.paragraph(&finding.message, BOLD);
    doc.paragraph(group.rule.summary, PLAIN);
    explanation(group.rule)
        .iter()
        .for_each(|(label, text)| doc.fact(label, 8, text, PLAIN));
    doc.fact("Where", 8, &inventory.place(finding.origin), PLAIN);
    canvas.text(inside, Pane::Detail, &doc);
    raw::glimpse(canvas, session, record);
}
