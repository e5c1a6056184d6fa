//! The keys of a design file, given one by one as text.

use crate::error::{Error, Result, ensure};
use serde::de::DeserializeOwned;
use toml::{Table, Value};

/// Adds a key to a table, and reads the table as a `T`. The value is written as after a flag, or as in TOML.
pub(crate) fn with_key<T: DeserializeOwned>(table: &mut Table, key: &str, value: &str) -> Result<T> {
    let key = key.replace('_', "-");
    // `0,2` may be a list or a text, and only the key can tell.
    let readings = [value.parse().ok(), Some(Value::from(value)), format!("[{value}]").parse().ok()];
    let mut causes = Vec::new();
    for reading in readings.into_iter().flatten() {
        table.insert(key.clone(), reading);
        match table.clone().try_into::<T>() {
            Ok(read) => return Ok(read),
            Err(error) => causes.push(error.message().to_owned()),
        }
    }
    Err(Error::new(format!("{key} = {value}: {}", causes[0].trim())))
}

/// A `T` from some of its `known` keys.
pub(crate) fn from_keys<T: DeserializeOwned + Default>(pairs: &[(&str, &str)], known: &[&str]) -> Result<T> {
    let mut table = Table::new();
    let mut read = T::default();
    for (key, value) in pairs {
        ensure!(known.contains(&key.replace('_', "-").as_str()), "{key} is not one of {}", known.join(", "));
        read = with_key(&mut table, key, value)?;
    }
    Ok(read)
}
