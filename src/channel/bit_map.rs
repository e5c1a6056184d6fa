//! What becomes of each bit of a codeword: which carry information, which are known, and which are sent, in what order
//! and how often.

use super::{BlockSettings, rate_match};
use crate::code::{C2_AS_SENT, Code, bit_list};
use crate::error::{Error, Result, ensure};

#[derive(Debug, Clone)]
pub(crate) struct BitMap {
    code: Code,
    information: Vec<u32>,
    is_information: Vec<bool>,
    known: Vec<u32>,
    unsent: Vec<u32>,
    order: Vec<Option<u32>>,
    transmissions: Vec<usize>,
    repeats: bool,
    is_rate_matched: bool,
    is_c2: bool,
}

/// CCSDS 131.0-B sends C2 after 18 known zeros, with 7136 bits of information, and ends it with 2 more zeros.
const C2_KNOWN: usize = 18;
const C2_INFORMATION: usize = 7136;
const C2_TAIL: usize = 2;

/// C2's matrix has two dependent checks, so either block column of parity may be inverted. The standard's generator
/// settles that: the parity of each is the sum of those of these block columns of information.
const C2_ODD_BLOCKS: [&[usize]; 2] = [&[5, 6, 8, 9, 10, 13], &[4, 5, 7, 9, 10, 11, 12, 13]];

impl BitMap {
    pub fn new(code: &Code, settings: &BlockSettings) -> Result<Self> {
        let code = code.as_given();
        let is_c2 = code.name() == C2_AS_SENT && (code.n(), code.k()) == (8176, 7156);
        let mut known = Vec::new();
        let mut information = code.information_positions().to_vec();
        if is_c2 {
            information.truncate(C2_KNOWN + C2_INFORMATION);
            known.extend(information.drain(..C2_KNOWN));
        }
        let shortened = shortened(code, &information, settings)?;
        information.retain(|bit| shortened.binary_search(bit).is_err());
        known.extend(shortened);

        let lengths = settings.lengths()?;
        let is_known = |bit: &u32| known.binary_search(bit).is_ok();
        let mut order: Vec<Option<u32>> = match &lengths {
            Some(lengths) => rate_match::order(code, settings, lengths)?.into_iter().map(Some).collect(),
            None => {
                for (flag, given) in [("`rv`", settings.rv.is_some()), ("`buffer`", settings.buffer.is_some())] {
                    ensure!(!given, "{flag} needs `rate-match`");
                }
                let is_sent = |bit: &u32| !is_known(bit) && code.punctured().binary_search(bit).is_err();
                (0..code.n() as u32).filter(is_sent).map(Some).collect()
            }
        };
        ensure!(!order.is_empty(), "`shorten` clashes with `puncture`: together they leave no bit to send");
        let mut is_sent = vec![false; code.n()];
        for &bit in order.iter().flatten() {
            is_sent[bit as usize] = true;
        }
        let unsent = (0..code.n() as u32).filter(|bit| !is_sent[*bit as usize] && !is_known(bit)).collect();
        let repeats = order.len() > is_sent.iter().filter(|&&is_sent| is_sent).count();
        let mut is_information = vec![false; code.n()];
        for &bit in &information {
            is_information[bit as usize] = true;
        }
        if is_c2 {
            order.extend([None; C2_TAIL]);
        }
        let transmissions = lengths.unwrap_or(vec![order.len()]);
        let is_rate_matched = settings.rate_match.is_some();
        Ok(Self {
            code: code.clone(),
            information,
            is_information,
            known,
            unsent,
            order,
            transmissions,
            repeats,
            is_rate_matched,
            is_c2,
        })
    }

    /// The bits that carry the user's data, in ascending order.
    pub fn information(&self) -> &[u32] {
        &self.information
    }

    pub fn is_information(&self, bit: usize) -> bool {
        self.is_information[bit]
    }

    /// The bits that are 0 and that the receiver knows without their being sent, in ascending order.
    pub fn known(&self) -> &[u32] {
        &self.known
    }

    /// The bits of which the receiver learns nothing, in ascending order.
    pub fn unsent(&self) -> &[u32] {
        &self.unsent
    }

    /// The bits that are sent, in ascending order.
    pub fn sent(&self) -> Vec<u32> {
        let is_sent = |bit: &u32| self.known.binary_search(bit).is_err() && self.unsent.binary_search(bit).is_err();
        (0..self.code.n() as u32).filter(is_sent).collect()
    }

    /// The bits that are sent in turn, over all transmissions. `None` is a zero that is no part of the codeword.
    pub fn order(&self) -> &[Option<u32>] {
        &self.order
    }

    /// The lengths of the transmissions that the receiver combines.
    pub fn transmissions(&self) -> &[usize] {
        &self.transmissions
    }

    /// How many different bits of the codeword are sent.
    pub fn distinct(&self) -> usize {
        self.code.n() - self.known.len() - self.unsent.len()
    }

    /// Whether some bit is sent more than once.
    pub fn repeats(&self) -> bool {
        self.repeats
    }

    /// Whether it is no more than the code says itself: all bits in their order, less the punctured ones.
    pub fn is_plain(&self) -> bool {
        self.known.is_empty() && !self.is_rate_matched
    }

    /// Information bits for each bit that is sent. This is the rate in Eb/N0.
    pub fn rate(&self) -> f64 {
        self.information.len() as f64 / self.order.len() as f64
    }

    /// The rate that the decoder sees, once repeated bits are combined.
    pub fn combined_rate(&self) -> f64 {
        self.information.len() as f64 / self.distinct() as f64
    }

    /// The bits that are not sent, and that no check ever gives a value, however clean the others are.
    pub fn unreachable(&self) -> Vec<u32> {
        let graph = self.code.graph();
        let (mut is_open, mut open_bits) = (vec![false; graph.n()], vec![0; graph.m()]);
        for &bit in &self.unsent {
            is_open[bit as usize] = true;
            graph.checks_of(bit as usize).iter().for_each(|&check| open_bits[check as usize] += 1);
        }
        // A check with one open bit gives that bit its value.
        let mut ready: Vec<usize> = (0..graph.m()).filter(|&check| open_bits[check] == 1).collect();
        while let Some(check) = ready.pop() {
            let Some(&bit) = graph.bits_of(check).iter().find(|&&bit| is_open[bit as usize]) else { continue };
            is_open[bit as usize] = false;
            for &other in graph.checks_of(bit as usize) {
                open_bits[other as usize] -= 1;
                ready.extend((open_bits[other as usize] == 1).then_some(other as usize));
            }
        }
        self.unsent.iter().copied().filter(|&bit| is_open[bit as usize]).collect()
    }

    /// Each block column of parity whose bits add up to the same as those of some others, if the link has such a rule.
    pub fn parity_rules(&self) -> Vec<(usize, &'static [usize])> {
        (14..).zip(C2_ODD_BLOCKS).filter(|_| self.is_c2).collect()
    }

    /// Encodes 64 frames at once, one in each bit of the words. `data` is called for each information bit.
    pub fn encode_64(&self, mut data: impl FnMut() -> u64, words: &mut [u64]) {
        let mut positions = self.code.information_positions().iter();
        let next = || if positions.next().is_some_and(|&bit| self.is_information(bit as usize)) { data() } else { 0 };
        self.code.encode_64(next, words);
        if self.is_c2 {
            let size = self.code.n() / 16;
            let parities: Vec<u64> =
                words.chunks(size).map(|block| block.iter().fold(0, |sum, word| sum ^ word)).collect();
            for (block, odd_blocks) in self.parity_rules() {
                let wrong = odd_blocks.iter().fold(parities[block], |sum, &odd| sum ^ parities[odd]);
                for word in &mut words[block * size..][..size] {
                    *word ^= wrong;
                }
            }
        }
    }

    /// The codeword of one frame, whose `data` has a bit for each information bit.
    pub fn encode(&self, data: &[bool]) -> Vec<bool> {
        let mut bits = data.iter();
        let mut words = vec![0; self.code.n()];
        self.encode_64(|| bits.next().map_or(0, |&bit| u64::from(bit)), &mut words);
        words.into_iter().map(|word| word == 1).collect()
    }

    /// The bits of that codeword that are sent, in their order.
    pub fn send(&self, data: &[bool]) -> Vec<bool> {
        let word = self.encode(data);
        self.order.iter().map(|bit| bit.is_some_and(|bit| word[bit as usize])).collect()
    }

    /// The LLRs of a codeword's bits from those that were received, in their order. Those of repeated bits add up.
    pub fn gather(&self, received: &[f64]) -> Vec<f64> {
        let mut llr = vec![0.0; self.code.n()];
        for (bit, &value) in self.order.iter().zip(received) {
            let Some(bit) = *bit else { continue };
            let sum = &mut llr[bit as usize];
            // Two certainties that contradict each other cancel.
            *sum = if *sum == -value { 0.0 } else { *sum + value };
        }
        llr
    }
}

/// The bits of `information` that `--shorten` or `--fillers` make known, in ascending order.
fn shortened(code: &Code, information: &[u32], settings: &BlockSettings) -> Result<Vec<u32>> {
    let last = |flag: &str, count: usize| {
        ensure!(
            count == 0 || count < information.len(),
            "{flag} {count} clashes with `code` {}, which has {} information bits",
            code.name(),
            information.len()
        );
        Ok(information[information.len() - count..].to_vec())
    };
    let Some(bits) = &settings.shorten else {
        let count = settings.fillers.unwrap_or(0) as usize;
        if count > 0 {
            rate_match::shape_for("`fillers`", code)?;
        }
        return last("`fillers`", count);
    };
    ensure!(settings.fillers.is_none(), "`shorten` clashes with `fillers`; give one of them");
    ensure!(settings.rate_match.is_none(), "`shorten` clashes with `rate-match`; a 5G block has `fillers`");
    if let Ok(count) = bits.parse() {
        return last("`shorten`", count);
    }
    let listed = bit_list("shorten", bits, code.n())?;
    if let Some(bit) = listed.iter().find(|bit| information.binary_search(bit).is_err()) {
        return Err(Error::new(format!(
            "`shorten` has bit {bit}, which in `code` {} carries no information",
            code.name()
        )));
    }
    last("`shorten`", listed.len())?;
    Ok(listed)
}
