//! A sweep's points as a table.

use super::Result;
use super::output::{self, figure, sentences};
use exaq::study::whatif::{self, Measure, Point, Quantity};
use exaq::{Model, Options, Sweep};

/// One column for each class.
struct Columns {
    letter: &'static str,
    measure: Measure,
    meaning: &'static str,
}

fn columns_by_class(options: &Options, points: &[Point]) -> Vec<Columns> {
    let solutions = || points.iter().filter_map(|point| point.solution.as_ref().ok());
    let of = |letter, quantity, meaning| Columns { letter, measure: Measure::new(quantity), meaning };
    let mut columns = vec![
        of("X", Quantity::Throughput, "is the throughput"),
        of("R", Quantity::ResponseTime, "the response time"),
    ];
    if solutions().any(|solution| solution.response_percentiles.is_some()) {
        columns.push(of("P95", Quantity::P95, "its 95th percentile"));
    }
    if options.waits {
        let mut tail = of("W95", Quantity::Wait, "its 95th percentile");
        tail.measure.percentile = Some(95.0);
        columns.extend([of("W", Quantity::Wait, "the wait"), tail]);
    }
    if solutions().flat_map(|solution| solution.loss.iter().flatten()).any(|&share| share > 0.0) {
        columns.push(of("L", Quantity::Loss, "the share that is lost"));
    }
    columns
}

pub fn as_text(model: &Model, sweep: &Sweep, options: &Options, points: &[Point]) -> Result<String> {
    let columns = columns_by_class(options, points);
    let mut headings = vec![whatif::label(model, sweep)?, "accuracy".into()];
    for Columns { letter, .. } in &columns {
        headings.extend(model.classes.iter().map(|class| format!("{letter} {}", class.name)));
    }
    headings.extend(model.stations.iter().map(|station| format!("U {}", station.name)));
    let mut rows = vec![headings];
    let legend: Vec<String> = columns.iter().map(|own| format!("{} {}", own.letter, own.meaning)).collect();
    let mut notes = vec![format!("{} and U the utilization.", legend.join(", "))];
    for Point { value, solution, .. } in points {
        let accuracy = solution.as_ref().map_or("none".into(), |solution| solution.accuracy.to_string());
        let mut row = vec![value.to_string(), accuracy];
        match solution {
            Ok(solution) => {
                for &Columns { measure, .. } in &columns {
                    row.extend(
                        (0..model.classes.len()).map(|r| output::of_class(model, solution, measure, r)),
                    );
                }
                row.extend((0..model.stations.len()).map(|k| output::utilization(model, solution, k)));
                if solution.stats.settled == Some(false) {
                    notes.push(format!(
                        "At {value}, the simulation had not settled, so its margins may be too small."
                    ));
                }
            }
            Err(error) => notes.push(format!("At {value}, {error}.")),
        }
        rows.push(row);
    }
    let knee = whatif::guides(model, sweep)?.knee;
    notes.extend(knee.map(|knee| format!("The knee is at {} jobs.", figure(knee))));
    Ok(format!("{}\n{}", output::table(&rows), sentences(notes)))
}
