//! Floor studies for a person, and as JSON.

use super::{interval, table};
use crate::channel::{Channel, Measure, Noise};
use crate::design::{Design, DesignId};
use crate::files::Format;
use crate::study::floor::{
    Census, Codewords, Curve, Doubt, Endings, Escapes, Finding, FloorPoint, LARGEST_SET, Method, Missed, Sampled, Sets,
    Weight,
};
use serde_json::{Value, json};

/// What a finding adds to the report. Without `details` that is only what the final table needs beside it.
pub(crate) fn finding_text(finding: &Finding<'_>, channel: Channel, details: bool) -> Option<String> {
    Some(match *finding {
        Finding::Sets(sets) => set_table(sets),
        Finding::Codewords(words, curve) => format!("{}\n\n{}", codeword_table(words), bound_table(channel, curve)),
        Finding::Counting => "weight       patterns     failures  fraction  how".to_owned(),
        Finding::Weight(row) => weight_row(row),
        Finding::Census(census, ..) if !details => format!("\n{}", statement(census)),
        Finding::Sampler(_) if !details => return None,
        Finding::Census(census, words, _) => format!("\n{}\n\n{}", statement(census), codeword_table(words)),
        Finding::Sampler(sampler) => format!("{}\n\n{}", set_table(&sampler.sets), codeword_table(&sampler.codewords)),
        Finding::Sampled(noise, _, sampled) => sampled_text(noise, channel, sampled, details),
    })
}

/// The records that a finding completes. A census's last weight is to carry the curve, so each is `held` for a while.
pub(crate) fn finding_json(finding: &Finding<'_>, design: &Design, held: &mut Option<Value>) -> Vec<Value> {
    match *finding {
        Finding::Sets(sets) => Vec::from_iter(sets.classes.iter().map(|class| {
            json!({"a": class.a, "b": class.b, "count": class.sets().len(), "sets": Vec::from_iter(class.sets())})
        })),
        Finding::Codewords(words, curve) => {
            let curve = Vec::from_iter(curve.iter().map(|(_, db, bound)| json!({"ebn0_db": db, "codeword_bound": bound})));
            vec![json!({"codewords": words.by_weight(), "exhaustive_to": words.exhaustive_to, "curve": curve})]
        }
        Finding::Weight(row) => Vec::from_iter(held.replace(json!(row))),
        Finding::Census(census, _, curve) => Vec::from_iter(held.take().map(|mut last| {
            last["design"] = json!(DesignId::new(design));
            last["corrects"] = json!(census.guarantee());
            last["curve"] = curve.points.iter().map(|(_, point)| curve_entry(point)).collect();
            last
        })),
        Finding::Sampled(_, point, sampled) => vec![sampled_json(point, sampled)],
        Finding::Counting | Finding::Sampler(_) => Vec::new(),
    }
}

pub(crate) fn sampled_json(point: &FloorPoint, sampled: &Sampled) -> Value {
    let mut line = json!(Format::FLOOR.tag(&point));
    line["doubt"] = json!(sampled.doubt);
    line["accuracy_reached"] = json!(sampled.reached);
    line["missed"] = json!(sampled.missed);
    line["frames"] = json!(sampled.frames);
    line["failures"] = json!(sampled.failures);
    line["effective_failures"] = json!(sampled.effective_failures);
    line["learned_sets"] = json!(sampled.learned_sets);
    line["endings"] = json!(sampled.endings);
    line["classes"] = json!(sampled.classes);
    line
}

/// A point without what all points of its curve share.
fn curve_entry(point: &FloorPoint) -> Value {
    let mut entry = json!(point);
    if let Some(fields) = entry.as_object_mut() {
        fields.retain(|name, _| !["method", "seed", "design"].contains(&name.as_str()));
    }
    entry
}

fn weight_row(row: &Weight) -> String {
    let how = if !row.exhaustive {
        format!("sampled; 95% interval {}", interval(row.fraction))
    } else if row.decoded < row.patterns {
        format!("exhaustive, as {} frames by cyclic symmetry", row.decoded)
    } else {
        "exhaustive".to_owned()
    };
    let Weight { weight, patterns, failures, fraction, .. } = row;
    let endings = if *failures > 0 { format!("; they end in {}", ending_list(&row.endings, 3)) } else { String::new() };
    format!("{weight:>6} {patterns:>14} {failures:>12} {:>9.2e}  {how}{endings}", fraction.value)
}

/// The `most` classes of sets that take the largest shares of some failures.
pub(crate) fn ending_list(endings: &Endings, most: usize) -> String {
    let listed = endings.listed();
    let mut parts = Vec::new();
    for ending in listed.iter().take(most) {
        let class = match ending.a.zip(ending.b) {
            Some((a, b)) => format!("({a}, {b})"),
            None => format!("over {LARGEST_SET} bits"),
        };
        parts.push(format!("{class} {:.0}%", 100.0 * ending.share));
    }
    if listed.len() > most {
        let rest: f64 = listed[most..].iter().map(|ending| ending.share).sum();
        parts.push(format!("{} more classes {:.0}%", listed.len() - most, 100.0 * rest));
    }
    parts.join(", ")
}

/// What a census proves.
fn statement(census: &Census) -> String {
    match (census.guarantee(), census.clean_weight()) {
        (Some(errors), _) => {
            format!("This exact design corrects every pattern of up to {errors} error(s), in every codeword.")
        }
        (None, Some(errors)) => format!(
            "No pattern of up to {errors} error(s) failed, each on one random codeword. That is no guarantee: this \
             decoder is not provably the same on every codeword."
        ),
        (None, None) => "No number of errors is shown to be always corrected.".to_owned(),
    }
}

fn bound_cell(bound: Option<f64>) -> String {
    bound.map_or_else(|| "-".to_owned(), |bound| format!("{bound:.2e}"))
}

pub(crate) fn floor_table(Curve { points, .. }: &Curve) -> String {
    let row = |(noise, point): &(Noise, FloorPoint)| {
        let estimate = if point.trusted {
            format!("{:.2e}", point.wer)
        } else if point.wer == point.codeword_bound.unwrap_or(0.0) {
            "none".to_owned()
        } else {
            format!("rough {:.0e}", point.wer)
        };
        // Storage states its noise as a raw bit error rate.
        let raw = point.operating.as_ref().and_then(|at| at.crossover).filter(|_| noise.measure != Measure::Crossover);
        let level = raw.map_or(noise.value.to_string(), |raw| format!("{} (RBER {raw:.2e})", noise.value));
        [level, estimate, interval(point.estimate()), bound_cell(point.codeword_bound)]
    };
    let doubt = match points.iter().find(|(_, point)| !point.trusted).map(|(_, point)| point.method) {
        Some(Method::Census) => "\nWhere there is a rough estimate or none, raise --max-weight or --max-frames.",
        Some(Method::ImportanceSampling) => "\nThe truth may lie above the interval of a rough estimate.",
        None => "",
    };
    let heading = points.first().map_or(Measure::Ebn0, |point| point.0.measure).heading();
    table([heading, "estimated WER", "95% interval", "codeword bound"], points.iter().map(row)) + doubt
}

fn codeword_table(codewords: &Codewords) -> String {
    let counts = codewords.by_weight();
    let rows = counts.iter().map(|count| {
        let how = if count.exhaustive { "all" } else { "at least" };
        let unseen = if count.exhaustive {
            "-".to_owned()
        } else {
            format!("{:.0e}", count.unseen as f64).replace("0e0", "few")
        };
        [count.weight.to_string(), format!("{how} {}", count.count), unseen, format!("{:?}", count.example)]
    });
    let listing = if counts.is_empty() {
        "none found".to_owned()
    } else {
        table(["weight", "codewords", "others (rough)", "first"], rows)
    };
    format!(
        "Low-weight codewords (searched in full up to weight {}, with {} symmetries of the code)\n{listing}",
        codewords.exhaustive_to,
        codewords.symmetries()
    )
}

fn bound_table(channel: Channel, curve: &[(Noise, f64, Option<f64>)]) -> String {
    let heading = curve.first().map_or(Measure::Ebn0, |point| point.0.measure).heading();
    let rows = curve.iter().map(|&(noise, _, bound)| [noise.value.to_string(), bound_cell(bound)]);
    format!("On {channel}, no decoder has a lower word error rate than\n{}", table([heading, "codeword bound"], rows))
}

fn set_table(sets: &Sets) -> String {
    let rows = sets.classes.iter().map(|class| {
        [
            format!("({}, {})", class.a, class.b),
            class.sets().len().to_string(),
            format!("{:?}", class.sets().next().unwrap_or_default()),
        ]
    });
    let searched: Vec<String> =
        sets.searched.iter().enumerate().map(|(b, a)| format!("a <= {a} for b = {b}")).collect();
    let listing =
        if sets.classes.is_empty() { "none found".to_owned() } else { table(["(a, b)", "sets", "first"], rows) };
    format!("Connected elementary absorbing sets (searched in full: {})\n{listing}", searched.join(", "))
}

/// Why an estimate is not as good as was asked, and what to do.
fn shortfall(sampled: &Sampled) -> String {
    let reason = match sampled.doubt {
        None if sampled.reached => return String::new(),
        None => format!("The frames ran out at an accuracy of {:.2}", sampled.wer.accuracy()),
        Some(Doubt::NoFailure) => "No estimate: no frame failed".to_owned(),
        Some(Doubt::TooFewRounds) => "Rough: the frames ran out before the sampler had learned".to_owned(),
        Some(Doubt::HeavyTail) => "Rough: a few failures that no known set explains make much of it".to_owned(),
        Some(Doubt::Unsettled) => "Rough: the last rounds do not agree yet".to_owned(),
        Some(Doubt::MissedSets) => return sampled.missed.map_or(String::new(), missed_text),
        Some(Doubt::BelowBound) => "No estimate: it came out below the codeword bound".to_owned(),
    };
    format!("\n{reason}. Give --max-frames above {}.", sampled.frames)
}

fn missed_text(Missed { wer, a, b, effort_needed }: Missed) -> String {
    let sets = if b == 0 { format!("codewords of weight {a}") } else { format!("({a}, {b}) sets") };
    let advice = effort_needed.map_or("There are more than the sampler can hold".to_owned(), |effort| {
        format!("Give --effort {effort} or more")
    });
    format!("\nRough: the search has missed {sets} that may add {wer:.0e}. {advice}.")
}

/// One noise level of importance sampling.
fn sampled_text(noise: Noise, channel: Channel, sampled: &Sampled, details: bool) -> String {
    let Sampled { failures, frames, effective_failures, learned_sets, .. } = sampled;
    let mut text = format!("\n{noise}: ");
    if details || *failures == 0 {
        text += &format!(
            "{failures} failures in {frames} frames, worth {effective_failures:.0} unweighted; {learned_sets} sets learned. "
        );
    }
    if *failures > 0 {
        let classes = ending_list(&sampled.endings, if details { 8 } else { 3 });
        text += &format!("By their part of the error rate, failures end in {classes}.");
    }
    text += &shortfall(sampled);
    if details && !sampled.classes.is_empty() {
        text += &format!("\nEscapes when started near a set:\n{}", escape_table(channel, &sampled.classes));
    }
    text
}

fn escape_table(channel: Channel, classes: &[Escapes]) -> String {
    let push = if channel.is_hard() { "flip chance" } else { "amplitude" };
    let headings = classes[0].push.map(|value| format!("{push} {value}"));
    let rows = classes.iter().map(|class| {
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|i| {
            format!("{:.1}% of {}", 100.0 * class.escaped[i] as f64 / class.started[i].max(1) as f64, class.started[i])
        });
        let part = format!("{:.1e}", class.wer.iter().sum::<f64>());
        [format!("({}, {})", class.a, class.b), first, second, third, fourth, part]
    });
    table(["(a, b)", &headings[0], &headings[1], &headings[2], &headings[3], "part of WER"], rows)
}
