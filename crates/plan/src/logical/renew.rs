//! Copies of a plan with new column ids, so that it can be joined with itself.

use std::collections::{HashMap, HashSet};

use kindling_protocol::Result;

use crate::{Attribute, ColumnId, Expr, ExprKind, Plan, PlanKind, Subquery};

#[derive(Default)]
struct Renewal {
    new_ids: HashMap<ColumnId, ColumnId>,
    /// The ids that may change, unless all may.
    only: Option<HashSet<ColumnId>>,
    /// Whether this is a subquery within the plan, so that its outer columns are the plan's own.
    nested: bool,
}

impl Plan {
    /// The same analyzed plan, with a new id for every column that it makes.
    pub fn renewed(&self) -> Result<Plan> {
        Renewal::default().plan(self)
    }

    /// The same analyzed plan, with a new id for each column that `other` makes too. The rest keep
    /// theirs, so `df["a"]` still finds them.
    pub(crate) fn renewed_apart_from(&self, other: &Plan) -> Result<Plan> {
        let taken = other
            .nodes()
            .flat_map(Plan::output)
            .map(|column| column.id)
            .collect();
        Renewal {
            only: Some(taken),
            ..Renewal::default()
        }
        .plan(self)
    }
}

impl Renewal {
    fn plan(&mut self, plan: &Plan) -> Result<Plan> {
        let mut children = Vec::with_capacity(plan.children().len());
        for child in plan.children() {
            let lateral = matches!(plan.kind(), PlanKind::LateralJoin(_)) && !children.is_empty();
            children.push(if lateral {
                self.subquery(child)?
            } else {
                self.plan(child)?
            });
        }
        self.operator(plan, children)
    }

    fn subquery(&mut self, plan: &Plan) -> Result<Plan> {
        let was_nested = std::mem::replace(&mut self.nested, true);
        let renewed = self.plan(plan);
        self.nested = was_nested;
        renewed
    }

    fn operator(&mut self, plan: &Plan, children: Vec<Plan>) -> Result<Plan> {
        let mut kind = plan.kind().clone();
        for expr in kind.expressions_mut() {
            *expr = expr.rewrite_up(&mut |node| self.node(node))?;
        }
        for column in kind.new_columns_mut() {
            column.id = self.renew(column.id);
        }
        match &mut kind {
            PlanKind::View { output, .. } => output.iter_mut().for_each(|x| *x = self.current(x)),
            PlanKind::Generate(generate) | PlanKind::EvalPythonTable(generate) => {
                generate
                    .dropped
                    .iter_mut()
                    .for_each(|id| *id = self.renew(*id));
            }
            _ => {}
        }
        Ok(plan.rebuilt(kind, children))
    }

    fn node(&mut self, expr: &Expr) -> Result<Option<Expr>> {
        let kind = match expr.kind() {
            ExprKind::Column(column) => ExprKind::Column(self.current(column)),
            ExprKind::OuterColumn(column) if self.nested => {
                ExprKind::OuterColumn(self.current(column))
            }
            ExprKind::Alias { name, id, metadata } => ExprKind::Alias {
                name: name.clone(),
                id: self.renew(*id),
                metadata: metadata.clone(),
            },
            ExprKind::Subquery(subquery) => ExprKind::Subquery(Subquery {
                plan: self.subquery(&subquery.plan)?,
                id: ColumnId::fresh(),
                kind: subquery.kind,
            }),
            _ => return Ok(None),
        };
        Ok(Some(Expr::new(
            kind,
            expr.children().to_vec(),
            expr.origin().clone(),
        )))
    }

    fn renew(&mut self, id: ColumnId) -> ColumnId {
        if self.only.as_ref().is_some_and(|only| !only.contains(&id)) {
            return id;
        }
        *self.new_ids.entry(id).or_insert_with(ColumnId::fresh)
    }

    /// A column that was made outside the plan keeps its id.
    fn current(&self, column: &Attribute) -> Attribute {
        column.with(|it| it.id = *self.new_ids.get(&column.id).unwrap_or(&column.id))
    }
}
