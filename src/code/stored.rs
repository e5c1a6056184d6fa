//! A whole code inside a design file or a manifest.

use super::layout::Layout;
use super::load::name_by_size;
use super::{Blocks, Circulant, Code, FAMILIES, Gap, LoadOptions};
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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    form: Option<StoredForm>,
}

/// How a code's form differs from its stored blocks.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredForm {
    /// A divisor of the size of those blocks.
    circulant: usize,
    interleaved: bool,
    /// The layer, column, shift and lane of the edge that they lack.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    missing: Option<[u32; 4]>,
}

impl StoredCode {
    pub fn new(code: &Code) -> Self {
        let Blocks { size, columns, layers, gap, is_interleaved } = code.unfolded();
        let missing = gap.map(|gap| [gap.layer as u32, gap.circulant.column, gap.circulant.shift, gap.lane as u32]);
        let form = StoredForm { circulant: code.circulant_size(), interleaved: is_interleaved, missing };
        Self {
            name: code.name().to_owned(),
            circulant: size,
            columns,
            layers: layers.iter().map(|layer| layer.iter().map(|c| [c.column, c.shift]).collect()).collect(),
            form: code.is_form().then_some(form),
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
        let circulant = options.circulant.or(self.form.as_ref().map(|form| form.circulant));
        LoadOptions { circulant, ..options.clone() }.in_any_form(|options| self.to_plain_code(options))
    }

    fn layout(&self) -> Result<Layout> {
        let (size, columns, punctured) = (self.circulant, self.columns, self.punctured.clone());
        let layer = |pairs: &Vec<[u32; 2]>| pairs.iter().map(|&[column, shift]| Circulant { column, shift }).collect();
        let layers = self.layers.iter().map(layer).collect();
        let Some(form) = self.form.as_ref().filter(|form| form.interleaved || form.missing.is_some()) else {
            return Ok(Layout { size, columns, layers, punctured });
        };
        let gap = form.missing.map(|[layer, column, shift, lane]| Gap {
            layer: layer as usize,
            circulant: Circulant { column, shift },
            lane: lane as usize,
        });
        let checks = Blocks { size, columns, layers, gap, is_interleaved: form.interleaved }.checks()?;
        Ok(Layout { punctured, ..Layout::from_checks(size * columns, checks, Some(1))? })
    }

    fn to_plain_code(&self, options: &LoadOptions) -> Result<Code> {
        let layout = self.layout()?;
        ensure!(
            options.circulant.is_none_or(|given| given == layout.size),
            "its circulant size is {}; leave out `circulant`",
            self.form.as_ref().map_or(self.circulant, |form| form.circulant)
        );
        // The options may be applied only to a layout that is known to be sound.
        let code = layout.clone().into_code(&self.name)?;
        let code = if *options == LoadOptions::default() { code } else { options.finish(layout, &self.name)? };
        Ok(code.with_layer_numbers(self.layer_numbers.clone()))
    }
}
