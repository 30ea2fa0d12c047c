//! Reading the text of a setting.

use kindling_functions::TimeZone;
use kindling_functions::date_pattern::ParserPolicy;
use kindling_plan::physical::partition_count;
use kindling_protocol::{Error, Exception, Result, StorageLevel};

#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub key: &'a str,
    pub value: &'a str,
}

impl Text<'_> {
    pub fn lower_case(self) -> Result<String> {
        Ok(self.value.trim().to_lowercase())
    }

    pub fn boolean(self) -> Result<bool> {
        self.lower_case()?
            .parse()
            .map_err(|_| self.mismatch("boolean", "true or false"))
    }

    pub fn partitions(self) -> Result<usize> {
        match self.value.trim().parse::<i32>() {
            Ok(count @ 1..) => partition_count(count.into()),
            Ok(_) => Err(self.not_positive()),
            Err(_) => Err(self.mismatch("int", "a whole number")),
        }
    }

    /// `1024`, `64k` or `128MB`.
    pub fn bytes(self) -> Result<u64> {
        let text = self.lower_case()?;
        let digits = text.trim_end_matches(char::is_alphabetic);
        let unit = &text[digits.len()..];
        let power = ["", "k", "m", "g", "t", "p"]
            .iter()
            .position(|known| *known == unit.strip_suffix('b').unwrap_or(unit));
        let size =
            power.and_then(|power| digits.parse::<u64>().ok()?.checked_mul(1 << (10 * power)));
        size.filter(|size| i64::try_from(*size).is_ok())
            .ok_or_else(|| self.mismatch("bytes", "a size such as 1024, 64k or 128m"))
    }

    /// A negative size turns something off.
    pub fn bytes_unless_negative(self) -> Result<Option<u64>> {
        match self.value.trim().strip_prefix('-') {
            Some(value) => Self { value, ..self }.bytes().map(|_| None),
            None => self.bytes().map(Some),
        }
    }

    /// For a bound that a negative size meets just as 0 does.
    pub fn bytes_or_zero(self) -> Result<u64> {
        Ok(self.bytes_unless_negative()?.unwrap_or(0))
    }

    pub fn optional_threshold(self) -> Result<Option<Option<u64>>> {
        self.bytes_unless_negative().map(Some)
    }

    pub fn negated(self) -> Result<bool> {
        self.boolean().map(|value| !value)
    }

    /// A number that is not negative.
    pub fn factor(self) -> Result<f64> {
        match self.value.trim().parse::<f64>() {
            Ok(number) if number >= 0.0 => Ok(number),
            Ok(_) => Err(self.invalid("REQUIREMENT", "at least 0")),
            Err(_) => Err(self.mismatch("double", "a number")),
        }
    }

    pub fn optional_partitions(self) -> Result<Option<usize>> {
        self.partitions().map(Some)
    }

    /// A count, where a negative one means that there is no limit.
    pub fn limit(self) -> Result<usize> {
        let count = self.value.trim().parse::<i32>();
        let count = count.map_err(|_| self.mismatch("int", "a whole number"))?;
        Ok(usize::try_from(count).unwrap_or(usize::MAX))
    }

    /// `a.b.C,a.b.D` as `C` and `D`.
    pub fn class_names(self) -> Result<Vec<String>> {
        let names = self.value.split(',');
        let names = names.filter_map(|name| name.trim().rsplit('.').next());
        Ok(names
            .filter(|name| !name.is_empty())
            .map(String::from)
            .collect())
    }

    pub fn positive_bytes(self) -> Result<u64> {
        Some(self.bytes()?)
            .filter(|size| *size > 0)
            .ok_or_else(|| self.not_positive())
    }

    /// The choice as it is spelled among `choices`.
    pub fn one_of(self, choices: &[&'static str]) -> Result<&'static str> {
        let found = choices
            .iter()
            .find(|choice| choice.eq_ignore_ascii_case(self.value.trim()));
        let listed = choices.join(", ");
        found.copied().ok_or_else(|| {
            self.invalid("OUT_OF_RANGE_OF_OPTIONS", &format!("one of {listed}"))
                .with("confOptions", &listed)
        })
    }

    pub fn parser_policy(self) -> Result<ParserPolicy> {
        Ok(match self.one_of(&["EXCEPTION", "LEGACY", "CORRECTED"])? {
            "EXCEPTION" => ParserPolicy::Exception,
            "LEGACY" => ParserPolicy::Legacy,
            _ => ParserPolicy::Corrected,
        })
    }

    pub fn last_key_wins(self) -> Result<bool> {
        Ok(self.one_of(&["EXCEPTION", "LAST_WIN"])? == "LAST_WIN")
    }

    pub fn assignment_policy(self) -> Result<()> {
        self.one_of_but(&["ANSI", "LEGACY", "STRICT"], "STRICT")
    }

    /// The first two both keep microseconds.
    pub fn parquet_timestamp(self) -> Result<()> {
        self.one_of_but(
            &["INT96", "TIMESTAMP_MICROS", "TIMESTAMP_MILLIS"],
            "TIMESTAMP_MILLIS",
        )
    }

    fn one_of_but(self, choices: &[&'static str], unsupported: &str) -> Result<()> {
        if self.one_of(choices)? == unsupported {
            return Err(Error::unsupported(format!(
                "setting `{}` to `{}`",
                self.key, self.value
            )));
        }
        Ok(())
    }

    pub fn storage_level(self) -> Result<StorageLevel> {
        StorageLevel::named(self.value).ok_or_else(|| {
            self.invalid(
                "OUT_OF_RANGE_OF_OPTIONS",
                "a storage level such as MEMORY_AND_DISK",
            )
        })
    }

    pub fn time_zone(self) -> Result<TimeZone> {
        TimeZone::parse(self.value)
            .ok_or_else(|| self.invalid("TIME_ZONE", "a time zone such as Europe/Oslo or +01:00"))
    }

    fn mismatch(self, type_name: &str, wanted: &str) -> Error {
        self.invalid("TYPE_MISMATCH", wanted)
            .with("confType", type_name)
    }

    fn not_positive(self) -> Error {
        let requirement = format!("The value of {} must be positive", self.key);
        self.invalid("REQUIREMENT", "more than 0")
            .with("confRequirement", requirement)
    }

    pub fn invalid(self, condition: &str, wanted: &str) -> Error {
        let message = format!("`{}` must be {wanted}, not `{}`.", self.key, self.value);
        Error::user(
            Exception::IllegalArgumentException,
            &format!("INVALID_CONF_VALUE.{condition}"),
            "22022",
            message,
        )
        .with("confName", self.key)
        .with("confValue", self.value)
    }
}

/// The `N` of `local[N]`.
pub(super) fn master(master: &str, cores: usize) -> Result<usize> {
    if master == "local" {
        return Ok(1);
    }
    let Some(inside) = master
        .strip_prefix("local[")
        .and_then(|rest| rest.strip_suffix(']'))
    else {
        return Err(Error::unsupported(format!("the master `{master}`"))
            .advise("It runs on one machine: use `local[*]`."));
    };
    // `local[N, F]` also says how often a task may fail.
    match inside.split(',').next().unwrap_or_default().trim() {
        "*" => Ok(cores),
        count => partition_count(count.parse().map_err(|_| {
            Error::plain(
                Exception::Py4JJavaError,
                format!("`{master}` is not a master. Write `local[2]` or `local[*]`."),
            )
        })?),
    }
}
