//! The Verilog bench on its own, with no `dmbp` to check its files first.

use crate::Scratch;

#[test]
fn the_bench_fails_on_each_missing_empty_or_short_file() {
    let scratch = Scratch::new();
    scratch.ok("cp -r testvectors/toward-zero good && dmbp rtl --design good --out good");
    // Verilator cannot build in a folder whose name has a space.
    scratch.ok(
        "here=$PWD; work=$(mktemp -d) && cp good/* $work && cd $work && \
         iverilog -g2012 -DDMBP_LAYERS -s dmbp_tb -o \"$here/bench.vvp\" -c files.f dmbp_tb.sv && \
         MAKEFLAGS= verilator --cc --exe --build -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0 VM_PARALLEL_BUILDS=0' --prefix Vbench --top-module dmbp_tb -Wno-lint \
           -DDMBP_LAYERS -f files.f dmbp_tb.sv main.cpp && cp obj_dir/Vbench \"$here\"; status=$?; rm -r $work; exit $status",
    );
    for simulator in ["vvp -n ../bench.vvp", "../Vbench"] {
        scratch.says(0, &format!("cd good && {simulator}"), "dmbp_tb: PASS");
        for file in ["llr", "sums", "bits", "control", "status", "layer_s", "layer_q", "code"] {
            for damage in ["rm", "truncate -s 0", "sed -i '$d'", "sed -i '1s/^/f/'"] {
                let output = scratch
                    .run(&format!("rm -rf set && cp -r good set && cd set && {damage} {file}.hex && {simulator}"));
                let named = output.stdout.contains(&format!("FAIL: {file}.hex is missing, short or malformed"));
                assert!(
                    output.status != 0 && named && !output.stdout.contains("PASS"),
                    "{damage} {file}, {simulator}: {}",
                    output.stdout
                );
            }
        }
    }
}
