//! The RTL of a core: the sources in `rtl_model/`, which the binary embeds, and the generated files.

mod bench;
mod constants;
mod datasheet;
mod decoder_tables;
mod folder;
mod rom;
mod sizes;
mod tables;
mod template;

pub(super) use bench::{bench_core, harness};
pub(crate) use folder::write_rtl;
pub(super) use rom::{Field, flag};
pub(super) use sizes::{Sizes, address_bits, arithmetic, dimensions, localparams, lookup_tables};
pub(super) use tables::{Tables, fingerprint};
pub(super) use template::Template;

use super::Circuit;

/// The names and texts of some files.
type Embedded = &'static [(&'static str, &'static str)];

macro_rules! embedded {
    ($folder:literal: $($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../rtl_model/", $folder, $name)))),*]
    };
}

/// What every decoder has, in an order in which it can be compiled after the generated package.
pub(super) const SOURCES: Embedded = embedded!("":
    "dmbp_ops.sv", "dmbp_ram.sv", "dmbp_state.sv", "dmbp_saturate.sv", "dmbp_lookup.sv", "dmbp_select.sv",
    "dmbp_rotator.sv",
    "dmbp_sized_rotator.sv", "dmbp_turn.sv", "dmbp_message.sv", "dmbp_min_sum_message.sv", "dmbp_check.sv",
    "dmbp_phi_check.sv", "dmbp_scale.sv", "dmbp_reply.sv", "dmbp_lane.sv", "dmbp_bit.sv", "dmbp_known.sv",
    "dmbp_guarantees.sv", "dmbp_datapath.sv", "dmbp_trace.sv", "dmbp_shape.sv", "dmbp_transposer.sv", "dmbp_gatherer.sv",
    "dmbp_dealer.sv", "dmbp_divider.sv", "dmbp_loader.sv", "dmbp_splitter.sv", "dmbp_collector.sv", "dmbp_unloader.sv",
    "dmbp_decoder.sv",
);

/// A decoder has one of the two sequencers.
const FIXED: Embedded = embedded!("fixed/": "dmbp_stop.sv", "dmbp_sequencer.sv");
const QUEUED: Embedded = embedded!("queued/":
    "dmbp_walker.sv", "dmbp_shifts.sv", "dmbp_context.sv", "dmbp_write_queue.sv", "dmbp_tester.sv", "dmbp_sequencer.sv",
);

const ENCODER: Embedded = embedded!("encoder/":
    "dmbp_ops.sv", "dmbp_runs.sv", "dmbp_intake.sv", "dmbp_funnel.sv", "dmbp_solver.sv", "dmbp_weaver.sv", "dmbp_sender.sv",
    "dmbp_encoder.sv",
);
/// What an encoder has of the decoder's sources.
const SHARED: Embedded = embedded!("": "dmbp_ram.sv", "dmbp_select.sv");
const GEARS: Embedded = embedded!("streams/": "dmbp_unpacker.sv", "dmbp_packer.sv");
const SIDEBANDS: Embedded = embedded!("streams/": "dmbp_reset.sv", "dmbp_keep.sv", "dmbp_sidebands.sv");
const DECODER_WRAPPER: Embedded = embedded!("streams/": "dmbp_decoder_axi.sv");
const ENCODER_WRAPPER: Embedded = embedded!("streams/": "dmbp_encoder_axi.sv");

pub(super) const BENCHES: Embedded = embedded!("bench/":
    "dmbp_tb.sv", "dmbp_tb_axi.svh", "dmbp_tb_beats.svh", "dmbp_tb_frames.svh", "dmbp_tb_layers.svh", "dmbp_tb_meetings.svh",
    "dmbp_tb_support.svh", "dmbp_tb_sweep.svh", "dmbp_tb_words.svh", "dmbp_block_tb.sv", "main.cpp",
);

pub(super) const TOP: &str = "dmbp_decoder";
pub(super) const FILE_LIST: &str = "files.f";
/// The generated part of the bench.
pub(super) const BENCH_CORE: &str = "dmbp_tb_core.svh";

/// The names and texts of a core's sources, in compilation order.
pub(super) fn sources(circuit: &Circuit) -> Vec<(String, String)> {
    let options = circuit.options();
    let (mut files, mut parts, wrapper) = match circuit {
        Circuit::Decoder(hardware) => {
            let sequencer = if hardware.is_queued() { QUEUED } else { FIXED };
            (decoder_tables::generated(hardware), vec![SOURCES, sequencer], vec![GEARS, SIDEBANDS, DECODER_WRAPPER])
        }
        Circuit::Encoder(encoder) => {
            (encoder.generated(), vec![ENCODER, SHARED, GEARS], vec![SIDEBANDS, ENCODER_WRAPPER])
        }
    };
    parts.extend(wrapper.into_iter().filter(|_| options.is_wrapped()));
    files.splice(1..1, parts.concat().into_iter().map(|(name, text)| (name, text.to_owned())));
    files.into_iter().map(|(name, text)| (options.prefixed(name), options.prefixed(&text))).collect()
}
