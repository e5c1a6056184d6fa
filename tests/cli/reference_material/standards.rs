//! Known answers: the 802.11n example, and the 5G vectors of DPDK.

use super::with_material;
use crate::Scratch;

#[test]
fn the_encoder_gives_the_wifi_examples_codeword() {
    let Some(scratch) = with_material("Wi-Fi example") else { return };
    let word = scratch.read("standards/wifi/annex_g_codeword.txt").trim().to_owned();
    let encode =
        |data: &str, flags: &str| scratch.ok(&format!("echo {data} | dmbp encode --code wifi:1944:3/4 {flags}"));
    assert_eq!(encode(&word[..1458], "").trim(), word);
    assert_eq!(encode(&word[..816], "--shorten 642 --all-bits").trim(), word);
    assert_eq!(encode(&word[..816], "--shorten 642").trim(), format!("{}{}", &word[..816], &word[1458..]));
}

/// A file of keys, each with a value that may go on over several lines.
struct Vector(String);

impl Vector {
    fn read(scratch: &Scratch, name: &str) -> Self {
        Self(scratch.read(&format!("standards/nr/{name}.data")))
    }

    fn words(&self, key: &str) -> Vec<&str> {
        let lines = self.0.lines().skip_while(|line| line.split('=').next().map(str::trim) != Some(key)).skip(1);
        lines
            .take_while(|line| !line.contains('='))
            .flat_map(|line| line.split([',', ' ']))
            .filter(|word| !word.is_empty())
            .collect()
    }

    fn number(&self, key: &str) -> usize {
        self.words(key)[0].parse().unwrap()
    }

    /// Each word is little-endian, and the last may be short.
    fn bytes(&self, key: &str) -> Vec<u8> {
        let bytes =
            |word: &str| u32::from_str_radix(&word[2..], 16).unwrap().to_le_bytes()[..(word.len() - 1) / 2].to_vec();
        self.words(key).into_iter().flat_map(bytes).collect()
    }

    fn bits(&self, key: &str, count: usize) -> String {
        self.bytes(key).iter().map(|byte| format!("{byte:08b}")).collect::<String>()[..count].to_owned()
    }

    fn message(&self, key: &str) -> String {
        self.bits(key, [22, 10][self.number("basegraph") - 1] * self.number("z_c") - self.number("n_filler"))
    }

    /// All but the redundancy version.
    fn flags(&self) -> String {
        let [graph, z, fillers, e, buffer, bits] =
            ["basegraph", "z_c", "n_filler", "e", "n_cb", "q_m"].map(|key| self.number(key));
        let modulation = ["bpsk", "qpsk", "qam16", "qam64", "qam256"][bits / 2];
        format!(
            "--code nr:{graph}:{z} --fillers {fillers} --rate-match {e} --buffer {buffer} --modulation {modulation}"
        )
    }

    fn write_llrs(&self, scratch: &Scratch, name: &str) {
        scratch.write(name, &self.bytes("input0")[..self.number("e")]);
    }
}

#[test]
fn the_encoder_gives_every_dpdk_vector() {
    let Some(scratch) = with_material("DPDK encoder vectors") else { return };
    for name in ["ldpc_enc_v11835", "ldpc_enc_v7813", "ldpc_enc_v8568"] {
        let vector = Vector::read(&scratch, name);
        let line = format!(
            "echo {} | dmbp encode {} --rv {}",
            vector.message("input0"),
            vector.flags(),
            vector.number("rv_index")
        );
        assert_eq!(scratch.ok(&line).trim(), vector.bits("output0", vector.number("e")), "{name}");
    }
}

#[test]
fn every_clean_dpdk_vector_decodes_to_its_message() {
    let Some(scratch) = with_material("DPDK decoder vectors") else { return };
    for name in ["ldpc_dec_v11835", "ldpc_dec_v7813", "ldpc_dec_v8480", "ldpc_dec_v8568"] {
        let vector = Vector::read(&scratch, name);
        vector.write_llrs(&scratch, "a.i8");
        for decoder in ["dmbp", "dmbp --llr-bits 8", "min-sum", "rescue", "sum-product"] {
            let frame = &scratch
                .json(&format!("dmbp decode a.i8 {} --decoder {decoder} --information --json", vector.flags()))[0];
            assert!(
                frame["success"] == true && frame["bits"] == vector.message("output0"),
                "{name}, {decoder}: {frame}"
            );
        }
    }
}

#[test]
fn the_harq_block_fails_alone_and_decodes_when_combined() {
    let Some(scratch) = with_material("DPDK retransmissions") else { return };
    let vectors = [0, 1, 2].map(|turn| Vector::read(&scratch, &format!("ldpc_dec_HARQ_1_{turn}")));
    for vector in &vectors {
        vector.write_llrs(&scratch, &format!("rv{}.i8", vector.number("rv_index")));
    }
    scratch.ok("cat rv0.i8 rv2.i8 > both.i8");
    let decode = |arguments: &str| {
        scratch.json(&format!("dmbp decode {arguments} {} --information --json", vectors[0].flags())).remove(0)
    };
    assert_eq!(decode("rv0.i8 --rv 0")["success"], false);
    for arguments in ["rv0.i8 rv2.i8 --rv 0,2", "both.i8 --rv 0,2", "rv0.i8 rv2.i8 rv3.i8 --rv 0,2,3"] {
        let frame = decode(arguments);
        assert!(frame["success"] == true && frame["bits"] == vectors[1].message("output0"), "{arguments}");
    }
}

#[test]
fn the_dpdk_vectors_decode_to_their_messages_in_the_rtl_of_one_folded_core() {
    let Some(scratch) = with_material("DPDK decoder vectors in RTL") else { return };
    // The files of each block's transmissions. The first transmission of the HARQ block is meant to fail.
    let blocks = ["v11835", "v7813", "v8480", "v8568", "HARQ_1_0", "HARQ_1_0 HARQ_1_1", "HARQ_1_0 HARQ_1_1 HARQ_1_2"];
    let (mut text, mut messages) = (String::new(), Vec::new());
    for names in blocks.map(|names| Vec::from_iter(names.split(' ').map(|name| format!("ldpc_dec_{name}")))) {
        let vectors: Vec<Vector> = names.iter().map(|name| Vector::read(&scratch, name)).collect();
        names.iter().zip(&vectors).for_each(|(name, vector)| vector.write_llrs(&scratch, &format!("{name}.i8")));
        let (versions, last) =
            (Vec::from_iter(vectors.iter().map(|vector| vector.number("rv_index"))), &vectors[vectors.len() - 1]);
        text += &format!(
            "[[block]]\nrv = {versions:?}\ninput = {:?}\n",
            Vec::from_iter(names.iter().map(|name| format!("{name}.i8")))
        );
        for (key, value) in last.flags()[2..].split(" --").filter_map(|flag| flag.split_once(' ')) {
            text += &if value.parse::<u32>().is_ok() {
                format!("{key} = {value}\n")
            } else {
                format!("{key} = {value:?}\n")
            };
        }
        messages.push((last.words("expected_status")[0] == "OK").then(|| last.message("output0")));
    }
    scratch.write("blocks.toml", text);
    scratch.ok("dmbp rtl --design designs/nr-small.toml --frame-fillers --wrapper axi --out rtl");
    scratch.ok("dmbp vectors --design rtl --blocks blocks.toml --real --llr-scale 0.25 --out set");
    scratch.ok("dmbp cosim set --rtl rtl --traffic plain");

    // The RTL gave the set's results, so it remains to hold those against the messages.
    let (bits, mut line) = (scratch.read("set/bits.hex"), 0);
    for ((shape, status), message) in
        scratch.read("set/shape.hex").lines().zip(scratch.read("set/status.hex").lines()).zip(messages)
    {
        let [columns, size] = [&shape[16..24], &shape[24..]].map(|field| usize::from_str_radix(field, 16).unwrap());
        let column = |word: &str| -> String {
            let digits = word.chars().rev().map(|digit| digit.to_digit(16).unwrap());
            digits
                .flat_map(|digit| (0..4).map(move |bit| if digit >> bit & 1 == 1 { '1' } else { '0' }))
                .take(size)
                .collect()
        };
        let decoded: String = bits.lines().skip(line).take(columns).map(column).collect();
        assert_eq!(status.starts_with('1'), message.is_some(), "line {line}");
        assert!(message.is_none_or(|message| decoded.starts_with(&message)), "line {line}");
        line += columns;
    }
    assert_eq!(line, bits.lines().count());
}
