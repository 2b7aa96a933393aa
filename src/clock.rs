//! The one place that asks what day it is. All other code is told.

use jiff::civil::Date;

/// In the user's time zone.
pub fn today() -> Date {
    jiff::ZonedDateTime::now().date()
}
