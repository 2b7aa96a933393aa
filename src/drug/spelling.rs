//! When two names are spelt the same.

/// The name without differences of case and punctuation. `0.5` and `05` stay apart.
pub fn spelling_key(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    let mut chars = name.chars().flat_map(char::to_lowercase).peekable();
    while let Some(c) = chars.next() {
        let in_number = chars.peek().is_some_and(char::is_ascii_digit);
        if c.is_alphanumeric() || c == '%' || (c == '.' && in_number) {
            key.push(c);
        } else if in_number && key.ends_with(|last: char| last.is_ascii_digit()) {
            key.push(' ');
        }
    }
    key
}
