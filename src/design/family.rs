//! Several codes that one core decodes, with every setting shared.

use super::{AsCore, Background, Design, HardwareOptions, Settings};
use crate::code::Code;
use crate::error::{Error, Result, ensure};
use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// The code that a frame asks for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    /// The code's place in the family's list, from 0.
    pub code: u8,
    /// How many of its layers to use, or 0 for all.
    pub layers: u8,
    /// How many of its last information bits are known.
    pub fillers: u16,
}

impl Choice {
    /// A code with all its layers and no fillers.
    pub fn whole(code: usize) -> Self {
        Self { code: code as u8, ..Self::default() }
    }

    pub fn word(self) -> u32 {
        u32::from(self.fillers) << 16 | u32::from(self.layers) << 8 | u32::from(self.code)
    }

    pub fn from_word(word: u32) -> Self {
        Self { code: word as u8, layers: (word >> 8) as u8, fillers: (word >> 16) as u16 }
    }
}

/// The designs of one core, by code number. They differ in their codes alone. Cloning is cheap.
#[derive(Debug, Clone)]
pub(crate) struct DesignFamily {
    members: Arc<[Design]>,
    has_choice: bool,
    has_fillers: bool,
    is_encoder: bool,
    /// The designs with fewer layers that have been asked for.
    trimmed: Arc<Mutex<HashMap<Choice, Design>>>,
}

impl DesignFamily {
    /// A code number has eight bits, and one number is always left to be unknown.
    pub const MAX_CODES: usize = 255;

    /// One code, and no choice.
    pub fn single(design: Design) -> Self {
        Self {
            members: Arc::new([design]),
            has_choice: false,
            has_fillers: false,
            is_encoder: false,
            trimmed: Arc::default(),
        }
    }

    /// Settings that are left out take the defaults of the code that needs the widest words, and of those the longest.
    pub fn new(codes: &[Code], settings: &Settings) -> Result<Self> {
        let most = Self::MAX_CODES;
        ensure!(codes.len() <= most, "there are {} codes, but a core takes at most {most}", codes.len());
        let block = &settings.link.block;
        let cuts = [
            ("`rate-match`", block.rate_match.is_some()),
            ("`fillers`", block.fillers.is_some()),
            ("`shorten`", block.shorten.is_some()),
        ];
        for (flag, given) in cuts {
            ensure!(
                !given,
                "{flag} clashes with `codes`, since it is for one code; give `code`, or for a core `frame-fillers`"
            );
        }
        ensure!(settings.as_core.is_none(), "`as-core` clashes with `codes`, since it is for one code; give `code`");
        let natural = Settings { layer_order: None, ..settings.clone() };
        let alone = codes.iter().map(|code| Design::new(code, &natural)).collect::<Result<Vec<_>>>()?;
        let widest = Self::widest(&alone)?;
        let movable = codes.iter().map(least_layers).min().unwrap_or(0);
        let order = settings.layer_order.as_ref().map(|order| order.of_first(&widest.code, movable)).transpose()?;
        let order = order.unwrap_or_default();
        let members = codes.iter().map(|code| with_code(widest, code.as_given().clone()).in_order(&order)).collect();
        Ok(Self { members, has_choice: true, has_fillers: false, is_encoder: false, trimmed: Arc::default() })
    }

    pub fn widest(designs: &[Design]) -> Result<&Design> {
        let widest = designs.iter().max_by_key(|design| (design.sum.bits(), design.msg.bits(), design.code.n()));
        widest.ok_or_else(|| Error::new("the list of codes is empty"))
    }

    /// The same codes with other settings.
    pub fn with_settings(&self, settings: &Settings) -> Result<Self> {
        let codes: Vec<Code> = self.members.iter().map(|design| design.code.clone()).collect();
        let family = if self.has_choice {
            Self::new(&codes, settings)?
        } else {
            Self::single(Design::new(&codes[0], settings)?)
        };
        Ok(Self { has_fillers: self.has_fillers, ..family })
    }

    /// The family in which each frame names its code, and gives its fillers or not. One code becomes a list of one, and
    /// leaves to the frames what its link cuts from a codeword.
    pub fn as_list(&self, has_fillers: bool) -> Result<Self> {
        let mut list = self.clone();
        if !self.has_choice {
            let (design, mut settings) = (self.first(), Settings { as_core: None, ..self.first().settings() });
            ensure!(
                !has_fillers || AsCore::WithFillers.held(&design.code, &design.known).len() == design.known.len(),
                "`frame-fillers` holds only known bits that end the information bits, and this link has others"
            );
            settings.link.block.take_cuts();
            list = Self::new(std::slice::from_ref(design.code()), &settings)?;
            list = list.with_background(Background::clone(&design.background));
        }
        for code in list.members.iter().map(Design::code).filter(|_| has_fillers) {
            ensure!(
                code.has_information_columns() && code.k() <= usize::from(u16::MAX),
                "{}: `frame-fillers` needs at most 65535 information bits, which fill the first block columns; `dmbp \
                 code info` shows where they are",
                code.name()
            );
        }
        Ok(Self { has_fillers, ..list })
    }

    /// The same codes for their encoder. Of the settings, it keeps only those that decide which bits are sent.
    pub fn for_encoder(&self) -> Result<Self> {
        let mut settings = Settings::default();
        settings.link.block = self.first().link_settings.block.clone();
        settings.as_core = self.first().as_core;
        let mut background = Background::clone(&self.first().background);
        background.hardware =
            HardwareOptions { encoder: true, ..HardwareOptions::default() }.over(&background.hardware)?;
        let family = self.with_settings(&settings)?.with_background(Background { chosen: settings, ..background });
        Ok(Self { is_encoder: true, has_fillers: false, ..family })
    }

    /// Whether its frames are encoded, and not decoded.
    pub fn is_encoder(&self) -> bool {
        self.is_encoder
    }

    /// Whether the frames of both name the same codes in the same way.
    pub fn has_codes_of(&self, other: &Self) -> bool {
        let codes = |family: &Self| Vec::from_iter(family.members.iter().map(|design| design.code.fingerprint()));
        self.has_choice == other.has_choice && codes(self) == codes(other)
    }

    pub fn with_background(self, background: Background) -> Self {
        let background = Arc::new(background);
        let members = self.members.iter().map(|design| Design { background: background.clone(), ..design.clone() });
        Self { members: members.collect(), trimmed: Arc::default(), ..self }
    }

    pub fn with_hardware(self, hardware: HardwareOptions) -> Self {
        let background = Background { hardware, ..Background::clone(&self.first().background) };
        self.with_background(background)
    }

    /// Whether each frame names its code.
    pub fn has_choice(&self) -> bool {
        self.has_choice
    }

    /// Whether each frame also gives its number of fillers.
    pub fn has_fillers(&self) -> bool {
        self.has_fillers
    }

    pub fn members(&self) -> &[Design] {
        &self.members
    }

    /// The design of code 0, which has the settings of all.
    pub fn first(&self) -> &Design {
        &self.members[0]
    }

    /// The largest value of a measure among the codes.
    pub fn most(&self, measure: impl Fn(&Code) -> usize) -> usize {
        self.members.iter().map(|design| measure(&design.code)).max().unwrap_or(0)
    }

    /// The fewest layers that a frame may choose for a code.
    pub fn least_layers(&self, code: usize) -> usize {
        let code = &self.members[code].code;
        if self.has_choice { least_layers(code) } else { code.layer_count() }
    }

    /// The design that decodes a frame with this choice, or `None` if the core does not know the choice.
    pub fn design(&self, choice: Choice) -> Option<Design> {
        let mut design = self.with_layers(Choice { fillers: 0, ..choice })?;
        if choice.fillers > 0 {
            let information = design.code.information_positions();
            let data = information.len().checked_sub(choice.fillers.into());
            design.known = information[data.filter(|&data| self.has_fillers && data > 0)?..].into();
            design.link_settings.block.shorten = Some(choice.fillers.to_string());
        }
        Some(design)
    }

    fn with_layers(&self, choice: Choice) -> Option<Design> {
        let (whole, layers) = (self.members.get(usize::from(choice.code))?, usize::from(choice.layers));
        if layers == 0 || layers == whole.code.layer_count() {
            return Some(whole.clone());
        }
        if !(self.least_layers(choice.code.into())..whole.code.layer_count()).contains(&layers) {
            return None;
        }
        let mut trimmed = self.trimmed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = trimmed.get(&choice) {
            return Some(known.clone());
        }
        let order = whole.code.layer_order().map_or(&[][..], |order| &order[..layers]);
        let design = with_code(whole, first_layers(whole.code.as_given(), layers).ok()?.in_order(order));
        trimmed.insert(choice, design.clone());
        Some(design)
    }

    /// The design that gives a frame its length. A frame with an unknown choice is as long as code 0.
    pub fn shape(&self, choice: Choice) -> Design {
        self.design(choice).unwrap_or_else(|| self.first().clone())
    }
}

/// The last layer can be left out, with the last block column, while that is the one column which no other layer holds.
/// That is how 5G reaches its higher rates.
pub(super) fn least_layers(code: &Code) -> usize {
    let code = code.as_given();
    let (mut layers, mut columns) = (code.layer_count(), code.block_columns());
    if layers > usize::from(u8::MAX) || code.is_form() {
        return layers;
    }
    while layers > 1 {
        let kept = &code.circulants()[..code.layer_range(layers - 1).end];
        let (earlier, last) = kept.split_at(code.layer_range(layers - 1).start);
        // Any other column that the layer holds alone would be left in no check.
        let is_its_own = |column: &u32| earlier.iter().all(|c| c.column != *column);
        let mut own: Vec<u32> = last.iter().map(|c| c.column).filter(is_its_own).collect();
        own.dedup();
        if earlier.is_empty() || own != [columns as u32 - 1] {
            break;
        }
        (layers, columns) = (layers - 1, columns - 1);
    }
    layers
}

/// A core for several codes knows no bits but a frame's fillers.
fn with_code(design: &Design, code: Code) -> Design {
    Design { code, known: Arc::default(), ..design.clone() }
}

/// The code of the first `count` layers. Each layer that goes takes the last block column with it.
fn first_layers(code: &Code, count: usize) -> Result<Code> {
    let (size, columns) = (code.circulant_size(), code.block_columns() - (code.layer_count() - count));
    let layers = code.layers().take(count).map(<[_]>::to_vec).collect();
    let punctured = code.punctured().iter().copied().filter(|&bit| (bit as usize) < size * columns).collect();
    Code::new(&format!("{}:{count}", code.name()), size, columns, layers, punctured)
}

impl fmt::Display for DesignFamily {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.members.iter().map(|design| design.code.name()).collect();
        let codes = match names[..] {
            [first, _, _, .., last] => format!("{} codes from {first} to {last}", names.len()),
            _ => names.join(" and "),
        };
        if self.is_encoder {
            return write!(f, "encoder for {codes}{}", self.first().link_settings);
        }
        f.write_str(&self.first().to_string().replacen(&format!(" on {}", names[0]), &format!(" on {codes}"), 1))
    }
}

#[cfg(all(test, feature = "standard-codes"))]
mod tests {
    use super::*;

    fn family(names: &[&str]) -> DesignFamily {
        let codes: Vec<Code> = names.iter().map(|name| Code::load(name).unwrap()).collect();
        DesignFamily::new(&codes, &Settings::default()).unwrap()
    }

    #[test]
    fn fewer_layers_give_the_standards_shorter_code() {
        let family = family(&["array:7:3", "nr:1:3", "nr:2:16"]);
        assert_eq!([0, 1, 2].map(|code| family.least_layers(code)), [3, 4, 4]);
        for (code, layers, name) in [(1, 4, "nr:1:3:4"), (1, 45, "nr:1:3:45"), (2, 7, "nr:2:16:7"), (2, 42, "nr:2:16")]
        {
            let design = family.design(Choice { code, layers, fillers: 0 }).unwrap();
            assert_eq!(design.code.fingerprint(), Code::load(name).unwrap().fingerprint(), "{name}");
        }
        for (code, layers) in [(3, 0), (0, 2), (1, 3), (1, 47)] {
            assert!(family.design(Choice { code, layers, fillers: 0 }).is_none());
        }
    }

    #[test]
    fn all_codes_get_the_widest_defaults() {
        let (family, alone) = (family(&["array:47:4", "nr:2:4"]), family(&["nr:2:4"]));
        assert!(family.members().iter().all(|design| design.settings() == alone.first().settings()));
    }
}
