//! From a model to what the solvers read: whole numbers for times, and fractions for the rest.

use crate::format::export::{Export, check_curves};
use crate::model::{Node, Service, Workload};
use crate::number::Ratio;
use crate::{Error, Number, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

/// A longer number would not open again.
const MOST_DIGITS: usize = 100;

pub(in crate::format) fn write(export: &mut Export<'_>) -> Result<String> {
    export.leaves_out_all_but(&[]);
    export.divides_among_replicas();
    export.multiplies_visits();
    let classes = &export.model.classes;
    let think_times = think_times(export)?;
    let nodes = export.network.nodes.iter();
    let queues: Vec<Node> = nodes.filter(|node| node.service != Service::Infinite).cloned().collect();
    if queues.len() < export.network.nodes.len() {
        export.note(
            "Infinite-server stations were added to the think times, so response times leave them out.",
        );
    }
    let scale = time_scale(export, think_times.iter().chain(queues.iter().flat_map(|node| &node.demands)));
    let scaled = |times: &[Ratio]| row(times.iter().map(|time| time * &scale));

    let populations = classes.iter().map(|class| class.population.map_or(-1, |jobs| jobs as i64));
    let mut lines = vec![
        classes.len().to_string(),
        row(populations.map(|jobs| Ratio::from_integer(jobs.into()))),
        scaled(&think_times),
        queues.len().to_string(),
    ];
    lines.extend(queues.iter().map(|node| format!("{} {}", node.copies, scaled(&node.demands))));
    if export.network.has_open_class() {
        let rates = classes.iter().map(|class| class.arrival_rate.iter().map(Number::ratio).sum::<Ratio>());
        lines.extend(["LAMBDA".into(), row(rates.map(|rate| rate / &scale))]);
    }
    if queues.iter().any(|node| node.service != Service::SINGLE) {
        let length = curve_length(export, &queues)?;
        lines.push("MU".into());
        for node in &queues {
            lines.push(row((1..=length).map(|jobs| node.service.speed(jobs))));
        }
    }
    let text = lines.join("\n") + "\n";
    if queues.is_empty() {
        export.note("mp_pfqn will refuse this file: it needs at least one station with a queue.");
    }
    if text.contains(['e', '.']) {
        export.note("mp_pfqn will refuse this file: a number too long to write out kept its decimal form.");
    }
    Ok(text)
}

/// By class, with its time at the infinite-server stations.
fn think_times(export: &Export<'_>) -> Result<Vec<Ratio>> {
    let delays = || export.network.nodes.iter().filter(|node| node.service == Service::Infinite);
    let mut times = Vec::new();
    for (r, class) in export.network.classes.iter().enumerate() {
        let delay: Ratio = delays().map(|node| node.total_demand(r)).sum();
        times.push(match class {
            Workload::Closed { think_time, .. } => think_time + delay,
            Workload::Open { .. } if delay.is_zero() => delay,
            Workload::Open { .. } => {
                let cause = "a .qn file cannot hold an open class's visits to an infinite-server station";
                return Err(Error::refused(cause).in_class(r, &export.model.classes[r].name));
            }
        });
    }
    Ok(times)
}

/// The least factor that makes all `times` whole, or 1 if that would be too long to write.
fn time_scale<'a>(export: &mut Export<'_>, times: impl Iterator<Item = &'a Ratio>) -> Ratio {
    let mut scale = BigInt::one();
    for time in times {
        scale = scale.lcm(time.denom());
        if scale.bits() > 3 * MOST_DIGITS as u64 {
            export.note(
                "mp_pfqn will refuse this file: no scale of time within 90 digits makes its times whole.",
            );
            return Ratio::one();
        }
    }
    if !scale.is_one() {
        export.note(&format!(
            "mp_pfqn reads only whole numbers, so the scale of time changed: times were multiplied by {scale}. \
             Multiply the file's throughputs by {scale}, and divide its response times by {scale}."
        ));
    }
    Ratio::from_integer(scale)
}

/// The solvers expect one speed for each closed job. Open classes can reach further.
fn curve_length(export: &mut Export<'_>, queues: &[Node]) -> Result<u64> {
    let settled = queues.iter().filter_map(|node| node.service.settles_at()).max().unwrap_or(1);
    let jobs = export.model.jobs();
    let length = if export.network.has_open_class() { settled.max(jobs) } else { jobs.max(1) };
    if jobs == 0 {
        export.note(
            "mp_pfqn will refuse this file: it takes several servers or speeds (MU) only with closed jobs.",
        );
    } else if length > jobs {
        export.note(
            "mp_pfqn will misread this file: it expects one speed for each closed job, and MU needs more.",
        );
    }
    if settled > length {
        export.note(
            "Servers and speeds beyond the number of jobs were left out, which can change utilizations.",
        );
    }
    check_curves(queues.len(), length).map(|()| length)
}

/// The solvers read fractions, but no decimals. A fraction too long for exaq keeps its exponent.
fn row(numbers: impl Iterator<Item = Ratio>) -> String {
    let spell = |number: Ratio| match number.to_string() {
        fraction if fraction.len() <= MOST_DIGITS => fraction,
        _ => Number::from_ratio(number).to_string(),
    };
    numbers.map(spell).collect::<Vec<_>>().join(" ")
}
