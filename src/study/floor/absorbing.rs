//! The search for small absorbing sets.
//!
//! An (a, b) absorbing set has a bits and b checks that hold an odd number of them, and each of its bits has more even
//! checks than odd ones. The search finds all that are connected and elementary: no check holds more than two of the
//! bits. It grows a set from its first bit, taking one odd check at a time and either leaving it odd for good or adding
//! another of its bits, so it meets each set once.

use super::SentCode;
use crate::code::{Graph, girth};
use crate::compute::Compute;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A class is dropped, and ends the search for its b, if it has more sets than this.
const MAX_CLASS: usize = 1_500_000;

#[derive(Debug, Clone, Copy, PartialEq, clap::Args)]
#[command(next_help_heading = "Absorbing sets and codewords")]
pub(crate) struct SearchLimits {
    /// The most bits in a set
    #[arg(long, value_name = "A", default_value_t = SearchLimits::default().max_size, value_parser = clap::value_parser!(u32).range(1..=64))]
    pub max_size: u32,

    /// The most odd checks [default: 4, or more where bit degrees are above 4]
    #[arg(long, value_name = "B", value_parser = clap::value_parser!(u32).range(0..=64))]
    pub max_odd: Option<u32>,

    /// Millions of search steps after which --sets gives up a class. The other searches take steps in proportion
    #[arg(long, value_name = "N", default_value_t = SearchLimits::default().effort)]
    pub effort: u32,
}

impl Default for SearchLimits {
    fn default() -> Self {
        Self { max_size: 12, max_odd: None, effort: 500 }
    }
}

/// All (a, b) sets.
#[derive(Debug, Clone)]
pub(crate) struct Class {
    pub a: usize,
    pub b: usize,
    bits: Vec<u32>,
}

impl Class {
    /// Each set's bits in ascending order.
    pub fn sets(&self) -> std::slice::ChunksExact<'_, u32> {
        self.bits.chunks_exact(self.a)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Sets {
    /// The classes that are not empty, smallest first.
    pub classes: Vec<Class>,
    /// For each b, the largest a up to which the search was finished.
    pub searched: Vec<usize>,
}

impl Sets {
    /// If nothing is found, the search is repeated once with five times the effort.
    pub fn find(sent: &SentCode, limits: SearchLimits, compute: &Compute) -> Self {
        let code = sent.most_symmetric();
        let mut sets = Self::search(code, limits, compute);
        if sets.classes.is_empty() {
            sets = Self::search(code, SearchLimits { effort: limits.effort.saturating_mul(5), ..limits }, compute);
        }
        for class in &mut sets.classes {
            class.bits = class.sets().filter(|set| sent.can_be_wrong(set)).flatten().copied().collect();
        }
        sets.classes.retain(|class| !class.bits.is_empty());
        sets
    }

    fn search(sent: &SentCode, limits: SearchLimits, compute: &Compute) -> Self {
        let code = &sent.code;
        let least_degree = code.graph().bit_degrees().min().unwrap_or(0);
        let max_odd = limits.max_odd.map_or((2 * least_degree).max(8) - 4, |b| b as usize);
        let shared = if girth(code).length == Some(4) { usize::MAX >> 8 } else { 1 };
        let progress = compute.task("absorbing sets");
        let done = AtomicUsize::new(0);
        let search_all = |b: usize| {
            let search = |a| Search::new(&sent.graph, (a, b), shared, u64::from(limits.effort) * 1_000_000).class(sent);
            let classes: Vec<Class> =
                (1..=limits.max_size as usize).take_while(|_| !compute.stopped()).map_while(search).collect();
            progress.show((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / (max_odd + 1) as f64, "");
            classes
        };
        let by_b = crate::compute::threads::map(max_odd + 1, compute.thread_count(), search_all);
        let searched = by_b.iter().map(Vec::len).collect();
        let mut classes: Vec<Class> = by_b.into_iter().flatten().filter(|class| !class.bits.is_empty()).collect();
        classes.sort_by_key(|class| (class.a, class.b));
        Self { classes, searched }
    }
}

/// What a check is to the set that is being grown. Summed over a bit's checks, the values count its open checks,
/// unless one is closed: then the sum is larger than any degree.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Untouched = 0,
    /// It holds one bit, and may gain another.
    Open = 1,
    /// It holds two bits, or one for good. No further bit may touch it.
    Closed = 1 << 24,
}

struct Member {
    bit: u32,
    /// How many more even checks the bit needs.
    lacking: isize,
    /// How many more of its checks may be left odd.
    spare: isize,
}

struct Search<'a> {
    graph: &'a Graph,
    a: usize,
    /// The most checks that two bits can share.
    shared: usize,
    max_degree: usize,
    members: Vec<Member>,
    roles: Vec<Role>,
    /// For each open check, the index of its member.
    owners: Vec<usize>,

    open: usize,
    /// How many more checks must be left odd.
    odd_left: usize,
    steps_left: u64,
    found: Vec<Vec<u32>>,
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, (a, b): (usize, usize), shared: usize, steps_left: u64) -> Self {
        Self {
            graph,
            a,
            shared,
            max_degree: graph.bit_degrees().max().unwrap_or(0),
            members: Vec::new(),
            roles: vec![Role::Untouched; graph.m()],
            owners: vec![0; graph.m()],

            open: 0,
            odd_left: b,
            steps_left,
            found: Vec::new(),
        }
    }

    /// The whole class, or `None` if it is too costly. Only sets that begin with the first bit of a kind are searched;
    /// the others are their images.
    fn class(mut self, sent: &SentCode) -> Option<Class> {
        let symmetry = &sent.symmetry;
        let a = self.a;
        let b = self.odd_left;
        // The set's edges, less the odd checks, are two for each even check.
        if self.graph.bit_degrees().all(|degree| (degree * a + b) % 2 == 1 && degree % 2 == self.max_degree % 2) {
            return Some(Class { a, b, bits: Vec::new() });
        }
        let budget = std::mem::take(&mut self.steps_left) as f64;
        let n = self.graph.n() as f64;
        // The budget is paid out as the work falls due, and early roots have more sets. A hopeless class ends early.
        let due = |bits_done: usize| 1.0 - (1.0 - bits_done as f64 / n).powi(a as i32);
        self.steps_left = (budget / 20.0) as u64;
        let mut bits_done = 0;
        let mut known = BTreeSet::new();
        for kind in sent.bit_classes() {
            self.steps_left += (budget * (due(bits_done + kind.len()) - due(bits_done))) as u64;
            bits_done += kind.len();
            self.try_bit(kind[0], 0);
            if self.steps_left == 0 {
                return None;
            }
            for set in self.found.drain(..) {
                if !known.contains(&symmetry.canonical(&set)) {
                    known.extend(symmetry.images(&set));
                }
                if known.len() * symmetry.period as usize > MAX_CLASS {
                    return None;
                }
            }
        }
        let mut sets = Vec::new();
        for set in &known {
            for turn in 0..symmetry.rotation_count(set) as u32 {
                let mut turned: Vec<u32> = set.iter().map(|&bit| symmetry.turned(bit, turn)).collect();
                turned.sort_unstable();
                sets.push(turned);
            }
        }
        sets.sort_unstable();
        Some(Class { a, b, bits: sets.concat() })
    }

    fn set_role(&mut self, check: usize, role: Role) {
        let was_open = self.roles[check] == Role::Open;
        self.roles[check] = role;
        self.open = self.open + usize::from(role == Role::Open) - usize::from(was_open);
    }

    /// Searches on with a bit, if the set can still be completed with it.
    #[inline(always)]
    fn try_bit(&mut self, bit: u32, fewest_touches: usize) {
        let checks = self.graph.checks_of(bit as usize);
        let touches: usize = checks.iter().map(|&check| self.roles[check as usize] as usize).sum();
        let later = self.a - self.members.len() - 1;
        let needed = checks.len() / 2 + 1;
        let closable = later * self.max_degree.min(self.shared * (self.members.len() + 1));
        let possible = (fewest_touches..=checks.len()).contains(&touches)
            && touches + later * self.shared >= needed
            && self.open + checks.len() <= 2 * touches + self.odd_left + closable;
        if possible && self.members.iter().all(|member| member.bit != bit) {
            self.add(bit, touches);
        }
    }

    /// Adds a bit that touches some open checks, searches on, and takes it out again.
    fn add(&mut self, bit: u32, touches: usize) {
        let checks = self.graph.checks_of(bit as usize);
        let later = self.a - self.members.len() - 1;
        let needed = checks.len() / 2 + 1;
        self.members.push(Member {
            bit,
            lacking: needed as isize - touches as isize,
            spare: checks.len() as isize - needed as isize,
        });
        let met = checks.iter().map(|&check| check as usize);
        for check in met.clone() {
            if self.roles[check] == Role::Open {
                self.members[self.owners[check]].lacking -= 1;
                self.set_role(check, Role::Closed);
            } else {
                self.owners[check] = self.members.len() - 1;
                self.set_role(check, Role::Open);
            }
        }
        if self.members.iter().all(|member| member.lacking <= (later * self.shared) as isize) {
            self.grow();
        }
        for check in met {
            if self.roles[check] == Role::Open {
                self.set_role(check, Role::Untouched);
            } else {
                self.members[self.owners[check]].lacking += 1;
                self.set_role(check, Role::Open);
            }
        }
        self.members.pop();
    }

    fn grow(&mut self) {
        let graph = self.graph;
        if self.members.len() == self.a {
            if self.open == self.odd_left {
                self.found.push(self.members.iter().map(|member| member.bit).collect());
                if self.found.len() > MAX_CLASS {
                    self.steps_left = 0;
                }
            }
            return;
        }
        // The member with the least room for odd checks gives the fewest branches.
        let open_check = |member: &Member| {
            graph.checks_of(member.bit as usize).iter().find(|&&check| self.roles[check as usize] == Role::Open)
        };
        let choices = self.members.iter().filter_map(|member| Some((member.spare, *open_check(member)? as usize)));
        let Some((spare, check)) = choices.min_by_key(|choice| choice.0) else { return };
        if self.steps_left == 0 {
            return;
        }
        let root = self.members[0].bit;
        self.steps_left = self.steps_left.saturating_sub(graph.bits_of(check).len() as u64 + 8);
        // A member that the bits after the next cannot satisfy must be met by the next.
        let afterwards = ((self.a - self.members.len() - 1) * self.shared) as isize;
        let urgent = self.members.iter().filter(|member| member.lacking > afterwards).count();
        for &bit in graph.bits_of(check) {
            if bit > root {
                self.try_bit(bit, urgent);
            }
        }
        if spare > 0 && self.odd_left > 0 {
            let owner = self.owners[check];
            self.members[owner].spare = spare - 1;
            self.odd_left -= 1;
            self.set_role(check, Role::Closed);
            self.grow();
            self.set_role(check, Role::Open);
            self.members[owner].spare = spare;
            self.odd_left += 1;
        }
    }
}
