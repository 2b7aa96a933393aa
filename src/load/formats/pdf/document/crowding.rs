//! The interpreter builds a whole path or run of text before it draws any of it, so `Ink` would count
//! its marks too late.

use hayro_interpret::hayro_syntax::content::UntypedIter;
use hayro_interpret::hayro_syntax::object::Object;

use super::limits::MIB;
use super::unpack::Fault;
use crate::load::formats::pdf::ink::MOST_MARKS;

/// Shorter instructions cannot take much memory, and are spared a second reading.
const FEWEST_BYTES: usize = MIB;

/// `content` is the instructions of a page or of a form.
pub fn check(content: &[u8]) -> Result<(), Fault> {
    if content.len() < FEWEST_BYTES {
        return Ok(());
    }
    let mut instructions = UntypedIter::new(content);
    let mut path_pieces = 0;
    while let Some(instruction) = instructions.next() {
        let mut letters = 0;
        match &**instruction.operator {
            b"m" | b"l" | b"c" | b"v" | b"y" | b"h" | b"re" => path_pieces += 1,
            b"S" | b"s" | b"f" | b"F" | b"f*" | b"B" | b"B*" | b"b" | b"b*" | b"n" => {
                path_pieces = 0;
            }
            b"Tj" | b"TJ" | b"'" | b"\"" => letters = instruction.operands().map(bytes_in).sum(),
            _ => {}
        }
        if path_pieces.max(letters) > MOST_MARKS {
            return Err(Fault::Overfull);
        }
    }
    Ok(())
}

fn bytes_in(operand: &Object) -> usize {
    match operand {
        Object::String(text) => text.len(),
        Object::Array(texts) => texts.data().len(),
        _ => 0,
    }
}
