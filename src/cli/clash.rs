//! Keeps a command from writing over one of its own inputs.

use crate::error::{Result, ensure};
use clap::ArgMatches;
use std::path::{Path, PathBuf};

/// The arguments that name a file to be written, and those that name one to be read.
const OUTPUTS: &str = "out junit";
const INPUTS: &str = "code codes lists design file files input blocks checkpoint cases bits sums iterations success \
    layer_sums layer_messages layer_replies";

/// Refuses an output file that is also an input. Folders protect their contents themselves.
pub(super) fn check(matches: &ArgMatches) -> Result<()> {
    if let Some((_, inner)) = matches.subcommand() {
        return check(inner);
    }
    // On other commands, some of these names are switches and counts.
    let is_path = |id: &str| matches.try_get_many::<PathBuf>(id).is_ok() || matches.try_get_many::<String>(id).is_ok();
    let paths = |ids: &str| -> Vec<PathBuf> {
        let values = ids.split(' ').filter(|id| is_path(id)).filter_map(|id| matches.try_get_raw(id).ok().flatten());
        values.flatten().map(PathBuf::from).collect()
    };
    let whole = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    for output in paths(OUTPUTS).iter().filter(|path| path.is_file() || !path.exists()) {
        // A code or a design that is no file is a name, such as `wifi`.
        let is_name = !output.exists() && paths("code codes design").contains(output);
        let clash = !is_name && paths(INPUTS).iter().any(|input| whole(input) == whole(output));
        ensure!(!clash, "{}: the command also reads this file; write to another", output.display());
    }
    Ok(())
}
