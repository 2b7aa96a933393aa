use std::collections::BTreeMap;
use std::sync::Arc;

use super::Origin;

/// Something wrong with the data, or worth knowing about it.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rule: &'static Rule,
    pub message: Arc<str>,
    pub origin: Origin,
    /// The record's name, such as `Basic/42`.
    pub resource: Option<String>,
    /// A JSON pointer to the faulty place within the record.
    pub pointer: Option<Arc<str>>,
    pub gap: Option<Gap>,
}

/// A kind of finding. Each is defined beside the code that reports it.
#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    pub severity: Severity,
    pub family: Family,
    pub summary: &'static str,
    pub why: &'static str,
    pub fix: &'static str,
    /// The element of the guide, or the part of another format, behind the rule.
    pub element: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Family {
    Reading,
    Guide,
    Graph,
    Sense,
    PartD,
}

/// How a finding makes the catalog's answers less than whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// A record could not be read.
    Record,
    /// Data is known to exist that was not given: a later page, a drug that is pointed at.
    Missing,
    /// A value could not be read, and shows as not stated.
    Value,
    /// A record may mean something other than what is shown.
    Meaning,
}

impl Severity {
    pub const ALL: [Severity; 3] = [Severity::Error, Severity::Warning, Severity::Note];

    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Note => "note",
        }
    }
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Family::Reading => "Reading",
            Family::Guide => "The guide",
            Family::Graph => "The graph",
            Family::Sense => "Sense",
            Family::PartD => "With --program part-d",
        }
    }
}

impl Rule {
    pub fn found(&'static self, origin: Origin, message: impl Into<Arc<str>>) -> Finding {
        Finding {
            rule: self,
            message: message.into(),
            origin,
            resource: None,
            pointer: None,
            gap: None,
        }
    }
}

impl Finding {
    pub fn on(mut self, resource: &str) -> Finding {
        self.resource = (!resource.is_empty()).then(|| resource.to_owned());
        self
    }

    pub fn leaving(mut self, gap: Gap) -> Finding {
        self.gap = Some(gap);
        self
    }

    pub fn is_on_whole_file(&self) -> bool {
        self.resource.is_none() && self.origin == Origin::start_of(self.origin.file)
    }

    fn order(&self) -> (Origin, &str, &str) {
        (self.origin, self.rule.name, &self.message)
    }
}

/// Findings by rule. All are counted, and the first [`Findings::MOST_PER_RULE`] of each rule are kept.
#[derive(Clone, Debug, Default)]
pub struct Findings {
    by_rule: BTreeMap<(Severity, &'static str), Group>,
    gaps: BTreeMap<Gap, (usize, Finding)>,
}

#[derive(Clone, Debug)]
pub struct Group {
    pub rule: &'static Rule,
    pub kept: Vec<Finding>,
    pub omitted: usize,
}

impl Group {
    pub fn count(&self) -> usize {
        self.kept.len() + self.omitted
    }

    /// Keeps the earliest in the input, whichever thread found them.
    fn trim(&mut self) {
        self.kept.sort_by(|a, b| a.order().cmp(&b.order()));
        self.omitted += self.kept.len().saturating_sub(Findings::MOST_PER_RULE);
        self.kept.truncate(Findings::MOST_PER_RULE);
    }
}

impl Findings {
    pub const MOST_PER_RULE: usize = 50_000;
    /// Trimming sorts, so a group is let grow well past its limit first.
    const TRIM_AT: usize = Self::MOST_PER_RULE * 3 / 2;

    pub fn add(&mut self, finding: Finding) {
        if let Some(gap) = finding.gap {
            self.count_gap(gap, 1, &finding);
        }
        let group = self.group(finding.rule);
        group.kept.push(finding);
        if group.kept.len() >= Self::TRIM_AT {
            group.trim();
        }
    }

    fn group(&mut self, rule: &'static Rule) -> &mut Group {
        self.by_rule
            .entry((rule.severity, rule.name))
            .or_insert(Group {
                rule,
                kept: Vec::new(),
                omitted: 0,
            })
    }

    fn count_gap(&mut self, gap: Gap, more: usize, finding: &Finding) {
        let (count, first) = self.gaps.entry(gap).or_insert_with(|| (0, finding.clone()));
        *count += more;
        if finding.order() < first.order() {
            *first = finding.clone();
        }
    }

    pub fn append(&mut self, other: Findings) {
        for (gap, (count, first)) in other.gaps {
            self.count_gap(gap, count, &first);
        }
        for more in other.by_rule.into_values() {
            let group = self.group(more.rule);
            group.kept.extend(more.kept);
            group.omitted += more.omitted;
        }
    }

    /// Puts each rule's findings in input order. A record repeated in several files is reported once.
    pub fn finish(&mut self) {
        for group in self.by_rule.values_mut() {
            group.trim();
            let mut first_files = foldhash::HashMap::default();
            group.kept.retain(|it| {
                let said = (it.resource.clone(), it.message.clone());
                it.resource.is_none()
                    || *first_files.entry(said).or_insert(it.origin.file) == it.origin.file
            });
        }
    }

    pub fn ignore(&mut self, rule: &str) {
        self.by_rule.retain(|(_, name), _| *name != rule);
    }

    pub fn retain(&mut self, is_wanted: impl Fn(&Finding) -> bool) {
        for group in self.by_rule.values_mut() {
            group.kept.retain(&is_wanted);
        }
        self.by_rule.retain(|_, group| group.count() > 0);
    }

    /// Removes a rule's findings and returns them, unless some were only counted.
    pub fn take_all(&mut self, rule: &'static Rule) -> Option<Vec<Finding>> {
        let key = (rule.severity, rule.name);
        if self.by_rule.get(&key)?.omitted > 0 {
            return None;
        }
        self.by_rule.remove(&key).map(|group| group.kept)
    }

    /// Errors first.
    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        self.by_rule.values()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Finding> {
        self.groups().flat_map(|group| &group.kept)
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.groups()
            .filter(|group| group.rule.severity == severity)
            .map(Group::count)
            .sum()
    }

    /// Each kind of gap with its count and its first finding.
    pub fn gaps(&self) -> impl Iterator<Item = (Gap, usize, &Finding)> {
        self.gaps
            .iter()
            .map(|(gap, (count, first))| (*gap, *count, first))
    }
}
