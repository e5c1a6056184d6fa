//! A user's RTL through file lists, macros and parameters.

use crate::Scratch;

/// Our decoder as `mine`, which ends the simulation unless its macros and parameters are all as expected.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .ok("dmbp rtl --design testvectors/example --out ip && mkdir -p 'my src/inc' lib && mv ip/dmbp_reply.sv lib");
    scratch.ok("sed -i '/dmbp_decoder/d; /dmbp_reply/d' ip/files.f && mv ip/dmbp_decoder.sv 'my src/top.sv'");
    scratch.replace("my src/top.sv", "module dmbp_decoder", "module mine");
    scratch.replace("my src/top.sv", "endmodule", "`include \"mine.svh\"\nendmodule");
    scratch.write(
        "my src/inc/mine.svh",
        "parameter GAIN = 0;\nparameter NAME = \"\";\n\
         initial if (GAIN != -3 || NAME != \"a);`b\" || `FROM_LIST + `FROM_FLAG != 12) $finish;\n",
    );
    scratch.write(
        "all.f",
        "// The project\n+define+FROM_LIST=5+FROM_FLAG=0\n-F ip/files.f\n-y lib\n\"+incdir+$SOURCES/inc\"\n${SOURCES}/top.sv\n",
    );
    scratch
}

const RUN: &str = "SOURCES='my src' dmbp cosim testvectors/example --traffic plain --no-reproduction --top mine -f all.f \
    --define 'FROM_FLAG=3 + 4' --parameter 'NAME=a);`b' --simulator";

#[test]
fn lists_macros_and_parameters_reach_both_simulators() {
    let scratch = project();
    for simulator in ["icarus", "verilator"] {
        scratch.ok(&format!("{RUN} {simulator} --parameter GAIN=-3"));
        scratch.says(2, &format!("{RUN} {simulator} --parameter GAIN=-3 --parameter GIAN=1"), "GIAN");
    }
    scratch.says(1, &format!("{RUN} icarus --parameter GAIN=3"), "before the bench had passed");
}

#[test]
fn compile_errors_cite_the_users_own_paths() {
    for (file, from, place) in
        [("my src/inc/mine.svh", "NAME =", "inc/mine.svh:2"), ("my src/top.sv", "wire", "top.sv:")]
    {
        let scratch = project();
        scratch.replace(file, &format!(" {from}"), " = = ");
        for simulator in ["icarus", "verilator"] {
            let said = scratch.run(&format!("{RUN} {simulator}")).stderr;
            assert!(said.contains(&format!(" my src/{place}")) && !said.contains("dmbp-link"), "{said}");
        }
    }
}

/// Our decoder without `dmbp_reply` in its list. `ip` still has the right one, and so do the files named `good`.
fn libraries() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .ok("dmbp rtl --design testvectors/example --out ip && sed -i /dmbp_reply/d ip/files.f && mkdir good bad both");
    scratch.ok("sed 's/? min2 : min1/? min1 : min2/' ip/dmbp_reply.sv > bad/dmbp_reply.sv && cp ip/dmbp_reply.sv good");
    scratch.ok("cp good/dmbp_reply.sv both/dmbp_reply.v && cp bad/dmbp_reply.sv both && cp ip/dmbp_reply.sv good.v");
    scratch.ok("cat bad/dmbp_reply.sv ip/dmbp_ram.sv > bad.v");
    scratch
}

fn check_lists(simulator: &str, lists: &[(&str, &str)]) {
    let scratch = libraries();
    for (list, file) in lists {
        scratch.write("all.f", format!("-F ip/files.f {list}"));
        let line = format!(
            "dmbp cosim testvectors/example -f all.f --traffic plain --no-reproduction --simulator {simulator}"
        );
        let is_bad = file.starts_with("bad") || *file == "both/dmbp_reply.sv";
        let result: serde_json::Value =
            serde_json::from_str(&scratch.expect(is_bad.into(), &(line + " --json"))).unwrap();
        let files_of = |name: &str| {
            let modules = result["modules"].as_array().unwrap().iter();
            modules.filter(|module| module["name"] == name).map(|module| &module["file"]).collect::<Vec<_>>()
        };
        assert_eq!(files_of("dmbp_reply"), [file], "{list}");
        assert_eq!(files_of("dmbp_ram"), ["ip/dmbp_ram.sv"], "{list}");
    }
}

const LISTS: [(&str, &str); 8] = [
    ("-y bad -y good", "bad/dmbp_reply.sv"),
    ("-y both +libext+.sv+.v", "both/dmbp_reply.sv"),
    ("-v good.v bad/dmbp_reply.sv", "bad/dmbp_reply.sv"),
    ("-y good -v bad.v -v good.v", "bad.v"),
    ("-y good -y bad", "good/dmbp_reply.sv"),
    ("-y bad -y both +libext+.v", "both/dmbp_reply.v"),
    ("-v good.v -v bad.v", "good.v"),
    ("-v bad.v good.v", "good.v"),
];

#[test]
fn icarus_tests_the_module_that_the_list_selects() {
    check_lists("icarus", &LISTS);
}

#[test]
fn verilator_tests_the_module_that_the_list_selects() {
    check_lists("verilator", &LISTS[..4]);
}

#[test]
fn the_report_names_each_modules_file_and_two_of_one_name_are_refused() {
    let (scratch, line) = (libraries(), "dmbp cosim testvectors/example --rtl ip --no-reproduction --simulator");
    scratch.says(1, &format!("{line} icarus -f <(echo -y bad)"), "module dmbp_reply is in bad/dmbp_reply.sv");
    for simulator in ["icarus", "verilator"] {
        scratch.says(2, &format!("{line} {simulator} --source good.v --source bad/dmbp_reply.sv"), "dmbp_reply");
    }
}
