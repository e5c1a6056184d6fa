//! The front, the curves and the histograms as SVG.

use super::words::{reference_name, subject, widths};
use crate::design::Stage;
use crate::error::Result;
use crate::report::decibels;
use crate::report::plot::{Area, Drawn, FONT, colour, error_rate_plot, figure, span};
use crate::study::Curve;
use crate::study::explore::{Candidate, Exploration, Histogram, Subject, Verdict};
use plotters::prelude::*;

/// Each decoder has one colour throughout. Any other is the reference.
fn colour_of(stage: Stage) -> usize {
    match stage {
        Stage::Dmbp => 0,
        Stage::MinSum => 1,
        Stage::Rescue => 2,
        _ => 3,
    }
}

/// One score of the front against memory, with the limit as a line.
fn panel(
    area: &Area<'_>,
    found: &Exploration,
    title: &str,
    limit: f64,
    score: impl Fn(&Candidate) -> Option<f64>,
) -> Drawn {
    let mut points: Vec<(&Candidate, (f64, f64))> = found
        .candidates
        .iter()
        .filter(|c| c.on_front)
        .filter_map(|c| Some((c, (c.memory_bits as f64 / 1000.0, score(c)?))))
        .collect();
    let is_recommended = |candidate: &Candidate| {
        found.recommended.as_ref().is_some_and(|best| best.design.settings() == candidate.design.settings())
    };
    points.sort_by_key(|point| (!is_recommended(point.0), point.0.verdict != Verdict::Meets));
    let across = span(points.iter().map(|point| point.1.0), 0.1);
    let across = across.start..across.end + (across.end - across.start) * 0.08;
    let up = span(points.iter().map(|point| point.1.1).chain([limit]), 0.01);
    let mut chart = ChartBuilder::on(area)
        .margin(10)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(across.clone(), up)?;
    chart
        .configure_mesh()
        .x_desc("memory (kbit)")
        .y_desc(title)
        .x_labels(6)
        .y_label_formatter(&|&value| decibels(value))
        .label_style(FONT)
        .max_light_lines(0)
        .draw()?;
    chart.draw_series(DashedLineSeries::new(
        [(across.start, limit), (across.end, limit)],
        6,
        4,
        BLACK.stroke_width(1),
    ))?;
    // A label is left out where it would cover an earlier one. The designs that meet the target come first.
    let mut labelled: Vec<(i32, i32)> = Vec::new();
    for &(candidate, at) in &points {
        let colour = colour(colour_of(candidate.stage()));
        let style = if candidate.verdict == Verdict::Meets { colour.filled() } else { colour.stroke_width(1) };
        let (x, y) = chart.backend_coord(&at);
        let is_free = labelled.iter().all(|other| (other.0 - x).abs() > 40 || (other.1 - y).abs() > 12);
        let label = if is_free { widths(candidate) } else { String::new() };
        if is_free {
            labelled.push((x, y));
        }
        chart.draw_series([EmptyElement::at(at) + Text::new(label, (10, -16), (FONT.0, 14))])?;
        if matches!(candidate.verdict, Verdict::Loss | Verdict::Floor) {
            chart.draw_series([Cross::new(at, 4, colour.stroke_width(2))])?;
        } else {
            chart.draw_series([Circle::new(at, 5, style)])?;
        }
        chart.draw_series(is_recommended(candidate).then(|| Circle::new(at, 10, BLACK.stroke_width(2))))?;
    }
    Ok(())
}

pub(super) fn front(found: &Exploration) -> Result<String> {
    let is_shown = |stage: &Stage| found.candidates.iter().any(|c| c.on_front && c.stage() == *stage);
    let decoders = [Stage::MinSum, Stage::Rescue, Stage::Dmbp].into_iter().filter(is_shown);
    let mut legend: Vec<_> = decoders.map(|stage| (stage.name(), colour(colour_of(stage)))).collect();
    legend.push(("Labels: input/message/sum bits. Filled: meets the target. Hollow: no verdict. Cross: rejected. Ring: recommended", WHITE));
    figure(&subject(found), (1000, 460), &legend, |area| {
        let halves = area.split_evenly((1, 1 + usize::from(found.reference.floor_limit.is_some())));
        panel(&halves[0], found, "loss (dB)", found.goal.max_loss, |c| c.loss_db.is_finite().then_some(c.loss_db))?;
        let Some(limit) = found.reference.floor_limit else { return Ok(()) };
        let title = format!("log10 of the floor at {} dB", found.reference.floor_ebn0_db);
        panel(&halves[1], found, &title, limit.log10(), |c| c.floor.filter(|&floor| floor > 0.0).map(f64::log10))
    })
}

pub(super) fn curves(found: &Exploration) -> Result<String> {
    let mut curves = Vec::new();
    for Subject { design, counted, estimated } in &found.portrait.subjects {
        let stage = design.stages.0[0];
        let label = if stage.is_fixed_point() {
            let rule = if design.phi.is_some() { " with the phi rule" } else { "" };
            format!("{}{rule}, {}/{}/{} bits", stage.name(), design.llr.bits(), design.msg.bits(), design.sum.bits())
        } else {
            format!("the reference: {}", reference_name(found))
        };
        let style = Curve { label, colour: Some(colour_of(stage)), ..Curve::default() };
        let counted: Vec<_> = counted.iter().map(|(ebn0_db, measured)| (*ebn0_db, measured.wer)).collect();
        let estimated = estimated.iter().filter(|(_, floor)| floor.wer.value > 0.0);
        // The dashed line starts at the last count before it.
        let start = estimated.clone().next().map_or(0.0, |point| point.0);
        let joint = counted.iter().rfind(|point| point.0 < start && point.1.value > 0.0).copied();
        curves.push(Curve {
            estimated: true,
            points: joint.into_iter().chain(estimated.clone().map(|(ebn0_db, floor)| (*ebn0_db, floor.wer))).collect(),
            rough: estimated.filter(|(_, floor)| floor.doubt.is_some()).map(|point| point.0).collect(),
            bound: found.portrait.bound.clone(),
            ..style.clone()
        });
        curves.push(Curve { points: counted, ..style });
    }
    error_rate_plot(&subject(found), &curves)
}

/// Shares on a log axis, in at most 128 bars. The two at the limits are black.
pub(super) fn histogram(histogram: &Histogram) -> Result<String> {
    let Histogram { name, max, counts, saturated } = histogram;
    let total = counts.iter().sum::<u64>().max(1) as f64;
    let width = counts.len().div_ceil(128);
    figure(&format!("{name}: {:.2}% saturate", 100.0 * saturated), (330, 260), &[], |area| {
        let reach = f64::from(*max) + 1.0;
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .x_label_area_size(24)
            .y_label_area_size(44)
            .build_cartesian_2d(-reach..reach, (1e-5..1.0).log_scale())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_labels(5).x_label_formatter(&|x| format!("{x:.0}")).y_label_formatter(&|share| format!("{share:.0e}"));
        mesh.label_style((FONT.0, 14)).max_light_lines(0).draw()?;
        chart.draw_series(counts.chunks(width).enumerate().map(|(i, bar)| {
            let left = (i * width) as f64 - reach + 0.5;
            let share = bar.iter().sum::<u64>() as f64 / total;
            let at_limit = i == 0 || (i + 1) * width >= counts.len();
            let colour = if at_limit { BLACK } else { RGBColor(150, 150, 150) };
            Rectangle::new([(left, 1e-5), (left + bar.len() as f64, share.max(1e-5))], colour.filled())
        }))?;
        Ok(())
    })
}
