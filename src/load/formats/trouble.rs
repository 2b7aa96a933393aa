//! What a reader says of a file that it could not read in full.

/// Why a file gave less than it might have.
pub enum Trouble {
    /// It holds something else. The text completes "it is …".
    Unwanted(String),
    Damaged(String),
}

impl From<std::io::Error> for Trouble {
    fn from(error: std::io::Error) -> Trouble {
        Trouble::Damaged(format!("cannot be read to its end: {error}"))
    }
}
