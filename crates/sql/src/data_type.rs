//! Data types, and the lists of columns that PySpark takes as schemas.

use std::sync::Arc;

use kindling_functions::calendar::no_time_type;
use kindling_protocol::{DataType, Error, Exception, Field, IntervalUnit, Result, Schema};

use crate::lexer::TokenKind;
use crate::parser::Parser;

const MAX_PRECISION: u8 = 38;
const MAX_LENGTH: usize = i32::MAX as usize;

impl Parser<'_> {
    pub fn data_type(&mut self) -> Result<DataType> {
        let start = self.position();
        if self.eat("STRUCT <>") {
            return Ok(DataType::Struct(Schema::default()));
        }
        let data_type = if self.eat("STRUCT <") {
            self.nested(Self::column_list)?
        } else if self.eat("ARRAY <") {
            DataType::array(self.nested(Self::data_type)?, true)
        } else if self.eat("MAP <") {
            let key = Arc::new(self.nested(Self::data_type)?);
            self.expect(",")?;
            DataType::Map {
                key,
                value: Arc::new(self.nested(Self::data_type)?),
                value_contains_null: true,
            }
        } else {
            return self
                .simple_type()
                .map_err(|error| error.at(&self.since(start)));
        };
        self.expect(">")?;
        Ok(data_type)
    }

    /// `a INT NOT NULL COMMENT 'x', b: STRING`, as a struct.
    pub fn column_list(&mut self) -> Result<DataType> {
        let is_empty = self.at(">") || self.peek().kind == TokenKind::End;
        let fields = if is_empty {
            Vec::new()
        } else {
            self.list(Self::field)?
        };
        Ok(DataType::Struct(fields.into_iter().collect()))
    }

    fn field(&mut self) -> Result<Field> {
        let name = self.whole_name("the name of a column")?;
        self.eat(":");
        // In `first name STRING`, the fault is the space, and not that `name` is no type.
        let is_type = |distance| named_type(&self.ahead(distance).text.to_uppercase(), &[]).is_ok();
        if self.peek().is_name() && !is_type(0) && is_type(1) {
            let whole = format!("{name} {}", self.advance().text);
            let advice = format!("A name with a space goes in backticks: `{whole}`.");
            return Err(self.expected("a comma").advise(advice));
        }
        let mut field = Field::new(name, self.data_type()?, !self.eat("NOT NULL"));
        if self.eat("COMMENT") {
            Arc::make_mut(&mut field.metadata).insert("comment".into(), self.string()?.into());
        }
        Ok(field)
    }

    fn simple_type(&mut self) -> Result<DataType> {
        if self.eat("TIMESTAMP WITHOUT TIME ZONE") {
            return Ok(DataType::TimestampNtz);
        }
        if self.eat("TIMESTAMP WITH LOCAL TIME ZONE") {
            return Ok(DataType::Timestamp);
        }
        if self.eat("INTERVAL") {
            return Ok(self.interval_type());
        }
        let name = self.name("a type, such as INT or STRING")?.to_uppercase();
        let mut sizes = Vec::new();
        if self.at("(") && !matches!(name.as_str(), "GEOMETRY" | "GEOGRAPHY") {
            sizes = self.parenthesized(|parser| parser.list(Self::type_size))?;
        }
        self.eat("COLLATE UTF8_BINARY");
        self.refuse(&["COLLATE"], "collations")?;
        named_type(&name, &sizes)
    }

    /// What follows the word `INTERVAL`.
    fn interval_type(&mut self) -> DataType {
        let Some(start) = IntervalUnit::named(self.peek().text) else {
            return DataType::CalendarInterval;
        };
        self.skip(1);
        let end = IntervalUnit::named(self.ahead(1).text)
            .filter(|end| self.at("TO") && start.can_run_to(*end));
        self.skip(if end.is_some() { 2 } else { 0 });
        DataType::interval(start, end.unwrap_or(start))
    }

    fn type_size(&mut self) -> Result<usize> {
        let size = self.peek().text.parse();
        let size = size.map_err(|_| self.expected("a whole number"))?;
        self.skip(1);
        Ok(size)
    }
}

pub fn decimal_type(precision: usize, scale: usize) -> Result<DataType> {
    if scale > precision {
        let message =
            format!("A decimal of {precision} digits cannot have {scale} after the point.");
        return Err(
            Error::parse("DECIMAL_SCALE_EXCEEDS_PRECISION", "22003", message)
                .with("scale", scale)
                .with("precision", precision),
        );
    }
    match (u8::try_from(precision), u8::try_from(scale)) {
        (Ok(0), _) => Err(Error::unsupported("decimals with no digits")),
        (Ok(precision @ ..=MAX_PRECISION), Ok(scale)) => Ok(DataType::Decimal { precision, scale }),
        _ => {
            let message = format!("A decimal has at most {MAX_PRECISION} digits, not {precision}.");
            let condition = "DECIMAL_PRECISION_EXCEEDS_MAX_PRECISION";
            Err(
                Error::user(Exception::ArithmeticException, condition, "22003", message)
                    .with("precision", precision)
                    .with("maxPrecision", MAX_PRECISION),
            )
        }
    }
}

fn named_type(name: &str, sizes: &[usize]) -> Result<DataType> {
    Ok(match (name, sizes) {
        ("VOID", []) => DataType::Null,
        ("BOOLEAN", []) => DataType::Boolean,
        ("TINYINT" | "BYTE", []) => DataType::Byte,
        ("SMALLINT" | "SHORT", []) => DataType::Short,
        ("INT" | "INTEGER", []) => DataType::Int,
        ("BIGINT" | "LONG", []) => DataType::Long,
        ("FLOAT" | "REAL", []) => DataType::Float,
        ("DOUBLE", []) => DataType::Double,
        ("STRING", []) => DataType::String,
        ("CHAR" | "CHARACTER", &[length @ ..=MAX_LENGTH]) => DataType::Char(length as u32),
        ("VARCHAR", &[length @ ..=MAX_LENGTH]) => DataType::Varchar(length as u32),
        ("VARIANT", []) => DataType::Variant,
        ("BINARY", []) => DataType::Binary,
        ("DATE", []) => DataType::Date,
        ("TIMESTAMP" | "TIMESTAMP_LTZ", []) => DataType::Timestamp,
        ("TIMESTAMP_NTZ", []) => DataType::TimestampNtz,
        ("DECIMAL" | "DEC" | "NUMERIC", [] | [_] | [_, _]) => {
            decimal_type(*sizes.first().unwrap_or(&10), *sizes.get(1).unwrap_or(&0))?
        }
        _ => return Err(type_error(name, sizes)),
    })
}

fn type_error(name: &str, sizes: &[usize]) -> Error {
    let incomplete = |example: &str| {
        let message = format!("Say what the {name} holds, as in {name}{example}.");
        Error::parse(
            &format!("INCOMPLETE_TYPE_DEFINITION.{name}"),
            "42K01",
            message,
        )
    };
    match (name, sizes) {
        ("ARRAY", []) => incomplete("<INT>").with("elementType", "<INT>"),
        ("MAP", []) => incomplete("<STRING, INT>"),
        ("STRUCT", []) => incomplete("<id: INT>"),
        ("CHAR" | "CHARACTER" | "VARCHAR", []) => {
            let message = format!("{name} needs a length. For text of any length, use STRING.");
            Error::parse("DATATYPE_MISSING_SIZE", "42K01", message)
                .with("type", format!("\"{name}\""))
        }
        ("TIME", [] | [_]) => no_time_type(),
        ("GEOMETRY" | "GEOGRAPHY", []) => Error::unsupported(format!("the {name} type")),
        _ => {
            let sizes: Vec<_> = sizes.iter().map(usize::to_string).collect();
            let written = match sizes.as_slice() {
                [] => name.to_string(),
                _ => format!("{name}({})", sizes.join(",")),
            };
            let message = format!(
                "Spark has no type {written}. The usual ones are STRING, INT, BIGINT, DOUBLE, \
                 DECIMAL(10, 2), BOOLEAN, DATE and TIMESTAMP."
            );
            Error::parse("UNSUPPORTED_DATATYPE", "0A000", message)
                .with("typeName", format!("\"{written}\""))
        }
    }
}
