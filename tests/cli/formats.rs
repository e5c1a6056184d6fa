//! Files that users stored with each format version. The samples in `tests/formats` are never written again.

use crate::Scratch;

#[test]
fn version_1_of_every_format_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v1/* .");
    scratch.ok("dmbp check vectors && dmbp cosim vectors --simulator icarus --traffic plain");
    for design in ["design.toml", "whole-design.toml"] {
        scratch.says(0, &format!("dmbp rtl --design {design} --out rtl"), "5/6/8 bits, scale 10, half-even, Z = 13/32");
    }
    scratch.ok("dmbp plot result.jsonl result.csv floor.jsonl --out all.svg");

    // The stored counts must be those of today's frames, or merging and resuming would mix two different runs.
    let run = "dmbp sim --design design.toml --ebn0 3,4 --min-errors 50 --seed 2 --json";
    let today = scratch.ok(run);
    for stored in ["result.jsonl", "shard-0.jsonl shard-1.jsonl"] {
        let (merged, points) = (scratch.json(&format!("dmbp merge {stored} --json")), scratch.json(run));
        assert_eq!(merged.len(), points.len());
        // Later releases count more, which a merge of these cannot know.
        for (merged, point) in merged.iter().zip(&points) {
            assert!(merged.as_object().unwrap().iter().all(|(key, value)| value.is_null() || point[key] == *value));
        }
    }
    assert_eq!(scratch.ok(&format!("{run} --checkpoint checkpoint.jsonl")), today);

    scratch.ok("dmbp retry result.jsonl --design design.toml --max-iter 100");

    // The first release searched with other simulations, so its measurements are only kept.
    let before = scratch.read("explore/measurements.jsonl");
    scratch.ok("dmbp explore --design design.toml --target-wer 0.05 --max-loss 1 --no-floor --out explore");
    assert!(scratch.read("explore/measurements.jsonl").starts_with(&before));
    let keys = |name: &str| {
        let result: serde_json::Value = serde_json::from_str(&scratch.read(name)).unwrap();
        let parts = [&result, &result["reference"], &result["candidates"][0]];
        parts.iter().flat_map(|part| part.as_object().unwrap().keys().cloned()).collect::<Vec<_>>()
    };
    assert!(keys("explore.json").iter().all(|key| keys("explore/result.json").contains(key)));
}

#[test]
fn version_2_of_vector_sets_opens() {
    let scratch = Scratch::new();
    scratch.says(0, "dmbp check tests/formats/v2/vectors", "rescue on a 16 by 28 matrix and array:3:2");
    scratch.ok("cp -r tests/formats/v2/* .");
    scratch.ok("dmbp check known-bits && dmbp cosim known-bits --simulator icarus --traffic plain");
    scratch
        .ok("dmbp check layout && dmbp compare layout --bits layout/expected_bits.txt --sums layout/expected_sums.txt");
}

#[test]
fn version_3_of_vector_sets_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v3/* .");
    scratch.says(0, "dmbp check vectors", "input table 9/3/-3/-9/0/3");
    scratch.ok("dmbp cosim vectors --simulator icarus --traffic plain");
    scratch.says(
        0,
        "dmbp rtl --design design.toml --out rtl",
        "phi rule at llr-scale 3, second phase after 8, layer order 2/0/1",
    );
}

#[test]
fn version_4_of_vector_sets_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v4/* .");
    scratch.ok("dmbp check vectors && dmbp cosim vectors --simulator icarus --traffic plain");
}

#[test]
fn version_5_of_vector_sets_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v5/* .");
    scratch.ok(
        "dmbp check fillers && dmbp check encoder && dmbp cosim fillers encoder --simulator icarus --traffic plain",
    );
    scratch.says(0, "dmbp rtl --design design.toml --out rtl", "wrote dmbp_decoder_axi");
}

#[test]
fn version_6_of_vector_sets_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v6/* .");
    scratch.says(0, "dmbp check vectors", "second phase after 1 with bias");
    scratch.ok("dmbp cosim vectors --simulator icarus --traffic plain");
}

#[test]
fn what_tune_wrote_opens_and_so_do_the_keys_that_came_with_it() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v1-tuned/* .");
    scratch.says(0, "dmbp check sticky", "sticky-sums");
    let stored = &scratch.json("cat tune.json")[0];
    let point = &scratch.json("dmbp sim --design tuned.toml --ebn0 3 --max-frames 1 --json")[0];
    assert!(stored["design"].as_object().unwrap().iter().all(|(key, value)| point["design"][key] == *value));
    let today = &scratch.json("dmbp tune --design tuned.toml --target-wer 0.1 --out again.toml --json")[0];
    for (stored, today) in [(stored, today), (&stored["codes"][0], &today["codes"][0])] {
        assert!(stored.as_object().unwrap().keys().all(|key| today.get(key).is_some()));
    }
}

/// These formats have gained keys since their first samples, and have kept their version.
#[test]
fn version_1_with_the_later_keys_opens() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v1-later-keys/* .");
    scratch.says(0, "dmbp rtl --design core.toml --out rtl && ls rtl", "radio_decoder.sv");
    scratch.ok("dmbp vectors --design core.toml --no-directed --out set && cp options.toml rtl");
    scratch.ok("dmbp cosim set --rtl rtl --simulator icarus --traffic plain");
    scratch.ok("dmbp plot result.jsonl floor.jsonl --out all.svg");

    let run = "dmbp sim --design link.toml --esn0 9,10 --min-errors 50 --json";
    let today = scratch.ok(run);
    assert_eq!(scratch.ok("dmbp merge result.jsonl --json"), today);
    assert_eq!(scratch.ok(&format!("{run} --checkpoint checkpoint.jsonl")), today);

    // A run needs some of the stored measurements, and does not make those again.
    let measured = |folder: &str| scratch.json(&format!("cat {folder}/measurements.jsonl"));
    let stored = measured("explore");
    let explore = "dmbp explore --design small.toml --target-wer 0.05 --max-loss 1 --no-floor --out";
    scratch.ok(&format!("{explore} explore && {explore} afresh"));
    let is_stored = |line: &serde_json::Value| stored.iter().any(|old| old["what"] == line["what"]);
    let resumed = measured("explore");
    assert!(resumed.starts_with(&stored) && !resumed[stored.len()..].iter().any(is_stored));
    assert!(measured("afresh").iter().any(is_stored));
}

#[test]
fn version_1_of_design_files_with_origins_opens() {
    let scratch = Scratch::new();
    let rtl = "dmbp rtl --design tests/formats/v1-origins/design.toml --out rtl";
    scratch.says(0, rtl, "after 42, at most 50 iterations\nwrote radio_decoder");
    scratch.says(0, &format!("{rtl} --max-iter 30"), "second phase after 25");
}

#[test]
fn a_later_version_is_refused_by_its_number() {
    let scratch = Scratch::new();
    scratch.ok("cp -r tests/formats/v1/* .");
    scratch.replace("vectors/manifest.json", "\"version\":1", "\"version\":7");
    scratch.replace("result.jsonl", "\"version\":1", "\"version\":2");
    scratch.says(2, "dmbp check vectors", "dmbp-vectors version 7");
    scratch.says(2, "dmbp merge result.jsonl", "result.jsonl:1: dmbp-sim version 2");
}
