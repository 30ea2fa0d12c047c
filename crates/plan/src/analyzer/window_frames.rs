//! Checks one `function OVER (...)`, and settles its frame.

use kindling_functions::{DOCUMENTATION, FixedFrame, Implementation, Role, Style};
use kindling_protocol::{DataType, Error, Result};

use super::Analyzer;
use super::operators::check_sort_key;
use crate::{
    Bound, CastMode, Contents, Evaluator, Expr, ExprKind, Frame, FrameUnit, WindowParts, WindowSpec,
};

impl Analyzer<'_> {
    /// `window`'s children are resolved.
    pub(super) fn window(&self, window: &Expr) -> Result<Expr> {
        let parts = window
            .as_window()
            .ok_or_else(|| Error::bug("a window has no function"))?;
        let function = parts.function.unaliased();
        if !parts.function.is_aggregate()
            && function.has_aggregate()
            && !function.contains(Contents::WINDOW)
        {
            // Spark takes the aggregate in `round(sum(a)) OVER w` for one that groups, and checks
            // the grouping first. An alias hides an aggregate as well, and the cast stands for that.
            let hidden = self.cast(
                function,
                function.data_type(),
                CastMode::Implicit,
                window.origin(),
            )?;
            let function = if function.is_aggregate() {
                &hidden
            } else {
                function
            };
            return Ok(function.over(parts.partition, parts.order, None));
        }
        check_function(function)?;
        parts.order.iter().try_for_each(check_sort_key)?;
        if matches!(
            function.as_call(),
            Some(("median" | "percentile_cont" | "percentile_disc", _))
        ) && (parts.frame.is_some() || !parts.order.is_empty())
        {
            let message = format!(
                "`{}` takes a whole partition, so its window has no order and no frame.",
                function.sql()
            );
            return Err(Error::analysis(
                "INVALID_WINDOW_SPEC_FOR_AGGREGATION_FUNC",
                "42601",
                message,
            )
            .with("aggFunc", function.quoted()));
        }
        let frame = match (fixed_frame(function), parts.frame) {
            (Some(fixed), _) => required_frame(fixed, function, &parts)?,
            (None, Some(written)) => self.checked_frame(written, &parts)?,
            (None, None) if parts.order.is_empty() => {
                from_first_row(FrameUnit::Rows, Bound::UnboundedFollowing)
            }
            (None, None) => from_first_row(FrameUnit::Range, Bound::CurrentRow),
        };
        if matches!(function.role(), Some(Role::Window)) && parts.order.is_empty() {
            return Err(unordered(function));
        }
        let plain = |key: &Expr| key.without_field_alias().clone();
        let partition: Vec<_> = parts.partition.iter().map(plain).collect();
        let order = parts
            .order
            .iter()
            .map(|key| key.map_children(|value| Ok(plain(value))));
        let order = order.collect::<Result<Vec<_>>>()?;
        let resolved = with_sort_keys(function, &order).over(&partition, &order, Some(frame));
        if function.is_distinct() {
            let message = "DISTINCT cannot go over a window. To count, use `size(collect_set(...) OVER ...)`.";
            return Err(
                Error::analysis("DISTINCT_WINDOW_FUNCTION_UNSUPPORTED", "0A000", message)
                    .with("windowExpr", resolved.quoted()),
            );
        }
        Ok(resolved.with_origin(window.origin().clone()))
    }

    fn checked_frame(&self, frame: &Frame, window: &WindowParts) -> Result<Frame> {
        let backwards = |kind| frame_mismatch(kind, frame, "This frame ends before it starts.");
        if frame.start == Bound::UnboundedFollowing || frame.end == Bound::UnboundedPreceding {
            let quoted = |bound: &Bound| format!("\"{}\"", bound.print(Style::Sql));
            return Err(backwards("INVALID_BOUND")
                .with("lower", quoted(&frame.start))
                .with("upper", quoted(&frame.end)));
        }
        let bound = |bound: &Bound, side: &str| {
            let offset = |written| self.frame_offset(written, side, frame, window);
            match bound {
                Bound::Preceding(written) => offset(written).map(Bound::Preceding),
                Bound::Following(written) => offset(written).map(Bound::Following),
                fixed => Ok(fixed.clone()),
            }
        };
        let (start, end) = (bound(&frame.start, "lower")?, bound(&frame.end, "upper")?);
        if steps(&start)
            .zip(steps(&end))
            .is_some_and(|(start, end)| start > end)
        {
            return Err(backwards("WRONG_COMPARISON").with("comparison", "less than or equal"));
        }
        Ok(Frame {
            unit: frame.unit,
            start,
            end,
        })
    }

    /// How far the `lower` or `upper` side of a frame lies from the current row, as a literal.
    fn frame_offset(
        &self,
        written: &Expr,
        side: &str,
        frame: &Frame,
        window: &WindowParts,
    ) -> Result<Expr> {
        const MEASURES: &str =
            r#"("NUMERIC" or "INTERVAL DAY TO SECOND" or "INTERVAL YEAR TO MONTH" or "INTERVAL")"#;
        let value = self.resolve(written, &super::Scope::default())?;
        if !value.is_constant() {
            let message = "The bounds of a frame are constants.";
            return Err(frame_mismatch("WITHOUT_FOLDABLE", frame, message)
                .with("location", side)
                .with("expression", value.quoted()));
        }
        let unaccepted = |found: &DataType, expected: &str, message: &str| {
            frame_mismatch("UNACCEPTED_TYPE", frame, message)
                .with("location", side)
                .with("exprType", found.quoted())
                .with("expectedType", expected)
        };
        let to = match (frame.unit, window.order) {
            (FrameUnit::Rows, _) if value.data_type().is_integral() => DataType::Int,
            (FrameUnit::Rows, _) => {
                return Err(unaccepted(value.data_type(), "\"INT\"", "ROWS counts in whole numbers."));
            }
            (_, []) => {
                return Err(range_mismatch("WITHOUT_ORDER", window, "A RANGE frame needs an ORDER BY."));
            }
            (_, [key]) => offset_type(key.data_type(), value.data_type()).ok_or_else(|| {
                let along = key.data_type();
                let message = format!(
                    "A range of `{}` cannot be measured along values of type {along}. Order by a number, or use ROWS.",
                    value.sql(),
                );
                match along {
                    DataType::String | DataType::Boolean => unaccepted(along, MEASURES, &message),
                    _ => range_mismatch("INVALID_TYPE", window, &message)
                        .with("orderSpecType", along.quoted())
                        .with("valueBoundaryType", value.data_type().quoted()),
                }
            })?,
            (_, keys) => {
                let message = "A RANGE frame with an offset needs exactly one sort key. Did you mean ROWS?";
                return Err(range_mismatch("MULTI_ORDER", window, message).with("orderSpec", crate::list(keys, ",")));
            }
        };
        let offset = Evaluator::constant(&value.coerce(&to, self.settings.semantics))?;
        Ok(Expr::literal(offset))
    }
}

pub(super) fn check_function(function: &Expr) -> Result<()> {
    if matches!(function.role(), Some(Role::Aggregate | Role::Window)) {
        return Ok(());
    }
    let message = format!(
        "`{}` cannot go over a window. Aggregates can, and functions such as `rank` and `lag`.",
        function.sql()
    );
    Err(
        Error::analysis("UNSUPPORTED_EXPR_FOR_WINDOW", "42P20", message)
            .with("sqlExpr", function.quoted()),
    )
}

fn frame_mismatch(kind: &str, frame: &Frame, message: &str) -> Error {
    let condition = format!("DATATYPE_MISMATCH.SPECIFIED_WINDOW_FRAME_{kind}");
    Error::analysis(&condition, "42K09", message)
        .with("sqlExpr", format!("\"{}\"", frame.print(Style::Sql)))
}

/// A frame that does not go with the order of its window.
fn range_mismatch(kind: &str, window: &WindowParts, message: &str) -> Error {
    let spec = WindowSpec {
        partition_keys: window.partition.len(),
        frame: window.frame.cloned(),
    };
    let keys: Vec<_> = window
        .partition
        .iter()
        .chain(window.order)
        .map(Expr::sql)
        .collect();
    let condition = format!("DATATYPE_MISMATCH.RANGE_FRAME_{kind}");
    Error::analysis(&condition, "42K09", message)
        .with("sqlExpr", format!("\"{}\"", spec.print(&keys, Style::Sql)))
}

pub(super) fn undefined(name: &str) -> Error {
    let message = format!("There is no window `{name}`. Define it with `WINDOW {name} AS (...)`.");
    Error::analysis("MISSING_WINDOW_SPECIFICATION", "42P20", message)
        .with("windowName", name)
        .with("docroot", DOCUMENTATION)
}

fn fixed_frame(function: &Expr) -> Option<FixedFrame> {
    let ExprKind::Call(call) = function.kind() else {
        return None;
    };
    let Implementation::Window(implementation) = &call.binding.implementation else {
        return None;
    };
    implementation.fixed_frame()
}

fn required_frame(fixed: FixedFrame, function: &Expr, parts: &WindowParts) -> Result<Frame> {
    let row = |ahead: i32| Bound::Following(Expr::literal(ahead));
    let required = match fixed {
        FixedFrame::RowsSoFar => from_first_row(FrameUnit::Rows, Bound::CurrentRow),
        FixedFrame::RangeSoFar => from_first_row(FrameUnit::Range, Bound::CurrentRow),
        FixedFrame::RowAt(ahead) => Frame {
            unit: FrameUnit::Rows,
            start: row(ahead),
            end: row(ahead),
        },
    };
    let Some(written) = parts.frame.filter(|written| **written != required) else {
        return Ok(required);
    };
    let name = function.as_call().map_or("", |(name, _)| name);
    let message =
        format!("`{name}` has a frame of its own. Use a window without ROWS or RANGE for it.");
    Err(match fixed {
        FixedFrame::RowAt(_) => {
            Error::analysis("_LEGACY_ERROR_TEMP_1035", "", message).with("prettyName", name)
        }
        _ => Error::analysis("_LEGACY_ERROR_TEMP_1036", "", message)
            .with("wf", written.print(Style::Plan))
            .with("required", required.print(Style::Plan)),
    })
}

fn from_first_row(unit: FrameUnit, end: Bound) -> Frame {
    Frame {
        unit,
        start: Bound::UnboundedPreceding,
        end,
    }
}

/// The type in which a range along `key` is measured.
fn offset_type(key: &DataType, offset: &DataType) -> Option<DataType> {
    use DataType::*;
    let is_interval = matches!(
        offset,
        YearMonthInterval { .. } | DayTimeInterval { .. } | CalendarInterval
    );
    match key {
        _ if key.is_numeric() && offset.is_numeric() => Some(key.clone()),
        Date if offset.is_integral() => Some(Int),
        Date | Timestamp | TimestampNtz if is_interval => Some(offset.clone()),
        _ if is_interval && std::mem::discriminant(key) == std::mem::discriminant(offset) => {
            Some(key.clone())
        }
        _ => None,
    }
}

/// How far ahead of the current row a bound lies, if that is a whole number.
fn steps(bound: &Bound) -> Option<i64> {
    let distance = bound.offset()?.as_literal()?.as_i64()?;
    if matches!(bound, Bound::Preceding(_)) {
        distance.checked_neg()
    } else {
        Some(distance)
    }
}

fn unordered(function: &Expr) -> Error {
    let name = function.as_call().map_or("", |(name, _)| name);
    let message = format!(
        "`{name}` needs to know the order of the rows. Give its window an `orderBy`, or in SQL an ORDER BY."
    );
    Error::analysis("WINDOW_FUNCTION_FRAME_NOT_ORDERED", "42601", message)
        .with("wf_name", name)
        .with("wf_expr", function.full_sql())
}

/// Spark makes the sort keys the arguments of a rank.
fn with_sort_keys(function: &Expr, order: &[Expr]) -> Expr {
    match function.as_call() {
        Some(("rank" | "dense_rank" | "percent_rank", _)) => {
            function.with_children(order.iter().flat_map(Expr::children).cloned().collect())
        }
        _ => function.clone(),
    }
}
