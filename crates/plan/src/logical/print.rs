//! Logical plans as `explain` prints them.

use std::fmt;

use crate::tree_text::{self, list};
use crate::{
    ColumnId, Contents, Expr, ExprKind, Generate, GroupingSets, Plan, PlanKind, Range, Sample,
    SubqueryKind,
};

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.drawn(&|_| String::new()))
    }
}

impl Plan {
    /// The tree, with something more at the end of each operator's first line.
    pub(crate) fn drawn(&self, suffix: &dyn Fn(&Plan) -> String) -> String {
        tree_text::draw(Line::Operator(self), |line| line.expand(suffix))
    }

    /// This operator's line. A tick marks one that is not resolved.
    pub(crate) fn line(&self) -> String {
        let tick = if self.seems_resolved() { "" } else { "'" };
        format!("{tick}{}", describe(self))
    }

    /// Spark counts as resolved an operator that has no name left to look up, analyzed or not.
    fn seems_resolved(&self) -> bool {
        use PlanKind::*;
        let is_found = |expr: &&Expr| match expr.kind() {
            ExprKind::UnresolvedFrameColumn(_) => true,
            _ => expr.is_resolved(),
        };
        match self.kind() {
            _ if self.is_analyzed() => true,
            OneRowRelation | UnresolvedWith { .. } => true,
            Project(outputs) if !outputs.iter().all(is_named) => false,
            Project(_)
            | Filter(_)
            | Sort { .. }
            | GlobalLimit(_)
            | LocalLimit(_)
            | Offset(_)
            | Distinct
            | Union
            | Intersect { .. }
            | Except { .. }
            | Join(_)
            | Sample(_)
            | Repartition { .. }
            | RepartitionByExpression { .. }
            | SubqueryAlias(_)
            | UnresolvedHint { .. } => {
                self.expressions().iter().all(is_found)
                    && self.children().iter().all(Plan::seems_resolved)
            }
            _ => false,
        }
    }
}

#[derive(Clone, Copy)]
enum Line<'a> {
    Operator(&'a Plan),
    /// One of the queries of a `WITH`.
    Definition(ColumnId, &'a Plan),
    /// The plans that an operator holds besides its inputs. They hang a step further in.
    Inner(&'a [&'a Plan]),
}

impl<'a> Line<'a> {
    fn expand(self, suffix: &dyn Fn(&Plan) -> String) -> (String, Vec<Line<'a>>) {
        let node = match self {
            Self::Operator(node) => node,
            Self::Definition(id, query) => {
                let text = format!("CTERelationDef {}, false", id.number());
                return (text, vec![Self::Operator(query)]);
            }
            Self::Inner(plans) => {
                return (
                    String::new(),
                    plans.iter().copied().map(Self::Operator).collect(),
                );
            }
        };
        let holders = node
            .expressions()
            .into_iter()
            .filter(|x| x.contains(Contents::SUBQUERY));
        let subqueries = holders.flat_map(Expr::nodes).filter_map(Expr::as_subquery);
        let shown = subqueries.map(|subquery| match subquery.kind {
            // Spark keeps the keys beside the plan, and does not show them.
            SubqueryKind::Pruning { .. } => subquery.plan.input().unwrap_or(&subquery.plan),
            _ => &subquery.plan,
        });
        let (mut inner, mut below) = (Vec::from_iter(shown), Vec::new());
        let inputs = match (node.kind(), node.children()) {
            (PlanKind::UnresolvedWith { .. }, [queries @ .., main]) => {
                inner.extend(queries);
                std::slice::from_ref(main)
            }
            (PlanKind::With(queries), main) => {
                below.extend(
                    queries
                        .iter()
                        .map(|(id, query)| Self::Definition(*id, query)),
                );
                main
            }
            (PlanKind::LateralJoin(_), [left, right]) => {
                inner.push(right);
                std::slice::from_ref(left)
            }
            (PlanKind::UnresolvedMethod(_), [operator]) => operator.children(),
            (PlanKind::CommonTable(_), _) => &[],
            (_, inputs) => inputs,
        };
        below.extend(inputs.iter().map(Self::Operator));
        let mut text = node.line();
        text.insert_str(text.find('\n').unwrap_or(text.len()), &suffix(node));
        if !inner.is_empty() {
            let drawn = tree_text::draw(Line::Inner(&inner), |line| line.expand(suffix));
            let rail = if below.is_empty() { "\n   " } else { "\n:  " };
            text.extend(drawn.lines().skip(1).flat_map(|line| [rail, line]));
        }
        (text, below)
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
                "Aggregate [{}], [{}]",
                sets(grouping),
                named(&grouping.outputs)
            )
        }
        PlanKind::UnresolvedPivot(pivot) => {
            let keys = pivot.keys.iter();
            let keys = keys.map(|keys| format!("List({}), ", list(keys, ", ")));
            format!(
                "Pivot {}{}, [{}], [{}]",
                String::from_iter(keys),
                pivot.column.standing_alone(),
                list(&pivot.values, ", "),
                list(&pivot.aggregates, ", ")
            )
        }
        PlanKind::UnresolvedMethod(words) => words.clone(),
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
        PlanKind::LateralJoin(join) => {
            let outer = plan.children().last().map(Plan::outer_columns);
            let outer = list(outer.unwrap_or_default(), " && ");
            format!(
                "LateralJoin lateral-subquery#{} [{outer}], {join}",
                plan.id().0
            )
        }
        PlanKind::Hint(hint) => format!("ResolvedHint {hint}"),
        PlanKind::Window {
            functions,
            partition,
            order,
        } => {
            format!("Window {}", lists(&[functions, partition, order]))
        }
        PlanKind::WindowGroupLimit(limit) => format!(
            "WindowGroupLimit {}, {}, {}",
            lists(&[&limit.partition, &limit.order]),
            limit.rank,
            limit.limit
        ),
        PlanKind::Generate(generate) => describe_generate(generate, plan),
        PlanKind::Sample(Sample {
            lower,
            upper,
            with_replacement,
            seed,
        }) => {
            format!("Sample {lower:?}, {upper:?}, {with_replacement}, {seed}, Bernoulli")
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
            let line = format!("LocalRelation {empty}[{}]", list(output, ", "));
            line.trim_end_matches(", []")
                .trim_end_matches(" []")
                .to_string()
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
        PlanKind::Filter(condition) => format!("Filter {}", condition.standing_alone()),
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
            format!("RepartitionByExpression{}", placement(keys, *partitions))
        }
        PlanKind::Rebalance { keys, partitions } => {
            format!("RebalancePartitions{}", placement(keys, *partitions))
        }
        PlanKind::With(_) => "WithCTE".to_string(),
        PlanKind::CommonTable(id) => {
            let columns = list(plan.output(), ", ");
            format!(
                "CTERelationRef {}, true, [{columns}], false, false",
                id.number()
            )
        }
        PlanKind::SubqueryAlias(name) => {
            let stored = plan.input().and_then(Plan::stored_name);
            format!("SubqueryAlias {}", stored.as_deref().unwrap_or(name))
        }
        PlanKind::View { name, output } => format!("View (`{name}`, [{}])", list(output, ", ")),
    }
}

fn describe_generate(generate: &Generate, plan: &Plan) -> String {
    let input = plan.input().map_or(&[][..], Plan::output);
    let dropped = (0..input.len()).filter(|place| generate.dropped.contains(&input[*place].id));
    let dropped = Vec::from_iter(dropped);
    let parts = [
        Some(generate.generator.to_string()),
        (!dropped.is_empty()).then(|| format!("[{}]", list(&dropped, ", "))),
        Some(generate.outer.to_string()),
        (generate.generated.first()).and_then(|first| Some(first.qualifier.as_ref()?.to_string())),
        Some(format!("[{}]", list(&generate.generated, ", "))),
    ];
    format!(
        "Generate {}",
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    )
}

fn placement(keys: &[Expr], partitions: Option<usize>) -> String {
    let keys = (!keys.is_empty()).then(|| format!(" [{}]", list(keys, ", ")));
    let count = partitions.map(|count| format!(" {count}"));
    Vec::from_iter(keys.into_iter().chain(count)).join(",")
}

/// Those of the lists that are not empty, each in brackets.
fn lists(all: &[&Vec<Expr>]) -> String {
    let filled = all.iter().filter(|exprs| !exprs.is_empty());
    Vec::from_iter(filled.map(|exprs| format!("[{}]", list(*exprs, ", ")))).join(", ")
}

/// `rollup(Vector(0), Vector(1), 'a, 'b)`: each set by its places, and then the keys.
fn sets(grouping: &GroupingSets) -> String {
    let mut keys = grouping.keys.clone();
    for key in grouping.sets.iter().flatten() {
        keys.extend((!keys.contains(key)).then(|| key.clone()));
    }
    let singly = Vec::from_iter(keys.iter().map(|key| vec![key.clone()]));
    let (name, groups) = if grouping.sets == GroupingSets::rollup(&singly) {
        ("rollup", &singly)
    } else if GroupingSets::cube(&singly).is_ok_and(|cube| cube == grouping.sets) {
        ("cube", &singly)
    } else {
        ("groupingsets", &grouping.sets)
    };
    let mut places = 0_usize..;
    let vector = |group: &Vec<Expr>| {
        let places = Vec::from_iter(places.by_ref().take(group.len()));
        format!("Vector({})", list(places, ", "))
    };
    let members = groups.iter().flatten().map(Expr::to_string);
    let parts = Vec::from_iter(groups.iter().map(vector).chain(members));
    format!("{name}({})", parts.join(", "))
}

/// A select list, in which an item that has yet to be named says so.
fn named(outputs: &[Expr]) -> String {
    let item = |output: &Expr| match is_named(output) {
        true => output.to_string(),
        false => format!("unresolvedalias({output})"),
    };
    list(outputs.iter().map(item), ", ")
}

fn is_named(output: &Expr) -> bool {
    matches!(
        output.kind(),
        ExprKind::Column(_)
            | ExprKind::Alias { .. }
            | ExprKind::UnresolvedColumn(_)
            | ExprKind::UnresolvedFrameColumn(_)
            | ExprKind::UnresolvedStar(_)
    )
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
