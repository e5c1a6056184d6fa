//! What the unit tests share: seeded property tests, and input for the readers.

pub(crate) mod draw;

use crate::channel::Stream;
use crate::code::Code;
use proptest::test_runner::{Config, RngSeed};
use rand::RngExt;

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// For tests that go through a fixed list of codes. A property test draws its own.
pub(crate) fn random_code(seed: u64) -> Code {
    crate::design::random::code(seed).unwrap()
}

/// A text as different editors would save it.
pub(crate) fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let mut saved = vec![
        text.into(),
        text.replace('\n', "\r").into(),
        format!("\n{}\n\n", text.replace('\n', "\n \n")).into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.into(),
    ];
    saved.extend(text.chars().map(u8::try_from).collect::<Result<Vec<u8>, _>>());
    saved
}

/// Feeds a reader seeded mutations of its samples: 3000, or as many as fit in `DMBP_FUZZ_SECONDS`. It may refuse them,
/// but must not panic, and must both accept and refuse some.
pub(crate) fn fuzz(samples: &[&[u8]], read: impl Fn(&[u8]) -> crate::Result<()>) {
    const WORDS: [&str; 20] = [
        "0",
        "-1",
        "2",
        "65536",
        "4294967296",
        "18446744073709551615",
        "1e308",
        "nan",
        "\n",
        " ",
        ",",
        ";",
        "[",
        "]",
        "(",
        ")",
        "+",
        "é",
        "...",
        "\"",
    ];
    let seconds = std::env::var("DMBP_FUZZ_SECONDS").ok().map(|seconds| seconds.parse::<u64>().unwrap());
    let started = std::time::Instant::now();
    let mut accepted = 0;
    let mut cases = 0;
    while seconds.map_or(cases < 3000, |seconds| started.elapsed().as_secs() < seconds) {
        let mut random = Stream::new(1, "fuzz").generator(cases);
        let mut bytes = samples[random.random_range(0..samples.len())].to_vec();
        for _ in 0..random.random_range(1..=4) {
            let start = random.random_range(0..=bytes.len());
            let end = (start + random.random_range(0..4)).min(bytes.len());
            let other = samples[random.random_range(0..samples.len())];
            let (place, new) = match random.random_range(0..10) {
                0 => (start..bytes.len(), Vec::new()),
                1 => (start..end, vec![random.random()]),
                2 => (start..end, other[random.random_range(0..other.len())..].to_vec()),
                3 => (start..end, bytes[start..end].repeat(random.random_range(0..300))),
                4 | 5 => (start..end, vec![random.random_range(b'0'..=b'9')]),
                _ => (start..end, WORDS[random.random_range(0..WORDS.len())].into()),
            };
            bytes.splice(place, new);
        }
        let case = std::time::Instant::now();
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| read(&bytes)));
        let hung = seconds.is_some() && case.elapsed().as_secs() >= 10;
        assert!(outcome.is_ok() && !hung, "case {cases}: {}", bytes.escape_ascii());
        accepted += u64::from(outcome.is_ok_and(|result| result.is_ok()));
        cases += 1;
    }
    println!("{accepted} of {cases} mutations accepted");
    assert!(0 < accepted && accepted < cases);
}
