//! The flags of a core, and the names of the tools that take it.

use crate::design::{HardwareOptions, Sequencer};
use crate::hw::{Block, Depth, Family, Simulator, Traffic};

flags! {
    #[command(next_help_heading = "Hardware")]
    HardwareOptionsFlags for HardwareOptions {
        /// What orders the reads and writes [default: queued with --codes or --in-flight 2, else fixed]
        #[arg(long, value_name = "NAME")]
        sequencer: Option<Sequencer>,

        /// Frames that are decoded at once, 1 or 2 [default: 1]
        #[arg(long, value_name = "FRAMES")]
        in_flight: Option<usize>,

        /// Fold a single code onto this divisor of its circulant size [default: the circulant size]
        #[arg(long, value_name = "N")]
        lanes: Option<usize>,

        /// Values in a beat of either stream [default: a whole block column]
        #[arg(long, value_name = "VALUES")]
        beat: Option<usize>,

        /// Leave the punctured block columns out of the input stream
        #[arg(long)]
        sent_only: bool,

        /// Send only the information bits in the output stream
        #[arg(long)]
        information_only: bool,

        /// A memory with fewer words goes to LUT RAM [default: 33]
        #[arg(long, value_name = "WORDS")]
        block_ram_words: Option<u32>,

        /// A memory with fewer bits goes to LUT RAM [default: 4096]
        #[arg(long, value_name = "BITS")]
        block_ram_bits: Option<u32>,

        /// Stands for dmbp in every module, package, type and macro name
        #[arg(long, value_name = "NAME")]
        prefix: Option<String>,
    }
}

choices!(Sequencer {
    Fixed = "fixed": "A table of cycles for one code and one frame, with the verdict at once",
    Queued = "queued": "Any code and up to two frames, with one rotator fewer and the verdict a pass later",
});

choices!(Depth {
    Outputs = "outputs": "The output stream, at any latency",
    Layers = "layers": "Also the state after each layer, through the trace ports",
    Cycles = "cycles": "Also the handshakes and trace strobes of every cycle",
});

choices!(Traffic {
    Plain = "plain": "Frames back to back, with soft output",
    Stress = "stress": "Idle cycles, back-pressure, hard output, misplaced tlast and resets",
    Both = "both": "One after the other",
});

choices!(Simulator {
    Icarus = "icarus",
    Verilator = "verilator",
});

choices!(Family {
    Xilinx = "xilinx": "Xilinx 7-series",
    Ecp5 = "ecp5": "Lattice ECP5",
});

choices!(Block {
    Message = "message": "From a sum to a message, with its rounding and saturation",
    Check = "check": "The check node: two minima, a parity, and for min-sum and rescue an index",
    Rotator = "rotator": "The rotator, at the sums' width",
    Scale = "scale": "The factor and the offset of min-sum and rescue",
});
