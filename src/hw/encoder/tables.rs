//! The encoder's generated files, and the sizes of its memories.

use super::runs::{Kind, Place, Run};
use super::{Encoder, Member};
use crate::hw::memories::Ram;
use crate::hw::rtl::{Field, Sizes, Tables, Template, address_bits, flag};

/// `dmbp_step_t`: a source, a target, and whether it closes, picks and ends.
type Step = (usize, usize, [bool; 3]);

impl Member {
    fn steps(&self) -> Vec<Step> {
        let (mut steps, sums) = (Vec::new(), &self.program.sums.list);
        for (number, sum) in (1..).zip(sums) {
            for (place, term) in (1..).zip(&sum.terms) {
                let closes = place == sum.terms.len();
                steps.push((
                    term.column as usize,
                    sum.target,
                    [closes, closes && sum.picks, closes && number == sums.len()],
                ));
            }
        }
        steps
    }
}

impl Encoder {
    /// The steps of all codes, and where each code's begin. Codes that differ in their shifts alone share them.
    fn steps(&self) -> (Vec<Step>, Vec<usize>) {
        let (mut all, mut starts) = (Vec::new(), Vec::<usize>::new());
        for steps in self.members.iter().map(Member::steps) {
            let shared = starts.iter().copied().find(|&start| all[start..].starts_with(&steps));
            starts.push(shared.unwrap_or(all.len()));
            all.extend(steps.into_iter().filter(|_| shared.is_none()));
        }
        (all, starts)
    }

    fn tiles(&self) -> usize {
        let layers = |member: &Member| member.program.sums.list.len() * usize::from(member.is_woven());
        self.most(layers).div_ceil(self.piece)
    }

    pub(in crate::hw) fn sizes(&self) -> Sizes {
        let bits = |count| address_bits(count) as usize;
        let total = |measure: fn(&Member) -> usize| self.members.iter().map(measure).sum::<usize>();
        let (fold, parts) = (self.most(|member| member.words.turns), self.lanes.div_ceil(self.piece));
        let work_columns = self.most(|member| member.program.sums.columns());
        let numbers = vec![
            ("LANES", self.lanes),
            ("FOLD", fold),
            ("COLUMNS", self.most(|member| member.program.columns)),
            ("WORK_COLUMNS", work_columns),
            ("BEAT", self.beat),
            ("PIECE", self.piece),
            ("PARTS", parts),
            ("TILES", self.tiles()),
            ("IN_BITS", self.beat.next_multiple_of(8)),
            ("OUT_BITS", self.beat.next_multiple_of(8)),
            ("SIZE_BITS", bits(self.lanes + 1)),
            ("SHIFT_BITS", bits(self.lanes)),
            ("TURN_BITS", bits(fold)),
            ("COLUMN_BITS", bits(work_columns)),
            ("WORD_BITS", bits(work_columns * fold)),
            ("PART_BITS", bits(parts)),
            ("COUNT_BITS", bits(self.piece + 1)),
            ("WHOLE_BITS", bits(self.beat + 1)),
            ("RUN_BITS", bits(total(|member| member.data.len() + member.sent.len()))),
            ("STEP_BITS", bits(self.steps().0.len())),
            ("SHIFT_ADDR_BITS", bits(total(|member| member.program.sums.steps()))),
        ];
        let flags = vec![
            ("SEVERAL_SIZES", self.members.iter().any(|member| member.words.size != self.lanes)),
            ("INTERLEAVED", self.members.iter().any(Member::is_woven)),
            ("PICKS", self.members.iter().flat_map(|member| &member.program.sums.list).any(|sum| sum.picks)),
        ];
        Sizes::of_core(&self.family, &self.options, self.stream_bits, numbers, flags)
    }

    pub(in crate::hw) fn memories(&self) -> Vec<Ram> {
        let sizes = self.sizes();
        let [fold, columns, work] = ["FOLD", "COLUMNS", "WORK_COLUMNS"].map(|name| sizes.get(name));
        let mut all = vec![Ram::new("u_low", "the block columns and the sums between", work * fold, self.lanes)];
        all.extend(
            (fold > 1).then(|| Ram::new("u_high", "the same again, for a second read", work * fold, self.lanes)),
        );
        all.push(Ram::new("u_codewords", "two codewords", 2 * columns * fold, self.lanes));
        let tiles =
            Ram::new("u_tiles", "parity bits on their way into order", 2 * self.tiles(), self.piece * self.piece);
        all.extend((self.tiles() > 0).then_some(tiles));
        all
    }

    /// The names and texts of the package, and then of the tables.
    pub(in crate::hw) fn generated(&self) -> Vec<(&'static str, String)> {
        let tables = Tables::of(self.sizes(), &self.family);
        let (steps, starts) = self.steps();
        let step = |&(source, target, [closes, picks, ends]): &Step| {
            let [source, target] =
                [("source", source), ("target", target)].map(|(name, c)| tables.field(name, "COLUMN_BITS", c));
            vec![source, target, flag("closes", closes), flag("picks", picks), flag("ends", ends)]
        };
        let (mut codes, mut runs, mut shifts) = (Vec::new(), Vec::new(), Vec::new());
        for (number, member) in self.members.iter().enumerate() {
            codes.push(self.code_word(&tables, number, [runs.len(), starts[number], shifts.len()]));
            runs.extend([&member.data, &member.sent].into_iter().flat_map(|list| member.run_words(&tables, list)));
            for term in member.program.sums.list.iter().flat_map(|sum| &sum.terms) {
                let (shift, size) = (term.shift as usize, member.words.size);
                shifts.push(vec![
                    tables.field("words", "TURN_BITS", shift / size),
                    tables.field("lanes", "SHIFT_BITS", shift % size),
                ]);
            }
        }
        let steps: Vec<_> = steps.iter().map(step).collect();
        let mut files = vec![
            ("dmbp_pkg.sv", tables.package(Template::ENCODER_PACKAGE, &self.methods(), "")),
            tables.by_code(
                "dmbp_code_table.sv",
                "For each code, the fewest and the most layers that a frame may name, and its shape.",
                &codes,
            ),
            tables.clocked(
                "dmbp_run_table.sv",
                "For each code, the runs of its data, and then those that are sent.",
                "RUN_BITS",
                &runs,
            ),
            tables.clocked("dmbp_steps.sv", "The terms of each code's sums, in their order.", "STEP_BITS", &steps),
            tables.clocked("dmbp_shift_table.sv", "The shift of each code's steps.", "SHIFT_ADDR_BITS", &shifts),
        ];
        if self.stream_bits.is_some() {
            let bytes = self.beat / 8;
            let padding = |code| vec![("padding", address_bits(bytes + 1) as usize, self.padding(code) / 8)];
            let words: Vec<_> = (0..self.members.len()).map(padding).collect();
            files.push(tables.by_code(
                "dmbp_beat_table.sv",
                "For each code, the null bytes that end its data.",
                &words,
            ));
        }
        files
    }

    /// The bits that the last beat of a code's data lacks.
    fn padding(&self, code: usize) -> usize {
        let bits = self.lengths(code)[0];
        bits.next_multiple_of(self.beat) - bits
    }

    fn code_word(
        &self,
        tables: &Tables,
        number: usize,
        [first_run, first_step, first_shift]: [usize; 3],
    ) -> Vec<Field> {
        let Member { words, data, .. } = &self.members[number];
        let shifts = 1 << tables.sizes.get("SHIFT_ADDR_BITS");
        let mut word = Tables::layer_limits(&self.family, number);
        word.extend([
            flag("known", true),
            tables.field("size", "SIZE_BITS", words.size),
            tables.field("last_turn", "TURN_BITS", words.turns - 1),
            tables.field("last_part", "PART_BITS", words.parts() - 1),
            tables.field("tail", "COUNT_BITS", words.tail()),
            tables.field("padding", "WHOLE_BITS", self.padding(number)),
            tables.field("first_in", "RUN_BITS", first_run),
            tables.field("first_out", "RUN_BITS", first_run + data.len()),
            tables.field("first_step", "STEP_BITS", first_step),
            tables.field("shift_offset", "SHIFT_ADDR_BITS", (first_shift + shifts - first_step) % shifts),
        ]);
        word
    }
}

impl Member {
    fn run_words(&self, tables: &Tables, runs: &[Run]) -> Vec<Vec<Field>> {
        let words = self.words;
        let fields = |Place { column, turn, part, offset }: Place, (name, past): (&'static str, usize)| {
            let place = [("column", "COLUMN_BITS", column), ("turn", "TURN_BITS", turn), ("part", "PART_BITS", part)];
            place
                .into_iter()
                .chain([(name, "COUNT_BITS", offset + past)])
                .map(|(name, bits, n)| tables.field(name, bits, n))
        };
        let word = |(number, run): (usize, &Run)| {
            let (first, before) = (run.bits.start, runs[..number].last().map(|before| before.bits.end - 1));
            let flags = [
                flag("same_word", before.is_some_and(|bit| bit / words.size == first / words.size)),
                flag("same_part", before.is_some_and(|bit| words.part_number(bit) == words.part_number(first))),
                flag("zeros", run.kind == Kind::Zeros),
                flag("interleaved", run.kind == Kind::Interleaved),
                flag("ends", number + 1 == runs.len()),
            ];
            let places =
                fields(words.place(first), ("from", 0)).chain(fields(words.place(run.bits.end - 1), ("to", 1)));
            places.chain(flags).collect()
        };
        runs.iter().enumerate().map(word).collect()
    }
}
