//! Building resolved expressions: binding a function to its arguments, and adding casts.

use std::sync::Arc;

use kindling_functions::{
    Argument, Call, Environment, Form, Function, Implementation, Scalar, Semantics, TypeParser,
    registry,
};
use kindling_protocol::{DataType, Error, Origin, Result};

use crate::{BoundCall, Cast, CastMode, Contents, Evaluator, Expr, ExprKind, Name, SortOrder};

/// A call of a function that has been found, before its arguments are checked.
pub(crate) struct CallSite<'a> {
    pub function: &'static Function,
    pub name: Name,
    pub distinct: bool,
    pub semantics: Semantics,
    pub seed: i64,
    pub type_parser: TypeParser,
    pub origin: &'a Origin,
}

impl CallSite<'_> {
    /// Puts a question about these arguments to the function.
    pub fn ask<T>(&self, arguments: &[Expr], question: impl FnOnce(&Call) -> T) -> T {
        question(&Call {
            name: &self.name,
            arguments: &arguments.iter().map(describe).collect::<Vec<_>>(),
            semantics: self.semantics,
            seed: self.seed,
            type_parser: self.type_parser,
        })
    }

    /// Checks the resolved arguments, and casts them to the types that the function wants.
    pub fn bind(self, arguments: &[Expr]) -> Result<Expr> {
        let binding = self.ask(arguments, self.function.bind)?;
        if binding.argument_types.len() != arguments.len() {
            return Err(Error::bug(format!(
                "`{}` did not type all its arguments",
                self.name
            )));
        }
        let given = arguments
            .iter()
            .zip(&binding.argument_types)
            .map(|(argument, to)| argument.without_field_alias().coerce(to, self.semantics));
        let children = given
            .chain(binding.defaults.iter().cloned().map(Expr::literal))
            .collect();
        let call = BoundCall {
            name: self.name,
            function: self.function,
            binding: Arc::new(binding),
            distinct: self.distinct,
            filtered: false,
            semantics: self.semantics,
            replaced: false,
        };
        Ok(Expr::new(
            ExprKind::Call(call),
            children,
            self.origin.clone(),
        ))
    }
}

pub(crate) fn no_type_parser(text: &str) -> Result<DataType> {
    Err(Error::bug(format!(
        "no parser is at hand for the type {text}"
    )))
}

fn describe(argument: &Expr) -> Argument {
    // Printing the whole of a long chain at each of its links would take cubic time.
    const LONGEST_QUOTED: usize = 100;
    Argument {
        data_type: argument.data_type().clone(),
        nullable: argument.is_nullable(),
        // A constant that fails is left to fail when, and if, a row reaches it.
        constant: argument
            .is_constant()
            .then(|| Evaluator::constant(argument).ok())
            .flatten(),
        name: match argument.kind() {
            ExprKind::OuterColumn(column) | ExprKind::LambdaParameter(column) => {
                Some(column.name.clone())
            }
            _ => match argument.as_call() {
                Some(("extract_value", [_, key])) => {
                    key.as_literal().and_then(Scalar::as_str).map(Into::into)
                }
                _ => argument.to_attribute().map(|column| column.name.clone()),
            },
        },
        sql: if argument.size() <= LONGEST_QUOTED {
            argument.sql()
        } else {
            "...".to_string()
        },
        form: match argument.kind() {
            ExprKind::Lambda(parameters) => Form::Lambda {
                parameters: parameters.len(),
            },
            ExprKind::UnresolvedLambda(names) => Form::Lambda {
                parameters: names.len(),
            },
            &ExprKind::Sort(SortOrder {
                descending,
                nulls_first,
            }) => Form::SortKey {
                descending,
                nulls_first,
            },
            _ => Form::Value,
        },
    }
}

impl Expr {
    /// The most nodes that a rewrite may put in one expression.
    pub(crate) const MAX_SIZE: usize = 100_000;

    /// A resolved call of a function that no setting affects, for rules to build.
    pub fn call(name: &str, arguments: &[Expr]) -> Result<Expr> {
        Self::call_under(Semantics::default(), name, arguments)
    }

    /// A resolved call, under these settings.
    pub fn call_under(semantics: Semantics, name: &str, arguments: &[Expr]) -> Result<Expr> {
        let function =
            registry::find(name).ok_or_else(|| Error::bug(format!("no function `{name}`")))?;
        let origin = arguments
            .first()
            .map(Expr::origin)
            .cloned()
            .unwrap_or_default();
        CallSite {
            function,
            name: name.into(),
            distinct: false,
            semantics,
            seed: 0,
            type_parser: no_type_parser,
            origin: &origin,
        }
        .bind(arguments)
    }

    /// A call of another function, from the same place in the code and under the same settings.
    pub(crate) fn rebound(&self, name: &str, arguments: &[Expr]) -> Result<Expr> {
        let semantics = self.semantics().unwrap_or_default();
        Ok(Expr::call_under(semantics, name, arguments)?.with_origin(self.origin().clone()))
    }

    /// The settings that a call or a cast was analyzed under.
    pub(crate) fn semantics(&self) -> Option<Semantics> {
        match self.kind() {
            ExprKind::Call(call) => Some(call.semantics),
            ExprKind::Cast(cast) => Some(cast.semantics),
            _ => None,
        }
    }

    /// A call with this expression as its one argument.
    pub(crate) fn passed_to(&self, name: &str) -> Result<Expr> {
        Expr::call(name, std::slice::from_ref(self))
    }

    pub(crate) fn null(data_type: &DataType) -> Expr {
        Expr::literal(Scalar::null(data_type.clone()))
    }

    /// `a AND b AND c`, or `true` for no conditions.
    pub fn all_of(conditions: &[Expr]) -> Result<Expr> {
        Expr::connected("and", conditions)
    }

    /// The conditions, joined by `and` or by `or`.
    pub(crate) fn connected(connective: &str, conditions: &[Expr]) -> Result<Expr> {
        match conditions {
            [] => Ok(Expr::literal(connective == "and")),
            [only] => Ok(only.clone()),
            _ => {
                // Binding costs far more than building, so all the links share one.
                let link = Expr::call(connective, &[Expr::literal(true), Expr::literal(true)])?;
                Ok(Expr::linked(link.kind(), conditions))
            }
        }
    }

    /// One or more conditions, joined by `connective`.
    fn linked(connective: &ExprKind, conditions: &[Expr]) -> Expr {
        // Spark leans left. A very long list is halved instead, to keep the tree shallow.
        const LONGEST_CHAIN: usize = 64;
        if let [only] = conditions {
            return only
                .without_field_alias()
                .coerce(&DataType::Boolean, Semantics::default());
        }
        let count = conditions.len();
        let (left, right) = conditions.split_at(if count > LONGEST_CHAIN {
            count / 2
        } else {
            count - 1
        });
        let sides = [left, right].map(|side| Expr::linked(connective, side));
        let origin = sides[0].origin().clone();
        Expr::new(connective.clone(), sides.into(), origin)
    }

    /// `if(self, then, NULL)`.
    pub(crate) fn then_or_null(&self, then: &Expr) -> Result<Expr> {
        let null = Expr::null(then.data_type());
        Expr::call("if", &[self.clone(), then.clone(), null])
    }

    /// This aggregate function, over just the rows that meet `condition` too.
    pub(crate) fn only_where(&self, condition: &Expr) -> Result<Expr> {
        let ExprKind::Call(call) = self.kind() else {
            return Err(Error::bug(format!("{self} is not an aggregate")));
        };
        let mut children = self.children().to_vec();
        let earlier = children.pop_if(|_| call.filtered);
        children.push(Expr::all_of(&Vec::from_iter(
            earlier.into_iter().chain([condition.clone()]),
        ))?);
        let call = BoundCall {
            filtered: true,
            ..call.clone()
        };
        Ok(Expr::new(
            ExprKind::Call(call),
            children,
            self.origin().clone(),
        ))
    }

    /// This expression with the value that `current_date` and its kin have in `environment`.
    pub fn at_time_of(&self, environment: &Environment) -> Result<Expr> {
        if !self.contains(Contents::PER_QUERY) {
            return Ok(self.clone());
        }
        self.rewrite_up(&mut |node| match node.kind() {
            ExprKind::Call(call) => match &call.binding.implementation {
                Implementation::PerQuery(value) => Ok(Some(Expr::literal(value(environment)?))),
                _ => Ok(None),
            },
            _ => Ok(None),
        })
    }

    /// How the operator above reads this column or alias.
    pub(crate) fn reference(&self) -> Expr {
        self.to_attribute()
            .map_or_else(|| self.clone(), |column| Expr::column(&column))
    }

    /// This expression as type `to`, by an implicit cast if it is not already.
    pub fn coerce(&self, to: &DataType, semantics: Semantics) -> Expr {
        if self.data_type() == to {
            return self.clone();
        }
        if let (ExprKind::Lambda(_) | ExprKind::Sort(_), [value]) = (self.kind(), self.children()) {
            return self.with_children(vec![value.coerce(to, semantics)]);
        }
        self.wrap(ExprKind::Cast(Cast {
            to: to.clone(),
            mode: CastMode::Implicit,
            semantics,
        }))
    }

    /// `a.b` is called `b` where it stands alone, and keeps its path inside a call: `max(a.b)`.
    pub(crate) fn without_field_alias(&self) -> &Expr {
        match (self.kind(), self.unaliased().as_call()) {
            (
                ExprKind::Alias {
                    name,
                    metadata: None,
                    ..
                },
                Some(("extract_value", [_, field])),
            ) if field.as_literal().and_then(Scalar::as_str) == Some(name) => self.unaliased(),
            _ => self,
        }
    }

    /// A column or an alias whose name shows even inside a call: `max(a.b AS b)`.
    pub fn keeping_its_name(&self) -> Expr {
        self.unaliased().named_as(self)
    }

    /// This expression under the name and id of `output`, a column or an alias.
    pub(crate) fn named_as(&self, output: &Expr) -> Expr {
        match output.to_attribute() {
            Some(column) if self.as_column().is_none_or(|own| own.id != column.id) => {
                let alias = ExprKind::Alias {
                    name: column.name.clone(),
                    id: column.id,
                    metadata: Some(column.metadata.clone()),
                };
                self.unaliased().wrap(alias)
            }
            _ => self.clone(),
        }
    }

    /// Whether a tree made by substitution is still small enough to keep. Inlining `x + x` into
    /// itself doubles it each time.
    pub(crate) fn is_manageable(&self) -> bool {
        self.depth() <= crate::MAX_EXPRESSION_DEPTH && self.size() <= Self::MAX_SIZE
    }
}
