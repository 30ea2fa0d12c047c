"""The root of the data types, and those for numbers, text and other single values."""

import json
from typing import Any, ClassVar

from pyspark import _engine
from pyspark._arguments import text


class DataType:
    """The type of a column."""

    # Set where SQL's name differs from the class's.
    _type_name: ClassVar[str | None] = None
    _simple_name: ClassVar[str | None] = None

    @classmethod
    def typeName(cls) -> str:
        """The kind of type, without its parameters: `decimal`."""
        return cls._type_name or cls.__name__.removesuffix("Type").lower()

    @classmethod
    def fromDDL(cls, ddl: str) -> "DataType":
        """Read a type such as `array<int>`, or a schema such as `a INT, b STRING`."""
        # Nested types are built on this module.
        from pyspark.sql.types._nested import type_from_json

        return type_from_json(_engine.request({"parse_type": {"text": text("ddl", ddl)}}))

    def simpleString(self) -> str:
        """The type as `dtypes` gives it: `array<bigint>`."""
        return self._simple_name or self.typeName()

    def jsonValue(self) -> Any:
        """The type as the data that `json` writes."""
        return self.typeName() if self._simple_name else self.simpleString()

    def json(self) -> str:
        """The type in Spark's JSON form."""
        return json.dumps(self.jsonValue(), separators=(",", ":"), sort_keys=True)

    def needConversion(self) -> bool:
        """Whether Spark stores a value in another form than Python's."""
        return type(self).toInternal is not DataType.toInternal

    def toInternal(self, obj: Any) -> Any:
        """A Python value, as Spark stores it."""
        return obj

    def fromInternal(self, obj: Any) -> Any:
        """A stored value, as Python sees it."""
        return obj

    def _as_nullable(self) -> "DataType":
        return self

    def _sql(self) -> str:
        return self.simpleString().upper()

    def _children(self) -> list[tuple[str, "DataType", str]]:
        """The lines below this type in `printSchema`: a label, a type and a remark."""
        return []

    def __repr__(self) -> str:
        return f"{type(self).__name__}()"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash(repr(self))


class NullType(DataType):
    """The type of a bare NULL."""

    _type_name = "void"


class AtomicType(DataType):
    """A type whose values have no parts."""


class BooleanType(AtomicType):
    """True or false."""


class BinaryType(AtomicType):
    """Bytes."""


class VariantType(AtomicType):
    """Semi-structured data."""


class StringType(AtomicType):
    """Text, compared by the rules of `collation`."""

    def __init__(self, collation: str = "UTF8_BINARY") -> None:
        self.collation = collation

    def isUTF8BinaryCollation(self) -> bool:
        """Whether text is compared byte by byte, which is the default."""
        return self.collation == "UTF8_BINARY"

    def simpleString(self) -> str:
        return "string" if self.isUTF8BinaryCollation() else f"string collate {self.collation}"

    def __repr__(self) -> str:
        return "StringType()" if self.isUTF8BinaryCollation() else f"StringType({self.collation!r})"


class _LimitedText(AtomicType):
    def __init__(self, length: int) -> None:
        self.length = length

    def simpleString(self) -> str:
        return f"{self.typeName()}({self.length})"

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.length})"


class CharType(_LimitedText):
    """Text of exactly `length` characters."""


class VarcharType(_LimitedText):
    """Text of at most `length` characters."""


class NumericType(AtomicType):
    """A number."""


class IntegralType(NumericType):
    """A whole number."""

    _bits: ClassVar[int]


class ByteType(IntegralType):
    """A whole number of 8 bits."""

    _simple_name = "tinyint"
    _bits = 8


class ShortType(IntegralType):
    """A whole number of 16 bits."""

    _simple_name = "smallint"
    _bits = 16


class IntegerType(IntegralType):
    """A whole number of 32 bits."""

    _simple_name = "int"
    _bits = 32


class LongType(IntegralType):
    """A whole number of 64 bits."""

    _simple_name = "bigint"
    _bits = 64


class FractionalType(NumericType):
    """A number that need not be whole."""


class FloatType(FractionalType):
    """A floating-point number of 32 bits."""


class DoubleType(FractionalType):
    """A floating-point number of 64 bits."""


class DecimalType(FractionalType):
    """An exact number of `precision` digits, `scale` of them after the point."""

    def __init__(self, precision: int = 10, scale: int = 0) -> None:
        self.precision = precision
        self.scale = scale

    def simpleString(self) -> str:
        return f"decimal({self.precision},{self.scale})"

    def __repr__(self) -> str:
        return f"DecimalType({self.precision},{self.scale})"
