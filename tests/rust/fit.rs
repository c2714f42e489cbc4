//! Demands from measurements, against tables whose demands are known.

use crate::common::command::exaq;
use crate::common::shared;
use exaq::study::fit::{Fit, Measurements, Role, recognizes};
use fastrand::Rng;
use std::fmt::Write;
use std::io::Read;

fn fit(table: &str) -> exaq::Result<Fit> {
    Measurements::open(table.as_bytes())?.fit()
}

fn notes(table: &str) -> String {
    fit(table).unwrap().notes.join(" ")
}

/// Demands of 0.01 and 0.02, and a background of 5%.
const PLAIN: &str = "a (req/s),b (req/s),cpu (%)\n10,5,25\n20,5,35\n10,20,55\n30.5,10,55.5\n";

#[test]
fn a_table_reads_alike_however_it_was_saved() {
    for table in [
        PLAIN,
        &PLAIN.replace(',', ";").replace('.', ","),
        &PLAIN.replace(',', "\t").replace('\n', "\r\n"),
        "\u{feff}Load test, May\n\ntime,a (/s),b (/s),cpu (%)\n9:00,10,5,25\n\n9:01,20,5,35\n9:02,10,20,55\n\
         9:03,30.5,10,55.5\nAverage,17.6,10,42.6\n",
        "a,b,cpu\nreq/s,req/s,%\n10,5,25\n20,5,35\n7,NaN,1\n10,20,55\n30.5,10,55.5\n",
        "a (/s),b per minute,cpu utilization\n10,300,0.25\n20,300,0.35\n10,1200,0.55\n30.5,600,0.555\n",
        "t,a per minute,b (/s),cpu utilization\n1,600,5,0.25\n2,1200,5,0.35\n3,600,20,0.55\n4,1830,10,0.555\n\
         Total,4230,40,1.705\n",
        "a rps,b rps,cpu idle,memory (%)\n10,5,75%,1\n20,5,65%,2\n10,20,45%,4\n30.5,10,44.5%,9\n",
    ] {
        let fit = fit(table).unwrap();
        assert_eq!((fit.demands, fit.background), (vec![vec![0.01, 0.02]], vec![0.05]), "{table}");
        assert_eq!(fit.model.classes[1].name, "b");
        assert_eq!((fit.intervals, fit.model.time_unit.as_deref()), (4, Some("s")));
    }
}

#[test]
fn one_row_is_the_utilization_law() {
    let (_, out, _) =
        exaq(&["fit", "-", "--servers", "db=8", "--json"], "orders per minute,db (%)\n400,60\n");
    let found: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(found["demands"][0][0], 0.012);
    assert!(found["margins"][0][0].is_null());
    assert_eq!(
        (&found["model"]["time_unit"], &found["model"]["stations"][0]["servers"]),
        (&"min".into(), &8.into())
    );
}

#[test]
fn a_guess_can_be_corrected() {
    let mut measurements = Measurements::open(PLAIN.as_bytes()).unwrap();
    measurements.columns[1].role = Role::PerMinute;
    measurements.with_background = true;
    let fit = measurements.fit().unwrap();
    assert_eq!(fit.demands, [[0.01, 1.2]]);
    // With its background, the model is as busy as the table on average.
    let solution = exaq::solve(&fit.model, &exaq::Options::default()).unwrap();
    assert!((solution.utilization[0].iter().sum::<f64>() - 0.42625).abs() < 1e-5);
}

#[test]
fn doubts_are_said() {
    assert!(notes("a (/s),b (/s),cpu (%)\n1,2,5\n2,4,10\n3,6,15\n4,8,20\n").contains("cannot be told apart"));
    let saturated = format!("{PLAIN}90,40,100\n");
    assert!(notes(&saturated).contains("saturated in 1 of 5"));
    assert_eq!(fit(&saturated).unwrap().demands, [[0.01, 0.02]]);
    assert!(notes(&format!("{PLAIN}1,,5\n")).contains("Line 6 is left out"));
    // The page and the plans call a demand "work".
    assert!(notes(PLAIN).contains("the work is") && !notes(PLAIN).contains("demand"));
}

#[test]
fn models_are_not_taken_for_measurements() {
    assert!(recognizes(PLAIN.as_bytes()));
    for model in [
        include_str!("../fixtures/v1/shop.csv"),
        include_str!("../fixtures/v1/shop.json"),
        include_str!("../cases/faults/everyday-headings.csv"),
        include_str!("../cases/faults/units-row.csv"),
    ] {
        assert!(!recognizes(model.as_bytes()), "{model}");
    }
}

const DEMANDS: [f64; 3] = [0.004, 0.012, 0.0005];

/// The noise remembers the share `drift` of itself, and the classes follow one load by the share `together`.
fn synthetic(rng: &mut Rng, rows: usize, drift: f64, together: f64) -> String {
    let mut table = String::from("a (/s),b (/s),c (/s),cpu (%)\n");
    let mut noise = 0.0;
    let mut own = [0.5; 3];
    for _ in 0..rows {
        let load = rng.f64();
        own = own.map(|earlier| drift * earlier + (1.0 - drift) * rng.f64());
        let rates = own.map(|own| 40.0 * (together * load + (1.0 - together) * own));
        let busy = 0.08 + rates.iter().zip(DEMANDS).map(|(rate, demand)| rate * demand).sum::<f64>();
        noise = drift * noise + (1.0 - drift) * (rng.f64() + rng.f64() - 1.0);
        let [a, b, c] = rates;
        writeln!(table, "{a:.4},{b:.4},{c:.4},{:.4}", 100.0 * busy * (1.0 + 0.15 * noise)).unwrap();
    }
    table
}

#[test]
fn margins_cover_the_true_demands() {
    let rng = &mut Rng::with_seed(1);
    for (rows, drift, together) in [(8, 0.0, 0.0), (60, 0.0, 0.0), (200, 0.0, 0.9), (400, 0.8, 0.0)] {
        let mut covered = 0;
        let mut widths = 0.0;
        for _ in 0..200 {
            let fit = fit(&synthetic(rng, rows, drift, together)).unwrap();
            let margin = |r: usize| fit.margins[0][r].unwrap();
            covered += (0..3).filter(|&r| (fit.demands[0][r] - DEMANDS[r]).abs() <= margin(r)).count();
            widths += margin(1) / DEMANDS[1] / 200.0;
        }
        println!("{rows} rows: {covered} of 600 are covered, and the largest demand is known to {widths:.3}");
        assert!(covered >= 540 && widths < 0.5, "{rows} rows: {covered} of 600, {widths}");
    }
}

#[test]
fn a_long_table_streams_through_and_names_the_line_of_a_fault() {
    let (header, rows) = PLAIN.split_once('\n').unwrap();
    let table = format!("{header}\n{}", rows.repeat(25_000));
    let found = fit(&table).unwrap();
    assert_eq!((found.intervals, found.demands), (100_000, vec![vec![0.01, 0.02]]));
    assert!(found.samples[0].len() <= 400);
    let faulty = Measurements::open(table.as_bytes().chain(&b"1,2,-3\n"[..])).unwrap();
    assert_eq!(faulty.fit().unwrap_err().place.line, Some(100_002));
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn real_load_tests_give_the_known_demands() {
    for (name, demands) in [("varying-mix", [9.14, 28.8, 4.31]), ("fixed-mix", [8.79, 26.1, 4.22])] {
        let table = std::fs::read_to_string(shared(&format!("outside/monitoring/{name}.csv"))).unwrap();
        let fit = fit(&table).unwrap();
        for (found, known) in fit.demands[0].iter().zip(demands) {
            assert!((1000.0 * found / known - 1.0).abs() < 0.05, "{name}: {found}");
        }
        assert_eq!(fit.notes.concat().contains("move together"), name == "fixed-mix", "{:?}", fit.notes);
    }
}

#[test]
fn names_keep_their_spelling() {
    let model =
        fit("GET /api/orders (req/s),web-01 utilization (%),db_main_util,disk (sda) busy\n1,2,0.3,4\n")
            .unwrap()
            .model;
    assert_eq!(model.classes[0].name, "GET /api/orders");
    let names: Vec<&str> = model.stations.iter().map(|station| &*station.name).collect();
    assert_eq!(names, ["web-01", "db_main", "disk sda"]);
}
