//! Conditions and parameters are those that Spark 4.3 gives for the same text.

use kindling_protocol::{ErrorKind, Exception};

use crate::{error, marked};

#[test]
fn a_syntax_error_names_the_token_that_spark_names() {
    for (sql, near) in [
        ("SELEC * FROM t", "'SELEC'"),
        ("SELECT * FORM t", "'t'"),
        ("SELECT a b c FROM t", "'c'"),
        ("SELECT", "end of input"),
        ("SELECT * FROM t WHERE a >", "end of input"),
        ("SELECT * FROM t WHERE a = 'x", "'''"),
        ("SELECT * FROM t ORDER a", "'a'"),
        ("SELECT * FROM t GROUP BY", "'BY'"),
        ("SELECT * FROM t LIMIT 1 WHERE b", "'WHERE'"),
        ("SELECT (a + 1 FROM t", "'FROM'"),
        ("SELECT a) FROM t", "')'"),
        ("SELECT TOP 5 a FROM t", "'5'"),
        ("SELECT CASE WHEN a THEN 1 FROM t", "'a'"),
        ("SELECT a AS 'x' FROM t", "''x''"),
        ("SELECT * FROM t WHERE a IN 1, 2", "'IN'"),
        ("SELECT * FROM t WHERE a BETWEEN 1, 2", "','"),
        ("SELECT * FROM t WHERE a === 1", "'='"),
        ("SELECT * FROM t WHERE a AND", "'AND'"),
        ("SELECT * FROM t; SELECT 1", "'SELECT'"),
        ("SELECT * FROM 'a.csv'", "''a.csv''"),
        ("SELECT a IS NULL = true", "'='"),
        ("SELECT 1 FROM t LEFT", "end of input"),
        ("SELECT a FROM t,", "end of input"),
        ("WITH a AS SELECT 1", "'SELECT'"),
        (";", "';'"),
    ] {
        let error = error(sql).expect(sql);
        assert_eq!(error.exception, Exception::ParseException, "{sql}");
        assert_eq!(
            error.condition.as_deref(),
            Some("PARSE_SYNTAX_ERROR"),
            "{sql}"
        );
        assert_eq!(error.parameters["error"], near, "{sql}");
    }
}

#[test]
fn the_sentence_and_the_mark_give_the_cause() {
    for (sql, mark, words) in [
        ("SELEC 1", "SELEC", "Did you mean SELECT"),
        (
            "SELECT * FORM t",
            "t",
            "Did you mean FROM instead of `FORM`?",
        ),
        ("SELECT * FROM t GROUP a", "a", "`GROUP BY`"),
        ("SELECT TOP 5 a FROM t", "5", "LIMIT"),
        ("SELECT CASE WHEN a THEN 1 FROM t", "FROM", "Expected `END`"),
        ("SELECT 'é', 'x", "'", "never closed"),
        (
            "SELECT a FROM t GROUP BY a WHERE b",
            "WHERE",
            "The order is",
        ),
        ("SELECT 1; SELECT 2", "SELECT", "one statement"),
    ] {
        let error = error(sql).expect(sql);
        assert_eq!(marked(&error.origin), Some(mark), "{sql}");
        assert!(error.message.contains(words), "{sql}: {error}");
    }
}

#[test]
fn other_mistakes_have_their_own_conditions() {
    for (sql, condition, parameter) in [
        (" -- nothing", "PARSE_EMPTY_STATEMENT", None),
        ("SELECT 1 /* a /* b */", "UNCLOSED_BRACKETED_COMMENT", None),
        ("TABLE my-table", "INVALID_IDENTIFIER", Some("my-table")),
        ("SELECT é", "INVALID_IDENTIFIER", Some("é")),
        ("SELECT a::text", "UNSUPPORTED_DATATYPE", Some("\"TEXT\"")),
        (
            "SELECT a::int(3)",
            "UNSUPPORTED_DATATYPE",
            Some("\"INT(3)\""),
        ),
        ("SELECT a::array", "INCOMPLETE_TYPE_DEFINITION.ARRAY", None),
        ("SELECT a::varchar", "DATATYPE_MISSING_SIZE", None),
        (
            "SELECT a::dec(5, 7)",
            "DECIMAL_SCALE_EXCEEDS_PRECISION",
            Some("7"),
        ),
        (
            "SELECT 1e50BD",
            "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION",
            Some("38"),
        ),
        ("SELECT DATE 'x'", "INVALID_TYPED_LITERAL", Some("'x'")),
        ("SELECT X'zz'", "INVALID_TYPED_LITERAL", Some("\"X\"")),
        (
            "SELECT foo 'x'",
            "UNSUPPORTED_TYPED_LITERAL",
            Some("\"FOO\""),
        ),
        (
            "SELECT 128Y",
            "INVALID_NUMERIC_LITERAL_RANGE",
            Some("tinyint"),
        ),
        (
            "SELECT 1e999",
            "INVALID_NUMERIC_LITERAL_RANGE",
            Some("1e999"),
        ),
        ("SELECT a LIKE b ESCAPE 'xy'", "INVALID_ESC", Some("'xy'")),
        (
            "SELECT a IN ()",
            "INVALID_SQL_SYNTAX.EMPTY_IN_PREDICATE",
            None,
        ),
        (
            "WITH a (TABLE t), a (TABLE u) TABLE a",
            "DUPLICATED_CTE_NAMES",
            Some("`a`"),
        ),
        (
            "CREATE TEMP VIEW a.b AS TABLE t",
            "INVALID_TEMP_OBJ_QUALIFIER",
            Some("`b`"),
        ),
        ("SET a b", "INVALID_SET_SYNTAX", None),
    ] {
        let error = error(sql).expect(sql);
        assert_eq!(error.condition.as_deref(), Some(condition), "{sql}");
        assert!(marked(&error.origin).is_some(), "{sql}");
        if let Some(parameter) = parameter {
            assert!(
                error.parameters.values().any(|x| x == parameter),
                "{error:?}"
            );
        }
    }
}

#[test]
fn valid_sql_that_is_not_supported_is_refused_by_name() {
    for (sql, feature, mark) in [
        ("FROM t VERSION AS OF 1", "time travel", "VERSION AS OF"),
        ("FROM STREAM (t)", "STREAM", "STREAM ("),
        ("SELECT a COLLATE utf8_lcase", "collations", "COLLATE"),
        (
            "FROM t TABLESAMPLE (BUCKET 1 OUT OF 2 ON a)",
            "TABLESAMPLE",
            "ON",
        ),
        ("SELECT IDENTIFIER(a)", "IDENTIFIER", "IDENTIFIER(a)"),
    ] {
        let error = error(sql).expect(sql);
        assert_eq!(error.kind, ErrorKind::Unsupported, "{sql}: {error}");
        assert!(
            error.parameters["feature"].contains(feature),
            "{sql}: {error}"
        );
        assert_eq!(marked(&error.origin), Some(mark), "{sql}");
    }
}
