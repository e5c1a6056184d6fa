//! Picking one of the things that a file holds.

use crate::error::{Error, Result};

/// Something in a file that has a name there.
pub(crate) trait Named {
    fn name(&self) -> &str;
    /// Its size or its place, for a list.
    fn describe(&self) -> String;
}

/// The item called `wanted`, or else the only one that `fits`. A refusal lists them, and says to give `flag`.
pub(crate) fn choose<T: Named>(
    mut items: Vec<T>,
    wanted: Option<&str>,
    fits: impl Fn(&T) -> bool,
    (plural, flag): (&str, &str),
) -> Result<T> {
    let fitting: Vec<usize> = (0..items.len()).filter(|&i| fits(&items[i])).collect();
    let listed = if fitting.is_empty() { (0..items.len()).collect() } else { fitting };
    let cause = match (wanted, &listed[..]) {
        (_, []) => return Err(Error::new(format!("it holds no {plural}"))),
        (None, &[only]) => return Ok(items.swap_remove(only)),
        (None, _) => format!("the file holds several {plural}; give {flag} NAME, with one of"),
        (Some(name), _) => {
            // A structure's field may go by its own name, if no other has that.
            let mut fields = (0..items.len()).filter(|&i| items[i].name().ends_with(&format!(".{name}")));
            let only_field = fields.next().filter(|_| fields.next().is_none());
            match items.iter().position(|item| item.name() == name).or(only_field) {
                Some(found) => return Ok(items.swap_remove(found)),
                None => format!("{flag} is {name:?}, but the file holds"),
            }
        }
    };
    let entry = |&i: &usize| format!("{} ({})", items[i].name().escape_debug(), items[i].describe());
    let more = if listed.len() > 40 { format!(", and {} more", listed.len() - 40) } else { String::new() };
    Err(Error::new(format!("{cause} {}{more}", listed.iter().take(40).map(entry).collect::<Vec<_>>().join(", "))))
}
