//! The settings of one job, checked before it is queued.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::kind::Kind;
use super::settings::{
    DEFAULT_MEBIBYTES, DEFAULT_SECONDS, Invalid, MOST_MEBIBYTES, MOST_SECONDS, RawSettings,
};
use crate::base::Budget;
use crate::base::text::{quoted, suggest};

pub(crate) struct Task {
    pub kind: &'static Kind,
    /// As it was given, and as it is stored.
    pub request: Value,
    /// What is left for the work itself.
    pub(super) settings: RawSettings,
    pub version: Option<u64>,
    pub time_limit: Duration,
    pub(super) memory_limit: usize,
    pub publish: bool,
    pub accept_loss: bool,
}

fn take<T: DeserializeOwned>(settings: &mut RawSettings, name: &str) -> Result<Option<T>, Invalid> {
    let read = settings
        .shift_remove(name)
        .map(serde_json::from_value)
        .transpose();
    read.map_err(|error| Invalid::new(name, error))
}

impl Task {
    /// A step that the server takes for an admin, on a version. The other settings keep their defaults.
    pub fn step(kind: &str, version: u64, setting: (&str, Value)) -> Self {
        let kind = Kind::named(kind).expect("it is a kind of job");
        let settings = [("version", version.into()), setting];
        let settings = settings.map(|(name, value)| (name.to_owned(), value));
        Self::new(kind, settings.into_iter().collect()).expect("these are settings of that kind")
    }

    /// A setting that is null keeps its default.
    pub fn new(kind: &'static Kind, mut settings: RawSettings) -> Result<Self, Invalid> {
        let known = || kind.fields().map(|field| field.name);
        if let Some(name) = settings
            .keys()
            .find(|name| !known().any(|other| other == *name))
        {
            let message = format!(
                "there is no setting {}; {}",
                quoted(name),
                suggest(name, known())
            );
            return Err(Invalid::new(name, message));
        }
        settings.retain(|_, value| !value.is_null());
        let request = Value::Object(settings.clone());
        let seconds = take(&mut settings, "time_limit")?.unwrap_or(DEFAULT_SECONDS);
        if !(0.0..=MOST_SECONDS).contains(&seconds) {
            return Err(Invalid::new(
                "time_limit",
                format!("give from 0 to {MOST_SECONDS} seconds"),
            ));
        }
        let mebibytes = take(&mut settings, "memory_limit")?.unwrap_or(DEFAULT_MEBIBYTES);
        if mebibytes > MOST_MEBIBYTES {
            return Err(Invalid::new(
                "memory_limit",
                format!("give at most {MOST_MEBIBYTES} MiB"),
            ));
        }
        let task = Self {
            kind,
            request,
            version: take(&mut settings, "version")?,
            publish: take(&mut settings, "publish")?.unwrap_or(false),
            accept_loss: take(&mut settings, "accept_loss")?.unwrap_or(false),
            time_limit: Duration::from_secs_f64(seconds),
            memory_limit: usize::try_from(mebibytes << 20).unwrap_or(usize::MAX),
            settings,
        };
        (kind.validate)(&task.settings).map(|()| task)
    }

    pub fn stored(kind: &str, request: &str) -> Result<Self, String> {
        let kind =
            Kind::named(kind).ok_or_else(|| format!("this release has no job {}", quoted(kind)))?;
        let settings = serde_json::from_str(request).map_err(|error| error.to_string())?;
        Self::new(kind, settings).map_err(|invalid| invalid.to_string())
    }

    /// The clock starts now.
    pub fn budget(&self) -> Budget {
        Budget::default()
            .with_time_limit(self.time_limit)
            .with_memory_limit(self.memory_limit)
    }
}
