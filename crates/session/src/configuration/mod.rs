//! `spark.conf`: settings as text, and the typed [`Settings`] that the engine reads.

mod known;
mod parse;
mod reading;

use kindling_plan::Settings;
use kindling_protocol::{Error, Options, Result};

use known::{CONSULTED, COSMETIC, FIXED, INERT, JVM_ONLY, STATIC, honoured};

pub(crate) const TIME_ZONE: &str = "spark.sql.session.timeZone";
const INITIAL_PARTITIONS: &str = "spark.sql.adaptive.coalescePartitions.initialPartitionNum";
const PARALLELISM: &str = "spark.default.parallelism";
const ANSI: &str = "spark.sql.ansi.enabled";
/// `spark3` gives the defaults under which most books and tutorials were written.
const PRESET: &str = "spark.kindling.preset";

#[derive(Clone)]
pub(crate) struct Configuration {
    /// What was set, as it was written.
    pub values: Options,
    pub settings: Settings,
    /// For the learner, about the last change. Whoever made it takes them.
    pub notes: Vec<String>,
    /// What was set when the session started, which `RESET` goes back to.
    initial: Options,
    machine_zone: String,
    cores: usize,
}

impl Configuration {
    /// The configuration that a session starts with.
    pub fn new(values: Options, machine_zone: &str, cores: usize) -> Result<Self> {
        let (mut notes, mut machine_zone) = (Vec::new(), machine_zone);
        if kindling_functions::TimeZone::parse(machine_zone).is_none() {
            notes.push(format!("This machine's time zone, {machine_zone}, is not one that Kindling knows, so it uses UTC."));
            machine_zone = "UTC";
        }
        let idle: Vec<_> = values
            .keys()
            .filter(|key| is_for_a_jvm(key))
            .map(String::as_str)
            .collect();
        if !idle.is_empty() {
            notes.push(format!(
                "Kindling has no JVM and no cluster, so these settings do nothing here: {}.",
                idle.join(", ")
            ));
        }
        let mut configuration = Self {
            values: Options::new(),
            settings: Settings::default(),
            initial: values.clone(),
            machine_zone: machine_zone.to_string(),
            cores,
            notes,
        };
        configuration.adopt(values)?;
        Ok(configuration)
    }

    /// Changes a setting of a running session. With no value it goes back to its default.
    pub fn set(&mut self, key: &str, value: Option<String>) -> Result<()> {
        check_changeable(key)?;
        if key == PARALLELISM {
            self.notes.push(format!(
                "As in Spark, `{key}` does nothing once the session has started."
            ));
        }
        let mut values = self.values.clone();
        match value {
            Some(text) => values.insert(key.to_string(), text),
            None => values.remove(key),
        };
        self.adopt(values)
    }

    /// Takes one setting, or all, back to what the session started with.
    pub fn reset(&mut self, key: Option<&str>) -> Result<()> {
        match key {
            Some(key) => self.set(key, self.initial.get(key).cloned()),
            None => self.adopt(self.initial.clone()),
        }
    }

    /// Makes the warehouse's path absolute, and gives it.
    pub fn locate_warehouse(&mut self, location: &kindling_storage::Location) -> Result<String> {
        const KEY: &str = "spark.sql.warehouse.dir";
        let path = location.resolve(&self.get(KEY).unwrap_or_default())?;
        for values in [&mut self.values, &mut self.initial] {
            values.insert(KEY.to_string(), format!("file:{path}"));
        }
        Ok(path)
    }

    pub fn get(&self, key: &str) -> Option<String> {
        self.values.get(key).cloned().or_else(|| self.default(key))
    }

    /// The value that applies when none is set, for the settings that the engine knows.
    pub fn default(&self, key: &str) -> Option<String> {
        let default = match key {
            TIME_ZONE => &self.machine_zone,
            ANSI if self.is(PRESET, "spark3") => "false",
            _ => known_defaults().find(|(known, _)| *known == key)?.1,
        };
        (!default.is_empty()).then(|| default.to_string())
    }

    /// In alphabetical order.
    pub fn known_keys(&self) -> Vec<&'static str> {
        let mut keys: Vec<_> = known_defaults().map(|(key, _)| key).collect();
        keys.sort_unstable();
        keys
    }

    pub fn is_modifiable(&self, key: &str) -> bool {
        key != PARALLELISM
            && check_changeable(key).is_ok()
            && known_defaults().any(|(known, _)| known == key)
    }

    /// Puts these values in the place of the present ones, unless one of them is faulty.
    fn adopt(&mut self, values: Options) -> Result<()> {
        let master = values
            .get("spark.master")
            .map_or("local[*]", String::as_str);
        let mut settings = Settings {
            default_parallelism: parse::master(master, self.cores)?,
            ..Settings::default()
        };
        settings.semantics.ansi = !values
            .get(PRESET)
            .is_some_and(|preset| preset.trim().eq_ignore_ascii_case("spark3"));
        apply(&mut settings, TIME_ZONE, &self.machine_zone)?;
        // Spark accepts a new parallelism in a running session, and keeps to the first.
        let current = values.iter().filter(|(key, _)| *key != PARALLELISM);
        for (key, value) in current.chain(self.initial.get_key_value(PARALLELISM)) {
            apply(&mut settings, key, value)?;
        }
        if let Some((key, value)) = values
            .get_key_value(INITIAL_PARTITIONS)
            .filter(|_| settings.adaptive && settings.coalesce_partitions)
        {
            settings.shuffle_partitions = parse::Text { key, value }.partitions()?;
        }
        settings.for_python = values.clone();
        (settings.for_python).retain(|key, _| key == TIME_ZONE || key.contains(".execution."));
        (settings.for_python.entry(TIME_ZONE.to_string())).or_insert(self.machine_zone.clone());
        for (key, default) in COSMETIC {
            if values
                .get(*key)
                .is_some_and(|new| !new.eq_ignore_ascii_case(default) && !self.is(key, new))
            {
                self.notes.push(format!(
                    "Kindling plans every query as if `{key}` were {default}."
                ));
            }
        }
        (self.values, self.settings) = (values, settings);
        Ok(())
    }
}

fn known_defaults() -> impl Iterator<Item = (&'static str, &'static str)> {
    let honoured = honoured().map(|setting| (setting.key, setting.default));
    let consulted = CONSULTED
        .iter()
        .map(|setting| (setting.key, setting.default));
    honoured
        .chain(consulted)
        .chain(FIXED.iter().chain(COSMETIC).chain(INERT).copied())
}

fn apply(settings: &mut Settings, key: &str, value: &str) -> Result<()> {
    let text = parse::Text { key, value };
    if let Some(setting) = honoured().find(|setting| setting.key == key) {
        return (setting.apply)(settings, text);
    }
    if let Some(setting) = CONSULTED.iter().find(|setting| setting.key == key) {
        return (setting.check)(text);
    }
    let differs = match FIXED.iter().find(|(fixed, _)| *fixed == key) {
        Some((_, only)) => !value.trim().eq_ignore_ascii_case(only),
        None => {
            key.starts_with("spark.sql.legacy.")
                && !matches!(value.trim().to_lowercase().as_str(), "false" | "corrected")
        }
    };
    if differs {
        Err(Error::unsupported(format!("setting `{key}` to `{value}`")))
    } else {
        Ok(())
    }
}

fn is_for_a_jvm(key: &str) -> bool {
    JVM_ONLY.iter().any(|prefix| key.starts_with(prefix))
}

fn check_changeable(key: &str) -> Result<()> {
    let condition = if STATIC.contains(&key) {
        "CANNOT_MODIFY_STATIC_CONFIG"
    } else if is_for_a_jvm(key) || key == "spark.submit.deployMode" {
        "CANNOT_MODIFY_CONFIG"
    } else {
        return Ok(());
    };
    let message = format!(
        "`{key}` is fixed once the session has started. Give it to `SparkSession.builder.config`."
    );
    let error = Error::analysis(condition, "46110", message).with("key", format!("\"{key}\""));
    Err(match STATIC.contains(&key) {
        true => error,
        false => error.with("docroot", kindling_functions::DOCUMENTATION),
    })
}
