//! What a reader says of a file that it could not read in full.

use std::io;

/// Why a file gave less than it might have.
pub enum Trouble {
    /// It holds something else. The text completes "it is …".
    Unwanted(String),
    Damaged(String),
}

impl From<io::Error> for Trouble {
    fn from(error: io::Error) -> Trouble {
        Trouble::Damaged(match error.kind() {
            // A file that is past a limit may be sound, and the error says all.
            io::ErrorKind::FileTooLarge => error.to_string(),
            _ => format!("cannot be read to its end: {error}"),
        })
    }
}
