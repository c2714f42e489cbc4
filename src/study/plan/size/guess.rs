//! First guesses, which need no solve: choices that spend each unit of money equally well, by Erlang's formula.
//!
//! Take each item as Erlang's queue under its offered load, with W(n) jobs waiting at the count n. The choices
//! that keep Σ W least for their cost are those at which each item has the least n with
//!
//! ```text
//! (W(n) − W(n + 1)) / price ≤ θ
//! ```
//!
//! for one θ. Each *level* halves θ, so a search over the levels grows all items together.

use super::chain::Chain;
use super::items::Item;
use super::search::Search;
use crate::study::whatif::search::first_that;

/// With θ halved this often, no wait is left that a double can hold.
pub(super) const LAST_LEVEL: u64 = 1024;
/// At level 0, one more of the dearest item must save this many waiting jobs.
const FIRST_SAVING: f64 = 16.0;
/// A free item is guessed as if it had this part of the highest price, or it would be piled up.
const LEAST_PRICE: f64 = 1e-3;

impl Search<'_> {
    pub fn guess(&self, level: u64) -> Vec<u64> {
        let prices = &self.pruner.prices;
        let dearest = prices.iter().copied().fold(0.0, f64::max);
        let count = |(q, item): (usize, &Item)| {
            let worth = FIRST_SAVING * 0.5f64.powi(level as i32) * (prices[q] / dearest).max(LEAST_PRICE);
            let (least, most) = (self.whole.least[q], self.whole.most[q]);
            let fewest = ((item.busy() / self.utilization) as u64 + 1).clamp(least, most);
            let is_enough = |count| waiting(item, count) - waiting(item, count + 1) <= worth;
            first_that(fewest, most, is_enough).unwrap_or(most)
        };
        self.trials.items.iter().enumerate().map(count).collect()
    }
}

/// W.
fn waiting(item: &Item, count: u64) -> f64 {
    let servers = item.layout.servers_at(count);
    let load = item.busy() / count as f64 * servers as f64;
    load * item.layout.queues_at(count) * Chain::erlang(servers, load).wait
}
