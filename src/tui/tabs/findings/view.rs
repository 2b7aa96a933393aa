//! The verdict, the two lists, and below them the explanation and the record.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::Findings;
use crate::model::text::thousands;
use crate::model::{Finding, Group, Inventory, Severity};
use crate::report::findings::Verdict;
use crate::report::rules::explanation;
use crate::tui::command::Command;
use crate::tui::keymap::key_of;
use crate::tui::pane::Pane;
use crate::tui::session::Session;
use crate::tui::theme::{BOLD, DIM, PLAIN};
use crate::tui::widgets::{BORDERS, Canvas, GAP, Row, Target, percent_of, record, row_width};

const MOST_RULE_ROWS: usize = 40;
const MOST_RULES_WIDTH: u16 = 48;
const SEVERITY_WIDTH: usize = 8;
const LABEL_WIDTH: usize = 8;
/// Of the tab's height.
const LEAST_LISTS_PERCENT: u16 = 25;
const MOST_LISTS_PERCENT: u16 = 40;
/// One part in this many of the record's pane shows what comes before the fault.
const ABOVE_FAULT_SHARE: usize = 5;

struct Panes {
    verdict: Rect,
    rules: Rect,
    findings: Rect,
    explanation: Rect,
    record: Rect,
}

pub fn draw(canvas: &mut Canvas, tab: &Findings, session: &Session, area: Rect) {
    let groups: Vec<&Group> = session.data.findings.groups().collect();
    let inventory = session.catalog().inventory();
    let panes = arrange(area, groups.len());
    draw_verdict(canvas, session, panes.verdict);
    draw_rules(canvas, &groups, panes.rules);
    if let Some(group) = tab.group(session) {
        draw_findings(canvas, group, inventory, panes.findings);
    }
    if let Some(finding) = tab.finding(session) {
        draw_explanation(canvas, finding, inventory, panes.explanation);
        draw_record(canvas, session, panes.record);
    }
}

/// The lists take the rows that the rules need, within their least and most.
fn arrange(area: Rect, rule_count: usize) -> Panes {
    let wanted = rule_count.min(MOST_RULE_ROWS) as u16 + BORDERS;
    let lists_height = wanted
        .max(percent_of(area.height, LEAST_LISTS_PERCENT))
        .min(percent_of(area.height, MOST_LISTS_PERCENT));
    let [verdict, lists, lower] =
        Layout::vertical([Length(1), Length(lists_height), Fill(1)]).areas(area);
    let rules_width = MOST_RULES_WIDTH.min(area.width / 2);
    let [rules, findings] = Layout::horizontal([Length(rules_width), Fill(1)]).areas(lists);
    let [explanation, record] = Layout::horizontal([Fill(1), Fill(1)]).areas(lower);
    Panes {
        verdict,
        rules,
        findings,
        explanation,
        record,
    }
}

fn draw_verdict(canvas: &mut Canvas, session: &Session, area: Rect) {
    let findings = &session.data.findings;
    let verdict = Verdict::of(findings, Severity::Error);
    let style = if verdict == Verdict::Fails {
        canvas.theme.alert()
    } else {
        BOLD
    };
    let sentence = format!(" {}", verdict.sentence(findings));
    canvas.line(area, &Line::styled(sentence, style));
}

fn draw_rules(canvas: &mut Canvas, groups: &[&Group], area: Rect) {
    let inside = canvas.frame(area, Pane::Side, "Rules");
    let theme = canvas.theme;
    canvas.list(inside, Pane::Side, groups.len(), |at| {
        let rule = groups[at].rule;
        let number = thousands(groups[at].count());
        let number_width = number.len() + GAP;
        let name_width = row_width(inside).saturating_sub(SEVERITY_WIDTH + number_width);
        Row::default()
            .cell(
                rule.severity.name(),
                SEVERITY_WIDTH,
                theme.severity(rule.severity),
            )
            .cell(rule.name, name_width, PLAIN)
            .right(&number, number_width, PLAIN)
            .line()
    });
    if groups.is_empty() {
        canvas.explain(inside, "No rule found anything.");
    }
}

fn draw_findings(canvas: &mut Canvas, group: &Group, inventory: &Inventory, area: Rect) {
    let inside = canvas.frame(area, Pane::List, "Records");
    let width = row_width(inside);
    canvas.list(inside, Pane::List, group.kept.len(), |at| {
        let finding = &group.kept[at];
        let subject = finding.resource.as_deref().unwrap_or(&finding.message);
        let place = inventory.place(finding.origin);
        let without_folders = place.rsplit(['/', '\\']).next().unwrap_or_default();
        let place_width = (without_folders.len() + GAP).min(width / 2);
        Row::default()
            .name(subject, width - place_width, PLAIN)
            .name(without_folders, place_width, DIM)
            .line()
    });
    canvas.remark(inside, "Enter goes to it");
}

fn draw_explanation(canvas: &mut Canvas, finding: &Finding, inventory: &Inventory, area: Rect) {
    let rule = finding.rule;
    let inside = canvas.frame(area, Pane::Detail, rule.name);
    let mut doc = canvas.doc(inside);
    doc.paragraph(&finding.message, BOLD);
    doc.paragraph(rule.summary, PLAIN);
    for (label, text) in &explanation(rule) {
        doc.fact(label, LABEL_WIDTH, text, PLAIN);
    }
    doc.fact(
        "Where",
        LABEL_WIDTH,
        &inventory.place(finding.origin),
        PLAIN,
    );
    canvas.text(inside, Pane::Detail, &doc);
}

/// The part of the record around its fault.
fn draw_record(canvas: &mut Canvas, session: &Session, area: Rect) {
    let Some(source) = &session.record else {
        return;
    };
    let inside = canvas.frame(area, Pane::Record, &record::title(source, &session.data));
    let faulty_line = match &source.text {
        Some(Ok(text)) => text.focus.unwrap_or(0),
        _ => 0,
    };
    let height = usize::from(inside.height);
    let first = faulty_line.saturating_sub(height / ABOVE_FAULT_SHARE);
    let mut doc = canvas.doc(inside);
    record::describe(&mut doc, source, first..first + height);
    canvas.still_text(inside, &doc.lines);
    let key = key_of(Command::ShowRecord);
    canvas.remark(inside, &format!("{key} shows it whole"));
    canvas.target(area, Target::Command(Command::ShowRecord));
}
