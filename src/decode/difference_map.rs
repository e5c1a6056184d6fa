//! The difference map of Gravel and Elser over any pair of projections: equation (1) of the paper.

/// Two constraint sets over a vector of replicas. Each method moves a point to the nearest one in its set.
pub(super) trait Projections {
    fn divide(&mut self, replicas: &mut [f64]);
    fn concur(&mut self, replicas: &mut [f64]);
}

/// The iteration `r += beta * (P_C(f_D(r)) - P_D(f_C(r)))`.
#[derive(Debug, Clone)]
pub(super) struct DifferenceMap {
    beta: f64,
    pub replicas: Vec<f64>,
    /// `P_C(f_D(r))` of the last step. At a fixed point it is the solution.
    pub concurred: Vec<f64>,
    /// `P_D(f_C(r))` of the last step.
    pub divided: Vec<f64>,
}

impl DifferenceMap {
    pub fn new(beta: f64, replicas: Vec<f64>) -> Self {
        Self { beta, concurred: replicas.clone(), divided: replicas.clone(), replicas }
    }

    pub fn step(&mut self, sets: &mut impl Projections) {
        let Self { beta, replicas, concurred, divided } = self;
        // f(r) = (1 + gamma) P(r) - gamma r
        let overshoot = |projected: &mut [f64], gamma: f64| {
            for (p, r) in projected.iter_mut().zip(&*replicas) {
                *p = (1.0 + gamma) * *p - gamma * r;
            }
        };
        concurred.copy_from_slice(replicas);
        sets.divide(concurred);
        if *beta == 1.0 {
            // f_C is the identity, and one divide projection serves both terms, so its ties fall alike in both.
            divided.copy_from_slice(concurred);
        } else {
            divided.copy_from_slice(replicas);
            sets.concur(divided);
            overshoot(divided, -beta.recip());
            sets.divide(divided);
        }
        overshoot(concurred, beta.recip());
        sets.concur(concurred);
        for (r, (c, d)) in replicas.iter_mut().zip(concurred.iter().zip(&*divided)) {
            *r += *beta * (c - d);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The paper's trap: the points A = (0, 0) and B = (3, 1), and the diagonal. It notes what each concur is given.
    #[derive(Default)]
    struct Trap {
        overshoot: Vec<f64>,
    }

    impl Projections for Trap {
        fn divide(&mut self, r: &mut [f64]) {
            let nearer_a = r[0].hypot(r[1]) < (r[0] - 3.0).hypot(r[1] - 1.0);
            r.copy_from_slice(if nearer_a { &[0.0, 0.0] } else { &[3.0, 1.0] });
        }

        fn concur(&mut self, r: &mut [f64]) {
            self.overshoot = r.to_vec();
            r.fill((r[0] + r[1]) / 2.0);
        }
    }

    #[test]
    fn reproduces_the_papers_table() {
        let table = [
            // r, P_D(r), overshoot, concurred
            [[2, 2], [3, 1], [4, 0], [2, 2]],
            [[1, 3], [3, 1], [5, -1], [2, 2]],
            [[0, 4], [0, 0], [0, -4], [-2, -2]],
            [[-2, 2], [0, 0], [2, -2], [0, 0]],
        ];
        let (mut map, mut trap) = (DifferenceMap::new(1.0, vec![2.0, 2.0]), Trap::default());
        for row in table {
            let before = map.replicas.clone();
            map.step(&mut trap);
            assert_eq!([&before[..], &map.divided, &trap.overshoot, &map.concurred], row.map(|p| p.map(f64::from)));
        }
        assert_eq!(map.replicas, [-2.0, 2.0]);
    }

    #[test]
    fn alternating_projections_stay_in_the_trap() {
        let (mut r, mut trap) = ([2.0, 2.0], Trap::default());
        for _ in 0..20 {
            trap.divide(&mut r);
            assert_eq!(r, [3.0, 1.0]);
            trap.concur(&mut r);
            assert_eq!(r, [2.0, 2.0]);
        }
    }

    #[test]
    fn other_betas_follow_the_formula_and_escape() {
        // From (1, 3) with beta = 1/2: f_D = 3 (3, 1) - 2 (1, 3) = (7, -3), f_C = 2 (1, 3) - (2, 2) = (0, 4).
        let (mut map, mut trap) = (DifferenceMap::new(0.5, vec![1.0, 3.0]), Trap::default());
        map.step(&mut trap);
        assert_eq!([&map.concurred[..], &map.divided, &map.replicas], [[2.0, 2.0], [0.0, 0.0], [2.0, 4.0]]);
        for beta in [0.7, 0.9, 1.2] {
            let mut map = DifferenceMap::new(beta, vec![2.0, 2.0]);
            for _ in 0..200 {
                map.step(&mut trap);
            }
            assert!(map.concurred[0].abs() < 1e-9 && map.divided == [0.0, 0.0], "beta {beta}: {map:?}");
        }
    }
}
