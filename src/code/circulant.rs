//! The unit of a quasi-cyclic matrix.

/// One diagonal of a block: lane `k` of its layer holds bit `column * P + (k + shift) mod P`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Circulant {
    pub column: u32,
    pub shift: u32,
}

impl Circulant {
    pub fn bit(self, size: usize, lane: usize) -> usize {
        let turned = lane + self.shift as usize;
        self.column as usize * size + if turned < size { turned } else { turned - size }
    }

    /// Whether any two of a layer's circulants are diagonals of one block.
    pub fn share_a_block(layer: &[Self]) -> bool {
        layer.windows(2).any(|pair| pair[0].column == pair[1].column)
    }
}
