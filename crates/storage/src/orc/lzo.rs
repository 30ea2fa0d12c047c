//! Unpacks LZO1X, in which each instruction repeats earlier bytes and then adds some new ones.

/// `None` if the bytes are damaged, or would unpack to more than `limit`.
pub fn decompress(mut packed: &[u8], limit: usize) -> Option<Vec<u8>> {
    let (input, mut output) = (&mut packed, Vec::new());
    // A short instruction's meaning depends on how many new bytes came just before it.
    let mut added = 0;
    if *input.first()? > 17 {
        added = byte(input)? - 17;
        output.extend(input.split_off(..added)?);
    }
    while output.len() <= limit {
        let code = byte(input)?;
        let (length, distance, then) = match (code, added) {
            (..16, 0) => (0, 0, long_length(code, 15, input)? + 3),
            (..16, ..4) => (2, (code >> 2) + (byte(input)? << 2) + 1, code & 3),
            (..16, _) => (3, (code >> 2) + (byte(input)? << 2) + 2049, code & 3),
            (16..32, _) => {
                let (length, word) = (long_length(code, 7, input)? + 2, word(input)?);
                match ((code & 8) << 11) + (word >> 2) {
                    0 => return input.is_empty().then_some(output),
                    far => (length, far + 16384, word & 3),
                }
            }
            (32..64, _) => {
                let (length, word) = (long_length(code, 31, input)? + 2, word(input)?);
                (length, (word >> 2) + 1, word & 3)
            }
            _ => {
                let distance = (code >> 2 & 7) + (byte(input)? << 3) + 1;
                ((code >> 5) + 1, distance, code & 3)
            }
        };
        let start = output.len().checked_sub(distance)?;
        for at in start..start + length.min(limit + 1) {
            output.push(*output.get(at)?);
        }
        output.extend(input.split_off(..then)?);
        added = then;
    }
    None
}

/// The bits of `code` under `mask`. If those are all zero, the length goes on in the next bytes.
fn long_length(code: usize, mask: usize, input: &mut &[u8]) -> Option<usize> {
    if code & mask != 0 {
        return Some(code & mask);
    }
    let zeros = input.iter().position(|byte| *byte != 0)?;
    input.split_off(..zeros)?;
    Some(mask + 255 * zeros + byte(input)?)
}

fn byte(input: &mut &[u8]) -> Option<usize> {
    input.split_off_first().map(|byte| usize::from(*byte))
}

fn word(input: &mut &[u8]) -> Option<usize> {
    Some(byte(input)? | byte(input)? << 8)
}
