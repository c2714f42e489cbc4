//! The weights 1/(μ₁⋯μₙ) of n jobs at a station, in floating point and from positive terms only.

use super::Pace;
use crate::Result;
use crate::model::Service;
use crate::number::Extended;

/// The speed with `jobs` present, from 1 on.
pub(in crate::method) fn speed(service: &Service, jobs: u64) -> Extended {
    match service {
        Service::Servers(servers) => Extended::count(jobs.min(*servers)),
        Service::Infinite => Extended::count(jobs),
        Service::Speeds(speeds) => Extended::from(&speeds[jobs.min(speeds.len() as u64) as usize - 1]),
    }
}

/// Whether its speed changes with the jobs in another way than a delay's.
pub(in crate::method) fn is_load_dependent(service: &Service) -> bool {
    !matches!(*service, Service::SINGLE | Service::Infinite)
}

/// The products that [`weights`] takes.
pub(in crate::method) fn work(service: &Service, copies: u64, jobs: u64) -> f64 {
    let convolutions =
        if is_load_dependent(service) && copies > 1 { copies.ilog2() + copies.count_ones() - 1 } else { 0 };
    jobs as f64 * (4.0 + f64::from(convolutions) * jobs as f64 / 2.0)
}

/// The weights of 0 to `jobs` jobs at so many `copies` together.
pub(in crate::method) fn weights(
    service: &Service,
    copies: u64,
    jobs: u64,
    pace: &mut Pace<'_>,
) -> Result<Vec<Extended>> {
    let mut one = vec![Extended::ONE];
    for n in 1..=jobs {
        let ratio = match service {
            _ if copies == 0 => Extended::ZERO,
            &Service::SINGLE => Extended::count(n + copies - 1) / Extended::count(n),
            Service::Infinite => Extended::count(copies) / Extended::count(n),
            _ => Extended::ONE / speed(service, n),
        };
        one.push(one[n as usize - 1] * ratio);
        pace.tick(4)?;
    }
    let mut all = one.clone();
    if is_load_dependent(service) && copies > 1 {
        for bit in (0..copies.ilog2()).rev() {
            all = convolve(&all, &all, pace)?;
            if copies >> bit & 1 == 1 {
                all = convolve(&all, &one, pace)?;
            }
        }
    }
    Ok(all)
}

fn convolve(first: &[Extended], second: &[Extended], pace: &mut Pace<'_>) -> Result<Vec<Extended>> {
    let term = |n: usize| {
        pace.tick(n)?;
        Ok(first.iter().zip(second[..=n].iter().rev()).map(|(&a, &b)| a * b).sum())
    };
    (0..first.len()).map(term).collect()
}
