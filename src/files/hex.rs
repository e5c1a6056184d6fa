//! Words of several equal fields, as `$readmemh` reads them. Field 0 is in the lowest bits.

use super::excerpt;
use crate::error::{Error, Result, ensure};

/// Two digits for each byte, as digests are written.
pub(crate) fn hex_digits(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The low `bits` bits of each field as one word, with exactly as many digits as the word's width needs.
pub(crate) fn pack_hex(fields: impl IntoIterator<Item = impl Into<i32>>, bits: u32) -> String {
    let mut digits = Vec::new();
    let mut held = 0u64;
    let mut count = 0;
    for field in fields {
        held |= (u64::from(field.into().cast_unsigned()) & ((1 << bits) - 1)) << count;
        count += bits;
        while count >= 4 {
            digits.push(held & 15);
            held >>= 4;
            count -= 4;
        }
    }
    if count > 0 {
        digits.push(held);
    }
    digits.iter().rev().map(|&digit| char::from(b"0123456789abcdef"[digit as usize])).collect()
}

/// The `count` fields of a word. Unlike a simulator, it refuses a word that is too wide.
pub(crate) fn unpack_hex(word: &str, count: usize, bits: u32) -> Result<Vec<u32>> {
    let mut fields = Vec::with_capacity(count);
    let mut held = 0u64;
    let mut held_bits = 0;
    let mut digits = 0;
    for digit in word.chars().rev().filter(|&c| c != '_') {
        let digit =
            digit.to_digit(16).ok_or_else(|| Error::new(format!("{} is not a hexadecimal word", excerpt(word))))?;
        held |= u64::from(digit) << held_bits;
        held_bits += 4;
        digits += 1;
        while held_bits >= bits {
            fields.push((held & ((1 << bits) - 1)) as u32);
            held >>= bits;
            held_bits -= bits;
        }
    }
    fields.push(held as u32);
    let fits = digits > 0 && fields.iter().skip(count).all(|&field| field == 0);
    ensure!(fits, "{} is not a word of {} bits", excerpt(word), count * bits as usize);
    fields.resize(count, 0);
    Ok(fields)
}

/// The value of a two's complement field.
pub(crate) fn sign_extend(field: u32, bits: u32) -> i32 {
    (field << (32 - bits)).cast_signed() >> (32 - bits)
}

/// The words of a line, without its comment.
pub(crate) fn hex_words(line: &str) -> impl Iterator<Item = &str> {
    line.split("//").next().unwrap_or_default().split('#').next().unwrap_or_default().split_whitespace()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packs_field_zero_lowest() {
        // 011111 111111 000001
        assert_eq!(pack_hex([1, -1, 31], 6), "1ffc1");
        assert_eq!(unpack_hex("1ffc1", 3, 6).unwrap(), [1, 63, 31]);
        assert!(["5ffc1", "-1", "x", "_"].iter().all(|word| unpack_hex(word, 3, 6).is_err()));
    }
}
