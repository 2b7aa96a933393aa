/// Whether the last word may be unfinished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typing {
    Ongoing,
    Finished,
}
