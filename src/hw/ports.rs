//! The ports of a core's top module, without those that may be left open.

use super::{Circuit, tuser};

#[derive(Debug, Clone)]
pub(super) struct Port {
    pub name: String,
    pub is_input: bool,
    /// `None` for a single wire.
    pub width: Option<usize>,
    pub meaning: String,
}

impl Port {
    pub fn bits(&self) -> usize {
        self.width.unwrap_or(1)
    }
}

/// A stream's payload signals, and then its handshake. The decoder or the encoder receives those that begin with `s`.
fn stream(name: &str, signals: &[(&str, Option<usize>, &str)]) -> Vec<Port> {
    let handshake = [("tvalid", None, "a beat is offered"), ("tready", None, "it is taken")];
    let port = |&(signal, width, meaning): &(&str, Option<usize>, &str)| Port {
        name: format!("{name}_{signal}"),
        is_input: name.starts_with('s') != (signal == "tready"),
        width,
        meaning: meaning.to_owned(),
    };
    signals.iter().chain(&handshake).map(port).collect()
}

impl Circuit {
    /// What the data of each stream are, in words.
    fn payloads(&self) -> [String; 2] {
        let sizes = self.sizes();
        let (beat, is_wrapped) = (sizes.get("BEAT"), self.options().is_wrapped());
        match self {
            Self::Encoder(_) => {
                [format!("the next {beat} bits of the data"), format!("the next {beat} bits that are sent")]
            }
            Self::Decoder(hardware) if is_wrapped => [
                format!(
                    "{} for each input",
                    if hardware.path.input_table.is_some() { "a byte with its word" } else { "a signed byte" }
                ),
                "a bit for each decision, or if soft a signed byte for each sum".to_owned(),
            ],
            Self::Decoder(_) => [
                format!("{beat} inputs of {} bits", sizes.get("LLR_BITS")),
                format!("{beat} decisions, or if soft {beat} sums of {} bits", sizes.get("SUM_BITS")),
            ],
        }
        .map(|text| text + ", the first lowest")
    }

    /// The clock is the first.
    pub(super) fn ports(&self) -> Vec<Port> {
        let (sizes, [given, result]) = (self.sizes(), self.payloads());
        let wire = |name: &str, meaning: &str| Port {
            name: name.to_owned(),
            is_input: true,
            width: None,
            meaning: meaning.to_owned(),
        };
        let (last, fields) = (("tlast", None, "the frame's last beat"), "the fields below");
        if self.options().is_wrapped() {
            let bits = sizes.get("STREAM_BITS");
            let keep = ("tkeep", Some(bits / 8), "the bytes that count: all, but in a frame's last beat");
            return [
                vec![wire("aclk", "the clock"), wire("aresetn", "a synchronous reset, active low")],
                stream("s_axis_ctrl", &[("tdata", Some(tuser::CONTROL_BITS), fields)]),
                stream("s_axis_din", &[("tdata", Some(bits), &given), keep, last]),
                stream("m_axis_dout", &[("tdata", Some(bits), &result), keep, last]),
                stream("m_axis_status", &[("tdata", Some(tuser::STATUS_BITS), fields), ("tlast", None, "always 1")]),
            ]
            .concat();
        }
        let (id, [asked, reported]) = (("tid", Some(8), "the frame's id"), tuser::widths(self.family()));
        [
            vec![wire("clk_i", "the clock"), wire("rst_i", "a synchronous reset, active high")],
            stream(
                "s_axis",
                &[("tdata", Some(sizes.get("IN_BITS")), &given), last, id, ("tuser", Some(asked), fields)],
            ),
            stream(
                "m_axis",
                &[("tdata", Some(sizes.get("OUT_BITS")), &result), last, id, ("tuser", Some(reported), fields)],
            ),
        ]
        .concat()
    }
}
