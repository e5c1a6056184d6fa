//! What a user's bench dumped, against a vector set.

mod dumps;
mod find;
mod layers;
mod layouts;
mod narrow;
mod results;
mod words;

pub(crate) use find::{Found, Match};
pub(crate) use layers::Fault;
pub(crate) use narrow::Narrowing;

use super::layout::{Layout, LayoutRequest, Part};
use super::{Control, SetWriter, VectorSet};
use crate::design::Design;
use crate::error::{Error, Result, ensure};
use dumps::Dumps;
use layers::{EdgeOrder, LayerDumps};
use results::{Results, decode_again, is_data};
use serde::Serialize;
use std::path::{Path, PathBuf};

#[derive(Debug, Clone, clap::Args)]
pub(crate) struct CompareRequest {
    /// A vector set
    #[arg(value_name = "DIR")]
    pub folder: PathBuf,

    #[command(flatten)]
    dumps: Dumps,

    /// The order of a layer's messages and replies
    #[arg(long, value_name = "NAME", default_value = "circulant")]
    edge_order: EdgeOrder,

    /// Check the bits and sums after as many iterations as --iterations gives, and do not judge stopping
    #[arg(long, requires = "iterations")]
    their_iterations: bool,

    #[command(flatten)]
    layout: LayoutRequest,
}

#[derive(Debug, Serialize)]
pub(crate) struct FrameComparison {
    pub frame: usize,
    pub label: String,
    /// Whether the frame has an iteration limit or a stopping rule of its own.
    #[serde(skip)]
    pub has_control: bool,
    /// The first difference in the layers, and the first in each file of results that has one.
    pub differences: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fault: Option<Fault>,
    /// Whether its layers were given, but could not be found in their files. It has then not been shown to match.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub layers_skipped: bool,
}

pub(crate) struct Compared {
    set: VectorSet,
    layout: Layout,
    pub frames: Vec<FrameComparison>,
    /// The names of what was judged.
    pub judged: Vec<&'static str>,
    /// The fewest and the most iterations of the bench, if its counts were taken on trust.
    pub their_iterations: Option<[u16; 2]>,
    /// It is there if frames fail, and no layer shows why.
    pub narrowing: Option<Narrowing>,
}

impl CompareRequest {
    fn open(&self) -> Result<(VectorSet, Layout)> {
        let (set, stored) = VectorSet::read_with_layout(&self.folder)?;
        let Dumps { bits, sums, layer_sums, layer_messages, layer_replies, .. } = &self.dumps;
        let has_data = [bits, sums, layer_sums, layer_messages, layer_replies].iter().any(|path| path.is_some());
        ensure!(
            has_data || !self.their_iterations,
            "`their-iterations` would judge nothing; give `bits` or `sums` too"
        );
        let mut layout = self.layout.over(stored)?.unwrap_or_default();
        layout.sign_magnitude &= !self.layout.sign_magnitude_inputs;
        layout.check(&set.design).map(|()| (set, layout))
    }

    pub fn find_dialect(&self) -> Result<Found> {
        let (mut set, layout) = self.open()?;
        // Some dialects tell the most negative input from the one that stands for it in the file.
        for frame in &mut set.frames {
            frame.input = layout.inputs_as_written(&set.design, frame);
        }
        ensure!(!set.family.is_encoder(), "`find-dialect` is for a decoder's set, and this is an encoder's");
        let dumps = self.dumps.open_results()?;
        ensure!(
            dumps.iter().any(|(part, _)| is_data(*part)),
            "`find-dialect` needs `bits` or `sums`, and sums tell more"
        );
        find::find(&set, layout, &dumps, self.their_iterations)
    }

    /// Compares every frame. A dump that is short or long differs, and one that cannot be read is an error.
    pub fn compare(&self) -> Result<Compared> {
        let (set, layout) = self.open()?;
        let (dumps, layer_dumps) = (self.dumps.open_results()?, self.dumps.open_layers()?);
        if set.family.is_encoder() {
            let ([(Part::Bits, dump)], []) = (&dumps[..], &layer_dumps[..]) else {
                return Err(Error::new("an encoder's set has only the bits that are sent; give `bits` alone"));
            };
            let frames = words::compare(&set, layout, dump)?;
            return Ok(Compared { set, layout, frames, judged: vec!["bits"], their_iterations: None, narrowing: None });
        }
        let is_judged: fn(Part) -> bool = if self.their_iterations { is_data } else { |_| true };
        let mut judged: Vec<&str> =
            dumps.iter().map(|dump| dump.0).filter(|&part| is_judged(part)).map(Part::name).collect();
        judged
            .extend(layer_dumps.iter().map(|dump| ["layer messages", "layer replies", "layer sums"][dump.0 as usize]));
        let has_layers = !layer_dumps.is_empty();

        let (results, mut layers) =
            (Results::new(&set, layout, &dumps), LayerDumps::new(layout, self.edge_order, layer_dumps));
        let counts = results.iterations()?;
        let again =
            self.their_iterations.then(|| decode_again(&set.family, set.frames.iter().zip(counts.iter().copied())));
        let again = again.transpose()?;
        let expected = again.as_ref().unwrap_or(&set.frames);
        let (mut frames, mut wrong_bits, mut is_lost) = (Vec::new(), Vec::new(), false);
        for (frame, vector) in expected.iter().enumerate() {
            let (design, reading) = (&set.design_of(vector), results.read(frame)?);
            let iterations = counts[frame].map_or(vector.iterations, u32::from);
            let layers_skipped = is_lost;
            let fault = if is_lost { None } else { layers.first_fault(design, vector, iterations)? };
            let (mut differences, mut bits) = (Vec::from_iter(fault.as_ref().map(Fault::to_string)), Vec::new());
            for (part, places) in results.wrong_places(&reading, vector, is_judged).filter(|wrong| !wrong.1.is_empty())
            {
                differences.extend(results.describe(&reading, vector, part, places[0]));
                let positions = layout.positions(part, design);
                bits.extend(places.into_iter().filter(|_| is_data(part)).map(|place| positions[place]));
            }
            if self.their_iterations && counts[frame].is_none() {
                differences.push("iterations: the bench gives no count from 0 to 65535".to_owned());
            }
            // A frame that has gone wrong may have taken any number of iterations.
            is_lost |= has_layers && !differences.is_empty() && counts[frame].is_none();
            wrong_bits.push((!differences.is_empty()).then_some(bits));
            if frame + 1 == expected.len() {
                differences.extend(results.excess().chain(layers.excess().filter(|_| !is_lost)));
            }
            let has_control = set.frames[frame].control != Control::default().under(design);
            frames.push(FrameComparison {
                frame,
                label: vector.label.clone(),
                has_control,
                differences,
                fault,
                layers_skipped,
            });
        }
        let is_unexplained = wrong_bits.iter().any(Option::is_some) && frames.iter().all(|frame| frame.fault.is_none());
        let narrowing = is_unexplained.then(|| Narrowing::new(&set, expected, &wrong_bits)).transpose()?;
        let range = [counts.iter().flatten().min(), counts.iter().flatten().max()].map(|end| end.copied().unwrap_or(0));
        let their_iterations = self.their_iterations.then_some(range);
        Ok(Compared { set, layout, frames, judged, their_iterations, narrowing })
    }
}

impl Compared {
    pub fn design(&self) -> &Design {
        &self.set.design
    }

    pub fn is_encoder(&self) -> bool {
        self.set.family.is_encoder()
    }

    pub fn failing(&self) -> impl Iterator<Item = &FrameComparison> {
        self.frames.iter().filter(|frame| !frame.differences.is_empty())
    }

    /// Writes the failing frame with the fewest edge updates as a set, in the user's layout, and returns its number.
    pub fn write_shortest(&self, folder: &Path) -> Result<Option<usize>> {
        let length = |&frame: &usize| {
            let vector = &self.set.frames[frame];
            vector.iterations as usize * self.set.design_of(vector).code.edges()
        };
        let Some(frame) = self.failing().map(|failing| failing.frame).min_by_key(length) else { return Ok(None) };
        let mut writer = SetWriter::new(&self.set.family, folder, false)?.with_layout(Some(self.layout))?;
        writer.add(&self.set.frames[frame])?;
        writer.finish().map(|_| Some(frame))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_dumps() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sums");
        let request = CompareRequest {
            folder: Path::new(env!("CARGO_MANIFEST_DIR")).join("testvectors/example"),
            dumps: Dumps { sums: Some(path.clone()), ..Dumps::default() },
            edge_order: EdgeOrder::Circulant,
            their_iterations: false,
            layout: LayoutRequest { values_per_word: Some(3), ..LayoutRequest::default() },
        };
        let mut of_layers = request.clone();
        of_layers.dumps.layer_replies = Some(path.clone());
        let run = |bytes: &[u8]| {
            std::fs::write(&path, bytes).unwrap();
            request.find_dialect().and(of_layers.compare().map(drop).or(Ok(()))).and(request.compare())
        };
        let sample = include_bytes!("../../../../testvectors/example/sums.hex");
        assert!(run(sample).unwrap().frames[0].differences.is_empty());
        crate::testing::fuzz(&[sample], |bytes| run(bytes).map(drop));
    }
}
