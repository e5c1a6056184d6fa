//! SVG plots.

use super::{Axes, XAxis, YAxis};
use crate::error::{Error, Result, ensure};
use crate::study::{Curve, Estimate};
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

pub(super) const FONT: (&str, u32) = ("sans-serif", 16);
const SIZE: (u32, u32) = (900, 540);
const LEGEND_ROW: u32 = 20;
const BOUND: RGBColor = RGBColor(190, 190, 190);

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(super) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(super) fn colour(index: usize) -> RGBColor {
    const COLOURS: [u32; 12] = [
        0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x8c564b, 0x6a3d9a, 0x999999, 0xb2b200,
        0xe31a1c,
    ];
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// XML has no way to hold control characters. The plotting library escapes the rest.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// An SVG of what `draw` draws, above a legend.
pub(super) fn figure(
    title: &str,
    size: (u32, u32),
    legend: &[(&str, RGBColor)],
    draw: impl FnOnce(&Area<'_>) -> Drawn,
) -> Result<String> {
    let mut svg = String::new();
    let paint = |root: Area<'_>| -> Drawn {
        root.fill(&WHITE)?;
        let (top, bottom) = root.split_vertically(size.1);
        draw(&top.titled(&printable(title), (FONT.0, 20))?)?;
        for (i, (label, colour)) in legend.iter().enumerate() {
            let y = (i as u32 * LEGEND_ROW) as i32;
            bottom.draw(&Rectangle::new([(20, y + 4), (44, y + 9)], colour.filled()))?;
            bottom.draw(&Text::new(printable(label), (52, y), (FONT.0, 15)))?;
        }
        root.present()
    };
    let whole = (size.0, size.1 + LEGEND_ROW * legend.len() as u32);
    paint(SVGBackend::with_string(&mut svg, whole).into_drawing_area()).map_err(Error::new)?;
    Ok(svg)
}

/// The range of some values, with a margin.
pub(super) fn span(values: impl Iterator<Item = f64>, least_margin: f64) -> std::ops::Range<f64> {
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), v| (low.min(v), high.max(v)));
    let margin = ((high - low) * 0.04).max(least_margin);
    if low <= high { low - margin..high + margin } else { 0.0..1.0 }
}

/// Where a noise level and an error rate are drawn.
struct Scales {
    /// Probabilities that span more than a decade are spread by their logarithms.
    is_logarithmic: bool,
    across: std::ops::Range<f64>,
    /// The lowest exponent. The library's own log axis loses its labels below 1e-15, so exponents are drawn on a plain one.
    least: f64,
}

impl Scales {
    fn new(x_axis: XAxis, curves: &[Curve]) -> Result<Self> {
        let points = || curves.iter().flat_map(|curve| &curve.points);
        let bounds = || curves.iter().flat_map(|curve| &curve.bound);
        let shown =
            points().map(|(_, wer)| if wer.value > 0.0 { wer.value } else { wer.high }).filter(|&wer| wer > 0.0);
        let lowest = shown.chain(bounds().map(|point| point.1)).fold(f64::INFINITY, f64::min);
        ensure!(lowest.is_finite(), "there is no error rate to draw");

        let (first, last) =
            points().fold((f64::INFINITY, 0.0f64), |(low, high), point| (low.min(point.0), high.max(point.0)));
        let is_logarithmic = x_axis.is_probability() && first > 0.0 && last > 10.0 * first;
        let in_decibels = is_logarithmic || matches!(x_axis, XAxis::Ebn0 | XAxis::Esn0);
        let least_margin = if in_decibels { 0.05 } else { (0.01 * last).max(1e-300) };
        let levels = points().map(|point| point.0).chain(bounds().map(|point| point.0));
        let across = span(levels.map(|x| if is_logarithmic { x.log10() } else { x }), least_margin);
        Ok(Self { is_logarithmic, across, least: lowest.log10().floor().clamp(-30.0, -1.0) })
    }

    fn shows(&self, wer: f64) -> bool {
        wer >= 10f64.powf(self.least)
    }

    fn height(&self, wer: f64) -> f64 {
        wer.log10().clamp(self.least, 0.0)
    }

    fn at(&self, x: f64, wer: f64) -> (f64, f64) {
        (if self.is_logarithmic { x.log10() } else { x }, self.height(wer))
    }
}

fn legend(curves: &[Curve]) -> Vec<(&str, RGBColor)> {
    let mut legend: Vec<(&str, RGBColor)> = Vec::new();
    for curve in curves {
        if legend.iter().all(|entry| entry.0 != curve.label) {
            legend.push((&curve.label, colour(curve.colour.unwrap_or(legend.len()))));
        }
    }
    if curves.iter().any(|curve| !curve.bound.is_empty()) {
        legend.push(("the codeword bound, below which no decoder can go", BOUND));
    }
    legend
}

fn draw_curve(chart: &mut Chart<'_, '_>, scales: &Scales, curve: &Curve, colour: RGBColor) -> Drawn {
    let seen = || curve.points.iter().filter(|(_, wer)| scales.shows(wer.value));
    let line = seen().map(|&(x, wer)| scales.at(x, wer.value));
    if curve.estimated {
        chart.draw_series(DashedLineSeries::new(line, 6, 4, colour.stroke_width(2)))?;
    } else {
        chart.draw_series(LineSeries::new(line, colour.stroke_width(2)))?;
    }
    let style = if curve.estimated { colour.stroke_width(1) } else { colour.filled() };
    let is_rough = |point: &&(f64, Estimate)| curve.rough.contains(&point.0);
    chart.draw_series(seen().filter(is_rough).map(|&(x, wer)| Circle::new(scales.at(x, wer.value), 7, style)))?;
    chart.draw_series(seen().filter(|point| !is_rough(point)).map(|&(x, wer)| {
        let (x, height) = scales.at(x, wer.value);
        ErrorBar::new_vertical(x, scales.height(wer.low), height, scales.height(wer.high), style, 6)
    }))?;
    let without_errors = curve.points.iter().filter(|(_, wer)| wer.value == 0.0 && scales.shows(wer.high));
    chart.draw_series(without_errors.map(|&(x, wer)| {
        EmptyElement::at(scales.at(x, wer.high)) + PathElement::new([(-5, 0), (5, 0), (0, 8), (-5, 0)], colour)
    }))?;
    Ok(())
}

/// Word error rates on a log axis, with their intervals. Floor estimates are dashed, and rough ones are rings
/// with no interval. A point with no error is a triangle at its upper bound. Curves with the same label share a colour.
pub(crate) fn error_rate_plot(title: &str, curves: &[Curve]) -> Result<String> {
    error_rate_plot_on(Axes::default(), title, curves)
}

/// The same for any axes.
pub(crate) fn error_rate_plot_on(axes: Axes, title: &str, curves: &[Curve]) -> Result<String> {
    let (scales, legend) = (Scales::new(axes.x, curves)?, legend(curves));
    let probability = |&x: &f64| format!("{:.2e}", if scales.is_logarithmic { 10f64.powf(x) } else { x });
    // Wrong bits come in bursts, so their rates have no such intervals.
    let intervals = if axes.y == YAxis::Wer { ", with 95% intervals" } else { "" };
    figure(title, SIZE, &legend, |area| {
        let mut chart = ChartBuilder::on(area)
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(70)
            .build_cartesian_2d(scales.across.clone(), scales.least..0.0)?;
        let mut mesh = chart.configure_mesh();
        if axes.x.is_probability() {
            mesh.x_label_formatter(&probability);
        }
        mesh.x_desc(axes.x.title())
            .y_desc(axes.y.title().to_lowercase() + intervals)
            .y_labels(1 + -scales.least as usize)
            .y_label_formatter(&|exponent| format!("1e{}", exponent.round() as i32))
            .label_style(FONT)
            .max_light_lines(0)
            .draw()?;
        for curve in curves {
            let bound = curve.bound.iter().filter(|point| scales.shows(point.1)).map(|&(x, wer)| scales.at(x, wer));
            chart.draw_series(LineSeries::new(bound, BOUND.stroke_width(4).filled()).point_size(2))?;
        }
        for curve in curves {
            let colour = legend.iter().find(|entry| entry.0 == curve.label).map_or(BLACK, |entry| entry.1);
            draw_curve(&mut chart, &scales, curve, colour)?;
        }
        Ok(())
    })
}
