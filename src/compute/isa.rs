//! Choosing an instruction set at run time.

use crate::error::{Error, Result};
use fearless_simd::Level;

/// The instructions that decoding uses.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Isa {
    /// The widest that this processor has.
    #[default]
    Auto,
    Avx512,
    Avx2,
    Sse4,
    Sse2,
    Neon,
    /// No vectors: the plain fixed-point core.
    Scalar,
}

impl Isa {
    /// The vector level, or `None` for the scalar decoders.
    pub fn level(self) -> Result<Option<Level>> {
        let best = Level::new();
        let level = match self {
            Self::Scalar => return Ok(None),
            Self::Auto => Some(best),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => best.as_avx512().map(Level::Avx512),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => best.as_avx2().map(Level::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Sse4 => best.as_sse4_2().map(Level::Sse4_2),
            #[cfg(target_arch = "x86_64")]
            Self::Sse2 => best.as_sse2().map(Level::Sse2),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => best.as_neon().map(Level::Neon),
            _ => None,
        };
        let name = format!("{self:?}").to_lowercase();
        level.map(Some).ok_or_else(|| Error::new(format!("this processor does not have {name}; try `isa` auto")))
    }

    /// The vector instruction sets that this processor can run.
    #[cfg(any(test, feature = "bench"))]
    pub fn available() -> Vec<Self> {
        let named = [Self::Avx512, Self::Avx2, Self::Sse4, Self::Sse2, Self::Neon];
        let found: Vec<Self> = named.into_iter().filter(|isa| isa.level().is_ok()).collect();
        if found.is_empty() { vec![Self::Auto] } else { found }
    }
}
