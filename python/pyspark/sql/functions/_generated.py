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


def acosh(col: ColumnOrName) -> Column:
    """The inverse of `cosh`."""
    return _p.invoke("acosh", _p.named(col))


def add_months(start: ColumnOrName, months: ColumnOrName | int) -> Column:
    """The date some months later, or that month's last."""
    return _p.invoke("add_months", _p.named(start), _p.named_or_value(months))


def any_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `first`."""
    return _p.invoke("any_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def approx_count_distinct(col: ColumnOrName, rsd: float | None = None) -> Column:
    """An estimate of the number of different values, with a relative standard deviation of
    `rsd`."""
    return _p.invoke("approx_count_distinct", _p.named(col), _p.optional(_p.plain("rsd", rsd)))


def array(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """An array of the values."""
    return _p.invoke("array", *_p.all_named(cols))


def array_agg(col: ColumnOrName) -> Column:
    """An array of the values that are not NULL."""
    return _p.invoke("array_agg", _p.named(col))


def array_append(col: ColumnOrName, value: Any) -> Column:
    """An array with a value added at the end."""
    return _p.invoke("array_append", _p.named(col), value)


def array_compact(col: ColumnOrName) -> Column:
    """An array without its NULLs."""
    return _p.invoke("array_compact", _p.named(col))


def array_contains(col: ColumnOrName, value: Any) -> Column:
    """Whether an array holds a value."""
    return _p.invoke("array_contains", _p.named(col), value)


def array_distinct(col: ColumnOrName) -> Column:
    """An array without its repeats."""
    return _p.invoke("array_distinct", _p.named(col))


def array_except(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The elements of the first array that are not in the second, without repeats."""
    return _p.invoke("array_except", _p.named(col1), _p.named(col2))


def array_insert(arr: ColumnOrName, pos: ColumnOrName | int, value: Any) -> Column:
    """An array with a value added at a position, counted from 1, or from -1 at the end."""
    return _p.invoke("array_insert", _p.named(arr), _p.named_or_value(pos), value)


def array_intersect(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The elements that are in both arrays, without repeats."""
    return _p.invoke("array_intersect", _p.named(col1), _p.named(col2))


def array_join(col: ColumnOrName, delimiter: str, null_replacement: str | None = None) -> Column:
    """Joins the elements of an array with a delimiter, skipping or replacing NULLs."""
    return _p.invoke(
        "array_join",
        _p.named(col),
        _p.plain("delimiter", delimiter),
        _p.optional(_p.plain("null_replacement", null_replacement)),
    )


def array_max(col: ColumnOrName) -> Column:
    """The greatest element that is not NULL."""
    return _p.invoke("array_max", _p.named(col))


def array_min(col: ColumnOrName) -> Column:
    """The least element that is not NULL."""
    return _p.invoke("array_min", _p.named(col))


def array_position(col: ColumnOrName, value: Any) -> Column:
    """Where a value first comes in an array, from 1, or 0 if it does not."""
    return _p.invoke("array_position", _p.named(col), value)


def array_prepend(col: ColumnOrName, value: Any) -> Column:
    """An array with a value added at the start."""
    return _p.invoke("array_prepend", _p.named(col), value)


def array_remove(col: ColumnOrName, element: Any) -> Column:
    """An array without the elements that equal a value."""
    return _p.invoke("array_remove", _p.named(col), element)


def array_repeat(col: ColumnOrName, count: ColumnOrName | int) -> Column:
    """An array that holds a value so many times."""
    return _p.invoke("array_repeat", _p.named(col), _p.named_or_value(count))


def array_size(col: ColumnOrName) -> Column:
    """The number of elements in an array."""
    return _p.invoke("array_size", _p.named(col))


def array_union(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The elements of either array, without repeats."""
    return _p.invoke("array_union", _p.named(col1), _p.named(col2))


def arrays_overlap(a1: ColumnOrName, a2: ColumnOrName) -> Column:
    """Whether two arrays have an element in common."""
    return _p.invoke("arrays_overlap", _p.named(a1), _p.named(a2))


def arrays_zip(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """An array of structs: one of the arrays' first elements, one of their second, and so on."""
    return _p.invoke("arrays_zip", *_p.all_named(cols))


def ascii(col: ColumnOrName) -> Column:
    """The code of the first character, or 0."""
    return _p.invoke("ascii", _p.named(col))


def asin(col: ColumnOrName) -> Column:
    """The angle that has this sine."""
    return _p.invoke("asin", _p.named(col))


def asinh(col: ColumnOrName) -> Column:
    """The inverse of `sinh`."""
    return _p.invoke("asinh", _p.named(col))


def assert_true(col: ColumnOrName, errMsg: Column | str | None = None) -> Column:
    """NULL if a condition is true, and else an error."""
    return _p.invoke("assert_true", _p.named(col), _p.optional(errMsg))


def atan(col: ColumnOrName) -> Column:
    """The angle that has this tangent."""
    return _p.invoke("atan", _p.named(col))


def atan2(col1: ColumnOrName | float, col2: ColumnOrName | float) -> Column:
    """The angle of the point at y and x."""
    return _p.invoke("atan2", _p.named_or_value(col1), _p.named_or_value(col2))


def atanh(col: ColumnOrName) -> Column:
    """The inverse of `tanh`."""
    return _p.invoke("atanh", _p.named(col))


def avg(col: ColumnOrName) -> Column:
    """The mean of the values."""
    return _p.invoke("avg", _p.named(col))


def base64(col: ColumnOrName) -> Column:
    """Bytes in base 64, in lines of 76 characters."""
    return _p.invoke("base64", _p.named(col))


def bin(col: ColumnOrName) -> Column:
    """An integer in binary digits."""
    return _p.invoke("bin", _p.named(col))


def bit_and(col: ColumnOrName) -> Column:
    """The bits set in every value."""
    return _p.invoke("bit_and", _p.named(col))


def bit_count(col: ColumnOrName) -> Column:
    """How many bits are set, of 64."""
    return _p.invoke("bit_count", _p.named(col))


def bit_get(col: ColumnOrName, pos: ColumnOrName) -> Column:
    """One bit, counting from 0 at the right."""
    return _p.invoke("bit_get", _p.named(col), _p.named(pos))


def bit_length(col: ColumnOrName) -> Column:
    """The number of bits."""
    return _p.invoke("bit_length", _p.named(col))


def bit_or(col: ColumnOrName) -> Column:
    """The bits set in any value."""
    return _p.invoke("bit_or", _p.named(col))


def bit_xor(col: ColumnOrName) -> Column:
    """The bits set in an odd number of the values."""
    return _p.invoke("bit_xor", _p.named(col))


def bitmap_and_agg(col: ColumnOrName) -> Column:
    """The intersection of bitmaps."""
    return _p.invoke("bitmap_and_agg", _p.named(col))


def bitmap_bit_position(col: ColumnOrName) -> Column:
    """Which bit of its bitmap stands for a number."""
    return _p.invoke("bitmap_bit_position", _p.named(col))


def bitmap_bucket_number(col: ColumnOrName) -> Column:
    """Which bitmap holds a number."""
    return _p.invoke("bitmap_bucket_number", _p.named(col))


def bitmap_construct_agg(col: ColumnOrName) -> Column:
    """A bitmap with a bit set at each position."""
    return _p.invoke("bitmap_construct_agg", _p.named(col))


def bitmap_count(col: ColumnOrName) -> Column:
    """The number of bits set in a bitmap."""
    return _p.invoke("bitmap_count", _p.named(col))


def bitmap_or_agg(col: ColumnOrName) -> Column:
    """The union of bitmaps."""
    return _p.invoke("bitmap_or_agg", _p.named(col))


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


def char(col: ColumnOrName) -> Column:
    """The character whose code is a number's last byte."""
    return _p.invoke("char", _p.named(col))


def char_length(str: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("char_length", _p.named(str))


def character_length(str: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("character_length", _p.named(str))


def chr(n: ColumnOrName) -> Column:
    """The same as `char`."""
    return _p.invoke("chr", _p.named(n))


def coalesce(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The first value that is not NULL."""
    return _p.invoke("coalesce", *_p.all_named(cols))


def collation(col: ColumnOrName) -> Column:
    """The name of the rules by which a string is compared."""
    return _p.invoke("collation", _p.named(col))


def collect_list(col: ColumnOrName) -> Column:
    """An array of the values that are not NULL."""
    return _p.invoke("collect_list", _p.named(col))


def collect_set(col: ColumnOrName) -> Column:
    """An array of the different values that are not NULL."""
    return _p.invoke("collect_set", _p.named(col))


def collect_union(col: ColumnOrName) -> Column:
    """An array of the different elements of all the arrays, without NULL."""
    return _p.invoke("collect_union", _p.named(col))


def concat(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """Joins strings, binaries or arrays end to end."""
    return _p.invoke("concat", *_p.all_named(cols))


def concat_ws(sep: str, *cols: ColumnOrName | _p.ColumnList) -> Column:
    """Joins strings and arrays of them with a separator, skipping NULLs."""
    return _p.invoke("concat_ws", _p.plain("sep", sep), *_p.all_named(cols))


def contains(left: ColumnOrName, right: ColumnOrName) -> Column:
    """Whether a string holds another."""
    return _p.invoke("contains", _p.named(left), _p.named(right))


def conv(col: ColumnOrName, fromBase: int, toBase: int) -> Column:
    """Digits in one base, written in another. They are unsigned, unless the new base is
    negative."""
    return _p.invoke(
        "conv",
        _p.named(col),
        _p.plain("fromBase", fromBase),
        _p.plain("toBase", toBase),
    )


def corr(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """Pearson's correlation of pairs."""
    return _p.invoke("corr", _p.named(col1), _p.named(col2))


def cos(col: ColumnOrName) -> Column:
    """The cosine of an angle in radians."""
    return _p.invoke("cos", _p.named(col))


def cosh(col: ColumnOrName) -> Column:
    """The hyperbolic cosine."""
    return _p.invoke("cosh", _p.named(col))


def cot(col: ColumnOrName) -> Column:
    """1 over the tangent."""
    return _p.invoke("cot", _p.named(col))


def count(col: ColumnOrName) -> Column:
    """The number of rows where no argument is NULL."""
    return _p.invoke("count", _p.named(col))


def count_if(col: ColumnOrName) -> Column:
    """The number of rows where a condition is true."""
    return _p.invoke("count_if", _p.named(col))


def counter_diff(value: ColumnOrName, startTime: ColumnOrName | None = None) -> Column:
    """How much a counter has grown since the row before, or NULL where it was reset."""
    return _p.invoke("counter_diff", _p.named(value), _p.optional(startTime, _p.named))


def covar_pop(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The covariance of a whole population of pairs."""
    return _p.invoke("covar_pop", _p.named(col1), _p.named(col2))


def covar_samp(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The covariance of a sample of pairs."""
    return _p.invoke("covar_samp", _p.named(col1), _p.named(col2))


def crc32(col: ColumnOrName) -> Column:
    """The CRC-32 checksum."""
    return _p.invoke("crc32", _p.named(col))


def csc(col: ColumnOrName) -> Column:
    """1 over the sine."""
    return _p.invoke("csc", _p.named(col))


def cume_dist() -> Column:
    """The share of the partition's rows that come before this one or tie with it."""
    return _p.invoke("cume_dist")


def curdate() -> Column:
    """Today's date, in the session's time zone."""
    return _p.invoke("curdate")


def current_catalog() -> Column:
    """The current catalog."""
    return _p.invoke("current_catalog")


def current_database() -> Column:
    """The current database."""
    return _p.invoke("current_database")


def current_date() -> Column:
    """Today's date, in the session's time zone."""
    return _p.invoke("current_date")


def current_path() -> Column:
    """The places in which a bare name is looked up."""
    return _p.invoke("current_path")


def current_schema() -> Column:
    """The current database."""
    return _p.invoke("current_schema")


def current_time(precision: ColumnOrName | int | None = None) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("current_time", _p.optional(precision, _p.named_or_value))


def current_timestamp() -> Column:
    """The instant at which the query began."""
    return _p.invoke("current_timestamp")


def current_timezone() -> Column:
    """The session's time zone."""
    return _p.invoke("current_timezone")


def current_user() -> Column:
    """The user who runs the query."""
    return _p.invoke("current_user")


def date_add(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days later."""
    return _p.invoke("date_add", _p.named(start), _p.named_or_value(days))


def date_diff(end: ColumnOrName, start: ColumnOrName) -> Column:
    """The days from the second date to the first."""
    return _p.invoke("date_diff", _p.named(end), _p.named(start))


def date_format(date: ColumnOrName, format: str) -> Column:
    """Writes a date or a timestamp by a pattern."""
    return _p.invoke("date_format", _p.named(date), _p.plain("format", format))


def date_from_unix_date(days: ColumnOrName) -> Column:
    """The date some days after 1970-01-01."""
    return _p.invoke("date_from_unix_date", _p.named(days))


def date_part(field: ColumnOrName, source: ColumnOrName) -> Column:
    """The same as `extract`."""
    return _p.invoke("date_part", _p.named(field), _p.named(source))


def date_sub(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days earlier."""
    return _p.invoke("date_sub", _p.named(start), _p.named_or_value(days))


def date_trunc(format: str, timestamp: ColumnOrName) -> Column:
    """The start of the year, month, day, hour or other unit that holds a timestamp."""
    return _p.invoke("date_trunc", _p.plain("format", format), _p.named(timestamp))


def dateadd(start: ColumnOrName, days: ColumnOrName | int) -> Column:
    """The date some days later."""
    return _p.invoke("dateadd", _p.named(start), _p.named_or_value(days))


def datediff(end: ColumnOrName, start: ColumnOrName) -> Column:
    """The days from the second date to the first."""
    return _p.invoke("datediff", _p.named(end), _p.named(start))


def datepart(field: ColumnOrName, source: ColumnOrName) -> Column:
    """A field of a date, a timestamp or an interval."""
    return _p.invoke("datepart", _p.named(field), _p.named(source))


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


def decode(col: ColumnOrName, charset: str) -> Column:
    """The string that bytes stand for. With more arguments, the result beside the first search
    value that equals the first argument."""
    return _p.invoke("decode", _p.named(col), _p.plain("charset", charset))


def degrees(col: ColumnOrName) -> Column:
    """Radians as degrees."""
    return _p.invoke("degrees", _p.named(col))


def dense_rank() -> Column:
    """The row's rank. Ties share one, and leave no gap."""
    return _p.invoke("dense_rank")


def e() -> Column:
    """The base of the natural logarithm."""
    return _p.invoke("e")


def element_at(col: ColumnOrName, extraction: Any) -> Column:
    """A map's value, or an array's element counted from 1, or from -1 at the end."""
    return _p.invoke("element_at", _p.named(col), extraction)


def elt(*inputs: ColumnOrName | _p.ColumnList) -> Column:
    """The nth of the strings after n."""
    return _p.invoke("elt", *_p.all_named(inputs))


def encode(col: ColumnOrName, charset: str) -> Column:
    """A string's bytes in a character set."""
    return _p.invoke("encode", _p.named(col), _p.plain("charset", charset))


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


def explode(col: ColumnOrName) -> Column:
    """A row for each element of an array, or entry of a map."""
    return _p.invoke("explode", _p.named(col))


def explode_outer(col: ColumnOrName) -> Column:
    """Like `explode`, but what is empty or NULL gives a row of NULLs."""
    return _p.invoke("explode_outer", _p.named(col))


def expm1(col: ColumnOrName) -> Column:
    """`exp`, less 1."""
    return _p.invoke("expm1", _p.named(col))


def extract(field: ColumnOrName, source: ColumnOrName) -> Column:
    """A field of a date, a timestamp or an interval."""
    return _p.invoke("extract", _p.named(field), _p.named(source))


def factorial(col: ColumnOrName) -> Column:
    """The product of 1 to n, for n from 0 to 20."""
    return _p.invoke("factorial", _p.named(col))


def find_in_set(str: ColumnOrName, str_array: ColumnOrName) -> Column:
    """Which of a string's comma-separated items is another, or 0."""
    return _p.invoke("find_in_set", _p.named(str), _p.named(str_array))


def first(col: ColumnOrName, ignorenulls: bool = False) -> Column:
    """The first value, or the first that is not NULL."""
    return _p.invoke("first", _p.named(col), _p.plain("ignorenulls", ignorenulls))


def first_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `first`."""
    return _p.invoke("first_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def flatten(col: ColumnOrName) -> Column:
    """Joins the arrays in an array."""
    return _p.invoke("flatten", _p.named(col))


def floor(col: ColumnOrName, scale: ColumnOrName | int | None = None) -> Column:
    """Rounds down."""
    return _p.invoke("floor", _p.named(col), _p.optional(scale, _p.named_or_value))


def format_number(col: ColumnOrName, d: int) -> Column:
    """A number with commas between the thousands, to some decimal places or by a pattern such as
    `#,##0.00`."""
    return _p.invoke("format_number", _p.named(col), _p.plain("d", d))


def format_string(format: str, *cols: ColumnOrName | _p.ColumnList) -> Column:
    """Values written into a format such as `%s: %5.2f`."""
    return _p.invoke("format_string", _p.plain("format", format), *_p.all_named(cols))


def from_base32(col: ColumnOrName) -> Column:
    """The bytes that text in base 32 stands for."""
    return _p.invoke("from_base32", _p.named(col))


def from_unixtime(timestamp: ColumnOrName, format: str = 'yyyy-MM-dd HH:mm:ss') -> Column:
    """Writes seconds since 1970 by a pattern."""
    return _p.invoke("from_unixtime", _p.named(timestamp), _p.plain("format", format))


def from_utc_timestamp(timestamp: ColumnOrName, tz: Column | str) -> Column:
    """What clocks in a zone show when those in UTC show a time."""
    return _p.invoke("from_utc_timestamp", _p.named(timestamp), tz)


def get(col: ColumnOrName, index: ColumnOrName | int) -> Column:
    """An array's element counted from 0, or NULL if there is none."""
    return _p.invoke("get", _p.named(col), _p.named_or_value(index))


def get_json_object(col: ColumnOrName, path: str) -> Column:
    """The part of JSON text at a path such as `$.shop.bins[0]`, as text."""
    return _p.invoke("get_json_object", _p.named(col), _p.plain("path", path))


def getbit(col: ColumnOrName, pos: ColumnOrName) -> Column:
    """One bit, counting from 0 at the right."""
    return _p.invoke("getbit", _p.named(col), _p.named(pos))


def hash(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The Murmur3 hash of the values, by which a shuffle places a row."""
    return _p.invoke("hash", *_p.all_named(cols))


def hex(col: ColumnOrName) -> Column:
    """An integer, a string or bytes in hexadecimal digits."""
    return _p.invoke("hex", _p.named(col))


def histogram_numeric(col: ColumnOrName, nBins: ColumnOrName) -> Column:
    """A histogram with bins of uneven width: the centre `x` and the height `y` of each."""
    return _p.invoke("histogram_numeric", _p.named(col), _p.named(nBins))


def hmac(key: ColumnOrName, message: ColumnOrName, algorithm: ColumnOrName | None = None) -> Column:
    """The code that authenticates a message under a key."""
    return _p.invoke("hmac", _p.named(key), _p.named(message), _p.optional(algorithm, _p.named))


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


def inline(col: ColumnOrName) -> Column:
    """A row for each struct of an array, with a column for each field."""
    return _p.invoke("inline", _p.named(col))


def inline_outer(col: ColumnOrName) -> Column:
    """Like `inline`, but what is empty or NULL gives a row of NULLs."""
    return _p.invoke("inline_outer", _p.named(col))


def is_valid_utf8(str: ColumnOrName) -> Column:
    """Whether bytes are valid UTF-8."""
    return _p.invoke("is_valid_utf8", _p.named(str))


def is_valid_variant(v: ColumnOrName) -> Column:
    """Whether a variant's bytes are well formed."""
    return _p.invoke("is_valid_variant", _p.named(v))


def is_variant_null(v: ColumnOrName) -> Column:
    """Whether a variant holds JSON's null."""
    return _p.invoke("is_variant_null", _p.named(v))


def isnan(col: ColumnOrName) -> Column:
    """Whether a value is NaN."""
    return _p.invoke("isnan", _p.named(col))


def isnotnull(col: ColumnOrName) -> Column:
    """Whether a value is not NULL."""
    return _p.invoke("isnotnull", _p.named(col))


def isnull(col: ColumnOrName) -> Column:
    """Whether a value is NULL."""
    return _p.invoke("isnull", _p.named(col))


def jaro_winkler_similarity(left: ColumnOrName, right: ColumnOrName) -> Column:
    """How alike two strings are, from 0 to 1, with more weight on their starts."""
    return _p.invoke("jaro_winkler_similarity", _p.named(left), _p.named(right))


def json_array_length(col: ColumnOrName) -> Column:
    """The number of items in the outermost JSON array."""
    return _p.invoke("json_array_length", _p.named(col))


def json_object_keys(col: ColumnOrName) -> Column:
    """The keys of the outermost JSON object."""
    return _p.invoke("json_object_keys", _p.named(col))


def kurtosis(col: ColumnOrName) -> Column:
    """How much heavier the tails are than those of a normal distribution."""
    return _p.invoke("kurtosis", _p.named(col))


def lag(col: ColumnOrName, offset: int = 1, default: Any = None) -> Column:
    """The value `offset` rows before this one, or `default` if there is no such row."""
    return _p.invoke(
        "lag",
        _p.named(col),
        _p.plain("offset", offset),
        _p.optional(_p.plain("default", default)),
    )


def last(col: ColumnOrName, ignorenulls: bool = False) -> Column:
    """The last value, or the last that is not NULL."""
    return _p.invoke("last", _p.named(col), _p.plain("ignorenulls", ignorenulls))


def last_day(date: ColumnOrName) -> Column:
    """The last day of a date's month."""
    return _p.invoke("last_day", _p.named(date))


def last_value(col: ColumnOrName, ignoreNulls: ColumnOrName | bool | None = None) -> Column:
    """The same as `last`."""
    return _p.invoke("last_value", _p.named(col), _p.optional(ignoreNulls, _p.named_or_value))


def lcase(str: ColumnOrName) -> Column:
    """A string in small letters."""
    return _p.invoke("lcase", _p.named(str))


def lead(col: ColumnOrName, offset: int = 1, default: Any = None) -> Column:
    """The value `offset` rows after this one, or `default` if there is no such row."""
    return _p.invoke(
        "lead",
        _p.named(col),
        _p.plain("offset", offset),
        _p.optional(_p.plain("default", default)),
    )


def left(str: ColumnOrName, len: ColumnOrName) -> Column:
    """The first characters of a string."""
    return _p.invoke("left", _p.named(str), _p.named(len))


def length(col: ColumnOrName) -> Column:
    """The number of characters, or of a binary's bytes."""
    return _p.invoke("length", _p.named(col))


def levenshtein(left: ColumnOrName, right: ColumnOrName, threshold: int | None = None) -> Column:
    """How many characters must be added, dropped or changed to make one string another. Past a
    threshold it is -1."""
    return _p.invoke(
        "levenshtein",
        _p.named(left),
        _p.named(right),
        _p.optional(_p.plain("threshold", threshold)),
    )


def like(
    str: ColumnOrName,
    pattern: ColumnOrName,
    escapeChar: ColumnOrName | None = None,
) -> Column:
    """Whether a string fits a pattern, where `_` is any character and `%` any run of them."""
    return _p.invoke("like", _p.named(str), _p.named(pattern), _p.optional(escapeChar, _p.named))


def listagg(col: ColumnOrName, delimiter: Any = None) -> Column:
    """The values that are not NULL, joined with a delimiter between them."""
    return _p.invoke("listagg", _p.named(col), _p.optional(delimiter))


def ln(col: ColumnOrName) -> Column:
    """The natural logarithm."""
    return _p.invoke("ln", _p.named(col))


def localtimestamp() -> Column:
    """What the session's clocks showed when the query began."""
    return _p.invoke("localtimestamp")


def locate(substr: str, str: ColumnOrName, pos: int = 1) -> Column:
    """Where a string first occurs in another from a position on, or 0."""
    return _p.invoke("locate", _p.plain("substr", substr), _p.named(str), _p.plain("pos", pos))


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


def make_date(year: ColumnOrName, month: ColumnOrName, day: ColumnOrName) -> Column:
    """The date of a year, a month and a day."""
    return _p.invoke("make_date", _p.named(year), _p.named(month), _p.named(day))


def make_dt_interval(
    days: ColumnOrName | int = 0,
    hours: ColumnOrName | int = 0,
    mins: ColumnOrName | int = 0,
    secs: ColumnOrName | float = 0,
) -> Column:
    """An interval of days, hours, minutes and seconds."""
    return _p.invoke(
        "make_dt_interval",
        _p.named_or_value(days),
        _p.named_or_value(hours),
        _p.named_or_value(mins),
        _p.named_or_value(secs),
    )


def make_interval(
    years: ColumnOrName | int = 0,
    months: ColumnOrName | int = 0,
    weeks: ColumnOrName | int = 0,
    days: ColumnOrName | int = 0,
    hours: ColumnOrName | int = 0,
    mins: ColumnOrName | int = 0,
    secs: ColumnOrName | float = 0,
) -> Column:
    """A calendar interval, which may mix months with days and hours."""
    return _p.invoke(
        "make_interval",
        _p.named_or_value(years),
        _p.named_or_value(months),
        _p.named_or_value(weeks),
        _p.named_or_value(days),
        _p.named_or_value(hours),
        _p.named_or_value(mins),
        _p.named_or_value(secs),
    )


def make_time(hour: ColumnOrName, minute: ColumnOrName, second: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("make_time", _p.named(hour), _p.named(minute), _p.named(second))


def make_timestamp_ltz(
    years: ColumnOrName,
    months: ColumnOrName,
    days: ColumnOrName,
    hours: ColumnOrName,
    mins: ColumnOrName,
    secs: ColumnOrName,
    timezone: ColumnOrName | None = None,
) -> Column:
    """The timestamp of a date and a time, given in parts."""
    return _p.invoke(
        "make_timestamp_ltz",
        _p.named(years),
        _p.named(months),
        _p.named(days),
        _p.named(hours),
        _p.named(mins),
        _p.named(secs),
        _p.optional(timezone, _p.named),
    )


def make_valid_utf8(str: ColumnOrName) -> Column:
    """Bytes as a string, with U+FFFD for whatever is not UTF-8."""
    return _p.invoke("make_valid_utf8", _p.named(str))


def make_ym_interval(years: ColumnOrName | int = 0, months: ColumnOrName | int = 0) -> Column:
    """An interval of years and months."""
    return _p.invoke("make_ym_interval", _p.named_or_value(years), _p.named_or_value(months))


def map_concat(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """A map with the entries of all the maps."""
    return _p.invoke("map_concat", *_p.all_named(cols))


def map_contains_key(col: ColumnOrName, value: Any) -> Column:
    """Whether a map has a key."""
    return _p.invoke("map_contains_key", _p.named(col), value)


def map_entries(col: ColumnOrName) -> Column:
    """An array of structs, each a key and its value."""
    return _p.invoke("map_entries", _p.named(col))


def map_from_arrays(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """A map from an array of keys and an array of values."""
    return _p.invoke("map_from_arrays", _p.named(col1), _p.named(col2))


def map_from_entries(col: ColumnOrName) -> Column:
    """A map from an array of structs, each a key and a value."""
    return _p.invoke("map_from_entries", _p.named(col))


def map_keys(col: ColumnOrName) -> Column:
    """An array of a map's keys."""
    return _p.invoke("map_keys", _p.named(col))


def map_values(col: ColumnOrName) -> Column:
    """An array of a map's values."""
    return _p.invoke("map_values", _p.named(col))


def max(col: ColumnOrName) -> Column:
    """The largest value."""
    return _p.invoke("max", _p.named(col))


def md5(col: ColumnOrName) -> Column:
    """The MD5 digest, in hexadecimal."""
    return _p.invoke("md5", _p.named(col))


def mean(col: ColumnOrName) -> Column:
    """The mean of the values."""
    return _p.invoke("avg", _p.named(col))


def median(col: ColumnOrName) -> Column:
    """The middle value, or the mean of the two in the middle."""
    return _p.invoke("median", _p.named(col))


def min(col: ColumnOrName) -> Column:
    """The smallest value."""
    return _p.invoke("min", _p.named(col))


def minute(col: ColumnOrName) -> Column:
    """The minute of a timestamp."""
    return _p.invoke("minute", _p.named(col))


def mode(col: ColumnOrName, deterministic: bool = False) -> Column:
    """The commonest value. With `deterministic`, the smallest of those that tie."""
    return _p.invoke("mode", _p.named(col), _p.plain("deterministic", deterministic))


def monotonically_increasing_id() -> Column:
    """A number that is unique to the row, and grows from row to row, with gaps."""
    return _p.invoke("monotonically_increasing_id")


def month(col: ColumnOrName) -> Column:
    """The month, from 1."""
    return _p.invoke("month", _p.named(col))


def monthname(col: ColumnOrName) -> Column:
    """The month, in three letters."""
    return _p.invoke("monthname", _p.named(col))


def months_between(date1: ColumnOrName, date2: ColumnOrName, roundOff: bool = True) -> Column:
    """The months from the second time to the first, with a part month counted in 31sts."""
    return _p.invoke(
        "months_between",
        _p.named(date1),
        _p.named(date2),
        _p.plain("roundOff", roundOff),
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


def next_day(date: ColumnOrName, dayOfWeek: str) -> Column:
    """The first later date that falls on a given day of the week."""
    return _p.invoke("next_day", _p.named(date), _p.plain("dayOfWeek", dayOfWeek))


def now() -> Column:
    """The instant at which the query began."""
    return _p.invoke("now")


def nth_value(col: ColumnOrName, offset: int, ignoreNulls: bool = False) -> Column:
    """The value in the row of the frame with this number, counting from 1."""
    return _p.invoke(
        "nth_value",
        _p.named(col),
        _p.plain("offset", offset),
        _p.plain("ignoreNulls", ignoreNulls),
    )


def ntile(n: ColumnOrName | int) -> Column:
    """Which of `n` groups of about equal size the row falls in, from 1."""
    return _p.invoke("ntile", _p.named_or_value(n))


def nullif(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or NULL if it equals the second."""
    return _p.invoke("nullif", _p.named(col1), _p.named(col2))


def nullifzero(col: ColumnOrName) -> Column:
    """The value, or NULL if it is zero."""
    return _p.invoke("nullifzero", _p.named(col))


def nvl(col1: ColumnOrName, col2: ColumnOrName) -> Column:
    """The first value, or the second if that is NULL."""
    return _p.invoke("nvl", _p.named(col1), _p.named(col2))


def nvl2(col1: ColumnOrName, col2: ColumnOrName, col3: ColumnOrName) -> Column:
    """The second value, or the third if the first is NULL."""
    return _p.invoke("nvl2", _p.named(col1), _p.named(col2), _p.named(col3))


def octet_length(col: ColumnOrName) -> Column:
    """The number of bytes."""
    return _p.invoke("octet_length", _p.named(col))


def overlay(
    src: ColumnOrName,
    replace: ColumnOrName,
    pos: ColumnOrName | int,
    len: ColumnOrName | int = -1,
) -> Column:
    """A string with the part from a position on replaced by another."""
    return _p.invoke(
        "overlay",
        _p.named(src),
        _p.named(replace),
        _p.named_or_value(pos),
        _p.named_or_value(len),
    )


def parse_json(col: ColumnOrName) -> Column:
    """A variant from JSON text."""
    return _p.invoke("parse_json", _p.named(col))


def parse_url(
    url: ColumnOrName,
    partToExtract: ColumnOrName,
    key: ColumnOrName | None = None,
) -> Column:
    """A URL's HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO, or one key of its
    query."""
    return _p.invoke(
        "parse_url",
        _p.named(url),
        _p.named(partToExtract),
        _p.optional(key, _p.named),
    )


def percent_rank() -> Column:
    """The row's rank on a scale from 0 to 1."""
    return _p.invoke("percent_rank")


def pi() -> Column:
    """The number π."""
    return _p.invoke("pi")


def pmod(dividend: ColumnOrName | float, divisor: ColumnOrName | float) -> Column:
    """The remainder, moved up by the divisor if it is negative."""
    return _p.invoke("pmod", _p.named_or_value(dividend), _p.named_or_value(divisor))


def posexplode(col: ColumnOrName) -> Column:
    """Like `explode`, with each position, from 0."""
    return _p.invoke("posexplode", _p.named(col))


def posexplode_outer(col: ColumnOrName) -> Column:
    """Like `posexplode`, but what is empty or NULL gives a row of NULLs."""
    return _p.invoke("posexplode_outer", _p.named(col))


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


def printf(format: ColumnOrName, *cols: ColumnOrName | _p.ColumnList) -> Column:
    """The same as `format_string`."""
    return _p.invoke("printf", _p.named(format), *_p.all_named(cols))


def product(col: ColumnOrName) -> Column:
    """The product of the values."""
    return _p.invoke("product", _p.named(col))


def quarter(col: ColumnOrName) -> Column:
    """The quarter of the year, from 1."""
    return _p.invoke("quarter", _p.named(col))


def quote(col: ColumnOrName) -> Column:
    """A string in single quotes, with those within it escaped."""
    return _p.invoke("quote", _p.named(col))


def radians(col: ColumnOrName) -> Column:
    """Degrees as radians."""
    return _p.invoke("radians", _p.named(col))


def raise_error(errMsg: Column | str) -> Column:
    """Fails with a message."""
    return _p.invoke("raise_error", errMsg)


def rank() -> Column:
    """The row's rank. Ties share one, and leave a gap after it."""
    return _p.invoke("rank")


def regexp(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """Whether a pattern matches anywhere in a string."""
    return _p.invoke("regexp", _p.named(str), _p.named(regexp))


def regexp_count(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """How often a pattern matches."""
    return _p.invoke("regexp_count", _p.named(str), _p.named(regexp))


def regexp_extract(str: ColumnOrName, pattern: str, idx: int) -> Column:
    """One group of the first match, or an empty string."""
    return _p.invoke(
        "regexp_extract",
        _p.named(str),
        _p.plain("pattern", pattern),
        _p.plain("idx", idx),
    )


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


def regexp_instr(
    str: ColumnOrName,
    regexp: ColumnOrName,
    idx: ColumnOrName | int | None = None,
) -> Column:
    """Where the first match starts, or 0."""
    return _p.invoke(
        "regexp_instr",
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


def regexp_substr(str: ColumnOrName, regexp: ColumnOrName) -> Column:
    """The first match, or NULL."""
    return _p.invoke("regexp_substr", _p.named(str), _p.named(regexp))


def regr_avgx(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The mean of `x`."""
    return _p.invoke("regr_avgx", _p.named(y), _p.named(x))


def regr_avgy(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The mean of `y`."""
    return _p.invoke("regr_avgy", _p.named(y), _p.named(x))


def regr_count(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The number of pairs."""
    return _p.invoke("regr_count", _p.named(y), _p.named(x))


def regr_intercept(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The height of the line where `x` is zero."""
    return _p.invoke("regr_intercept", _p.named(y), _p.named(x))


def regr_r2(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The share of the variance of `y` that the line explains."""
    return _p.invoke("regr_r2", _p.named(y), _p.named(x))


def regr_slope(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The slope of the line."""
    return _p.invoke("regr_slope", _p.named(y), _p.named(x))


def regr_sxx(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The sum of the squared deviations of `x`."""
    return _p.invoke("regr_sxx", _p.named(y), _p.named(x))


def regr_sxy(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The sum of the products of the deviations of `y` and `x`."""
    return _p.invoke("regr_sxy", _p.named(y), _p.named(x))


def regr_syy(y: ColumnOrName, x: ColumnOrName) -> Column:
    """The sum of the squared deviations of `y`."""
    return _p.invoke("regr_syy", _p.named(y), _p.named(x))


def repeat(col: ColumnOrName, n: ColumnOrName | int) -> Column:
    """A string several times over."""
    return _p.invoke("repeat", _p.named(col), _p.named_or_value(n))


def replace(src: ColumnOrName, search: ColumnOrName, replace: ColumnOrName | None = None) -> Column:
    """A string with every occurrence of another replaced, or removed."""
    return _p.invoke("replace", _p.named(src), _p.named(search), _p.optional(replace, _p.named))


def reverse(col: ColumnOrName) -> Column:
    """An array, a string or a binary, backwards."""
    return _p.invoke("reverse", _p.named(col))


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


def row_number() -> Column:
    """The row's number in its partition, from 1."""
    return _p.invoke("row_number")


def rpad(col: ColumnOrName, len: ColumnOrName | int, pad: Column | str) -> Column:
    """A string padded on the right, or cut, to a length."""
    return _p.invoke("rpad", _p.named(col), _p.named_or_value(len), pad)


def schema_of_variant(v: ColumnOrName) -> Column:
    """The type of what a variant holds, as SQL."""
    return _p.invoke("schema_of_variant", _p.named(v))


def schema_of_variant_agg(v: ColumnOrName) -> Column:
    """The one type that fits what all the variants hold, as SQL."""
    return _p.invoke("schema_of_variant_agg", _p.named(v))


def sec(col: ColumnOrName) -> Column:
    """1 over the cosine."""
    return _p.invoke("sec", _p.named(col))


def second(col: ColumnOrName) -> Column:
    """The whole second of a timestamp."""
    return _p.invoke("second", _p.named(col))


def sequence(start: ColumnOrName, stop: ColumnOrName, step: ColumnOrName | None = None) -> Column:
    """An array of the integers, dates or timestamps from one to another, both included."""
    return _p.invoke("sequence", _p.named(start), _p.named(stop), _p.optional(step, _p.named))


def session_user() -> Column:
    """The user who runs the query."""
    return _p.invoke("session_user")


def sha(col: ColumnOrName) -> Column:
    """The SHA-1 digest, in hexadecimal."""
    return _p.invoke("sha", _p.named(col))


def sha1(col: ColumnOrName) -> Column:
    """The SHA-1 digest, in hexadecimal."""
    return _p.invoke("sha1", _p.named(col))


def shiftleft(col: ColumnOrName, numBits: int) -> Column:
    """The bits moved to the left."""
    return _p.invoke("shiftleft", _p.named(col), _p.plain("numBits", numBits))


def shiftright(col: ColumnOrName, numBits: int) -> Column:
    """The bits moved to the right, keeping the sign."""
    return _p.invoke("shiftright", _p.named(col), _p.plain("numBits", numBits))


def shiftrightunsigned(col: ColumnOrName, numBits: int) -> Column:
    """The bits moved to the right, with zeros coming in."""
    return _p.invoke("shiftrightunsigned", _p.named(col), _p.plain("numBits", numBits))


def shuffle(col: ColumnOrName, seed: Any = None) -> Column:
    """An array in a random order."""
    return _p.invoke("shuffle", _p.named(col), _p.optional(seed))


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


def skewness(col: ColumnOrName) -> Column:
    """How far the values lean to one side of their mean."""
    return _p.invoke("skewness", _p.named(col))


def slice(x: ColumnOrName, start: ColumnOrName | int, length: ColumnOrName | int) -> Column:
    """So many elements of an array, from a position counted from 1, or from -1 at the end."""
    return _p.invoke("slice", _p.named(x), _p.named_or_value(start), _p.named_or_value(length))


def some(col: ColumnOrName) -> Column:
    """Whether any value is true."""
    return _p.invoke("some", _p.named(col))


def sort_array(col: ColumnOrName, asc: bool = True) -> Column:
    """An array sorted up or down. NULL counts as the least."""
    return _p.invoke("sort_array", _p.named(col), _p.plain("asc", asc))


def soundex(col: ColumnOrName) -> Column:
    """A code of four characters that names which sound alike in English share."""
    return _p.invoke("soundex", _p.named(col))


def spark_partition_id() -> Column:
    """The index of the row's partition."""
    return _p.invoke("spark_partition_id")


def split(str: ColumnOrName, pattern: Column | str, limit: ColumnOrName | int = -1) -> Column:
    """The pieces of a string between the matches of a pattern."""
    return _p.invoke("split", _p.named(str), pattern, _p.named_or_value(limit))


def split_part(src: ColumnOrName, delimiter: ColumnOrName, partNum: ColumnOrName) -> Column:
    """The nth piece between delimiters. A negative n counts from the end."""
    return _p.invoke("split_part", _p.named(src), _p.named(delimiter), _p.named(partNum))


def sqrt(col: ColumnOrName) -> Column:
    """The square root."""
    return _p.invoke("sqrt", _p.named(col))


def stack(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """Lays out values in as many rows as the first argument says."""
    return _p.invoke("stack", *_p.all_named(cols))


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


def string_agg(col: ColumnOrName, delimiter: Any = None) -> Column:
    """The values that are not NULL, joined with a delimiter between them."""
    return _p.invoke("string_agg", _p.named(col), _p.optional(delimiter))


def struct(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """A struct of the values, with fields named after them."""
    return _p.invoke("struct", *_p.all_named(cols))


def substr(str: ColumnOrName, pos: ColumnOrName, len: ColumnOrName | None = None) -> Column:
    """The same as `substring`."""
    return _p.invoke("substr", _p.named(str), _p.named(pos), _p.optional(len, _p.named))


def substring(str: ColumnOrName, pos: ColumnOrName | int, len: ColumnOrName | int) -> Column:
    """The characters from a position on. A negative one counts from the end."""
    return _p.invoke("substring", _p.named(str), _p.named_or_value(pos), _p.named_or_value(len))


def substring_index(str: ColumnOrName, delim: str, count: int) -> Column:
    """What comes before the nth delimiter, or for a negative n after the nth from the end."""
    return _p.invoke(
        "substring_index",
        _p.named(str),
        _p.plain("delim", delim),
        _p.plain("count", count),
    )


def sum(col: ColumnOrName) -> Column:
    """The total of the values."""
    return _p.invoke("sum", _p.named(col))


def tan(col: ColumnOrName) -> Column:
    """The tangent of an angle in radians."""
    return _p.invoke("tan", _p.named(col))


def tanh(col: ColumnOrName) -> Column:
    """The hyperbolic tangent."""
    return _p.invoke("tanh", _p.named(col))


def time_bucket(
    bucket_size: ColumnOrName,
    ts: ColumnOrName,
    origin: ColumnOrName | None = None,
) -> Column:
    """The start of the period that holds a timestamp, where one period starts at the origin."""
    return _p.invoke(
        "time_bucket",
        _p.named(bucket_size),
        _p.named(ts),
        _p.optional(origin, _p.named),
    )


def time_diff(unit: ColumnOrName, start: ColumnOrName, end: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_diff", _p.named(unit), _p.named(start), _p.named(end))


def time_from_micros(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_from_micros", _p.named(col))


def time_from_millis(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_from_millis", _p.named(col))


def time_from_seconds(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_from_seconds", _p.named(col))


def time_to_micros(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_to_micros", _p.named(col))


def time_to_millis(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_to_millis", _p.named(col))


def time_to_seconds(col: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_to_seconds", _p.named(col))


def time_trunc(unit: ColumnOrName, time: ColumnOrName) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("time_trunc", _p.named(unit), _p.named(time))


def timestamp_micros(col: ColumnOrName) -> Column:
    """The timestamp some microseconds after 1970 began."""
    return _p.invoke("timestamp_micros", _p.named(col))


def timestamp_millis(col: ColumnOrName) -> Column:
    """The timestamp some milliseconds after 1970 began."""
    return _p.invoke("timestamp_millis", _p.named(col))


def timestamp_seconds(col: ColumnOrName) -> Column:
    """The timestamp some seconds after 1970 began."""
    return _p.invoke("timestamp_seconds", _p.named(col))


def to_base32(col: ColumnOrName) -> Column:
    """Bytes in base 32."""
    return _p.invoke("to_base32", _p.named(col))


def to_binary(col: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """The bytes of text in 'hex', 'base64' or 'utf-8'."""
    return _p.invoke("to_binary", _p.named(col), _p.optional(format, _p.named))


def to_char(col: ColumnOrName, format: ColumnOrName) -> Column:
    """A number written by a template, a date by a pattern, or bytes in 'hex', 'base64' or
    'utf-8'."""
    return _p.invoke("to_char", _p.named(col), _p.named(format))


def to_date(col: ColumnOrName, format: str | None = None) -> Column:
    """Reads a date, by a pattern or as a cast does."""
    return _p.invoke("to_date", _p.named(col), _p.optional(_p.plain("format", format)))


def to_number(col: ColumnOrName, format: ColumnOrName) -> Column:
    """The decimal that a string holds, read by a template."""
    return _p.invoke("to_number", _p.named(col), _p.named(format))


def to_time(str: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("to_time", _p.named(str), _p.optional(format, _p.named))


def to_timestamp(col: ColumnOrName, format: str | None = None) -> Column:
    """Reads a timestamp, by a pattern or as a cast does."""
    return _p.invoke("to_timestamp", _p.named(col), _p.optional(_p.plain("format", format)))


def to_timestamp_ltz(timestamp: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """The same as `to_timestamp`."""
    return _p.invoke("to_timestamp_ltz", _p.named(timestamp), _p.optional(format, _p.named))


def to_timestamp_ntz(timestamp: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """`to_timestamp`, without a time zone."""
    return _p.invoke("to_timestamp_ntz", _p.named(timestamp), _p.optional(format, _p.named))


def to_unix_timestamp(timestamp: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """The same as `unix_timestamp`."""
    return _p.invoke("to_unix_timestamp", _p.named(timestamp), _p.optional(format, _p.named))


def to_utc_timestamp(timestamp: ColumnOrName, tz: Column | str) -> Column:
    """What clocks in UTC show when those in a zone show a time."""
    return _p.invoke("to_utc_timestamp", _p.named(timestamp), tz)


def to_varchar(col: ColumnOrName, format: ColumnOrName) -> Column:
    """A number written by a template, a date by a pattern, or bytes in 'hex', 'base64' or
    'utf-8'."""
    return _p.invoke("to_varchar", _p.named(col), _p.named(format))


def to_variant_object(col: ColumnOrName) -> Column:
    """A variant from an array, a map or a struct."""
    return _p.invoke("to_variant_object", _p.named(col))


def translate(srcCol: ColumnOrName, matching: str, replace: str) -> Column:
    """A string with each listed character replaced by its counterpart, or removed."""
    return _p.invoke(
        "translate",
        _p.named(srcCol),
        _p.plain("matching", matching),
        _p.plain("replace", replace),
    )


def trunc(date: ColumnOrName, format: str) -> Column:
    """The start of a date's year, quarter, month or week."""
    return _p.invoke("trunc", _p.named(date), _p.plain("format", format))


def try_add(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`+`, but NULL on overflow."""
    return _p.invoke("try_add", _p.named(left), _p.named(right))


def try_avg(col: ColumnOrName) -> Column:
    """The mean, or NULL if the total overflows."""
    return _p.invoke("try_avg", _p.named(col))


def try_divide(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`/`, but NULL for a zero divisor."""
    return _p.invoke("try_divide", _p.named(left), _p.named(right))


def try_element_at(col: ColumnOrName, extraction: ColumnOrName) -> Column:
    """Like `element_at`, but NULL for an index past the end."""
    return _p.invoke("try_element_at", _p.named(col), _p.named(extraction))


def try_make_interval(
    years: ColumnOrName | int = 0,
    months: ColumnOrName | int = 0,
    weeks: ColumnOrName | int = 0,
    days: ColumnOrName | int = 0,
    hours: ColumnOrName | int = 0,
    mins: ColumnOrName | int = 0,
    secs: ColumnOrName | float = 0,
) -> Column:
    """`make_interval`, but NULL on overflow."""
    return _p.invoke(
        "try_make_interval",
        _p.named_or_value(years),
        _p.named_or_value(months),
        _p.named_or_value(weeks),
        _p.named_or_value(days),
        _p.named_or_value(hours),
        _p.named_or_value(mins),
        _p.named_or_value(secs),
    )


def try_make_timestamp_ltz(
    years: ColumnOrName,
    months: ColumnOrName,
    days: ColumnOrName,
    hours: ColumnOrName,
    mins: ColumnOrName,
    secs: ColumnOrName,
    timezone: ColumnOrName | None = None,
) -> Column:
    """`make_timestamp`, but NULL if there is no such time."""
    return _p.invoke(
        "try_make_timestamp_ltz",
        _p.named(years),
        _p.named(months),
        _p.named(days),
        _p.named(hours),
        _p.named(mins),
        _p.named(secs),
        _p.optional(timezone, _p.named),
    )


def try_mod(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`%`, but NULL for a zero divisor."""
    return _p.invoke("try_mod", _p.named(left), _p.named(right))


def try_multiply(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`*`, but NULL on overflow."""
    return _p.invoke("try_multiply", _p.named(left), _p.named(right))


def try_parse_json(col: ColumnOrName) -> Column:
    """A variant from JSON text, or NULL if the text is not JSON."""
    return _p.invoke("try_parse_json", _p.named(col))


def try_parse_url(
    url: ColumnOrName,
    partToExtract: ColumnOrName,
    key: ColumnOrName | None = None,
) -> Column:
    """`parse_url`, with NULL for an invalid URL."""
    return _p.invoke(
        "try_parse_url",
        _p.named(url),
        _p.named(partToExtract),
        _p.optional(key, _p.named),
    )


def try_subtract(left: ColumnOrName, right: ColumnOrName) -> Column:
    """`-`, but NULL on overflow."""
    return _p.invoke("try_subtract", _p.named(left), _p.named(right))


def try_sum(col: ColumnOrName) -> Column:
    """The total, or NULL if it overflows."""
    return _p.invoke("try_sum", _p.named(col))


def try_to_binary(col: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """`to_binary`, with NULL for text that it cannot read."""
    return _p.invoke("try_to_binary", _p.named(col), _p.optional(format, _p.named))


def try_to_date(col: ColumnOrName, format: str | None = None) -> Column:
    """`to_date`, but NULL for text that does not fit."""
    return _p.invoke("try_to_date", _p.named(col), _p.optional(_p.plain("format", format)))


def try_to_number(col: ColumnOrName, format: ColumnOrName) -> Column:
    """`to_number`, with NULL for a string that does not fit."""
    return _p.invoke("try_to_number", _p.named(col), _p.named(format))


def try_to_time(str: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """Fails, as it does in Spark while the TIME type is switched off."""
    return _p.invoke("try_to_time", _p.named(str), _p.optional(format, _p.named))


def try_to_timestamp(col: ColumnOrName, format: ColumnOrName | None = None) -> Column:
    """`to_timestamp`, but NULL for text that does not fit."""
    return _p.invoke("try_to_timestamp", _p.named(col), _p.optional(format, _p.named))


def try_url_decode(str: ColumnOrName) -> Column:
    """`url_decode`, with NULL for an invalid escape."""
    return _p.invoke("try_url_decode", _p.named(str))


def try_validate_utf8(str: ColumnOrName) -> Column:
    """Bytes as a string, or NULL unless they are UTF-8."""
    return _p.invoke("try_validate_utf8", _p.named(str))


def try_variant_array_append(v: ColumnOrName, path: Column | str, value: ColumnOrName) -> Column:
    """Like `variant_array_append`, but NULL where the path does not fit the variant."""
    return _p.invoke("try_variant_array_append", _p.named(v), path, _p.named(value))


def try_variant_get(v: ColumnOrName, path: Column | str, targetType: str) -> Column:
    """The part of a variant at a path, or NULL if it cannot be cast to a type."""
    return _p.invoke("try_variant_get", _p.named(v), path, _p.plain("targetType", targetType))


def try_variant_insert(v: ColumnOrName, path: Column | str, value: ColumnOrName) -> Column:
    """Like `variant_insert`, but NULL where the path does not fit the variant."""
    return _p.invoke("try_variant_insert", _p.named(v), path, _p.named(value))


def try_variant_set(
    v: ColumnOrName,
    path: Column | str,
    value: ColumnOrName,
    create_if_missing: ColumnOrName | bool = True,
) -> Column:
    """Like `variant_set`, but NULL where the path does not fit the variant."""
    return _p.invoke(
        "try_variant_set",
        _p.named(v),
        path,
        _p.named(value),
        _p.named_or_value(create_if_missing),
    )


def typeof(col: ColumnOrName) -> Column:
    """The name of a value's type."""
    return _p.invoke("typeof", _p.named(col))


def ucase(str: ColumnOrName) -> Column:
    """A string in capitals."""
    return _p.invoke("ucase", _p.named(str))


def unbase64(col: ColumnOrName) -> Column:
    """The bytes that text in base 64 stands for."""
    return _p.invoke("unbase64", _p.named(col))


def unhex(col: ColumnOrName) -> Column:
    """The bytes that hexadecimal digits stand for."""
    return _p.invoke("unhex", _p.named(col))


def unix_date(col: ColumnOrName) -> Column:
    """The days from 1970-01-01 to a date."""
    return _p.invoke("unix_date", _p.named(col))


def unix_micros(col: ColumnOrName) -> Column:
    """The microseconds from 1970 to a timestamp."""
    return _p.invoke("unix_micros", _p.named(col))


def unix_millis(col: ColumnOrName) -> Column:
    """The whole milliseconds from 1970 to a timestamp."""
    return _p.invoke("unix_millis", _p.named(col))


def unix_seconds(col: ColumnOrName) -> Column:
    """The whole seconds from 1970 to a timestamp."""
    return _p.invoke("unix_seconds", _p.named(col))


def upper(col: ColumnOrName) -> Column:
    """A string in capitals."""
    return _p.invoke("upper", _p.named(col))


def url_decode(str: ColumnOrName) -> Column:
    """The string that `url_encode` was given."""
    return _p.invoke("url_decode", _p.named(str))


def url_encode(str: ColumnOrName) -> Column:
    """A string escaped for a URL's query."""
    return _p.invoke("url_encode", _p.named(str))


def user() -> Column:
    """The user who runs the query."""
    return _p.invoke("user")


def validate_utf8(str: ColumnOrName) -> Column:
    """Bytes as a string. It fails unless they are UTF-8."""
    return _p.invoke("validate_utf8", _p.named(str))


def var_pop(col: ColumnOrName) -> Column:
    """The variance of a whole population."""
    return _p.invoke("var_pop", _p.named(col))


def var_samp(col: ColumnOrName) -> Column:
    """The variance of a sample."""
    return _p.invoke("var_samp", _p.named(col))


def variance(col: ColumnOrName) -> Column:
    """The variance of a sample."""
    return _p.invoke("variance", _p.named(col))


def variant_array_append(v: ColumnOrName, path: Column | str, value: ColumnOrName) -> Column:
    """A variant with one more element in the array at a path."""
    return _p.invoke("variant_array_append", _p.named(v), path, _p.named(value))


def variant_get(v: ColumnOrName, path: Column | str, targetType: str) -> Column:
    """The part of a variant at a path, cast to a type."""
    return _p.invoke("variant_get", _p.named(v), path, _p.plain("targetType", targetType))


def variant_insert(v: ColumnOrName, path: Column | str, value: ColumnOrName) -> Column:
    """A variant with a new field or element at a path."""
    return _p.invoke("variant_insert", _p.named(v), path, _p.named(value))


def variant_set(
    v: ColumnOrName,
    path: Column | str,
    value: ColumnOrName,
    create_if_missing: ColumnOrName | bool = True,
) -> Column:
    """A variant with the part at a path replaced, or added."""
    return _p.invoke(
        "variant_set",
        _p.named(v),
        path,
        _p.named(value),
        _p.named_or_value(create_if_missing),
    )


def variant_strip_nulls(v: ColumnOrName, include_arrays: ColumnOrName | bool = True) -> Column:
    """A variant without the fields and elements that are null."""
    return _p.invoke("variant_strip_nulls", _p.named(v), _p.named_or_value(include_arrays))


def vector_avg(col: ColumnOrName) -> Column:
    """The mean of vectors. Those that hold a NULL are left out."""
    return _p.invoke("vector_avg", _p.named(col))


def vector_cosine_similarity(left: ColumnOrName, right: ColumnOrName) -> Column:
    """The cosine of the angle between two vectors."""
    return _p.invoke("vector_cosine_similarity", _p.named(left), _p.named(right))


def vector_inner_product(left: ColumnOrName, right: ColumnOrName) -> Column:
    """The dot product of two vectors."""
    return _p.invoke("vector_inner_product", _p.named(left), _p.named(right))


def vector_l2_distance(left: ColumnOrName, right: ColumnOrName) -> Column:
    """The Euclidean distance between two vectors."""
    return _p.invoke("vector_l2_distance", _p.named(left), _p.named(right))


def vector_norm(vector: ColumnOrName, degree: ColumnOrName | None = None) -> Column:
    """A vector's length, by the norm of degree 1, 2 or infinity."""
    return _p.invoke("vector_norm", _p.named(vector), _p.optional(degree, _p.named))


def vector_normalize(vector: ColumnOrName, degree: ColumnOrName | None = None) -> Column:
    """A vector scaled to a `vector_norm` of 1."""
    return _p.invoke("vector_normalize", _p.named(vector), _p.optional(degree, _p.named))


def vector_sum(col: ColumnOrName) -> Column:
    """The sum of vectors. Those that hold a NULL are left out."""
    return _p.invoke("vector_sum", _p.named(col))


def version() -> Column:
    """The release and the revision of Spark whose answers these are."""
    return _p.invoke("version")


def weekday(col: ColumnOrName) -> Column:
    """The day of the week, from 0 for Monday."""
    return _p.invoke("weekday", _p.named(col))


def weekofyear(col: ColumnOrName) -> Column:
    """The ISO week, which belongs to the year of its Thursday."""
    return _p.invoke("weekofyear", _p.named(col))


def width_bucket(
    v: ColumnOrName,
    min: ColumnOrName,
    max: ColumnOrName,
    numBucket: ColumnOrName | int,
) -> Column:
    """Which of so many equal buckets from `min` to `max` holds a value, counting from 1."""
    return _p.invoke(
        "width_bucket",
        _p.named(v),
        _p.named(min),
        _p.named(max),
        _p.named_or_value(numBucket),
    )


def xpath(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """The values of the text nodes and attributes at an XPath."""
    return _p.invoke("xpath", _p.named(xml), _p.named(path))


def xpath_boolean(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """Whether an XPath is true, or finds a node."""
    return _p.invoke("xpath_boolean", _p.named(xml), _p.named(path))


def xpath_double(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as a double, or NaN."""
    return _p.invoke("xpath_double", _p.named(xml), _p.named(path))


def xpath_float(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as a float, or NaN."""
    return _p.invoke("xpath_float", _p.named(xml), _p.named(path))


def xpath_int(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as an int, or 0."""
    return _p.invoke("xpath_int", _p.named(xml), _p.named(path))


def xpath_long(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as a bigint, or 0."""
    return _p.invoke("xpath_long", _p.named(xml), _p.named(path))


def xpath_number(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as a double, or NaN."""
    return _p.invoke("xpath_number", _p.named(xml), _p.named(path))


def xpath_short(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """An XPath's value as a smallint, or 0."""
    return _p.invoke("xpath_short", _p.named(xml), _p.named(path))


def xpath_string(xml: ColumnOrName, path: ColumnOrName) -> Column:
    """The text of the first node at an XPath."""
    return _p.invoke("xpath_string", _p.named(xml), _p.named(path))


def xxhash64(*cols: ColumnOrName | _p.ColumnList) -> Column:
    """The 64-bit xxHash of the values."""
    return _p.invoke("xxhash64", *_p.all_named(cols))


def year(col: ColumnOrName) -> Column:
    """The year of a date."""
    return _p.invoke("year", _p.named(col))


def zeroifnull(col: ColumnOrName) -> Column:
    """The value, or zero if it is NULL."""
    return _p.invoke("zeroifnull", _p.named(col))
