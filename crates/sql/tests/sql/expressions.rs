use kindling_plan::{Expr, ExprKind};
use kindling_protocol::SourceLine;
use kindling_sql::{Context, parse_expression};

use crate::literals::text_in_utc;
use crate::{expression, marked};

/// Every node as a call, so that the grouping shows.
pub fn tree(node: &Expr) -> String {
    let children: Vec<_> = node.children().iter().map(tree).collect();
    let head = match node.kind() {
        ExprKind::UnresolvedColumn(parts) => return parts.join("."),
        ExprKind::UnresolvedStar(parts) => return format!("star({})", parts.join(".")),
        ExprKind::UnresolvedFunction {
            name,
            distinct: true,
        } => format!("distinct {name}"),
        ExprKind::UnresolvedFunction { name, .. } => name.to_string(),
        ExprKind::UnresolvedCast { to, or_null: true } => format!("try {to}"),
        ExprKind::UnresolvedCast { to, .. } => to.to_string(),
        ExprKind::UnresolvedExtract => "get".to_string(),
        ExprKind::Alias { name, .. } => format!("as {name}"),
        ExprKind::Sort(order) => {
            let direction = if order.descending { "desc" } else { "asc" };
            format!(
                "{direction} {}",
                if order.nulls_first { "first" } else { "last" }
            )
        }
        ExprKind::Literal(value) => match value.as_str() {
            Some(text) => return format!("'{text}'"),
            None => return text_in_utc(value).unwrap_or_default(),
        },
        resolved => format!("{resolved:?}"),
    };
    format!("{head}({})", children.join(", "))
}

fn check(cases: &[(&str, &str)]) {
    for (sql, expected) in cases {
        assert_eq!(
            expression(sql).map(|x| tree(&x)),
            Ok(expected.to_string()),
            "{sql}"
        );
    }
}

#[test]
fn operators_have_sparks_precedence() {
    check(&[
        ("a + b * c - d", "-(+(a, *(b, c)), d)"),
        ("(a + b) DIV c % d", "%(div(+(a, b), c), d)"),
        ("-a * +b - -1 -2", "-(-(*(unary-(a), positive(b)), -1), 2)"),
        ("a | b ^ c & ~d << 1", "|(a, ^(b, &(c, <<(~(d), 1))))"),
        ("a >>> 1 > b >> 2", ">(>>>(a, 1), >>(b, 2))"),
        ("a || b + c", "+(concat(a, b), c)"),
        ("a <> b == c", "=(not(=(a, b)), c)"),
        ("NOT a = b OR c AND ! d", "or(not(=(a, b)), and(c, not(d)))"),
        (
            "a AND b AND c AND d AND e",
            "and(and(and(a, b), c), and(d, e))",
        ),
        ("a = b IS NULL", "isnull(=(a, b))"),
        ("-a::int", "unary-(int(a))"),
    ]);
}

#[test]
fn predicates_become_functions() {
    check(&[
        ("a IS NOT NULL", "isnotnull(a)"),
        ("a IS NOT TRUE", "not(<=>(a, true))"),
        ("a IS DISTINCT FROM b", "not(<=>(a, b))"),
        ("a NOT IN (1, b)", "not(in(a, 1, b))"),
        ("a BETWEEN 1 AND 2 AND b", "and(between(a, 1, 2), b)"),
        ("a ILIKE 'x' ESCAPE '!'", "ilike(a, 'x', '!')"),
        ("a NOT REGEXP b", "not(rlike(a, b))"),
        (
            "a LIKE ANY ('x', 'y')",
            "likeany(a, or(like(a, 'x'), like(a, 'y')))",
        ),
    ]);
}

#[test]
fn special_forms_become_functions() {
    check(&[
        ("CASE WHEN a THEN 1 ELSE 2 END", "when(a, 1, 2)"),
        (
            "CASE a WHEN 1 THEN b WHEN 2 THEN c END",
            "when(=(a, 1), b, =(a, 2), c)",
        ),
        (
            "COUNT(*) + count(DISTINCT a, b)",
            "+(COUNT(1), distinct count(a, b))",
        ),
        (
            "TRY_CAST(a AS array<array<int>>)",
            "try array<array<int>>(a)",
        ),
        ("(a AS x, b)", "named_struct('x', as x(a), 'b', b)"),
        ("extract(YEAR FROM d)", "extract('YEAR', d)"),
        ("substr(a FROM 1 FOR 2)", "substring(a, 1, 2)"),
        ("trim(LEADING 'x' FROM a)", "ltrim('x', a)"),
        (
            "trim(BOTH FROM a) || trim(both)",
            "concat(trim(a), trim(both))",
        ),
        ("position('x' IN (a))", "locate('x', a)"),
        ("first(a IGNORE NULLS)", "first(a, true)"),
        ("dateadd(day, 1, d)", "timestampadd('day', 1, d)"),
        ("date_add(day, 1)", "date_add(day, 1)"),
    ]);
}

#[test]
fn names_stars_and_aliases() {
    check(&[
        ("t.`a``b`.c[0].d", "get(get(t.a`b.c, 0), 'd')"),
        ("t.s.*", "star(t.s)"),
        ("* ", "star()"),
        ("a + 1 `b c`", "as b c(+(a, 1))"),
        ("1st + case + end AS from", "as from(+(+(1st, case), end))"),
        ("a /* b /* c */ */ -- d", "a"),
    ]);
}

#[test]
fn every_node_has_its_span_and_line() {
    let line = Some(SourceLine {
        file: "cell".into(),
        line: 7,
    });
    let context = Context {
        line: line.clone(),
        ..Context::default()
    };
    let sql = "f('é',  -1) * (a.b + 2) AS c";
    let parsed = parse_expression(sql, &context).unwrap();
    let marks: Vec<_> = parsed.nodes().filter_map(|x| marked(x.origin())).collect();
    let product = "f('é',  -1) * (a.b + 2)";
    assert_eq!(
        marks,
        [
            sql,
            product,
            "f('é',  -1)",
            "'é'",
            "-1",
            "a.b + 2",
            "a.b",
            "2"
        ]
    );
    assert!(parsed.nodes().all(|node| node.origin().line == line));
}
