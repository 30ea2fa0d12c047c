//! Matching columns, and the fields within them, by name: `unionByName` and `to`.

use kindling_functions::Scalar;
use kindling_plan::suggest::backticked;
use kindling_plan::{ColumnId, Expr, ExprKind, Name, Plan, PlanKind};
use kindling_protocol::{DataType, Error, Field, FrameId, Origin, Result, Schema};

use super::columns::not_among_fields;
use super::{Builder, call, cast};

/// What to do about a field that only one of two structs has.
#[derive(Clone, Copy)]
struct Leniency {
    /// Whether one that is wanted but absent is NULL, rather than an error.
    fill_missing: bool,
    /// Whether one that is not wanted goes last, rather than being dropped.
    keep_extra: bool,
}

impl Builder<'_> {
    pub(super) fn union_by_name(
        &self,
        left: &Plan,
        right: &Plan,
        allow_missing: bool,
    ) -> Result<Plan> {
        for side in [left, right] {
            self.check_distinct(side.output().iter().map(|column| &*column.name))?;
        }
        let absent = left
            .output()
            .iter()
            .find(|x| self.columns_named(&x.name, right).is_empty());
        if let Some(column) = absent.filter(|_| !allow_missing) {
            return Err(not_among_fields(&column.name, right)
                .advise("With `allowMissingColumns=True`, it is filled with NULL."));
        }
        let leniency = Leniency {
            fill_missing: allow_missing,
            keep_extra: true,
        };
        let right = self.arranged(right, &left.schema(), leniency)?;
        let left = if allow_missing {
            self.arranged(left, &right.schema(), leniency)?
        } else {
            left.clone()
        };
        Ok(self.union(vec![left, right]))
    }

    pub(super) fn to_schema(&self, input: FrameId, schema: &Schema) -> Result<Plan> {
        let input = self.input(input)?;
        let leniency = Leniency {
            fill_missing: true,
            keep_extra: false,
        };
        let mut outputs = Vec::new();
        for field in schema.iter() {
            let name = [field.name.clone()];
            let written = Expr::new(
                ExprKind::UnresolvedColumn(name.to_vec()),
                Vec::new(),
                Origin::default(),
            );
            let value = if field.nullable && self.columns_named(&field.name, &input).is_empty() {
                null(field)
            } else {
                self.resolve(&written, &input)?
            };
            let own = value
                .to_attribute()
                .map(|column| column.metadata.clone())
                .unwrap_or_default();
            let mut metadata = (*own).clone();
            metadata.extend((*field.metadata).clone());
            self.check_fits(
                &name,
                &Field::new("", value.data_type().clone(), value.is_nullable()),
                field,
            )?;
            let value = self.reshaped(&value, value.data_type(), &field.data_type, leniency)?;
            outputs.push(cast(&value, &field.data_type).wrap(ExprKind::Alias {
                name: field.name.clone(),
                id: ColumnId::fresh(),
                metadata: Some(metadata.into()),
            }));
        }
        Ok(self.then(&input, PlanKind::Project(outputs)))
    }

    /// The analyzed plan, with its columns in the order of `wanted`.
    fn arranged(&self, input: &Plan, wanted: &Schema, leniency: Leniency) -> Result<Plan> {
        let own: Vec<_> = input
            .output()
            .iter()
            .map(|x| (x.to_field(), Expr::column(x)))
            .collect();
        let named = |(name, value): (Name, Expr)| match value.as_column() {
            Some(_) => value,
            None => value.alias(name),
        };
        let outputs: Vec<_> = self
            .in_order(own, wanted, leniency)?
            .into_iter()
            .map(named)
            .collect();
        if outputs == input.columns() {
            return Ok(input.clone());
        }
        self.analyze(&self.then(input, PlanKind::Project(outputs)))
    }

    fn in_order(
        &self,
        mut own: Vec<(Field, Expr)>,
        wanted: &Schema,
        leniency: Leniency,
    ) -> Result<Vec<(Name, Expr)>> {
        let names: Vec<_> = own
            .iter()
            .map(|(field, _)| backticked(&[&field.name]))
            .collect();
        let mut values = Vec::new();
        for field in wanted.iter() {
            let place = own
                .iter()
                .position(|(x, _)| self.settings().same_name(&x.name, &field.name));
            let value = match place.map(|place| own.remove(place)) {
                Some((found, value)) => {
                    self.reshaped(&value, &found.data_type, &field.data_type, leniency)?
                }
                None if leniency.fill_missing => null(field),
                None => {
                    let message =
                        format!("A struct has the field `{}` on one side only.", field.name);
                    return Err(Error::analysis("FIELD_NOT_FOUND", "42704", message)
                        .with("fieldName", backticked(&[&field.name]))
                        .with("fields", names.join(", ")));
                }
            };
            values.push((field.name.clone(), value));
        }
        if leniency.keep_extra {
            values.extend(own.into_iter().map(|(field, value)| (field.name, value)));
        }
        Ok(values)
    }

    /// A value of type `from`, with the fields of each struct in it in the order that `to` has.
    fn reshaped(
        &self,
        value: &Expr,
        from: &DataType,
        to: &DataType,
        leniency: Leniency,
    ) -> Result<Expr> {
        let each = |function, leading: &[Name], from, to| {
            let name = Name::from("element");
            let element = Expr::new(
                ExprKind::UnresolvedColumn(vec![name.clone()]),
                Vec::new(),
                Origin::default(),
            );
            let body = self.reshaped(&element, from, to, leniency)?;
            if body.is_same_node(&element) {
                return Ok(value.clone());
            }
            let lambda = body.wrap(ExprKind::UnresolvedLambda([leading, &[name]].concat()));
            Ok(call(function, &[value, &lambda]))
        };
        match (from, to) {
            _ if from == to => Ok(value.clone()),
            (DataType::Array { element: from, .. }, DataType::Array { element: to, .. }) => {
                each("transform", &[], from, to)
            }
            (DataType::Map { value: from, .. }, DataType::Map { value: to, .. }) => {
                each("transform_values", &["key".into()], from, to)
            }
            (DataType::Struct(own), DataType::Struct(wanted)) => {
                let part = |field: &Field| {
                    let place = vec![value.clone(), Expr::literal(&*field.name)];
                    (
                        field.clone(),
                        Expr::new(ExprKind::UnresolvedExtract, place, Origin::default()),
                    )
                };
                let parts = self.in_order(own.iter().map(part).collect(), wanted, leniency)?;
                let pairs = parts
                    .into_iter()
                    .flat_map(|(name, part)| [Expr::literal(&*name), part]);
                let record = Expr::function("named_struct", pairs.collect());
                if !value.is_nullable() {
                    return Ok(record);
                }
                Ok(call("when", &[&call("isnotnull", &[value]), &record]))
            }
            _ => Ok(value.clone()),
        }
    }

    /// `to` converts as a table's column would take a value: never from text, nor NULL to NOT NULL.
    fn check_fits(&self, path: &[Name], own: &Field, wanted: &Field) -> Result<()> {
        let name = backticked(path);
        if own.nullable && !wanted.nullable {
            let message = format!("{name} may be NULL, and the schema says that it may not.");
            return Err(
                Error::analysis("NULLABLE_COLUMN_OR_FIELD", "42000", message).with("name", name),
            );
        }
        let within = |from: &DataType, to: &DataType| {
            self.check_fits(
                path,
                &Field::new("", from.clone(), true),
                &Field::new("", to.clone(), true),
            )
        };
        let is_time = |x: &DataType| {
            matches!(
                x,
                DataType::Date | DataType::Timestamp | DataType::TimestampNtz
            )
        };
        match (&own.data_type, &wanted.data_type) {
            (DataType::Array { element: from, .. }, DataType::Array { element: to, .. }) => {
                within(from, to)
            }
            (
                DataType::Map { key, value, .. },
                DataType::Map {
                    key: to_key,
                    value: to,
                    ..
                },
            ) => within(key, to_key).and_then(|()| within(value, to)),
            (DataType::Struct(own), DataType::Struct(wanted)) => {
                wanted.iter().try_for_each(|field| {
                    let found = own
                        .iter()
                        .find(|x| self.settings().same_name(&x.name, &field.name));
                    let path = [path, std::slice::from_ref(&field.name)].concat();
                    let absent = Field::new("", DataType::Null, true);
                    self.check_fits(&path, found.unwrap_or(&absent), field)
                })
            }
            (DataType::Null, _) => Ok(()),
            (from, DataType::String) if !from.is_nested() => Ok(()),
            (from, to)
                if from == to
                    || (from.is_numeric() && to.is_numeric())
                    || (is_time(from) && is_time(to)) =>
            {
                Ok(())
            }
            (from, to) => {
                let message = format!(
                    "{name} is of type {from}, and `to` does not convert that to {to}. Cast it first."
                );
                Err(
                    Error::analysis("INVALID_COLUMN_OR_FIELD_DATA_TYPE", "42000", message)
                        .with("name", name)
                        .with("type", from.quoted())
                        .with("expectedType", to.quoted()),
                )
            }
        }
    }
}

fn null(field: &Field) -> Expr {
    Expr::literal(Scalar::null(field.data_type.clone()))
}
