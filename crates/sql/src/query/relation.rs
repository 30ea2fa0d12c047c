//! What a `FROM` clause reads: a table, a subquery, `VALUES` or a table function, with its alias.

use kindling_plan::{Plan, PlanKind};
use kindling_protocol::Result;

use crate::expression::fields;
use crate::name::TableAlias;
use crate::parser::Parser;

pub(super) const UNNAMED_SUBQUERY: &str = "__auto_generated_subquery_name";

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
    /// All that follows `FROM`.
    pub fn relation(&mut self) -> Result<Plan> {
        let start = self.position();
        let mut plan = self.joined_relation(None)?;
        while self.eat(",") {
            plan = self.joined_relation(Some((plan, start)))?;
        }
        self.lateral_views(plan)
    }

    pub fn starts_relation(&self, distance: usize) -> bool {
        self.ahead(distance).is_name() || self.ahead(distance).is_any(&["(", "`"])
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
        let rows = self.list(|parser| parser.expression().map(fields))?;
        let mut alias = self.table_alias()?;
        let names = alias.as_mut().and_then(|alias| alias.columns.take());
        let names = names.unwrap_or_else(|| {
            let width = rows.first().map_or(0, Vec::len);
            (1..=width).map(|n| format!("col{n}").into()).collect()
        });
        let kind = PlanKind::UnresolvedInlineTable { names, rows };
        Ok(self.aliased(Plan::new(kind, Vec::new(), self.since(start)), alias, start))
    }

    pub fn aliased(&self, mut plan: Plan, alias: Option<TableAlias>, start: usize) -> Plan {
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

    pub(super) fn simple_relation(&mut self) -> Result<Plan> {
        let start = self.position();
        self.refuse(&["STREAM ("], "STREAM relations")?;
        if self.at("VALUES") && self.starts_expression(1) {
            return self.inline_table();
        }
        let mut fallback = None;
        let plan = if let Some(query) = self.subquery()? {
            fallback = Some(TableAlias {
                name: UNNAMED_SUBQUERY.into(),
                columns: None,
            });
            query
        } else if self.at("(") {
            self.parenthesized(Self::relation)?
        } else if self.ahead(1).is("(") && !self.at("IDENTIFIER") {
            self.table_function()?
        } else {
            self.table()?
        };
        self.refuse(TIME_TRAVEL, "time travel")?;
        self.refuse(&["WITH ("], "options on a table")?;
        let plan = self.sample(plan)?;
        let alias = self.table_alias()?.or(fallback);
        Ok(self.aliased(plan, alias, start))
    }
}
