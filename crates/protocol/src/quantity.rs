//! Numbers as people read them.

/// `1234567` is "1,234,567".
pub fn number(value: u64) -> String {
    let digits = value.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "1 row", "2,000 rows".
pub fn count(value: u64, noun: &str) -> String {
    let plural = if value == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", number(value))
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: &[&str]) -> String {
    match items {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => items.concat(),
    }
}

/// A size in bytes, in the binary units that Spark uses.
pub fn size(bytes: u64) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    match units.into_iter().find(|&(unit, _)| bytes >= unit) {
        Some((unit, name)) => format!("{:.1} {name}", bytes as f64 / unit as f64),
        None => format!("{bytes} B"),
    }
}

pub fn duration(micros: u64) -> String {
    match micros {
        0..1_000 => "under 1 ms".to_string(),
        1_000..1_000_000 => format!("{} ms", micros / 1_000),
        _ => format!("{:.1} s", micros as f64 / 1e6),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_separators_and_plurals() {
        let rows = [0, 1, 999, 1_000, 1_234_567].map(|rows| count(rows, "row"));
        assert_eq!(
            rows,
            [
                "0 rows",
                "1 row",
                "999 rows",
                "1,000 rows",
                "1,234,567 rows"
            ]
        );
    }

    #[test]
    fn a_list_ends_with_and() {
        let lists: [&[&str]; 3] = [&["a"], &["a", "b"], &["a", "b", "c"]];
        assert_eq!(lists.map(listed), ["a", "a and b", "a, b and c"]);
    }

    #[test]
    fn sizes_and_durations_choose_their_unit() {
        assert_eq!(
            [1023, 1536, 5 << 30].map(size),
            ["1023 B", "1.5 KiB", "5.0 GiB"]
        );
        assert_eq!(
            [999, 41_900, 2_500_000].map(duration),
            ["under 1 ms", "41 ms", "2.5 s"]
        );
    }
}
