//! Sorts resources by kind and puts each into the draft.

mod alike;
mod listing;
mod pattern;
mod rare;

use super::guide::{self, Fault, MISSING_RESOURCE_TYPE, Profile};
use super::known::{KnownExtensions, Role};
use super::{Resource, drug, stu2};
use crate::load::Checks;
use crate::load::draft::{Alias, Draft, Updated};
use crate::load::formats::json::{Cursor, Error, FileInfo, unquote};
use crate::load::formats::rules::EMPTY_RECORD;
use crate::model::text::{excerpt, line};
use crate::model::{Finding, Origin};

/// Past this much memory, a thread forgets what it has learnt and starts again.
const MOST_WEIGHT: usize = 24 << 20;

/// One reading thread's reader.
#[derive(Default)]
pub struct Reader {
    checks: Checks,
    known: KnownExtensions,
    memory: listing::Memory,
    alike: alike::Alike,
    path_number: usize,
    /// A buffer, kept to spare an allocation for each record.
    body_text: String,
}

/// What surrounds a resource.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub file: &'a FileInfo,
    pub origin: Origin,
    pub full_url: Option<&'a str>,
    /// The name of the resource that contains it.
    pub container: Option<&'a str>,
}

/// A resource on its way into the draft.
struct Reading<'a> {
    resource: &'a Resource<'a>,
    context: Context<'a>,
    /// `Basic/42`.
    name: &'a str,
    draft: &'a mut Draft,
}

impl Reader {
    pub fn new(checks: Checks) -> Reader {
        Reader {
            checks,
            known: KnownExtensions::new(checks),
            ..Reader::default()
        }
    }

    pub fn parse<'a>(
        &mut self,
        cursor: &mut Cursor<'a>,
        file: &FileInfo,
    ) -> Result<Resource<'a>, Error> {
        if self.path_number != file.path_number || self.is_full() {
            *self = Reader {
                path_number: file.path_number,
                ..Reader::new(self.checks)
            };
        }
        Resource::parse(cursor, &mut self.known)
    }

    pub fn read(
        &mut self,
        resource: &Resource,
        context: Context,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        if resource.is_empty() {
            draft
                .findings
                .add(EMPTY_RECORD.found(context.origin, "the record is {}"));
            return Ok(());
        }
        let inferred = match resource.kind {
            Some(_) => None,
            None => resource.infer_kind(&context.file.name),
        };
        let Some(kind) = resource.kind.as_deref().or(inferred.map(|(kind, _)| kind)) else {
            return Err(Error::Other(
                "the record has no resourceType, and nothing else tells its type".into(),
            ));
        };
        let name = name_of(kind, resource, context);
        let mut reading = Reading {
            resource,
            context,
            name: &name,
            draft,
        };
        let is_ours = match kind {
            "Basic"
                if self.has_guide_extension(resource)
                    || resource
                        .member("code")
                        .is_some_and(|it| it.contains("formulary-item")) =>
            {
                self.listing(&mut reading, Profile::Listing).map(|()| true)
            }
            drug::KIND if self.has_guide_extension(resource) => {
                self.listing(&mut reading, Profile::Stu1Drug).map(|()| true)
            }
            drug::KIND | stu2::KIND | "List" | "Location" | "Bundle" | "OperationOutcome" => {
                self.read_rare(kind, &mut reading)
            }
            _ => Ok(false),
        };
        if !is_ours? {
            if kind != "Bundle" {
                draft.skip(context.origin.file, &excerpt(kind));
            }
            return Ok(());
        }
        if let Some((kind, sign)) = inferred {
            let message = format!("resourceType is absent; read as {kind} from {sign}");
            draft.findings.add(
                MISSING_RESOURCE_TYPE
                    .found(context.origin, message)
                    .on(&name),
            );
        }
        // An address that ends in the name adds nothing, and nothing points at a Basic.
        if let Some(address) = context
            .full_url
            .filter(|address| kind != "Basic" && !address.ends_with(&name))
        {
            draft.aliases.push(Alias {
                path_number: context.file.path_number,
                address: address.to_owned(),
                name: name.clone(),
            });
        }
        if let Some(list) = resource.contained
            && context.container.is_none()
        {
            let inside = Context {
                full_url: None,
                container: Some(&name),
                ..context
            };
            self.read_contained(list, inside, draft)?;
        }
        Ok(())
    }

    fn read_contained(
        &mut self,
        list: &str,
        inside: Context,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let mut cursor = Cursor::new(list.as_bytes());
        for index in 0.. {
            if !cursor.element(index)? {
                break;
            }
            let contained = Resource::parse(&mut cursor, &mut self.known)?;
            self.read(&contained, inside, draft)?;
        }
        Ok(())
    }

    fn is_full(&self) -> bool {
        self.known.weight + self.memory.weight > MOST_WEIGHT
    }

    fn has_guide_extension(&self, resource: &Resource) -> bool {
        resource
            .extensions
            .iter()
            .any(|id| self.known.get(*id).role != Role::Foreign)
    }

    /// Judges what every resource has, and returns when it was last changed.
    fn check_head(&self, reading: &mut Reading, profile: Profile) -> Updated {
        let resource = reading.resource;
        reading
            .draft
            .formats
            .insert((reading.context.origin.file, profile.format()));
        reading.report(&resource.id.map(guide::check_id).unwrap_or_default(), "");
        for (index, known) in resource
            .extensions
            .iter()
            .map(|id| self.known.get(*id))
            .enumerate()
        {
            if !known.faults.is_empty() {
                reading.report(&known.faults, &format!("/extension/{index}"));
            }
        }
        let (time, faults) = guide::check_last_updated(resource.last_updated, profile);
        // FHIR forbids a contained resource its own lastUpdated.
        if reading.context.container.is_none() {
            reading.report(&faults, "");
        }
        time.map_or(Updated::NOT_STATED, Updated::at)
    }
}

impl Reading<'_> {
    fn report(&mut self, faults: &[Fault], within: &str) {
        for fault in faults {
            let pointer = match self.context.container {
                Some(_) => "/contained".into(),
                None if within.is_empty() => fault.pointer.clone(),
                None => format!("{within}{}", fault.pointer).into(),
            };
            let finding = fault
                .rule
                .found(self.context.origin, fault.message.clone())
                .on(self.name);
            self.draft.findings.add(Finding {
                pointer: Some(pointer),
                gap: fault.gap,
                ..finding
            });
        }
    }
}

fn name_of(kind: &str, resource: &Resource, context: Context) -> String {
    let id = resource
        .id
        .filter(|raw| *raw != "null")
        .map(|raw| unquote(raw).unwrap_or(raw.into()));
    let name = match (id, context.container, context.full_url) {
        (Some(id), Some(container), _) => format!("{container}#{id}"),
        (Some(id), None, _) if !id.is_empty() => [kind, "/", &id].concat(),
        (_, _, Some(address)) => address.to_owned(),
        _ => format!(
            "{kind} without an id, at byte {} of file {}",
            context.origin.offset,
            context.origin.file.index() + 1
        ),
    };
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        name
    } else {
        line(&name)
    }
}
