//! A row that lists several forms: "SOLN 20mg/ml; TABS 75mg, 150mg", "cream / ointment".
//! Each form is read as a product of its own, with its own strengths and release.

use std::ops::Range;

use super::items::{Item, Meaning};
use crate::drug::amount::Unit;
use crate::drug::product::{Packing, Product, Recognition};
use crate::drug::shape::{Forms, Routes, Shape};
use crate::drug::tables::Word;
use crate::drug::token::{Joint, Place, Tokens};

/// What stands between two forms. The later part them more surely.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Divider {
    Comma,
    /// A slash, "&", "and" or "or".
    Choice,
    Semicolon,
}

/// Whether a form takes the release or route that stands before the first form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LeadingShape {
    Taken,
    Left,
}

pub struct Row<'a> {
    pub text: &'a str,
    pub tokens: &'a Tokens,
    pub items: &'a [Item],
}

impl Row<'_> {
    /// `None` unless it names several forms of one known drug. `read` makes a product of some items.
    pub fn read_each_form(&self, read: impl Fn(&[Item]) -> Product) -> Option<Product> {
        let segments = self.segments()?;
        let mut members: Vec<Product> = Vec::new();
        for segment in &segments {
            let first = members.first();
            members.push(self.member(segment, &segments, first, &read));
        }
        let first = &members[0];
        let differs = |it: &Product| it.stated != first.stated || it.packing != first.packing;
        let is_known = |it: &Product| it.recognition == Recognition::Known;
        (members.iter().any(differs) && members.iter().all(is_known)).then(|| united(members))
    }

    /// The items of each form. What comes before the first form's word is in none of them.
    fn segments(&self) -> Option<Vec<Range<usize>>> {
        let mut forms = (0..self.items.len()).filter(|at| self.forms_at(*at).is_some());
        let first = forms.next()?;
        let mut start = first;
        let mut latest = first;
        let mut segments = Vec::new();
        for next in forms {
            if let Some(cut) = self.cut_between(first, latest, next) {
                segments.push(start..cut);
                start = cut;
            }
            latest = next;
        }
        // A pack, or a kit of two drugs, holds all its forms at once.
        let names_another =
            |at: usize| self.is_outside_brackets(at) && self.items[at].names_a_drug();
        if segments.is_empty()
            || self.text.contains('{')
            || (first..self.items.len()).any(names_another)
        {
            return None;
        }
        segments.push(start..self.items.len());
        Some(segments)
    }

    /// Where the form at `next` starts, if it is another than the one at `latest`.
    fn cut_between(&self, first: usize, latest: usize, next: usize) -> Option<usize> {
        let dividers = (latest + 1..=next).filter_map(|at| Some((self.divider_before(at)?, at)));
        // Strengths stand before each form, as in "5 MG TAB, 10, 20 MG CAP", or after it.
        let (divider, cut) = if self.has_strength(0..first) {
            dividers.rev().max_by_key(|(divider, _)| *divider)?
        } else {
            dividers.max_by_key(|(divider, _)| *divider)?
        };
        let is_another = divider > Divider::Comma || self.comma_divides(latest, cut, next);
        is_another.then_some(cut)
    }

    /// A comma also comes before a word that only narrows a form: "tablet, chewable",
    /// "capsule, pellets", "solution, auto-injector".
    fn comma_divides(&self, latest: usize, cut: usize, next: usize) -> bool {
        let (Some(before), Some(after)) = (self.forms_at(latest), self.forms_at(next)) else {
            return false;
        };
        let is_counted = |at: usize| matches!(self.items[at].word(), Some(Word::Counted(_)));
        let is_detail =
            |item: &Item| item.strength().is_some() || matches!(item.word(), Some(Word::Shape(_)));
        let is_spaced = self.gap_before(cut).contains(' ');
        if !is_spaced || !self.items[cut..next].iter().all(is_detail) {
            return false;
        }
        if is_counted(latest) && is_counted(next) {
            return true;
        }
        let fillings = Forms::SOLUTION | Forms::SUSPENSION | Forms::POWDER | Forms::AEROSOL;
        let holders = Forms::DEVICES | Forms::CARTRIDGE | Forms::VIAL | Forms::SPRAY | Forms::DPI;
        let is_held = before.intersects(fillings) && holders.contains(after - Forms::AEROSOL);
        let is_made_up = before == Forms::POWDER && after.intersects(fillings);
        let is_filling = (Forms::POWDER | Forms::KIT).contains(after);
        !(before.intersects(after) || is_held || is_made_up || is_filling)
    }

    fn divider_before(&self, at: usize) -> Option<Divider> {
        let joint = self.tokens.joint(self.items[at].run.start)?;
        if joint > Joint::Bracket
            && self.gap_before(at).contains(';')
            && self.is_outside_brackets(at)
        {
            return Some(Divider::Semicolon);
        }
        match (joint, self.written(at - 1)) {
            _ if !self.is_outside_brackets(at) => None,
            // "W/" is "with".
            (Joint::Slash, "w") => None,
            (Joint::Slash | Joint::Plus, _) => Some(Divider::Choice),
            (Joint::Comma, _) => Some(Divider::Comma),
            (_, "and" | "or") if self.forms_at(at).is_some() => Some(Divider::Choice),
            _ => None,
        }
    }

    /// The forms that an item outside brackets names.
    fn forms_at(&self, at: usize) -> Option<Forms> {
        let forms = match self.items[at].word()? {
            Word::Shape(shape) if shape.forms.is_all() && shape.routes == Routes::INJECTED => {
                // "Subcutaneous" is only a route, but "injection" stands for a form.
                let is_a_form = self.written(at).starts_with("inj");
                is_a_form.then(|| shape.routes.forms() | Forms::POWDER)?
            }
            Word::Shape(shape) | Word::Counted(shape) | Word::Hint(shape) => {
                Some(shape.forms).filter(|it| !it.is_all())?
            }
            Word::Starter => Forms::KIT,
            _ => return None,
        };
        self.is_outside_brackets(at).then_some(forms)
    }

    /// A release or route before the first form is meant for the later ones too, if they are made so:
    /// "ER capsule / tablet", but not "ER tablet / suspension".
    fn member(
        &self,
        own: &Range<usize>,
        all: &[Range<usize>],
        first: Option<&Product>,
        read: impl Fn(&[Item]) -> Product,
    ) -> Product {
        let lead = 0..all[0].start;
        let is_first = first.is_none();
        let borrows_strengths = self.shares_strengths(all);
        let read_with = |leading: LeadingShape| {
            let is_kept = |(at, item): &(usize, &Item)| match &item.meaning {
                Meaning::Word(Word::With | Word::Code(_)) | Meaning::Unknown
                    if all.iter().any(|it| it.start == at + 1) && *at >= lead.end =>
                {
                    own.contains(at) && !matches!(self.written(*at), "and" | "or")
                }
                _ if own.contains(at) => true,
                Meaning::Quantity(_) => borrows_strengths || (is_first && lead.contains(at)),
                Meaning::Word(Word::Shape(_)) => {
                    leading == LeadingShape::Taken && lead.contains(at)
                }
                _ => lead.contains(at) || !self.is_outside_brackets(*at),
            };
            let kept = self.items.iter().enumerate().filter(is_kept);
            read(&kept.map(|(_, item)| item.clone()).collect::<Vec<_>>())
        };
        let with_lead = read_with(LeadingShape::Taken);
        let is_shape = |item: &Item| matches!(item.word(), Some(Word::Shape(_)));
        let Some(first) = first.filter(|_| self.items[lead.clone()].iter().any(is_shape)) else {
            return with_lead;
        };
        let plain = read_with(LeadingShape::Left);
        let takes_lead = plain.stated.releases.is_all()
            && with_lead.stated != first.stated
            && (with_lead.is_made() || !plain.is_made());
        if takes_lead { with_lead } else { plain }
    }

    /// In "0.05% cream, ointment" and "tablet / capsule 10 mg" the strength is that of both.
    fn shares_strengths(&self, all: &[Range<usize>]) -> bool {
        let lead = 0..all[0].start;
        let parts = all.iter().chain([&lead]);
        let is_said_once = parts.filter(|it| self.has_strength((*it).clone())).count() == 1;
        let is_at_an_end = self.has_strength(lead) || self.has_strength(all[all.len() - 1].clone());
        let strengths = self.items.iter().filter_map(Item::strength);
        let mut amounts = strengths.flat_map(|it| &it.amounts);
        let mut forms = (0..self.items.len()).filter_map(|at| self.forms_at(at));
        let suits_all = amounts.all(|it| it.unit == Some(Unit::Percent))
            || forms.all(|it| Forms::SWALLOWED.contains(it));
        is_said_once && is_at_an_end && suits_all && !self.text.contains(';')
    }

    fn has_strength(&self, items: Range<usize>) -> bool {
        let mut strengths = self.items[items].iter().filter_map(Item::strength);
        strengths.any(|it| !it.is_bare())
    }

    fn is_outside_brackets(&self, at: usize) -> bool {
        self.tokens.list[self.items[at].run.start].place == Place::Open
    }

    fn written(&self, at: usize) -> &str {
        self.tokens.key(self.items[at].run.clone())
    }

    /// The spaces and marks between an item, which must not be the first, and the one before it.
    fn gap_before(&self, at: usize) -> &str {
        let span = |at: usize| self.tokens.span(self.items[at].run.clone());
        &self.text[span(at - 1).end..span(at).start]
    }
}

/// One product that leaves open all that its members differ in.
fn united(members: Vec<Product>) -> Product {
    let mut whole = members[0].clone();
    for member in &members[1..] {
        whole.stated = either(whole.stated, member.stated);
        whole.shape = either(whole.shape, member.shape);
        add_new(&mut whole.strengths, &member.strengths);
        add_new(&mut whole.written, &member.written);
        add_new(&mut whole.meant, &member.meant);
        add_new(&mut whole.other_words, &member.other_words);
        whole.known.extend(member.known.iter().cloned());
        if member.packing == Packing::Loose {
            whole.packing = Packing::Loose;
        }
    }
    Product { members, ..whole }
}

fn either(a: Shape, b: Shape) -> Shape {
    Shape {
        routes: a.routes | b.routes,
        forms: a.forms | b.forms,
        releases: a.releases | b.releases,
        kinds: a.kinds | b.kinds,
        hours: a.hours.filter(|_| a.hours == b.hours),
    }
}

fn add_new<T: Clone + PartialEq>(all: &mut Vec<T>, more: &[T]) {
    for one in more {
        if !all.contains(one) {
            all.push(one.clone());
        }
    }
}
