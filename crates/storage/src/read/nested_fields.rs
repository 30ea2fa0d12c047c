//! Nested schema pruning: which fields within a column a query reads.

use kindling_plan::{Attribute, ColumnId, Expr, Settings};
use kindling_protocol::{DataType, Field, Schema};

/// Names of fields, each within the one before. Arrays and maps on the way have no step.
type Path<'a> = Vec<&'a str>;

struct Use<'a> {
    column: ColumnId,
    path: Path<'a>,
    /// Any one field within tells whether a struct is NULL.
    is_null_test: bool,
}

/// The types of `columns`, without the fields that none of `readers` needs.
pub fn narrowed<'a>(
    columns: &[Attribute],
    readers: impl Iterator<Item = &'a Expr>,
    settings: &Settings,
) -> Schema {
    if !columns.iter().any(|column| column.data_type.is_nested()) {
        return columns.iter().map(Attribute::to_field).collect();
    }
    let uses = uses(readers.collect());
    let narrow = |column: &Attribute| {
        let own: Vec<_> = uses.iter().filter(|one| one.column == column.id).collect();
        let is_answered = |test: &Use| {
            let mut others = own.iter().filter(|other| !other.is_null_test);
            test.is_null_test && others.any(|other| other.path.starts_with(&test.path))
        };
        let needed = own.iter().filter(|one| !is_answered(one));
        let paths: Vec<&[&str]> = needed.map(|one| one.path.as_slice()).collect();
        Field {
            data_type: keeping(&column.data_type, &paths, settings),
            ..column.to_field()
        }
    };
    columns.iter().map(narrow).collect()
}

fn uses(mut pending: Vec<&Expr>) -> Vec<Use<'_>> {
    let mut uses = Vec::new();
    while let Some(expr) = pending.pop() {
        let (mut whole, is_null_test) = match expr.as_call() {
            Some(("isnull" | "isnotnull", [tested])) => (tested, true),
            _ => (expr, false),
        };
        let mut path = Path::new();
        while let Some(("extract_value", [container, key])) = whole.as_call() {
            match key.as_literal().and_then(|name| name.as_str()) {
                _ if !picks_field(container.data_type(), key.data_type()) => pending.push(key),
                Some(name) => path.insert(0, name),
                None => path.clear(),
            }
            whole = container;
        }
        match whole.as_column() {
            Some(column) => uses.push(Use {
                column: column.id,
                path,
                is_null_test,
            }),
            None => pending.extend(whole.children()),
        }
    }
    uses
}

fn picks_field(container: &DataType, key: &DataType) -> bool {
    match container {
        DataType::Array { element, .. } => {
            matches!(**element, DataType::Struct(_)) && *key == DataType::String
        }
        _ => matches!(container, DataType::Struct(_)),
    }
}

fn keeping(whole: &DataType, paths: &[&[&str]], settings: &Settings) -> DataType {
    let mut kept = whole.clone();
    if paths.is_empty() || paths.iter().any(|path| path.is_empty()) {
        return kept;
    }
    match &mut kept {
        DataType::Array { element: inner, .. } | DataType::Map { value: inner, .. } => {
            *inner = keeping(inner, paths, settings).into();
        }
        DataType::Struct(fields) => {
            let narrow = |field: &Field| {
                let steps = paths.iter().filter_map(|path| path.split_first());
                let own = steps.filter(|(name, _)| {
                    settings.same_name(name, &field.name) || name.eq_ignore_ascii_case(&field.name)
                });
                let within: Vec<_> = own.map(|(_, rest)| rest).collect();
                (!within.is_empty()).then(|| Field {
                    data_type: keeping(&field.data_type, &within, settings),
                    ..field.clone()
                })
            };
            *fields = fields.iter().filter_map(narrow).collect();
        }
        _ => {}
    }
    kept
}
