use super::*;
use crate::arith::Rounding;
use crate::channel::{Channel, Link, normal_tail};
use crate::code::Code;
use crate::compute::Compute;
use crate::decode::{Core, Decoder};
use crate::design::Design;
use crate::study::Estimate;
use crate::study::sim::{Plan, Simulation};
use crate::testing::random_code;

fn compute() -> Compute {
    Compute::new().threads(2)
}

fn link_of(code: &Code) -> Link {
    Design::builder(code).build().unwrap().link(0.0).unwrap()
}

fn codewords_of(code: &Code) -> Codewords {
    Codewords::find(SentCode::on(&link_of(code)), 5, &compute())
}

/// A design from the lines of its file.
fn design_of(code: &str, settings: &str) -> Design {
    Design::new(&Code::load(code).unwrap(), &toml::from_str(settings).unwrap()).unwrap()
}

fn subsets(items: &[u32], size: usize) -> Vec<Vec<u32>> {
    let with =
        |i: usize| subsets(&items[i + 1..], size - 1).into_iter().map(move |rest| [vec![items[i]], rest].concat());
    if size == 0 { vec![Vec::new()] } else { (0..items.len()).flat_map(with).collect() }
}

fn census(design: &Design, max_patterns: u64, max_weight: usize) -> Census {
    let limits = CensusLimits { max_patterns, max_frames: 20_000, min_errors: 500 };
    let mut census = Census::new(design, 5.0, limits, 1, &compute()).unwrap();
    census.count(Some(max_weight as u64), |_| Ok(())).unwrap();
    census
}

fn simulate(design: &Design, ebn0_db: f64) -> f64 {
    let plan = Plan { seed: 9, min_errors: Some(1000), max_frames: None, shard: None };
    Simulation::new(design, plan, &compute()).unwrap().point(ebn0_db).unwrap().counts.word_error_rate().value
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
        let (mut core, level) = (Core::of_values(&design).unwrap(), design.scale.round() as i16);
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
        let found = Sets::find(
            &SentCode::whole(&code),
            SearchLimits { max_size: 5, max_odd: Some(4), effort: 100 },
            &compute(),
        );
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
    let sets = Sets::find(
        &SentCode::whole(&Code::load("array:23:4").unwrap()),
        SearchLimits { max_size: 6, ..SearchLimits::default() },
        &compute(),
    );
    assert_eq!((sets.classes[0].a, sets.classes[0].b, sets.searched), (6, 4, vec![6; 5]));
}

/// Every codeword but zero, as its bits.
fn all_codewords(code: &Code) -> Vec<Vec<usize>> {
    let word = |number: u32| {
        let bits = code.encode(&(0..code.k()).map(|i| number >> i & 1 == 1).collect::<Vec<_>>()).unwrap();
        (0..code.n()).filter(|&bit| bits[bit]).collect()
    };
    (1..1 << code.k()).map(word).collect()
}

fn small_codes() -> impl Iterator<Item = Code> {
    let arrays = ["array:5:3", "array:5:4", "array:4:2", "array:7:6"].map(|name| Code::load(name).unwrap());
    (0..150).map(random_code).chain(arrays).filter(|code| (1..=14).contains(&code.k()) && code.sent_bits() > 0)
}

#[test]
fn the_codeword_search_equals_brute_force() {
    let mut compared = 0;
    for code in small_codes() {
        let (words, found) = (all_codewords(&code), codewords_of(&code));
        let count = |weight: usize| words.iter().filter(|word| word.len() == weight).count() as u64;
        let listed = found.by_weight();
        for weight in 1..=found.exhaustive_to {
            let ours = listed.iter().find(|entry| entry.weight == weight).map_or(0, |entry| entry.count);
            assert_eq!(ours, count(weight), "weight {weight} of {}", code.name());
            compared += ours;
        }
        for entry in listed {
            assert!(entry.count <= count(entry.weight) && entry.exhaustive == (entry.weight <= found.exhaustive_to));
            assert!(words.contains(&entry.example.iter().map(|&bit| bit as usize).collect()));
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn the_bound_is_below_the_best_decoder_and_meets_it_in_the_floor() {
    let mut tight = 0;
    for code in small_codes().filter(|code| code.n() <= 16 && code.punctured().is_empty()) {
        let masks: Vec<u32> = all_codewords(&code).iter().map(|word| word.iter().map(|bit| 1 << bit).sum()).collect();
        let bound = Bound::new(&codewords_of(&code));
        // The best decoder on the BSC picks any nearest codeword. This is its chance of erring, summed by error weight.
        let mut errs = vec![0.0; code.n() + 1];
        for errors in 0u32..1 << code.n() {
            let distances = masks.iter().map(|word| (word ^ errors).count_ones());
            let ties = distances.clone().filter(|&distance| distance == errors.count_ones()).count() as f64;
            let beaten = distances.min().unwrap() < errors.count_ones();
            errs[errors.count_ones() as usize] += if beaten { 1.0 } else { ties / (ties + 1.0) };
        }
        for ebn0_db in [2.0, 8.0, 14.0] {
            let link = Design::builder(&code).channel(Channel::Bsc).build().unwrap().link(ebn0_db).unwrap();
            let (p, n) = (link.crossover(), code.n() as i32);
            let best: f64 = (0..).zip(&errs).map(|(w, errs)| errs * p.powi(w) * (1.0 - p).powi(n - w)).sum();
            let ratio = bound.at(&link).unwrap() / best;
            assert!(ratio <= 1.0 + 1e-9, "{ratio} on {}", code.name());
            tight += usize::from(ebn0_db == 14.0 && ratio > 0.7);
        }
    }
    assert!(tight >= 10, "{tight}");
}

#[test]
fn the_bound_on_awgn_is_the_union_sum_in_the_floor_and_less_in_noise() {
    let code = Code::load("array:7:3").unwrap();
    let codewords = codewords_of(&code);
    let ratio = |ebn0_db: f64| {
        let link = Design::builder(&code).build().unwrap().link(ebn0_db).unwrap();
        let term = |count: u64, weight: usize| count as f64 * normal_tail((weight as f64).sqrt() / link.sigma);
        let union: f64 = codewords.by_weight().iter().map(|entry| term(entry.count, entry.weight)).sum();
        Bound::new(&codewords).at(&link).unwrap() / union
    };
    assert!((0.99..=1.0).contains(&ratio(11.0)) && ratio(0.0) < 0.1, "{} and {}", ratio(11.0), ratio(0.0));
}

#[test]
fn an_estimate_below_the_bound_is_raised_to_it_and_not_trusted() {
    let design = Design::builder(&Code::load("array:7:3").unwrap()).build().unwrap();
    let run = FloorRun { design: &design, method: Method::ImportanceSampling, seed: 1 };
    let point =
        |bound| FloorPoint::new(&run, 7.0, Estimate { value: 2e-9, low: 1e-9, high: 3e-9 }, true, Some(bound)).unwrap();
    assert_eq!((point(1e-10).wer, point(1e-10).trusted), (2e-9, true));
    assert_eq!((point(2.5e-9).wer_low, point(2.5e-9).trusted), (2.5e-9, true));
    assert_eq!((point(1e-8).wer, point(1e-8).trusted), (1e-8, false));
}

fn request(seed: u64) -> Accuracy {
    Accuracy { fraction: 0.25, max_frames: None, seed }
}

#[test]
fn estimates_agree_with_plain_simulation_on_any_threads() {
    let punctured = Code::load_with("array:7:3", "".as_ref(), &toml::from_str("puncture = '0-2'").unwrap()).unwrap();
    let plain = |settings| design_of("array:7:3", settings);
    let cases = [
        (plain(""), 5.0),
        (Design::builder(&punctured).build().unwrap(), 5.0),
        (plain("channel = 'bsc'"), 7.0),
        (plain("channel = 'bsc'\nshorten = 7"), 7.0),
        (plain("shorten = 5\ndecoder = 'min-sum'"), 5.0),
        (plain("channel = 'flash'\nreads = 3\nshorten = 4"), 5.5),
        (plain("channel = 'flash'\nreads = 3\nlevels = [0, 5]\ndecoder = 'min-sum-float'"), 6.0),
        (plain("channel = 'flash'\nreads = 7"), 5.0),
    ];
    for (design, ebn0_db) in cases {
        let limits = SearchLimits { max_size: 4, max_odd: None, effort: 1 };
        let sampler = Sampler::new(&design.link(ebn0_db).unwrap(), limits, &compute());
        let request = Accuracy { max_frames: Some(30_000), ..request(1) };
        let sampled = sampler.estimate(&design, ebn0_db, request, &compute()).unwrap();
        let alone = sampler.estimate(&design, ebn0_db, request, &Compute::new().threads(1)).unwrap();
        assert_eq!((sampled.wer, sampled.frames), (alone.wer, alone.frames));
        assert!(sampled.frames <= 30_000 && sampled.learned_sets > 0);

        let (truth, mut estimates) = (simulate(&design, ebn0_db), vec![sampled.wer.value]);
        if design.channel == Channel::Bsc {
            estimates.push(census(&design, 20_000, 8).word_error_rate(ebn0_db).unwrap().value);
        }
        assert!(
            estimates.iter().all(|estimate| (0.8..1.25).contains(&(estimate / truth))),
            "{estimates:?} against {truth} for {design}"
        );
    }
}

#[test]
fn a_short_run_says_why_it_is_not_trusted() {
    let code = Code::load("array:7:3").unwrap();
    let sampler = Sampler::new(&link_of(&code), SearchLimits { max_size: 4, max_odd: None, effort: 1 }, &compute());
    let request = Accuracy { max_frames: Some(2000), ..request(1) };
    let sampled = sampler.estimate(&Design::builder(&code).build().unwrap(), 8.0, request, &compute()).unwrap();
    assert!(matches!(sampled.doubt, Some(Doubt::TooFewRounds | Doubt::BelowBound)) && !sampled.reached);
    assert!(sampled.wer.value >= sampled.codeword_bound.unwrap());
}

#[test]
fn the_search_finds_the_known_number_of_lightest_words_of_an_array_code() {
    for p in [23, 47] {
        let sent = SentCode::whole(&Code::load(&format!("array:{p}:4")).unwrap());
        let lightest = &Codewords::find(sent, 20, &compute()).by_weight()[0];
        assert_eq!((lightest.weight, lightest.count, lightest.unseen), (10, 4 * p * p * (p - 1), 0));
    }
}

#[test]
fn a_shortened_code_has_the_words_and_sets_that_hold_no_known_bit() {
    let code = Code::load("array:5:3").unwrap();
    for shorten in [1, 3, 5] {
        let link = design_of("array:5:3", &format!("shorten = {shorten}")).link(3.0).unwrap();
        let is_left = |word: &&Vec<usize>| word.iter().all(|&bit| !link.map.known().contains(&(bit as u32)));
        let found = Codewords::find(SentCode::on(&link), 5, &compute());
        assert!(found.exhaustive_to >= 8);
        for entry in found.by_weight().iter().filter(|entry| entry.exhaustive) {
            let count = all_codewords(&code).iter().filter(is_left).filter(|word| word.len() == entry.weight).count();
            assert_eq!(entry.count, count as u64);
        }
        let sets = Sets::find(&SentCode::on(&link), SearchLimits::default(), &compute());
        let mut bits = sets.classes.iter().flat_map(|class| class.sets().flatten()).peekable();
        assert!(bits.peek().is_some() && bits.all(|bit| !link.map.known().contains(bit)));
    }
}

#[test]
fn the_bound_of_a_flash_read_lies_between_those_of_hard_and_soft_inputs() {
    let bound = Bound::new(&codewords_of(&Code::load("array:7:3").unwrap()));
    let at = |settings: &str| bound.at(&design_of("array:7:3", settings).link(8.0).unwrap()).unwrap();
    let [one, three, seven] = [1, 3, 7].map(|reads| at(&format!("channel = 'flash'\nreads = {reads}")));
    assert!((one / at("channel = 'bsc'") - 1.0).abs() < 1e-6);
    assert!(one > 5.0 * three && three > seven && seven > at("") && seven < 10.0 * at(""), "{one} {three} {seven}");
}

#[test]
fn an_estimate_is_not_trusted_while_the_search_has_missed_words_that_matter() {
    // Words of weight 4 make nearly all of this floor, and the code has no symmetry that would lead from one to another.
    let design = design_of("peg:300:50:3", "decoder = 'rescue'");
    let sent = || SentCode::on(&design.link(0.0).unwrap());
    let estimate = |codewords: Codewords| {
        let sets = Sets::find(&sent(), SearchLimits { max_size: 1, max_odd: None, effort: 1 }, &compute());
        Sampler::of(sets, codewords).estimate(&design, 11.0, request(1), &compute()).unwrap()
    };
    let all = Codewords::find(sent(), 2, &compute());
    let mut words = catalog::Catalog::default();
    for (trial, orbit) in all.words.orbits.iter().take(4).enumerate() {
        words.add(&sent(), &catalog::Sighting { trial, odd: 0, set: orbit.sets[0].clone() }, true);
    }
    let hasty = estimate(Codewords { sent: sent(), words, near: Default::default(), exhaustive_to: 3, effort: 2 });
    let thorough = estimate(all);
    assert_eq!((hasty.doubt, thorough.doubt), (Some(Doubt::MissedSets), None), "{hasty:?}");
    assert!(hasty.wer.value < 0.6 * thorough.wer.value && hasty.wer.high > 1.5 * hasty.wer.value);
    assert!(hasty.missed.is_some_and(|missed| (missed.a, missed.b) == (4, 0) && missed.effort_needed > Some(2)));
}
