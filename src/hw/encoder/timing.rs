//! How many cycles an encoder takes.

use super::runs::Kind;
use super::{Encoder, Member};

/// From a sum's last step to the first step that may read it.
const STORE_TO_READ: usize = 4;

/// The cycles of a frame beside its pieces and steps, in the intake and the solver, and in the sender.
const AROUND_SOLVING: usize = 9;
const AROUND_SENDING: usize = 5;

impl Encoder {
    /// From one frame of a code to the next, when they come back to back with all their layers.
    pub fn cycles_per_frame(&self, code: usize) -> usize {
        let member = &self.members[code];
        let loading: usize = member.data.iter().map(|run| member.words.pieces(run)).sum();
        // The packer takes a cycle more if the last piece reaches into a second beat.
        let (bits, (sending, last_piece)) = (self.lengths(code)[1], member.sending());
        let spills = (bits - last_piece) / self.beat != (bits - 1) / self.beat;
        (loading + member.solving() + AROUND_SOLVING).max(sending + usize::from(spills) + AROUND_SENDING)
    }
}

impl Member {
    fn solving(&self) -> usize {
        let (mut now, mut ready) = (0, vec![0; self.program.sums.columns()]);
        for sum in &self.program.sums.list {
            for term in &sum.terms {
                now = now.max(ready[term.column as usize]) + 1;
            }
            now += (self.words.turns - 1) * sum.terms.len();
            ready[sum.target] = now - 1 + STORE_TO_READ;
        }
        now
    }

    /// The cycles in which pieces go to the packer, and the bits of the last one.
    fn sending(&self) -> (usize, usize) {
        let (words, mut cycles, mut last_piece) = (self.words, 0, 0);
        for run in &self.sent {
            if run.kind == Kind::Interleaved {
                let layers = run.bits.len() / self.program.size;
                (cycles, last_piece) = (cycles + self.weaving(layers), (layers - 1) % words.piece + 1);
            } else {
                (cycles, last_piece) =
                    (cycles + words.pieces(run), run.bits.len().min(words.place(run.bits.end - 1).offset + 1));
            }
        }
        (cycles, last_piece)
    }

    /// A group is stored once its bank is free, and is read once it is whole and the one before has been read.
    fn weaving(&self, layers: usize) -> usize {
        let words = self.words;
        let (mut stored, mut read, mut read_before) = (0, 0, 0);
        for group in 0..words.turns * words.parts() {
            let lanes = if (group + 1) % words.parts() == 0 { words.tail() } else { words.piece };
            stored = stored.max(read_before) + layers;
            (read_before, read) = (read, read.max(stored + 1) + lanes * layers.div_ceil(words.piece));
        }
        read + 1
    }
}
