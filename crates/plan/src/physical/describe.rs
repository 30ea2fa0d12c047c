//! Each operator's name, and its line in `explain`.

use kindling_protocol::DataType;

use super::statistics::typical_size;
use super::{
    AggregateCall, Aggregation, Cut, Detail, JoinMethod, Joining, Mode, Operator, Physical,
    ShuffleCause, Side, Strategy, Windowing,
};
use crate::logical::matrix;
use crate::{Expr, Generate, Range, Sample, list};

impl Physical {
    /// Spark's name for the operator.
    pub fn name(&self) -> String {
        match &self.operator {
            Operator::Scan(scan) => return scan.name(),
            Operator::LocalTableScan { .. } => "LocalTableScan",
            Operator::EmptyRelation { .. } => "EmptyRelation",
            Operator::OneRow => "Scan OneRowRelation",
            Operator::Range { .. } => "Range",
            Operator::ColumnarToRow => "ColumnarToRow",
            Operator::Project(_) => "Project",
            Operator::Filter(_) => "Filter",
            Operator::Expand(_) => "Expand",
            Operator::Aggregate(aggregation) => match aggregation.strategy {
                Strategy::Hash => "HashAggregate",
                Strategy::ObjectHash => "ObjectHashAggregate",
                Strategy::Sort => "SortAggregate",
            },
            Operator::Sort { .. } => "Sort",
            Operator::Exchange { .. } => "Exchange",
            Operator::Broadcast { .. } => "BroadcastExchange",
            Operator::Join(join) => join.method.name(),
            Operator::PythonAggregate(_) => "ArrowAggregatePython",
            Operator::Window(windowing) if windowing.eval_type().is_some() => "ArrowWindowPython",
            Operator::Window(_) => "Window",
            Operator::WindowGroupLimit { .. } => "WindowGroupLimit",
            Operator::Generate(_) => "Generate",
            Operator::EvalPython(eval) => eval.name(),
            Operator::EvalPythonTable(generate) => generate.python_name(),
            Operator::Apply(apply) => return apply.name(),
            Operator::Sample(_) => "Sample",
            Operator::UnionLoop { .. } => "UnionLoop",
            Operator::LocalLimit(_) => "LocalLimit",
            Operator::GlobalLimit(_) => "GlobalLimit",
            Operator::CollectLimit(_) => "CollectLimit",
            Operator::TakeOrdered { .. } => "TakeOrderedAndProject",
            Operator::Union => "Union",
            Operator::Coalesce(_) => "Coalesce",
        }
        .to_string()
    }

    /// The operator's line.
    pub fn describe(&self, detail: Detail) -> String {
        let output = || list(&*self.output, ", ");
        let arguments = match &self.operator {
            Operator::Scan(scan) => return scan.describe(),
            Operator::LocalTableScan { rows, .. } if self.output.is_empty() => {
                (if rows.rows == 0 { " <empty>" } else { "" }).to_string()
            }
            Operator::LocalTableScan { rows, .. } => format!(
                " {}[{}]",
                if rows.rows == 0 { "<empty>, " } else { "" },
                output()
            ),
            Operator::EvalPython(eval) => return eval.to_string(),
            Operator::EvalPythonTable(generate) => return generate.describe_python(&self.output),
            Operator::EmptyRelation { plan_id, .. } => format!(" [plan_id={plan_id}]"),
            Operator::OneRow => "[]".to_string(),
            Operator::Range {
                range: Range {
                    start, end, step, ..
                },
                partitions,
            } => {
                format!(" ({start}, {end}, step={step}, splits={partitions})")
            }
            Operator::Project(outputs) if outputs.is_empty() => String::new(),
            Operator::ColumnarToRow | Operator::Union => String::new(),
            Operator::Project(outputs) => format!(" [{}]", list(outputs, ", ")),
            Operator::Filter(condition) => format!(" {}", condition.standing_alone()),
            Operator::Expand(projections) => format!(" {}, [{}]", matrix(projections), output()),
            Operator::Aggregate(aggregation) => match detail {
                Detail::Simple => format!("({})", describe_aggregation(aggregation)),
                Detail::Verbose => format!(
                    "({}, output=[{}])",
                    describe_aggregation(aggregation),
                    output()
                ),
            },
            Operator::Sort { order, global } => format!(" [{}], {global}, 0", list(order, ", ")),
            Operator::Exchange { cause, plan_id } => {
                let cause = match cause {
                    ShuffleCause::EnsureRequirements => "ENSURE_REQUIREMENTS",
                    ShuffleCause::RepartitionByColumn => "REPARTITION_BY_COL",
                    ShuffleCause::RepartitionByNumber => "REPARTITION_BY_NUM",
                    ShuffleCause::RebalanceEvenly => "REBALANCE_PARTITIONS_BY_NONE",
                    ShuffleCause::RebalanceByColumn => "REBALANCE_PARTITIONS_BY_COL",
                };
                format!(" {}, {cause}, [plan_id={plan_id}]", self.partitioning)
            }
            Operator::LocalLimit(count) | Operator::Coalesce(count) => format!(" {count}"),
            Operator::Broadcast {
                keys,
                null_aware,
                plan_id,
            } => {
                let mode = match self.children.as_slice() {
                    [input] if !keys.is_empty() => format!(
                        "HashedRelationBroadcastMode(List({}),{null_aware})",
                        describe_hashed_keys(keys, input)
                    ),
                    _ => "IdentityBroadcastMode".to_string(),
                };
                format!(" {mode}, [plan_id={plan_id}]")
            }
            // Spark marks it as if it read a column that it lacks.
            Operator::PythonAggregate(aggregation) => {
                return format!("!{} {aggregation}", self.name());
            }
            Operator::Join(join) if join.is_skewed => format!("(skew=true){}", describe_join(join)),
            Operator::Join(join) => describe_join(join),
            Operator::Window(windowing) => match windowing.eval_type() {
                Some(eval_type) => format!("{}, {eval_type}", describe_window(windowing)),
                None => describe_window(windowing),
            },
            Operator::WindowGroupLimit { limit, is_final } => {
                let keys = unless_empty(&limit.partition) + &unless_empty(&limit.order);
                let step = if *is_final { "Final" } else { "Partial" };
                format!(
                    "{}, {}, {}, {step}",
                    keys.trim_start_matches(','),
                    limit.rank,
                    limit.limit
                )
            }
            Operator::Generate(Generate {
                generator,
                outer,
                generated,
                ..
            }) => {
                let kept = &self.output[..self.output.len() - generated.len()];
                format!(
                    " {generator}{}, {outer}{}",
                    unless_empty(kept),
                    unless_empty(generated)
                )
            }
            Operator::Sample(Sample {
                lower,
                upper,
                with_replacement,
                seed,
            }) => {
                format!(" {lower:?}, {upper:?}, {with_replacement}, {seed}")
            }
            Operator::Apply(apply) => format!(" {apply}"),
            Operator::UnionLoop { .. } => format!(" [{}]", output()),
            Operator::CollectLimit(Cut {
                offset: 0,
                limit: Some(limit),
            }) => format!(" {limit}"),
            Operator::GlobalLimit(Cut { offset, limit })
            | Operator::CollectLimit(Cut { offset, limit }) => {
                format!(" {}, {offset}", limit.map_or(-1, |limit| limit as i64))
            }
            Operator::TakeOrdered { cut, order, .. } => {
                let offset = match cut.offset {
                    0 => String::new(),
                    offset => format!(" offset={offset},"),
                };
                format!(
                    "(limit={},{offset} orderBy=[{}], output=[{}])",
                    cut.end(),
                    list(order, ","),
                    list(&*self.output, ",")
                )
            }
        };
        self.name() + &arguments
    }
}

/// Spark leaves an empty list out of an operator's line.
fn unless_empty<T: std::fmt::Display>(items: &[T]) -> String {
    match items {
        [] => String::new(),
        _ => format!(", [{}]", list(items, ", ")),
    }
}

fn describe_join(join: &Joining) -> String {
    let Joining {
        kind,
        build,
        null_aware,
        is_skewed,
        ..
    } = join;
    let [left, right] = join.keys.each_ref().map(|keys| list(keys, ", "));
    let condition = join.condition.as_ref();
    let rest = condition
        .map(|rest| format!(", {rest}"))
        .unwrap_or_default();
    match join.method {
        JoinMethod::BroadcastHash => {
            format!(" [{left}], [{right}], {kind}, Build{build:?}{rest}, {null_aware}, {is_skewed}")
        }
        JoinMethod::ShuffledHash => format!(" [{left}], [{right}], {kind}, Build{build:?}{rest}"),
        JoinMethod::SortMerge => format!(" [{left}], [{right}], {kind}{rest}"),
        JoinMethod::BroadcastNestedLoop => format!(" Build{build:?}, {kind}{rest}"),
        JoinMethod::Cartesian => condition.map(|all| format!(" {all}")).unwrap_or_default(),
    }
}

/// The keys by the positions of their columns. Spark packs small integers into one `bigint`.
fn describe_hashed_keys(keys: &[Expr], input: &Physical) -> String {
    let mut by_position = |node: &Expr| {
        Ok(node.as_column().and_then(|column| {
            let position = input.output.iter().position(|own| own.id == column.id)?;
            let nullable = input.output[position].nullable && !is_checked(node, input);
            let text = format!("input[{position}, {}, {nullable}]", column.data_type);
            Some(Expr::literal(text.as_str()))
        }))
    };
    let texts: Vec<_> = keys
        .iter()
        .map(|key| {
            key.replace(&mut by_position)
                .unwrap_or(key.clone())
                .to_string()
        })
        .collect();
    let bits = |key: &Expr| 8 * typical_size(key.data_type());
    if !keys.iter().all(|key| key.data_type().is_integral())
        || keys.iter().map(bits).sum::<u128>() > 64
    {
        return texts.join(", ");
    }
    keys.iter()
        .zip(texts)
        .fold(String::new(), |packed, (key, text)| {
            let wide = match key.data_type() {
                DataType::Long => text,
                _ => format!("cast({text} as bigint)"),
            };
            match packed.is_empty() {
                true => wide,
                false => format!(
                    "(shiftleft({packed}, {}) | ({wide} & {}))",
                    bits(key),
                    (1_u128 << bits(key)) - 1
                ),
            }
        })
}

/// Whether a filter below has dropped the column's NULLs. A projection forgets that.
fn is_checked(column: &Expr, rows: &Physical) -> bool {
    let is_check = |part: &Expr| matches!(part.as_call(), Some(("isnotnull", [value])) if value.nodes().any(|it| it == column));
    let in_input =
        |index: usize| (rows.children.get(index)).is_some_and(|input| is_checked(column, input));
    match &rows.operator {
        Operator::Filter(condition) => condition.conjuncts().iter().any(is_check) || in_input(0),
        Operator::Join(join) => [Side::Left, Side::Right]
            .into_iter()
            .any(|side| join.kind.can_split(side) && in_input(side as usize)),
        Operator::Exchange { .. }
        | Operator::Sort { .. }
        | Operator::LocalLimit(_)
        | Operator::GlobalLimit(_)
        | Operator::Coalesce(_)
        | Operator::Sample(_)
        | Operator::Window(_) => in_input(0),
        _ => false,
    }
}

fn describe_window(
    Windowing {
        calls,
        partition,
        order,
    }: &Windowing,
) -> String {
    let outputs = list(calls.iter().map(|call| &call.output), ", ");
    format!(
        " [{outputs}]{}{}",
        unless_empty(partition),
        unless_empty(order)
    )
}

fn describe_aggregation(aggregation: &Aggregation) -> String {
    let label = if aggregation.strategy == Strategy::Sort {
        "key"
    } else {
        "keys"
    };
    format!(
        "{label}=[{}], functions=[{}]",
        list(&aggregation.keys, ", "),
        list(&aggregation.calls, ", ")
    )
}

impl std::fmt::Display for AggregateCall {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let text = self.call.to_string();
        // The filter has done its work by the time partial results are merged.
        let is_spent = self.filter.is_some() && !self.reads_rows();
        let bare = text.rsplit_once(" FILTER (").filter(|_| is_spent);
        write!(
            f,
            "{}{}",
            self.prefix(),
            bare.map_or(&*text, |(bare, _)| bare)
        )
    }
}

impl AggregateCall {
    pub(super) fn prefix(&self) -> &'static str {
        match self.mode {
            Mode::Partial => "partial_",
            Mode::Merge => "merge_",
            Mode::Final | Mode::Complete => "",
        }
    }
}
