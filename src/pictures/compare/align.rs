//! Lines up two sequences, be they of words, of lines or of operators.

/// The likeness of two items that are equal. Items that must not be paired have none.
pub const SAME: u16 = 10;
/// With more pairs than this to weigh, the part that differs is shown as replaced whole.
const MAX_PAIRS: usize = 500 * 500;

/// An index into each sequence, or into only one.
pub type Pair = [Option<usize>; 2];

/// Every item of both, in order, paired so that the sum of the pairs' likeness is greatest.
pub fn align(lengths: [usize; 2], likeness: impl Fn(usize, usize) -> u16) -> Vec<Pair> {
    let [left, right] = lengths;
    let shorter = left.min(right);
    let head = (0..shorter).take_while(|&i| likeness(i, i) >= SAME).count();
    let is_same_from_end = |&i: &usize| likeness(left - i, right - i) >= SAME;
    let tail = (1..=shorter - head).take_while(is_same_from_end).count();

    let middle = lengths.map(|length| length - head - tail);
    let middle = best_pairs(middle, &|i, j| likeness(head + i, head + j));
    let mut pairs: Vec<_> = (0..head).map(|i| [Some(i); 2]).collect();
    pairs.extend(middle.iter().map(|pair| pair.map(|i| Some(head + i?))));
    pairs.extend((1..=tail).rev().map(|i| [Some(left - i), Some(right - i)]));
    pairs
}

fn best_pairs([left, right]: [usize; 2], likeness: &dyn Fn(usize, usize) -> u16) -> Vec<Pair> {
    let (mut pairs, mut i, mut j) = (Vec::new(), 0, 0);
    if left.saturating_mul(right) <= MAX_PAIRS {
        // The best sum for the items from `i` and from `j` on.
        let mut best = vec![vec![0; right + 1]; left + 1];
        for i in (0..left).rev() {
            for j in (0..right).rev() {
                let paired = best[i + 1][j + 1] + likeness(i, j);
                best[i][j] = paired.max(best[i + 1][j]).max(best[i][j + 1]);
            }
        }
        while i < left && j < right {
            let own = likeness(i, j);
            let pair = if own > 0 && best[i][j] == best[i + 1][j + 1] + own {
                [Some(i), Some(j)]
            } else if best[i][j] == best[i + 1][j] {
                [Some(i), None]
            } else {
                [None, Some(j)]
            };
            i += usize::from(pair[0].is_some());
            j += usize::from(pair[1].is_some());
            pairs.push(pair);
        }
    }
    pairs.extend((i..left).map(|i| [Some(i), None]));
    pairs.extend((j..right).map(|j| [None, Some(j)]));
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each side, with a dash where it has nothing.
    fn aligned(texts: [&str; 2]) -> [String; 2] {
        let [left, right] = texts.map(str::as_bytes);
        let pairs = align(texts.map(str::len), |i, j| {
            SAME * u16::from(left[i] == right[j])
        });
        [0, 1].map(|side| {
            let letter = |pair: &Pair| pair[side].map_or("-", |i| &texts[side][i..=i]);
            pairs.iter().map(letter).collect()
        })
    }

    #[test]
    fn as_much_as_possible_is_paired() {
        assert_eq!(aligned(["abcde", "axcdye"]), ["ab-cd-e", "a-xcdye"]);
        assert_eq!(aligned(["aa", "a"]), ["aa", "a-"]);
        assert_eq!(aligned(["", "a"]), ["-", "a"]);
    }

    #[test]
    fn long_sequences_keep_their_equal_ends() {
        let [left, right] = ["x", "y"].map(|middle| format!("a{}z", middle.repeat(5_000)));
        let [left, _] = aligned([&left, &right]);
        assert_eq!(
            left,
            format!("a{}{}z", "x".repeat(5_000), "-".repeat(5_000))
        );
    }
}
