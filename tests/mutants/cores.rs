//! The cores that faults are planted in, each with a vector set of default frames.

use crate::rules::{Mutant, spelt_out};
use crate::support::Scratch;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};

/// Three 5G codes that share their shifts, have punctured columns and may choose their layers.
const NR: &str = "--codes nr:2:2:5,nr:2:4:5,nr:2:8:5 --decoder min-sum --llr-bits 4 --max-iter 2 --frames 3 \
    --no-sweeps --no-controls --layers --sent-inputs";

/// Words too wide for lookup tables, a Z above 1/2, and the rounding that no small set of rescue has.
const WIDE_RESCUE: &str = "--code array:5:3 --decoder rescue --llr-bits 7 --msg-bits 9 --sum-bits 10 --scale 30 \
    --factor 13/16 --offset 1 --z 19/32 --rounding half-even --rescue-after 1 --max-iter 4 --layers";

/// Reads that run far ahead of writes, and a Z that gives odd sums a half.
const UNEVEN: &str = "--code tests/fixtures/uneven.qc --decoder rescue --llr-bits 5 --msg-bits 6 --sum-bits 7 \
    --scale 6 --factor 3/4 --z 1/4 --rounding half-even --rescue-after 1 --max-iter 4 --layers";

const DIAGONALS: &str = "--code tests/fixtures/diagonals-5.qc --max-iter 4 --layers";
const APART: &str = "--code tests/fixtures/apart.qc --max-iter 3";
const APART_PHI: &str = "--code tests/fixtures/apart.qc --check-rule phi --max-iter 3 --no-sweeps";
/// Its copy of a result ends just as the first word arrives.
const EIGHT_COLUMNS: &str = "--code array:8:2 --max-iter 2 --no-sweeps";
/// An early stop can come between two diagonals of the first, and a test of the second can outlast a pass.
const DOUBLES: &str = "--code tests/fixtures/doubles.qc --max-iter 3 --frames 2 --no-sweeps";
const LONG_AND_SHORT: &str = "--codes array:3:2,nr:2:2:12 --decoder min-sum --max-iter 2 --frames 2";
const ONE_LAYER: &str = "--code array:3:1 --max-iter 3";
const FOLDABLE: &str = "--code array:15:2 --max-iter 3 --layers";

/// Codes of 2, 1 and 3 turns on six lanes, and one that lacks an edge in the first read of a layer.
const SEVERAL_FOLDS: &str = "--codes nr:2:12:5,nr:2:5:5,nr:2:9:5 --decoder min-sum --llr-bits 4 --max-iter 2 --frames 3 \
    --no-sweeps --sent-inputs";
const GAP: &str = "--code tests/fixtures/gap.alist --circulant 2 --max-iter 3";
const STAIRCASE: &str = "--code tests/fixtures/staircase.alist --circulant 4 --decoder min-sum --max-iter 2";

/// The files with parts that only folded cores and the forms of codes have.
const FOLDING: &[&str] = &[
    "transposer",
    "dealer",
    "collector",
    "select",
    "loader",
    "shape",
    "walker",
    "shifts",
    "context",
    "sequencer",
    "tester",
    "datapath",
    "lane",
];

/// Every check of the first can fail alone, and every edge of the other two reaches every limit. So these are the cores
/// in which single checks and edges get faults.
const FULL_RANK: &str = "--code nr:2:4:4 --max-iter 3";
const TIGHT: &str = "--code array:3:3 --llr-bits 5 --msg-bits 5 --sum-bits 6 --z 1/2 --max-iter 3";
const TIGHT_RESCUE: &str = "--code array:3:3 --decoder rescue --llr-bits 5 --msg-bits 5 --sum-bits 6 --factor 1 \
    --rescue-after 6 --max-iter 3";

/// Fillers in codes of 3 turns, 1 and 2, and in a code that is not folded.
const FILLERS: &str = "--codes nr:2:12:4,nr:2:3:4,nr:2:8:4,nr:1:2:4 --decoder min-sum --llr-bits 4 --max-iter 2 --frames 3 --no-sweeps \
    --frame-fillers";
const FILLED_DIAGONALS: &str =
    "--code tests/fixtures/diagonals-first.qc --max-iter 2 --frames 30 --no-sweeps --frame-fillers";
const FILLING: &[&str] = &["divider", "known", "shape", "loader", "context", "sequencer", "shifts", "datapath"];
const WRAPPER: &[&str] = &["axi", "reset", "packer", "keep", "sidebands"];
const WIDE_SUMS: &str = "--code array:5:3 --llr-bits 8 --max-iter 2 --frames 50 --no-sweeps";
/// So many short frames that the rare meetings of a stall and a frame's end come.
const CROWD: &str = "--code array:3:1 --max-iter 1 --frames 600 --no-sweeps";

/// Encoders: stray bits and runs within a part, frames that choose their layers, and accumulators.
const STRAY: &str = "--encoder --code array:15:3 --shorten 2-3,6,20-50 --frames 40";
const LISTED: &str = "--encoder --codes nr:2:12:6,nr:2:5:5,array:3:2 --frames 40 --no-sweeps";
const WOVEN: &str = "--encoder --codes dvbs2:8/9:short,dvbs2:5/6:short,array:3:2 --no-directed";
const STAIRS: &str = "--encoder --code tests/fixtures/staircase.alist --frames 40";
const SAME_STEPS: &str = "--encoder --codes nr:2:5:4,nr:2:3:4,array:2:1,array:4:3 --frames 10";
const ENCODER: &[&str] = &["runs", "intake", "funnel", "solver", "sender", "encoder", "packer"];

/// A set of `testvectors` or the flags for one, the options of the core, and the files that it is for, if not all.
const CORES: &[(&str, &str, &[&str])] = &[
    ("half-away", "", &[]),
    ("three-codes", "--in-flight 2", &[]),
    (DOUBLES, "--in-flight 2", &["context"]),
    (LONG_AND_SHORT, "--in-flight 2", &["context"]),
    ("rescue", "--sequencer queued", &[]),
    (DIAGONALS, "--in-flight 2", &["sequencer", "context", "queue", "tester", "datapath", "lane", "bit"]),
    (DIAGONALS, "--sequencer queued", &["sequencer", "context"]),
    ("toward-zero", "--in-flight 2", &["sequencer", "context", "queue", "tester", "datapath", "lane", "message"]),
    (UNEVEN, "--in-flight 2", &["queue", "datapath"]),
    ("rescue", "", &["sequencer", "message"]),
    (UNEVEN, "", &["datapath", "check", "min_sum_message"]),
    (FOLDABLE, "--lanes 5 --beat 4", &["loader", "gatherer", "splitter", "select"]),
    (FOLDABLE, "--lanes 5 --block-ram-words 0 --block-ram-bits 0", &["unloader", "splitter", "ram"]),
    (APART, "", &["sequencer", "check", "datapath"]),
    (ONE_LAYER, "", &["sequencer"]),
    (ONE_LAYER, "--sequencer queued", &["context"]),
    (EIGHT_COLUMNS, "--sequencer queued", &["sequencer"]),
    ("three-codes", "--beat 2", &["loader", "gatherer", "splitter", "shape"]),
    ("min-sum-offset", "", &["scale", "bit", "saturate"]),
    ("rescue-hard", "", &["scale", "bit", "min_sum_message"]),
    ("known-bits", "", &["datapath", "bit", "known"]),
    ("known-bits", "--sequencer queued", &["datapath", "known"]),
    ("half-even", "", &["dmbp_message"]),
    ("half-up", "", &["dmbp_message"]),
    ("floor", "", &["dmbp_message"]),
    ("narrow-sum", "", &["saturate", "bit"]),
    (WIDE_RESCUE, "", &["scale", "min_sum_message"]),
    (FULL_RANK, "", &["stop"]),
    (FULL_RANK, "--sequencer queued", &["tester"]),
    (TIGHT, "", &["bit", "dmbp_message"]),
    (TIGHT_RESCUE, "", &["min_sum_message", "sequencer"]),
    ("rescue-bias", "", &["lane"]),
    ("phi", "", &["phi_check", "lookup", "lane", "datapath"]),
    (APART_PHI, "", &["datapath"]),
    ("phi-rescue-table", "", &["phi_check", "lookup", "lane", "bit", "datapath"]),
    ("phi-rescue-table", "--in-flight 2", &["phi_check", "lane"]),
    (NR, "--in-flight 2 --sent-only --information-only", &["shifts", "shape", "bit", "queue", "sequencer", "datapath"]),
    ("form", "--in-flight 2", FOLDING),
    (SEVERAL_FOLDS, "--lanes 6 --in-flight 2 --sent-only", FOLDING),
    (SEVERAL_FOLDS, "--lanes 6 --beat 2", &["transposer", "dealer", "collector", "select"]),
    (GAP, "--beat 1", FOLDING),
    (STAIRCASE, "--beat 2", FOLDING),
    (FILLERS, "--lanes 4 --in-flight 2", FILLING),
    (FILLERS, "", FILLING),
    (FILLED_DIAGONALS, "--sequencer queued", &["known", "loader"]),
    ("three-codes", "--wrapper axi --beat 2", WRAPPER),
    (FILLERS, "--wrapper axi --lanes 4 --stream-bits 128 --in-flight 2", WRAPPER),
    (WIDE_SUMS, "--wrapper axi --beat 3", WRAPPER),
    ("phi-rescue-table", "--wrapper axi --stream-bits 8", WRAPPER),
    ("phi-rescue-table", "--wrapper axi --stream-bits 64 --beat 5", &["axi"]),
    ("--code array:5:2 --no-sweeps", "--wrapper axi --stream-bits 64 --beat 5", &["axi"]),
    ("--code array:4:2 --max-iter 1 --frames 100 --no-sweeps", "--wrapper axi --lanes 2 --beat 4", &["axi"]),
    (CROWD, "--wrapper axi --beat 3 --in-flight 2 --stream-bits 32", WRAPPER),
    (STRAY, "--lanes 5 --beat 3", ENCODER),
    (STRAY, "--beat 7", ENCODER),
    (LISTED, "--lanes 6 --beat 4", ENCODER),
    (LISTED, "--wrapper axi --stream-bits 16", &["axi", "keep", "sidebands", "intake", "solver", "sender"]),
    (STAIRS, "--beat 2 --lanes 4", &["weaver", "runs", "sender", "packer", "solver"]),
    (STAIRS, "--beat 13", &["packer"]),
    (STAIRS, "--beat 1", &["weaver"]),
    (WOVEN, "--beat 4 --lanes 30", &["weaver", "runs", "sender", "packer", "solver"]),
    (SAME_STEPS, "", &["intake", "solver"]),
    ("--encoder --code array:4:3", "--wrapper axi --stream-bits 16", &["solver"]),
    ("--encoder --code array:5:3 --frames 60", "--wrapper axi --stream-bits 16", &["axi", "solver"]),
    ("--encoder --code tests/fixtures/repeats.qc", "", &["solver"]),
];

/// These hold constants, types, and what only a bench uses.
const NOT_LOGIC: [&str; 4] = ["dmbp_pkg.sv", "dmbp_ops.sv", "dmbp_guarantees.sv", "dmbp_trace.sv"];

/// The lanes, columns and layers that get faults of their own. The first cores have no more, and use every signal.
const MOST_PLACES: usize = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    Lanes,
    Columns,
    Layers,
    Checks,
    Edges,
}

impl Size {
    pub fn rule(self) -> &'static str {
        ["lane", "column", "layer", "check", "edge"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Fate {
    /// At `--match outputs`.
    Caught,
    /// Only at `--match cycles`.
    CaughtInCycles,
    Survived,
    /// It changes code that this core leaves out.
    Absent,
    Malformed,
}

pub struct Core {
    pub folder: String,
    pub set: String,
    top: String,
    /// The names and texts of the handwritten sources that it is for.
    pub sources: Vec<(String, String)>,
    pub sizes: BTreeMap<Size, usize>,
    /// A digest of what Icarus compiles it to.
    compiled: Option<u64>,
    /// Whether it passes with no fault in it, once that has been tried.
    passes: OnceCell<bool>,
}

/// Writes every core into a folder of its own.
pub fn cores(scratch: &Scratch) -> Vec<Core> {
    let core = |(number, (flags, options, files)): (usize, (&str, &str, &[&str]))| {
        let folder = format!("core-{number}");
        let set = if flags.starts_with("--") { format!("set-{number}") } else { format!("testvectors/{flags}") };
        if flags.starts_with("--") {
            scratch.expect(0, &format!("dmbp vectors {flags} --out {set}"));
        }
        scratch.expect(0, &format!("dmbp rtl --design {set} {options} --out {folder}"));
        let read = |name: &str| scratch.read(&format!("{folder}/{name}"));
        let list = read("files.f");
        list.lines().for_each(|name| scratch.write(&format!("{folder}/{name}"), spelt_out(&read(name))));
        let sources = list.lines().filter(|name| !NOT_LOGIC.contains(name)).map(|name| (name.to_owned(), read(name)));
        let is_for_it = |name: &str| match files {
            // Only some cores use these.
            [] => !["gatherer", "dealer", "collector", "transposer", "phi_check", "lookup", "divider", "known"]
                .iter()
                .any(|file| name.contains(file)),
            _ => files.iter().any(|file| name.contains(file)),
        };
        let sources = sources.filter(|(name, text)| is_for_it(name) && !text.contains("Generated by dmbp")).collect();
        let package = read("dmbp_pkg.sv");
        let size = |name: &str| -> usize {
            package
                .split_once(&format!(" {name} = "))
                .map_or(0, |found| found.1.split(';').next().unwrap().parse().unwrap())
        };
        let in_all_lanes =
            |name: &str, sets: &[&str]| if sets.contains(&flags) { size(name) * size("LANES") } else { 0 };
        let sizes = BTreeMap::from([
            (Size::Lanes, size("LANES").min(MOST_PLACES)),
            (Size::Columns, size("COLUMNS").min(MOST_PLACES)),
            (Size::Layers, size("LAYERS").min(MOST_PLACES)),
            (Size::Checks, in_all_lanes("LAYERS", &[FULL_RANK])),
            (Size::Edges, in_all_lanes("CIRCULANTS", &[TIGHT, TIGHT_RESCUE])),
        ]);
        let top = read("dmbp.core").split_once("toplevel: ").unwrap().1.lines().next().unwrap().to_owned();
        let core = Core { folder, set, top, sources, sizes, compiled: None, passes: OnceCell::new() };
        Core { compiled: core.compile(scratch), ..core }
    };
    CORES.iter().copied().enumerate().map(core).collect()
}

impl Core {
    /// A digest of the compiled core without the addresses in it, or `None` if it does not compile.
    fn compile(&self, scratch: &Scratch) -> Option<u64> {
        let line = format!("cd {} && iverilog -g2012 -s {} -o ../core.vvp -c files.f", self.folder, self.top);
        (scratch.run(&line).status == 0).then(|| {
            let mut digest = DefaultHasher::new();
            for piece in scratch.read("core.vvp").split("0x") {
                piece.trim_start_matches(|c: char| c.is_ascii_hexdigit()).hash(&mut digest);
            }
            digest.finish()
        })
    }

    fn cosim(&self, scratch: &Scratch, depth: &str) -> i32 {
        let Self { set, folder, .. } = self;
        let depth = if self.top == "dmbp_decoder" { depth } else { "outputs" };
        let flags = "--simulator icarus --time-limit 120 --no-reproduction";
        scratch.run(&format!("dmbp cosim {set} --rtl {folder} --match {depth} {flags}")).status
    }

    pub fn takes(&self, mutant: &Mutant) -> bool {
        let has_place = mutant.place.is_none_or(|(size, at)| at < self.sizes[&size]);
        has_place && self.sources.iter().any(|source| source.1 == mutant.original)
    }

    /// Runs one mutant through `dmbp cosim` in Icarus.
    pub fn run(&self, scratch: &Scratch, mutant: &Mutant) -> Fate {
        if !self.takes(mutant) {
            return Fate::Absent;
        }
        let path = format!("{}/{}", self.folder, mutant.file);
        scratch.write(&path, &mutant.text);
        let fate = match self.compile(scratch) {
            None => Fate::Malformed,
            // A wrong tag may change only what is wired to what, which the digest leaves out with the addresses.
            compiled if compiled == self.compiled && mutant.rule != "tag" => Fate::Absent,
            _ => match self.cosim(scratch, "cycles") {
                0 => Fate::Survived,
                1 if self.cosim(scratch, "outputs") == 1 => Fate::Caught,
                1 => Fate::CaughtInCycles,
                _ => Fate::Malformed,
            },
        };
        scratch.write(&path, &mutant.original);
        if matches!(fate, Fate::Caught | Fate::CaughtInCycles) {
            assert!(
                self.passes.get_or_init(|| self.cosim(scratch, "cycles") == 0),
                "{} fails with no fault in it",
                self.set
            );
        }
        fate
    }
}
