//! The order in which Scala's hash set gives its items, which a plan shows for a long `IN` list.

use kindling_functions::{Scalar, hash};
use kindling_protocol::DataType;

use crate::tree_text::max_fields;

/// The set is a tree that branches on five bits of the hash at a time, lowest first.
const BITS: u32 = 5;

/// The places of the values, in the set's order. `None` for a type whose hash we do not know.
pub(super) fn set_order(values: &[&Scalar]) -> Option<Vec<usize>> {
    let hashed = |(place, value): (usize, &&Scalar)| Some((scrambled(hash_code(value)?), place));
    let items = values
        .iter()
        .enumerate()
        .map(hashed)
        .collect::<Option<Vec<_>>>()?;
    let mut order = in_tree_order(items.clone(), 0);
    // Those that are shown are first taken into a set of their own, which may order them anew.
    let hidden = order.split_off(max_fields().min(order.len()));
    let shown = order.into_iter().map(|place| items[place]).collect();
    Some([in_tree_order(shown, 0), hidden].concat())
}

fn hash_code(value: &Scalar) -> Option<u32> {
    if value.is_null() {
        return Some(0);
    }
    Some(match value.data_type {
        DataType::String => {
            let text = std::slice::from_ref(&value.array);
            *hash::murmur3(text, &[DataType::String], 1).ok()?.first()? as u32
        }
        // Scala hashes a long that fits in an int as that int.
        _ => match value.as_i64()? {
            small if i32::try_from(small).is_ok() => small as u32,
            large => (large ^ (large >> 32)) as u32,
        },
    })
}

fn scrambled(code: u32) -> u32 {
    let code = code.wrapping_add(!(code << 9));
    let code = code ^ (code >> 14);
    let code = code.wrapping_add(code << 4);
    code ^ (code >> 10)
}

/// A node gives the items that have a branch to themselves, and then its subtrees.
fn in_tree_order(mut items: Vec<(u32, usize)>, shift: u32) -> Vec<usize> {
    if items.len() == 1 || shift >= u32::BITS {
        return items.into_iter().map(|(_, place)| place).collect();
    }
    let branch = |(hash, _): &(u32, usize)| (hash >> shift) % (1 << BITS);
    items.sort_by_key(branch);
    let mut branches = Vec::from_iter(items.chunk_by(|a, b| branch(a) == branch(b)));
    branches.sort_by_key(|items| items.len() > 1);
    let subtrees = branches.into_iter();
    subtrees
        .flat_map(|items| in_tree_order(items.to_vec(), shift + BITS))
        .collect()
}
