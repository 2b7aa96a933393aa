//! A drug that matches a query, and how well.

use super::reading::Reading;
use crate::drug::Relation;
use crate::model::DrugId;

/// How a drug was reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Match {
    Code,
    #[default]
    Name,
    /// From a brand, to its generic, an equal brand or a biosimilar.
    Generic,
    /// Not what was asked for: a guess at a spelling, or a variant or combination of the drug.
    Similar,
}

impl Match {
    pub fn code(self) -> &'static str {
        match self {
            Match::Code => "code",
            Match::Name => "name",
            Match::Generic => "generic",
            Match::Similar => "similar",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hit {
    pub drug: DrugId,
    pub how: Match,
    /// How it stands to the product that was asked for, if one was.
    pub relation: Option<Relation>,
}

/// The hits, best first, with how the query was read.
#[derive(Default)]
pub struct Found {
    pub hits: Vec<Hit>,
    pub reading: Reading,
    /// Words to mark in the names besides those that were typed.
    pub spellings: Vec<String>,
}

impl Hit {
    pub fn new(drug: DrugId, how: Match) -> Hit {
        Hit {
            drug,
            how,
            relation: None,
        }
    }
}

impl Found {
    pub fn new(hits: Vec<Hit>, reading: Reading) -> Found {
        Found {
            hits,
            reading,
            spellings: Vec::new(),
        }
    }

    /// Adds those of `more` that are not among the hits already.
    pub fn extend(&mut self, more: impl IntoIterator<Item = Hit>) {
        let mut more = more.into_iter().peekable();
        if more.peek().is_none() {
            return;
        }
        let mut seen: foldhash::HashSet<DrugId> = self.hits.iter().map(|it| it.drug).collect();
        self.hits.extend(more.filter(|it| seen.insert(it.drug)));
    }
}
