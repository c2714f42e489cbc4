//! The steady state of cores that share one controller.
//!
//! Core r has N requests and the mean gap g, and works at the speed φ(m) with m of them at home. The
//! controller has the service time s and c servers. The constant is then a convolution in one variable:
//!
//! G = Σₙ w(n) · [xⁿ] Πᵣ Pᵣ(x),  w(n) = n! sⁿ / Π_{j≤n} min(j, c),  Pᵣ(x) = Σₖ xᵏ/k! · Π_{m≤N−k} g/φ(m).
//!
//! A forward pass keeps the products of the earlier cores' P, and a backward pass folds the later ones
//! into w. Where they meet they give a core's distribution, so all cores together cost about three
//! products. Every term is positive, so nothing cancels.

use crate::number::Extended;

/// The hardware, as far as the model knows it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Machine {
    pub controller_ns: f64,
    pub controller_servers: u32,
    pub core_rate: CoreRate,
}

/// How a core's speed depends on the k of its N requests that are not at the controller.
#[derive(Clone, Copy, Debug)]
pub(super) enum CoreRate {
    /// min(C, k).
    Servers(u32),
    /// (k/N)^α.
    PowerLaw(f64),
}

impl CoreRate {
    pub fn speed(self, at_home: u32, requests: u32) -> f64 {
        match self {
            Self::Servers(servers) => f64::from(at_home.min(servers)),
            Self::PowerLaw(exponent) => (f64::from(at_home) / f64::from(requests)).powf(exponent),
        }
    }
}

/// A source of requests: one core, or a program's cores combined.
#[derive(Clone, Copy, Debug)]
pub(super) struct Core {
    /// At least 1.
    pub requests: u32,
    pub gap_ns: f64,
}

/// What one core gets from the controller.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Flow {
    pub throughput: f64,
    /// Its mean number of requests at the controller.
    pub count: f64,
}

impl Flow {
    pub fn latency(self) -> f64 {
        self.count / self.throughput
    }
}

impl Machine {
    /// The most requests per ns.
    pub fn capacity(&self) -> f64 {
        f64::from(self.controller_servers) / self.controller_ns
    }

    /// The flow of one copy of each core, for pairs of a core and its number of copies.
    pub fn solve(&self, cores: &[(Core, u32)]) -> Vec<Flow> {
        let factors: Vec<Vec<Extended>> = cores.iter().map(|&(core, _)| self.factor(core)).collect();
        let mut product = vec![Extended::ONE];
        let mut earlier = Vec::new();
        for (factor, &(_, copies)) in factors.iter().zip(cores) {
            for _ in 1..copies {
                product = convolve(&product, factor);
            }
            let next = convolve(&product, factor);
            earlier.push(std::mem::replace(&mut product, next));
        }

        let mut weights = self.weights(product.len());
        let mut flows = vec![Flow::default(); cores.len()];
        for (r, &(core, copies)) in cores.iter().enumerate().rev() {
            flows[r] = self.flow(core, &factors[r], &correlate(&weights, &earlier[r]));
            for _ in 0..if r == 0 { 0 } else { copies } {
                weights = correlate(&weights, &factors[r]);
            }
        }
        flows
    }

    /// The coefficients of P, up to a constant factor.
    fn factor(&self, Core { requests, gap_ns }: Core) -> Vec<Extended> {
        let speed = |k: u32| self.core_rate.speed(requests - k + 1, requests);
        running_product((1..=requests).map(|k| speed(k) / (gap_ns * f64::from(k))))
    }

    fn weights(&self, length: usize) -> Vec<Extended> {
        let busy = |n: u32| f64::from(n.min(self.controller_servers));
        running_product((1..length as u32).map(|n| self.controller_ns * f64::from(n) / busy(n)))
    }

    /// With k of the core's requests at the controller, `rest[k]` is the weight of everything else.
    fn flow(&self, core: Core, factor: &[Extended], rest: &[Extended]) -> Flow {
        let constant = dot(factor.iter().zip(rest));
        let mut flow = Flow::default();
        for (k, (&own, &rest)) in (0..).zip(factor.iter().zip(rest)) {
            let probability = (own * rest / constant).to_f64();
            flow.count += probability * f64::from(k);
            if k < core.requests {
                flow.throughput += probability * self.core_rate.speed(core.requests - k, core.requests);
            }
        }
        Flow { throughput: flow.throughput / core.gap_ns, ..flow }
    }
}

fn dot<'a>(pairs: impl Iterator<Item = (&'a Extended, &'a Extended)>) -> Extended {
    pairs.map(|(&a, &b)| a * b).sum()
}

/// 1, and the product after each of `factors`.
fn running_product(factors: impl Iterator<Item = f64>) -> Vec<Extended> {
    let mut products = vec![Extended::ONE];
    for factor in factors {
        products.push(products[products.len() - 1] * factor.into());
    }
    products
}

/// The product of two polynomials.
fn convolve(a: &[Extended], b: &[Extended]) -> Vec<Extended> {
    let coefficient = |n: usize| {
        let low = (n + 1).saturating_sub(b.len());
        let high = n.min(a.len() - 1);
        dot(a[low..=high].iter().zip(b[n - high..=n - low].iter().rev()))
    };
    (0..a.len() + b.len() - 1).map(coefficient).collect()
}

/// For each n, Σₖ `weights`[n + k] × `factor`[k].
fn correlate(weights: &[Extended], factor: &[Extended]) -> Vec<Extended> {
    weights.windows(factor.len()).map(|window| dot(window.iter().zip(factor))).collect()
}
