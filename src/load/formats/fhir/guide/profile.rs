//! The kinds of resource that the guide defines.

use crate::model::Format;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Profile {
    Plan,
    Formulary,
    Listing,
    Drug,
    Area,
    Stu1Plan,
    Stu1Drug,
}

impl Profile {
    pub fn words(self) -> &'static str {
        match self {
            Profile::Plan => "a plan",
            Profile::Formulary => "a formulary",
            Profile::Listing => "an STU2 listing",
            Profile::Drug => "an STU2 drug",
            Profile::Area => "a location",
            Profile::Stu1Plan => "an STU1 plan",
            Profile::Stu1Drug => "an STU1 drug",
        }
    }

    pub fn format(self) -> Format {
        if matches!(self, Profile::Stu1Plan | Profile::Stu1Drug) {
            Format::FhirStu1
        } else {
            Format::FhirStu2
        }
    }
}
