//! What happens to the bits between the sender and the decoder's input. A new channel is a new [`Medium`].

mod awgn;
mod bsc;
mod by_table;
mod demap;
mod flash;
mod medium;
mod symbols;
mod tabled;

pub(crate) use flash::FlashRead;
pub(super) use medium::{Draw, Medium};

use super::{Channel, Link};
use tabled::Tabled;

pub(super) use flash::flash_levels;

pub(super) fn of(link: &Link) -> Box<dyn Medium> {
    if by_table::is_needed(link) { Box::new(by_table::ByTable(plain(link))) } else { plain(link) }
}

fn plain(link: &Link) -> Box<dyn Medium> {
    match link.modulation().axis_bits() {
        2 if tabled::suits(link) => return Box::new(Tabled::<2, 4>::new(link)),
        3 if tabled::suits(link) => return Box::new(Tabled::<3, 8>::new(link)),
        4 if tabled::suits(link) => return Box::new(Tabled::<4, 16>::new(link)),
        _ => {}
    }
    match link.channel {
        _ if link.demaps() || link.map.repeats() => Box::new(symbols::Symbols),
        Channel::Awgn | Channel::Rayleigh => Box::new(awgn::Awgn::new(link)),
        Channel::Bsc => Box::new(bsc::Bsc),
        Channel::Flash => Box::new(flash::Flash::new(link)),
    }
}

impl Link {
    /// The probability that the quantizer clips the input of a bit that was sent.
    pub fn clip_probability(&self) -> f64 {
        of(self).clip_probability(self)
    }
}
