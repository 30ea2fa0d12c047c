//! What the text of a quoted token stands for.

/// The name in a `QuotedName` token.
pub fn unquote_name(token: &str) -> String {
    token[1..token.len() - 1].replace("``", "`")
}

/// The value of a `String` token.
pub fn unquote_string(token: &str) -> String {
    if token.starts_with(['r', 'R']) {
        return token[2..token.len() - 1].to_string();
    }
    // UTF-16, so that two `\u` escapes can make one character, as they do on the JVM.
    let mut units = Vec::with_capacity(token.len());
    let mut characters = token[1..token.len() - 1].chars();
    while let Some(mut character) = characters.next() {
        if character == '\\' {
            let rest = characters.as_str();
            if let Some((code, length)) = numeric_escape(rest) {
                match char::from_u32(code) {
                    Some(whole) => units.extend_from_slice(whole.encode_utf16(&mut [0; 2])),
                    None => units.push(u16::try_from(code).unwrap_or(0xFFFD)),
                }
                characters = rest[length..].chars();
                continue;
            }
            // These two keep their backslash, for `LIKE` to see.
            if rest.starts_with(['%', '_']) {
                units.push(u16::from(b'\\'));
            }
            character = characters.next().map_or(character, letter_escape);
        } else if token.starts_with(character) {
            // A quote inside the string is doubled.
            characters.next();
        }
        units.extend_from_slice(character.encode_utf16(&mut [0; 2]));
    }
    String::from_utf16_lossy(&units)
}

/// The code and length of `u0041`, `U00000041` or the octal `101`.
fn numeric_escape(rest: &str) -> Option<(u32, usize)> {
    let (place, radix) = match rest.chars().next()? {
        'u' => (1..5, 16),
        'U' => (1..9, 16),
        '0' | '1' => (0..3, 8),
        _ => return None,
    };
    let length = place.end;
    let digits = rest.get(place).filter(|digits| !digits.starts_with('+'))?;
    Some((u32::from_str_radix(digits, radix).ok()?, length))
}

fn letter_escape(letter: char) -> char {
    match letter {
        '0' => '\0',
        'b' => '\u{8}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'Z' => '\u{1A}',
        other => other,
    }
}
