//! Which event comes next.

use std::cmp::Ordering;

/// Something that happens at a time, which is never negative. The earliest is the greatest, as a
/// `BinaryHeap` wants it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Due {
    /// Such doubles compare as their bits do.
    bits: u64,
    pub index: usize,
}

impl Due {
    pub fn new(time: f64, index: usize) -> Self {
        Self { bits: time.to_bits(), index }
    }

    pub fn time(self) -> f64 {
        f64::from_bits(self.bits)
    }
}

impl Ord for Due {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bits.cmp(&self.bits).then(other.index.cmp(&self.index))
    }
}

impl PartialOrd for Due {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A fixed number of alarms, in a tournament: node n holds the earlier of the nodes 2n and 2n + 1.
pub(super) struct Calendar {
    nodes: Vec<Due>,
}

impl Calendar {
    /// With no alarm set.
    pub fn new(alarms: usize) -> Self {
        Self { nodes: vec![Due::new(f64::INFINITY, 0); 2 * alarms.next_power_of_two()] }
    }

    /// Among equal times, the lowest index.
    pub fn first(&self) -> Due {
        self.nodes[1]
    }

    pub fn set(&mut self, alarm: usize, time: f64) {
        let mut node = self.nodes.len() / 2 + alarm;
        let mut winner = Due::new(time, alarm);
        if self.nodes[node] == winner {
            return;
        }
        while node > 1 {
            self.nodes[node] = winner;
            let rival = self.nodes[node ^ 1];
            // A rival on the left wins a tie.
            let rival_wins = rival.bits < winner.bits + (node & 1) as u64;
            winner = std::hint::select_unpredictable(rival_wins, rival, winner);
            node /= 2;
        }
        self.nodes[1] = winner;
    }
}
