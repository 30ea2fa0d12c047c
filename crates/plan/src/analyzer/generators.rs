//! Generators such as `explode`, in a select list, a `LATERAL VIEW` or a `FROM` clause.

use kindling_functions::Role;
use kindling_protocol::{DataType, Error, Origin, Result};

use super::expression::strip_aliases;
use super::hidden_columns::widen_for;
use super::operators::{NOT_PER_ROW, refuse_in_operator};
use super::{Analyzer, Scope};
use crate::{Attribute, Contents, Expr, ExprKind, Generate, Name, Plan, PlanKind};

impl Analyzer<'_> {
    pub(super) fn lateral_view(
        &self,
        call: &Expr,
        outer: bool,
        qualifier: &Name,
        names: &[Name],
        input: &Plan,
    ) -> Result<Plan> {
        let generator = strip_aliases(&self.resolve(call, &Scope::of(input))?)?;
        let mut generate = generate(&generator, outer, names)?;
        for column in &mut generate.generated {
            column.qualifier = Some(qualifier.clone());
        }
        Ok(widen_for(input, [&generator]).under(PlanKind::Generate(generate), call.origin()))
    }

    /// `FROM explode(...)`.
    pub(super) fn generated_table(
        &self,
        name: &str,
        arguments: &[Expr],
        origin: &Origin,
    ) -> Result<Plan> {
        let call = Expr::function(name, arguments.to_vec()).with_origin(origin.clone());
        let generator = strip_aliases(&self.resolve(&call, &Scope::default())?)?;
        let one_row = Plan::analyzed(PlanKind::OneRowRelation, Vec::new(), origin);
        Ok(one_row.under(
            PlanKind::Generate(generate(&generator, false, &[])?),
            origin,
        ))
    }
}

/// Puts an operator over `input` for each generator among `outputs`, and its columns in its place.
pub(super) fn extract(
    outputs: Vec<Expr>,
    mut input: Plan,
    origin: &Origin,
) -> Result<(Vec<Expr>, Plan)> {
    let mut rewritten = Vec::with_capacity(outputs.len());
    for output in outputs {
        if !output.contains(Contents::GENERATOR) {
            rewritten.push(output);
            continue;
        }
        let (names, generator) = match (output.kind(), output.children()) {
            (ExprKind::UnresolvedAliases(names), [call]) => (names.as_slice(), call),
            (ExprKind::Alias { name, .. }, [call]) => (std::slice::from_ref(name), call),
            _ => (&[][..], &output),
        };
        if !is_generator(generator) {
            return Err(nested(generator));
        }
        let generate = generate(generator, false, names)?;
        rewritten.extend(generate.generated.iter().map(Expr::column));
        input = input.under(PlanKind::Generate(generate), origin);
    }
    Ok((rewritten, input))
}

pub(super) const NESTED: &str = "UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS";

pub(super) fn nested(user: &Expr) -> Error {
    let sql = match (user.kind(), user.children()) {
        (ExprKind::UnresolvedFunction { name, .. }, [left, right])
            if !name.starts_with(char::is_alphabetic) =>
        {
            format!("({} {name} {})", left.sql(), right.sql())
        }
        _ => user.sql(),
    };
    let message = format!(
        "`{sql}` uses a generator as if it gave one value, but it gives rows. Make it a column first."
    );
    Error::analysis(NESTED, "42K0E", message)
        .with("expression", format!("\"{sql}\""))
        .at(user.origin())
}

pub(super) fn outside_select(user: &Expr) -> Error {
    let message = format!(
        "`{}` has a generator, which gives rows and so belongs in a select. Make it a column first.",
        user.sql()
    );
    Error::analysis("UNSUPPORTED_GENERATOR.OUTSIDE_SELECT", "42K0E", message)
}

pub(super) fn is_generator(expr: &Expr) -> bool {
    matches!(expr.role(), Some(Role::Generator { .. }))
}

fn generate(generator: &Expr, outer: bool, names: &[Name]) -> Result<Generate> {
    refuse_in_operator(
        generator.children(),
        NOT_PER_ROW | Contents::DERIVED,
        "Generate",
    )?;
    let element = match generator.data_type() {
        DataType::Array { element, .. } => &**element,
        other => other,
    };
    let (
        Some(Role::Generator {
            outer: always_outer,
        }),
        DataType::Struct(fields),
    ) = (generator.role(), element)
    else {
        let name = generator.as_call().map_or("", |(name, _)| name);
        let message = format!(
            "`{name}` gives one value, not rows. A generator is a function such as `explode`."
        );
        return Err(
            Error::analysis("UNSUPPORTED_GENERATOR.NOT_GENERATOR", "42K0E", message)
                .with("functionName", format!("`{name}`")),
        );
    };
    if !names.is_empty() && names.len() != fields.len() {
        let message = format!(
            "`{}` gives {} columns, but is given {} names.",
            generator.sql(),
            fields.len(),
            names.len()
        );
        return Err(
            Error::analysis("UDTF_ALIAS_NUMBER_MISMATCH", "42802", message)
                .with("aliasesSize", fields.len())
                .with("aliasesNames", names.join(",")),
        );
    }
    let outer = outer || always_outer;
    let mut generated: Vec<_> = fields.iter().map(Attribute::fresh).collect();
    for (index, column) in generated.iter_mut().enumerate() {
        column.nullable |= outer;
        column.name = names.get(index).unwrap_or(&column.name).clone();
    }
    Ok(Generate {
        generator: generator.clone(),
        outer,
        generated,
        dropped: Vec::new(),
    })
}
