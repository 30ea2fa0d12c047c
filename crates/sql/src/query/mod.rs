//! Queries: `WITH`, then terms joined by set operators, then the clauses that order the result.

mod grouping;
mod hint;
mod join;
mod ordering;
mod pipe;
mod relation;
mod reshape;
mod sample;
mod select;
mod table_function;

use std::collections::HashSet;
use std::str::FromStr;

use kindling_plan::{Name, Plan, PlanKind};
use kindling_protocol::{Error, Result};

use crate::name::{TableAlias, backticked};
use crate::parser::Parser;

impl Parser<'_> {
    pub fn query(&mut self) -> Result<Plan> {
        self.nested(|parser| {
            if parser.at("WITH") {
                parser.with(Self::query_body)
            } else {
                parser.query_body()
            }
        })
    }

    /// The query in the parentheses that come next, unless they hold something else.
    pub fn subquery(&mut self) -> Result<Option<Plan>> {
        let rule = |parser: &mut Self| parser.parenthesized(Self::query);
        let depth = (0..)
            .take_while(|distance| self.ahead(*distance).is("("))
            .count();
        match depth {
            0 => Ok(None),
            _ if !self.starts_query(depth) => Ok(None),
            1 => rule(self).map(Some),
            // `((SELECT 1) UNION (SELECT 2))` is a query, but `((SELECT 1) + 2)` is not.
            _ => self.attempt(rule),
        }
    }

    /// Whether a query starts this far ahead, rather than a column such as `table` or `values`.
    pub fn starts_query(&self, distance: usize) -> bool {
        let [first, second, third] = [0, 1, 2].map(|offset| self.ahead(distance + offset));
        if first.is("SELECT") {
            self.starts_expression(distance + 1) || second.text.starts_with("/*+")
        } else if first.is("WITH") {
            second.is("RECURSIVE") || (second.is_name() && third.is_any(&["AS", "("]))
        } else {
            let operators = [
                "-", "+", "*", "AND", "OR", "NOT", "IS", "IN", "LIKE", "BETWEEN", "AS",
            ];
            first.is_any(&["VALUES", "TABLE", "FROM"])
                && self.starts_expression(distance + 1)
                && !second.is_any(&operators)
        }
    }

    /// `WITH ...`, around the plan that `body` reads after it.
    pub fn with(&mut self, body: impl FnOnce(&mut Self) -> Result<Plan>) -> Result<Plan> {
        let start = self.position();
        self.expect("WITH")?;
        let recursive = self.ahead(1).is_name() && !self.ahead(1).is("AS") && self.eat("RECURSIVE");
        let (names, levels, mut children): (Vec<_>, Vec<_>, Vec<_>) =
            self.list(Self::named_query)?.into_iter().collect();
        check_unique(&names).map_err(|error| error.at(&self.since(start)))?;
        children.push(body(self)?);
        let kind = PlanKind::UnresolvedWith {
            names,
            recursion: recursive.then_some(levels),
        };
        Ok(Plan::new(kind, children, self.since(start)))
    }

    /// `name [(columns)] [MAX RECURSION LEVEL n] [AS] (query)`.
    fn named_query(&mut self) -> Result<(Name, Option<usize>, Plan)> {
        let start = self.position();
        let name = self.whole_name("a name for the query")?;
        let alias = TableAlias {
            name: name.clone(),
            columns: self.column_names()?,
        };
        let levels = self
            .eat("MAX RECURSION LEVEL")
            .then(|| self.number("a number of levels"))
            .transpose()?;
        self.eat("AS");
        let query = self.parenthesized(Self::query)?;
        Ok((name, levels, self.aliased(query, Some(alias), start)))
    }

    fn query_body(&mut self) -> Result<Plan> {
        let start = self.position();
        let first = self.intersections()?;
        let terms = self.set_operations(first, start)?;
        let mut plan = self.ordering_clauses(terms)?;
        while self.eat("|>") {
            plan = self.pipe_operator(plan)?;
        }
        Ok(plan)
    }

    /// `first`, and each `UNION` and `EXCEPT` after it.
    ///
    /// A run of `UNION ALL` makes one node, so that a long one is wide rather than deep.
    fn set_operations(&mut self, first: Plan, start: usize) -> Result<Plan> {
        let mut terms = vec![first];
        loop {
            if self.eat("UNION") {
                let all = self.keeps_duplicates();
                terms.push(self.intersections()?);
                if !all {
                    terms = vec![
                        self.union(terms, start)
                            .then(PlanKind::Distinct, self.since(start)),
                    ];
                }
            } else if self.eat("EXCEPT") || self.eat("MINUS") {
                let kind = PlanKind::Except {
                    all: self.keeps_duplicates(),
                };
                let sides = vec![self.union(terms, start), self.intersections()?];
                terms = vec![Plan::new(kind, sides, self.since(start))];
            } else {
                return Ok(self.union(terms, start));
            }
        }
    }

    /// `INTERSECT` binds tighter than the other set operators.
    fn intersections(&mut self) -> Result<Plan> {
        let start = self.position();
        let first = self.query_term()?;
        self.intersections_after(first, start)
    }

    fn intersections_after(&mut self, mut plan: Plan, start: usize) -> Result<Plan> {
        while self.eat("INTERSECT") {
            let kind = PlanKind::Intersect {
                all: self.keeps_duplicates(),
            };
            plan = Plan::new(kind, vec![plan, self.query_term()?], self.since(start));
        }
        Ok(plan)
    }

    fn keeps_duplicates(&mut self) -> bool {
        !self.eat("DISTINCT") && self.eat("ALL")
    }

    fn union(&self, terms: Vec<Plan>, start: usize) -> Plan {
        match terms.as_slice() {
            [only] => only.clone(),
            _ => Plan::new(PlanKind::Union, terms, self.since(start)),
        }
    }

    fn query_term(&mut self) -> Result<Plan> {
        if self.at("(") {
            self.parenthesized(Self::query)
        } else if self.at("SELECT") {
            self.select(None)
        } else if self.at("VALUES") {
            self.inline_table()
        } else if self.eat("TABLE") {
            self.table()
        } else if self.eat("FROM") {
            let source = self.relation()?;
            if self.at("SELECT") {
                self.select(Some(source))
            } else {
                Ok(source)
            }
        } else {
            self.refuse(&["MAP", "REDUCE"], "script transformations")?;
            Err(self.expected("a query, such as SELECT"))
        }
    }

    /// A number that is written out. `what` says what it is for, should it be missing.
    fn number<T: FromStr>(&mut self, what: &str) -> Result<T> {
        let number = self.peek().text.parse().map_err(|_| self.expected(what))?;
        self.skip(1);
        Ok(number)
    }
}

fn check_unique(names: &[Name]) -> Result<()> {
    let mut seen = HashSet::new();
    let Some(repeated) = names.iter().find(|name| !seen.insert(name.to_lowercase())) else {
        return Ok(());
    };
    let name = backticked(repeated);
    let message = format!("WITH defines {name} twice. Give each query its own name.");
    Err(Error::parse("DUPLICATED_CTE_NAMES", "42602", message).with("duplicateNames", name))
}
