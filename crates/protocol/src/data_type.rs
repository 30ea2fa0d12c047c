//! Spark's data types and schemas. `schema_json` gives them Spark's JSON form.

use std::fmt;
use std::sync::Arc;

/// A column's free-form annotations, such as a comment or MLlib's feature names.
pub type Metadata = Arc<serde_json::Map<String, serde_json::Value>>;

/// The type of a column. It displays as Spark's `simpleString`: `array<bigint>`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum DataType {
    /// The type of a bare `NULL`, which Spark calls `void`.
    Null,
    Boolean,
    Byte,
    Short,
    Int,
    Long,
    Float,
    Double,
    Decimal {
        precision: u8,
        scale: u8,
    },
    String,
    /// `CHAR(n)` and `VARCHAR(n)` are found only in declared schemas. Values are plain strings.
    Char(u32),
    Varchar(u32),
    Binary,
    Date,
    /// An instant, shown in the session's time zone.
    Timestamp,
    /// A date and a time of day, in no time zone.
    TimestampNtz,
    /// A number of months. The units are `Year` and `Month`.
    YearMonthInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    /// A number of microseconds. The units are from `Day` to `Second`.
    DayTimeInterval {
        start: IntervalUnit,
        end: IntervalUnit,
    },
    /// Months, days and microseconds together. Such intervals have no order.
    CalendarInterval,
    Variant,
    Array {
        element: Arc<DataType>,
        contains_null: bool,
    },
    Map {
        key: Arc<DataType>,
        value: Arc<DataType>,
        value_contains_null: bool,
    },
    Struct(Schema),
    /// A class such as MLlib's vector, stored as `storage`.
    UserDefined {
        class: Arc<str>,
        python_class: Arc<str>,
        storage: Arc<DataType>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum IntervalUnit {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

impl IntervalUnit {
    const ALL: [Self; 6] = [
        Self::Year,
        Self::Month,
        Self::Day,
        Self::Hour,
        Self::Minute,
        Self::Second,
    ];

    /// The unit of this name, in any case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|unit| unit.name().eq_ignore_ascii_case(name))
    }

    /// Whether there is a type `INTERVAL self TO end`.
    pub fn can_run_to(self, end: Self) -> bool {
        self < end && (end == Self::Month || self >= Self::Day)
    }

    /// This unit and the smaller ones, as far as `end`.
    pub fn through(self, end: Self) -> impl Iterator<Item = Self> {
        Self::ALL
            .into_iter()
            .filter(move |unit| (self..=end).contains(unit))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Year => "year",
            Self::Month => "month",
            Self::Day => "day",
            Self::Hour => "hour",
            Self::Minute => "minute",
            Self::Second => "second",
        }
    }
}

/// A named column of a schema, or a field of a struct.
#[derive(Debug, Clone, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Field {
    pub name: Arc<str>,
    #[serde(rename = "type")]
    pub data_type: DataType,
    pub nullable: bool,
    #[serde(default)]
    pub metadata: Metadata,
}

/// The columns of a DataFrame, or the fields of a struct. Names need not be unique.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Schema(Arc<[Field]>);

impl DataType {
    pub fn array(element: DataType, contains_null: bool) -> Self {
        Self::Array {
            element: Arc::new(element),
            contains_null,
        }
    }

    /// How many columns it takes when all that is nested is laid out flat.
    pub fn leaf_count(&self) -> usize {
        match self {
            Self::Struct(fields) => fields
                .iter()
                .map(|field| field.data_type.leaf_count())
                .sum(),
            Self::Array { element, .. } => element.leaf_count(),
            Self::Map { key, value, .. } => key.leaf_count() + value.leaf_count(),
            _ => 1,
        }
    }

    /// The year-month or day-time interval type with these units.
    pub const fn interval(start: IntervalUnit, end: IntervalUnit) -> Self {
        match start {
            IntervalUnit::Year | IntervalUnit::Month => Self::YearMonthInterval { start, end },
            _ => Self::DayTimeInterval { start, end },
        }
    }

    /// The largest and smallest units of a year-month or day-time interval.
    pub fn interval_units(&self) -> Option<(IntervalUnit, IntervalUnit)> {
        match *self {
            Self::YearMonthInterval { start, end } | Self::DayTimeInterval { start, end } => {
                Some((start, end))
            }
            _ => None,
        }
    }

    pub fn is_interval(&self) -> bool {
        self.interval_units().is_some() || *self == Self::CalendarInterval
    }

    /// Whether both are year-month intervals, both day-time ones, or both calendar ones.
    pub fn is_same_interval_family(&self, other: &Self) -> bool {
        self.is_interval() && std::mem::discriminant(self) == std::mem::discriminant(other)
    }

    /// The type with `STRING` for each `CHAR(n)` and `VARCHAR(n)` in it.
    pub fn without_lengths(&self) -> Self {
        match self {
            Self::Char(_) | Self::Varchar(_) => Self::String,
            Self::Array {
                element,
                contains_null,
            } => Self::array(element.without_lengths(), *contains_null),
            Self::Map {
                key,
                value,
                value_contains_null,
            } => Self::Map {
                key: Arc::new(key.without_lengths()),
                value: Arc::new(value.without_lengths()),
                value_contains_null: *value_contains_null,
            },
            Self::Struct(schema) => {
                let plain = |field: &Field| Field {
                    data_type: field.data_type.without_lengths(),
                    ..field.clone()
                };
                Self::Struct(schema.iter().map(plain).collect())
            }
            other => other.clone(),
        }
    }

    pub fn is_integral(&self) -> bool {
        matches!(self, Self::Byte | Self::Short | Self::Int | Self::Long)
    }

    pub fn is_floating(&self) -> bool {
        matches!(self, Self::Float | Self::Double)
    }

    pub fn is_numeric(&self) -> bool {
        self.is_integral() || self.is_floating() || matches!(self, Self::Decimal { .. })
    }

    pub fn is_nested(&self) -> bool {
        matches!(
            self,
            Self::Array { .. } | Self::Map { .. } | Self::Struct(_) | Self::UserDefined { .. }
        )
    }

    /// The type as SQL spells it: `ARRAY<BIGINT>`.
    pub fn sql(&self) -> String {
        match self {
            Self::Array { element, .. } => format!("ARRAY<{}>", element.sql()),
            Self::Map { key, value, .. } => format!("MAP<{}, {}>", key.sql(), value.sql()),
            Self::Struct(schema) => {
                let fields: Vec<_> = schema.iter().map(Field::sql).collect();
                format!("STRUCT<{}>", fields.join(", "))
            }
            Self::UserDefined { storage, .. } => storage.sql(),
            atomic => atomic.to_string().to_uppercase(),
        }
    }

    /// The type as Spark's error parameters give it: `"BIGINT"`, with the quotes.
    pub fn quoted(&self) -> String {
        format!("\"{}\"", self.sql())
    }
}

impl fmt::Display for DataType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Null => "void",
            Self::Boolean => "boolean",
            Self::Byte => "tinyint",
            Self::Short => "smallint",
            Self::Int => "int",
            Self::Long => "bigint",
            Self::Float => "float",
            Self::Double => "double",
            Self::String => "string",
            Self::Binary => "binary",
            Self::Date => "date",
            Self::Timestamp => "timestamp",
            Self::TimestampNtz => "timestamp_ntz",
            Self::CalendarInterval => "interval",
            Self::Variant => "variant",
            Self::Char(length) => return write!(f, "char({length})"),
            Self::Varchar(length) => return write!(f, "varchar({length})"),
            Self::YearMonthInterval { start, end } | Self::DayTimeInterval { start, end } => {
                write!(f, "interval {}", start.name())?;
                return if start == end {
                    Ok(())
                } else {
                    write!(f, " to {}", end.name())
                };
            }
            Self::Decimal { precision, scale } => return write!(f, "decimal({precision},{scale})"),
            Self::Array { element, .. } => return write!(f, "array<{element}>"),
            Self::Map { key, value, .. } => return write!(f, "map<{key},{value}>"),
            Self::Struct(schema) => return write!(f, "{schema}"),
            Self::UserDefined { storage, .. } => return write!(f, "{storage}"),
        })
    }
}

impl Field {
    pub fn new(name: impl Into<Arc<str>>, data_type: DataType, nullable: bool) -> Self {
        Self {
            name: name.into(),
            data_type,
            nullable,
            metadata: Metadata::default(),
        }
    }

    fn sql(&self) -> String {
        let constraint = if self.nullable { "" } else { " NOT NULL" };
        format!(
            "{}: {}{constraint}",
            quote_if_needed(&self.name),
            self.data_type.sql()
        )
    }
}

impl std::ops::Deref for Schema {
    type Target = [Field];

    fn deref(&self) -> &[Field] {
        &self.0
    }
}

impl FromIterator<Field> for Schema {
    fn from_iter<I: IntoIterator<Item = Field>>(fields: I) -> Self {
        Self(fields.into_iter().collect())
    }
}

impl fmt::Display for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields: Vec<_> = self
            .iter()
            .map(|x| format!("{}:{}", x.name, x.data_type))
            .collect();
        write!(f, "struct<{}>", fields.join(","))
    }
}

/// Puts a name in backticks unless SQL can read it bare.
pub fn quote_if_needed(name: &str) -> String {
    let starts_well = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_');
    if starts_well && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        name.to_string()
    } else {
        format!("`{}`", name.replace('`', "``"))
    }
}
