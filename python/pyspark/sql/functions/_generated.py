"""The functions of the engine's registry. `python/tools/generate_functions.py` writes this file."""

from typing import Any

from pyspark.sql.column import Column, ColumnOrName
from pyspark.sql.functions import _parameters as _p


def abs(col: ColumnOrName) -> Column:
    """The number without its sign."""
    return _p.invoke("abs", _p.named(col))


def acos(col: ColumnOrName) -> Column:
    """The angle that has this cosine."""
    return _p.invoke("acos", _p.named(col))


def add_months(start: ColumnOrName, months: ColumnOrName | int) -> Column:
    """The date some months later, or that month's last."""
    return _p.invoke("add_months", _p.named(start), _p.named_or_value(months))


def any_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `first`."""
    return _p.invoke("any_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def array(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """An array of the values."""
    return _p.invoke("array", *_p.all_named(cols))


def array_agg(col: ColumnOrName) -> Column:
    """An array of the values that are not NULL."""
    return _p.invoke("array_agg", _p.named(col))


def array_contains(col: ColumnOrName, value: Any) -> Column:
    """Whether an array holds a value."""
    return _p.invoke("array_contains", _p.named(col), value)


def ascii(col: ColumnOrName) -> Column:
    """The code of the first character, or 0."""
    return _p.invoke("ascii", _p.named(col))


def asin(col: ColumnOrName) -> Column:
    """The angle that has this sine."""
    return _p.invoke("asin", _p.named(col))


def atan(col: ColumnOrName) -> Column:
    """The angle that has this tangent."""
    return _p.invoke("atan", _p.named(col))


def atan2(col1: ColumnOrName | float, col2: ColumnOrName | float) -> Column:
    """The angle of the point at y and x."""
    return _p.invoke("atan2", _p.named_or_value(col1), _p.named_or_value(col2))


def avg(col: ColumnOrName) -> Column:
    """The mean of the values."""
    return _p.invoke("avg", _p.named(col))


def bool_and(col: ColumnOrName) -> Column:
    """Whether every value is true."""
    return _p.invoke("bool_and", _p.named(col))


def bool_or(col: ColumnOrName) -> Column:
    """Whether any value is true."""
    return _p.invoke("bool_or", _p.named(col))


def bround(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds to some decimal places, with halves to the even digit."""
    return _p.invoke("bround", _p.named(col), _p.optional(scale, _p.named_or_value))


def btrim(str: ColumnOrName, trim: ColumnOrName | None = None) -> Column:
    """A string without the given characters, or spaces, at its ends."""
    return _p.invoke("btrim", _p.named(str), _p.optional(trim, _p.named))


def cardinality(col: ColumnOrName) -> Column:
    """The number of elements in an array or a map."""
    return _p.invoke("cardinality", _p.named(col))


def cbrt(col: ColumnOrName) -> Column:
    """The cube root."""
    return _p.invoke("cbrt", _p.named(col))


def ceil(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds up."""
    return _p.invoke("ceil", _p.named(col), _p.optional(scale, _p.named_or_value))


def ceiling(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds up."""
    return _p.invoke("ceiling", _p.named(col), _p.optional(scale, _p.named_or_value))


def char_length(str: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("char_length", _p.named(str))


def character_length(str: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("character_length", _p.named(str))


def coalesce(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The first value that is not NULL."""
    return _p.invoke("coalesce", *_p.all_named(cols))


def collect_list(col: ColumnOrName) -> Column:
    """An array of the values that are not NULL."""
    return _p.invoke("collect_list", _p.named(col))


def collect_set(col: ColumnOrName) -> Column:
    """An array of the different values that are not NULL."""
    return _p.invoke("collect_set", _p.named(col))


def concat(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """Joins strings, binaries or arrays end to end."""
    return _p.invoke("concat", *_p.all_named(cols))


def concat_ws(sep: Column | str, *cols: ColumnOrName | _p.ColumnList) -> Column:
    """Joins strings and arrays of them with a separator, skipping NULLs."""
    return _p.invoke("concat_ws", sep, *_p.all_named(cols))


def contains(left: ColumnOrName, right: ColumnOrName) -> Column:
    """Whether a string holds another."""
    return _p.invoke("contains", _p.named(left), _p.named(right))


def corr(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """Pearson's correlation of pairs."""
    return _p.invoke("corr", _p.named(col1), _p.named(col2))


def cos(col: ColumnOrName) -> Column:
    """The cosine of an angle in radians."""
    return _p.invoke("cos", _p.named(col))


def cosh(col: ColumnOrName) -> Column:
    """The hyperbolic cosine."""
    return _p.invoke("cosh", _p.named(col))


def count(col: ColumnOrName) -> Column:
    """The number of rows where no argument is NULL."""
    return _p.invoke("count", _p.named(col))


def count_if(col: ColumnOrName) -> Column:
    """The number of rows where a condition is true."""
    return _p.invoke("count_if", _p.named(col))


def covar_pop(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The covariance of a whole population of pairs."""
    return _p.invoke("covar_pop", _p.named(col1), _p.named(col2))


def covar_samp(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The covariance of a sample of pairs."""
    return _p.invoke("covar_samp", _p.named(col1), _p.named(col2))


def date_add(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days later."""
    return _p.invoke("date_add", _p.named(start), _p.named_or_value(days))


def date_diff(end: ColumnOrName, start: ColumnOrName) -> Column:
    """The days from the second date to the first."""
    return _p.invoke("date_diff", _p.named(end), _p.named(start))


def date_format(date: ColumnOrName, format: Column | str) -> Column:
    """Writes a date or a timestamp by a pattern."""
    return _p.invoke("date_format", _p.named(date), format)


def date_sub(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days earlier."""
    return _p.invoke("date_sub", _p.named(start), _p.named_or_value(days))


def date_trunc(format: Column | str, timestamp: ColumnOrName) -> Column:
    """The start of the year, month, day, hour or other unit that holds a timestamp."""
    return _p.invoke("date_trunc", format, _p.named(timestamp))


def dateadd(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days later."""
    return _p.invoke("dateadd", _p.named(start), _p.named_or_value(days))


def datediff(end: ColumnOrName, start: ColumnOrName) -> Column:
    """The days from the second date to the first."""
    return _p.invoke("datediff", _p.named(end), _p.named(start))


def day(col: ColumnOrName) -> Column:
    """The day of the month."""
    return _p.invoke("day", _p.named(col))


def dayname(col: ColumnOrName) -> Column:
    """The day of the week, in three letters."""
    return _p.invoke("dayname", _p.named(col))


def dayofmonth(col: ColumnOrName) -> Column:
    """The day of the month."""
    return _p.invoke("dayofmonth", _p.named(col))


def dayofweek(col: ColumnOrName) -> Column:
    """The day of the week, from 1 for Sunday."""
    return _p.invoke("dayofweek", _p.named(col))


def dayofyear(col: ColumnOrName) -> Column:
    """The day of the year, from 1."""
    return _p.invoke("dayofyear", _p.named(col))


def degrees(col: ColumnOrName) -> Column:
    """Radians as degrees."""
    return _p.invoke("degrees", _p.named(col))


def e() -> Column:
    """The base of the natural logarithm."""
    return _p.invoke("e")


def endswith(str: ColumnOrName, suffix: ColumnOrName) -> Column:
    """Whether a string ends with another."""
    return _p.invoke("endswith", _p.named(str), _p.named(suffix))


def equal_null(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The same as `<=>`."""
    return _p.invoke("equal_null", _p.named(col1), _p.named(col2))


def every(col: ColumnOrName) -> Column:
    """Whether every value is true."""
    return _p.invoke("every", _p.named(col))


def exp(col: ColumnOrName) -> Column:
    """e to the power of a number."""
    return _p.invoke("exp", _p.named(col))


def expm1(col: ColumnOrName) -> Column:
    """`exp`, less 1."""
    return _p.invoke("expm1", _p.named(col))


def first(col: ColumnOrName, ignorenulls: ColumnOrName | bool = False) -> Column:
    """The first value, or the first that is not NULL."""
    return _p.invoke("first", _p.named(col), _p.named_or_value(ignorenulls))


def first_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `first`."""
    return _p.invoke("first_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def floor(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds down."""
    return _p.invoke("floor", _p.named(col), _p.optional(scale, _p.named_or_value))


def format_number(col: ColumnOrName, d: ColumnOrName | int) -> Column:
    """A number with commas between the thousands, to some decimal places."""
    return _p.invoke("format_number", _p.named(col), _p.named_or_value(d))


def from_unixtime(timestamp: ColumnOrName, format: Column | str = 'yyyy-MM-dd HH:mm:ss') -> Column:
    """Writes seconds since 1970 by a pattern."""
    return _p.invoke("from_unixtime", _p.named(timestamp), format)


def greatest(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The largest of the values that are not NULL."""
    return _p.invoke("greatest", *_p.all_named(cols))


def hash(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The Murmur3 hash of the values, by which a shuffle places a row."""
    return _p.invoke("hash", *_p.all_named(cols))


def hour(col: ColumnOrName) -> Column:
    """The hour of a timestamp."""
    return _p.invoke("hour", _p.named(col))


def hypot(col1: ColumnOrName | float, col2: ColumnOrName | float) -> Column:
    """The long side of a right triangle."""
    return _p.invoke("hypot", _p.named_or_value(col1), _p.named_or_value(col2))


def ifnull(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or the second if that is NULL."""
    return _p.invoke("ifnull", _p.named(col1), _p.named(col2))


def ilike(
    str: ColumnOrName,
    pattern: ColumnOrName,
    escapeChar: ColumnOrName | None = None,
) -> Column:
    """`like`, ignoring case."""
    return _p.invoke("ilike", _p.named(str), _p.named(pattern), _p.optional(escapeChar, _p.named))


def initcap(col: ColumnOrName) -> Column:
    """A string with just the first letter of each word a capital."""
    return _p.invoke("initcap", _p.named(col))


def isnan(col: ColumnOrName) -> Column:
    """Whether a value is NaN."""
    return _p.invoke("isnan", _p.named(col))


def isnotnull(col: ColumnOrName) -> Column:
    """Whether a value is not NULL."""
    return _p.invoke("isnotnull", _p.named(col))


def isnull(col: ColumnOrName) -> Column:
    """Whether a value is NULL."""
    return _p.invoke("isnull", _p.named(col))


def last(col: ColumnOrName, ignorenulls: ColumnOrName | bool = False) -> Column:
    """The last value, or the last that is not NULL."""
    return _p.invoke("last", _p.named(col), _p.named_or_value(ignorenulls))


def last_day(date: ColumnOrName) -> Column:
    """The last day of a date's month."""
    return _p.invoke("last_day", _p.named(date))


def last_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `last`."""
    return _p.invoke("last_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def lcase(str: ColumnOrName) -> Column:
    """A string in small letters."""
    return _p.invoke("lcase", _p.named(str))


def least(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The smallest of the values that are not NULL."""
    return _p.invoke("least", *_p.all_named(cols))


def left(str: ColumnOrName, len: ColumnOrName) -> Column:
    """The first characters of a string."""
    return _p.invoke("left", _p.named(str), _p.named(len))


def length(col: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("length", _p.named(col))


def like(
    str: ColumnOrName,
    pattern: ColumnOrName,
    escapeChar: ColumnOrName | None = None,
) -> Column:
    """Whether a string fits a pattern, where `_` is any character and `%` any run of them."""
    return _p.invoke("like", _p.named(str), _p.named(pattern), _p.optional(escapeChar, _p.named))


def ln(col: ColumnOrName) -> Column:
    """The natural logarithm."""
    return _p.invoke("ln", _p.named(col))


def locate(substr: Column | str, str: ColumnOrName, pos: ColumnOrName | int = 1) -> Column:
    """Where a string first occurs in another from a position on, or 0."""
    return _p.invoke("locate", substr, _p.named(str), _p.named_or_value(pos))


def log10(col: ColumnOrName) -> Column:
    """The logarithm to base 10."""
    return _p.invoke("log10", _p.named(col))


def log1p(col: ColumnOrName) -> Column:
    """The natural logarithm of a number plus 1."""
    return _p.invoke("log1p", _p.named(col))


def log2(col: ColumnOrName) -> Column:
    """The logarithm to base 2."""
    return _p.invoke("log2", _p.named(col))


def lower(col: ColumnOrName) -> Column:
    """A string in small letters."""
    return _p.invoke("lower", _p.named(col))


def lpad(col: ColumnOrName, len: ColumnOrName | int, pad: Column | str) -> Column:
    """A string padded on the left, or cut, to a length."""
    return _p.invoke("lpad", _p.named(col), _p.named_or_value(len), pad)


def max(col: ColumnOrName) -> Column:
    """The largest value."""
    return _p.invoke("max", _p.named(col))


def mean(col: ColumnOrName) -> Column:
    """The mean of the values."""
    return _p.invoke("avg", _p.named(col))


def min(col: ColumnOrName) -> Column:
    """The smallest value."""
    return _p.invoke("min", _p.named(col))


def minute(col: ColumnOrName) -> Column:
    """The minute of a timestamp."""
    return _p.invoke("minute", _p.named(col))


def monotonically_increasing_id() -> Column:
    """A number that is unique to the row, and grows from row to row, with gaps."""
    return _p.invoke("monotonically_increasing_id")


def month(col: ColumnOrName) -> Column:
    """The month, from 1."""
    return _p.invoke("month", _p.named(col))


def monthname(col: ColumnOrName) -> Column:
    """The month, in three letters."""
    return _p.invoke("monthname", _p.named(col))


def months_between(
    date1: ColumnOrName,
    date2: ColumnOrName,
    roundOff: ColumnOrName | bool = True,
) -> Column:
    """The months from the second time to the first, with a part month counted in 31sts."""
    return _p.invoke(
        "months_between",
        _p.named(date1),
        _p.named(date2),
        _p.named_or_value(roundOff),
    )


def named_struct(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """A struct from names and values in turn."""
    return _p.invoke("named_struct", *_p.all_named(cols))


def nanvl(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or the second if that is NaN."""
    return _p.invoke("nanvl", _p.named(col1), _p.named(col2))


def negate(col: ColumnOrName) -> Column:
    """The number with its sign reversed."""
    return _p.invoke("negative", _p.named(col))


def negative(col: ColumnOrName) -> Column:
    """The number with its sign reversed."""
    return _p.invoke("negative", _p.named(col))


def nullif(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or NULL if it equals the second."""
    return _p.invoke("nullif", _p.named(col1), _p.named(col2))


def nvl(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or the second if that is NULL."""
    return _p.invoke("nvl", _p.named(col1), _p.named(col2))


def nvl2(col1: ColumnOrName, col2: ColumnOrName, col3: ColumnOrName) -> Column:
    """The second value, or the third if the first is NULL."""
    return _p.invoke("nvl2", _p.named(col1), _p.named(col2), _p.named(col3))


def pi() -> Column:
    """The number π."""
    return _p.invoke("pi")


def pmod(dividend: ColumnOrName | float, divisor: ColumnOrName | float) -> Column:
    """The remainder, moved up by the divisor if it is negative."""
    return _p.invoke("pmod", _p.named_or_value(dividend), _p.named_or_value(divisor))


def position(substr: ColumnOrName, str: ColumnOrName, start: ColumnOrName | None = None) -> Column:
    """The same as `locate`."""
    return _p.invoke("position", _p.named(substr), _p.named(str), _p.optional(start, _p.named))


def positive(col: ColumnOrName) -> Column:
    """The number itself."""
    return _p.invoke("positive", _p.named(col))


def pow(col1: ColumnOrName | float, col2: ColumnOrName | float) -> Column:
    """The first number to the power of the second."""
    return _p.invoke("power", _p.named_or_value(col1), _p.named_or_value(col2))


def power(col1: ColumnOrName | float, col2: ColumnOrName | float) -> Column:
    """The first number to the power of the second."""
    return _p.invoke("power", _p.named_or_value(col1), _p.named_or_value(col2))


def quarter(col: ColumnOrName) -> Column:
    """The quarter of the year, from 1."""
    return _p.invoke("quarter", _p.named(col))


def radians(col: ColumnOrName) -> Column:
    """Degrees as radians."""
    return _p.invoke("radians", _p.named(col))


def rand(seed: ColumnOrName | int | None = None) -> Column:
    """A random number from 0 up to 1."""
    return _p.invoke("rand", _p.optional(seed, _p.named_or_value))


def randn(seed: ColumnOrName | int | None = None) -> Column:
    """A random number from the standard normal distribution."""
    return _p.invoke("randn", _p.optional(seed, _p.named_or_value))


def random(seed: ColumnOrName | int | None = None) -> Column:
    """A random number from 0 up to 1."""
    return _p.invoke("random", _p.optional(seed, _p.named_or_value))


def regexp(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """Whether a pattern matches anywhere in a string."""
    return _p.invoke("regexp", _p.named(str), _p.named(regexp))


def regexp_extract(str: ColumnOrName, pattern: Column | str, idx: ColumnOrName | int) -> Column:
    """One group of the first match, or an empty string."""
    return _p.invoke("regexp_extract", _p.named(str), pattern, _p.named_or_value(idx))


def regexp_extract_all(
    str: ColumnOrName,
    regexp: ColumnOrName,
    idx: ColumnOrName | int | None = None,
) -> Column:
    """One group of every match."""
    return _p.invoke(
        "regexp_extract_all",
        _p.named(str),
        _p.named(regexp),
        _p.optional(idx, _p.named_or_value),
    )


def regexp_like(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """Whether a pattern matches anywhere in a string."""
    return _p.invoke("regexp_like", _p.named(str), _p.named(regexp))


def regexp_replace(
    string: ColumnOrName,
    pattern: Column | str,
    replacement: Column | str,
    position: ColumnOrName | int | None = None,
) -> Column:
    """Replaces every match. In the replacement, `$1` is the first group."""
    return _p.invoke(
        "regexp_replace",
        _p.named(string),
        pattern,
        replacement,
        _p.optional(position, _p.named_or_value),
    )


def repeat(col: ColumnOrName, n: ColumnOrName | int) -> Column:
    """A string several times over."""
    return _p.invoke("repeat", _p.named(col), _p.named_or_value(n))


def replace(src: ColumnOrName, search: ColumnOrName, replace: ColumnOrName | None = None) -> Column:
    """A string with every occurrence of another replaced, or removed."""
    return _p.invoke("replace", _p.named(src), _p.named(search), _p.optional(replace, _p.named))


def right(str: ColumnOrName, len: ColumnOrName) -> Column:
    """The last characters of a string."""
    return _p.invoke("right", _p.named(str), _p.named(len))


def rint(col: ColumnOrName) -> Column:
    """The nearest whole number, or the even one of two."""
    return _p.invoke("rint", _p.named(col))


def rlike(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """Whether a pattern matches anywhere in a string."""
    return _p.invoke("rlike", _p.named(str), _p.named(regexp))


def round(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds to some decimal places, with halves away from zero."""
    return _p.invoke("round", _p.named(col), _p.optional(scale, _p.named_or_value))


def rpad(col: ColumnOrName, len: ColumnOrName | int, pad: Column | str) -> Column:
    """A string padded on the right, or cut, to a length."""
    return _p.invoke("rpad", _p.named(col), _p.named_or_value(len), pad)


def second(col: ColumnOrName) -> Column:
    """The whole second of a timestamp."""
    return _p.invoke("second", _p.named(col))


def sign(col: ColumnOrName) -> Column:
    """The same as `signum`."""
    return _p.invoke("sign", _p.named(col))


def signum(col: ColumnOrName) -> Column:
    """-1, 0 or 1, by the number's sign."""
    return _p.invoke("signum", _p.named(col))


def sin(col: ColumnOrName) -> Column:
    """The sine of an angle in radians."""
    return _p.invoke("sin", _p.named(col))


def sinh(col: ColumnOrName) -> Column:
    """The hyperbolic sine."""
    return _p.invoke("sinh", _p.named(col))


def size(col: ColumnOrName) -> Column:
    """The number of elements in an array or a map."""
    return _p.invoke("size", _p.named(col))


def some(col: ColumnOrName) -> Column:
    """Whether any value is true."""
    return _p.invoke("some", _p.named(col))


def spark_partition_id() -> Column:
    """The index of the row's partition."""
    return _p.invoke("spark_partition_id")


def split(str: ColumnOrName, pattern: Column | str, limit: ColumnOrName | int = -1) -> Column:
    """The pieces of a string between the matches of a pattern."""
    return _p.invoke("split", _p.named(str), pattern, _p.named_or_value(limit))


def sqrt(col: ColumnOrName) -> Column:
    """The square root."""
    return _p.invoke("sqrt", _p.named(col))


def startswith(str: ColumnOrName, prefix: ColumnOrName) -> Column:
    """Whether a string begins with another."""
    return _p.invoke("startswith", _p.named(str), _p.named(prefix))


def std(col: ColumnOrName) -> Column:
    """The standard deviation of a sample."""
    return _p.invoke("std", _p.named(col))


def stddev(col: ColumnOrName) -> Column:
    """The standard deviation of a sample."""
    return _p.invoke("stddev", _p.named(col))


def stddev_pop(col: ColumnOrName) -> Column:
    """The standard deviation of a whole population."""
    return _p.invoke("stddev_pop", _p.named(col))


def stddev_samp(col: ColumnOrName) -> Column:
    """The standard deviation of a sample."""
    return _p.invoke("stddev_samp", _p.named(col))


def struct(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """A struct of the values, with fields named after them."""
    return _p.invoke("struct", *_p.all_named(cols))


def substr(str: ColumnOrName, pos: ColumnOrName, len: ColumnOrName | None = None) -> Column:
    """The same as `substring`."""
    return _p.invoke("substr", _p.named(str), _p.named(pos), _p.optional(len, _p.named))


def substring(str: ColumnOrName, pos: ColumnOrName | int, len: ColumnOrName | int) -> Column:
    """The characters from a position on. A negative one counts from the end."""
    return _p.invoke("substring", _p.named(str), _p.named_or_value(pos), _p.named_or_value(len))


def substring_index(str: ColumnOrName, delim: Column | str, count: ColumnOrName | int) -> Column:
    """What comes before the nth delimiter, or for a negative n after the nth from the end."""
    return _p.invoke("substring_index", _p.named(str), delim, _p.named_or_value(count))


def sum(col: ColumnOrName) -> Column:
    """The total of the values."""
    return _p.invoke("sum", _p.named(col))


def tan(col: ColumnOrName) -> Column:
    """The tangent of an angle in radians."""
    return _p.invoke("tan", _p.named(col))


def tanh(col: ColumnOrName) -> Column:
    """The hyperbolic tangent."""
    return _p.invoke("tanh", _p.named(col))


def to_date(col: ColumnOrName, format: Column | str | None = None) -> Column:
    """Reads a date, by a pattern or as a cast does."""
    return _p.invoke("to_date", _p.named(col), _p.optional(format))


def to_timestamp(col: ColumnOrName, format: Column | str | None = None) -> Column:
    """Reads a timestamp, by a pattern or as a cast does."""
    return _p.invoke("to_timestamp", _p.named(col), _p.optional(format))


def translate(srcCol: ColumnOrName, matching: Column | str, replace: Column | str) -> Column:
    """A string with each listed character replaced by its counterpart, or removed."""
    return _p.invoke("translate", _p.named(srcCol), matching, replace)


def trunc(date: ColumnOrName, format: Column | str) -> Column:
    """The start of a date's year, quarter, month or week."""
    return _p.invoke("trunc", _p.named(date), format)


def try_add(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`+`, but NULL on overflow."""
    return _p.invoke("try_add", _p.named(left), _p.named(right))


def try_divide(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`/`, but NULL for a zero divisor."""
    return _p.invoke("try_divide", _p.named(left), _p.named(right))


def try_mod(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`%`, but NULL for a zero divisor."""
    return _p.invoke("try_mod", _p.named(left), _p.named(right))


def try_multiply(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`*`, but NULL on overflow."""
    return _p.invoke("try_multiply", _p.named(left), _p.named(right))


def try_subtract(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`-`, but NULL on overflow."""
    return _p.invoke("try_subtract", _p.named(left), _p.named(right))


def try_to_date(col: ColumnOrName, format: Column | str | None = None) -> Column:
    """`to_date`, but NULL for text that does not fit."""
    return _p.invoke("try_to_date", _p.named(col), _p.optional(format))


def try_to_timestamp(col: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """`to_timestamp`, but NULL for text that does not fit."""
    return _p.invoke("try_to_timestamp", _p.named(col), _p.optional(format, _p.named))


def ucase(str: ColumnOrName) -> Column:
    """A string in capitals."""
    return _p.invoke("ucase", _p.named(str))


def upper(col: ColumnOrName) -> Column:
    """A string in capitals."""
    return _p.invoke("upper", _p.named(col))


def var_pop(col: ColumnOrName) -> Column:
    """The variance of a whole population."""
    return _p.invoke("var_pop", _p.named(col))


def var_samp(col: ColumnOrName) -> Column:
    """The variance of a sample."""
    return _p.invoke("var_samp", _p.named(col))


def variance(col: ColumnOrName) -> Column:
    """The variance of a sample."""
    return _p.invoke("variance", _p.named(col))


def weekday(col: ColumnOrName) -> Column:
    """The day of the week, from 0 for Monday."""
    return _p.invoke("weekday", _p.named(col))


def weekofyear(col: ColumnOrName) -> Column:
    """The ISO week, which belongs to the year of its Thursday."""
    return _p.invoke("weekofyear", _p.named(col))


def year(col: ColumnOrName) -> Column:
    """The year of a date."""
    return _p.invoke("year", _p.named(col))
