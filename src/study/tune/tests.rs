use super::waterfall::Comparison;
use super::*;
use crate::design::DesignRequest;
use crate::files::keys;
use crate::study::sim::{Plan, Simulation};

fn settings(pairs: &[(&str, &str)]) -> Settings {
    keys::parse(pairs, &keys::known::<Settings>()).unwrap()
}

fn tuned(code: &str, given: &[(&str, &str)], threads: u32) -> Tuned {
    let mut design = DesignRequest { settings: settings(given), ..DesignRequest::default() };
    design.code.code = Some(code.to_owned());
    let request = TuneRequest { target_wer: Some(0.1), time_limit: None, seed: 3 };
    request.run(&FamilyRequest { design, codes: None }, &Compute::new().threads(threads)).unwrap()
}

fn wer(design: &Design, ebn0_db: f64) -> f64 {
    let plan = Plan { seed: 77, min_errors: Some(1500), max_frames: None, shard: None };
    Simulation::new(design, plan, &Compute::new()).unwrap().point(ebn0_db).unwrap().counts.word_error_rate().value
}

#[test]
fn it_beats_a_bad_default_and_plain_simulation_confirms_its_figures() {
    let given = [("decoder", "min-sum"), ("max-iter", "10")];
    let found = tuned("nr:2:8", &given, 2);
    let (design, code) = (found.family.first(), &found.codes[0]);
    let (ebn0_db, loss_db) = (code.ebn0_db.unwrap(), code.loss_db.unwrap());
    assert!(found.complete && design.phi.is_some() && loss_db < 0.2, "{design}: {loss_db}");
    assert!((wer(design, ebn0_db) / 0.1 - 1.0).abs() < 0.25);
    let reference = sum_product(design.code(), &settings(&given)).unwrap();
    assert!((wer(&reference, ebn0_db - loss_db) / 0.1 - 1.0).abs() < 0.25);
    assert!(wer(&Design::new(design.code(), &settings(&given)).unwrap(), ebn0_db) > 0.25);
}

#[test]
fn the_threads_change_nothing_and_what_is_given_stays() {
    let given = [("check-rule", "min"), ("factor", "7/8"), ("msg-bits", "5"), ("channel", "flash"), ("reads", "3")];
    let [one, three] = [1, 3].map(|threads| tuned("array:11:3", &given, threads));
    let design = one.family.first();
    assert_eq!((design.settings(), one.codes[0].loss_db), (three.family.first().settings(), three.codes[0].loss_db));
    assert_eq!((design.phi, design.factor, design.msg.bits()), (None, Some(0.875), 5));
    assert_eq!(design.link_settings.levels.as_ref().map(Vec::len), Some(2));
}

#[test]
fn narrow_inputs_get_a_table_that_beats_even_steps() {
    let found = tuned("array:13:3", &[("llr-bits", "2")], 2);
    let (design, ebn0_db) = (found.family.first(), found.codes[0].ebn0_db.unwrap());
    assert!(design.word_bits() == 2 && design.input_table.is_some_and(|table| table.levels().len() == 4), "{design}");
    let even = Design::new(design.code(), &settings(&[("decoder", "rescue"), ("llr-bits", "2")])).unwrap();
    assert!(wer(&even, ebn0_db) > 1.3 * wer(design, ebn0_db));
}

/// Two iterations against fifty lose what a long simulation of both says, within the interval, on nearly every seed.
#[test]
fn the_interval_of_a_loss_holds_the_truth() {
    let code = Code::load("array:11:3").unwrap();
    let [few, many] = ["2", "50"].map(|limit| Design::new(&code, &settings(&[("max-iter", limit)])).unwrap());
    let compare = |errors: f64, seed: u64| {
        Comparison::new([&few, &many], 0.05, errors, (3.0, seed), &Compute::new()).unwrap().loss_db
    };
    let truth = compare(20_000.0, 0).value;
    let held = (1..=40).map(|seed| compare(200.0, seed)).filter(|loss| (loss.low..loss.high).contains(&truth)).count();
    assert!(truth > 0.3 && held >= 34, "{truth}: {held}");
}
