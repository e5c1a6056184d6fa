use super::*;
use crate::decode::Isa;
use crate::study::sim::{Plan, Simulation};

const COMPUTE: Compute = Compute { threads: Some(2), isa: Isa::Auto };
const GOAL: Goal = Goal { target_wer: 0.02, max_loss: 0.07, floor_factor: 10.0, floor_ebn0: None, no_floor: true };

fn search(grid: &[&str], goal: Goal, state: &Path, seconds: f64) -> Exploration {
    let grid: Vec<Axis> = grid.iter().map(|axis| axis.parse().unwrap()).collect();
    let (sets, time_budget) = (SearchLimits { max_size: 4, ..SearchLimits::DEFAULT }, Duration::from_secs_f64(seconds));
    let effort = Effort { grid: &grid, seed: 1, time_budget, state, synthesize: false, sets, compute: COMPUTE };
    explore(&Code::load("array:11:3").unwrap(), &Settings::default(), goal, &effort).unwrap().unwrap()
}

#[test]
fn the_choice_is_the_cheapest_that_holds_and_a_cut_search_resumes_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let whole = search(&[], GOAL, &folder.path().join("whole"), 1e4);
    let chosen = whole.recommended.as_ref().unwrap();
    let plan = Plan { seed: 77, min_errors: Some(2000), max_frames: None, shard: None };
    let wer = |design, ebn0_db| {
        Simulation::new(design, plan, COMPUTE).unwrap().point(ebn0_db).unwrap().counts.word_error_rate()
    };
    assert!(wer(&chosen.design, whole.reference.ebn0_db + GOAL.max_loss).low <= GOAL.target_wer);
    assert!((wer(&whole.reference.design, whole.reference.ebn0_db).value / GOAL.target_wer - 1.0).abs() < 0.15);
    let cheaper: Vec<_> =
        whole.candidates.iter().filter(|c| c.decoder == "dmbp" && c.memory_bits < chosen.memory_bits).collect();
    assert!(whole.complete && !cheaper.is_empty() && cheaper.iter().all(|c| c.verdict != Verdict::Meets));
    assert!(whole.rival.is_some() && whole.candidates.iter().any(|c| !c.on_front));

    let state = folder.path().join("cut");
    assert!(!search(&[], GOAL, &state, 1e-9).complete);
    let before = std::fs::read_to_string(&state).unwrap();
    assert_eq!(serde_json::to_value(search(&[], GOAL, &state, 1e4)).unwrap(), serde_json::to_value(&whole).unwrap());
    assert!(std::fs::read_to_string(&state).unwrap().starts_with(&before));
}

#[test]
fn a_grid_rejects_a_design_for_its_floor_alone() {
    let folder = tempfile::tempdir().unwrap();
    let goal = Goal { max_loss: 3.0, floor_ebn0: Some(7.0), no_floor: false, ..GOAL };
    // One iteration cannot undo what a full run can.
    let found = search(&["max-iter=1,50"], goal, &folder.path().join("state"), 1e4);
    let verdict =
        |limit| found.candidates.iter().find(|c| c.decoder == "dmbp" && c.design.max_iter == limit).unwrap().verdict;
    assert_eq!([verdict(50), verdict(1)], [Verdict::Meets, Verdict::Floor]);
}

#[test]
fn a_bad_axis_is_refused() {
    assert!(
        ["width=3", "msg-bits", "msg-bits=4.5", "rounding=up", "z=a"].iter().all(|axis| axis.parse::<Axis>().is_err())
    );
}
