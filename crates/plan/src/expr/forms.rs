//! The calls that a plan shows otherwise than as they were written.
//!
//! Spark prints the class that computes a function, with all its fields, and it swaps many a
//! function for another that does the work. Our kernels need no such help, so only the text changes.

use kindling_protocol::{DataType, Field};

use super::set_order::set_order;
use crate::tree_text::max_fields;
use crate::{BoundCall, Expr, ExprKind, list};

/// Functions by name, and their text. `{0}` is the first argument, `{*}` is all of them, and `{?1}`
/// is `Some(second)` or `None`.
type Forms = &'static [(&'static [&'static str], &'static str)];

#[rustfmt::skip]
const ALWAYS: Forms = &[
    (&["array_join"], "array_join({0}, {1}, {?2})"),
    (&["bitmap_and_agg", "bitmap_construct_agg", "bitmap_or_agg", "collect_frequent_items", "vector_avg", "vector_sum"], "{name}({*}, 0, 0)"),
    (&["conv", "elt", "make_interval"], "{name}({*}, {ansi})"),
    (&["explode_outer"], "explode({*})"),
    (&["get"], "{0}[{1}]"),
    (&["gettimestamp"], "gettimestamp({*}, TimestampType, try_to_date, Some({zone}), {ansi})"),
    (&["inline_outer"], "inline({*})"),
    (&["levenshtein"], "levenshtein({0}, {1}, {?2})"),
    (&["make_timestamp", "make_timestamp_ltz"], "{name}({0}, {1}, {2}, {3}, {4}, {5}, {?6}, Some({zone}), {ansi}, TimestampType)"),
    (&["pivotfirst"], "pivotfirst({0}, {1}, {2}, 0, 0)"),
    (&["posexplode_outer"], "posexplode({*})"),
    (&["randstr", "unbase64", "unhex"], "{name}({*}, false)"),
    (&["sequence"], "sequence({0}, {1}, {?2}, Some({zone}))"),
    (&["to_csv", "to_xml"], "{name}({0}, Some({zone}))"),
];

/// Once the optimizer has run.
#[rustfmt::skip]
const REPLACED: Forms = &[
    (&["any", "bool_or", "some"], "max({*})"),
    (&["any_value"], "first({*})"),
    (&["array_append"], "array_insert({0}, -1, {1}, false)"),
    (&["array_prepend"], "array_insert({0}, 1, {1}, false)"),
    (&["array_size"], "size({0}, false)"),
    (&["base64"], "static_invoke(Base64.encode({0}, true))"),
    (&["bool_and", "every"], "min({*})"),
    (&["btrim"], "trim({0}, {?1})"),
    (&["encode"], "static_invoke(Encode.encode({*}, false, false))"),
    (&["json_array_length"], "static_invoke(JsonExpressionUtils.lengthOfJsonArray({0}))"),
    (&["json_object_keys"], "static_invoke(JsonExpressionUtils.jsonObjectKeys({0}))"),
    (&["left"], "substring({0}, 1, {1})"),
    (&["map_contains_key"], "array_contains(map_keys({0}), {1})"),
    (&["median"], "percentile({0}, 0.5, 1, 0, 0, false)"),
    (&["parse_json"], "static_invoke(VariantExpressionEvalUtils.parseJson({0}, false, true, true))"),
    (&["regexp_count"], "size(regexp_extract_all({*}, 0), false)"),
    (&["regr_count"], "count({*})"),
    (&["sentences"], "static_invoke(ExpressionImplUtils.getSentences({*}))"),
    (&["split_part"], "element_at(stringsplitsql({0}, {1}), {2}, Some(), false)"),
    (&["to_timestamp", "to_timestamp_ltz"], "gettimestamp({*}, TimestampType, try_to_timestamp, Some({zone}), {ansi})"),
    (&["to_timestamp_ntz"], "gettimestamp({*}, TimestampNTZType, try_to_timestamp, Some({zone}), {ansi})"),
    (&["try_add"], "({0} + {1})"),
    (&["try_divide"], "({0} / {1})"),
    (&["try_element_at"], "element_at({*}, None, false)"),
    (&["try_mod"], "({0} % {1})"),
    (&["try_multiply"], "({0} * {1})"),
    (&["try_subtract"], "({0} - {1})"),
    (&["try_to_timestamp"], "gettimestamp({*}, TimestampType, try_to_timestamp, Some({zone}), false)"),
    (&["url_decode"], "static_invoke(UrlCodec.decode({0}, true))"),
    (&["url_encode"], "static_invoke(UrlCodec.encode({0}))"),
];

impl Expr {
    /// This call in the form that Spark runs, if that is another and it has yet to take it.
    pub(crate) fn in_replaced_form(&self) -> Option<Expr> {
        let ExprKind::Call(call) = self.kind() else {
            return None;
        };
        let has_form = find(REPLACED, &call.name).is_some() || &*call.name == "to_json";
        has_form.then(|| self.marked_as_replaced()).flatten()
    }

    /// `None` if it is marked already.
    pub(crate) fn marked_as_replaced(&self) -> Option<Expr> {
        let ExprKind::Call(call) = self.kind() else {
            return None;
        };
        let marked = ExprKind::Call(BoundCall {
            replaced: true,
            ..call.clone()
        });
        let children = self.children().to_vec();
        (!call.replaced).then(|| Expr::new(marked, children, self.origin().clone()))
    }

    /// Its text as the whole argument of an operator. A column then shows its type, and a long
    /// `IN` list is cut short.
    pub(crate) fn standing_alone(&self) -> String {
        match (self.kind(), self.children()) {
            (ExprKind::Column(column), _) => format!("{column}: {}", column.data_type),
            (ExprKind::UnresolvedFrameColumn(_), [column]) => column.standing_alone(),
            (ExprKind::Call(call), [value, items @ ..])
                if call.function.name == "in" && items.len() > max_fields() =>
            {
                if !call.replaced {
                    return format!("{value} IN ({})", list(items, ","));
                }
                let values = Vec::from_iter(items.iter().filter_map(Expr::as_literal));
                let order = set_order(&values).unwrap_or_else(|| (0..values.len()).collect());
                let items = order.into_iter().map(|place| &items[place]);
                format!("{value} INSET {}", list(items, ", "))
            }
            _ => self.to_string(),
        }
    }

    pub(super) fn form_in_plan(&self, call: &BoundCall, arguments: &[String]) -> Option<String> {
        let (zone, all) = (call.semantics.zone, || arguments.join(", "));
        Some(match (&*call.name, arguments, self.data_type()) {
            ("in", [value, items @ ..], _) if call.replaced => {
                let mut items = items.to_vec();
                items.sort();
                format!("{value} INSET {}", items.join(", "))
            }
            ("struct", values, DataType::Struct(fields)) => {
                let pairs = fields.iter().zip(values);
                let pairs = pairs.map(|(field, value)| format!("{}, {value}", field.name));
                format!("struct({})", Vec::from_iter(pairs).join(", "))
            }
            ("arrays_zip", _, DataType::Array { element, .. })
                if let DataType::Struct(fields) = &**element =>
            {
                let names = Vec::from_iter(fields.iter().map(|field| &*field.name));
                format!("arrays_zip({}, {})", all(), names.join(", "))
            }
            (name @ ("aggregate" | "reduce"), [_, _, _], _) => {
                let same = "lambdafunction(lambda id#0, lambda id#0, false)";
                format!("{name}({}, {same})", all())
            }
            ("array_sort", [_, _], _) => format!("array_sort({}, false)", all()),
            (name @ ("from_json" | "from_csv"), [text, ..], result) => {
                let schema = match result {
                    DataType::Struct(fields) => list(fields.iter().map(scala_field), ", "),
                    other => scala_type(other),
                };
                let last = if name == "from_csv" { "None" } else { "false" };
                format!("{name}({schema}, {text}, Some({zone}), {last})")
            }
            ("to_json", [value], _) if call.replaced => {
                let schema = scala_type(self.children().first()?.data_type());
                let writer = format!("StructsToJsonEvaluator(Map(),{schema},Some({zone}))");
                format!("invoke({writer}.evaluate({value}))")
            }
            (name, ..) => {
                let replaced = call.replaced.then(|| find(REPLACED, name)).flatten();
                fill(replaced.or_else(|| find(ALWAYS, name))?, call, arguments)?
            }
        })
    }
}

fn find(forms: Forms, name: &str) -> Option<&'static str> {
    let (_, form) = forms.iter().find(|(names, _)| names.contains(&name))?;
    Some(form)
}

/// `None` if the form needs an argument that the call lacks.
fn fill(form: &str, call: &BoundCall, arguments: &[String]) -> Option<String> {
    let argument = |place: &str| arguments.get(place.parse::<usize>().ok()?);
    let mut pieces = form.split('{');
    let mut text = pieces.next()?.to_string();
    for piece in pieces {
        let (gap, rest) = piece.split_once('}')?;
        text += &match gap {
            "*" => arguments.join(", "),
            "name" => call.name.to_string(),
            "ansi" => call.semantics.ansi.to_string(),
            "zone" => call.semantics.zone.to_string(),
            _ => match gap.strip_prefix('?').map(argument) {
                Some(Some(given)) => format!("Some({given})"),
                Some(None) => "None".to_string(),
                None => argument(gap)?.clone(),
            },
        };
        text += rest;
    }
    Some(text)
}

/// A type as Scala prints it: `ArrayType(IntegerType,true)`.
fn scala_type(data_type: &DataType) -> String {
    match data_type {
        DataType::Int => "IntegerType".to_string(),
        DataType::TimestampNtz => "TimestampNTZType".to_string(),
        DataType::Decimal { precision, scale } => format!("DecimalType({precision},{scale})"),
        DataType::Array {
            element,
            contains_null,
        } => format!("ArrayType({},{contains_null})", scala_type(element)),
        DataType::Map {
            key,
            value,
            value_contains_null: nulls,
        } => format!("MapType({},{},{nulls})", scala_type(key), scala_type(value)),
        DataType::Struct(fields) => {
            let fields = Vec::from_iter(fields.iter().map(scala_field));
            format!("StructType({})", fields.join(","))
        }
        // The other variants have Spark's names.
        plain => format!("{plain:?}Type"),
    }
}

fn scala_field(field: &Field) -> String {
    let data_type = scala_type(&field.data_type);
    format!("StructField({},{data_type},{})", field.name, field.nullable)
}
