//! Cuts SQL text into tokens. It knows no keywords, and leaves every complaint to the parser.

mod unquote;

pub use unquote::{unquote_name, unquote_string};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    /// A keyword or a bare name.
    Word,
    /// A name in backticks.
    QuotedName,
    String,
    /// With its suffix, if it has one, but not its sign.
    Number,
    /// An operator, a punctuation mark, or any stray character, such as a quote that never closes.
    Symbol,
    /// `/*+ ... */`.
    Hint,
    /// A `/*` that never closes, and all the text after it.
    OpenComment,
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    /// A byte offset.
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether it is this keyword or symbol.
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, TokenKind::Word | TokenKind::QuotedName)
    }
}

/// Longest first. `>>` is left as two tokens, as it also closes `array<array<int>>`.
const LONG_SYMBOLS: &[&str] = &[
    "<=>", "<=", ">=", "<>", "!=", "==", "!<", "!>", "<<", "||", "|>", "::", "->", "=>",
];

/// The tokens of `text`, without its spaces and comments.
pub fn tokenize(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut start = 0;
    while let Some(first) = text[start..].chars().next() {
        let (kind, length) = scan(&text[start..], first);
        if let Some(kind) = kind {
            let text = &text[start..start + length];
            tokens.push(Token { kind, text, start });
        }
        start += length;
    }
    tokens
}

/// The kind and length of what `rest` starts with. Spaces and comments have no kind.
fn scan(rest: &str, first: char) -> (Option<TokenKind>, usize) {
    if first.is_whitespace() {
        (None, first.len_utf8())
    } else if rest.starts_with("--") {
        (None, rest.find(['\n', '\r']).unwrap_or(rest.len()))
    } else if rest.starts_with("/*") {
        match block_comment_length(rest) {
            Some(length) => (rest.starts_with("/*+").then_some(TokenKind::Hint), length),
            None => (Some(TokenKind::OpenComment), rest.len()),
        }
    } else {
        let (kind, length) = quoted(rest)
            .or_else(|| Some((TokenKind::Number, number_length(rest)?)))
            .unwrap_or_else(|| word_or_symbol(rest, first));
        (Some(kind), length)
    }
}

/// Block comments nest.
fn block_comment_length(rest: &str) -> Option<usize> {
    let (mut length, mut open) = (2, 1);
    while open > 0 {
        match rest.as_bytes().get(length..)? {
            [b'*', b'/', ..] => (length, open) = (length + 2, open - 1),
            [b'/', b'*', after @ ..] if !after.starts_with(b"+") => {
                (length, open) = (length + 2, open + 1);
            }
            _ => length += 1,
        }
    }
    Some(length)
}

fn quoted(rest: &str) -> Option<(TokenKind, usize)> {
    let (kind, quote) = match rest.as_bytes() {
        [b'r' | b'R', quote @ (b'\'' | b'"'), body @ ..] => {
            let inside = body.iter().position(|byte| byte == quote)?;
            return Some((TokenKind::String, inside + 3));
        }
        [quote @ (b'\'' | b'"'), ..] => (TokenKind::String, *quote),
        [b'`', ..] => (TokenKind::QuotedName, b'`'),
        _ => return None,
    };
    let mut length = 1;
    loop {
        match rest.as_bytes().get(length..)? {
            [b'\\', ..] if kind == TokenKind::String => length += 2,
            [first, second, ..] if *first == quote && *second == quote => length += 2,
            [first, ..] if *first == quote => return Some((kind, length + 1)),
            _ => length += 1,
        }
    }
}

/// A number must not run into a word: `1a` is a name, and `1.a` a field of `1`.
fn number_length(rest: &str) -> Option<usize> {
    let digits_end = |from: usize| from + prefix_length(&rest[from..], |c| c.is_ascii_digit());
    let whole = digits_end(0);
    let mut length = whole;
    if rest[length..].starts_with('.') {
        length = digits_end(length + 1);
    }
    if whole == 0 && length <= 1 {
        return None;
    }
    match rest.as_bytes()[length..] {
        [b'e' | b'E', b'0'..=b'9', ..] => length = digits_end(length + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => length = digits_end(length + 2),
        _ => {}
    }
    let suffix = &rest[length..][..prefix_length(&rest[length..], is_word_character)];
    match suffix.to_ascii_uppercase().as_str() {
        "" | "D" | "F" | "BD" => Some(length + suffix.len()),
        "L" | "S" | "Y" if length == whole => Some(length + 1),
        _ => (whole > 0 && rest[whole..].starts_with('.')).then_some(whole),
    }
}

fn word_or_symbol(rest: &str, first: char) -> (TokenKind, usize) {
    if is_word_character(first) {
        return (TokenKind::Word, prefix_length(rest, is_word_character));
    }
    let long = LONG_SYMBOLS
        .iter()
        .find(|symbol| rest.starts_with(**symbol));
    let length = long.map_or(first.len_utf8(), |symbol| symbol.len());
    (TokenKind::Symbol, length)
}

fn is_word_character(character: char) -> bool {
    character.is_alphabetic() || character.is_ascii_digit() || character == '_'
}

fn prefix_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}
