//! A whole code inside a design file or a manifest.

use super::layout::Layout;
use super::load::name_by_size;
use super::{Circulant, Code, FAMILIES, LoadOptions};
use crate::error::{Result, ensure};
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
    /// For a 5G code that lacks some layers before its last, the standard's number for each layer.
    #[serde(default, skip_serializing_if = "Option::is_none", rename = "layer-numbers")]
    layer_numbers: Option<Vec<u32>>,
}

impl StoredCode {
    pub fn new(code: &Code) -> Self {
        let code = code.as_given();
        Self {
            name: code.name().to_owned(),
            circulant: code.circulant_size(),
            columns: code.block_columns(),
            layers: code.layers().map(|layer| layer.iter().map(|c| [c.column, c.shift]).collect()).collect(),
            punctured: code.punctured().to_vec(),
            layer_numbers: code.layer_numbers().map(<[u32]>::to_vec),
        }
    }

    /// Names a code from a file by its size, so that the same code gives the same text from any file.
    pub fn without_file_name(self) -> Self {
        let built_in = FAMILIES.iter().any(|family| family.has(&self.name));
        let size = name_by_size(self.layers.len() * self.circulant, self.columns * self.circulant);
        Self { name: if built_in { self.name } else { size }, ..self }
    }

    pub fn to_code(&self, options: &LoadOptions) -> Result<Code> {
        let size = self.circulant;
        ensure!(
            options.circulant.is_none_or(|given| given == size),
            "its circulant size is {size}; leave out `circulant`"
        );
        let layer = |pairs: &Vec<[u32; 2]>| pairs.iter().map(|&[column, shift]| Circulant { column, shift }).collect();
        let layers = self.layers.iter().map(layer).collect();
        let layout = Layout { size, columns: self.columns, layers, punctured: self.punctured.clone() };
        // The options may be applied only to a layout that is known to be sound.
        let code = layout.clone().into_code(&self.name)?;
        let code = if *options == LoadOptions::default() { code } else { options.finish(layout, &self.name)? };
        Ok(code.with_layer_numbers(self.layer_numbers.clone()))
    }
}
