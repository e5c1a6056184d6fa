//! A design's link: what it sends, and what its receiver gets.

use crate::channel::{Link, Measure, Noise, Source, Transmission};
use crate::decode::Slice;
use crate::design::Design;
use crate::error::{Result, ensure};
use std::ops::Range;

/// Frames of a simulation, from [`Design::frames`]. Each field has `n` values for each frame, one frame after another.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Frames {
    /// The codewords.
    pub sent: Vec<bool>,
    /// What a floating-point decoder gets: the true LLRs.
    pub llr: Vec<f64>,
    /// What a fixed-point decoder gets. With BPSK they are amplitudes times `scale`, and not LLRs times `llr-scale`.
    /// With an input table, they are its words.
    pub inputs: Vec<i16>,
}

impl Design {
    /// The frames with these numbers, just as a simulation with this seed draws them.
    ///
    /// ```
    /// # use dmbp::{Batch, Code, Compute, Design};
    /// let design = Design::builder(&Code::load("array:7:3")?).build()?;
    /// let frames = design.frames(8.0, 1, 0..10)?;
    /// assert_eq!(Batch::new(&design, &Compute::new()).decode_quantized(&frames.inputs)?.bits, frames.sent);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If Eb/N0 is not from -30 to 40 dB, or the frames have more than 2^30 values in all.
    pub fn frames(&self, ebn0_db: f64, seed: u64, numbers: Range<u64>) -> Result<Frames> {
        let (count, most) = (numbers.end.saturating_sub(numbers.start), (1 << 30) / self.code.n() as u64);
        ensure!(count <= most, "{count} frames are too many to hold; take at most {most} at a time");
        let (source, mut frames) = (Transmission::new(self.link(ebn0_db)?, seed), Frames::default());
        for frame in Slice::covering(numbers).flat_map(|slice| source.frames(slice.group, slice.lanes)) {
            frames.sent.extend(frame.sent);
            frames.llr.extend(frame.llr);
            frames.inputs.extend(self.words_of(frame.input));
        }
        Ok(frames)
    }

    /// The Eb/N0 at which the link has this Es/N0, both in dB.
    ///
    /// ```
    /// let design = dmbp::Design::builder(&dmbp::Code::load("wifi:648:1/2")?).set("modulation", "qpsk").build()?;
    /// assert_eq!(design.ebn0_for_esn0(3.0)?, 3.0);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If that Eb/N0 is not from -30 to 40 dB.
    pub fn ebn0_for_esn0(&self, esn0_db: f64) -> Result<f64> {
        self.ebn0_at(Noise { measure: Measure::Esn0, value: esn0_db })
    }

    /// The Eb/N0 in dB at which the BSC has this crossover probability, or flash this raw bit error rate.
    ///
    /// # Errors
    /// If the channel is another, or the probability is not between 0 and 0.5.
    pub fn ebn0_for_crossover(&self, crossover: f64) -> Result<f64> {
        self.ebn0_at(Noise { measure: Measure::Crossover, value: crossover })
    }

    /// Where the user's data stands in a codeword: the code's information bits, less those that the link makes known.
    pub fn data_positions(&self) -> Vec<u32> {
        self.bit_map().map(|map| map.information().to_vec()).unwrap_or_default()
    }

    /// For each bit that is sent, in turn, its place in the codeword. `None` is a zero that is no part of it.
    pub fn sent_positions(&self) -> Vec<Option<u32>> {
        self.bit_map().map(|map| map.order().to_vec()).unwrap_or_default()
    }

    /// The bits that are sent for blocks of data, after shortening, puncturing and rate matching, as `dmbp encode
    /// --sent-only` prints them. Blocks stand one after another.
    ///
    /// ```
    /// # use dmbp::{Code, Design};
    /// let design = Design::builder(&Code::load("wifi:648:1/2")?).set("shorten", 24).build()?;
    /// let sent = design.send(&[true; 300])?;
    /// assert_eq!(sent.len(), 624);
    ///
    /// let received: Vec<f64> = sent.iter().map(|&bit| if bit { -5.0 } else { 5.0 }).collect();
    /// let mut decoder = design.decoder();
    /// assert!(decoder.decode(&design.receive(&received)?, 1)?.success);
    /// assert!(design.data_positions().iter().all(|&bit| decoder.bits()[bit as usize]));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the data does not make whole blocks.
    pub fn send(&self, data: &[bool]) -> Result<Vec<bool>> {
        let map = self.bit_map()?;
        let length = map.information().len();
        ensure!(
            length > 0 && data.len().is_multiple_of(length),
            "{} bits are not whole blocks of {length}",
            data.len()
        );
        Ok(data.chunks(length).flat_map(|block| map.send(block)).collect())
    }

    /// The decoder's `n` LLRs for each block, from those of the bits that [`Self::send`] gives. Repeated bits add up.
    ///
    /// # Errors
    /// If the values do not make whole blocks.
    pub fn receive(&self, received: &[f64]) -> Result<Vec<f64>> {
        let (map, mut all) = (self.bit_map()?, Vec::new());
        let length = map.order().len();
        ensure!(received.len().is_multiple_of(length), "{} LLRs are not whole blocks of {length}", received.len());
        for block in received.chunks(length) {
            let mut llr = map.gather(block);
            for &bit in map.known() {
                llr[bit as usize] = Link::certain_llr(self.llr_quantizer());
            }
            all.extend(llr);
        }
        Ok(all)
    }
}
