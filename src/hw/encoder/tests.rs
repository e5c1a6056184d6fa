use super::program::{Method, Program};
use crate::channel::{BitMap, BlockSettings, Stream};
use crate::code::Code;
use crate::design::random;
use rand::RngExt;

/// The block columns that the sums give for some data. A column that is read before it is set is a failure.
fn run(program: &Program, map: &BitMap, data: &[bool]) -> Vec<bool> {
    let size = program.size;
    let mut columns = vec![Vec::new(); program.sums.columns()];
    for (&bit, &value) in map.information().iter().zip(data) {
        columns[bit as usize / size].resize(size, false);
        columns[bit as usize / size][bit as usize % size] = value;
    }
    for sum in &program.sums.list {
        assert!(sum.terms.iter().all(|term| term.column as usize != sum.target));
        let bit = |place: usize| {
            let turned =
                sum.terms.iter().map(|term| columns[term.column as usize][(place + term.shift as usize) % size]);
            turned.fold(false, |parity, bit| parity ^ bit) && (place == 0 || !sum.picks)
        };
        columns[sum.target] = (0..size).map(bit).collect();
    }
    columns.truncate(program.columns);
    columns.into_iter().flat_map(|column| if column.is_empty() { vec![false; size] } else { column }).collect()
}

fn check(code: &Code, settings: &BlockSettings) -> Method {
    let map = BitMap::new(code, settings).unwrap();
    let program = Program::new(code, &map).unwrap();
    let mut random = Stream::new(1, "data").generator(0);
    for _ in 0..if program.method == Method::Accumulator { 0 } else { 6 } {
        let data: Vec<bool> = map.information().iter().map(|_| random.random()).collect();
        assert_eq!(run(&program, &map, &data), map.encode(&data), "{code:?}");
    }
    program.method
}

#[test]
#[cfg(feature = "standard-codes")]
fn each_standard_gets_its_method_and_the_codewords_of_encode() {
    let methods = [
        ("wifi:648:2/3 wifi:1944:1/2 nr:1:2 nr:1:104 nr:2:15", Method::DualDiagonal),
        ("dvbs2:1/4:short", Method::Accumulator),
        ("array:47:4 array:8:3 ccsds-c2 ccsds-c2:8160 ccsds-tc:128 ar4ja:2/3:1024", Method::ParityTables),
        ("peg:200:100:3", Method::Dense),
    ];
    for (names, method) in methods {
        for name in names.split(' ') {
            assert_eq!(check(&Code::load(name).unwrap(), &BlockSettings::default()), method, "{name}");
        }
    }
}

#[test]
fn random_codes_of_any_rank_get_the_codewords_of_encode() {
    let mut deficient = [0, 0];
    for code in (0..400).flat_map(random::code).filter(|code| code.k() > 1) {
        deficient[code.circulant_size() % 2] += usize::from(code.rank() < code.m());
        check(&code, &BlockSettings::default());
        check(&code, &BlockSettings { shorten: Some((code.k() / 2).to_string()), ..BlockSettings::default() });
    }
    assert!(deficient.iter().all(|&count| count > 10), "{deficient:?}");
}
