//! Rust source as words and signs, without its comments, its literals and its test code.

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

impl Token<'_> {
    pub fn is_word(self) -> bool {
        self.text.starts_with(is_word_char)
    }
}

fn is_word_char(sign: char) -> bool {
    sign.is_alphanumeric() || sign == '_'
}

pub fn of_product_code(source: &str) -> Vec<Token<'_>> {
    let all = split(source);
    let (mut kept, mut rest) = (Vec::new(), all.as_slice());
    while let [first, others @ ..] = rest {
        rest = match starts_with(rest, "# [ cfg ( test") || starts_with(rest, "# [ cfg ( all ( test") {
            true => after_item(rest),
            false => {
                kept.push(*first);
                others
            }
        };
    }
    kept
}

/// Whether the first tokens are those of `pattern`, which has a space between each two.
pub fn starts_with(tokens: &[Token<'_>], pattern: &str) -> bool {
    pattern.split(' ').enumerate().all(|(at, text)| tokens.get(at).is_some_and(|token| token.text == text))
}

/// What follows the item, field or statement that the tokens begin with.
fn after_item<'a, 'b>(tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
    let (mut depth, mut ends_at_comma) = (0, true);
    for (at, token) in tokens.iter().enumerate() {
        match (token.text, depth) {
            ("(" | "[" | "{", _) => depth += 1,
            (")" | "]" | "}", 0) => return &tokens[at..],
            ("}", 1) | (";", 0) => return &tokens[at + 1..],
            (")" | "]" | "}", _) => depth -= 1,
            ("fn" | "impl" | "struct" | "enum" | "type" | "const" | "static", 0) => ends_at_comma = false,
            (",", 0) if ends_at_comma => return &tokens[at + 1..],
            _ => {}
        }
    }
    &[]
}

fn split(source: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest, mut line) = (Vec::new(), source, 1);
    while let Some(first) = rest.chars().next() {
        let ignored = comment_length(rest).or_else(|| string_length(rest)).or_else(|| char_length(rest));
        let length = ignored.unwrap_or_else(|| match first {
            _ if is_word_char(first) => rest.find(|sign| !is_word_char(sign)).unwrap_or(rest.len()),
            ':' if rest.starts_with("::") => 2,
            _ => first.len_utf8(),
        });
        let (text, after) = rest.split_at(length);
        if ignored.is_none() && !first.is_whitespace() {
            tokens.push(Token { text, line });
        }
        line += text.matches('\n').count();
        rest = after;
    }
    tokens
}

/// The length of `text` up to the end of the first `closer` at or after byte `from`.
fn length_through(text: &str, from: usize, closer: &str) -> usize {
    let found = text.get(from..).and_then(|rest| rest.find(closer));
    found.map_or(text.len(), |at| from + at + closer.len())
}

fn comment_length(text: &str) -> Option<usize> {
    match text.get(..2)? {
        "//" => Some(length_through(text, 2, "\n")),
        "/*" => Some(length_through(text, 2, "*/")),
        _ => None,
    }
}

fn string_length(text: &str) -> Option<usize> {
    if let Some(raw) = text.strip_prefix('r').or_else(|| text.strip_prefix("br")) {
        let quoted = raw.trim_start_matches('#');
        let inside = quoted.strip_prefix('"')?;
        let closer = format!("\"{}", "#".repeat(raw.len() - quoted.len()));
        return Some(length_through(text, text.len() - inside.len(), &closer));
    }
    let mut signs = text.strip_prefix('"')?.char_indices();
    loop {
        match signs.next()? {
            (_, '\\') => _ = signs.next(),
            (at, '"') => return Some(at + "\"\"".len()),
            _ => {}
        }
    }
}

/// `None` for a lifetime.
fn char_length(text: &str) -> Option<usize> {
    let mut signs = text.strip_prefix('\'')?.chars();
    match (signs.next()?, signs.next()?) {
        ('\\', _) => Some(length_through(text, r"'\n".len(), "'")),
        (sign, '\'') => Some(sign.len_utf8() + "''".len()),
        _ => None,
    }
}
