//! Joins: on a condition, on columns of the same name, and lateral.

use std::collections::HashSet;

use kindling_protocol::{DataType, Error, Origin, Result};

use super::expression::strip_aliases;
use super::hidden_columns::with_join_keys;
use super::operators::{NOT_PER_ROW, refuse_in_operator};
use super::suggest::{advice, backticked};
use super::{Analyzer, Scope};
use crate::{Attribute, Contents, Expr, ExprKind, Join, JoinKind, Name, Plan, PlanKind};

impl Analyzer<'_> {
    pub(super) fn join(
        &self,
        join: &Join,
        left: &Plan,
        right: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let renewed = apart_from(left, right)?;
        let across = |condition: &Expr| {
            condition.replace(&mut |node| Ok(across_sides(node, left, right, &renewed)))
        };
        let join = Join {
            condition: join.condition.as_ref().map(across).transpose()?,
            ..join.clone()
        };
        self.joined(PlanKind::Join, &join, [left.clone(), renewed], origin)
    }

    /// `right` has yet to be analyzed, as it may read the columns of `left`.
    pub(super) fn lateral_join(
        &self,
        join: &Join,
        left: &Plan,
        right: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        if !matches!(
            join.kind,
            JoinKind::Inner | JoinKind::Cross | JoinKind::LeftOuter
        ) {
            let message = "A lateral join is an inner, a cross or a left join.";
            return Err(Error::parse("INVALID_LATERAL_JOIN_TYPE", "42613", message)
                .with("joinType", join.kind.sql()));
        }
        let right = self
            .within(left.output())
            .analyze(right)?
            .renewed_apart_from(left)?;
        self.joined(PlanKind::LateralJoin, join, [left.clone(), right], origin)
    }

    fn joined(
        &self,
        node: fn(Join) -> PlanKind,
        join: &Join,
        sides: [Plan; 2],
        origin: &Origin,
    ) -> Result<Plan> {
        let Some(written) = &join.condition else {
            return Ok(Plan::analyzed(node(join.clone()), sides.into(), origin));
        };
        let [left, right] = &sides;
        let columns = [left.output(), right.output()].concat();
        let condition = strip_aliases(&self.resolve(written, &Scope::over(&columns, &sides))?)?;
        check_condition(&condition).map_err(|error| error.at(written.origin()))?;
        let read: Vec<_> = condition.columns().collect();
        let widened = sides
            .iter()
            .map(|side| with_join_keys(side, &read))
            .collect();
        let condition = condition.coerce(&DataType::Boolean, self.settings.semantics);
        let plan = Plan::analyzed(node(join.on(&[condition])?), widened, origin);
        let visible = join.kind.output(left.output(), right.output());
        if plan.output().len() == visible.len() {
            return Ok(plan);
        }
        Ok(plan
            .giving(visible.iter().map(Expr::column).collect())
            .hiding_keys(true))
    }

    /// Each key comes first in the result, and once.
    pub(super) fn using_join(
        &self,
        kind: &JoinKind,
        names: Option<&[Name]>,
        [left, right]: [&Plan; 2],
        origin: &Origin,
    ) -> Result<Plan> {
        let right = apart_from(left, right)?;
        let is_shared = |column: &&Attribute| {
            right
                .output()
                .iter()
                .any(|own| self.settings.same_name(&own.name, &column.name))
        };
        let shared = || {
            left.output()
                .iter()
                .filter(is_shared)
                .map(|column| column.name.clone())
                .collect()
        };
        let (mut keys, mut conditions) = (Vec::new(), Vec::new());
        for name in &names.map_or_else(shared, <[Name]>::to_vec) {
            let pair = [
                self.key(name, left, "left")?,
                self.key(name, &right, "right")?,
            ];
            conditions.push(self.call("=", &pair.each_ref().map(Expr::column), origin)?);
            keys.push(pair);
        }
        let join = left.joined(&right, kind.clone(), &conditions, origin)?;
        let given = |key: &Attribute| {
            Expr::column(
                join.output()
                    .iter()
                    .find(|own| own.id == key.id)
                    .unwrap_or(key),
            )
        };
        let merged = |[ours, theirs]: &[Attribute; 2]| match kind {
            JoinKind::RightOuter => Ok(given(theirs)),
            JoinKind::FullOuter => Ok(self
                .apply("coalesce", &[given(ours), given(theirs)])?
                .alias(ours.name.clone())),
            _ => Ok(given(ours)),
        };
        let mut outputs = keys.iter().map(merged).collect::<Result<Vec<_>>>()?;
        outputs.extend(
            join.columns()
                .into_iter()
                .filter(|column| !column.reads_only(keys.as_flattened())),
        );
        Ok(join.giving(outputs).hiding_keys(true))
    }

    fn key(&self, name: &str, side: &Plan, which: &str) -> Result<Attribute> {
        let found = side
            .output()
            .iter()
            .find(|column| self.settings.same_name(&column.name, name));
        found.cloned().ok_or_else(|| {
            let mut names = Scope::of(side)
                .names()
                .into_iter()
                .map(str::to_string)
                .collect::<Vec<_>>();
            let advice = advice(
                name,
                &names.iter().map(String::as_str).collect::<Vec<_>>(),
                "columns",
            );
            names.sort();
            let quoted: Vec<_> = names.iter().map(|name| backticked(&[name])).collect();
            let message = format!("The {which} side of the join has no column `{name}`. {advice}");
            Error::analysis("UNRESOLVED_USING_COLUMN_FOR_JOIN", "42703", message)
                .with("colName", backticked(&Vec::from_iter(name.split('.'))))
                .with("side", which)
                .with("suggestion", quoted.join(", "))
        })
    }
}

/// `right`, with new column ids if it shares any with `left`, as in a self-join.
pub(super) fn apart_from(left: &Plan, right: &Plan) -> Result<Plan> {
    let all = |side: &Plan| {
        side.output()
            .iter()
            .cloned()
            .chain(super::hidden_columns::join_keys(side))
            .collect::<Vec<_>>()
    };
    let taken: HashSet<_> = all(left).iter().map(|column| column.id).collect();
    if all(right).iter().any(|column| taken.contains(&column.id)) {
        right.renewed_apart_from(left)
    } else {
        Ok(right.clone())
    }
}

/// `df.a == df.a` in a self-join is taken to compare the two sides, as nothing else makes sense.
fn across_sides(node: &Expr, left: &Plan, right: &Plan, renewed: &Plan) -> Option<Expr> {
    let (ExprKind::UnresolvedFunction { name, .. }, [first, second]) =
        (node.kind(), node.children())
    else {
        return None;
    };
    let id_of = |operand: &Expr| match (operand.kind(), operand.children()) {
        (ExprKind::UnresolvedFrameColumn(_), [value]) => value.as_column().map(|column| column.id),
        _ => operand.as_column().map(|column| column.id),
    };
    let id = id_of(first)
        .filter(|id| matches!(&**name, "=" | "==" | "<=>") && Some(*id) == id_of(second))?;
    let ours = left.output().iter().find(|column| column.id == id)?;
    let theirs = renewed
        .output()
        .get(right.output().iter().position(|column| column.id == id)?)?;
    Some(node.with_children(vec![Expr::column(ours), Expr::column(theirs)]))
}

fn check_condition(condition: &Expr) -> Result<()> {
    refuse_in_operator(
        std::slice::from_ref(condition),
        NOT_PER_ROW | Contents::DERIVED,
        "Join",
    )?;
    let data_type = condition.data_type();
    if !matches!(data_type, DataType::Boolean | DataType::Null) {
        let message = format!(
            "A join needs a condition, but `{}` is of type {data_type}. Compare it with something.",
            condition.sql()
        );
        return Err(
            Error::analysis("JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE", "42K0E", message)
                .with("joinCondition", condition.quoted())
                .with("conditionType", data_type.quoted()),
        );
    }
    if !condition.is_deterministic() {
        let message =
            "The condition of a join cannot be random. Make the random value a column first.";
        return Err(
            Error::analysis("INVALID_NON_DETERMINISTIC_EXPRESSIONS", "42K0E", message)
                .with("sqlExprs", condition.quoted()),
        );
    }
    Ok(())
}
