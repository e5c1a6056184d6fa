//! The frames of an encoder's set. Their `input` is the data, as 0 and 1, and their `bits` are those that are sent.

use super::generate::{Sink, counted_layers, fewest_layers, unknown_choices};
use super::{Control, Recipe, Stimulus, Vector, VectorSet, usual_pairs};
use crate::channel::{BitMap, Stream};
use crate::design::{Choice, DesignFamily};
use crate::error::Result;
use rand::RngExt;

/// The bits in a line of `data.hex` and of `sent.hex`.
pub(super) const WORD: usize = 32;

/// At an effort of 1, the bits that are sent in all frames that have one bit of the data alone.
const MOST_BITS: usize = 1 << 24;

/// A wrong linear map gives the right codeword for a random word at most half the time.
const RANDOM_WORDS: usize = 32;

impl Vector {
    pub(super) fn encoded(
        family: &DesignFamily,
        choice: Choice,
        Stimulus { label, input, .. }: Stimulus,
    ) -> Result<Self> {
        let (map, unknown) = (family.shape(choice).bit_map()?, family.design(choice).is_none());
        let data: Vec<bool> = input.iter().map(|&bit| bit != 0 && !unknown).collect();
        let (control, sums) = (Control::default(), Vec::new());
        Ok(Self {
            label,
            control,
            choice,
            input,
            bits: map.send(&data),
            sums,
            iterations: 0,
            success: false,
            unknown,
            layers: None,
        })
    }
}

/// Where a bit that is sent stands in the codeword, in words.
pub(super) fn sent_bit(family: &DesignFamily, choice: Choice, number: usize) -> String {
    let design = family.shape(choice);
    let place = match design.bit_map().ok().and_then(|map| map.order().get(number).copied()) {
        Some(Some(bit)) => {
            let blocks = design.code.largest_blocks();
            let place = blocks.place_of(bit as usize);
            format!("bit {bit} of the codeword, place {} of block column {}", place % blocks.size, place / blocks.size)
        }
        Some(None) => "a zero that is no part of the codeword".to_owned(),
        None => "past the frame's end".to_owned(),
    };
    format!("sent bit {number} ({place})")
}

impl VectorSet {
    /// A difference in the bench's words, with the block column of the bit that it names, if it is an encoder's.
    pub(in crate::hw) fn with_block_named(&self, difference: &str) -> String {
        let named = || {
            let (frame, rest) = difference.strip_prefix("frame ")?.split_once(", sent bit ")?;
            let (bit, rest) = rest.split_once(':')?;
            let choice = self.frames.get(frame.parse::<usize>().ok()?)?.choice;
            Some(format!("frame {frame}, {}:{rest}", sent_bit(&self.family, choice, bit.parse().ok()?)))
        };
        named().unwrap_or_else(|| difference.to_owned())
    }
}

struct Words<'a, R> {
    family: &'a DesignFamily,
    random: R,
    sink: Sink<'a>,
}

impl<R: RngExt> Words<'_, R> {
    fn map(&self, choice: Choice) -> Result<BitMap> {
        self.family.shape(choice).bit_map()
    }

    fn add(&mut self, label: &str, choice: Choice, mut bit: impl FnMut(&mut R, usize) -> bool) -> Result<()> {
        let input = (0..self.map(choice)?.information().len()).map(|at| bit(&mut self.random, at).into()).collect();
        (self.sink)(choice, Stimulus::new(label, Control::default(), input))
    }

    fn add_random(&mut self, label: &str, choice: Choice) -> Result<()> {
        self.add(label, choice, |random, _| random.random())
    }

    fn choices(&mut self) -> Result<()> {
        for (label, choice) in unknown_choices(self.family) {
            self.add_random(label, choice)?;
            self.add_random("after an unknown choice", Choice::default())?;
        }
        (0..4).try_for_each(|_| self.add_random("unknown choices in a row", Choice::whole(u8::MAX.into())))?;
        for code in 0..self.family.members().len() {
            self.add_random("the fewest layers", fewest_layers(self.family, code))?;
            self.add_random("all layers", counted_layers(self.family, code))?;
        }
        Ok(())
    }

    /// The shortest codes get each bit alone, for as long as the budget lasts. Returns how many do.
    fn sweeps(&mut self, mut budget: usize) -> Result<usize> {
        let (mut codes, mut whole) = (Vec::new(), 0);
        for choice in (0..self.family.members().len()).map(Choice::whole) {
            let map = self.map(choice)?;
            codes.push((map.information().len() * map.order().len(), map.information().len(), choice));
        }
        codes.sort_by_key(|code| code.0);
        for (bits, data, choice) in codes {
            if bits <= budget {
                (budget, whole) = (budget - bits, whole + 1);
                (0..data).try_for_each(|alone| self.add(&format!("bit {alone} alone"), choice, |_, at| at == alone))?;
            } else {
                (0..RANDOM_WORDS)
                    .try_for_each(|_| self.add_random("a random word in place of each bit alone", choice))?;
            }
        }
        let mut last = None;
        for (first, second) in usual_pairs(self.family) {
            for code in [first, second].into_iter().skip(usize::from(last == Some(first))) {
                self.add_random("codes back to back", Choice::whole(code))?;
            }
            last = Some(second);
        }
        Ok(whole)
    }
}

/// Gives the frames, and returns a line on what their sweeps prove.
pub(super) fn frames(recipe: &Recipe, family: &DesignFamily, sweeps: bool, sink: Sink) -> Result<Option<String>> {
    let (mut words, count) =
        (Words { family, random: Stream::new(recipe.seed, "words").generator(0), sink }, family.members().len());
    for number in 0..recipe.frames {
        let code = (number % count as u64) as usize;
        let (least, all) = (family.least_layers(code) as u32, family.members()[code].code.layer_count() as u32);
        let layers =
            if least < all && number >= count as u64 { words.random.random_range(least..=all) as u8 } else { 0 };
        words.add_random(
            &format!("random: frame {number} of seed {}", recipe.seed),
            Choice { layers, ..Choice::whole(code) },
        )?;
    }
    if !recipe.directed {
        return Ok(None);
    }
    for choice in (0..count).map(Choice::whole) {
        words.add("all ones", choice, |_, _| true)?;
        words.add("all zeros", choice, |_, _| false)?;
    }
    if family.has_choice() {
        words.choices()?;
    }
    let whole = sweeps.then(|| words.sweeps(MOST_BITS * usize::from(recipe.sweep_effort.max(1)))).transpose()?;
    let by_chance =
        format!("{RANDOM_WORDS} random words, which a wrong linear encoder passes at most once in 2^{RANDOM_WORDS}");
    Ok(whole.map(|whole| match count - whole {
        0 => "each bit of the data stands alone in a frame, so a linear encoder that passes is right".to_owned(),
        _ if count == 1 => {
            format!("each bit alone would pass the budget of `sweep-effort`, so the set has {by_chance}")
        }
        rest => {
            format!("{whole} codes have each bit of their data alone in a frame. The other {rest} have {by_chance}")
        }
    }))
}
