//! `INTERSECT` and `EXCEPT`, as joins and aggregates.

use kindling_protocol::{DataType, Result};

use crate::{Attribute, Contents, Expr, Generate, JoinKind, Plan, PlanKind};

/// The different rows of the left that the right has too.
pub fn replace_intersect(plan: &Plan) -> Result<Option<Plan>> {
    matches!(plan.kind(), PlanKind::Intersect { all: false })
        .then(|| matching(plan, JoinKind::LeftSemi))
        .transpose()
}

/// The different rows of the left that the right lacks.
pub fn replace_except(plan: &Plan) -> Result<Option<Plan>> {
    matches!(plan.kind(), PlanKind::Except { all: false })
        .then(|| matching(plan, JoinKind::LeftAnti))
        .transpose()
}

/// Where the right is a filter of the rows that the left reads, the opposite filter does it.
pub fn replace_except_with_filter(plan: &Plan) -> Result<Option<Plan>> {
    let (PlanKind::Except { all: false }, [left, right]) = (plan.kind(), plan.children()) else {
        return Ok(None);
    };
    let ((ours, _, our_rows), (theirs, tests, their_rows)) = (selection(left), selection(right));
    let is_plain = !plan.contains(Contents::RANDOM | Contents::SUBQUERY | Contents::OUTER_COLUMN);
    if tests.is_empty() || !is_plain || ours != theirs || !our_rows.same_result(their_rows) {
        return Ok(None);
    }
    let test = Expr::all_of(&tests)?;
    if !test.reads_only(right.output()) {
        return Ok(None);
    }
    let ids = right.output().iter().map(|column| column.id);
    let test = test.substitute(&ids.zip(left.columns()).collect())?;
    let fails = Expr::call("coalesce", &[test, Expr::literal(false)])?.passed_to("not")?;
    let rest = left.filtered(&[fails], plan.origin())?;
    Ok(Some(rest.under(PlanKind::Distinct, plan.origin())))
}

/// A plan as the places of the columns that it picks, its conditions, and the rows under those.
fn selection(plan: &Plan) -> (Vec<Option<usize>>, Vec<Expr>, &Plan) {
    let only_picks = matches!(plan.kind(), PlanKind::Project(all) if all.iter().all(|x| x.as_column().is_some()));
    let (mut rows, mut tests) = (
        plan.input().filter(|_| only_picks).unwrap_or(plan),
        Vec::new(),
    );
    while let (PlanKind::Filter(test), Some(input)) = (rows.kind(), rows.input()) {
        tests.insert(0, test.clone());
        rows = input;
    }
    let place = |column: &Attribute| rows.output().iter().position(|own| own.id == column.id);
    (plan.output().iter().map(place).collect(), tests, rows)
}

/// Each row as often as the side that has it less often.
pub fn rewrite_intersect_all(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Intersect { all: true } = plan.kind() else {
        return Ok(None);
    };
    let mark = |own: bool| match own {
        true => Expr::literal(true),
        false => Expr::null(&DataType::Boolean),
    };
    let (union, marks, keys) = marked(plan, |side| {
        vec![
            mark(side == 0).alias("vcol1"),
            mark(side == 1).alias("vcol2"),
        ]
    });
    let counts = [
        marks[0].passed_to("count")?.alias("vcol1_count"),
        marks[1].passed_to("count")?.alias("vcol2_count"),
    ];
    let outputs = [&counts[..], &keys].concat();
    let [ours, theirs] = counts.map(|count| count.reference());
    let has_some = |count: &Expr| Expr::call(">=", &[count.clone(), Expr::literal(1_i64)]);
    let aggregate = PlanKind::Aggregate {
        keys: keys.clone(),
        outputs,
    };
    let groups = (union.under(aggregate, plan.origin()))
        .filtered(&[has_some(&ours)?, has_some(&theirs)?], plan.origin())?;
    let is_more = Expr::call(">", &[ours.clone(), theirs.clone()])?;
    let times = Expr::call("if", &[is_more, theirs, ours])?.alias("min_count");
    let rows = groups.giving([&keys[..], std::slice::from_ref(&times)].concat());
    repeated(plan, &rows, &times.reference(), &keys).map(Some)
}

/// Each row as often as the left has it more than the right.
pub fn rewrite_except_all(plan: &Plan) -> Result<Option<Plan>> {
    let PlanKind::Except { all: true } = plan.kind() else {
        return Ok(None);
    };
    let (union, marks, keys) = marked(plan, |side| {
        vec![Expr::literal(if side == 0 { 1_i64 } else { -1 }).alias("vcol")]
    });
    let times = marks[0].passed_to("sum")?.alias("sum");
    let outputs = [&keys[..], std::slice::from_ref(&times)].concat();
    let aggregate = PlanKind::Aggregate {
        keys: keys.clone(),
        outputs,
    };
    let is_left = Expr::call(">", &[times.reference(), Expr::literal(0_i64)])?;
    let rows = union
        .under(aggregate, plan.origin())
        .filtered(&[is_left], plan.origin())?;
    repeated(plan, &rows, &times.reference(), &keys).map(Some)
}

fn matching(plan: &Plan, kind: JoinKind) -> Result<Plan> {
    let (left, right) = (&plan.children()[0], &plan.children()[1]);
    let join = left.joined(
        right,
        kind,
        &all_alike(&left.columns(), &right.columns())?,
        plan.origin(),
    )?;
    Ok(join.under(PlanKind::Distinct, plan.origin()))
}

/// `a <=> b` for each pair: equal, or both NULL.
pub(super) fn all_alike(left: &[Expr], right: &[Expr]) -> Result<Vec<Expr>> {
    left.iter()
        .zip(right)
        .map(|(a, b)| Expr::call("<=>", &[a.clone(), b.clone()]))
        .collect()
}

/// The union of the two sides, each with marks that tell it apart; the marks; and the other columns.
fn marked(plan: &Plan, marks: impl Fn(usize) -> Vec<Expr>) -> (Plan, Vec<Expr>, Vec<Expr>) {
    let sides = plan.children().iter().enumerate();
    let sides = sides.map(|(side, input)| input.giving([marks(side), input.columns()].concat()));
    let union = Plan::analyzed(PlanKind::Union, sides.collect(), plan.origin());
    let mut marks = union.columns();
    let keys = marks.split_off(marks.len() - plan.output().len());
    (union, marks, keys)
}

/// Each of `rows` so many `times`, with the columns of `plan`.
fn repeated(plan: &Plan, rows: &Plan, times: &Expr, keys: &[Expr]) -> Result<Plan> {
    let copy = |column: &Attribute| Attribute::fresh(&column.to_field());
    let generate = Generate {
        generator: Expr::call(
            "replicaterows",
            &[std::slice::from_ref(times), keys].concat(),
        )?,
        outer: false,
        generated: plan.output().iter().map(copy).collect(),
        dropped: Vec::new(),
    };
    let copies = rows.under(PlanKind::Generate(generate), plan.origin());
    Ok(copies.giving(plan.columns()))
}
