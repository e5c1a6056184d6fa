//! Octave's text: for each variable some lines such as `# name: H` and `# rows: 3`, then its values.

use super::{Array, Entry, Numbers, index};
use crate::error::{Error, Result, ensure};
use crate::files::unpack::Allowance;
use crate::files::{Lines, excerpt};

/// Whether some lines, from the top of a file, are Octave's.
pub(crate) fn is_octave<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let keys: Vec<_> = lines.filter(|line| !line.trim().is_empty()).take(8).map(|line| Some(key(line)?.0)).collect();
    keys.windows(2).any(|pair| pair == [Some("name"), Some("type")])
}

fn key(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.trim_start().strip_prefix('#')?.split_once(':')?;
    Some((key.trim(), value.trim()))
}

/// One variable as it is gathered.
#[derive(Default)]
struct Variable {
    line: usize,
    name: String,
    kind: String,
    /// From the keys `rows` and `columns`.
    shape: Vec<usize>,
    /// From `ndims`. The sizes are then the first numbers, and the values go by columns.
    dimensions: Option<usize>,
    /// From `nnz`.
    entries: Option<usize>,
    numbers: Vec<f64>,
}

/// Every matrix of the file, those in structures and cells among them.
pub(crate) fn read(mut lines: Lines) -> Result<Vec<Array>> {
    let mut variables = Vec::<Variable>::new();
    let mut allowance = Allowance::new();
    // The structures that are open, each with the number of its fields that are yet to come.
    let mut parents = Vec::<(String, usize)>::new();
    while let Some(line) = lines.next_line()? {
        let size = |text: &str| text.parse().map_err(|_| lines.blame(format!("{} is not a size", excerpt(text))));
        match (key(&line), variables.last_mut()) {
            (Some(("name", name)), _) => {
                allowance.spend(4096).map_err(|e| lines.blame(e))?;
                parents.retain(|parent| parent.1 > 0);
                let name = match parents.last_mut() {
                    _ if name == "<cell-element>" => format!("cell@{}", lines.number),
                    Some((parent, left)) if parent.len() < 1000 => {
                        *left -= 1;
                        format!("{parent}.{name}")
                    }
                    _ => name.to_owned(),
                };
                variables.push(Variable { line: lines.number, name, ..Variable::default() });
            }
            (Some(("length", count)), Some(variable)) if variable.kind.ends_with("struct") => {
                parents.push((variable.name.clone(), size(count)?));
            }
            // The text that follows may look like a key.
            (Some(("length", _)), Some(variable)) if variable.kind.ends_with("string") => drop(lines.next_line()?),
            (Some(("type", kind)), Some(variable)) => variable.kind = kind.to_owned(),
            (Some(("rows" | "columns", count)), Some(variable)) => variable.shape.push(size(count)?),
            (Some(("ndims", count)), Some(variable)) => variable.dimensions = Some(size(count)?),
            (Some(("nnz", count)), Some(variable)) => variable.entries = Some(size(count)?),
            (None, Some(variable)) if variable.is_real_matrix() && !line.trim_start().starts_with('#') => {
                for word in line.split_whitespace() {
                    allowance.spend(16).map_err(|e| lines.blame(e))?;
                    let number = word.parse().map_err(|_| lines.blame(format!("{} is not a number", excerpt(word))))?;
                    variable.numbers.push(number);
                }
            }
            _ => {}
        }
    }
    let array = |variable: Variable| variable.to_array().map_err(|e| Error::at_line(&lines.path, variable.line, e));
    variables.into_iter().filter(Variable::is_real_matrix).map(array).collect()
}

impl Variable {
    fn is_real_matrix(&self) -> bool {
        let special = ["complex", "diagonal", "permutation", "null"].iter().any(|word| self.kind.contains(word));
        self.kind.ends_with("matrix") && !special
    }

    fn to_array(&self) -> Result<Array> {
        if self.kind.contains("sparse") {
            return self.to_sparse();
        }
        let Some((sizes, values)) = self.numbers.split_at_checked(self.dimensions.unwrap_or(0)) else {
            return Err(Error::new("the array's sizes are missing"));
        };
        let shape = match self.dimensions {
            Some(_) => sizes.iter().map(|&size| Ok(index(size)? as usize)).collect::<Result<_>>()?,
            None => self.shape.clone(),
        };
        let values = Numbers::of_floats(values.iter().copied());
        let array = Array::dense(&self.name, shape, values, self.dimensions.is_some())?;
        Ok(Array { integer: self.kind.contains("int"), ..array })
    }

    /// Each line has a row and a column, counted from 1, and a value.
    fn to_sparse(&self) -> Result<Array> {
        let [rows, columns] = self.shape[..] else { return Err(Error::new("the matrix's sizes are missing")) };
        let (triples, rest) = self.numbers.as_chunks::<3>();
        ensure!(
            rest.is_empty() && Some(triples.len()) == self.entries,
            "the matrix does not have as many entries as its header says"
        );
        let entry = |&[row, column, value]: &[f64; 3]| {
            Ok(Entry { row: index(row - 1.0)?, column: index(column - 1.0)?, value })
        };
        Array::sparse(&self.name, [rows, columns], triples.iter().map(entry).collect::<Result<_>>()?)
    }
}
