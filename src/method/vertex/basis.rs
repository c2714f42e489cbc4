//! Sets of R planes, and their places in the state.
//!
//! Planes 0 to R − 1 are the classes, and plane R + k is station k. A set is held as its stations K and
//! the classes J that it lacks. Both are as short as the smaller of R and M, however large the other is.

use crate::modular::{ONE, Term};

/// With more of both classes and stations, the slots would not fit in 32 bits.
pub(super) const LARGEST_SUBSET: usize = 16;

/// The slot of the set of all classes.
pub(super) const ORIGIN: usize = 0;

#[derive(Clone, Copy, Default)]
pub(super) struct Basis {
    size: usize,
    stations: [u16; LARGEST_SUBSET],
    lacking: [u16; LARGEST_SUBSET],
    pub slot: u32,
}

/// Numbers the sets: by their size, then by the colexicographic ranks of J and of K.
pub(super) struct Ranking {
    pub classes: usize,
    pub stations: usize,
    /// C(n, k), by k and then n.
    binomials: Vec<Vec<u32>>,
    /// The first slot of each size, and at the end the number of slots.
    offsets: Vec<u32>,
}

impl Ranking {
    pub fn new(classes: usize, stations: usize) -> Self {
        let mut binomials = vec![vec![1u32; classes.max(stations) + 1]];
        let mut offsets = vec![0, 1];
        for size in 1..=classes.min(stations) {
            // C(n, k) = C(n − 1, k) + C(n − 1, k − 1).
            let mut row = vec![0u32; binomials[0].len()];
            for n in 1..row.len() {
                row[n] = row[n - 1].saturating_add(binomials[size - 1][n - 1]);
            }
            binomials.push(row);
            offsets.push(offsets[size] + binomials[size][classes] * binomials[size][stations]);
        }
        Self { classes, stations, binomials, offsets }
    }

    pub fn slots(&self) -> u32 {
        self.offsets[self.offsets.len() - 1]
    }

    /// The sets with `size` stations that lack only classes among the first `started`.
    pub fn sets_of(&self, size: usize, started: usize) -> impl Iterator<Item = Basis> {
        let first: [u16; LARGEST_SUBSET] = std::array::from_fn(|i| i as u16);
        let start = (size <= started.min(self.stations)).then(|| Basis {
            size,
            stations: first,
            lacking: first,
            slot: self.offsets[size],
        });
        std::iter::successors(start, move |&(mut basis)| {
            basis.slot += 1;
            let more = advance(&mut basis.stations[..size], self.stations)
                || advance(&mut basis.lacking[..size], started);
            more.then_some(basis)
        })
    }

    pub fn sets(&self, started: usize) -> impl Iterator<Item = Basis> {
        (0..=started.min(self.stations)).flat_map(move |size| self.sets_of(size, started))
    }

    pub fn contains(&self, basis: &Basis, plane: usize) -> bool {
        match plane.checked_sub(self.classes) {
            None => !basis.lacking().any(|class| class == plane),
            Some(k) => basis.stations[..basis.size].contains(&(k as u16)),
        }
    }

    pub fn station_planes<'a>(&self, basis: &'a Basis) -> impl Iterator<Item = usize> + use<'a> {
        let classes = self.classes;
        basis.stations[..basis.size].iter().map(move |&k| classes + usize::from(k))
    }

    /// The set with `into` in the place of `out`. The term is negative if sorting it is an odd permutation.
    pub fn exchange(&self, basis: &Basis, out: usize, into: usize) -> Term {
        let station = |plane: usize| plane.checked_sub(self.classes);
        let class = |plane: usize| (plane < self.classes).then_some(plane);
        let (size, station_rank) = self.rank(&basis.stations[..basis.size], station(out), station(into));
        let (_, class_rank) = self.rank(&basis.lacking[..basis.size], class(into), class(out));
        // The new plane moves from the place of `out` to its own, past all planes of the set that lie between them.
        let below = |plane: usize| {
            let classes = plane.min(self.classes) - basis.lacking().filter(|&class| class < plane).count();
            classes + self.station_planes(basis).filter(|&station| station < plane).count()
        };
        let slot = self.offsets[size] + class_rank * self.binomials[size][self.stations] + station_rank;
        Term { weight: ONE, negative: (below(out) + below(into) + usize::from(out < into)) % 2 == 1, slot }
    }

    /// The size and rank of `subset` after a removal and an insertion. The rank of m₁ < m₂ < … is Σ C(mᵢ, i).
    fn rank(&self, subset: &[u16], remove: Option<usize>, mut insert: Option<usize>) -> (usize, u32) {
        let mut size = 0;
        let mut rank = 0;
        let mut append = |member: usize| {
            size += 1;
            rank += self.binomials[size][member];
        };
        for member in
            subset.iter().map(|&member| usize::from(member)).filter(|&member| Some(member) != remove)
        {
            if let Some(new) = insert.take_if(|new| *new < member) {
                append(new);
            }
            append(member);
        }
        if let Some(new) = insert {
            append(new);
        }
        (size, rank)
    }
}

impl Basis {
    pub fn lacking(&self) -> impl Iterator<Item = usize> {
        self.lacking[..self.size].iter().map(|&class| class.into())
    }

    /// Its own slot, as a term.
    pub fn term(&self, weight: u32) -> Term {
        Term { weight, negative: false, slot: self.slot }
    }
}

/// Moves to the next subset of 0..`universe`. After the last, it returns to the first and gives false.
fn advance(subset: &mut [u16], universe: usize) -> bool {
    for i in 0..subset.len() {
        if subset[i] + 1 < subset.get(i + 1).copied().unwrap_or(universe as u16) {
            subset[i] += 1;
            return true;
        }
        subset[i] = i as u16;
    }
    false
}
