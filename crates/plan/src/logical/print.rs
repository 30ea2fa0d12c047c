//! Logical plans as `explain` prints them.

use std::fmt;

use crate::tree_text::{self, list};
use crate::{Expr, ExprKind, Plan, PlanKind, Range, Sample};

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.drawn(&|_| String::new()))
    }
}

impl Plan {
    /// The tree, with something more at the end of each operator's first line.
    pub(crate) fn drawn(&self, suffix: &dyn Fn(&Plan) -> String) -> String {
        tree_text::draw(self, |node| {
            let mut line = node.line();
            line.insert_str(line.find('\n').unwrap_or(line.len()), &suffix(node));
            let subqueries = node.kind().subqueries().into_iter();
            (line, subqueries.chain(node.children()).collect())
        })
    }

    /// This operator's line. A tick marks one that is not resolved.
    pub(crate) fn line(&self) -> String {
        let resolved = self.is_analyzed() || matches!(self.kind(), PlanKind::OneRowRelation);
        format!("{}{}", if resolved { "" } else { "'" }, describe(self))
    }
}

fn describe(plan: &Plan) -> String {
    match plan.kind() {
        PlanKind::UnresolvedRelation(name) => {
            format!("UnresolvedRelation [{}], [], false", name.join(", "))
        }
        PlanKind::UnresolvedInlineTable { names, rows } => {
            format!(
                "UnresolvedInlineTable [{}], {}",
                names.join(", "),
                matrix(rows)
            )
        }
        PlanKind::UnresolvedTableFunction { name, arguments } => {
            format!(
                "UnresolvedTableValuedFunction [{name}], [{}], false",
                list(arguments, ", ")
            )
        }
        PlanKind::UnresolvedWith { names, .. } => format!("CTE [{}]", names.join(", ")),
        PlanKind::UnresolvedColumnAliases(names) => {
            format!("UnresolvedSubqueryColumnAliases [{}]", names.join(", "))
        }
        PlanKind::UnresolvedHaving(condition) => format!("UnresolvedHaving {condition}"),
        PlanKind::UnresolvedQualify(condition) => format!("UnresolvedQualify {condition}"),
        PlanKind::UnresolvedUsingJoin { kind, columns } => match columns {
            Some(columns) => format!("Join UsingJoin({kind}, [{}])", columns.join(", ")),
            None => format!("Join NaturalJoin({kind})"),
        },
        PlanKind::UnresolvedGenerate {
            generator,
            outer,
            qualifier,
            names,
        } => {
            let names = list(names.iter().map(|name| format!("'{name}")), ", ");
            format!("Generate {generator}, {outer}, {qualifier}, [{names}]")
        }
        PlanKind::UnresolvedHint { name, arguments } if arguments.is_empty() => {
            format!("UnresolvedHint {name}")
        }
        PlanKind::UnresolvedHint { name, arguments } => {
            format!("UnresolvedHint {name}, [{}]", list(arguments, ", "))
        }
        PlanKind::UnresolvedGroupingSets(grouping) => {
            format!(
                "Aggregate [groupingsets({})], [{}]",
                matrix(&grouping.sets),
                named(&grouping.outputs)
            )
        }
        PlanKind::UnresolvedPivot(pivot) => format!(
            "Pivot {}, [{}], [{}]",
            pivot.column,
            list(&pivot.values, ", "),
            list(&pivot.aggregates, ", ")
        ),
        PlanKind::UnresolvedUnpivot(unpivot) => {
            format!(
                "Unpivot {}, [{}]",
                unpivot.label_column,
                unpivot.value_columns.join(", ")
            )
        }
        PlanKind::UnresolvedSample { fraction, .. } => format!("Sample 0.0, {fraction:?}, false"),
        PlanKind::UnresolvedSet(values) => format!("Project [*, {}]", list(values, ", ")),
        PlanKind::Intersect { all } => format!("Intersect{} {all}", if *all { " All" } else { "" }),
        PlanKind::Except { all } => format!("Except{} {all}", if *all { " All" } else { "" }),
        PlanKind::Join(join) => format!("Join {join}"),
        PlanKind::LateralJoin(join) => format!("LateralJoin {join}"),
        PlanKind::Hint(hint) => format!("ResolvedHint {hint}"),
        PlanKind::Window {
            functions,
            partition,
            order,
        } => {
            let lists = [functions, partition, order]
                .into_iter()
                .filter(|exprs| !exprs.is_empty());
            format!(
                "Window {}",
                lists
                    .map(|exprs| format!("[{}]", list(exprs, ", ")))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        PlanKind::Generate(generate) => format!(
            "Generate {}, {}, [{}]",
            generate.generator,
            generate.outer,
            list(&generate.generated, ", ")
        ),
        PlanKind::Sample(Sample {
            lower,
            upper,
            with_replacement,
            seed,
        }) => {
            format!("Sample {lower:?}, {upper:?}, {with_replacement}, {seed}")
        }
        PlanKind::UnresolvedPythonTable(call) => format!("Generate {call}, false"),
        PlanKind::EvalPythonTable(generate) => generate.describe_python(plan.output()),
        PlanKind::EvalPython(eval) => eval.to_string(),
        PlanKind::Apply(apply) => format!("{} {apply}", apply.name()),
        PlanKind::Offset(count) => format!("Offset {count}"),
        PlanKind::UnionLoop { output, .. } => format!("UnionLoop [{}]", list(output, ", ")),
        PlanKind::UnionLoopRef { output, .. } => {
            format!("UnionLoopRef [{}], false", list(output, ", "))
        }
        PlanKind::Relation { table, output } => table.describe(output),
        PlanKind::LocalRelation { output, rows } => {
            let empty = if rows.rows == 0 { "<empty>, " } else { "" };
            format!("LocalRelation {empty}[{}]", list(output, ", "))
        }
        PlanKind::Range(Range {
            start,
            end,
            step,
            partitions,
            ..
        }) => {
            let splits = partitions
                .map(|count| format!(", splits=Some({count})"))
                .unwrap_or_default();
            format!("Range ({start}, {end}, step={step}{splits})")
        }
        PlanKind::OneRowRelation => "OneRowRelation".to_string(),
        PlanKind::Project(outputs) if outputs.is_empty() => "Project".to_string(),
        PlanKind::Project(outputs) => format!("Project [{}]", named(outputs)),
        PlanKind::Filter(condition) => format!("Filter {condition}"),
        PlanKind::Aggregate { keys, outputs } if keys.is_empty() => {
            format!("Aggregate [{}]", named(outputs))
        }
        PlanKind::Aggregate { keys, outputs } => {
            format!("Aggregate [{}], [{}]", list(keys, ", "), named(outputs))
        }
        PlanKind::Sort { order, global } => format!("Sort [{}], {global}", list(order, ", ")),
        PlanKind::GlobalLimit(count) => format!("GlobalLimit {count}"),
        PlanKind::LocalLimit(count) => format!("LocalLimit {count}"),
        PlanKind::Expand {
            projections,
            output,
        } => format!("Expand {}, [{}]", matrix(projections), list(output, ", ")),
        PlanKind::Distinct => "Distinct".to_string(),
        PlanKind::Deduplicate(keys) => format!("Deduplicate [{}]", list(keys, ", ")),
        PlanKind::Union => "Union false, false".to_string(),
        PlanKind::Repartition {
            partitions,
            shuffle,
        } => format!("Repartition {partitions}, {shuffle}"),
        PlanKind::RepartitionByExpression { keys, partitions } => {
            let count = partitions
                .map(|count| format!(", {count}"))
                .unwrap_or_default();
            format!("RepartitionByExpression [{}]{count}", list(keys, ", "))
        }
        PlanKind::SubqueryAlias(name) => format!("SubqueryAlias {name}"),
        PlanKind::View { name, output } => format!("View (`{name}`, [{}])", list(output, ", ")),
    }
}

/// A select list, in which an item that has yet to be named says so.
fn named(outputs: &[Expr]) -> String {
    let item = |output: &Expr| match output.kind() {
        ExprKind::Column(_)
        | ExprKind::Alias { .. }
        | ExprKind::UnresolvedColumn(_)
        | ExprKind::UnresolvedStar(_) => output.to_string(),
        _ => format!("unresolvedalias({output})"),
    };
    list(outputs.iter().map(item), ", ")
}

pub(crate) fn matrix(rows: &[Vec<Expr>]) -> String {
    format!(
        "[{}]",
        list(
            rows.iter().map(|row| format!("[{}]", list(row, ", "))),
            ", "
        )
    )
}
