use super::*;
use crate::study::sim::{Plan, Simulation};

fn compute() -> Compute {
    Compute::new().threads(2)
}
const GOAL: Goal = Goal {
    target_wer: 0.02,
    reference: Reference::DmbpFloat,
    max_loss: 0.15,
    floor_factor: 10.0,
    floor_below: None,
    floor_ebn0: None,
    floor_rber: None,
    no_floor: true,
};

fn search(grid: &[&str], goal: Goal, out: &std::path::Path, seconds: f64) -> Exploration {
    let grid: Vec<Axis> = grid.iter().map(|axis| axis.parse().unwrap()).collect();
    let (sets, time_limit) = (SearchLimits { max_size: 4, max_odd: None, effort: 1 }, Duration::from_secs_f64(seconds));
    let effort = Effort { out: out.to_owned(), grid, time_limit, synth: false, seed: 1, sets };
    explore(&Code::load("array:11:3").unwrap(), &Settings::default(), goal, &effort, &compute()).unwrap().unwrap()
}

#[test]
fn the_choice_is_the_cheapest_that_holds_and_a_cut_search_resumes_to_it() {
    let folder = tempfile::tempdir().unwrap();
    let whole = search(&[], GOAL, &folder.path().join("whole"), 1e4);
    let chosen = whole.recommended.as_ref().unwrap();
    let plan = Plan { seed: 77, min_errors: Some(2000), max_frames: None, shard: None };
    let wer = |design, ebn0_db| {
        Simulation::new(design, plan, &compute()).unwrap().point(ebn0_db).unwrap().counts.word_error_rate()
    };
    let reference = wer(&whole.reference.design, whole.reference.ebn0_db);
    assert!(wer(&chosen.design, whole.reference.ebn0_db + GOAL.max_loss).low <= reference.high);
    assert!((reference.value / GOAL.target_wer - 1.0).abs() < 0.3);
    assert!(whole.complete && chosen.verdict == Verdict::Meets && chosen.confirmed);
    assert!(whole.candidates.iter().all(|c| c.memory_bits >= chosen.memory_bits || c.verdict != Verdict::Meets));
    assert!(whole.candidates.iter().any(|c| c.verdict == Verdict::Loss));
    assert_eq!(whole.best.iter().map(|best| best.decoder).collect::<Vec<_>>(), ["min-sum", "rescue", "dmbp"]);

    let state = folder.path().join("cut");
    let cut = search(&[], GOAL, &state, 1e-9);
    assert!(!cut.complete && cut.candidates.iter().all(|candidate| candidate.verdict != Verdict::Meets));
    let before = std::fs::read_to_string(state.join("measurements.jsonl")).unwrap();
    assert_eq!(serde_json::to_value(search(&[], GOAL, &state, 1e4)).unwrap(), serde_json::to_value(&whole).unwrap());
    assert!(std::fs::read_to_string(state.join("measurements.jsonl")).unwrap().starts_with(&before));
}

#[test]
fn an_absolute_floor_rejects_a_design_that_the_waterfall_accepts() {
    let folder = tempfile::tempdir().unwrap();
    let goal = Goal { max_loss: 3.0, floor_below: Some(2e-5), floor_ebn0: Some(7.0), no_floor: false, ..GOAL };
    // One iteration cannot undo what a full run can.
    let found = search(&["max-iter=1,50"], goal, &folder.path().join("state"), 1e4);
    let verdict =
        |limit| found.candidates.iter().find(|c| c.decoder == "dmbp" && c.design.max_iter == limit).unwrap().verdict;
    assert_eq!([verdict(50), verdict(1)], [Verdict::Meets, Verdict::Floor]);
    let bound = found.reference.codeword_bound.unwrap();
    assert!(found.candidates.iter().filter_map(|candidate| candidate.floor).all(|floor| floor >= bound));
}

#[test]
fn a_floor_is_undecided_unless_its_whole_interval_is_on_one_side() {
    use crate::study::Estimate;
    use crate::study::floor::Doubt;
    use candidate::Standing::{Met, Missed, Open};
    let around = |value: f64| Estimate { value, low: 0.8 * value, high: 1.25 * value };
    let standing = |value: f64, doubt, limit| {
        judge::floor_standing(&lab::Measured { wer: around(value), doubt, ..Default::default() }, limit, true)
    };
    let floors = [0.05, 0.5, 0.9, 1.4, 2.0];
    assert_eq!(floors.map(|floor| standing(floor, None, around(1.0))), [Met, Met, Open, Open, Missed]);
    let rough = Some(Doubt::HeavyTail);
    assert_eq!(floors.map(|floor| standing(floor, rough, around(1.0))), [Met, Open, Open, Open, Missed]);
    assert_eq!(standing(100.0, None, Estimate { high: f64::INFINITY, ..around(1.0) }), Open);
}

#[test]
fn a_bad_axis_is_refused() {
    assert!(
        ["width=3", "msg-bits", "msg-bits=4.5", "rounding=up", "z=a"].iter().all(|axis| axis.parse::<Axis>().is_err())
    );
}
