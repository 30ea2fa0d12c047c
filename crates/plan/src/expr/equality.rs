//! When two expressions mean the same, and a hash that agrees.

use std::hash::{Hash, Hasher};

use kindling_functions::Scalar;

use crate::{Expr, ExprKind};

/// Equal in meaning: a column is known by its id, and origins do not count.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        if let (Some(left), Some(right)) = (self.as_column(), other.as_column()) {
            return left.id == right.id;
        }
        self.is_same_node(other)
            || (self.depth() == other.depth()
                && self.kind() == other.kind()
                && self.children() == other.children())
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        /// Enough to tell expressions apart, and little for one that is huge.
        const HASHED_NODES: usize = 64;
        for node in self.nodes().take(HASHED_NODES) {
            match node.kind() {
                ExprKind::Column(column) => column.id.hash(state),
                ExprKind::Call(call) => call.function.name.hash(state),
                ExprKind::Literal(value) => hash_literal(value, state),
                other => std::mem::discriminant(other).hash(state),
            }
        }
    }
}

fn hash_literal(value: &Scalar, state: &mut impl Hasher) {
    match value.array.data_type().primitive_width() {
        Some(width) if !value.is_null() => {
            let data = value.array.to_data();
            let bytes = data.buffers().first().and_then(|bytes| bytes.get(..width));
            bytes.hash(state);
        }
        _ => value.as_str().hash(state),
    }
}
