//! Frames in the lane order that the vector decoders read.

/// Frames in a group. Frame `i` is lane `i % GROUP` of group `i / GROUP`.
pub(crate) const GROUP: usize = 64;

/// The set bits of a mask, in ascending order.
pub(crate) fn lanes_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// A group's decoder inputs, `GROUP` consecutive values for each bit. Integers are quantized; floats are LLRs.
pub(crate) enum Values<'a> {
    I8(&'a mut [i8]),
    I16(&'a mut [i16]),
    I32(&'a mut [i32]),
    F32(&'a mut [f32]),
}

/// A type that [`Values`] can hold.
pub(crate) trait Sample: Copy + Default {
    fn values(slice: &mut [Self]) -> Values<'_>;
    /// Whichever of the two forms of an input this type holds.
    fn pick(quantized: i16, llr: f32) -> Self;
    /// A fixed-point value as its word.
    fn quantized(self) -> i16;
}

macro_rules! sample {
    ($type:ty, $variant:ident, $pick:expr) => {
        impl Sample for $type {
            fn values(slice: &mut [Self]) -> Values<'_> {
                Values::$variant(slice)
            }

            #[inline(always)]
            fn pick(quantized: i16, llr: f32) -> Self {
                $pick(quantized, llr)
            }

            #[inline(always)]
            fn quantized(self) -> i16 {
                self as i16
            }
        }
    };
}
sample!(i8, I8, |quantized, _| quantized as i8);
sample!(i16, I16, |quantized, _| quantized);
sample!(i32, I32, |quantized, _| i32::from(quantized));
sample!(f32, F32, |_, llr| llr);

impl Values<'_> {
    pub fn reborrow(&mut self) -> Values<'_> {
        match self {
            Self::I8(v) => Values::I8(v),
            Self::I16(v) => Values::I16(v),
            Self::I32(v) => Values::I32(v),
            Self::F32(v) => Values::F32(v),
        }
    }

    /// Gives the same input to all lanes of a range of bits.
    pub fn fill(&mut self, bits: std::ops::Range<usize>, quantized: i16, llr: f32) {
        self.write(bits.start * GROUP..bits.end * GROUP, quantized, llr);
    }

    pub fn set(&mut self, bit: usize, lane: usize, quantized: i16, llr: f32) {
        let at = bit * GROUP + lane;
        self.write(at..at + 1, quantized, llr);
    }

    #[inline(always)]
    fn write(&mut self, range: std::ops::Range<usize>, quantized: i16, llr: f32) {
        match self {
            Self::I8(v) => v[range].fill(Sample::pick(quantized, llr)),
            Self::I16(v) => v[range].fill(Sample::pick(quantized, llr)),
            Self::I32(v) => v[range].fill(Sample::pick(quantized, llr)),
            Self::F32(v) => v[range].fill(Sample::pick(quantized, llr)),
        }
    }
}

/// One frame as the decoders receive it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Frame {
    pub sent: Vec<bool>,
    /// The fixed-point decoders' input.
    pub input: Vec<i16>,
    /// The same observation before quantization.
    pub llr: Vec<f64>,
}

/// A source whose noise can be drawn without its codewords.
pub(crate) trait Apart {
    fn load_inputs(&self, group: u64, values: Values<'_>);

    fn load_codewords(&self, group: u64, sent: &mut [u64]);
}

/// A numbered supply of frames.
pub(crate) trait Source: Sync {
    /// Bits in a frame.
    fn n(&self) -> usize;

    /// Writes one group: the codewords into `sent`, a word for each bit and a bit for each lane, and into `values` the
    /// inputs *relative to them*. The decoder's input is the value negated wherever a 1 was sent.
    fn load(&self, group: u64, values: Values<'_>, sent: &mut [u64]);

    /// The two halves of [`Self::load`], if the relative inputs are the same whatever is sent.
    fn apart(&self) -> Option<&dyn Apart> {
        None
    }

    /// Whether a bit carries information, and is not parity or known.
    fn is_information(&self, _bit: usize) -> bool {
        true
    }

    /// Whether the receiver knows a bit, and so need not take the decoder's word for it.
    fn is_known(&self, _bit: usize) -> bool {
        false
    }

    /// The frames of one group whose bits are set in `lanes`, in order.
    fn frames(&self, group: u64, lanes: u64) -> Vec<Frame> {
        let n = self.n();
        let mut sent = vec![0; n];
        let mut input = vec![0; n * GROUP];
        let mut llr = vec![0.0; n * GROUP];
        self.load(group, Values::I16(&mut input), &mut sent);
        self.load(group, Values::F32(&mut llr), &mut sent);
        let frame = |lane: usize| {
            let sent: Vec<bool> = sent.iter().map(|word| word >> lane & 1 == 1).collect();
            let sign = |bit: usize| 1 - 2 * i16::from(sent[bit]);
            let input = (0..n).map(|bit| sign(bit) * input[bit * GROUP + lane]).collect();
            let llr = (0..n).map(|bit| f64::from(sign(bit)) * f64::from(llr[bit * GROUP + lane])).collect();
            Frame { sent, input, llr }
        };
        lanes_of(lanes).map(frame).collect()
    }

    /// One frame. It costs as much as its whole group.
    fn frame(&self, index: u64) -> Frame {
        self.frames(index / GROUP as u64, 1 << (index % GROUP as u64)).swap_remove(0)
    }
}
