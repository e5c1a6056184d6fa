//! Decodes frames with the Rust library, one by one and as a batch.
//!
//! Usage: `decode_frames DESIGN < FRAMES`, with quantized inputs as text. Each line of output has a frame's success,
//! iterations and sums.

use dmbp::{Batch, Compute, Core, Design};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let design = Design::load(std::env::args().nth(1).ok_or("give a design file")?)?;
    let text = std::io::read_to_string(std::io::stdin())?;
    let inputs = text.split_whitespace().map(str::parse).collect::<Result<Vec<i16>, _>>()?;

    let decoded = Batch::new(&design, &Compute::new()).decode_quantized(&inputs)?;
    let (mut core, n) = (Core::new(&design)?, design.code().n());
    for ((input, sums), outcome) in inputs.chunks(n).zip(decoded.sums.chunks(n)).zip(decoded.outcomes) {
        assert_eq!((core.decode_quantized(input)?, core.sums()), (outcome, sums));
        let sums: Vec<String> = sums.iter().map(i16::to_string).collect();
        println!("{} {} {}", u8::from(outcome.success), outcome.iterations, sums.join(" "));
    }
    Ok(())
}
