//! The Python that a Pyodide runs, and so which compiled packages fit it.

use std::fmt;

use serde::Deserialize;

#[derive(PartialEq)]
pub struct Runtime {
    /// `3.14`
    python: String,
    /// `2026_0`
    abi: String,
}

impl Runtime {
    /// Reads a `pyodide-lock.json`.
    pub fn of(lock: &[u8]) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Lock {
            info: Info,
        }
        #[derive(Deserialize)]
        struct Info {
            python: String,
            abi_version: String,
        }

        let Lock { info } = serde_json::from_slice(lock)
            .map_err(|error| format!("`pyodide-lock.json` cannot be read: {error}"))?;
        let python: Vec<_> = info.python.split('.').take(2).collect();
        Ok(Self {
            python: python.join("."),
            abi: info.abi_version,
        })
    }

    /// Whether it can load a wheel with these tags. Each may be several, with dots between.
    pub fn accepts(&self, python: &str, abi: &str, platform: &str) -> bool {
        let ours: u32 = minor_version(&self.python.replace('.', "")).unwrap_or(0);
        let python_fits = |tag: &str| match tag.split_at_checked(2) {
            Some(("py", "3")) => true,
            Some(("cp", version)) if abi != "abi3" => minor_version(version) == Some(ours),
            Some(("cp" | "py", version)) => minor_version(version).is_some_and(|it| it <= ours),
            _ => false,
        };
        let platform_fits = |tag: &str| {
            tag == "any" || tag == self.platform() || tag == format!("pyodide_{}_wasm32", self.abi)
        };
        python.split('.').any(python_fits) && platform.split('.').any(platform_fits)
    }

    /// The command that downloads wheels that fit.
    pub fn pip_command(&self) -> String {
        format!(
            "pip download --only-binary :all: --platform {} --python-version {}",
            self.platform(),
            self.python
        )
    }

    fn platform(&self) -> String {
        format!("pyemscripten_{}_wasm32", self.abi)
    }
}

/// `314` is 14.
fn minor_version(digits: &str) -> Option<u32> {
    digits.strip_prefix('3')?.parse().ok()
}

impl fmt::Display for Runtime {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Python {} on {}", self.python, self.platform())
    }
}
