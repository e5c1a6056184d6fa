//! The flags of floors, of the width search and of plots.

use crate::report::{XAxis, YAxis};
use crate::study::explore::Goal;
use crate::study::floor::{Method, SearchLimits};

flags! {
    #[command(next_help_heading = "Target")]
    GoalFlags for Goal {
        /// The word error rate at which the loss is measured
        #[arg(long, value_name = "RATE", default_value_t = 1e-3)]
        target_wer: f64,

        /// The most that a design may lose against floating point
        #[arg(long, value_name = "DB", default_value_t = 0.1, allow_negative_numbers = true)]
        max_loss: f64,

        /// How many times higher than floating point's its error floor may be
        #[arg(long, value_name = "TIMES", default_value_t = 10.0)]
        floor_factor: f64,

        /// The highest word error rate that a design may have at --floor-ebn0, in place of --floor-factor
        #[arg(long, value_name = "RATE", requires = "floor_ebn0", conflicts_with = "floor_factor")]
        floor_below: Option<f64>,

        /// Where floors are judged [default: 2 dB past the waterfall on AWGN, 4 dB on the BSC]
        #[arg(long, value_name = "DB", allow_negative_numbers = true)]
        floor_ebn0: Option<f64>,

        /// Judge by the waterfall alone
        #[arg(long, conflicts_with_all = ["floor_factor", "floor_below", "floor_ebn0"])]
        no_floor: bool,
    }
}

flags! {
    #[command(next_help_heading = "Absorbing sets and codewords")]
    SearchLimitsFlags for SearchLimits {
        /// The most bits in a set
        #[arg(long, value_name = "A", default_value_t = SearchLimits::DEFAULT.max_size, value_parser = clap::value_parser!(u32).range(1..=64))]
        max_size: u32,

        /// The most odd checks [default: 4, or more where bit degrees are above 4]
        #[arg(long, value_name = "B", value_parser = clap::value_parser!(u32).range(0..=64))]
        max_odd: Option<u32>,

        /// Millions of search steps after which --sets gives up a class. The other searches take steps in proportion
        #[arg(long, value_name = "N", default_value_t = SearchLimits::DEFAULT.effort)]
        effort: u32,
    }
}

choices!(Method {
    Census = "census": "Failing BSC patterns by weight",
    ImportanceSampling = "importance-sampling": "Importance sampling around absorbing sets, codewords and the sets that failures end in",
});

choices!(XAxis {
    Ebn0 = "ebn0",
    Esn0 = "esn0",
    Sigma = "sigma",
    Crossover = "crossover",
    RawBer = "raw-ber" | "rber",
    Rate = "rate",
});

choices!(YAxis {
    Wer = "wer",
    Ber = "ber",
    InformationBer = "information-ber",
});
