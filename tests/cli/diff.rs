//! `diff` passes only what it has compared.

use crate::Scratch;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.ok("cp tests/fixtures/benches/*.vcd .");
    scratch
}

#[test]
fn changes_after_a_time_that_goes_back_are_not_dropped() {
    let line = "cp flags.vcd b.vcd; printf '#1\\n1,\\n' >> b.vcd; dmbp diff flags.vcd b.vcd";
    scratch().says(2, line, "the time goes back");
}

#[test]
fn slices_are_paired_by_their_bits() {
    let scratch = scratch();
    scratch.says(0, "dmbp diff flags.vcd flags.vcd", "no difference in 5 cycles");
    scratch.says(1, "sed 's/^0,$/1,/' flags.vcd > b.vcd; dmbp diff flags.vcd b.vcd", "tb.flag[9]: 0 against 1");
    scratch.says(1, "dmbp diff slices_0.vcd slices_1.vcd", "tb.d[0]: 0 against 1");
    scratch.says(1, "sed 's/d \\[0\\]/d [2]/' slices_0.vcd > b.vcd; dmbp diff slices_0.vcd b.vcd", "such as tb.d[0]");

    // The same bits as one vector.
    scratch.ok("sed '/d \\[1\\]/d; /^0#/d; s/1 \" d \\[0\\]/2 \" d [1:0]/; s/^1\"/b01 \"/' slices_1.vcd > whole.vcd");
    scratch.ok("dmbp diff whole.vcd slices_1.vcd && dmbp diff slices_1.vcd whole.vcd");
    scratch.says(1, "dmbp diff whole.vcd slices_0.vcd", "tb.d[0]: 1 against 0");
}

#[test]
fn reals_and_strings_are_compared() {
    let scratch = scratch();
    scratch.says(1, "dmbp diff real_a.vcd real_b.vcd", "tb.gain: 1.5 against 2.5");
    scratch.says(0, "dmbp diff real_a.vcd real_a.vcd", "2 signals compared");
    scratch.ok("for f in a b; do sed 's/real 64/string 1/; s/^r/s/' real_$f.vcd > $f.vcd; done");
    scratch.says(1, "dmbp diff a.vcd b.vcd", "tb.gain: \"1.5\" against \"2.5\"");
}

#[test]
fn what_is_not_compared_is_said() {
    let scratch = scratch();
    scratch.ok("sed 's/^0%/x%/' slices_0.vcd > one.vcd; sed 's/^0\\([\"%#]\\)/x\\1/' slices_0.vcd > all.vcd");
    scratch.says(0, "dmbp diff one.vcd slices_0.vcd", "never gives a value to 1, such as tb.q");
    scratch.says(2, "dmbp diff all.vcd slices_1.vcd", "nothing to compare");
    scratch.says(0, "sed '/ gain /d; /^r/d' real_a.vcd > less.vcd; dmbp diff less.vcd real_b.vcd", "has 1 more");
}

#[test]
fn vhdls_values_count_as_verilogs() {
    let scratch = scratch();
    scratch.says(2, "dmbp diff all_undefined.vcd all_undefined.vcd", "nothing to compare");
    scratch.ok("dmbp diff undefined_start.vcd plain.vcd");
    scratch.says(1, "dmbp diff plain.vcd undefined_start.vcd", "against xxxx");
    scratch.ok("sed 's/bUUUU/bW-UX/; s/b0101/bLHLH/; s/^0!/L!/; s/^1!/H!/' undefined_start.vcd > weak.vcd");
    scratch.says(0, "dmbp diff weak.vcd plain.vcd", "no difference in 2 cycles");
    scratch.says(1, "sed -i s/bLHLH/bLHLL/ weak.vcd; dmbp diff weak.vcd plain.vcd", "0100 (4) against 0101 (5)");
}

#[test]
fn an_unnamed_top_scope_is_dropped() {
    let scratch = scratch();
    scratch.ok("dmbp diff plain.vcd unnamed_top.vcd && dmbp diff unnamed_top.vcd plain.vcd");
    scratch.says(1, "sed -i s/b0101/b0111/ plain.vcd; dmbp diff unnamed_top.vcd plain.vcd", "  tb.q: 0101");
}

#[test]
fn the_waveform_librarys_remarks_stay_out_of_the_json() {
    let scratch = scratch();
    // NVC gives each signal its VHDL type. The library remarks on this one, a character.
    scratch.replace("plain.vcd", "$var wire 4", "$attrbegin misc 02 CHARACTER 1039 $end\n$var wire 4");
    let output = scratch.run("dmbp diff plain.vcd plain.vcd --json");
    assert!(output.stderr.contains("Character"), "{}", output.stderr);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&output.stdout).unwrap()["equal"], true);
}

#[test]
fn a_signal_of_billions_of_bits_is_refused_in_little_memory() {
    let scratch = Scratch::new();
    let head = "$scope module t $end $var wire 1 ! clk $end $var wire 4000000000 # w $end $upscope $end";
    scratch.write("wide.vcd", format!("{head} $enddefinitions $end\n#0\n0!\nb0 #\n#5\n1!\nb1 #\n"));
    scratch.says(2, "ulimit -v 1048576; dmbp diff wide.vcd wide.vcd", "t.w has 4000000000 bits");
}
