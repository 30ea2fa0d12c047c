//! The `OVER (...)` of a window function.

use kindling_functions::Style;

use crate::{Expr, ExprKind};

#[derive(Debug, Clone, PartialEq)]
pub struct WindowSpec {
    /// How many children, after the function, are `PARTITION BY` keys. The rest are sort keys.
    pub partition_keys: usize,
    /// The analyzer fills in the default.
    pub frame: Option<Frame>,
}

/// The rows that a function sees, relative to the current one.
#[derive(Debug, Clone, PartialEq)]
pub struct Frame {
    pub unit: FrameUnit,
    pub start: Bound,
    pub end: Bound,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FrameUnit {
    Rows,
    Range,
}

/// Once analyzed, an offset is a literal, which may be negative. For `ROWS` it is an int; for
/// `RANGE` it is of a type that can be added to the one sort key.
#[derive(Debug, Clone, PartialEq)]
pub enum Bound {
    UnboundedPreceding,
    Preceding(Expr),
    CurrentRow,
    Following(Expr),
    UnboundedFollowing,
}

pub struct WindowParts<'a> {
    /// A call of an aggregate or a window function.
    pub function: &'a Expr,
    pub partition: &'a [Expr],
    pub order: &'a [Expr],
    pub frame: Option<&'a Frame>,
}

impl Expr {
    /// `self OVER (...)`. Each of `order` is an `ExprKind::Sort`.
    pub fn over(&self, partition: &[Expr], order: &[Expr], frame: Option<Frame>) -> Expr {
        let spec = WindowSpec {
            partition_keys: partition.len(),
            frame,
        };
        let children = [std::slice::from_ref(self), partition, order].concat();
        Expr::new(ExprKind::Window(spec), children, self.origin().clone())
    }

    pub fn as_window(&self) -> Option<WindowParts<'_>> {
        let ExprKind::Window(spec) = self.kind() else {
            return None;
        };
        let (function, keys) = self.children().split_first()?;
        let (partition, order) = keys.split_at_checked(spec.partition_keys)?;
        Some(WindowParts {
            function,
            partition,
            order,
            frame: spec.frame.as_ref(),
        })
    }
}

impl WindowSpec {
    /// The specification alone, from its printed keys.
    pub(crate) fn print(&self, keys: &[String], style: Style) -> String {
        let frame = self.frame.as_ref().map(|frame| frame.print(style));
        if style == Style::Plan {
            let frame = frame.unwrap_or_else(|| "unspecifiedframe$()".to_string());
            return format!(
                "windowspecdefinition({})",
                [keys, &[frame]].concat().join(", ")
            );
        }
        let (partition, order) = keys.split_at(self.partition_keys.min(keys.len()));
        let clause = |words: &str, keys: &[String]| {
            (!keys.is_empty()).then(|| format!("{words} {}", keys.join(", ")))
        };
        let clauses = [
            clause("PARTITION BY", partition),
            clause("ORDER BY", order),
            frame,
        ];
        format!(
            "({})",
            clauses.into_iter().flatten().collect::<Vec<_>>().join(" ")
        )
    }
}

impl Frame {
    pub(crate) fn print(&self, style: Style) -> String {
        let (start, end) = (self.start.print(style), self.end.print(style));
        match (style, self.unit) {
            (Style::Plan, unit) => {
                let unit = if unit == FrameUnit::Rows {
                    "Row"
                } else {
                    "Range"
                };
                format!("specifiedwindowframe({unit}Frame, {start}, {end})")
            }
            (Style::Sql, FrameUnit::Rows) => format!("ROWS BETWEEN {start} AND {end}"),
            (Style::Sql, FrameUnit::Range) => format!("RANGE BETWEEN {start} AND {end}"),
        }
    }
}

impl Bound {
    pub fn offset(&self) -> Option<&Expr> {
        match self {
            Self::Preceding(offset) | Self::Following(offset) => Some(offset),
            _ => None,
        }
    }

    pub(crate) fn print(&self, style: Style) -> String {
        match (self, style) {
            (Self::UnboundedPreceding, Style::Plan) => "unboundedpreceding$()".to_string(),
            (Self::UnboundedPreceding, Style::Sql) => "UNBOUNDED PRECEDING".to_string(),
            (Self::UnboundedFollowing, Style::Plan) => "unboundedfollowing$()".to_string(),
            (Self::UnboundedFollowing, Style::Sql) => "UNBOUNDED FOLLOWING".to_string(),
            (Self::CurrentRow, Style::Plan) => "currentrow$()".to_string(),
            (Self::CurrentRow, Style::Sql) => "CURRENT ROW".to_string(),
            (Self::Preceding(offset), Style::Plan) => format!("-{offset}"),
            (Self::Preceding(offset), Style::Sql) => format!("{} PRECEDING", offset.sql()),
            (Self::Following(offset), Style::Plan) => offset.to_string(),
            (Self::Following(offset), Style::Sql) => format!("{} FOLLOWING", offset.sql()),
        }
    }
}
