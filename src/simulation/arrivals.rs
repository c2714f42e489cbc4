//! When a class makes its next request.

use super::calendar::Due;
use super::plan::Load;
use super::random::{Stream, Time};
use std::collections::BinaryHeap;

pub(super) struct Arrivals {
    /// When the next request comes.
    pub next: f64,
    /// The jobs of a closed class that are between requests.
    pub thinking: u64,
    kind: Kind,
    pauses: Stream,
    /// The n-th request gets the n-th split of this.
    pub requests: Stream,
}

enum Kind {
    Idle,
    Open(Time),
    /// With exponential think times, n jobs are one Poisson stream of n times the rate. They cost no
    /// memory and no time.
    Exponential(Time),
    /// With others, each job has its own alarm.
    General(Time, BinaryHeap<Due>),
}

impl Arrivals {
    /// As found at a random moment, with this many jobs `thinking`.
    pub fn new(load: Load, thinking: u64, mut pauses: Stream, requests: Stream) -> Self {
        let mut next = f64::INFINITY;
        let kind = match load {
            Load::Idle => Kind::Idle,
            Load::Open { gap, .. } => {
                next = gap.draw_rest(&mut pauses);
                Kind::Open(gap)
            }
            Load::Closed { think, .. } if think.is_exponential() || think.mean == 0.0 => {
                next = first_of(thinking, &think, &mut pauses);
                Kind::Exponential(think)
            }
            Load::Closed { think, .. } => {
                let alarms: BinaryHeap<Due> =
                    (0..thinking).map(|_| Due::new(think.draw_rest(&mut pauses), 0)).collect();
                next = alarms.peek().map_or(next, |first| first.time());
                Kind::General(think, alarms)
            }
        };
        Self { next, thinking, kind, pauses, requests }
    }

    /// The request that was due has been made.
    pub fn fire(&mut self, now: f64) {
        match &mut self.kind {
            Kind::Idle => {}
            Kind::Open(gap) => self.next = now + gap.draw(&mut self.pauses),
            Kind::Exponential(think) => {
                self.thinking -= 1;
                self.next = now + first_of(self.thinking, think, &mut self.pauses);
            }
            Kind::General(_, alarms) => {
                self.thinking -= 1;
                alarms.pop();
                self.next = alarms.peek().map_or(f64::INFINITY, |first| first.time());
            }
        }
    }

    /// A request has been completed. A closed job starts to think.
    pub fn take_back(&mut self, now: f64) {
        match &mut self.kind {
            Kind::Idle | Kind::Open(_) => return,
            Kind::Exponential(think) if self.thinking == 0 => self.next = now + think.draw(&mut self.pauses),
            // Shortening the pause, and not drawing it anew, keeps to one random number for each request.
            Kind::Exponential(_) => {
                self.next = now + (self.next - now) * (self.thinking as f64 / (self.thinking + 1) as f64);
            }
            Kind::General(think, alarms) => {
                let alarm = now + think.draw(&mut self.pauses);
                alarms.push(Due::new(alarm, 0));
                self.next = self.next.min(alarm);
            }
        }
        self.thinking += 1;
    }
}

/// The shortest of `count` exponential times.
fn first_of(count: u64, think: &Time, stream: &mut Stream) -> f64 {
    if count == 0 { f64::INFINITY } else { think.draw(stream) / count as f64 }
}
