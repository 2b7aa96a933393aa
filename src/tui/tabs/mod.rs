//! A folder a tab. Each implements [`Tab`], and knows no other.

mod browse;
mod changes;
mod compare;
mod findings;
mod meds;
mod plans;

use super::tab::Tab;

/// Every tab, in the order of the top bar. The first is home.
pub fn all() -> Vec<Box<dyn Tab>> {
    vec![
        Box::new(browse::Browse::default()),
        Box::new(compare::Compare::default()),
        Box::new(meds::Meds::default()),
        Box::new(plans::Plans::default()),
        Box::new(findings::Findings::default()),
        Box::new(changes::Changes::default()),
    ]
}
