use super::*;
use crate::code::Code;
use crate::compute::Compute;
use crate::compute::Isa;
use crate::design::Design;
use std::path::{Path, PathBuf};

const PLAN: Plan = Plan { seed: 3, min_errors: Some(150), max_frames: Some(30_001), shard: None };

fn design(decoder: &str) -> Design {
    Design::builder(&Code::load("array:11:3").unwrap()).decoder(decoder).max_iter(10).build().unwrap()
}

fn simulation(design: &Design, plan: Plan, threads: u32, isa: Isa) -> Simulation {
    Simulation::new(design, plan, &Compute::with(Some(threads), isa)).unwrap()
}

/// The first point ends on its error count, and the second on its frame count.
fn sweep(mut simulation: Simulation, checkpoint: Option<&Path>, start: &Point) -> Vec<Point> {
    simulation.checkpoint = checkpoint.map(|path| Checkpoint::open(path, start).unwrap());
    [4.0, 5.5].map(|ebn0_db| simulation.point(ebn0_db).unwrap()).to_vec()
}

fn run(design: &Design, plan: Plan, checkpoint: Option<&Path>) -> Vec<Point> {
    sweep(simulation(design, plan, 2, Isa::Auto), checkpoint, &Point::new(design, 4.0, plan).unwrap())
}

#[test]
fn counts_do_not_depend_on_threads_or_instructions() {
    for decoder in ["dmbp", "algorithm-e+sum-product"] {
        let design = design(decoder);
        let expected = run(&design, PLAN, None);
        assert!(
            expected[0].counts.frame_errors >= 150
                && expected[0].counts.frames < 30_001
                && expected[1].counts.frames == 30_001
        );
        for (threads, isa) in (1..).zip(Isa::available().into_iter().chain((decoder == "dmbp").then_some(Isa::Scalar)))
        {
            assert_eq!(sweep(simulation(&design, PLAN, threads, isa), None, &expected[0]), expected, "{isa:?}");
        }
    }
}

fn shards(folder: &Path, count: u64, peers: bool) -> (Vec<PathBuf>, u64) {
    let (design, mut frames) = (design("dmbp"), 0);
    let run_shard = |index| {
        let (plan, path) =
            (Plan { shard: Some(Shard { index, count }), ..PLAN }, folder.join(format!("{count}-{index}.jsonl")));
        let mut simulation = simulation(&design, plan, 1, Isa::Auto);
        simulation.peers = peers.then(|| folder.to_owned());
        frames += sweep(simulation, Some(&path), &Point::new(&design, 4.0, plan).unwrap())[0].counts.frames;
        path
    };
    ((0..count).map(run_shard).collect(), frames)
}

#[test]
fn merged_shards_equal_the_whole_run() {
    let expected = run(&design("dmbp"), PLAN, None);
    for count in [1, 3, 7] {
        let [alone, together] = [false, true].map(|peers| {
            let folder = tempfile::tempdir().unwrap();
            let (paths, frames) = shards(folder.path(), count, peers);
            assert_eq!(merge(&paths).unwrap(), expected);
            frames
        });
        assert!(count == 1 || together < alone, "peers saved nothing: {together} against {alone}");
    }
}

#[test]
fn merging_adds_seeds_and_refuses_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, points: &[Point]| {
        std::fs::write(folder.path().join(name), Point::to_lines(points).unwrap()).unwrap();
        folder.path().join(name)
    };
    let [first, second] = [3, 4].map(|seed| run(&design("dmbp"), Plan { seed, ..PLAN }, None));
    let (a, b, other) = (write("a", &first), write("b", &second), write("other", &run(&design("min-sum"), PLAN, None)));
    let both = merge(&[a.clone(), b.clone()]).unwrap();
    assert_eq!(both[0].counts.bit_errors, first[0].counts.bit_errors + second[0].counts.bit_errors);
    let parts = shards(folder.path(), 2, false).0;
    let cases = [
        (vec![a.clone(), a.clone()], "counted twice"),
        (vec![write("both", &both), b], "seed 4 at 4 dB would be counted twice"),
        (vec![a.clone(), parts[0].clone(), parts[1].clone()], "counted twice"),
        (vec![parts[0].clone(), parts[1].clone(), parts[1].clone()], "counted twice"),
        (vec![parts[1].clone()], "shard 0/2 of seed 3 at 4 dB is missing"),
        (vec![a, other], "other:1: a different design"),
    ];
    for (paths, expected) in cases {
        let message = merge(&paths).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_checkpoint_goes_on_to_higher_limits_and_refuses_another_run() {
    let (design, folder) = (design("dmbp"), tempfile::tempdir().unwrap());
    let path = folder.path().join("run.jsonl");
    run(&design, Plan { min_errors: Some(20), max_frames: Some(999), ..PLAN }, Some(&path));
    assert_eq!(run(&design, PLAN, Some(&path)), run(&design, PLAN, None));
    let refusal = |design: &Design, plan| {
        Checkpoint::open(&path, &Point::new(design, 4.0, plan).unwrap()).err().unwrap().to_string()
    };
    assert!(refusal(&design, Plan { seed: 9, ..PLAN }).contains("another seed"));
    assert!(refusal(&design, Plan { min_errors: Some(5), ..PLAN }).contains("higher limits"));
    assert!(refusal(&Design { max_iter: 3, ..design }, PLAN).contains("another design"));
}

#[test]
fn undetected_errors_are_split_by_likelihood() {
    // Unlimited MILP is maximum likelihood, so its errors are all at least as likely. Algorithm E's are not.
    let counts = |decoder: &str| {
        let design = Design::builder(&Code::load("array:3:2").unwrap()).decoder(decoder).build().unwrap();
        let plan = Plan { min_errors: None, max_frames: Some(2000), ..PLAN };
        simulation(&design, plan, 2, Isa::Auto).point(1.0).unwrap().counts
    };
    let (best, rough) = (counts("milp"), counts("algorithm-e"));
    assert!(
        best.frame_errors > 50 && best.undetected_more_likely == best.frame_errors && best.undetected_less_likely == 0
    );
    assert!(rough.undetected_less_likely > 0 && rough.undetected_more_likely <= best.frame_errors);
}

#[test]
fn fuzz_result_files() {
    let folder = tempfile::tempdir().unwrap();
    let (paths, path) = (shards(folder.path(), 1, false).0, folder.path().join("mutant"));
    let point = merge(&paths).unwrap().swap_remove(0);
    let samples = [std::fs::read(&paths[0]).unwrap(), crate::report::point_csv(&point, true).unwrap().into_bytes()];
    crate::testing::fuzz(&samples.each_ref().map(Vec::as_slice), |bytes| {
        std::fs::write(&path, bytes).unwrap();
        let merged = merge(std::slice::from_ref(&path)).and_then(|points| Point::to_lines(&points));
        crate::report::error_rate_plot_on(
            Default::default(),
            "",
            &crate::report::read_curves(std::slice::from_ref(&path), &[], Default::default())?,
        )
        .or(merged)
        .map(drop)
    });
}

fn stored(design: &Design, plan: Plan, folder: &Path) -> PathBuf {
    let path = folder.join("first.jsonl");
    std::fs::write(&path, Point::to_lines(&run(design, plan, None)).unwrap()).unwrap();
    path
}

#[test]
fn a_retry_equals_simulating_every_frame() {
    let (folder, compute) = (tempfile::tempdir().unwrap(), &Compute::with(Some(2), Isa::Auto));
    for (first, second, max_iter) in
        [("dmbp", "dmbp", 40), ("sum-product", "sum-product+dmbp", 30), ("algorithm-e+dc", "algorithm-e+dc+lp", 10)]
    {
        let (path, second) = (stored(&design(first), PLAN, folder.path()), Design { max_iter, ..design(second) });
        for (retried, (_, before)) in retry(&path, &second, compute).unwrap().iter().zip(Point::read(&path).unwrap()) {
            assert_eq!(*retried, simulation(&second, retried.plan, 2, Isa::Auto).point(retried.ebn0_db).unwrap());
            assert_eq!(retried.counts.frames, before.counts.frames);
            assert!(retried.counts.frame_errors < before.counts.frame_errors);
        }
    }
}

#[test]
fn a_retry_that_would_flatter_is_refused() {
    let (folder, compute) = (tempfile::tempdir().unwrap(), &Compute::new().threads(1));
    let refusal = |path: &Path, design: Design| retry(path, &design, compute).unwrap_err().to_string();
    let path = stored(&design("dmbp+dc"), PLAN, folder.path());
    for other in [
        design("dc+dmbp"),
        design("dmbp"),
        Design { max_iter: 20, ..design("dmbp+dc") },
        Design { scale: 3.0, ..design("dmbp+dc+lp") },
    ] {
        assert!(refusal(&path, other).contains("first.jsonl:1: this result is of dmbp+dc"));
    }
    let mut point = run(&design("dmbp"), PLAN, None).remove(1);
    point.failing_frames[0] -= 1;
    std::fs::write(&path, Point::to_lines(&[point]).unwrap()).unwrap();
    assert!(refusal(&path, design("dmbp+dc")).contains("do not fail again"));
    let path = stored(&design("algorithm-e"), Plan { min_errors: Some(3000), ..PLAN }, folder.path());
    assert!(refusal(&path, design("algorithm-e+dmbp")).contains("lists 2000 of its"));
}
