//! Indents JSON for reading. It keeps the order and digits as published, and takes damaged text too.

enum Level {
    Object { name: String, expects_name: bool },
    Array(usize),
}

const MOST_LINE_CHARS: usize = 2000;
const MOST_INDENT: usize = 24;

/// The lines, and the one that comes nearest to what `pointer` names.
pub fn indent(text: &str, pointer: Option<&str>) -> (Vec<String>, Option<usize>) {
    let wanted: Vec<&str> = pointer
        .into_iter()
        .flat_map(|pointer| pointer.split('/').skip(1))
        .collect();
    let mut lines = Vec::new();
    let mut line = String::new();
    let mut levels: Vec<Level> = Vec::new();
    // The depth and line of the best match so far.
    let mut nearest: Option<(usize, usize)> = None;
    let mut rest = text.trim_start();
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_len(rest));
        rest = after.trim_start();
        if matches!(token, "}" | "]") {
            levels.pop();
            break_line(&mut lines, &mut line, levels.len());
        } else if let Some(Level::Object { name, expects_name }) = levels.last_mut()
            && *expects_name
        {
            *name = token.trim_matches('"').to_owned();
            *expects_name = false;
        }
        let on_the_way = levels.len() <= wanted.len()
            && levels
                .iter()
                .zip(&wanted)
                .all(|(level, step)| level.is_at(step));
        if on_the_way && levels.len() > nearest.map_or(0, |(depth, _)| depth) {
            nearest = Some((levels.len(), lines.len()));
        }
        line.extend(token.chars().take(MOST_LINE_CHARS));
        if token.chars().nth(MOST_LINE_CHARS).is_some() {
            line.push('…');
        }
        match (token, levels.last_mut()) {
            ("{", _) => levels.push(Level::Object {
                name: String::new(),
                expects_name: true,
            }),
            ("[", _) => levels.push(Level::Array(0)),
            (",", Some(Level::Array(index))) => *index += 1,
            (",", Some(Level::Object { expects_name, .. })) => *expects_name = true,
            (":", _) => line.push(' '),
            _ => {}
        }
        if matches!(token, "{" | "[" | ",") {
            break_line(&mut lines, &mut line, levels.len());
        }
    }
    break_line(&mut lines, &mut line, 0);
    (lines, nearest.map(|(_, line)| line))
}

impl Level {
    fn is_at(&self, step: &str) -> bool {
        match self {
            Level::Object { name, .. } => name == step,
            Level::Array(index) => step.parse() == Ok(*index),
        }
    }
}

fn break_line(lines: &mut Vec<String>, line: &mut String, depth: usize) {
    let done = std::mem::replace(line, "  ".repeat(depth.min(MOST_INDENT)));
    if !done.trim().is_empty() {
        lines.push(done);
    }
}

fn token_len(text: &str) -> usize {
    const PUNCTUATION: [char; 7] = ['{', '}', '[', ']', ',', ':', '"'];
    if let Some(inner) = text.strip_prefix('"') {
        let mut escaped = false;
        let end = inner.bytes().position(|byte| {
            let ends = byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
            ends
        });
        return end.map_or(text.len(), |end| end + 2);
    }
    text.find(PUNCTUATION).unwrap_or(text.len()).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_order_and_digits_and_finds_the_pointer() {
        let (lines, focus) = indent(r#"{"z":1.50,"a":[{"b":"x\",{"},{"b":2}]}"#, Some("/a/1/b"));
        assert_eq!(
            lines[1..5],
            [
                "  \"z\": 1.50,",
                "  \"a\": [",
                "    {",
                r#"      "b": "x\",{""#
            ]
        );
        assert_eq!(lines[focus.unwrap()].trim(), "\"b\": 2");
    }
}
