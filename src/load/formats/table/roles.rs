//! Decides what each column is: by `--column`, then by its header, then by what it holds.

use super::content::{Content, Sample};
use super::headers::{self, ColumnChoice, Role, Sureness, role_and_sureness, role_of, side_of};
use super::rows::{Row, column_letters};
use crate::model::text::slug;

pub struct Roles<'a> {
    headers: &'a [String],
    rows: &'a [Row],
    contents: Vec<Content>,
    /// The columns that the user named, which nothing overrules.
    chosen: Vec<usize>,
    pub of_columns: Vec<Option<Role>>,
}

impl<'a> Roles<'a> {
    /// `None` when a column that the user named is not there.
    pub fn decide(
        headers: &'a [String],
        rows: &'a [Row],
        choices: &[ColumnChoice],
    ) -> Option<Roles<'a>> {
        let content_of = |column| Sample::of(rows, column).content();
        let mut roles = Roles {
            headers,
            rows,
            contents: (0..headers.len()).map(content_of).collect(),
            chosen: Vec::new(),
            of_columns: vec![None; headers.len()],
        };
        for choice in choices {
            let column = chosen_column(headers, choice)?;
            roles.of_columns[column] = Some(choice.role);
            roles.chosen.push(column);
        }
        roles.take_from_headers();
        roles.find_names();
        roles.find_tiers();
        roles.find_the_rest();
        Some(roles)
    }

    pub fn content(&self, column: usize) -> Content {
        self.contents[column]
    }

    pub fn first(&self, role: Role) -> Option<usize> {
        self.of_columns.iter().position(|it| *it == Some(role))
    }

    fn take_from_headers(&mut self) {
        let mut named: Vec<(Sureness, usize, Role)> = Vec::new();
        for (column, header) in self.headers.iter().enumerate() {
            let content = self.contents[column];
            if side_of(header).is_some() {
                if matches!(content, Content::Flags | Content::Preferences) {
                    self.of_columns[column].get_or_insert(Role::Preferred);
                } else if content != Content::Empty {
                    named.push((Sureness::BySide, column, Role::Drug));
                }
            } else if let Some((role, sureness)) = role_and_sureness(header)
                && !contradicts(content, role, sureness)
            {
                let holds_codes = role == Role::Status && content == Content::Codes;
                let role = if holds_codes {
                    Role::Requirements
                } else {
                    role
                };
                named.push((sureness, column, role));
            }
        }
        named.sort_by_key(|(sureness, column, _)| (*sureness, *column));
        for (_, column, role) in named {
            if role.may_repeat() || self.first(role).is_none() {
                self.of_columns[column].get_or_insert(role);
            }
        }
    }

    /// The columns with no role yet that hold this.
    fn free(&self, content: Content) -> Vec<usize> {
        let is_free = |column: &usize| {
            self.of_columns[*column].is_none()
                && self.contents[*column] == content
                && !headers::is_another_matter(&self.headers[*column])
        };
        (0..self.headers.len()).filter(is_free).collect()
    }

    /// Whether a role has no column, or only an empty one beside which its cells have slipped.
    fn lacks(&self, role: Role) -> bool {
        self.first(role).is_none_or(|column| {
            self.contents[column] == Content::Empty && !self.chosen.contains(&column)
        })
    }

    fn give(&mut self, role: Role, column: usize) {
        if let Some(empty) = self.first(role) {
            self.of_columns[empty] = None;
        }
        self.of_columns[column] = Some(role);
    }

    fn find_names(&mut self) {
        let detail = |column: &usize| Sample::of(self.rows, *column).detail();
        let fullest = self
            .free(Content::Drugs)
            .into_iter()
            .rev()
            .max_by_key(detail);
        // A bare "Name" or "Product" may be the plan's.
        let is_doubtful = self.first(Role::Drug).is_some_and(|column| {
            let header = slug(&self.headers[column]);
            ["name", "product"].contains(&header.as_str())
                && self.contents[column] != Content::Drugs
                && !self.chosen.contains(&column)
        });
        if let Some(column) = fullest.filter(|_| self.lacks(Role::Drug) || is_doubtful) {
            self.give(Role::Drug, column);
        }
        if let (None, Some(column)) = (self.first(Role::Drug), self.first(Role::OtherName)) {
            self.of_columns[column] = Some(Role::Drug);
        }
    }

    /// Small numbers may be counts, and "Brand" and "Generic" alone say what kind of drug it is.
    fn may_be_tiers(&self, column: usize) -> bool {
        let is_a_kind = |cell: &str| {
            let kinds = slug(cell);
            kinds
                .split('-')
                .all(|it| ["brand", "generic"].contains(&it))
        };
        let only_kinds = Sample::of(self.rows, column).share(|cell| !is_a_kind(cell)) == 0.0;
        !only_kinds && !headers::counts_something(&self.headers[column])
    }

    fn find_tiers(&mut self) {
        let mut tiers = self.free(Content::Tiers);
        tiers.retain(|column| self.may_be_tiers(*column));
        if let Some(column) = tiers.first().filter(|_| self.lacks(Role::Tier)) {
            self.give(Role::Tier, *column);
        }
        // A page on which every drug is at tier 1 looks like a column of ticks.
        let beside_name = self.first(Role::Drug).map(|column| column + 1);
        let is_cut_header = |column: &usize| slug(&self.headers[*column]) == "drug";
        let ones = self.free(Content::Flags).into_iter().find(is_cut_header);
        if let Some(column) = ones.filter(|_| ones == beside_name && self.lacks(Role::Tier)) {
            self.give(Role::Tier, column);
        }
        let holds_preferences = |column: &usize| self.contents[*column] == Content::Preferences;
        let status = self.first(Role::Status);
        let preferences = status.filter(holds_preferences);
        let preferences = preferences.or(self.free(Content::Preferences).first().copied());
        match (self.first(Role::Tier), preferences.or(status)) {
            (None, Some(column)) => self.of_columns[column] = Some(Role::Tier),
            (Some(_), Some(column)) if preferences.is_some() => {
                self.of_columns[column] = Some(Role::Preferred);
            }
            _ => {}
        }
        // "PDL status" may be answered with a yes or a no.
        if let Some(column) = self.first(Role::Tier)
            && self.contents[column] == Content::Flags
            && ["pdl", "preferred"]
                .iter()
                .any(|word| slug(&self.headers[column]).starts_with(word))
        {
            self.of_columns[column] = Some(Role::Preferred);
        }
    }

    fn find_the_rest(&mut self) {
        let by_content = [
            (Content::Codes, Role::Requirements),
            (Content::Ndcs, Role::Ndc),
            (Content::Strengths, Role::Strength),
            (Content::Forms, Role::Form),
            (Content::Classes, Role::Class),
        ];
        for (content, role) in by_content {
            let is_unnamed = |column: &usize| role_of(&self.headers[*column]).is_none();
            let found = self.free(content).into_iter().find(is_unnamed);
            if let Some(column) = found.filter(|_| self.lacks(role)) {
                self.give(role, column);
            }
        }
        // A payer's own codes may outnumber those we know, on a page that has lost its header.
        for column in self.free(Content::Other) {
            if self.headers[column].is_empty()
                && self.lacks(Role::Requirements)
                && Sample::of(self.rows, column).has_any_code()
            {
                self.give(Role::Requirements, column);
            }
        }
        // Any row number looks like an RxCUI, so one is only assumed where nothing else names a drug.
        let names_nothing = [Role::Drug, Role::Rxcui, Role::Ndc].map(|role| self.first(role));
        if let [column] = self.free(Content::Rxcuis)[..]
            && names_nothing == [None; 3]
            && ["", "code", "drug-code"].contains(&slug(&self.headers[column]).as_str())
        {
            self.give(Role::Rxcui, column);
        }
    }
}

/// The column with the header that the user gave, or else with that letter.
pub fn chosen_column(headers: &[String], choice: &ColumnChoice) -> Option<usize> {
    let wanted = slug(&choice.column);
    let by_header = headers.iter().position(|header| slug(header) == wanted);
    by_header.or_else(|| (0..headers.len()).find(|it| column_letters(*it) == choice.column))
}

/// Whether a column's cells show that its header means something else.
fn contradicts(content: Content, role: Role, sureness: Sureness) -> bool {
    match role {
        Role::Drug => {
            content == Content::Tiers
                || (sureness == Sureness::ByPhrase && content == Content::Rxcuis)
        }
        // "Brand" may ask whether it is one.
        Role::OtherName => matches!(
            content,
            Content::Tiers | Content::Flags | Content::Preferences | Content::Codes
        ),
        Role::Tier | Role::Status => content == Content::Drugs,
        _ => false,
    }
}
