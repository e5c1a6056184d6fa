//! The order in which a decoder takes the layers.

use crate::code::Code;
use crate::error::{Error, Result, ensure};
use serde::{Deserialize, Serialize, Serializer};
use std::str::FromStr;

#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "Written")]
pub(crate) enum LayerOrder {
    Natural,
    /// One that is chosen from the code.
    Fast,
    /// The matrix's layers by their numbers.
    Listed(Vec<u32>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "layer-order is natural, fast, or a list of the layers' numbers")]
enum Written {
    Text(String),
    One(u32),
    List(Vec<u32>),
}

impl TryFrom<Written> for LayerOrder {
    type Error = Error;

    fn try_from(written: Written) -> Result<Self> {
        match written {
            Written::Text(text) => text.parse(),
            Written::One(layer) => Ok(Self::Listed(vec![layer])),
            Written::List(layers) => Ok(Self::Listed(layers)),
        }
    }
}

impl FromStr for LayerOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |word: &str| {
            let cause = || format!("{word:?} is no layer's number; give natural, fast, or numbers joined by commas");
            word.trim().parse().map_err(|_| Error::new(cause()))
        };
        match text {
            "natural" => Ok(Self::Natural),
            "fast" => Ok(Self::Fast),
            _ => text.split(',').map(number).collect::<Result<_>>().map(Self::Listed),
        }
    }
}

impl Serialize for LayerOrder {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Natural => "natural".serialize(serializer),
            Self::Fast => "fast".serialize(serializer),
            Self::Listed(layers) => layers.serialize(serializer),
        }
    }
}

impl LayerOrder {
    /// The order of all of a code's layers.
    pub(super) fn of_all(&self, code: &Code) -> Result<Vec<u32>> {
        let count = code.layer_count();
        if let Self::Listed(layers) = self {
            let listed = layers.len();
            ensure!(listed == count, "`layer-order` lists {listed} layers, but the decoder has {count}, from 0 on");
        }
        self.of_first(code, count)
    }

    /// The order of a code's first `movable` layers. A list may go on, if it leaves the later layers in their places.
    pub(super) fn of_first(&self, code: &Code, movable: usize) -> Result<Vec<u32>> {
        let layers = match self {
            Self::Natural => return Ok((0..movable as u32).collect()),
            Self::Fast => return Ok(fast(code, movable)),
            Self::Listed(layers) => layers,
        };
        let (listed, mut is_listed) = (layers.len(), vec![false; layers.len()]);
        ensure!(listed >= movable, "`layer-order` lists {listed} layers, but every frame has {movable}");
        for (turn, &layer) in layers.iter().enumerate() {
            let layer = layer as usize;
            ensure!(layer < listed, "`layer-order` has layer {layer}, but the layers are 0 to {}", listed - 1);
            ensure!(!std::mem::replace(&mut is_listed[layer], true), "`layer-order` has layer {layer} twice");
            ensure!(
                layer < movable || layer == turn,
                "`layer-order` moves layer {layer}, but only the first {movable} may move: some frames have no more"
            );
        }
        Ok(layers[..movable].to_vec())
    }
}

/// A check with two punctured bits tells nothing until one of them has a value. So the layers with the fewest go first,
/// and of those the lightest, whose replies are strongest. A code without punctured bits keeps its order.
fn fast(code: &Code, movable: usize) -> Vec<u32> {
    let mut layers: Vec<u32> = (0..movable as u32).collect();
    if !code.punctured().is_empty() {
        layers.sort_by_cached_key(|&layer| {
            let bits = code.graph().bits_of(layer as usize * code.circulant_size());
            (bits.iter().filter(|bit| code.punctured().binary_search(bit).is_ok()).count(), bits.len())
        });
    }
    layers
}
