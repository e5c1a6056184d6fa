use super::*;
use crate::arith::Rounding;
use crate::channel::Channel;
use crate::code::Code;
use crate::decode::{Core, Decoder, Isa};
use crate::design::Design;
use crate::study::Compute;
use crate::study::sim::{Plan, Simulation};
use crate::testing::random_code;

const COMPUTE: Compute = Compute { threads: Some(2), isa: Isa::Auto };

fn subsets(items: &[u32], size: usize) -> Vec<Vec<u32>> {
    let with =
        |i: usize| subsets(&items[i + 1..], size - 1).into_iter().map(move |rest| [vec![items[i]], rest].concat());
    if size == 0 { vec![Vec::new()] } else { (0..items.len()).flat_map(with).collect() }
}

fn census(design: &Design, max_patterns: u64, max_weight: usize) -> Census {
    let limits = CensusLimits { max_patterns, max_frames: 20_000, min_errors: 500 };
    let mut census = Census::new(design, 5.0, limits, 1, COMPUTE).unwrap();
    while census.weights.len() <= max_weight && census.next_weight().unwrap().is_some() {}
    census
}

fn simulate(design: &Design, ebn0_db: f64) -> f64 {
    let plan = Plan { seed: 9, min_errors: Some(1000), max_frames: None, shard: None };
    Simulation::new(design, plan, COMPUTE).unwrap().point(ebn0_db).unwrap().counts.word_error_rate().value
}

#[test]
fn the_census_equals_decoding_every_pattern_on_a_random_codeword() {
    let mut used_symmetry = 0;
    for code in (0..40).map(random_code).filter(|code| code.n() <= 45) {
        let design = Design::builder(&code).channel(Channel::Bsc).max_iter(6).build().unwrap();
        let sent: Vec<u32> = (0..code.n() as u32).filter(|bit| !code.punctured().contains(bit)).collect();
        let census = census(&design, u64::MAX, 3);
        if code.punctured().iter().any(|&bit| code.graph().checks_of(bit as usize).is_empty()) {
            assert_eq!(census.guarantee(), None);
            continue;
        }
        let word = code.encode(&(0..code.k()).map(|i| i % 3 != 1).collect::<Vec<_>>()).unwrap();
        let (mut core, level) = (Core::new(&design).unwrap(), design.scale.round() as i16);
        for row in &census.weights {
            let patterns = subsets(&sent, row.weight);
            let mut fails = |pattern: &Vec<u32>| {
                let input = |bit: u32| {
                    i16::from(sent.contains(&bit))
                        * if word[bit as usize] == pattern.contains(&bit) { level } else { -level }
                };
                !core.decode_quantized(&(0..code.n() as u32).map(input).collect::<Vec<_>>()).unwrap().success
                    || core.bits() != word
            };
            assert_eq!(
                (row.patterns, row.failures),
                (patterns.len() as u64, patterns.iter().filter(|p| fails(p)).count() as u64)
            );
            used_symmetry += usize::from(row.decoded < row.patterns && row.failures > 0);
        }
    }
    assert!(used_symmetry > 10);
}

#[test]
fn a_guarantee_needs_a_symmetric_design_and_every_pattern() {
    let bsc = Design::builder(&Code::load("array:11:4").unwrap()).channel(Channel::Bsc);
    assert_eq!(census(&bsc.clone().build().unwrap(), u64::MAX, 2).guarantee(), Some(2));
    assert_eq!(census(&bsc.clone().build().unwrap(), 100, 2).guarantee(), Some(1));
    for design in [bsc.clone().rounding(Rounding::HalfUp), bsc.decoder("dmbp-float")] {
        let census = census(&design.build().unwrap(), u64::MAX, 1);
        assert_eq!((census.clean_weight(), census.guarantee(), census.weights[1].decoded), (Some(1), None, 121));
    }
}

#[test]
fn the_search_equals_the_definition() {
    let mut total = 0;
    for code in (0..30)
        .map(random_code)
        .filter(|code| code.n() <= 25)
        .chain(["array:5:3", "array:5:2"].map(|name| Code::load(name).unwrap()))
    {
        let graph = code.graph();
        let found = Sets::find(&code, SearchLimits { max_size: 5, max_odd: Some(4), effort: 100 }, COMPUTE);
        let mut expected = Vec::new();
        for set in (1..=5).flat_map(|size| subsets(&(0..code.n() as u32).collect::<Vec<_>>(), size)) {
            let held: Vec<usize> =
                graph.checks().map(|bits| bits.iter().filter(|bit| set.contains(bit)).count()).collect();
            let absorbing = set
                .iter()
                .map(|&bit| graph.checks_of(bit as usize))
                .all(|checks| 2 * checks.iter().filter(|&&check| held[check as usize] == 2).count() > checks.len());
            let mut reached = vec![set[0]];
            for _ in &set {
                let linked = |bit: &u32| {
                    graph.checks().any(|bits| bits.contains(bit) && bits.iter().any(|other| reached.contains(other)))
                };
                reached = set.iter().copied().filter(linked).collect();
            }
            let odd = held.iter().filter(|&&count| count == 1).count();
            if absorbing && reached == set && odd <= 4 && held.iter().all(|&count| count <= 2) {
                expected.push((set.len(), odd, set));
            }
        }
        expected.sort();
        let listed: Vec<_> =
            found.classes.iter().flat_map(|class| class.sets().map(|set| (class.a, class.b, set.to_vec()))).collect();
        assert_eq!(listed, expected);
        total += listed.len();
    }
    assert!(total > 500);
}

#[test]
fn the_smallest_sets_of_an_array_code_with_four_rows_are_6_4() {
    let sets =
        Sets::find(&Code::load("array:23:4").unwrap(), SearchLimits { max_size: 6, ..SearchLimits::DEFAULT }, COMPUTE);
    assert_eq!((sets.classes[0].a, sets.classes[0].b, sets.searched), (6, 4, vec![6; 5]));
}

#[test]
fn estimates_agree_with_plain_simulation() {
    let code = Code::load("array:7:3").unwrap();
    let sets = Sets::find(&code, SearchLimits { max_size: 4, ..SearchLimits::DEFAULT }, COMPUTE);
    for (channel, ebn0_db) in [(Channel::Awgn, 5.0), (Channel::Bsc, 7.0)] {
        let design = Design::builder(&code).channel(channel).build().unwrap();
        let (plain, sampled) = (
            simulate(&design, ebn0_db),
            Sampler::new(sets.clone()).unwrap().estimate(&design, ebn0_db, 400_000, 1, COMPUTE),
        );
        let mut estimates = vec![sampled.unwrap().wer.value];
        if channel == Channel::Bsc {
            estimates.push(census(&design, 20_000, 8).word_error_rate(ebn0_db).unwrap().value);
        }
        assert!(
            estimates.iter().all(|estimate| (0.8..1.25).contains(&(estimate / plain))),
            "{estimates:?} against {plain}"
        );
    }
}
