//! `dmbp tune`, the named designs, the note that leads to them, and the report of `explore`.

use crate::Scratch;

fn errors(scratch: &Scratch, flags: &str) -> u64 {
    scratch.json(&format!("dmbp sim {flags} --min-errors 1e6 --json"))[0]["frame_errors"].as_u64().unwrap()
}

#[test]
fn the_note_on_a_poor_default_gives_a_command_that_mends_it() {
    let scratch = Scratch::new();
    let link = "--code nr:2:6 --decoder min-sum --max-iter 8 --modulation qam16";
    let said = scratch.run(&format!("dmbp sim {link} --ebn0 4 --max-frames 1")).stderr;
    let command = said.lines().find_map(|line| line.split_once("run: ")).unwrap().1;
    let tuned = &scratch.json(&format!("{command} --target-wer 0.1 --json"))[0];
    let at = format!("--ebn0 {} --max-frames 2000", tuned["codes"][0]["ebn0_db"]);
    assert!(2 * errors(&scratch, &format!("--design design.toml {at}")) < errors(&scratch, &format!("{link} {at}")));
    assert_eq!((&tuned["design"]["max-iter"], &tuned["design"]["modulation"]), (&8.into(), &"qam16".into()));
    for quiet in ["--design design.toml", "--code nr:2:6 --decoder min-sum --offset 1", "--code array:47:4"] {
        assert!(!scratch.run(&format!("dmbp sim {quiet} --ebn0 4 --max-frames 1")).stderr.contains("dmbp tune"));
    }
}

#[test]
fn a_tuned_family_keeps_its_hardware_and_passes_in_rtl() {
    let scratch = Scratch::new();
    scratch.write(
        "given.toml",
        "codes = 'nr:2:4:8,nr:2:6:8'\ndecoder = 'rescue'\nmsg-bits = 6\nmax-iter = 4\nprefix = 'radio'\n",
    );
    scratch.says(0, "dmbp tune --design given.toml --target-wer 0.2 --out tuned.toml", "nr:2:6:8:6");
    assert!(scratch.read("tuned.toml").contains("prefix = \"radio\""));
    scratch.ok(
        "dmbp vectors --design tuned.toml --no-directed --out set && dmbp cosim set --simulator icarus --traffic plain",
    );
}

#[test]
fn it_refuses_what_it_cannot_tune_and_keeps_its_time_limit() {
    let scratch = Scratch::new();
    scratch.says(2, "dmbp tune --code array:7:3 --decoder sum-product --out a.toml", "not for sum-product");
    scratch.says(2, "dmbp tune --code nr:1:4 --rate-match 100 --rv 2 --out a.toml", "cannot decode even without noise");
    let endless = "timeout 60 dmbp tune --code wifi:1944:1/2 --target-wer 1e-6 --time-limit 0.5 --out a.toml";
    scratch.says(2, endless, "the time ran out");
    assert!(!scratch.path("a.toml").exists());
}

#[test]
fn a_given_escape_keeps_its_second_phase() {
    let line = "dmbp tune --code array:7:4 --escape bias --max-iter 20 --target-wer 0.1 --out tuned.toml --json";
    assert_eq!(Scratch::new().json(line)[0]["design"]["rescue-after"], 14);
}

#[test]
fn named_designs_need_no_checkout() {
    let scratch = Scratch::new();
    for (name, code) in
        [("nr", "nr:1:8"), ("ar4ja", "ar4ja:1/2:1024"), ("dvbs2", "dvbs2:1/2:short"), ("ccsds-c2", "ccsds-c2")]
    {
        let sim = |design: &str| {
            scratch.ok(&format!("dmbp sim --design {design} --code {code} --ebn0 4 --max-frames 1 --json"))
        };
        assert_eq!(sim(name), sim(&format!("designs/{name}.toml")));
    }
    scratch.ok("dmbp rtl --design array-awgn --out array-awgn");
    scratch.says(2, "dmbp rtl --design nrr --out rtl", "the named designs are ar4ja");
    scratch.ok("cp tests/formats/v1/whole-design.toml nr");
    scratch.says(0, "dmbp rtl --design nr --out rtl", "half-even");
}

#[test]
fn rescues_default_suits_the_lowest_rates() {
    let scratch = Scratch::new();
    for link in
        ["dvbs2:1/4:short --ebn0 1.2", "dvbs2:1/4:short --channel bsc --ebn0 4.6", "nr:2:128 --channel bsc --ebn0 2.6"]
    {
        assert!(errors(&scratch, &format!("--decoder rescue --max-frames 64 --code {link}")) < 4, "{link}");
    }
    scratch.says(0, "dmbp sim --decoder rescue --code nr:2:128 --ebn0 3 --max-frames 1", "factor 1, offset 3");
}

#[test]
fn the_width_report_says_what_it_shows() {
    let scratch = Scratch::new();
    let link = "--code array:11:3 --modulation qam16 --max-iter 3";
    let goal = "--target-wer 0.1 --max-loss 0.3 --reference sum-product --time-limit 8";
    let found = &scratch.json(&format!("dmbp explore {link} {goal} --out out --json"))[0];
    for candidate in found["candidates"].as_array().unwrap() {
        let number = |key: &str| candidate[key].as_f64().unwrap();
        assert_eq!(number("wer"), number("errors") / number("frames"));
        assert!(candidate["decoder"] != "rescue" && candidate["loss_db"] == candidate["sum_product_loss_db"]);
    }
    let (reference, page) = (found["reference"]["ebn0_db"].as_f64().unwrap(), scratch.read("out/report.html"));
    assert!(
        found["deepest"]["ebn0_db"].as_f64().unwrap() >= reference && found["deepest"]["frames"].as_u64() > Some(0)
    );
    for words in
        ["qam16, exact demapper, at most 3 iterations", "<th>llr-scale</th>", "layered sum-product", " bits\n</text>"]
    {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("Dashed lines are estimates") && !page.contains("-0.00"));
}
