//! The generated parts of the benches.

use super::{Template, localparams};
use crate::code::Code;
use crate::hw::streams::Streams;
use crate::hw::{Circuit, Hardware, tuser};

/// What the bench must know of a core, with no prefix in its names.
pub(in crate::hw) fn bench_core(circuit: &Circuit) -> String {
    let (family, options, sizes) = (circuit.family(), circuit.options(), circuit.sizes());
    let macros = [("CHOICE", family.has_choice()), ("ENCODER", options.encoder), ("AXI", options.is_wrapped())];
    let macros = macros.map(|(name, is_set)| format!("`{} DMBP_{name}\n", if is_set { "define" } else { "undef" }));
    let own = match circuit {
        Circuit::Decoder(hardware) => of_decoder(hardware),
        Circuit::Encoder(encoder) => {
            let cycles = (0..family.members().len()).map(|code| encoder.cycles_per_frame(code)).max();
            Template::BENCH_ENCODER.fill(&[("CYCLES", &cycles.unwrap_or(0))])
        }
    };
    Template::BENCH_CORE.fill(&[
        ("MACROS", &macros.concat()),
        ("TOP", &crate::design::HardwareOptions { prefix: None, ..options.clone() }.top()),
        ("BEAT", &sizes.get("BEAT")),
        ("STREAM_BITS", &sizes.get("STREAM_BITS")),
        ("USER", &localparams("", tuser::constants(family, options.is_wrapped()))),
        ("OWN", &own),
    ])
}

fn of_decoder(hardware: &Hardware) -> String {
    let for_each_code = |value: &dyn Fn(&Streams, &Code) -> usize| {
        let codes = hardware.streams.iter().zip(hardware.family.members()).rev();
        codes.map(|(streams, design)| format!("32'd{}", value(streams, &design.code))).collect::<Vec<_>>().join(", ")
    };
    Template::BENCH_DECODER.fill(&[
        ("LANES", &hardware.lanes),
        ("COLUMNS", &hardware.most(Code::block_columns)),
        ("CIRCULANTS", &hardware.most(|code| code.circulants().len())),
        ("LINES", &for_each_code(&|_, code| code.turns())),
        ("FOLDS", &for_each_code(&|streams, code| streams.turns / code.turns())),
        ("QUEUED", &u8::from(hardware.is_queued())),
        ("IN_FLIGHT", &hardware.in_flight),
        ("HAS_TABLE", &u8::from(hardware.path.input_table.is_some())),
        ("CODES", &hardware.codes.len()),
        ("FIRST_IN", &for_each_code(&|streams, _| streams.input.start)),
        ("UNSENT", &for_each_code(&|streams, _| streams.columns - streams.input.len())),
        ("OUT", &for_each_code(&|streams, _| streams.information.unwrap_or(0))),
    ])
}

/// The module `harness`, which gives a core three pins.
pub(in crate::hw) fn harness(circuit: &Circuit) -> String {
    let (ports, mut bits, mut connections) = (circuit.ports(), [0, 0], String::new());
    for port in &ports[1..] {
        let (word, first) = if port.is_input { ("inputs", &mut bits[0]) } else { ("outputs", &mut bits[1]) };
        connections += &format!(",\n      .{}({word}[{first}+:{}])", port.name, port.bits());
        *first += port.bits();
    }
    Template::HARNESS.fill(&[
        ("TOP", &circuit.options().top()),
        ("INPUTS", &bits[0]),
        ("OUTPUTS", &bits[1]),
        ("PORTS", &format!(".{}(clk_i){connections}", ports[0].name)),
    ])
}
