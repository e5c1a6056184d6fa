//! Two byte operations that AVX-512 has and the portable vector interface lacks. Each gives `None` on other
//! instruction sets, which is decided when the kernel is compiled for them.

use fearless_simd::prelude::*;

/// Half of each unsigned byte, rounded up.
#[inline(always)]
pub(super) fn halve_up<S: Simd>(v: S::i8s) -> Option<S::i8s> {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = v.token().level().as_avx512().filter(|_| S::i8s::LEN == 64) {
        let halves = x86::halve_up(token, SimdBase::from_slice(token, v.as_slice()));
        return Some(S::i8s::from_slice(v.token(), halves.as_slice()));
    }
    None
}

/// The even bytes and the odd bytes, each times `factor`.
#[inline(always)]
pub(super) fn products<S: Simd>(v: S::i8s, factor: u8) -> Option<[S::i16s; 2]> {
    #[cfg(target_arch = "x86_64")]
    if let Some(token) = v.token().level().as_avx512().filter(|_| S::i8s::LEN == 64) {
        let bytes = SimdBase::from_slice(token, v.as_slice());
        let even = x86::weigh_pairs(token, bytes, factor.into());
        let odd = x86::weigh_pairs(token, bytes, i16::from(factor) << 8);
        return Some([S::i16s::from_slice(v.token(), even.as_slice()), S::i16s::from_slice(v.token(), odd.as_slice())]);
    }
    None
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use fearless_simd::{Avx512, SimdInto, i8x64, i16x32, kernel};
    use std::arch::x86_64::{_mm512_avg_epu8, _mm512_maddubs_epi16, _mm512_set1_epi16, _mm512_setzero_si512};

    kernel!(
        #[inline(always)]
        pub fn halve_up(token: Avx512, v: i8x64<Avx512>) -> i8x64<Avx512> {
            _mm512_avg_epu8(v.into(), _mm512_setzero_si512()).simd_into(token)
        }
    );

    kernel!(
        #[inline(always)]
        pub fn weigh_pairs(token: Avx512, v: i8x64<Avx512>, weights: i16) -> i16x32<Avx512> {
            _mm512_maddubs_epi16(_mm512_set1_epi16(weights), v.into()).simd_into(token)
        }
    );
}
