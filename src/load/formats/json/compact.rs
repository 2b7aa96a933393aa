//! Steps over the JSON that machines write: no white space, whole numbers, simple escapes.
//! `None` means only "not that", and leaves the value to serde_json.

const DEEPEST: usize = 16;

/// The length of the string, object or list that starts `bytes`. A bare number or word might go on in
/// bytes that are not read yet.
pub fn value_len(bytes: &[u8]) -> Option<usize> {
    if matches!(bytes.first()?, b'"' | b'{' | b'[') {
        end(bytes, 0, DEEPEST)
    } else {
        None
    }
}

fn end(bytes: &[u8], mut at: usize, depth: usize) -> Option<usize> {
    let close = match *bytes.get(at)? {
        b'"' => return string_end(bytes, at),
        b'{' => b'}',
        b'[' => b']',
        b'0' => return Some(at + 1),
        b'1'..=b'9' => {
            let digits = bytes[at..].iter().take_while(|byte| byte.is_ascii_digit());
            return Some(at + digits.count());
        }
        b't' if bytes[at..].starts_with(b"true") => return Some(at + "true".len()),
        b'f' if bytes[at..].starts_with(b"false") => return Some(at + "false".len()),
        _ => return None,
    };
    loop {
        at += 1;
        if close == b'}' {
            at = string_end(bytes, at).filter(|end| bytes.get(*end) == Some(&b':'))? + 1;
        }
        at = end(bytes, at, depth.checked_sub(1)?)?;
        match *bytes.get(at)? {
            b',' => {}
            byte => return (byte == close).then_some(at + 1),
        }
    }
}

#[inline]
fn string_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = next_special(bytes, start + 1).filter(|_| bytes[start] == b'"')?;
    while bytes[at] == b'\\' && b"\"\\/bfnrt".contains(bytes.get(at + 1)?) {
        at = next_special(bytes, at + 2)?;
    }
    (bytes[at] == b'"').then_some(at + 1)
}

/// Where the string that starts at `start` ends, if it has no escapes.
#[inline]
pub fn plain_string_end(bytes: &[u8], start: usize) -> Option<usize> {
    next_special(bytes, start + 1)
        .filter(|at| bytes[start] == b'"' && bytes[*at] == b'"')
        .map(|at| at + 1)
}

/// The next quote, backslash or control character, looking at eight bytes at a time.
#[inline]
fn next_special(bytes: &[u8], mut at: usize) -> Option<usize> {
    /// A one in each byte of a word.
    const EACH: u64 = u64::MAX / 255;
    const HIGH_BITS: u64 = EACH << 7;
    const QUOTES: u64 = EACH * b'"' as u64;
    const BACKSLASHES: u64 = EACH * b'\\' as u64;
    const FIRST_PRINTABLE: u8 = b' ';
    while let Some(word) = bytes
        .get(at..)?
        .first_chunk()
        .copied()
        .map(u64::from_le_bytes)
    {
        // Sets the high bit of the first byte that is below `limit`. After `^`, a match is a zero.
        let below = |word: u64, limit: u8| word.wrapping_sub(EACH * u64::from(limit)) & !word;
        let found =
            below(word, FIRST_PRINTABLE) | below(word ^ QUOTES, 1) | below(word ^ BACKSLASHES, 1);
        match found & HIGH_BITS {
            0 => at += size_of::<u64>(),
            found => return Some(at + (found.trailing_zeros() / u8::BITS) as usize),
        }
    }
    let is_special = |byte: &u8| matches!(byte, b'"' | b'\\' | 0..FIRST_PRINTABLE);
    Some(at + bytes[at..].iter().position(is_special)?)
}

#[cfg(test)]
mod tests {
    use serde::de::IgnoredAny;

    use super::*;

    #[test]
    fn whatever_it_accepts_serde_json_ends_at_the_same_place() {
        let whole = r#"{"a":[0,120,true,false,{"b":"say \"é\"\n"}],"a longer name":"and a longer value"},1"#.as_bytes();
        assert_eq!(value_len(whole), Some(whole.len() - 2));
        let mut random = fastrand::Rng::with_seed(1);
        let pieces = b"{}[]\":,\\01.eu- t\n\x01\x7f\xff";
        let mut accepted = 0;
        for _ in 0..crate::fuzz::cases(50_000) {
            let mut bytes = whole[random.usize(..8)..whole.len() - random.usize(..4)].to_vec();
            for _ in 0..random.u8(1..3) {
                let at = random.usize(..bytes.len());
                bytes.splice(
                    at..at + random.usize(..2),
                    random.choice(*pieces).filter(|_| random.u8(..4) > 0),
                );
            }
            if let Some(end) = value_len(&bytes) {
                let mut values =
                    serde_json::Deserializer::from_slice(&bytes).into_iter::<IgnoredAny>();
                assert!(
                    matches!(values.next(), Some(Ok(_))),
                    "{}",
                    bytes.escape_ascii()
                );
                assert_eq!(values.byte_offset(), end, "{}", bytes.escape_ascii());
                accepted += 1;
            }
        }
        assert!(accepted > 1000);
    }
}
