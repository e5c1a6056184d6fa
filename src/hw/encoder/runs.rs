//! The bits of a stream as runs of consecutive bits of the codeword, and those as pieces: `dmbp_runs`.

use std::ops::Range;

/// How the bits of a code lie in the encoder's words.
#[derive(Debug, Clone, Copy)]
pub(super) struct Words {
    /// The bits of a word, and the words of a block column.
    pub size: usize,
    pub turns: usize,
    /// The bits of a part.
    pub piece: usize,
}

/// `dmbp_place_t`, and the bit's place within that part.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Place {
    pub column: usize,
    pub turn: usize,
    pub part: usize,
    pub offset: usize,
}

impl Words {
    pub fn parts(self) -> usize {
        self.size.div_ceil(self.piece)
    }

    /// The bits of a word's last part.
    pub fn tail(self) -> usize {
        (self.size - 1) % self.piece + 1
    }

    pub fn place(self, bit: usize) -> Place {
        let (word, lane) = (bit / self.size, bit % self.size);
        Place { column: word / self.turns, turn: word % self.turns, part: lane / self.piece, offset: lane % self.piece }
    }

    /// The number of the part that holds a bit, among those of all words.
    pub fn part_number(self, bit: usize) -> usize {
        bit / self.size * self.parts() + bit % self.size / self.piece
    }

    pub fn pieces(self, run: &Run) -> usize {
        self.part_number(run.bits.end - 1) - self.part_number(run.bits.start) + 1
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bits,
    /// As many zeros are sent, which are no part of the codeword. Among the data, they clear a word and take no bit.
    Zeros,
    /// The parity bits of an accumulator.
    Interleaved,
}

#[derive(Debug, Clone)]
pub(super) struct Run {
    pub bits: Range<usize>,
    pub kind: Kind,
}

/// `None` stands for a zero.
pub(super) fn runs_of(bits: impl IntoIterator<Item = Option<u32>>) -> Vec<Run> {
    let mut runs = Vec::<Run>::new();
    for bit in bits.into_iter().map(|bit| bit.map(|bit| bit as usize)) {
        let kind = if bit.is_some() { Kind::Bits } else { Kind::Zeros };
        match runs.last_mut() {
            Some(run) if run.kind == kind && bit.is_none_or(|bit| bit == run.bits.end) => run.bits.end += 1,
            _ => runs.push(Run { bits: bit.unwrap_or(0)..bit.unwrap_or(0) + 1, kind }),
        }
    }
    runs
}
