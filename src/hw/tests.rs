use super::hardware::Plan;
use super::model::play;
use super::random::{random_core, random_design};
use super::*;
use crate::channel::Stream;
use crate::code::Code;
use crate::decode::Datapath;
use crate::design::{Design, DesignFamily, FamilyRequest, HardwareOptions, Sequencer, Settings};
use crate::testing::{draw, fuzz, seeded};
use proptest::prelude::*;

fn recipe(frames: u64, layers: bool) -> Recipe {
    Recipe { frames, seed: 1, ebn0: Vec::new(), directed: true, controls: true, layers, sweep_effort: 1 }
}

fn vectors(design: Design, frames: u64, layers: bool) -> VectorSet {
    recipe(frames, layers).set(&DesignFamily::single(design)).unwrap()
}

fn core(codes: &str, options: &HardwareOptions) -> Hardware {
    let request = FamilyRequest { codes: Some(codes.split(',').map(String::from).collect()), ..Default::default() };
    Hardware::new(&request.resolve().unwrap(), options).unwrap()
}

/// The cycle in which each frame's last beat leaves, after checking the frame against the core.
fn check_model(set: &VectorSet, hardware: &Hardware, stress: bool) -> Vec<usize> {
    let (mut sums, mut ends, mut now, mut packets) = (Vec::new(), Vec::new(), 0, 0);
    let observe = |cycle: &model::Cycle<'_>| {
        now += 1;
        if cycle.in_reset() {
            sums.clear();
        }
        let Some((beat, last, report)) = cycle.model.output().filter(|_| cycle.output_taken()) else { return Ok(()) };
        sums.extend_from_slice(beat);
        // Under stress a misframed packet goes before frames 1, 5, 9 and so on.
        let is_misframed = stress && packets % 5 == 1;
        packets += usize::from(last);
        if last && is_misframed {
            assert!(report.status() >= super::tuser::MISFRAMED.put(true) && sums.is_empty());
        } else if last {
            let frame = &set.frames[ends.len()];
            let count =
                if hardware.options.information_only { set.design_of(frame).code.k() } else { frame.sums.len() };
            let expected = &frame.sums[..if frame.unknown { 0 } else { count }];
            assert_eq!((&std::mem::take(&mut sums)[..], report.status()), (expected, frame.status()));
            ends.push(now);
        }
        Ok(())
    };
    play(set, hardware, stress, observe).unwrap();
    assert_eq!(ends.len(), set.frames.len());
    ends
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_cycle_model_equals_the_core(
        design in draw::design().prop_filter("the hardware takes it", |design| Schedule::check(&design.code).is_ok()),
        frames in proptest::collection::vec(draw::noisy(), 1..8),
        (is_queued, has_two, is_folded, stress) in any::<(bool, bool, bool, bool)>(),
        beat in proptest::option::of(1usize..4),
    ) {
        let size = design.code.circulant_size();
        let options = HardwareOptions {
            sequencer: is_queued.then_some(Sequencer::Queued),
            in_flight: has_two.then_some(2),
            lanes: (is_folded && size % 2 == 0 && design.code.on_lanes(size / 2).is_ok()).then_some(size / 2),
            beat: beat.filter(|&beat| beat <= size && !(design.code.is_form() && (beat == 3 || size % beat != 0))),
            ..HardwareOptions::default()
        };
        let vector = |noisy: &draw::Noisy| {
            Vector::new(&design, String::new(), Control::default(), noisy.frame(&design).input, false).unwrap()
        };
        let set = VectorSet::new(design.clone(), frames.iter().map(vector).collect());
        check_model(&set, &Hardware::new(&set.family, &options).unwrap(), stress);
    }
}

#[test]
fn the_cycle_model_equals_the_core_on_the_regressions_cores() {
    for number in 0..60 {
        let hardware = random_core(Stream::new(1, "cores").branch(number)).unwrap();
        let mut frames = Vec::new();
        let keep = |vector| {
            frames.push(vector);
            Ok(())
        };
        recipe(4, false).make_for(&hardware.family, false, keep).unwrap();
        let set = hardware.as_it_takes(&VectorSet::of_family(hardware.family.clone(), frames)).unwrap();
        check_model(&set, &hardware, number % 2 == 1);
    }
}

#[test]
fn random_cores_have_every_option() {
    let cores: Vec<Hardware> = (0..400).map(|n| random_core(Stream::new(1, "cores").branch(n)).unwrap()).collect();
    let features: [fn(&Hardware) -> bool; 21] = [
        |core| core.counts_turns() && core.family.has_choice(),
        |core| core.counts_turns() && !core.is_banked,
        |core| core.fold > 1 && core.is_queued() && !core.counts_turns(),
        |core| matches!(&core.plan, Plan::Queued(tables) if tables.steps.iter().any(|step| step.meets > 0)),
        |core| core.streams[0].is_interleaved(),
        |core| core.codes[0].missing_slot().is_some() && core.has_one_rotator(),
        |core| core.codes[0].missing_slot().is_some() && !core.has_one_rotator(),
        |core| core.fold > 1 && core.is_queued(),
        |core| core.fold > 1 && !core.is_queued(),
        |core| core.beat < core.lanes,
        |core| core.in_flight == 2 && core.has_one_rotator(),
        |core| core.is_queued() && !core.has_one_rotator(),
        |core| core.options.information_only,
        |core| core.streams.iter().any(|streams| streams.input.start > 0),
        |core| core.streams[0].least_layers * core.fold < core.codes[0].layer_count(),
        |core| matches!(&core.plan, Plan::Queued(tables) if tables.halvings > 1),
        |core| core.path.llr.bits() == 1,
        |core| core.path.input_shift > 0,
        |core| !core.design().known.is_empty() && core.has_one_rotator(),
        |core| !core.design().known.is_empty() && !core.has_one_rotator(),
        |core| !core.design().known.is_empty() && core.fold > 1,
    ];
    let counts = features.map(|has| cores.iter().filter(|core| has(core)).count());
    assert!(counts.iter().all(|&count| count >= 2), "{counts:?}");
}

#[test]
fn the_array_code_takes_the_predicted_cycles() {
    let design = Design::builder(&Code::load("array:47:4").unwrap()).max_iter(10).build().unwrap();
    let (hardware, schedule) =
        (Hardware::of(&design).unwrap(), Schedule::new(&design.code, &Datapath::of(&design).unwrap()).unwrap());
    let set = vectors(design, 3, false).select(0..16);
    assert_eq!(schedule.cycles_per_iteration(), 228);
    let ends = check_model(&set, &hardware, false);
    for (pair, frame) in ends.windows(2).zip(&set.frames[1..]) {
        assert_eq!(pair[1] - pair[0], schedule.cycles_per_frame(frame.iterations));
    }
    for iterations in [1, 10, 65535] {
        assert_eq!(hardware.cycles_per_frame(0, iterations), schedule.cycles_per_frame(iterations));
    }
}

#[test]
fn an_unloading_longer_than_the_first_layer_is_predicted_too() {
    let layer =
        |columns: std::ops::Range<u32>| columns.map(|column| crate::code::Circulant { column, shift: 0 }).collect();
    let code = Code::new("steps", 1, 40, vec![layer(0..4), layer(2..22), layer(20..40)], Vec::new()).unwrap();
    let mut set = vectors(Design::builder(&code).build().unwrap(), 0, false);
    set.frames = vec![set.frames.into_iter().find(|frame| frame.iterations == 4).unwrap(); 3];
    let ends = check_model(&set, &Hardware::of(&set.design).unwrap(), false);
    assert_eq!(
        ends[2] - ends[1],
        Schedule::new(&code, &Datapath::of(&set.design).unwrap()).unwrap().cycles_per_frame(4)
    );
}

#[test]
fn the_cycles_that_synth_reports_are_those_of_real_frames() {
    let hardware = core("wifi:648:1/2", &HardwareOptions { in_flight: Some(2), ..Default::default() });
    let settings = Settings { max_iter: Some(10), ..Settings::default() };
    let hardware = Hardware::new(&DesignFamily::new(&hardware.codes, &settings).unwrap(), &hardware.options).unwrap();
    let set = Recipe { ebn0: vec![crate::channel::Noise::ebn0(-2.0)], directed: false, ..recipe(24, false) }
        .set(&hardware.family)
        .unwrap();
    assert!(set.frames.iter().all(|frame| frame.iterations == 10));
    let ends = check_model(&set, &hardware, false);
    assert!(((ends[19] - ends[3]) / 16).abs_diff(hardware.cycles_per_frame(0, 10)) <= 2);
}

#[test]
#[cfg(feature = "standard-codes")]
fn two_frames_in_flight_keep_the_lanes_busy() {
    let busy = |hardware: &Hardware, code| 1000 * hardware.circulants(code) / hardware.cycles_per_frame(code, 10);
    let hardware = core("wifi,nr:1:16", &HardwareOptions { in_flight: Some(2), ..Default::default() });
    let percents: Vec<usize> = (0..13).map(|code| busy(&hardware, code)).collect();
    assert!(percents.iter().all(|&percent| percent >= 90), "{percents:?}");
    let one = core("wifi:648:1/2", &HardwareOptions { sequencer: Some(Sequencer::Queued), ..Default::default() });
    assert!(busy(&one, 0) < 60);
}

#[test]
#[cfg(feature = "standard-codes")]
fn lifting_sizes_share_their_tables() {
    let hardware = core("nr:2:3,nr:2:48,nr:2:6,nr:2:5", &HardwareOptions::default());
    let Plan::Queued(tables) = hardware.plan else { panic!("several codes need the queued sequencer") };
    assert_eq!((tables.steps.len(), tables.shifts.len(), tables.halvings), (197, 2 * 197, 4));
}

#[test]
#[should_panic(expected = "assertion `left == right` failed")]
fn the_model_shows_a_schedule_that_is_one_cycle_too_tight() {
    let set = vectors(Design::builder(&Code::load("array:7:3").unwrap()).build().unwrap(), 3, false);
    let mut hardware = Hardware::of(&set.design).unwrap();
    let Plan::Fixed(Schedule { slots, .. }) = &mut hardware.plan else { panic!("the plan is not fixed") };
    let second_layer = slots.iter().position(|slot| slot.read.is_some_and(|read| read.layer == 1)).unwrap();
    slots[second_layer - 1].read = slots[second_layer].read.take();
    check_model(&set, &hardware, false);
}

#[test]
fn directed_frames_are_what_they_claim() {
    let set = vectors(Design::builder(&Code::load("array:47:4").unwrap()).build().unwrap(), 0, false);
    let find = |label: &str| set.frames.iter().find(|frame| frame.label == label).unwrap();
    let outcome = |label: &str| (find(label).success, find(label).iterations);
    assert_eq!(
        [outcome("clean"), outcome("all-zero input"), outcome("never converging")],
        [(true, 1), (false, 51), (false, 50)]
    );
    assert!(find("most negative input code").input.contains(&-32));
    assert!([127, -127].iter().all(|limit| find("saturating").sums.contains(limit)));
}

#[test]
fn fuzz_vector_sets() {
    let (set, folder) =
        (vectors(random_design(Stream::new(2, "")).unwrap(), 0, true).only(5).unwrap(), tempfile::tempdir().unwrap());
    set.write(folder.path(), true).unwrap();
    assert_eq!(VectorSet::read(folder.path()).unwrap().frames, set.frames);
    let names = ["manifest.json", "llr.hex", "status.hex", "control.hex", "sums.hex", "layer_q.hex", "sizes.svh"];
    let files = names.map(|name| std::fs::read(folder.path().join(name)).unwrap());
    // A sample's first byte says which file it is.
    let samples: Vec<Vec<u8>> = (0..).zip(&files).map(|(i, file)| [&[i][..], file].concat()).collect();
    fuzz(&samples.iter().map(Vec::as_slice).collect::<Vec<_>>(), |bytes| {
        let (which, contents) =
            bytes.split_first().map_or((0, bytes), |(&first, rest)| (usize::from(first) % names.len(), rest));
        std::fs::write(folder.path().join(names[which]), contents).unwrap();
        let read = VectorSet::read(folder.path()).and_then(|set| set.check(true).map(drop));
        std::fs::write(folder.path().join(names[which]), &files[which]).unwrap();
        read
    });
}

#[test]
fn fuzz_name_maps() {
    let (set, folder) =
        (vectors(random_design(Stream::new(2, "")).unwrap(), 0, false).only(0).unwrap(), tempfile::tempdir().unwrap());
    let [wave, map] = ["model.vcd", "names"].map(|name| folder.path().join(name));
    write_trace(&set, &Hardware::of(&set.design).unwrap(), &wave, &crate::Compute::new()).unwrap();
    let options = DiffOptions { clock: None, map: Some(map.clone()), mapped_only: true, common_only: false, delay: 0 };
    fuzz(
        &[b"# scopes\ndmbp_tb.dut.u_sequencer dmbp_tb.dut.u_sequencer\ndmbp_tb.dut.rst_i = TOP.dmbp_tb.dut.rst_i\n"],
        |bytes| {
            std::fs::write(&map, bytes).unwrap();
            diff(&wave, &wave, &options).map(drop)
        },
    );
}
