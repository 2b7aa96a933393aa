use foldhash::{HashMap, HashSet};

use super::text::is_digits;
use super::{DrugId, Source, ndc_candidates};
use crate::drug::Official;

/// What a payer lists: a name and its codes. What that name means is a product.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Drug {
    pub name: String,
    pub naming: Naming,
    pub rxcui: Option<String>,
    /// Sorted, and without `rxcui`.
    pub other_rxcuis: Vec<OtherRxcui>,
    pub ndcs: Vec<String>,
    pub form: Option<String>,
    pub synonyms: Vec<String>,
    pub classes: Vec<String>,
    /// The payer's status for the drug itself, when it is not active.
    pub inactive: Option<String>,
    pub alternatives: Vec<Alternative>,
    pub source: Option<Source>,
}

/// A further RxNorm code that the payer gives a drug.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OtherRxcui {
    pub code: String,
    pub breadth: Breadth,
}

/// What an RxNorm code stands for, as far as the data tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Breadth {
    Product,
    /// No name tells. It finds its drug, but two drugs are not the same for sharing it.
    Unknown,
    /// Products of many strengths, as a form group does.
    Group,
}

/// Where [`Drug::name`] came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Naming {
    #[default]
    Published,
    /// From an RxNorm file or installed reference data, by the drug's code.
    RxNorm,
    /// No name was given, so the drug shows under its code.
    Code,
    /// A listing points at a drug that is not in the data, so it shows under that reference.
    Missing,
}

/// A drug that the payer names as an alternative.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Alternative {
    pub name: String,
    /// How the source points at it. Loading turns this into `drug`.
    pub reference: Option<String>,
    pub drug: Option<DrugId>,
}

/// What an RxNorm file knows.
#[derive(Debug, Default)]
pub struct Vocabulary {
    pub product_names: HashMap<u32, String>,
    pub concepts: HashSet<u32>,
}

/// An RxNorm file that the user gave wins over installed data.
pub fn name_of_rxcui<'a>(
    rxcui: u32,
    vocabulary: Option<&'a Vocabulary>,
    official: Option<&'a dyn Official>,
) -> Option<&'a str> {
    let given = vocabulary.and_then(|it| it.product_names.get(&rxcui));
    given
        .map(String::as_str)
        .or_else(|| official?.name_of(rxcui))
}

impl Drug {
    /// A drug under its name, or under its code when it has none.
    pub fn new(name: Option<String>, rxcui: Option<String>, ndcs: Vec<String>) -> Drug {
        let naming = if name.is_some() {
            Naming::Published
        } else {
            Naming::Code
        };
        let name = name
            .or_else(|| rxcui.as_ref().map(|rxcui| format!("RxCUI {rxcui}")))
            .or_else(|| ndcs.first().map(|ndc| format!("NDC {ndc}")))
            .unwrap_or_else(|| "Unnamed drug".to_owned());
        Drug {
            name,
            naming,
            rxcui,
            ndcs,
            ..Drug::default()
        }
    }

    pub fn has_name(&self) -> bool {
        matches!(self.naming, Naming::Published | Naming::RxNorm)
    }

    /// The name without differences of case and punctuation.
    pub fn name_key(&self) -> String {
        crate::drug::spelling_key(&self.name)
    }

    /// The RxCUI, if it can tell this drug from another.
    pub fn rxcui_key(&self) -> Option<&str> {
        self.rxcui.as_deref().filter(|rxcui| is_real_code(rxcui))
    }

    /// The further RxCUIs by which this very product may be asked for.
    pub fn other_product_rxcuis(&self) -> impl Iterator<Item = &str> {
        let others = self.other_rxcuis.iter();
        others
            .filter(|it| it.breadth != Breadth::Group && is_real_code(&it.code))
            .map(|it| it.code.as_str())
    }

    /// Whether it has the RxCUI of `other` as a further one, so that a listing of it covers `other`.
    pub fn stands_for(&self, other: &Drug) -> bool {
        self.other_product_rxcuis()
            .any(|code| other.rxcui_key() == Some(code))
    }

    /// Whether a further RxCUI of either makes the two the same product.
    pub fn shares_other_rxcui_with(&self, other: &Drug) -> bool {
        let is_shared = |own: &OtherRxcui| {
            own.breadth == Breadth::Product
                && other.other_product_rxcuis().any(|code| code == own.code)
        };
        self.stands_for(other) || other.stands_for(self) || self.other_rxcuis.iter().any(is_shared)
    }

    pub fn is_in_group(&self, rxcui: &str) -> bool {
        let mut others = self.other_rxcuis.iter();
        others.any(|it| it.breadth == Breadth::Group && it.code == rxcui)
    }

    /// The first NDC, in its 11-digit form where that is certain.
    pub fn ndc_key(&self) -> Option<String> {
        let ndc = self.ndcs.iter().find(|ndc| is_real_code(ndc))?;
        Some(match &mut ndc_candidates(ndc)[..] {
            [certain] => std::mem::take(certain),
            _ => ndc.clone(),
        })
    }

    /// What makes it the same product on another list: its RxCUI, else its NDC, else its name.
    pub fn identity(&self) -> String {
        if let Some(rxcui) = self.rxcui_key() {
            return format!("rxcui {rxcui}");
        }
        if let Some(ndc) = self.ndc_key() {
            return format!("ndc {ndc}");
        }
        self.name_key()
    }
}

/// Unrelated drugs share "N/A", "0" or an NDC that a spreadsheet made "5.04E+10".
fn is_real_code(code: &str) -> bool {
    code.split('-').all(is_digits) && code.contains(|digit| matches!(digit, '1'..='9'))
}
