//! A bench's results against a vector set, for a person.

use super::table;
use crate::decode::EdgeUpdate;
use crate::design::{Design, Escape, Stage};
use crate::hw::{Compared, Fault, Found, FrameComparison, Match, Narrowing};

/// The most frames that are listed after the first that differs, and the most dialects after the first that matches.
const LISTED: usize = 10;

/// Explains the frame `wanted` if that differs, and else the first that does.
pub(crate) fn comparison_text(compared: &Compared, wanted: Option<usize>) -> String {
    let (judged, count) = (compared.judged.join(", "), compared.frames.len());
    let unjudged = compared.their_iterations.map_or(String::new(), |[fewest, most]| {
        format!(", after your {fewest} to {most} iterations. Stopping was not checked: neither iterations nor success")
    });
    let skipped = compared.frames.iter().filter(|frame| frame.layers_skipped && frame.differences.is_empty()).count();
    let wrong: Vec<&FrameComparison> = compared.failing().collect();
    let shown = wrong.iter().position(|frame| Some(frame.frame) == wanted).unwrap_or(0);
    let Some((first, others)) = wrong[shown..].split_first() else {
        return format!("PASS: all {count} frames match in {judged}{unjudged}");
    };
    let mut lines =
        Vec::from_iter(first.differences.iter().map(|difference| format!("FAIL: frame {}, {difference}", first.frame)));
    lines.push(format!("frame {} is \"{}\"", first.frame, first.label));
    if first.has_control {
        lines.push(
            "it has limits of its own in control.hex; if your decoder has none, give `vectors` --no-controls".into(),
        );
    }
    lines.extend(first.fault.iter().flat_map(|fault| fault_text(fault, compared.design())));
    lines
        .extend(wanted.filter(|&frame| frame != first.frame).map(|frame| format!("frame {frame} shows no difference")));
    let mut tally = format!("{} of {count} frames match in {judged}{unjudged}", count - wrong.len() - skipped);
    if !others.is_empty() {
        tally += &format!("; the next that differ are {}", list(others.iter().take(LISTED).map(|frame| frame.frame)));
    }
    lines.push(tally);
    if skipped > 0 {
        lines.push(format!("the layers of {skipped} later frames were not compared; with --iterations they can be"));
    }
    lines.extend(common_place(&wrong));
    lines.extend(compared.narrowing.iter().flat_map(narrowing_text));
    // A wrong dialect is wrong in every lane.
    let is_one_lane = shared(&wrong, |fault| fault.lane).is_some();
    if wrong.len() >= 3 && 10 * wrong.len() >= count && !is_one_lane && !compared.is_encoder() {
        lines.push(
            "so many frames may also fail for another dialect or layout: --find-dialect searches for one in the final \
             results"
                .into(),
        );
    }
    lines.join("\n")
}

fn fault_text(fault: &Fault, design: &Design) -> Vec<String> {
    let mut lines = Vec::new();
    if !fault.check.is_empty() {
        lines.push(check_text(fault, design));
    }
    if fault.is_reordered {
        lines.push("hint: the layer has the right values in another order; see --edge-order".into());
    }
    if let Some(bits) = fault.narrower_q().filter(|_| design.has(Stage::MinSum)) {
        lines.push(format!("hint: that is the right q in a word of {bits} bits; give the dialect q-bits={bits}"));
    }
    lines
}

fn list(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(", ")
}

/// The model's arithmetic for the check that is at fault, with the user's values where they differ.
fn check_text(fault: &Fault, design: &Design) -> String {
    let is_dmbp = design.has(Stage::Dmbp);
    let is_second_phase = design.has(Stage::Rescue) && fault.iteration > design.rescue_after;
    let (message, magnitude) = match (is_dmbp, is_second_phase) {
        (true, _) => ("round(Z * s + (q - r) / 2)", "m".to_owned()),
        (_, true) if design.escape == Escape::Bias => {
            ("round(2 * Z * s) - r", "m, halved and rounded down if no q_new is 0 and their parity is even".to_owned())
        }
        (_, true) => ("round(2 * Z * s) - r", "m".to_owned()),
        _ if design.phi.is_some() => ("s - r", phi_text(fault, design)),
        _ => {
            let is_ours = design.dialect.factor_rounding == Default::default();
            let rounded = if is_ours { "" } else { ", rounded as factor-rounding says" };
            ("s - r", format!("sat(max(round({} * m) - {}, 0)){rounded}", design.fixed_factor(), design.offset))
        }
    };
    let sum = match design.dialect {
        dialect if dialect.flooding => "sat(l + all r_new), after the last layer",
        dialect if dialect.q_plus_r => "sat(q_new + r_new)",
        _ => "sat(s + r_new - r)",
    };
    let rows = fault.check.iter().map(|(edge, theirs)| {
        let EdgeUpdate { circulant, bit, s, q, r, exact_q, q_new, minimum, r_new, s_new, .. } = *edge;
        let beside = |value: i16, theirs: Option<Option<i64>>| match theirs {
            Some(Some(other)) if other != i64::from(value) => format!("{value} (yours {other})"),
            Some(None) => format!("{value} (yours x)"),
            _ => value.to_string(),
        };
        [
            circulant.to_string(),
            bit.to_string(),
            s.to_string(),
            if is_dmbp { format!("{q}, {r}") } else { r.to_string() },
            exact_q.to_string(),
            beside(q_new, theirs[0]),
            minimum.map_or("-".to_owned(), |minimum| minimum.to_string()),
            beside(r_new, theirs[1]),
            beside(s_new, theirs[2]),
        ]
    });
    let headings =
        ["circulant", "bit", "s", if is_dmbp { "q, r" } else { "r" }, "exact", "q_new", "m", "r_new", "s_new"];
    format!(
        "\n{}\nexact = {message}, and q_new = sat(exact)\nm = the smallest |q_new| of the other edges\n\
         |r_new| = {magnitude}\nr_new < 0 if an odd number of the other q_new are below 0\ns_new = {sum}\n",
        table(headings, rows)
    )
}

/// The magnitude of a reply under the phi rule, with the terms of this check.
fn phi_text(fault: &Fault, design: &Design) -> String {
    let mut magnitudes: Vec<i16> = fault.check.iter().map(|(edge, _)| edge.q_new.abs()).collect();
    magnitudes.sort_unstable();
    let terms: Vec<u32> = magnitudes.iter().filter_map(|&m| Some(design.phi?.term(m).into())).collect();
    let (all, rest) = (terms.iter().sum::<u32>(), terms.iter().skip(1).sum::<u32>());
    format!(
        "min(m, Q[x]), where P[|q_new|] = {} from the weakest on, and so x = {rest} for the weakest edge or with a tie \
         for it, else {all}",
        list(&terms)
    )
}

/// The number that the first faults of all frames share.
fn shared(wrong: &[&FrameComparison], of: fn(&Fault) -> Option<usize>) -> Option<usize> {
    let mut numbers = wrong.iter().flat_map(|frame| &frame.fault).map(of);
    let first = numbers.next()??;
    numbers.all(|number| number == Some(first)).then_some(first)
}

fn common_place(wrong: &[&FrameComparison]) -> Option<String> {
    let named = |name: &str, of| Some(format!("{name} {}", shared(wrong, of)?));
    let places = [named("layer", |f| Some(f.layer)), named("lane", |f| f.lane), named("circulant", |f| f.circulant)];
    let places = list(places.into_iter().flatten());
    let faults = wrong.iter().flat_map(|frame| &frame.fault).count();
    (faults > 1 && !places.is_empty())
        .then(|| format!("all {faults} frames with a wrong value in a layer first differ in {places}"))
}

fn narrowing_text(narrowing: &Narrowing) -> Vec<String> {
    let Narrowing { columns, lanes, layers, checks, only_saturating_fail } = narrowing;
    let checks = list(checks.iter().map(|(layer, lane)| format!("(layer {layer}, lane {lane})")));
    let places = [("block column", list(columns)), ("lane", list(lanes)), ("layer", list(layers)), ("check", checks)];
    let known = places.into_iter().filter(|(_, numbers)| !numbers.is_empty());
    let mut lines: Vec<String> = known
        .map(|(kind, numbers)| format!("hint: every failing frame is wrong in a bit of {kind} {numbers}"))
        .collect();
    lines.extend(
        only_saturating_fail
            .then(|| "hint: only frames that saturate fail: in each, a message or a sum reaches its limit".to_owned()),
    );
    lines.push("dumps after each layer would show the place; see --layer-sums".to_owned());
    lines
}

fn design_flags(found: &Match) -> String {
    let stopping = if found.no_early_stop { " --no-early-stop" } else { "" };
    format!("--dialect {} --rounding {}{stopping}", found.dialect, found.rounding)
}

/// The flags of `vectors` for a match.
pub(crate) fn match_flags(found: &Match) -> String {
    format!("{} {}", design_flags(found), found.layout.flags().join(" "))
}

pub(crate) fn found_text(found: &Found) -> String {
    let Found { matches, nearest, frames, arithmetics, layouts, obstacle, their_iterations } = found;
    let Some((first, others)) = matches.split_first() else {
        let stopping = if *their_iterations { "" } else { ", or it stops in another way (try --their-iterations)" };
        let nearest = nearest.as_ref().map_or(String::new(), |(nearest, matching)| {
            format!(
                "\nThe nearest matches {matching} of {frames} frames. Make a set with these flags of `vectors`. Search \
                 again on that, which tells more, and then compare its layers:\n  {}",
                match_flags(nearest)
            )
        });
        return match obstacle {
            Some(obstacle) => format!("FAIL: none matches, since {obstacle}"),
            None => format!(
                "FAIL: none matches, of {arithmetics} kinds of arithmetic in {layouts} layout(s). The decoder has a bug or \
                 a dialect that is not known here, or its widths, factor, offset or limit are not the set's{stopping}{nearest}"
            ),
        };
    };
    let mut lines = vec![format!("PASS: every frame matches with these flags of `vectors`:\n  {}", match_flags(first))];
    let same_layout = others.iter().filter(|other| other.layout == first.layout).map(design_flags);
    let same_design = others.iter().filter(|other| design_flags(other) == design_flags(first));
    let others: Vec<String> = same_layout.chain(same_design.map(|other| other.layout.flags().join(" "))).collect();
    lines.extend(their_iterations.then(|| "Stopping was not checked: neither iterations nor success".to_owned()));
    if !others.is_empty() {
        lines.push("The frames cannot tell that from these, and some may be the very same:".to_owned());
        lines.extend(others.iter().take(LISTED).map(|flags| format!("  {flags}")));
        lines.extend(
            (others.len() > LISTED).then(|| format!("  and {} more, which --json lists", others.len() - LISTED)),
        );
    }
    lines.join("\n")
}
