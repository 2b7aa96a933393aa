//! Judges a resource against the guide's profiles. `docs/checking.md` says what is covered.

mod datatypes;
mod definitions;
mod elements;
mod extensions;
mod form_groups;
mod primitives;
mod profile;
mod resource;
mod rules;
mod schema;
mod since_2_1;

pub use extensions::{check_extension, check_extension_set};
pub use form_groups::{check_form_group, fold_form_group_notes};
pub use primitives::{instant, is_id, leading_id};
pub use profile::Profile;
pub use resource::{check_body, check_id, check_last_updated};
pub use rules::{ALL as RULES, MISSING_RESOURCE_TYPE, MODIFIER_EXTENSION, SERVER_ERROR};
pub use schema::{Fault, wanted};
pub use since_2_1::check_since_2_1;
