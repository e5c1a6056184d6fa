//! A vector set's check for a person.

use crate::hw::{FloatCheck, FrameCheck, Losses};

/// A brief table lists at most so many frames of one kind in a row.
const LONGEST_RUN: usize = 6;

fn outcome(success: bool, iterations: u32) -> String {
    let word = if success { "decoded" } else { "failed" };
    format!("{:<14}", format!("{word} in {iterations}"))
}

fn float_columns(float: &FloatCheck) -> String {
    let FloatCheck { float_success, float_iterations, sum_distance_rms, sum_distance_max, .. } = *float;
    format!(" {} {sum_distance_rms:>15.2} {sum_distance_max:>6.1}", outcome(float_success, float_iterations))
}

fn row(FrameCheck { frame, label, code, difference, success, iterations, float }: &FrameCheck) -> String {
    let columns = float.as_ref().map(float_columns).unwrap_or_default();
    let code = code.as_ref().map(|code| format!("{code}, ")).unwrap_or_default();
    let mut text = format!("{frame:>5}  {}{columns}  {code}{label}", outcome(*success, *iterations));
    if float.as_ref().is_some_and(|float| float.outcome_differs) {
        text += "  <- fixed and float differ";
    }
    if float.as_ref().and_then(|float| float.unquantized).is_some_and(|f| f.unquantized_decodes && !f.core_decodes) {
        text += "  <- lost to quantization";
    }
    text.extend(difference.iter().map(|difference| format!("\n       MISMATCH in frame {frame}, {difference}")));
    text + "\n"
}

/// What the labels of one sweep's frames have in common.
fn kind(check: &FrameCheck) -> Option<&str> {
    check.label.split([':', ',']).next().filter(|&kind| kind != "noisy")
}

/// With `is_brief`, a long run of frames of one kind shows only its first, and those that differ from the core.
pub(crate) fn check_table(checks: &[FrameCheck], is_brief: bool) -> String {
    let has_floats = checks.iter().any(|check| check.float.is_some());
    let mut text = String::from("frame  fixed");
    text += if has_floats { "          float          sums apart: rms    max\n" } else { "\n" };
    for run in checks.chunk_by(|a, b| kind(a).is_some() && kind(a) == kind(b)) {
        let is_cut = is_brief && run.len() > LONGEST_RUN;
        let shown = (0..).zip(run).filter(|(place, check)| !is_cut || *place == 0 || check.difference.is_some());
        let rows: Vec<String> = shown.map(|(_, check)| row(check)).collect();
        text += &rows.concat();
        if rows.len() < run.len() {
            text += &format!("       and {} more of this kind, which match the core\n", run.len() - rows.len());
        }
    }
    let equal = checks.iter().filter(|check| check.difference.is_none()).count();
    text += &format!("{equal} of {} frames match the core", checks.len());
    if has_floats {
        let unlike = checks.iter().flat_map(|check| &check.float).filter(|float| float.outcome_differs).count();
        text += &format!("; on the same inputs, floating point has another outcome on {unlike}");
    }
    text
}

/// The same for an encoder's set, which may have thousands of frames: only those that differ are listed.
pub(crate) fn encoder_check(checks: &[FrameCheck]) -> String {
    let line = |check: &FrameCheck| {
        Some(format!("MISMATCH in frame {} ({}), {}\n", check.frame, check.label, check.difference.as_ref()?))
    };
    let lines: Vec<String> = checks.iter().filter_map(line).collect();
    format!("{}{} of {} frames match the encoder", lines.concat(), checks.len() - lines.len(), checks.len())
}

pub(crate) fn losses_text(Losses { noisy, core_decodes, unquantized_decodes, lost }: Losses) -> String {
    if noisy == 0 {
        return "the set has no noisy frame, so it does not show what the quantizer costs".to_owned();
    }
    format!(
        "of {noisy} noisy frames, the core decodes {core_decodes} and unquantized floating point {unquantized_decodes}; \
         the core loses {lost} of those"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_brief_table_hides_no_noisy_frame_and_no_mismatch() {
        let check = |frame: usize| FrameCheck {
            frame,
            label: if frame < 10 {
                format!("noisy: frame {frame}")
            } else {
                format!("only one check fails: layer {frame}")
            },
            code: None,
            difference: (frame == 25).then(|| "bit 3".to_owned()),
            success: true,
            iterations: 1,
            float: None,
        };
        let checks: Vec<FrameCheck> = (0..30).map(check).collect();
        let [brief, whole] = [true, false].map(|is_brief| check_table(&checks, is_brief));
        assert_eq!([&brief, &whole].map(|text| text.matches("decoded in 1").count()), [12, 30]);
        assert!(brief.contains("MISMATCH in frame 25") && brief.contains("and 18 more"), "{brief}");
        assert!(brief.ends_with("29 of 30 frames match the core"));
    }
}
