//! A core's area and speed as text.

use super::table::table;
use crate::hw::{Decoding, Synthesis, Work};

/// `results` has an entry for each code of the core that `title` names.
pub(crate) fn synthesis(title: &str, results: &[Synthesis]) -> String {
    let Synthesis { luts, flip_flops, block_rams, lanes, family, ram_bits, work, ecp5_mhz, .. } = results[0];
    let fits = &results[0].fits;
    let mut lines = vec![
        title.to_owned(),
        format!("area        {luts} LUTs, {flip_flops} flip-flops, {block_rams} block RAMs of 18 kbit ({family:?})"),
        format!(
            "fits        {}",
            if fits.is_empty() { "none of the common parts".to_owned() } else { fits.join(", ") }
        ),
        format!("lanes       {lanes}, of {} LUTs each", luts / lanes as u64),
    ];
    if let ([only], Work::Decoding(decoding)) = (results, &work) {
        lines.extend(one_code(only, decoding));
    } else {
        lines.push(format!("memory      {ram_bits} bits"));
        if let Some(mhz) = ecp5_mhz {
            lines.push(format!("clock       {mhz:.1} MHz on an ECP5 (LFE5U-85F-8)"));
        }
        let frames = match work {
            Work::Decoding(Decoding { iterations, .. }) => format!("frames of {iterations} iterations,"),
            Work::Encoding { .. } => "frames".to_owned(),
        };
        lines.push(format!("\n{frames} back to back:\n{}", each_code(results)));
    }
    lines.join("\n")
}

fn one_code(result: &Synthesis, decoding: &Decoding) -> Vec<String> {
    let Synthesis { ram_bits, bits_per_cycle, .. } = result;
    let Decoding { state_bits, min_sum_state_bits, circulants, iterations, .. } = decoding;
    let memory = if state_bits == min_sum_state_bits {
        format!("{state_bits} are the algorithm's state")
    } else {
        format!("{state_bits} are DMBP's state; min-sum's would be {min_sum_state_bits}")
    };
    let mut lines = vec![
        format!("memory      {ram_bits} bits, of which {memory}"),
        format!("cycles      {} an iteration for {circulants} circulants", decoding.cycles_per_iteration),
        format!("            {} a frame of {iterations} iterations, back to back", result.cycles_per_frame),
        format!("            {:.1}% of them busy", 100.0 * decoding.busy),
        format!(
            "throughput  {bits_per_cycle:.3} information bits a cycle, {:.4} for each 1000 LUTs",
            result.bits_per_cycle_per_kilolut
        ),
        format!(
            "            {:.1} edge updates a cycle, {:.2} for each 1000 LUTs",
            decoding.edges_per_cycle, decoding.edges_per_cycle_per_kilolut
        ),
    ];
    if let Some(mhz) = result.ecp5_mhz {
        lines.push(format!("clock       {mhz:.1} MHz on an ECP5 (LFE5U-85F-8): {:.1} Mbit/s", mhz * bits_per_cycle));
    }
    lines
}

fn each_code(results: &[Synthesis]) -> String {
    let row = |(number, result): (usize, &Synthesis)| {
        let (work, for_area) = match result.work {
            Work::Decoding(decoding) => {
                (format!("{:.1}%", 100.0 * decoding.busy), decoding.edges_per_cycle_per_kilolut)
            }
            Work::Encoding { method } => (method.to_string(), result.bits_per_cycle_per_kilolut),
        };
        let (code, cycles) = (result.design.code.clone(), result.cycles_per_frame.to_string());
        [number.to_string(), code, cycles, work, format!("{:.3}", result.bits_per_cycle), format!("{for_area:.2}")]
    };
    let [work, for_area] = match results[0].work {
        Work::Decoding(_) => ["busy", "edge updates a cycle for each 1000 LUTs"],
        Work::Encoding { .. } => ["method", "for each 1000 LUTs"],
    };
    let heads = ["number", "code", "cycles", work, "information bits a cycle", for_area];
    let rows = results.iter().enumerate().map(row);
    if results[0].ecp5_mhz.is_none() {
        return table(heads, rows);
    }
    let [number, code, cycles, busy, bits, edges] = heads;
    let with_rate = |([number, code, cycles, busy, bits, edges], result): ([String; 6], &Synthesis)| {
        [number, code, cycles, busy, bits, edges, format!("{:.1}", result.mbit_per_second.unwrap_or(0.0))]
    };
    table([number, code, cycles, busy, bits, edges, "Mbit/s"], rows.zip(results).map(with_rate))
}
