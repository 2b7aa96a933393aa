//! Resources other than listings, which are few enough to be parsed as whole trees.

use serde_json::{Value, json};

use super::{Reader, Reading};
use crate::load::Checks;
use crate::load::draft::{Alias, Entry, Updated};
use crate::load::formats::fhir::datatypes::{by_identifier, has_code, identifiers};
use crate::load::formats::fhir::guide::{self, Fault, Profile, SERVER_ERROR};
use crate::load::formats::fhir::{Resource, bundle, drug, stu1, stu2};
use crate::load::formats::json::Error;
use crate::load::formats::json::value::{each, text};
use crate::model::text::excerpt;
use crate::model::{Finding, Gap, Origin, Source};

impl Reader {
    /// False when the resource holds no formulary data.
    pub(super) fn read_rare(&mut self, kind: &str, reading: &mut Reading) -> Result<bool, Error> {
        let resource = reading.resource;
        let origin = reading.context.origin;
        let tree = self.tree_of(resource)?;
        let Some(profile) = profile_of(kind, resource, &tree) else {
            if kind == "Bundle" && !each(&tree["entry"]).is_empty() {
                return Err(Error::Other(
                    "the Bundle's entries are not a list of entries".into(),
                ));
            }
            reading.draft.pages.extend(bundle::page(&tree, origin));
            for finding in server_errors(&tree, origin) {
                reading.draft.findings.add(finding);
            }
            return Ok(false);
        };
        let updated = self.check_head(reading, profile);
        reading.report(&self.faults_of(resource, &tree, profile), "");
        let known_as = identifiers(&tree);
        for identifier in &known_as {
            reading.draft.aliases.push(Alias {
                path_number: self.path_number,
                address: by_identifier(kind, identifier),
                name: reading.name.to_owned(),
            });
        }
        let id = match reading.name.split_once('/') {
            Some((_, id)) if resource.id.is_some() => id,
            _ => known_as.first().map_or(reading.name, String::as_str),
        };
        add_entry(&tree, profile, id, updated, reading);
        Ok(true)
    }

    fn faults_of(&self, resource: &Resource, tree: &Value, profile: Profile) -> Vec<Fault> {
        let mut faults = guide::check_body(tree, profile);
        if resource.claims_version("2.1") {
            faults.extend(guide::check_since_2_1(tree, profile));
        }
        if self.checks == Checks::All {
            let extensions = self.known.list(&resource.extensions);
            faults.extend(guide::check_extension_set(&extensions, profile));
            if profile == Profile::Drug {
                faults.extend(guide::check_form_group(tree));
            }
        }
        guide::wanted(faults, self.checks)
    }

    /// Puts together again the parts of a resource that the readers and checks look at.
    fn tree_of(&mut self, resource: &Resource) -> Result<Value, Error> {
        resource.write_body(&mut self.body_text, &[]);
        let mut tree: Value = serde_json::from_str(&self.body_text)?;
        if !resource.extensions.is_empty() {
            tree["extension"] = resource
                .extensions
                .iter()
                .map(|id| self.known.get(*id).value.clone())
                .collect();
        }
        if let Some(security) = resource.security {
            tree["meta"] = json!({ "security": serde_json::from_str::<Value>(security)? });
        }
        Ok(tree)
    }
}

fn profile_of(kind: &str, resource: &Resource, tree: &Value) -> Option<Profile> {
    match kind {
        drug::KIND => Some(Profile::Drug),
        "Location" => Some(Profile::Area),
        "List" if stu1::is_plan(tree) || resource.claimed_profile().is_some() => {
            Some(Profile::Stu1Plan)
        }
        stu2::KIND => match resource.claimed_profile().as_deref() {
            Some("formulary") => Some(Profile::Formulary),
            Some("payerinsuranceplan") => Some(Profile::Plan),
            // A plan that covers only drugs may have a formulary's type.
            _ if each(&tree["coverage"]).iter().any(stu2::names_formulary) => Some(Profile::Plan),
            _ if has_code(&tree["type"], "DRUGPOL") => Some(Profile::Formulary),
            _ => Some(Profile::Plan),
        },
        _ => None,
    }
}

fn add_entry(tree: &Value, profile: Profile, id: &str, updated: Updated, reading: &mut Reading) {
    let name = reading.name;
    let source = Source {
        origin: reading.context.origin,
        name: name.to_owned(),
    };
    let draft = &mut *reading.draft;
    match profile {
        Profile::Formulary => draft.formularies.push(Entry {
            source,
            updated,
            value: stu2::formulary(tree, id),
        }),
        Profile::Plan => draft.plans.push(Entry {
            source,
            updated,
            value: stu2::plan(tree, id, name),
        }),
        Profile::Stu1Plan => draft.plans.push(Entry {
            source,
            updated,
            value: stu1::plan(tree, id, name),
        }),
        Profile::Area => draft.areas.push(Entry {
            source,
            updated,
            value: stu2::area(tree, id),
        }),
        _ => draft.drugs.push(Entry {
            source,
            updated,
            value: drug::read(tree, name),
        }),
    }
}

fn server_errors(outcome: &Value, origin: Origin) -> impl Iterator<Item = Finding> {
    // A mere warning may say that the results were cut.
    let errors = each(&outcome["issue"]).iter().filter(|issue| {
        matches!(issue["severity"].as_str(), Some("error" | "fatal"))
            || matches!(issue["code"].as_str(), Some("too-costly" | "incomplete"))
    });
    errors.map(move |issue| {
        let said = text(&issue["diagnostics"])
            .or_else(|| text(&issue["details"]["text"]))
            .or_else(|| text(&issue["code"]));
        let message = format!(
            "the server reported an error: {}",
            excerpt(&said.unwrap_or_default())
        );
        SERVER_ERROR
            .found(origin, message)
            .on("OperationOutcome")
            .leaving(Gap::Missing)
    })
}
