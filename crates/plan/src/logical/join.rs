//! The kinds of join, and the columns that each gives.

use std::fmt;

use kindling_protocol::Result;

use crate::{Attribute, Expr};

#[derive(Debug, Clone)]
pub struct Join {
    pub kind: JoinKind,
    pub condition: Option<Expr>,
    /// For the left child and for the right.
    pub hints: [Option<JoinHint>; 2],
}

#[derive(Debug, Clone, PartialEq)]
pub enum JoinKind {
    Inner,
    Cross,
    LeftOuter,
    RightOuter,
    FullOuter,
    LeftSemi,
    LeftAnti,
    /// A left outer join that fails if a row has two matches. A scalar subquery becomes one.
    LeftSingle,
    /// Each left row once, with this column to say whether it has a match.
    Existence(Attribute),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JoinHint {
    Broadcast,
    Merge,
    ShuffleHash,
    ShuffleReplicateNl,
}

impl Join {
    pub fn new(kind: JoinKind, condition: Option<Expr>) -> Self {
        Self {
            kind,
            condition,
            hints: [None; 2],
        }
    }

    /// This join, on all of these conditions instead of its own.
    pub(crate) fn on(&self, conditions: &[Expr]) -> Result<Self> {
        let condition = (!conditions.is_empty())
            .then(|| Expr::all_of(conditions))
            .transpose()?;
        Ok(Self {
            condition,
            ..self.clone()
        })
    }

    pub fn conjuncts(&self) -> Vec<Expr> {
        self.condition.iter().flat_map(Expr::conjuncts).collect()
    }
}

impl JoinKind {
    /// As SQL spells it.
    pub fn sql(&self) -> &'static str {
        match self {
            Self::Inner => "INNER",
            Self::Cross => "CROSS",
            Self::LeftOuter | Self::LeftSingle => "LEFT OUTER",
            Self::RightOuter => "RIGHT OUTER",
            Self::FullOuter => "FULL OUTER",
            Self::LeftSemi | Self::Existence(_) => "LEFT SEMI",
            Self::LeftAnti => "LEFT ANTI",
        }
    }

    pub fn is_inner(&self) -> bool {
        matches!(self, Self::Inner | Self::Cross)
    }

    /// The columns that a join of this kind gives.
    pub fn output(&self, left: &[Attribute], right: &[Attribute]) -> Vec<Attribute> {
        let side = |columns: &[Attribute], padded: bool| -> Vec<_> {
            let pad =
                |column: &Attribute| column.with(|it| it.nullable = column.nullable || padded);
            columns.iter().map(pad).collect()
        };
        let mut output = side(left, matches!(self, Self::RightOuter | Self::FullOuter));
        match self {
            Self::LeftSemi | Self::LeftAnti => {}
            Self::Existence(found) => output.push(found.clone()),
            Self::Inner | Self::Cross | Self::RightOuter => output.extend_from_slice(right),
            Self::LeftOuter | Self::FullOuter | Self::LeftSingle => {
                output.extend(side(right, true))
            }
        }
        output
    }
}

impl fmt::Display for JoinKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Existence(found) => write!(f, "ExistenceJoin({found})"),
            plain => write!(f, "{plain:?}"),
        }
    }
}

impl fmt::Display for JoinHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let strategy = match self {
            Self::Broadcast => "broadcast",
            Self::Merge => "merge",
            Self::ShuffleHash => "shuffle_hash",
            Self::ShuffleReplicateNl => "shuffle_replicate_nl",
        };
        write!(f, "(strategy={strategy})")
    }
}

/// What follows the operator's name in a plan.
impl fmt::Display for Join {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        if let Some(condition) = &self.condition {
            write!(f, ", {condition}")?;
        }
        for (side, hint) in ["left", "right"].iter().zip(self.hints) {
            if let Some(hint) = hint {
                write!(f, ", {side}Hint={hint}")?;
            }
        }
        Ok(())
    }
}
