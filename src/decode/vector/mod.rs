//! The vector twins of the core and of the floating-point reference: one frame in each lane, from one source for
//! every instruction set.

mod avx512;
mod codewords;
mod dialect;
mod divide_concur;
mod fixed;
mod float;
mod integer;
mod lanes;
mod rules;
mod runs;
mod sum_product;
mod table;

use super::batch::Engine;
use super::datapath::Datapath;
use super::dialect::DialectPath;
use super::reference::Rules;
use crate::design::{Design, Stage};
use dialect::DialectKernel;
use divide_concur::DivideConcurKernel;
use fearless_simd::{Level, Simd, dispatch};
use fixed::FixedKernel;
use float::FloatKernel;
use integer::Integer;
use lanes::Lanes;

/// The vector engine of a stage, if it has one.
pub(super) fn engine(design: &Design, stage: Stage, level: Level) -> Option<Box<dyn Engine>> {
    dispatch!(level, simd => engine_for(simd, design, stage))
}

fn engine_for<S: Simd>(simd: S, design: &Design, stage: Stage) -> Option<Box<dyn Engine>> {
    let code = &design.code;
    if let Some(path) = Datapath::new(design, stage) {
        let lane_bits = match DialectPath::new(&path) {
            // Sticky sums are for checking a bench, and have only the scalar core.
            Some(dialect) if dialect.sticks_past.is_some() => return None,
            Some(dialect) if dialect::fits_16_bits(code, &dialect) => {
                return Some(in_dialect::<S, i16>(simd, design, path, dialect));
            }
            Some(dialect) => return Some(in_dialect::<S, i32>(simd, design, path, dialect)),
            None => integer::lane_bits(&path),
        };
        Some(match lane_bits {
            8 => fixed_point::<S, i8>(simd, design, path),
            16 => fixed_point::<S, i16>(simd, design, path),
            _ => fixed_point::<S, i32>(simd, design, path),
        })
    } else if stage == Stage::Dc {
        Some(Box::new(Lanes::new(simd, code, DivideConcurKernel::new(simd, code, design.epsilon))))
    } else {
        let kernel = FloatKernel::new(simd, code, Rules::new(design, stage)?);
        Some(Box::new(Lanes::new(simd, code, kernel)))
    }
}

fn fixed_point<S: Simd, T: Integer<S>>(simd: S, design: &Design, path: Datapath) -> Box<dyn Engine> {
    let kernel = FixedKernel::<S, T>::new(simd, &design.code, path, &design.known);
    Box::new(Lanes::new(simd, &design.code, kernel).holding(design.known.clone(), T::splat(simd, path.sum.max())))
}

fn in_dialect<S: Simd, T: Integer<S>>(
    simd: S,
    design: &Design,
    path: Datapath,
    dialect: DialectPath,
) -> Box<dyn Engine> {
    let held = design.held_bits(path.dialect);
    let kernel = DialectKernel::<S, T>::new(simd, &design.code, dialect, path.input_shift, &held);
    Box::new(Lanes::new(simd, &design.code, kernel).holding(held, T::splat(simd, path.sum.max())))
}
