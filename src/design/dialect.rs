//! The ways in which other people's min-sum differs from ours. docs/dialects.md defines each to the bit.

use super::{Design, Stage, Stages};
use crate::arith::Width;
use crate::error::{Error, Result, ensure};
use serde_with::{DeserializeFromStr, SerializeDisplay};
use std::fmt;
use std::str::FromStr;

/// The default is our own min-sum. It is written as a list of what differs, as in `twos-complement,q-bits=9`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, SerializeDisplay, DeserializeFromStr)]
pub(crate) struct Dialect {
    /// Whether every word may hold its most negative code.
    pub twos_complement: bool,
    pub q_bits: QBits,
    /// Whether the new sum is the saturated `q` plus the new reply, rather than the old sum plus the reply's change.
    pub q_plus_r: bool,
    /// Whether a reply is cut to its width after the factor and the offset, rather than before.
    pub clamp_after: bool,
    pub factor_rounding: FactorRounding,
    /// Whether the codeword test takes a zero sum as bit 0, rather than failing it.
    pub zero_is_0: bool,
    /// Whether a frame whose input passes the codeword test ends with no iteration.
    pub test_input: bool,
    /// Whether the sums change only after all checks, rather than after each layer.
    pub flooding: bool,
    /// Whether a known bit is an ordinary bit with the largest input, rather than one whose sum is held.
    pub known_as_input: bool,
    /// Whether an iteration succeeds if each layer found its checks satisfied and changed no decision, rather than if the
    /// codeword test passes after it.
    pub stop_on_the_fly: bool,
    /// Whether a sum beyond the messages' range jumps to its limit, stays there, and is sent to the checks uncut.
    pub sticky_sums: bool,
}

/// The width of the message `q`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum QBits {
    #[default]
    AsReply,
    Own(Width),
    /// Wide enough never to saturate.
    Exact,
}

/// How the factor's product becomes an integer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum FactorRounding {
    /// The magnitude is rounded by the design's `rounding`.
    #[default]
    AsDesign,
    Up,
    /// As in `(m >> 1) + (m >> 2)`.
    AddedShifts,
    /// As in `m - (m >> 3) - (m >> 4)`.
    SubtractedShifts,
    /// The signed product is shifted right.
    SignedFloor,
}

const FACTOR_ROUNDINGS: [(FactorRounding, &str); 4] = [
    (FactorRounding::Up, "up"),
    (FactorRounding::AddedShifts, "added-shifts"),
    (FactorRounding::SubtractedShifts, "subtracted-shifts"),
    (FactorRounding::SignedFloor, "signed-floor"),
];

impl Dialect {
    pub fn is_ours(self) -> bool {
        self == Self::default()
    }

    /// Whether negating inputs negates results, so that one codeword speaks for all.
    pub fn is_symmetric(self) -> bool {
        // On the fly, a sum that falls to 0 changes its decision only if it was negative.
        !self.twos_complement
            && !self.zero_is_0
            && !self.stop_on_the_fly
            && self.factor_rounding != FactorRounding::SignedFloor
    }

    /// The lowest value of a word.
    pub fn lowest(self, width: Width) -> i32 {
        width.lowest(self.twos_complement)
    }

    /// The bits of `q`, for replies and sums of these widths.
    fn bits_of_q(self, msg: Width, sum: Width) -> u32 {
        match self.q_bits {
            QBits::AsReply => self.r_width(msg, sum).bits(),
            QBits::Own(width) => width.bits(),
            QBits::Exact => msg.bits().max(sum.bits()) + 1,
        }
    }

    /// The width of a reply.
    pub fn r_width(self, msg: Width, sum: Width) -> Width {
        if self.sticky_sums { sum } else { msg }
    }

    /// The width of `q` in a design that [`Self::check`] has accepted.
    pub fn q_width(self, msg: Width, sum: Width) -> Width {
        Width::new("q-bits", self.bits_of_q(msg, sum)).unwrap_or(msg)
    }

    /// The dialects that can differ in the sums of a min-sum design, the plainest first. All stop as ours does.
    pub fn arithmetics(design: &Design) -> Vec<Self> {
        let (msg, sum) = (design.msg.bits(), design.sum.bits());
        let own_widths =
            (msg.min(sum) - 1..=msg.max(sum)).filter(|&bits| bits != msg).flat_map(|bits| Width::new("", bits));
        let widths: Vec<QBits> = [QBits::AsReply, QBits::Exact].into_iter().chain(own_widths.map(QBits::Own)).collect();
        let others = FACTOR_ROUNDINGS.iter().map(|entry| entry.0).filter(|_| design.fixed_factor().value() < 1.0);
        let mut all = Vec::new();
        for factor_rounding in [FactorRounding::AsDesign].into_iter().chain(others) {
            for &q_bits in &widths {
                for n in 0..if design.known.is_empty() { 16 } else { 32 } {
                    let [twos_complement, q_plus_r, clamp_after, flooding, known_as_input] =
                        [0, 1, 2, 3, 4].map(|bit| n >> bit & 1 == 1);
                    all.push(Self {
                        twos_complement,
                        q_bits,
                        q_plus_r,
                        clamp_after,
                        factor_rounding,
                        flooding,
                        known_as_input,
                        ..Self::default()
                    });
                }
            }
        }
        let sticky: Vec<Self> = all.iter().map(|&dialect| Self { sticky_sums: true, ..dialect }).collect();
        all.extend(sticky.into_iter().filter(|dialect| dialect.may_stick(design.msg, design.sum)));
        all.sort_by_cached_key(|dialect| if dialect.is_ours() { 0 } else { dialect.to_string().split(',').count() });
        all
    }

    /// The words that have no value, and their fields.
    fn switches(&mut self) -> [(&'static str, &mut bool); 9] {
        [
            ("twos-complement", &mut self.twos_complement),
            ("q-plus-r", &mut self.q_plus_r),
            ("clamp-after", &mut self.clamp_after),
            ("zero-is-0", &mut self.zero_is_0),
            ("test-input", &mut self.test_input),
            ("flooding", &mut self.flooding),
            ("known-as-input", &mut self.known_as_input),
            ("stop-on-the-fly", &mut self.stop_on_the_fly),
            ("sticky-sums", &mut self.sticky_sums),
        ]
    }

    fn add(&mut self, word: &str) -> Result<()> {
        match word.split_once('=').map(|(key, value)| (key.trim(), value.trim())) {
            Some(("q-bits", "none")) => self.q_bits = QBits::Exact,
            Some(("q-bits", bits)) => {
                let bits = bits.parse().map_err(|_| Error::new(format!("q-bits is {bits:?}, not a number or none")))?;
                self.q_bits = QBits::Own(Width::new("q-bits", bits)?);
            }
            Some(("factor-rounding", name)) => {
                let names = FACTOR_ROUNDINGS.map(|entry| entry.1).join(", ");
                let known = FACTOR_ROUNDINGS.iter().find(|entry| entry.1 == name).map(|entry| entry.0);
                let unknown = || format!("factor-rounding is {name:?}; choose from {names}, or set rounding instead");
                self.factor_rounding = known.ok_or_else(|| Error::new(unknown()))?;
            }
            _ => {
                let names = self.switches().map(|switch| switch.0).join(", ");
                let switch = self.switches().into_iter().find(|switch| switch.0 == word);
                let unknown = || format!("{word:?} is not one of {names}, q-bits=BITS and factor-rounding=NAME");
                *switch.ok_or_else(|| Error::new(unknown()))?.1 = true;
            }
        }
        Ok(())
    }

    fn may_stick(self, msg: Width, sum: Width) -> bool {
        let is_plain = !self.flooding && !self.twos_complement && !self.clamp_after && self.q_bits == QBits::AsReply;
        is_plain && sum.bits() > msg.bits()
    }

    /// Refuses a dialect that does not suit the rest of its design.
    pub(super) fn check(self, stages: &Stages, msg: Width, sum: Width) -> Result<()> {
        let bits = self.bits_of_q(msg, sum);
        ensure!(
            self.is_ours() || stages.0.contains(&Stage::MinSum),
            "a dialect belongs to min-sum, but the decoder is {stages}"
        );
        // The magnitude of the most negative code needs a bit of its own.
        let most = Width::MAX_BITS - u32::from(self.twos_complement);
        ensure!(bits <= most, "q needs {bits} bits in the dialect {self}, which allows at most {most}");
        ensure!(
            !(self.flooding && self.q_plus_r),
            "in a dialect, flooding makes each sum afresh, so q-plus-r has no meaning with it"
        );
        ensure!(
            !self.sticky_sums || self.may_stick(msg, sum),
            "the `dialect` word sticky-sums needs `sum-bits` above `msg-bits`, and none of flooding, twos-complement, \
             clamp-after and q-bits"
        );
        Ok(())
    }
}

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut dialect = Self::default();
        if text.trim() != "none" {
            text.split(',').try_for_each(|word| dialect.add(word.trim()))?;
        }
        Ok(dialect)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut copy = *self;
        let switches = copy.switches().into_iter().filter(|switch| *switch.1);
        let mut words: Vec<String> = switches.map(|switch| switch.0.to_owned()).collect();
        match self.q_bits {
            QBits::AsReply => {}
            QBits::Own(width) => words.push(format!("q-bits={}", width.bits())),
            QBits::Exact => words.push("q-bits=none".to_owned()),
        }
        let rounding = FACTOR_ROUNDINGS.iter().find(|entry| entry.0 == self.factor_rounding);
        words.extend(rounding.map(|entry| format!("factor-rounding={}", entry.1)));
        f.write_str(&if words.is_empty() { "none".to_owned() } else { words.join(",") })
    }
}
