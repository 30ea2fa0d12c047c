//! `SELECT` with its `FROM`, `WHERE`, `GROUP BY` and `HAVING`, stacked in the order they apply.

use kindling_plan::{Expr, ExprKind, Plan, PlanKind};
use kindling_protocol::{DataType, Result};

use crate::lexer::TokenKind;
use crate::parser::Parser;

/// The functions that the parser knows to give a boolean.
const PREDICATES: &[&str] = &[
    "=",
    "<=>",
    "<",
    "<=",
    ">",
    ">=",
    "and",
    "or",
    "not",
    "isnull",
    "isnotnull",
    "in",
    "like",
    "rlike",
];

impl Parser<'_> {
    /// `source` is the relation of a query that starts with its `FROM`.
    pub(super) fn select(&mut self, source: Option<Plan>) -> Result<Plan> {
        let start = self.position();
        self.expect("SELECT")?;
        if self.peek().kind == TokenKind::Hint {
            return Err(self.unsupported("hints", self.position()));
        }
        let distinct = self.set_quantifier();
        let outputs = self.list(Self::named_expression)?;
        let source = match source {
            Some(source) => source,
            None if self.eat("FROM") => self.relation()?,
            None => Plan::new(PlanKind::OneRowRelation, Vec::new(), self.since(start)),
        };
        self.refuse(&["LATERAL VIEW"], "LATERAL VIEW")?;
        let input = self.where_clause(source)?;
        let keys = self.group_by()?;
        let having = self.having()?;
        self.refuse(&["QUALIFY"], "QUALIFY")?;

        // `HAVING` without `GROUP BY` makes one group of all the rows.
        let kind = match keys.or_else(|| having.is_some().then(Vec::new)) {
            Some(keys) => PlanKind::Aggregate { keys, outputs },
            None => PlanKind::Project(outputs),
        };
        let mut plan = input.then(kind, self.since(start));
        if let Some(condition) = having {
            let origin = condition.origin().clone();
            plan = plan.then(PlanKind::UnresolvedHaving(condition), origin);
        }
        if distinct {
            plan = plan.then(PlanKind::Distinct, self.since(start));
        }
        Ok(plan)
    }

    fn where_clause(&mut self, input: Plan) -> Result<Plan> {
        let start = self.position();
        if !self.eat("WHERE") {
            return Ok(input);
        }
        let condition = self.expression()?;
        Ok(input.then(PlanKind::Filter(condition), self.since(start)))
    }

    fn group_by(&mut self) -> Result<Option<Vec<Expr>>> {
        if !self.eat("GROUP") {
            return Ok(None);
        }
        self.expect("BY")?;
        let keys = self.list(|parser| {
            parser.refuse_grouping_sets(&["ROLLUP (", "CUBE (", "GROUPING SETS"])?;
            parser.expression()
        })?;
        self.refuse_grouping_sets(&["WITH ROLLUP", "WITH CUBE", "GROUPING SETS"])?;
        Ok(Some(keys))
    }

    fn refuse_grouping_sets(&mut self, phrases: &[&str]) -> Result<()> {
        self.refuse(phrases, "ROLLUP, CUBE and GROUPING SETS")
    }

    /// Unlike `WHERE`, it casts its condition to a boolean.
    fn having(&mut self) -> Result<Option<Expr>> {
        if !self.eat("HAVING") {
            return Ok(None);
        }
        let start = self.position();
        let condition = self.expression()?;
        if let ExprKind::UnresolvedFunction { name, .. } = condition.kind()
            && PREDICATES.contains(&&**name)
        {
            return Ok(Some(condition));
        }
        let cast = ExprKind::UnresolvedCast {
            to: DataType::Boolean,
            or_null: false,
        };
        self.node(cast, vec![condition], start).map(Some)
    }
}
