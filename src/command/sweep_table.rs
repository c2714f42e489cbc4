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
    let mut headings = vec![whatif::label(model, sweep)?, "accuracy".into()];
    let mut measures = Vec::new();
    let mut legend = Vec::new();
    for Columns { letter, mut measure, meaning } in columns_by_class(options, points) {
        legend.push(format!("{letter} {meaning}"));
        for (r, class) in model.classes.iter().enumerate() {
            measure.class = Some(r);
            measures.push(measure);
            headings.push(format!("{letter} {}", class.name));
        }
    }
    for (k, station) in model.stations.iter().enumerate() {
        let mut measure = Measure::new(Quantity::Utilization);
        measure.station = Some(k);
        measures.push(measure);
        headings.push(format!("U {}", station.name));
    }
    let mut rows = vec![headings];
    let mut notes = vec![format!("{} and U the utilization.", legend.join(", "))];
    for Point { value, solution, .. } in points {
        let accuracy = solution.as_ref().map_or("none".into(), |solution| solution.accuracy.to_string());
        let mut row = vec![value.to_string(), accuracy];
        match solution {
            Ok(solution) => {
                for measure in &measures {
                    row.push(output::measured(
                        solution,
                        measure.of(model, solution),
                        measure.margin(model, solution),
                    ));
                }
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
    notes.extend(
        whatif::guides(model, sweep)?.knee.map(|knee| format!("The knee is at {} jobs.", figure(knee))),
    );
    Ok(format!("{}\n{}", output::table(&rows), sentences(notes)))
}
