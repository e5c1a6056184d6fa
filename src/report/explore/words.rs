//! A width search in words and table cells, for the terminal and the page alike.

use crate::arith::ShiftAdd;
use crate::design::{Escape, Stage};
use crate::report::decibels;
use crate::study::explore::{Candidate, Deepest, Exploration, Verdict};

const COLUMNS: usize = 12;

/// Whether the receiver's gain is `llr-scale`, and not `scale`.
fn demaps(found: &Exploration) -> bool {
    found.candidates.first().is_some_and(|candidate| candidate.design.scales_llrs())
}

pub(super) fn headings(found: &Exploration) -> [&'static str; COLUMNS] {
    let gain = if demaps(found) { "llr-scale" } else { "scale" };
    [
        "decoder",
        "bits",
        gain,
        "constants",
        "rounding",
        "memory",
        "cycles",
        "loss dB",
        "to sum-product",
        "errors/frames at Eb/N0",
        "floor",
        "verdict",
    ]
}

/// The code, the link and the iteration limit.
pub(super) fn subject(found: &Exploration) -> String {
    let design = &found.reference.design;
    format!("{}, {}{}, at most {} iterations", found.code, found.channel, design.link_settings, design.max_iter)
}

pub(super) fn reference_name(found: &Exploration) -> String {
    found.reference.z.map_or("layered sum-product".to_owned(), |z| format!("layered floating-point DMBP at Z = {z}"))
}

fn loss(value: f64, low: f64, high: f64) -> String {
    if value.is_finite() {
        format!("{} [{}, {}]", decibels(value), decibels(low), decibels(high))
    } else {
        "all frames lost".to_owned()
    }
}

pub(super) fn widths(candidate: &Candidate) -> String {
    format!("{}/{}/{}", candidate.llr_bits, candidate.msg_bits, candidate.sum_bits)
}

fn rate(value: f64, trusted: bool) -> String {
    match value {
        0.0 => "none seen".to_owned(),
        _ if trusted => format!("{value:.1e}"),
        _ => format!("rough {value:.0e}"),
    }
}

/// The settings that are not in a column of their own.
fn constants(candidate: &Candidate, usual_limit: u32) -> String {
    let fraction = |name: &str, value: Option<f64>| Some(format!("{name} {}", ShiftAdd::exact(value?)?));
    let parts = [
        candidate.design.phi.map(|_| "phi".to_owned()),
        fraction("factor", candidate.factor.filter(|&factor| factor < 1.0)),
        candidate.offset.filter(|&offset| offset > 0.0).map(|offset| format!("offset {offset}")),
        fraction("Z", candidate.z),
        candidate.escape.filter(|&escape| escape != Escape::Scale).map(|escape| escape.to_string()),
        candidate.design.code.layer_order().map(|_| "layers reordered".to_owned()),
        (candidate.design.input_shift > 0).then(|| format!("shift {}", candidate.design.input_shift)),
        (candidate.max_iter != usual_limit).then(|| format!("limit {}", candidate.max_iter)),
    ];
    let text = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    if text.is_empty() { "-".to_owned() } else { text }
}

fn verdict(candidate: &Candidate) -> &'static str {
    match candidate.verdict {
        Verdict::Meets if candidate.floor_judged => "meets the target",
        Verdict::Meets => "waterfall only",
        Verdict::Loss => "rejected: loss",
        Verdict::Floor => "rejected: floor",
        Verdict::Undecided => "undecided",
        Verdict::Untested => "passed over",
    }
}

pub(super) fn cells(found: &Exploration, candidate: &Candidate) -> [String; COLUMNS] {
    let Candidate { memory_bits, loss_db, loss_low_db, loss_high_db, errors, frames, ebn0_db, .. } = candidate;
    [
        candidate.decoder.to_owned(),
        widths(candidate),
        if demaps(found) { candidate.llr_scale } else { candidate.scale }.to_string(),
        constants(candidate, found.reference.design.max_iter),
        candidate.rounding.to_string(),
        candidate.luts.map_or_else(|| memory_bits.to_string(), |luts| format!("{memory_bits}; {luts} LUTs")),
        candidate.cycles_per_frame.map_or_else(|| "-".to_owned(), |cycles| cycles.to_string()),
        loss(*loss_db, *loss_low_db, *loss_high_db),
        loss(candidate.sum_product_loss_db, candidate.sum_product_loss_low_db, candidate.sum_product_loss_high_db),
        format!("{errors}/{frames} at {ebn0_db:.2}"),
        candidate.floor.map_or_else(|| "-".to_owned(), |floor| rate(floor, candidate.floor_trusted)),
        verdict(candidate).to_owned(),
    ]
}

/// What the designs were held against.
pub(super) fn premises(found: &Exploration) -> Vec<String> {
    let goal = found.goal;
    let reference = &found.reference;
    let mut lines = vec![format!(
        "The reference is {}. It reaches a word error rate of about {:e} at \
         {:.2} dB, with {} errors in {} frames. A design may need {} dB more. Losses come with their 99% intervals.",
        reference_name(found),
        goal.target_wer,
        reference.ebn0_db,
        reference.measured.errors,
        reference.measured.frames,
        goal.max_loss
    )];
    if reference.z.is_some() {
        let gap = reference.behind_sum_product_db;
        lines.push(format!(
            "The reference itself loses {} dB against layered sum-product.",
            loss(gap.value, gap.low, gap.high)
        ));
    }
    if let Some(z) = reference.waterfall_z.filter(|&z| Some(z) != reference.z) {
        lines.push(format!(
            "Z = {z} would gain {:.2} dB in the waterfall, but raises the floor.",
            reference.waterfall_z_gain_db
        ));
    }
    lines.push(floor_premise(found));
    lines.extend(found.deepest.map(|Deepest { ebn0_db, frames, errors, wer_high }| {
        let past_db = ebn0_db - found.reference.ebn0_db;
        let warning = match errors > 0 && past_db > 2.0 {
            true => format!(" That is {past_db:.1} dB past the waterfall, so it has an error floor; wider words may lower it."),
            false => String::new(),
        };
        format!(
            "In their place the recommendation was simulated on down its curve. At {ebn0_db} dB it lost {errors} of {frames} \
             frames, so its word error rate there is below {wer_high:.1e}.{warning} Nothing is known of lower rates."
        )
    }));
    if !found.complete {
        lines.push("The time ran out before everything was tried; run the same command again to go on.".to_owned());
    }
    lines
}

fn floor_premise(found: &Exploration) -> String {
    let goal = found.goal;
    let reference = &found.reference;
    let Some(limit) = reference.floor_limit else {
        let text = if goal.no_floor { "Floors were not measured." } else { "Floors were NOT judged." };
        return reference
            .no_floor_because
            .as_ref()
            .map_or(text.to_owned(), |reason| format!("{text} The reason: {reason}."));
    };
    let point = reference.design.link(reference.floor_ebn0_db).ok().and_then(|link| link.operating_point().crossover);
    let rber = point.map_or(String::new(), |rber| format!(" (RBER {rber:.2e})"));
    let mut text =
        format!("Floors are estimates at {} dB{rber}, where a design may have {limit:.1e}.", reference.floor_ebn0_db);
    if let Some(floor) = reference.floor {
        let z = reference.floor_z.map_or(String::new(), |z| format!(" at Z = {z}"));
        let figure = rate(floor.value, reference.floor_trusted);
        text += &format!(" That is {} times floating point's floor{z}: {figure}.", goal.floor_factor);
    }
    match reference.codeword_bound {
        Some(bound) if bound > limit => text + &format!(" No decoder can: the code's codewords force {bound:.1e}."),
        Some(bound) => text + &format!(" The code's low-weight codewords force {bound:.1e} on any decoder."),
        None => text,
    }
}

/// What a recommendation leaves open.
pub(super) fn caveat(candidate: &Candidate) -> &'static str {
    match candidate.verdict {
        Verdict::Meets if candidate.floor_judged => "",
        Verdict::Meets => " for its waterfall alone, with its floor not judged",
        _ => " for now, though its verdict is UNDECIDED",
    }
}

/// The recommendation, and what each other decoder has to offer.
pub(super) fn conclusions(found: &Exploration) -> Vec<String> {
    let describe = |c: &Candidate| {
        let floor = match c.floor.zip(c.floor_low.zip(c.floor_high)) {
            Some((floor, (low, high))) if c.floor_trusted => format!(", floor {floor:.1e} [{low:.1e}, {high:.1e}]"),
            Some((floor, _)) => format!(", floor {}", rate(floor, false)),
            None => String::new(),
        };
        let to_sum_product = match found.reference.z {
            Some(_) => format!(" ({} dB against sum-product)", decibels(c.sum_product_loss_db)),
            None => String::new(),
        };
        let is_min_sum = c.stage() == Stage::Rescue && c.design.rescue_after >= c.max_iter;
        format!(
            "{}.{} It has {} bits of memory, loss {} dB{to_sum_product}{floor}",
            c.design,
            if is_min_sum { " With no second phase, that is min-sum." } else { "" },
            c.memory_bits,
            decibels(c.loss_db)
        )
    };
    let mut lines = vec![match &found.recommended {
        Some(best) => format!("Recommended{}: {}.", caveat(best), describe(best)),
        None => {
            "No design met the target. Allow more with --max-loss or the floor's limit, or give more time.".to_owned()
        }
    }];
    let recommended = found.recommended.as_ref().map(|best| best.decoder);
    for decoder in ["min-sum", "rescue", "dmbp"].into_iter().filter(|&decoder| Some(decoder) != recommended) {
        let tried = found.candidates.iter().filter(|candidate| candidate.decoder == decoder).count();
        match found.best.iter().find(|best| best.decoder == decoder) {
            Some(best) if best.verdict == Verdict::Meets => lines.push(format!("Also meets it: {}.", describe(best))),
            Some(best) => lines.push(format!("Undecided: {}.", describe(best))),
            None if tried > 0 => {
                lines.push(format!("Of {tried} {decoder} design(s) tried, none was shown to meet it."))
            }
            None => {}
        }
    }
    lines
}
