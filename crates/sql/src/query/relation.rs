//! What a `FROM` clause reads: a table, a subquery, `VALUES` or a table function, with its alias.

use kindling_plan::{Expr, ExprKind, Plan, PlanKind};
use kindling_protocol::Result;

use crate::name::TableAlias;
use crate::parser::Parser;

const UNNAMED_SUBQUERY: &str = "__auto_generated_subquery_name";

/// The words that may come before `JOIN`.
const JOIN_TYPES: &[&str] = &[
    "NATURAL", "INNER", "CROSS", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI",
];

const TIME_TRAVEL: &[&str] = &[
    "FOR VERSION",
    "FOR TIMESTAMP",
    "FOR SYSTEM_VERSION",
    "FOR SYSTEM_TIME",
    "VERSION AS OF",
    "TIMESTAMP AS OF",
    "SYSTEM_VERSION AS OF",
    "SYSTEM_TIME AS OF",
    "@",
];

impl Parser<'_> {
    pub(super) fn relation(&mut self) -> Result<Plan> {
        let relation = self.nested(Self::simple_relation)?;
        self.refuse(&["TABLESAMPLE"], "TABLESAMPLE")?;
        self.refuse(&["PIVOT"], "PIVOT")?;
        self.refuse(&["UNPIVOT"], "UNPIVOT")?;
        self.refuse(&["LATERAL VIEW"], "LATERAL VIEW")?;
        self.refuse_join()?;
        Ok(relation)
    }

    pub fn starts_relation(&self, distance: usize) -> bool {
        self.ahead(distance).is_name() || self.ahead(distance).is_any(&["(", "$", "`"])
    }

    pub fn table(&mut self) -> Result<Plan> {
        let start = self.position();
        let kind = PlanKind::UnresolvedRelation(self.table_name()?);
        Ok(Plan::new(kind, Vec::new(), self.since(start)))
    }

    /// `VALUES (1, 'a'), (2, 'b') AS t(id, name)`.
    pub(super) fn inline_table(&mut self) -> Result<Plan> {
        let start = self.position();
        self.expect("VALUES")?;
        let rows = self.list(|parser| parser.expression().map(cells))?;
        let mut alias = self.table_alias()?;
        let names = alias.as_mut().and_then(|alias| alias.columns.take());
        let names = names.unwrap_or_else(|| {
            let width = rows.first().map_or(0, Vec::len);
            (1..=width).map(|n| format!("col{n}").into()).collect()
        });
        let kind = PlanKind::UnresolvedInlineTable { names, rows };
        Ok(self.aliased(Plan::new(kind, Vec::new(), self.since(start)), alias, start))
    }

    pub(super) fn aliased(&self, mut plan: Plan, alias: Option<TableAlias>, start: usize) -> Plan {
        let Some(TableAlias { name, columns }) = alias else {
            return plan;
        };
        if let Some(columns) = columns {
            plan = plan.then(
                PlanKind::UnresolvedColumnAliases(columns),
                self.since(start),
            );
        }
        plan.then(PlanKind::SubqueryAlias(name), self.since(start))
    }

    fn simple_relation(&mut self) -> Result<Plan> {
        let start = self.position();
        self.refuse_computed_name()?;
        self.refuse(&["LATERAL ("], "lateral subqueries")?;
        self.refuse(&["STREAM ("], "STREAM relations")?;
        if self.at("VALUES") && self.starts_expression(1) {
            return self.inline_table();
        }
        let mut fallback = None;
        let plan = if self.at("(") {
            let subquery = self.subquery()?;
            fallback = subquery.is_some().then(|| TableAlias {
                name: UNNAMED_SUBQUERY.into(),
                columns: None,
            });
            subquery.map_or_else(|| self.parenthesized(Self::relation), Ok)?
        } else if self.ahead(1).is("(") {
            self.table_function()?
        } else {
            self.table()?
        };
        self.refuse(TIME_TRAVEL, "time travel")?;
        self.refuse(&["WITH ("], "options on a table")?;
        let alias = self.table_alias()?.or(fallback);
        Ok(self.aliased(plan, alias, start))
    }

    /// The query in the parentheses that come next, unless they hold a relation.
    fn subquery(&mut self) -> Result<Option<Plan>> {
        let rule = |parser: &mut Self| parser.parenthesized(Self::query);
        if self.ahead(1).is("(") {
            // `((SELECT 1) UNION (SELECT 2))` is a query, but `((SELECT 1) t)` is a relation.
            self.attempt(rule)
        } else if self.starts_query(1) {
            rule(self).map(Some)
        } else {
            Ok(None)
        }
    }

    fn table_function(&mut self) -> Result<Plan> {
        let start = self.position();
        let name = self.name("the name of a table")?;
        let mut arguments = Vec::new();
        if !self.eat("( )") {
            self.refuse(&["( TABLE"], "tables as arguments")?;
            arguments = self.parenthesized(|parser| parser.list(Self::argument))?;
        }
        let kind = PlanKind::UnresolvedTableFunction { name, arguments };
        Ok(Plan::new(kind, Vec::new(), self.since(start)))
    }

    fn refuse_join(&mut self) -> Result<()> {
        let start = self.position();
        if !self.eat(",") {
            while self.peek().is_any(JOIN_TYPES) {
                self.skip(1);
                self.eat("OUTER");
            }
            if self.position() == start && !self.at("JOIN") {
                return Ok(());
            }
            self.expect("JOIN")?;
        }
        if !self.starts_relation(0) {
            return Err(self.expected("the name of a table"));
        }
        Err(self.unsupported("joins", start))
    }
}

/// A row of `VALUES` is a struct, or else a single cell.
fn cells(row: Expr) -> Vec<Expr> {
    match row.kind() {
        ExprKind::UnresolvedFunction { name, .. } if name.eq_ignore_ascii_case("struct") => row
            .children()
            .iter()
            .map(Expr::unaliased)
            .cloned()
            .collect(),
        _ => vec![row],
    }
}
