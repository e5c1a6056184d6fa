//! Simulations as processes: killed, sharded, saved and drawn.

mod links;

use crate::Scratch;

const RUN: &str = "dmbp sim --code array:11:3 --ebn0 4,5.5 --min-errors 100 --seed 5 --json";

#[test]
fn a_killed_run_resumes_to_the_same_counts() {
    let scratch = Scratch::new();
    // The scalar core is slow enough to be caught in the second point, and gives the same counts.
    let start = format!("set -m; {RUN} --checkpoint run.jsonl --isa scalar --threads 1 > /dev/null & run=$!;");
    let saved = |scratch: &Scratch| scratch.json("cat run.jsonl")[1]["position"].as_u64().unwrap();
    let mut position = 0;
    for (signal, status) in [("KILL", 137), ("INT", 130), ("TERM", 130)] {
        let moved =
            format!("tail -n +2 run.jsonl | grep -q . && ! grep -q '\"position\":{position},' <(tail -n 1 run.jsonl)");
        scratch.expect(
            status,
            &format!(
                "{start} until {moved}; do kill -0 $run || exit 9; sleep 0.05; done; kill -{signal} $run; wait $run"
            ),
        );
        assert!(saved(&scratch) > position && scratch.json("cat run.jsonl")[1]["complete"] == false);
        position = saved(&scratch);
    }
    assert_eq!(scratch.ok(&format!("{RUN} --checkpoint run.jsonl")), scratch.ok(RUN));
}

#[test]
fn slurm_scripts_give_the_local_result() {
    let scratch = Scratch::new();
    let flags = "--code array:11:3 --ebn0 3,4 --min-errors 100";
    scratch.ok(&format!("dmbp slurm {flags} --shards 3 --dry-run --out \"a job's \\$(folder)\""));
    scratch.ok("for task in 0 1 2; do SLURM_ARRAY_TASK_ID=$task sh a*/array.sh || exit; done; sh a*/merge.sh");
    assert_eq!(scratch.ok("cat a*/result.jsonl"), scratch.ok(&format!("dmbp sim {flags} --json")));
}

#[test]
fn saved_failures_fail_in_the_core_and_match_the_rtl() {
    let scratch = Scratch::new();
    let point =
        &scratch.json("dmbp sim --code array:7:3 --max-iter 5 --ebn0 3 --max-frames 200 --save-failures sim --json")[0];
    let frames = scratch.json("dmbp check sim --json");
    assert_eq!(point["frame_errors"], frames.len());
    assert_eq!(point["undetected"], frames.iter().filter(|frame| frame["success"] == true).count());
    let weights = scratch
        .json("dmbp floor --code array:7:3 --max-iter 5 --channel bsc --max-weight 3 --save-failures floor --json");
    assert_eq!(weights.iter().map(|row| row["patterns"].as_u64().unwrap()).collect::<Vec<_>>(), [49, 1176, 18424]);
    assert!(scratch.json("dmbp check floor --json").iter().any(|frame| frame["success"] == false));
    scratch.ok("dmbp cosim sim floor --simulator icarus --traffic plain");
}

#[test]
fn users_text_stays_text_in_plots_and_tables() {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/diagonals.qc '=a,\"<b>&.qc'");
    scratch.ok("dmbp sim --code =a* --ebn0 2:2:8 --max-frames 500 --csv --out a.jsonl > a.csv");
    let mut table = csv::Reader::from_path(scratch.path("a.csv")).unwrap();
    let column = table.headers().unwrap().iter().position(|name| name == "design").unwrap();
    assert_eq!(
        table.records().filter(|row| row.as_ref().unwrap()[column].starts_with("dmbp on =a,\"<b>&.qc")).count(),
        4
    );
    scratch.ok("dmbp plot a.csv --title '</svg>' --out a.svg && dmbp plot a.jsonl --title '</svg>' --out b.svg && cmp a.svg b.svg");
    let svg = scratch.read("a.svg");
    let texts: Vec<String> = roxmltree::Document::parse(&svg)
        .unwrap()
        .descendants()
        .filter_map(|n| n.text())
        .map(|t| t.trim().to_owned())
        .collect();
    assert!(
        ["</svg>", "1e-1"].iter().all(|text| texts.contains(&text.to_string()))
            && texts.iter().any(|t| t.contains("\"<b>&.qc"))
    );

    scratch.ok("dmbp explore --code =a* --grid msg-bits=7,8 --target-wer 0.05 --max-loss 0.5 --no-floor --out found");
    let page = scratch.read("found/report.html");
    assert!(page.contains("&lt;b&gt;&amp;.qc") && !page.contains("<b>") && !page.contains("src="));
    scratch.ok("rm =a* && dmbp cosim found/design.toml --simulator icarus --traffic plain --frames 2");
}

#[cfg(feature = "standard-codes")]
#[test]
fn sum_product_equals_ldpc_toolbox_frame_by_frame() {
    use ldpc_toolbox::decoder::factory::{DecoderFactory, DecoderImplementation};
    use rand::{RngExt, SeedableRng};
    let scratch = Scratch::new();
    let matrix = ldpc_toolbox::sparse::SparseMatrix::from_alist(&scratch.ok("dmbp code export array:13:3")).unwrap();
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut llr = || (1.0 + 0.6 * random.sample::<f64, _>(rand_distr::StandardNormal)) * 2.0 / 0.36;
    let frames: Vec<Vec<f64>> = (0..200).map(|_| (0..169).map(|_| llr()).collect()).collect();
    scratch.write("llr.txt", frames.iter().map(|frame| format!("{frame:?}\n")).collect::<String>());
    for (schedule, implementation) in
        [("flooding", DecoderImplementation::Phif64), ("layered", DecoderImplementation::HLPhif64)]
    {
        let ours = scratch.json(&format!(
            "dmbp decode --code array:13:3 --decoder sum-product --schedule {schedule} --max-iter 8 --json llr.txt"
        ));
        let mut peer = implementation.build_decoder(matrix.clone());
        assert!(ours.len() == 200 && (20..180).contains(&ours.iter().filter(|frame| frame["success"] == true).count()));
        for (frame, ours) in frames.iter().zip(ours) {
            let theirs = peer.decode(frame, 8);
            let (Ok(output) | Err(output)) = &theirs;
            assert_eq!(ours["bits"], output.codeword.iter().map(u8::to_string).collect::<String>());
            assert!(ours["success"] == theirs.is_ok() && ours["iterations"] == output.iterations.max(1));
        }
    }
}

#[test]
fn results_are_neither_overwritten_nor_confused() {
    let scratch = Scratch::new();
    let run = "dmbp sim --code array:7:3 --decoder sum-product --ebn0 3 --max-frames 200";
    scratch.ok(&format!("{run} --out a.jsonl && {run} --puncture 0-6 --out b.jsonl"));
    let retry = "dmbp retry a.jsonl --code array:7:3 --decoder sum-product+lp";
    scratch.says(2, &format!("{retry} --out ./a.jsonl"), "also reads this file");
    scratch.ok("dmbp code export array:7:3 --out my.qc");
    scratch.says(2, "dmbp sim --code my.qc --ebn0 3 --out my.qc", "also reads this file");
    scratch.says(2, "dmbp plot a.jsonl --out b.jsonl", "must end in .svg");
    scratch.says(2, &format!("{run} --isa scalar"), "--isa scalar is for fixed-point decoders");
    scratch.ok("dmbp plot a.jsonl b.jsonl --out two.svg");
    assert_eq!(scratch.read("two.svg").matches(": sum-product on array:7:3").count(), 2);
}

#[test]
fn every_floor_comes_with_its_codeword_bound() {
    let scratch = Scratch::new();
    // Two checks on each of 9 bits: the 9 codewords of weight 4 are the rectangles of a 3 by 3 grid.
    let listed = &scratch.json("dmbp floor --code array:3:2 --codewords --ebn0 10 --json")[0];
    assert_eq!((&listed["codewords"][0]["weight"], &listed["codewords"][0]["count"]), (&4.into(), &9.into()));
    let sampled = &scratch.json("dmbp floor --code array:3:2 --ebn0 10 --max-frames 20000 --out f.jsonl --json")[0];
    let census = scratch.json("dmbp floor --code array:3:2 --channel bsc --crossover 0.001 --json").pop().unwrap();
    assert_eq!(sampled["codeword_bound"], listed["curve"][0]["codeword_bound"]);
    for point in [sampled, &census["curve"][0]] {
        let bound = point["codeword_bound"].as_f64().unwrap();
        assert!(bound > 0.0 && point["wer_low"].as_f64().unwrap() >= bound);
    }
    scratch.ok("dmbp plot f.jsonl --out f.svg");
    assert!(scratch.read("f.svg").contains("codeword bound"));
}

#[test]
fn the_classes_of_a_simulation_hold_all_its_failures() {
    let lines =
        Scratch::new().json("dmbp sim --code array:7:3 --decoder min-sum --ebn0 4 --min-errors 200 --classes --json");
    let endings = lines[1]["endings"].as_array().unwrap();
    let count = |ending: &serde_json::Value| ending["failures"].as_u64().unwrap();
    assert_eq!(lines[0]["frame_errors"], endings.iter().map(count).sum::<u64>());
    // A wrong codeword has no odd check, and this code has none of fewer than 6 bits.
    let codewords = endings.iter().filter(|ending| ending["b"] == 0 && ending["a"] != 0);
    assert!(codewords.clone().all(|ending| ending["a"].as_u64().unwrap() >= 6));
    assert!(codewords.map(count).sum::<u64>() >= lines[0]["undetected"].as_u64().unwrap().max(1));
}

#[test]
fn a_search_that_runs_out_of_time_logs_its_steps_and_says_what_is_open() {
    let scratch = Scratch::new();
    let search = "dmbp explore --code tests/fixtures/small.qc --target-wer 0.02 --max-loss 0.5 --time-limit 0.001";
    let found = &scratch.json(&format!("{search} --threads 1 --json 2> log"))[0];
    assert!(scratch.read("log").contains("finding the floating-point waterfall"));
    assert_eq!((&found["complete"], &found["recommended"]["verdict"]), (&false.into(), &"undecided".into()));
    // DMBP's default for this code has messages of 7 bits.
    assert!(found["recommended"]["msg_bits"].as_u64().unwrap() <= 7);
}

#[test]
fn a_floor_in_flash_is_shown_as_rber_and_its_tables_need_a_flag() {
    let scratch = Scratch::new();
    let link = "--code array:7:3 --channel flash --reads 3 --shorten 4";
    let short = scratch.ok(&format!("dmbp floor {link} --ebn0 8 --effort 1 --max-frames 20000"));
    assert!(short.contains("8 (RBER ") && short.contains("failures end in") && short.lines().count() < 10, "{short}");
    let long = scratch.ok(&format!("dmbp floor {link} --rber 0.003 --effort 1 --max-frames 20000 --details"));
    assert!(long.contains("RBER 0.003: ") && long.contains("absorbing sets") && long.contains("codewords"), "{long}");

    let explore = format!("dmbp explore {link} --grid msg-bits=7 --target-wer 0.05 --max-loss 2 --time-limit 5");
    let found = scratch.ok(&format!("{explore} --floor-below 0.01 --floor-rber 0.02"));
    assert!(found.contains("(RBER 2.00e-2)"), "{found}");
    let refusal = scratch.run("dmbp explore --code array:7:3 --floor-rber 0.02");
    assert!(refusal.status == 2 && refusal.stderr.contains("bsc or flash"), "{}", refusal.stderr);
}
