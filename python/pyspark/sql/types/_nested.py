"""The data types that hold other types, and the reading of any type from its JSON form."""

from collections.abc import Iterator, Sequence
from typing import Any, overload

from pyspark._arguments import option_text, wrong_type
from pyspark._missing import unsupported
from pyspark.errors import PySparkIndexError, PySparkKeyError, PySparkTypeError, PySparkValueError
from pyspark.sql.types._atomic import DataType
from pyspark.sql.types._names import type_named
from pyspark.sql.types._row import Row, named_row

_ESCAPES = str.maketrans(
    {"\n": r"\n", "\r": r"\r", "\t": r"\t", "\f": r"\f", "\b": r"\b", "\v": r"\v", "\a": r"\a"}
)


class ArrayType(DataType):
    """A list of values of one type."""

    def __init__(self, elementType: DataType, containsNull: bool = True) -> None:
        self.elementType = _checked("elementType", elementType)
        self.containsNull = containsNull

    @classmethod
    def fromJson(cls, json: dict[str, Any]) -> "ArrayType":
        """The type that `jsonValue` describes."""
        return cls(type_from_json(json["elementType"]), json["containsNull"])

    def simpleString(self) -> str:
        return f"array<{self.elementType.simpleString()}>"

    def jsonValue(self) -> dict[str, Any]:
        element = self.elementType.jsonValue()
        return {"type": "array", "elementType": element, "containsNull": self.containsNull}

    def toNullable(self) -> "ArrayType":
        """This type, with NULL allowed at every level."""
        return ArrayType(self.elementType._as_nullable())

    _as_nullable = toNullable

    def needConversion(self) -> bool:
        return self.elementType.needConversion()

    def toInternal(self, obj: Any) -> Any:
        return obj and [self.elementType.toInternal(element) for element in obj]

    def fromInternal(self, obj: Any) -> Any:
        return obj and [self.elementType.fromInternal(element) for element in obj]

    def _sql(self) -> str:
        return f"ARRAY<{self.elementType._sql()}>"

    def _children(self) -> list[tuple[str, DataType, str]]:
        return [("element", self.elementType, _remark("containsNull", self.containsNull))]

    def __repr__(self) -> str:
        return f"ArrayType({self.elementType}, {self.containsNull})"


class MapType(DataType):
    """A dictionary. No key is NULL."""

    def __init__(
        self, keyType: DataType, valueType: DataType, valueContainsNull: bool = True
    ) -> None:
        self.keyType = _checked("keyType", keyType)
        self.valueType = _checked("valueType", valueType)
        self.valueContainsNull = valueContainsNull

    @classmethod
    def fromJson(cls, json: dict[str, Any]) -> "MapType":
        """The type that `jsonValue` describes."""
        key, value = type_from_json(json["keyType"]), type_from_json(json["valueType"])
        return cls(key, value, json["valueContainsNull"])

    def simpleString(self) -> str:
        return f"map<{self.keyType.simpleString()},{self.valueType.simpleString()}>"

    def jsonValue(self) -> dict[str, Any]:
        return {
            "type": "map",
            "keyType": self.keyType.jsonValue(),
            "valueType": self.valueType.jsonValue(),
            "valueContainsNull": self.valueContainsNull,
        }

    def toNullable(self) -> "MapType":
        """This type, with NULL allowed at every level."""
        return MapType(self.keyType._as_nullable(), self.valueType._as_nullable())

    _as_nullable = toNullable

    def needConversion(self) -> bool:
        return self.keyType.needConversion() or self.valueType.needConversion()

    def toInternal(self, obj: Any) -> Any:
        key, value = self.keyType.toInternal, self.valueType.toInternal
        return obj and {key(k): value(v) for k, v in obj.items()}

    def fromInternal(self, obj: Any) -> Any:
        key, value = self.keyType.fromInternal, self.valueType.fromInternal
        return obj and {key(k): value(v) for k, v in obj.items()}

    def _sql(self) -> str:
        return f"MAP<{self.keyType._sql()}, {self.valueType._sql()}>"

    def _children(self) -> list[tuple[str, DataType, str]]:
        remark = _remark("valueContainsNull", self.valueContainsNull)
        return [("key", self.keyType, ""), ("value", self.valueType, remark)]

    def __repr__(self) -> str:
        return f"MapType({self.keyType}, {self.valueType}, {self.valueContainsNull})"


class StructField(DataType):
    """A named column of a schema, or a field of a struct."""

    def __init__(
        self,
        name: str,
        dataType: DataType,
        nullable: bool = True,
        metadata: dict[str, Any] | None = None,
    ) -> None:
        assert isinstance(name, str), f"A field's name must be a string, not {name!r}."
        self.name = name
        self.dataType = _checked("dataType", dataType)
        self.nullable = nullable
        self.metadata = metadata or {}

    @classmethod
    def fromJson(cls, json: dict[str, Any]) -> "StructField":
        """The field that `jsonValue` describes."""
        data_type = type_from_json(json["type"])
        return cls(json["name"], data_type, json.get("nullable", True), json.get("metadata"))

    @classmethod
    def typeName(cls) -> str:
        raise PySparkTypeError(
            "A field has no type name. Ask its `dataType`.", "INVALID_TYPENAME_CALL", {}
        )

    def simpleString(self) -> str:
        return f"{self.name}:{self.dataType.simpleString()}"

    def jsonValue(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "type": self.dataType.jsonValue(),
            "nullable": self.nullable,
            "metadata": self.metadata,
        }

    def needConversion(self) -> bool:
        return self.dataType.needConversion()

    def toInternal(self, obj: Any) -> Any:
        return self.dataType.toInternal(obj)

    def fromInternal(self, obj: Any) -> Any:
        return self.dataType.fromInternal(obj)

    def _definition(self, separator: str) -> str:
        is_plain = self.name.isascii() and self.name.isidentifier()
        name = self.name if is_plain else quoted_name(self.name)
        text = f"{name}{separator}{self.dataType._sql()}{'' if self.nullable else ' NOT NULL'}"
        if "comment" in self.metadata:
            text += " COMMENT '{}'".format(str(self.metadata["comment"]).replace("'", r"\'"))
        return text

    def __repr__(self) -> str:
        return f"StructField('{self.name}', {self.dataType}, {self.nullable})"


class StructType(DataType):
    """The schema of a DataFrame, or the type of a column whose values are rows."""

    def __init__(self, fields: list[StructField] | None = None) -> None:
        self.fields = list(fields or ())
        for field in self.fields:
            assert isinstance(field, StructField), f"{field!r} is not a StructField."

    @classmethod
    def fromJson(cls, json: dict[str, Any]) -> "StructType":
        """The schema that `jsonValue` describes."""
        return cls([StructField.fromJson(field) for field in json["fields"]])

    def add(
        self,
        field: str | StructField,
        data_type: str | DataType | None = None,
        nullable: bool = True,
        metadata: dict[str, Any] | None = None,
    ) -> "StructType":
        """Append a field, and return this same schema."""
        if not isinstance(field, StructField):
            if data_type is None:
                raise PySparkValueError(
                    f"The field `{field}` needs a type.",
                    "ARGUMENT_REQUIRED",
                    {
                        "arg_name": "data_type",
                        "condition": "passing name of struct_field to create",
                    },
                )
            if isinstance(data_type, str):
                data_type = type_from_json(data_type)
            field = StructField(field, data_type, nullable, metadata)
        self.fields.append(field)
        return self

    def fieldNames(self) -> list[str]:
        """The names of the fields, in order."""
        return [field.name for field in self.fields]

    names = property(fieldNames)

    def simpleString(self) -> str:
        return f"struct<{','.join(field.simpleString() for field in self)}>"

    def jsonValue(self) -> dict[str, Any]:
        return {"type": "struct", "fields": [field.jsonValue() for field in self]}

    def treeString(self, maxDepth: int = 0) -> str:
        """What `printSchema` prints. A positive `maxDepth` leaves out deeper levels."""
        return "root\n" + "".join(_tree_lines(self, " |", maxDepth))

    def toDDL(self) -> str:
        """The schema as SQL: `a INT,b STRING`."""
        return ",".join(field._definition(" ") for field in self)

    def toNullable(self) -> "StructType":
        """This schema, with NULL allowed at every level."""
        fields = [StructField(x.name, x.dataType._as_nullable(), True, x.metadata) for x in self]
        return StructType(fields)

    _as_nullable = toNullable

    def toInternal(self, obj: Any) -> tuple[Any, ...] | None:
        if obj is None:
            return None
        values = self._values_of(obj)
        if values is None:
            raise PySparkValueError(
                f"{obj!r} is not a row.", "UNEXPECTED_TUPLE_WITH_STRUCT", {"tuple": str(obj)}
            )
        return tuple(x.toInternal(value) for x, value in zip(self, values, strict=False))

    def fromInternal(self, obj: Any) -> Row | None:
        if obj is None or isinstance(obj, Row):
            return obj
        return named_row(self.names, (x.fromInternal(v) for x, v in zip(self, obj, strict=False)))

    def _values_of(self, row: object) -> Sequence[Any] | None:
        """The values of a tuple or list by position, or of a dictionary or object by name."""
        if isinstance(row, (tuple, list)):
            return row
        named = row if isinstance(row, dict) else getattr(row, "__dict__", None)
        return None if named is None else [named.get(field.name) for field in self.fields]

    def _sql(self) -> str:
        return f"STRUCT<{', '.join(field._definition(': ') for field in self)}>"

    def _children(self) -> list[tuple[str, DataType, str]]:
        return [(x.name, x.dataType, _remark("nullable", x.nullable)) for x in self]

    def __iter__(self) -> Iterator[StructField]:
        return iter(self.fields)

    def __len__(self) -> int:
        return len(self.fields)

    @overload
    def __getitem__(self, key: str | int) -> StructField: ...
    @overload
    def __getitem__(self, key: slice) -> "StructType": ...
    def __getitem__(self, key: str | int | slice) -> "StructField | StructType":
        if isinstance(key, slice):
            return StructType(self.fields[key])
        if isinstance(key, str):
            if key not in self.names:
                raise PySparkKeyError(f"There is no field `{key}`.", "KEY_NOT_EXISTS", {"key": key})
            return self.fields[self.fieldNames().index(key)]
        if not isinstance(key, int):
            raise wrong_type("key", "int, slice or str", key)
        if not -len(self) <= key < len(self):
            raise PySparkIndexError(
                f"There is no field {key} among {len(self)}.",
                "INDEX_OUT_OF_RANGE",
                {"arg_name": "StructType", "index": str(key)},
            )
        return self.fields[key]

    def __repr__(self) -> str:
        return f"StructType({self.fields})"


def quoted_name(name: str) -> str:
    """A name in backticks, so that its dots and spaces mean nothing."""
    return "`{}`".format(name.replace("`", "``"))


def type_from_json(value: str | dict[str, Any]) -> DataType:
    """The type that a `jsonValue` describes."""
    if isinstance(value, str):
        return type_named(value)
    for nested in (ArrayType, MapType, StructType):
        if value["type"] == nested.typeName():
            return nested.fromJson(value)
    raise unsupported(f"the data type `{value.get('pyClass', value['type'])}`")


def _checked(name: str, data_type: DataType) -> DataType:
    advice = " Add `()` after its name." if isinstance(data_type, type) else ""
    assert isinstance(data_type, DataType), f"`{name}` must be a type, not {data_type!r}.{advice}"
    return data_type


def _remark(name: str, flag: bool) -> str:
    return f" ({name} = {option_text(flag)})"


def _tree_lines(parent: DataType, prefix: str, levels: int) -> Iterator[str]:
    for label, child, remark in parent._children():
        described = child.jsonValue()
        name = described if isinstance(described, str) else child.typeName()
        yield f"{prefix}-- {label.translate(_ESCAPES)}: {name}{remark}\n"
        if levels != 1:
            yield from _tree_lines(child, prefix + "    |", levels - 1)
