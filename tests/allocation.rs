//! The core does not allocate while it decodes. The allocator is global, so this test has a program to itself.

use dmbp::{Code, Core, Decoder, Design};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<std::alloc::System> = &INSTRUMENTED_SYSTEM;

#[test]
fn decoding_allocates_nothing() {
    let design = Design::builder(&Code::load("array:13:4").unwrap()).build().unwrap();
    let input: Vec<i16> = (0..169).map(|i| (i * 37 % 41) - 20).collect();
    let llr: Vec<f64> = input.iter().map(|&l| l.into()).collect();
    let building = Region::new(ALLOCATOR);
    let mut core = Core::new(&design).unwrap();
    assert!(building.change().allocations > 0);

    // The test harness may allocate at the same moment, but not in every try.
    let mut allocations = || {
        let decoding = Region::new(ALLOCATOR);
        assert!(core.decode_quantized(&input).unwrap().iterations > 1 && core.decode(&llr, 0).is_ok());
        decoding.change().allocations + decoding.change().reallocations
    };
    assert!((0..5).any(|_| allocations() == 0));
}
