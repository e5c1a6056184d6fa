//! Settings by their names.
//!
//! A setting is declared once, as a field of a struct that derives `clap::Args` and serde's traits. The field's name is
//! its flag, its key in files and its Python keyword, and the field's comment is its help. These functions work on any
//! such struct, so none of them lists its fields again.

use crate::error::{Error, Result, ensure};
use clap::{Args, FromArgMatches};
use serde::de::{DeserializeOwned, Deserializer, IntoDeserializer};
use serde::{Deserialize, Serialize, Serializer};
use serde_json::{Map, Value};

pub(crate) type Entries = Map<String, Value>;

/// The keys of all settings of `T`.
pub(crate) fn known<T: Args>() -> Vec<String> {
    let command = T::augment_args(clap::Command::new("dmbp"));
    command.get_arguments().filter_map(|flag| flag.get_long().map(str::to_owned)).collect()
}

/// The settings that have a value. A switch has one if it is on.
pub(crate) fn given(settings: &impl Serialize) -> Entries {
    let Ok(Value::Object(mut entries)) = serde_json::to_value(settings) else { return Entries::new() };
    entries.retain(|_, value| !matches!(value, Value::Null | Value::Bool(false)));
    entries
}

pub(crate) fn from_entries<T: DeserializeOwned>(entries: Entries) -> Result<T> {
    T::deserialize(entries).map_err(Error::new)
}

/// `base`, with whatever `top` gives in place of its own.
pub(crate) fn over<T: Serialize + DeserializeOwned>(top: &impl Serialize, base: &T) -> Result<T> {
    let mut entries = given(base);
    entries.extend(given(top));
    from_entries(entries)
}

/// Reads pairs of a key, which must be one of `known`, and a value that is written as after its flag or as in TOML.
pub(crate) fn parse<T>(pairs: &[(&str, &str)], known: &[impl AsRef<str>]) -> Result<T>
where
    T: Serialize + DeserializeOwned + Default,
{
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let mut all = T::default();
    for (written, value) in pairs {
        let key = written.replace('_', "-");
        ensure!(known.contains(&key.as_str()), "{written} is not a setting; choose from {}", known.join(", "));
        let read = |reading: toml::Value| toml::Table::from_iter([(key.clone(), reading)]).try_into::<T>();
        // `0,2` may be a list or a text, and only the key can tell.
        let likeliest = value.parse().unwrap_or_else(|_| toml::Value::from(*value));
        let others = [Some(toml::Value::from(*value)), format!("[{value}]").parse().ok()];
        let one = read(likeliest).or_else(|error| others.into_iter().flatten().flat_map(read).next().ok_or(error));
        all = over(&one.map_err(|error| Error::new(format!("{key} = {value}: {}", quoted(error.message()))))?, &all)?;
    }
    Ok(all)
}

/// The same for options that no file holds, which only their flags describe. A list gives its flag once for each entry.
pub(crate) fn parse_as_flags<T: Args + FromArgMatches>(pairs: &[(&str, &str)]) -> Result<T> {
    let (known, mut words) = (known::<T>(), vec!["dmbp".to_owned()]);
    for (written, value) in pairs {
        let key = written.replace('_', "-");
        ensure!(known.contains(&key), "{written} is not an option; choose from {}", known.join(", "));
        let with = |value: &toml::Value| format!("--{key}={}", value.as_str().map_or(value.to_string(), str::to_owned));
        match value.parse().unwrap_or_else(|_| toml::Value::from(*value)) {
            toml::Value::Boolean(is_on) => words.extend(is_on.then(|| format!("--{key}"))),
            toml::Value::Array(values) => words.extend(values.iter().map(with)),
            value => words.push(with(&value)),
        }
    }
    let matches = T::augment_args(clap::Command::new("dmbp")).try_get_matches_from(words);
    matches.and_then(|matches| T::from_arg_matches(&matches)).map_err(|error| {
        let text = error.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::new(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

/// For settings that are flattened into a record. One that is unknown may change the results, so it is refused.
pub(crate) fn only_known<'de, D: Deserializer<'de>, T: Args + DeserializeOwned>(from: D) -> Result<T, D::Error> {
    let (entries, known) = (Entries::deserialize(from)?, known::<T>());
    match entries.keys().find(|key| !known.contains(key)) {
        Some(key) => Err(serde::de::Error::custom(format!("{key:?} is not a setting"))),
        None => T::deserialize(entries).map_err(serde::de::Error::custom),
    }
}

/// For a list, which may be written as its only entry.
pub(crate) fn one_or_more<'de, D: Deserializer<'de>, T: Deserialize<'de>>(from: D) -> Result<Option<Vec<T>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "this setting takes a number or a list of numbers, each within its range")]
    enum Written<T> {
        One(T),
        More(Vec<T>),
    }
    Ok(Some(match Written::deserialize(from)? {
        Written::One(value) => vec![value],
        Written::More(values) => values,
    }))
}

/// Writes a list of one entry as that entry.
pub(crate) fn one_alone<S: Serializer, T: Serialize>(list: &Option<Vec<T>>, to: S) -> Result<S::Ok, S::Error> {
    match list.as_deref() {
        Some([only]) => only.serialize(to),
        _ => list.serialize(to),
    }
}

/// Parses a flag's value by the name that files use for it. It keeps clap out of the types that the library exports.
pub(crate) fn by_name<T: DeserializeOwned>(name: &str) -> Result<T, String> {
    T::deserialize(name.into_deserializer()).map_err(|error: serde::de::value::Error| quoted(&error.to_string()))
}

/// A message of serde's, without the backticks that in ours mark a setting.
pub(crate) fn quoted(message: &str) -> String {
    message.trim().replace('`', "\"")
}
