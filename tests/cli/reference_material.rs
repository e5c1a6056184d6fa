//! Public codes and published curves, which are kept beside the project in `../shared`.

#[cfg(feature = "standard-codes")]
mod standards;

use crate::{Scratch, root};
use std::io::Write;

/// A scratch folder in which `codes`, `curves` and `standards` lead to the material, if it is there.
fn with_material(test: &str) -> Option<Scratch> {
    let (shared, scratch) = (root().join("../shared"), Scratch::new());
    if !shared.join("codes/INDEX.tsv").exists() {
        // Past the test harness, which hides what a passing test prints.
        std::io::stderr().write_all(format!("{test}: skipped, since ../shared is absent\n").as_bytes()).unwrap();
        return None;
    }
    ["codes", "curves", "standards"]
        .iter()
        .for_each(|name| std::os::unix::fs::symlink(shared.join(name), scratch.path(name)).unwrap());
    Some(scratch)
}

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines().skip(1).map(|line| line.split('\t').collect())
}

#[test]
fn every_indexed_file_is_read_right_or_refused() {
    let Some(scratch) = with_material("indexed files") else { return };
    for row in rows(&scratch.read("codes/INDEX.tsv")) {
        let line = format!(
            "dmbp code info codes/{} --json {}",
            row[0],
            if row[5].is_empty() { String::new() } else { format!("--circulant {}", row[5]) }
        );
        let refusal = match row[0] {
            "802.11n.alist" => "12 of a section's 648 lists are missing",
            "5G_bg1.csv" | "5G_bg2.csv" => "nr:GRAPH:LIFTING",
            "nearEarthParity.txt" => "The formats that are read",
            _ => "",
        };
        if refusal.is_empty() {
            let info = &scratch.json(&line)[0];
            assert_eq!(["n", "m", "edges", "rank"].map(|field| info[field].to_string()), row[1..5], "{}", row[0]);
        } else {
            scratch.says(2, &line, refusal);
        }
    }
}

#[test]
fn different_files_of_one_code_agree() {
    let Some(scratch) = with_material("equal codes") else { return };
    scratch.ok("dmbp vectors --code codes/WIFI_540_648.alist --no-sweeps --out a && dmbp vectors --code codes/N648_R56.qc --no-sweeps --out b && diff -r a b");
    let fingerprint = |code: &str| scratch.json(&format!("dmbp code info {code} --json"))[0]["fingerprint"].clone();
    assert_eq!(fingerprint("codes/WIMAX_288_576.alist"), fingerprint("codes/wimax_576_0.5.alist --reverse-shifts"));
    assert_ne!(fingerprint("codes/WIMAX_288_576.alist"), fingerprint("codes/wimax_576_0.5.alist"));
}

#[cfg(feature = "standard-codes")]
#[test]
fn built_in_codes_equal_the_public_tables() {
    let Some(scratch) = with_material("built-in codes") else { return };
    for graph in [1, 2] {
        let table = scratch.read(&format!("codes/5G_bg{graph}.csv"));
        for (set, size) in [256, 384, 320, 224, 288, 352, 208, 240].into_iter().enumerate() {
            let ours = scratch.ok(&format!("dmbp code export nr:{graph}:{size} --format qc --puncture none"));
            let shifts: Vec<&str> =
                ours.lines().skip(1).flat_map(str::split_whitespace).filter(|shift| *shift != "-1").collect();
            let theirs = table
                .lines()
                .skip(2)
                .map(|line| (line.split(';').nth(2 + set).unwrap().parse::<u32>().unwrap() % size).to_string());
            assert_eq!(shifts, theirs.collect::<Vec<_>>(), "base graph {graph}, set {set}");
        }
    }
    let blocks: Vec<String> =
        scratch.read("codes/nearEarthParity.txt").lines().map(|line| line.replace(", ", "+")).collect();
    assert_eq!(
        scratch.ok("dmbp code export ccsds-c2 --format qc").split_whitespace().skip(3).collect::<Vec<_>>(),
        blocks
    );
}

#[test]
fn the_wifi_code_matches_in_both_simulators_within_its_cycle_target() {
    let Some(scratch) = with_material("Wi-Fi RTL") else { return };
    let rtl = &scratch.json("dmbp rtl --code codes/N648_R56.qc --out rtl --json")[0];
    assert!(rtl["cycles_per_iteration"].as_u64().unwrap() <= 132);
    scratch.ok("dmbp vectors --code codes/N648_R56.qc --max-iter 8 --frames 3 --no-sweeps --out set");
    scratch.ok("dmbp cosim set --simulator icarus --traffic plain && dmbp cosim set");
}

#[test]
fn published_error_rates_are_met_within_their_statistical_error() {
    let Some(scratch) = with_material("published curves") else { return };
    let mut tested = std::collections::BTreeSet::new();
    for row in rows(&scratch.read("curves/published.tsv")) {
        let (Ok(rate), Ok(errors)) = (row[6].parse::<f64>(), row[7].parse::<f64>()) else { continue };
        let decoder = match row[1] {
            "SPA" => "sum-product".to_owned(),
            "MS" => "min-sum-float".to_owned(),
            "NMS" => format!("min-sum-float --factor {}", row[4]),
            _ => continue,
        };
        let schedule = match row[2] {
            "BP_FLOODING" => "flooding",
            "BP_HORIZONTAL_LAYERED" => "layered",
            _ => continue,
        };
        if (0.01..0.1).contains(&rate) && tested.insert((row[0].to_owned(), row[1].to_owned(), schedule)) {
            let flags = format!(
                "--code codes/{} --decoder {decoder} --schedule {schedule} --max-iter {} --ebn0 {}",
                row[0], row[3], row[5]
            );
            let ours = &scratch.json(&format!("dmbp sim {flags} --min-errors 150 --json"))[0];
            let spread = (1.0 / errors + 1.0 / ours["frame_errors"].as_f64().unwrap()).sqrt();
            println!("{flags}: {} against {rate}", ours["wer"]);
            assert!(
                (ours["wer"].as_f64().unwrap() / rate).ln().abs() < 3.0 * spread,
                "{flags}: {} against {rate}",
                ours["wer"]
            );
        }
    }
    assert!(tested.len() >= 6);
}

#[test]
fn explore_rejects_an_over_scaled_design_for_its_floor() {
    let Some(scratch) = with_material("over-scaled designs") else { return };
    let grid = "--channel bsc --z 3/8 --grid scale=12,24 --max-size 6 --effort 20";
    let target = "--target-wer 0.02 --max-loss 0.5 --floor-ebn0 10 --floor-below 1e-13";
    let found = &scratch.json(&format!("dmbp explore --code codes/mackay_1057_244.alist {grid} {target} --json"))[0];
    let candidates = found["candidates"].as_array().unwrap();
    let verdict =
        |scale: f64| &candidates.iter().find(|c| c["decoder"] == "dmbp" && c["scale"] == scale).unwrap()["verdict"];
    assert_eq!([verdict(12.0), verdict(24.0)], ["meets", "floor"]);
}

#[test]
fn the_lightest_codewords_of_10gbase_t_are_found_by_its_symmetries() {
    let Some(scratch) = with_material("the codewords of 10GBASE-T") else { return };
    let found = &scratch.json("dmbp floor --code codes/10GBPS*.alist --codewords --ebn0 5.5 --effort 300 --json")[0];
    assert_eq!(found["codewords"][0]["weight"], 14);
    let bound = found["curve"][0]["codeword_bound"].as_f64().unwrap();
    assert!((1e-17..9e-17).contains(&bound), "{bound}");
}
