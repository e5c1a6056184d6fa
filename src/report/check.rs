//! A vector set's check for a person.

use crate::hw::{FloatCheck, FrameCheck, Losses};

fn outcome(success: bool, iterations: u32) -> String {
    let word = if success { "decoded" } else { "failed" };
    format!("{:<14}", format!("{word} in {iterations}"))
}

fn float_columns(float: &FloatCheck) -> String {
    let FloatCheck { float_success, float_iterations, sum_distance_rms, sum_distance_max, .. } = *float;
    format!(" {} {sum_distance_rms:>15.2} {sum_distance_max:>6.1}", outcome(float_success, float_iterations))
}

pub(crate) fn check_table(checks: &[FrameCheck]) -> String {
    let has_floats = checks.iter().any(|check| check.float.is_some());
    let mut text = String::from("frame  fixed");
    text += if has_floats { "          float          sums apart: rms    max\n" } else { "\n" };
    let mut equal = 0;
    let mut unlike = 0;
    for FrameCheck { frame, label, code, difference, success, iterations, float } in checks {
        let fixed = outcome(*success, *iterations);
        let columns = float.as_ref().map(float_columns).unwrap_or_default();
        let code = code.as_ref().map(|code| format!("{code}, ")).unwrap_or_default();
        text += &format!("{frame:>5}  {fixed}{columns}  {code}{label}");
        if float.as_ref().is_some_and(|float| float.outcome_differs) {
            text += "  <- fixed and float differ";
            unlike += 1;
        }
        if float.as_ref().and_then(|float| float.unquantized).is_some_and(|f| f.unquantized_decodes && !f.core_decodes)
        {
            text += "  <- lost to quantization";
        }
        text.push('\n');
        match difference {
            Some(difference) => text += &format!("       MISMATCH in frame {frame}, {difference}\n"),
            None => equal += 1,
        }
    }
    text += &format!("{equal} of {} frames match the core", checks.len());
    if has_floats {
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
