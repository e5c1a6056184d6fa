//! File lists as simulators take them with `-f`.

use crate::error::{Error, Result, ensure};
use crate::files::read_text;
use crate::hw::simulator::is_identifier;
use std::path::{Path, PathBuf};

/// Options that only ask for what every build has: SystemVerilog.
const IMPLIED: [&str; 5] = ["-sv", "--sv", "-sverilog", "+v2k", "-g2012"];

#[derive(Debug, Default)]
pub(super) struct FileList {
    pub sources: Vec<PathBuf>,
    /// Those of the sources that only `-v` names.
    pub library_files: Vec<PathBuf>,
    pub includes: Vec<PathBuf>,
    /// The folders of `-y`, and the endings of `+libext+`.
    pub libraries: Vec<PathBuf>,
    pub endings: Vec<String>,
    pub defines: Vec<String>,
    /// The lists that are being read, from the outermost in.
    open: Vec<PathBuf>,
}

/// Where a list's relative paths count from: `base`, or failing that the list's own folder.
struct Places<'a> {
    base: &'a Path,
    folder: &'a Path,
}

impl Places<'_> {
    fn find(&self, name: &str, what: &str, is: fn(&Path) -> bool) -> Result<PathBuf> {
        let found = [self.base, self.folder].map(|place| place.join(name)).into_iter().find(|path| is(path));
        found.ok_or_else(|| Error::new(format!("{name:?} is not a {what}")))
    }

    fn file(&self, name: &str) -> Result<PathBuf> {
        self.find(name, "file", Path::is_file)
    }

    fn folder(&self, name: &str) -> Result<PathBuf> {
        self.find(name, "folder", Path::is_dir)
    }
}

impl FileList {
    /// Adds what a list names. Its relative paths count from `base`.
    pub fn read(&mut self, path: &Path, base: &Path) -> Result<()> {
        let text = read_text(path)?;
        let whole = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        ensure!(!self.open.contains(&whole), "{}: the list includes itself", path.display());
        self.open.push(whole);
        let places = Places { base, folder: path.parent().unwrap_or(Path::new("")) };
        let words = words(&text, |line| places.file(line).is_ok());
        let mut words = words.map_err(|(line, cause)| Error::at_line(path, line, cause))?.into_iter();
        while let Some((line, word)) = words.next() {
            let mut argument =
                || words.next().map(|next| next.1).ok_or_else(|| Error::new(format!("{word} needs a value")));
            self.take(&word, &mut argument, &places).map_err(|error| Error::at_line(path, line, error))?;
        }
        self.open.pop();
        Ok(())
    }

    fn take(&mut self, word: &str, argument: &mut dyn FnMut() -> Result<String>, places: &Places) -> Result<()> {
        let items = |rest: &str| rest.split('+').filter(|item| !item.is_empty()).map(String::from).collect::<Vec<_>>();
        let mut attached = |rest: &str| if rest.is_empty() { argument() } else { Ok(rest.to_owned()) };
        if let Some(rest) = word.strip_prefix("+incdir+") {
            // A folder's own name may have a plus in it.
            let names = if places.folder(rest).is_ok() { vec![rest.to_owned()] } else { items(rest) };
            for name in names {
                self.includes.push(places.folder(&name)?);
            }
        } else if let Some(rest) = word.strip_prefix("+define+") {
            for define in items(rest) {
                self.define(&define)?;
            }
        } else if let Some(rest) = word.strip_prefix("-I").or(word.strip_prefix("-incdir")) {
            self.includes.push(places.folder(&attached(rest)?)?);
        } else if let Some(rest) = word.strip_prefix("-D") {
            self.define(&attached(rest)?)?;
        } else if word == "-f" || word == "-F" {
            let list = places.file(&argument()?)?;
            let base = if word == "-f" { places.base } else { list.parent().unwrap_or(Path::new("")) };
            self.read(&list, base)?;
        } else if word == "-y" {
            self.libraries.push(places.folder(&argument()?)?);
        } else if word == "-v" {
            let path = places.file(&argument()?)?;
            if !self.sources.iter().any(|known| is_same_file(known, &path)) {
                self.sources.push(path.clone());
                self.library_files.push(path);
            }
        } else if let Some(rest) = word.strip_prefix("+libext+") {
            self.endings.extend(items(rest));
        } else if word.starts_with(['-', '+']) && places.file(word).is_err() {
            ensure!(
                IMPLIED.contains(&word),
                "the option {word:?} is not one of +incdir+, +define+, +libext+, -I, -D, -f, -F, -v and -y"
            );
        } else {
            self.add_source(places.file(word)?);
        }
        Ok(())
    }

    /// A file that several lists name is compiled once.
    pub fn add_source(&mut self, path: PathBuf) {
        self.library_files.retain(|known| !is_same_file(known, &path));
        if !self.sources.iter().any(|known| is_same_file(known, &path)) {
            self.sources.push(path);
        }
    }

    /// Adds the macro `NAME` or `NAME=TEXT`, in place of an earlier one of that name.
    pub fn define(&mut self, define: &str) -> Result<()> {
        let name_of = |define: &str| define.split('=').next().unwrap_or_default().to_owned();
        ensure!(is_identifier(&name_of(define)), "the macro {define:?} is not NAME or NAME=TEXT");
        ensure!(
            !define.contains(char::is_control) && !define.ends_with('\\'),
            "the macro {define:?} does not end on its own line"
        );
        self.defines.retain(|known| name_of(known) != name_of(define));
        self.defines.push(define.to_owned());
        Ok(())
    }
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The words of a list and their lines, without comments and with variables replaced, or the line of a fault.
///
/// A line that `is_path` as it stands is one word, whatever it holds.
fn words(text: &str, is_path: impl Fn(&str) -> bool) -> Result<Vec<(usize, String)>, (usize, String)> {
    let mut words = Vec::new();
    let mut comment_from = None;
    for (line, mut rest) in (1..).zip(text.lines().map(str::trim)) {
        if comment_from.is_none() && !rest.starts_with(['#', '/']) && !rest.is_empty() && is_path(rest) {
            words.push((line, rest.to_owned()));
            continue;
        }
        while !rest.is_empty() {
            if comment_from.is_some() {
                let Some((_, after)) = rest.split_once("*/") else { break };
                rest = after;
                comment_from = None;
            } else if let Some(after) = rest.strip_prefix("/*") {
                rest = after;
                comment_from = Some(line);
            } else if rest.starts_with("//") || rest.starts_with('#') || rest == "\\" {
                break;
            } else {
                let length = if rest.starts_with('/') && is_path(rest) { rest.len() } else { word_length(rest) };
                let word = &rest[..length];
                // Quotes group a path, but belong to a macro's text.
                let is_macro = word.starts_with("+define+") || word.starts_with("-D");
                let word = if is_macro { word.replace("\\\"", "\"") } else { word.replace('"', "") };
                words.push((line, expand(&word).map_err(|cause| (line, cause))?));
                rest = &rest[length..];
            }
            rest = rest.trim_start();
        }
    }
    match comment_from {
        Some(line) => Err((line, "this comment never ends".to_owned())),
        None => Ok(words),
    }
}

/// The length up to the first space outside quotes.
fn word_length(text: &str) -> usize {
    let mut is_quoted = false;
    for (at, c) in text.char_indices() {
        is_quoted ^= c == '"';
        if c.is_whitespace() && !is_quoted {
            return at;
        }
    }
    text.len()
}

/// Replaces `$NAME`, `${NAME}` and `$(NAME)` by the environment's values.
fn expand(word: &str) -> Result<String, String> {
    let mut done = String::new();
    let mut rest = word;
    while let Some((before, after)) = rest.split_once('$') {
        let (name, after_name) = match after.chars().next() {
            Some(open @ ('{' | '(')) => {
                let close = if open == '{' { '}' } else { ')' };
                after[1..].split_once(close).ok_or_else(|| format!("a variable's bracket is not closed in {word:?}"))?
            }
            _ => after.split_at(after.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(after.len())),
        };
        rest = after_name;
        let value = if is_identifier(name) { std::env::var(name).ok() } else { None };
        done += before;
        done += &value.ok_or_else(|| format!("the variable {name:?} is not set"))?;
    }
    Ok(done + rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project() -> tempfile::TempDir {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [
            ("a.sv", ""),
            ("b c.sv", ""),
            ("ip/a.sv", ""),
            ("ip/d.v", ""),
            ("ip/own.f", "a.sv // its own\n+incdir+."),
            ("ip/shared.f", "a.sv d.v"),
            ("loop.f", "a.sv\n-f loop.f"),
        ] {
            crate::system::write_file(&folder.path().join(name), text).unwrap();
        }
        folder
    }

    fn read(folder: &Path, text: impl AsRef<[u8]>) -> Result<FileList> {
        let mut list = FileList::default();
        std::fs::write(folder.join("top.f"), text).unwrap();
        list.read(&folder.join("top.f"), folder).map(|()| list)
    }

    const LIST: &str = "# one\n/* two\nthree */ +define+A+B=2 -DA=\"x y\" -sv +libext+.v\nb c.sv\n-F\n ip/own.f \\\n\
        -f ip/shared.f \"b c.sv\" -y ip +incdir+ip+. -DHERE=${CARGO_PKG_NAME}_$CARGO_PKG_NAME.$(CARGO_PKG_NAME)\n";

    #[test]
    fn reads_what_simulators_read() {
        let folder = project();
        let list = read(folder.path(), LIST).unwrap();
        let paths = |names: &[&str]| names.iter().map(|name| folder.path().join(name)).collect::<Vec<_>>();
        assert_eq!(list.sources, paths(&["b c.sv", "ip/a.sv", "a.sv", "ip/d.v"]));
        assert_eq!((list.includes, list.libraries), (paths(&["ip", "ip", "."]), paths(&["ip"])));
        assert_eq!(list.defines, ["B=2", "A=\"x y\"", "HERE=dmbp_dmbp.dmbp"]);
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        let folder = project();
        for (text, words) in [
            ("a.sv\n\nnone.sv", "top.f:3: \"none.sv\" is not a file"),
            ("+incdir+none", "top.f:1: \"none\" is not a folder"),
            ("a.sv\n$DMBP_NOT_SET/a.sv", "top.f:2: the variable \"DMBP_NOT_SET\" is not set"),
            ("-f loop.f", "the list includes itself"),
            ("--trace", "top.f:1: the option \"--trace\""),
            ("a.sv -f", "-f needs a value"),
            ("\n/* a.sv", "top.f:2: this comment never ends"),
            ("+define+1=2", "is not NAME or NAME=TEXT"),
        ] {
            let error = read(folder.path(), text).unwrap_err().to_string();
            assert!(error.contains(words), "{text}: {error}");
        }
    }

    #[test]
    fn fuzz_file_lists() {
        let folder = project();
        crate::testing::fuzz(&[LIST.as_bytes()], |bytes| read(folder.path(), bytes).map(drop));
    }
}
