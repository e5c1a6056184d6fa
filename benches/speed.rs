//! `make bench`: the decoder alone and the whole simulation, beside the scalar core and the ldpc-toolbox crate.
//! An argument keeps only the rows whose names hold it.

use dmbp::{Code, Design, Result, bench};
use ldpc_toolbox::decoder::factory::{DecoderFactory, DecoderImplementation};
use ldpc_toolbox::sparse::SparseMatrix;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::hint::black_box;
use std::time::Instant;

const EBN0_DB: f64 = 5.0;
const PASSES: u32 = 10;
const REPEATS: usize = 5;

/// A named way to decode a number of frames, and the work in one frame.
struct Row {
    name: String,
    work: f64,
    run: Box<dyn FnMut(u64) -> Result<()>>,
}

impl Row {
    fn seconds(&mut self, frames: u64) -> Result<f64> {
        let started = Instant::now();
        (self.run)(frames)?;
        Ok(started.elapsed().as_secs_f64())
    }
}

/// Prints each row's median rate, and its ratio to the first row's. The rows take turns, so a slow spell hits all.
fn compare(title: &str, rows: Vec<Row>) -> Result<()> {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let mut timed = Vec::new();
    for mut row in rows.into_iter().filter(|row| row.name.contains(&filter)) {
        let mut frames = 128;
        while row.seconds(frames)? < 0.5 {
            frames *= 2;
        }
        timed.push((row, frames, Vec::new()));
    }
    for _ in 0..REPEATS {
        for (row, frames, rates) in &mut timed {
            rates.push(row.work * *frames as f64 / row.seconds(*frames)?);
        }
    }
    println!("\n{title}");
    let mut first = None;
    for (row, _, mut rates) in timed {
        rates.sort_by(f64::total_cmp);
        let median = rates[REPEATS / 2];
        println!("  {:<48} {median:>10.3} {:>8.2}x", row.name, median / *first.get_or_insert(median));
    }
    Ok(())
}

/// ldpc-toolbox's decoder on the all-zero word. With `alone`, it decodes one ready-made frame that never converges.
fn peer(code: &Code, implementation: DecoderImplementation, alone: bool) -> Box<dyn FnMut(u64) -> Result<()>> {
    let mut matrix = SparseMatrix::new(code.m(), code.n());
    for (row, bits) in code.checks().enumerate() {
        matrix.insert_row(row, bits.iter().map(|&bit| bit as usize));
    }
    let mut decoder = implementation.build_decoder(matrix);
    let sigma = (2.0 * code.rate() * 10f64.powf(if alone { 0.0 } else { EBN0_DB } / 10.0)).sqrt().recip();
    let (mut random, mut llr) = (Xoshiro256PlusPlus::seed_from_u64(1), vec![0.0; code.n()]);
    Box::new(move |frames| {
        for frame in 0..frames {
            if frame == 0 || !alone {
                llr.fill_with(|| {
                    2.0 * (1.0 + sigma * random.sample::<f64, _>(rand_distr::StandardNormal)) / (sigma * sigma)
                });
            }
            let outcome = black_box(decoder.decode(&llr, if alone { PASSES as usize } else { 50 }));
            assert!(!alone || outcome.is_err(), "the frame converged before its last pass");
        }
        Ok(())
    })
}

fn alone(code: &Code, decoder: &str, isa: &str, sum_bits: u32) -> Result<Row> {
    let design =
        Design::builder(code).decoder(decoder).llr_bits(6).msg_bits(6).sum_bits(sum_bits).max_iter(PASSES).build()?;
    Ok(Row {
        name: format!("{decoder} 6/6/{sum_bits} on {}, {isa}", code.name()),
        work: code.edges() as f64 * f64::from(PASSES) / 1e9,
        run: Box::new(bench::decoder_alone(&design, isa, 7.0)?),
    })
}

fn whole(code: &Code, decoder: &str, isa: &str, threads: u32) -> Result<Row> {
    let design = Design::builder(code).decoder(decoder).build()?;
    let name = format!("{decoder}, {isa}, {threads} thread(s)");
    let isa = isa.to_owned();
    Ok(Row {
        name,
        work: 1e-3,
        run: Box::new(move |frames| bench::simulate(&design, &isa, threads, EBN0_DB, frames).map(drop)),
    })
}

fn main() -> Result<()> {
    let (code, large) = (Code::load("array:47:4")?, Code::load("array:149:4")?);
    let sets = bench::instruction_sets();
    let best = &sets[0];
    let toolbox = |name: &str, implementation, alone| Row {
        name: format!("ldpc-toolbox {name}"),
        work: if alone { code.edges() as f64 * f64::from(PASSES) / 1e9 } else { 1e-3 },
        run: peer(&code, implementation, alone),
    };

    let mut rows =
        vec![toolbox("HLAminstari8", DecoderImplementation::HLAminstari8, true), alone(&code, "dmbp", "scalar", 8)?];
    for isa in &sets {
        rows.push(alone(&code, "dmbp", isa, 8)?);
    }
    rows.extend([alone(&code, "min-sum", best, 8)?, alone(&code, "dmbp", best, 10)?, alone(&large, "dmbp", best, 8)?]);
    compare("Decoder alone, 10 iterations: 10^9 edge updates a second", rows)?;

    let mut rows =
        vec![toolbox("HLAminstari8", DecoderImplementation::HLAminstari8, false), whole(&code, "dmbp", "scalar", 1)?];
    for isa in &sets {
        rows.push(whole(&code, "dmbp", isa, 1)?);
    }
    rows.extend([
        whole(&code, "dmbp", best, 2)?,
        whole(&code, "min-sum", best, 1)?,
        whole(&code, "rescue", best, 1)?,
        whole(&code, "rescue", best, 2)?,
        whole(&code, "dmbp-float", best, 1)?,
    ]);
    compare("Whole simulation, array:47:4, AWGN 5 dB: 1000 frames a second", rows)?;

    let rows = vec![
        toolbox("Phif32", DecoderImplementation::Phif32, false),
        toolbox("Tanhf32", DecoderImplementation::Tanhf32, false),
        whole(&code, "sum-product", best, 1)?,
    ];
    compare("Whole simulation, flooding sum-product: 1000 frames a second", rows)
}
