//! `ROLLUP`, `CUBE` and `GROUPING SETS`.
//!
//! `Expand` gives each row once for each set, with NULL for the keys outside the set and a number that
//! says which those are. One aggregate then groups by all the keys and that number.

use kindling_functions::{Scalar, Semantics};
use kindling_protocol::{DataType, Error, Field, Origin, Result};

use super::Analyzer;
use super::hidden_columns::widen_for;
use super::operators::refuse_in_operator;
use crate::{Attribute, Contents, Derived, Expr, ExprKind, GroupingSets, Plan, PlanKind};

const GROUPING_ID: &str = "spark_grouping_id";

/// How the aggregate above an `Expand` sees the keys.
pub(super) struct Expansion {
    /// What the expressions were written against.
    pub source: Plan,
    keys: Vec<Expr>,
    copies: Vec<Expr>,
    id: Expr,
}

impl Analyzer<'_> {
    pub(super) fn grouping_sets(
        &self,
        grouping: &GroupingSets,
        input: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let outputs = self.grouped_outputs(&[], &grouping.outputs, input, origin)?;
        let resolve =
            |keys: &Vec<Expr>| self.grouping_keys(keys, &grouping.outputs, &outputs, input);
        let sets = grouping
            .sets
            .iter()
            .map(resolve)
            .collect::<Result<Vec<_>>>()?;
        let mut keys: Vec<Expr> = Vec::new();
        for key in resolve(&grouping.keys)?.iter().chain(sets.iter().flatten()) {
            if !keys.contains(key) {
                keys.push(key.clone());
            }
        }
        if keys.len() > 63 || sets.len() > GroupingSets::MAX_SETS {
            return Err(Error::unsupported(format!(
                "more than 63 keys or {} grouping sets",
                GroupingSets::MAX_SETS
            )));
        }
        let source = widen_for(input, keys.iter().chain(&outputs));
        let expanded = self.expand_sets(&keys, &sets, &source, origin)?;
        let expansion = Expansion::of(&expanded)
            .ok_or_else(|| Error::bug("grouping sets were not expanded"))?;
        let expansion = Expansion { keys, ..expansion };
        let regroup = |output: &Expr| {
            let value = expansion.regroup(output)?;
            Ok(if output.as_column().is_some() && value != *output {
                renamed(&value, output)
            } else {
                value
            })
        };
        let outputs = outputs.iter().map(regroup).collect::<Result<_>>()?;
        let all_keys = expanded.columns().split_off(source.output().len());
        self.select(Some(all_keys), outputs, &expanded, origin)
    }

    fn expand_sets(
        &self,
        keys: &[Expr],
        sets: &[Vec<Expr>],
        source: &Plan,
        origin: &Origin,
    ) -> Result<Plan> {
        let name = |key: &Expr| {
            key.to_attribute()
                .map_or_else(|| key.sql().into(), |column| column.name.clone())
        };
        let computed: Vec<_> = keys.iter().map(|key| key.alias(name(key))).collect();
        let copy = |key: &Expr| {
            Attribute::fresh(&Field::new(name(key), key.data_type().clone(), true)).with(|it| {
                it.qualifier = key.as_column().and_then(|column| column.qualifier.clone())
            })
        };
        let mut output: Vec<_> = source
            .output()
            .iter()
            .cloned()
            .chain(keys.iter().map(copy))
            .collect();
        output.push(Attribute::fresh(&Field::new(
            GROUPING_ID,
            DataType::Long,
            false,
        )));
        let id_of = |set: &Vec<Expr>| {
            keys.iter()
                .fold(0, |id, key| id << 1 | i64::from(!set.contains(key)))
        };
        // A set that is listed twice gives its rows twice, so its place in the list is a key too.
        let repeats = (1..sets.len()).any(|index| {
            sets[..index]
                .iter()
                .any(|set| id_of(set) == id_of(&sets[index]))
        });
        output.extend(
            repeats
                .then(|| Attribute::fresh(&Field::new("_gen_grouping_pos", DataType::Int, false))),
        );
        let projection = |(position, set): (usize, &Vec<Expr>)| {
            let value = |(key, computed): (&Expr, &Expr)| match set.contains(key) {
                true => computed.reference(),
                false => Expr::literal(Scalar::null(key.data_type().clone())),
            };
            let values = source
                .columns()
                .into_iter()
                .chain(keys.iter().zip(&computed).map(value));
            values
                .chain([Expr::literal(id_of(set))])
                .chain(repeats.then(|| Expr::literal(position as i32)))
                .collect()
        };
        let projections = sets.iter().enumerate().map(projection).collect();
        refuse_in_operator(keys, Contents::AGGREGATE, "Expand")?;
        let with_keys = self.select(None, [source.columns(), computed].concat(), source, origin)?;
        Ok(with_keys.under(
            PlanKind::Expand {
                projections,
                output,
            },
            origin,
        ))
    }
}

impl Expansion {
    /// Reads it back from the input of an aggregate, if that is of grouping sets.
    pub fn of(rows: &Plan) -> Option<Self> {
        let (PlanKind::Expand { output, .. }, with_keys) = (rows.kind(), rows.input()?) else {
            return None;
        };
        let (PlanKind::Project(computed), source) = (with_keys.kind(), with_keys.input()?) else {
            return None;
        };
        let id = output
            .get(computed.len())
            .filter(|column| &*column.name == GROUPING_ID)?;
        let first_key = computed
            .iter()
            .take_while(|value| value.as_column().is_some())
            .count();
        Some(Self {
            source: source.clone(),
            keys: computed[first_key..]
                .iter()
                .map(|key| key.unaliased().clone())
                .collect(),
            copies: output[first_key..computed.len()]
                .iter()
                .map(Expr::column)
                .collect(),
            id: Expr::column(id),
        })
    }

    /// An expression over the source, as one for the aggregate. Aggregate functions still read the
    /// source's own columns, which are never NULL for being outside a set.
    pub fn regroup(&self, expr: &Expr) -> Result<Expr> {
        expr.replace(&mut |node| match (node.kind(), node.children()) {
            (ExprKind::Derived(Derived::Grouping, _), [key]) => self.grouping(key).map(Some),
            (ExprKind::Derived(Derived::GroupingId, _), keys)
                if keys.is_empty() || keys == self.keys =>
            {
                Ok(Some(self.id.clone()))
            }
            (ExprKind::Derived(Derived::GroupingId, _), keys) => {
                let message = "`grouping_id` takes all the keys, in their order, or none.";
                Err(
                    Error::analysis("GROUPING_ID_COLUMN_MISMATCH", "42803", message)
                        .with("groupingIdColumn", listed(keys))
                        .with("groupByColumns", listed(&self.keys))
                        .at(node.origin()),
                )
            }
            (ExprKind::Window(_), [function, keys @ ..]) => {
                let mut children = vec![function.map_children(|argument| self.regroup(argument))?];
                children.extend(
                    keys.iter()
                        .map(|key| self.regroup(key))
                        .collect::<Result<Vec<_>>>()?,
                );
                Ok(Some(node.with_children(children)))
            }
            _ if node.is_aggregate() => Ok(Some(node.clone())),
            _ => Ok(self
                .keys
                .iter()
                .position(|key| key == node)
                .map(|index| self.copies[index].clone())),
        })
    }

    fn grouping(&self, key: &Expr) -> Result<Expr> {
        let bit = self
            .keys
            .iter()
            .rev()
            .position(|own| own == key)
            .ok_or_else(|| {
                let message = format!(
                    "`grouping` takes one of the keys, and `{}` is not one.",
                    key.sql()
                );
                Error::analysis("GROUPING_COLUMN_MISMATCH", "42803", message)
                    .with("grouping", key)
                    .with("groupingColumns", listed(&self.keys))
                    .at(key.origin())
            })?;
        let shifted = Expr::call("shiftright", &[self.id.clone(), Expr::literal(bit as i32)])?;
        Ok(Expr::call("&", &[shifted, Expr::literal(1_i64)])?
            .coerce(&DataType::Byte, Semantics::default()))
    }
}

fn listed(keys: &[Expr]) -> String {
    crate::list(keys, ",")
}

/// The copy of a key, spelled as the select list spelled the key.
fn renamed(copy: &Expr, output: &Expr) -> Expr {
    match (copy.as_column(), output.as_column()) {
        (Some(copy), Some(written)) => {
            Expr::column(&copy.with(|it| it.name = written.name.clone()))
        }
        _ => copy.clone(),
    }
}

pub(super) fn misplaced(call: &Expr) -> Error {
    let message = format!("`{}` needs a ROLLUP, a CUBE or GROUPING SETS.", call.sql());
    Error::analysis("UNSUPPORTED_GROUPING_EXPRESSION", "42K0E", message).at(call.origin())
}
