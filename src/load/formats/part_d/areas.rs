//! The counties and regions that plans serve, and the geographic table that names them.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::row::Row;
use crate::model::{Plan, Reach, STATES};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Area {
    kind: Kind,
    code: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Kind {
    MaRegion,
    PdpRegion,
    County,
}

impl Kind {
    const ALL: [Kind; 3] = [Kind::MaRegion, Kind::PdpRegion, Kind::County];

    fn words(self) -> &'static str {
        match self {
            Kind::MaRegion => "MA region",
            Kind::PdpRegion => "PDP region",
            Kind::County => "county",
        }
    }

    fn code_column(self) -> &'static str {
        match self {
            Kind::MaRegion => "MA_REGION_CODE",
            Kind::PdpRegion => "PDP_REGION_CODE",
            Kind::County => "COUNTY_CODE",
        }
    }

    fn name_column(self) -> &'static str {
        match self {
            Kind::MaRegion => "MA_REGION",
            Kind::PdpRegion => "PDP_REGION",
            Kind::County => "COUNTY",
        }
    }
}

impl Area {
    /// The columns that [`Area::all_in`] reads.
    pub fn columns() -> [&'static str; 3] {
        Kind::ALL.map(Kind::code_column)
    }

    pub fn all_in(row: &Row) -> Vec<Area> {
        let area = |kind: Kind| {
            let code = row.get(kind.code_column()).parse().ok()?;
            Some(Area { kind, code })
        };
        Kind::ALL.into_iter().filter_map(area).collect()
    }
}

/// The name of each county and region, with the states that it is in.
#[derive(Default)]
pub struct Places(HashMap<Area, (String, BTreeSet<String>)>);

impl Places {
    pub fn read(&mut self, row: &Row) -> Result<(), String> {
        let state = row.required("STATENAME")?;
        for area in Area::all_in(row) {
            let Some(mut name) = row.text(area.kind.name_column()) else {
                continue;
            };
            if area.kind == Kind::County {
                name = format!("{name}, {state}");
            }
            let (_, states) = self.0.entry(area).or_insert((name, BTreeSet::new()));
            states.insert(state.clone());
        }
        Ok(())
    }

    /// Tells a plan where it is sold.
    pub fn locate(&self, plan: &mut Plan, mut areas: Vec<Area>) {
        areas.sort_unstable();
        areas.dedup();
        if !areas.is_empty() && areas.iter().all(|area| area.kind == Kind::County) {
            plan.reach = Reach::Counties;
        }
        for area in areas {
            match self.0.get(&area) {
                Some((name, states)) => {
                    plan.areas.push(name.clone());
                    plan.states.extend(states.iter().cloned());
                }
                None => plan
                    .areas
                    .push(format!("{} {}", area.kind.words(), area.code)),
            }
        }
        add_codes_and_names(&mut plan.states);
    }
}

/// Gives each state both ways, so that either finds the plan.
fn add_codes_and_names(states: &mut Vec<String>) {
    states.sort_unstable();
    states.dedup();
    for &(code, name) in STATES {
        if states.iter().any(|state| state == code || state == name) {
            states.extend([code.to_owned(), name.to_owned()]);
        }
    }
}
