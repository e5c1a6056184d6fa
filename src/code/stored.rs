//! A whole code inside a design file or a manifest.

use super::{Circulant, Code};
use crate::error::Result;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct StoredCode {
    name: String,
    circulant: usize,
    columns: usize,
    /// For each layer, its `[column, shift]` pairs.
    layers: Vec<Vec<[u32; 2]>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    punctured: Vec<u32>,
}

impl StoredCode {
    pub fn new(code: &Code) -> Self {
        Self {
            name: code.name().to_owned(),
            circulant: code.circulant_size(),
            columns: code.block_columns(),
            layers: code.layers().map(|layer| layer.iter().map(|c| [c.column, c.shift]).collect()).collect(),
            punctured: code.punctured().to_vec(),
        }
    }

    pub fn to_code(&self) -> Result<Code> {
        let layer = |pairs: &Vec<[u32; 2]>| pairs.iter().map(|&[column, shift]| Circulant { column, shift }).collect();
        Code::new(
            &self.name,
            self.circulant,
            self.columns,
            self.layers.iter().map(layer).collect(),
            self.punctured.clone(),
        )
    }
}
