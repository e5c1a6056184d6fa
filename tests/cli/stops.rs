//! Signals, locks and limits: nothing is lost in a long run, and nothing is left behind.

use crate::Scratch;
use rand::{RngExt, SeedableRng};

/// Job control keeps a shell from making its background jobs ignore Ctrl-C.
fn stopped(scratch: &Scratch, command: &str, signal: &str, seconds: f64) -> i32 {
    let line =
        format!("set -m; TMPDIR=$PWD/tmp {command} > /dev/null & sleep {seconds:.3}; kill -{signal} $!; wait $!");
    scratch.run(&format!("mkdir -p tmp; {line}")).status
}

/// Runs a command in the background until a condition holds, and then `then`.
fn when(command: &str, condition: &str, then: &str) -> String {
    format!("set -m; {command} & for i in $(seq 3000); do {condition} && break; sleep 0.02; done; {then}")
}

fn debris(scratch: &Scratch) -> String {
    scratch.ok("find . -name '.dmbp-*' ! -name .dmbp-files -o -path './tmp/*'")
}

/// Each command writes over an older result. What it leaves must be the old result or the new, and its next run must end
/// with what a run that was never stopped writes.
#[test]
fn a_stop_at_any_moment_leaves_what_was_stored_whole() {
    let sim = "dmbp sim --code array:11:3 --ebn0 4,5 --max-frames 3e5 --threads 1";
    let explore =
        "dmbp explore --code array:7:3 --grid msg-bits=5,6 --target-wer 0.1 --max-loss 1 --no-floor --threads 1";
    // A command, the flags of the older run, what shows that its output is whole, and the files to compare.
    let cases = [
        (
            "dmbp vectors --code array:13:3 --frames 300 --no-sweeps --out out".to_owned(),
            "--seed 2",
            "dmbp check out",
            "out/*",
        ),
        (
            "dmbp rtl --code array:13:3 --out out".to_owned(),
            "--msg-bits 5",
            "dmbp code info --design out && cd out && sha256sum -c .dmbp-files",
            "out/*",
        ),
        (
            "dmbp trace testvectors/half-away --out out.vcd".to_owned(),
            "--frame 1",
            "dmbp diff out.vcd out.vcd",
            "out.vcd",
        ),
        (
            format!("{sim} --checkpoint state.jsonl --out out.jsonl"),
            "--time-limit 0.001",
            "dmbp merge state.jsonl out.jsonl --json || dmbp plot state.jsonl --out a.svg",
            "out.jsonl",
        ),
        (
            "dmbp floor --code array:7:3 --ebn0 7 --max-frames 2e4 --effort 1 --out out.jsonl --save-failures out"
                .to_owned(),
            "--seed 2",
            "dmbp plot out.jsonl --out a.svg && dmbp check out",
            "out.jsonl out/*",
        ),
        (
            "dmbp tune --code array:7:3 --target-wer 0.1 --out out.toml".to_owned(),
            "--max-iter 3",
            "dmbp code info --design out.toml",
            "out.toml",
        ),
        (
            format!("{explore} --out out"),
            "--seed 2",
            "dmbp code info --design out && cd out && sha256sum -c .dmbp-files",
            "out/design.toml",
        ),
        (
            "dmbp slurm --code array:7:3 --ebn0 4 --shards 2 --dry-run --out out".to_owned(),
            "--seed 2",
            "dmbp code info --design out && cd out && sha256sum -c .dmbp-files",
            "out/design.toml",
        ),
    ];
    let mut random = rand::rngs::Xoshiro256PlusPlus::seed_from_u64(1);
    for (command, older, is_whole, files) in cases {
        let (scratch, started) = (Scratch::new(), std::time::Instant::now());
        let expected = Scratch::new().ok(&format!("{command} > /dev/null && cat {files} | sha256sum"));
        let seconds = started.elapsed().as_secs_f64();
        for signal in ["INT", "TERM", "HUP", "KILL"] {
            scratch.ok(&format!("rm -f state.jsonl; {command} {older}"));
            let moment = random.random_range(0.0..seconds);
            stopped(&scratch, &command, signal, moment);
            assert!(
                signal == "KILL" || debris(&scratch).is_empty(),
                "{command}, {signal} at {moment}: {}",
                debris(&scratch)
            );
            scratch.ok(is_whole);
            assert_eq!(scratch.ok(&format!("{command} > /dev/null && cat {files} | sha256sum")), expected, "{command}");
            assert_eq!(scratch.ok("rm -rf tmp") + &debris(&scratch), "", "{command}, {signal} at {moment}");
        }
    }
}

#[test]
fn a_commit_that_a_kill_cut_short_is_finished_by_the_next_reader() {
    let scratch = Scratch::new();
    let vectors = "dmbp vectors --code array:5:3 --no-directed";
    scratch
        .ok(&format!("{vectors} --out set && {vectors} --seed 2 --frames 3 --out new && cp -r new set/.dmbp-killed"));
    scratch.ok("mv set/.dmbp-killed/llr.hex set && mkdir set/.dmbp-early && touch set/.dmbp-early/bits.hex");
    scratch.ok("dmbp check set && diff -r set new");
}

#[test]
fn writers_of_one_folder_take_turns() {
    let scratch = Scratch::new();
    let vectors = "dmbp vectors --code array:5:3 --no-directed --seed $seed --frames $seed --out set";
    scratch.ok(&format!(
        "for seed in $(seq 12); do ({vectors} && dmbp check set || touch failed) & done; wait; ! test -e failed"
    ));
    assert_eq!(debris(&scratch), "");
}

#[test]
fn a_signal_that_was_ignored_stays_so_and_a_checkpoint_has_one_run() {
    let scratch = Scratch::new();
    let sim = "dmbp sim --code array:11:3 --threads 1 --min-errors 1e9 --checkpoint state.jsonl";
    let second =
        format!("kill -HUP $!; {sim} --ebn0 3 2> second; sleep 0.3; kill -0 $! && touch alive; kill $!; wait $!");
    scratch.expect(130, &when(&format!("nohup {sim} --ebn0 5"), "test -e state.jsonl", &second));
    assert!(scratch.path("alive").exists() && scratch.read("second").contains("another run is using it"));
    assert_eq!(debris(&scratch), "");
}

#[test]
fn a_stop_ends_the_simulator_and_what_it_started() {
    let scratch = Scratch::new();
    scratch.ok("mkdir tmp bin; printf '#!/bin/sh\\nsleep 600 &\\necho $! > \"%s/pid\"\\nwait\\n' \"$PWD\" > bin/vvp; chmod +x bin/vvp");
    let cosim = "PATH=$PWD/bin:$PATH TMPDIR=$PWD/tmp dmbp cosim testvectors/example --simulator icarus";
    scratch.expect(143, &when(cosim, "test -s pid", "kill $!; wait $!"));
    scratch.ok("sleep 0.2; ! ps -o stat= -p $(cat pid) | grep -v Z");
    assert_eq!(debris(&scratch), "");
}

/// Each of these would take minutes or never end.
#[test]
fn slow_decoders_keep_the_time_limit() {
    let scratch = Scratch::new();
    let sim = "timeout -s KILL 60 dmbp sim --time-limit 0.2 --threads 1 --json";
    for design in
        ["wifi:648:1/2 --decoder lp --ebn0 1.5", "wifi:1944:1/2 --decoder sum-product --max-iter 65535 --ebn0=-3"]
    {
        assert_eq!(scratch.json(&format!("{sim} --code {design}"))[0]["complete"], false);
    }
}

#[test]
fn what_would_be_refused_at_the_end_is_refused_at_once() {
    let scratch = Scratch::new();
    scratch.ok("mkdir out; echo mine | tee out/report.html out/llr.hex");
    let endless = "--code array:47:4 --time-limit 1e6 --target-wer 1e-9";
    scratch.says(2, &format!("timeout 60 dmbp explore {endless} --out out"), "report.html: exists");
    let floor = "timeout 60 dmbp floor --code array:47:4 --ebn0 7 --accuracy 0.01 --max-frames 1e12";
    scratch.says(2, &format!("{floor} --save-failures out"), "llr.hex: exists");

    let slurm = "dmbp slurm --ebn0 4 --max-frames 100 --shards 2 --dry-run --out job --code";
    scratch.ok(&format!("{slurm} array:7:3 && SLURM_ARRAY_TASK_ID=1 sh job/array.sh && {slurm} array:7:3"));
    scratch.says(2, &format!("{slurm} array:5:3"), "another design");
    scratch.says(0, "dmbp code info --design job", "array:7:3");

    for flag in ["--random", "--random-cores", "designs/array-awgn.toml --frames"] {
        scratch.says(2, &format!("dmbp cosim {flag} 4000000000"), "up to 1e6");
    }
    scratch.says(2, "timeout 60 dmbp diff /dev/zero /dev/zero", "must be a plain file");
}

#[test]
fn a_trace_is_larger_than_the_memory_that_writes_it() {
    let scratch = Scratch::new();
    scratch.ok(
        "dmbp vectors --code array:47:4 --no-early-stop --max-iter 120 --ebn0 2 --frames 1 --no-directed --out set",
    );
    let bytes = scratch.ok("ulimit -d 40000; set -o pipefail; dmbp trace set --out /dev/stdout | wc -c");
    assert!(bytes.trim().parse::<u64>().unwrap() > 50_000_000, "{bytes}");
}
