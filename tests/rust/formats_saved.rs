//! A model means the same after being saved: in any format, by any version, or by another tool.

use crate::common::{assert_close, random_model, shared};
use exaq::format::{Format, write};
use exaq::study::{corun::Scenario, finite::System, whatif};
use exaq::{Accuracy, Class, Model, Number, Options, Parameter, Servers, Solution, Sweep};
use roxmltree::Node;
use serde_json::json;
use std::fs;

fn solve(model: &Model) -> Solution {
    exaq::solve(model, &Options::default()).unwrap()
}

fn reopened(model: &Model, format: Format) -> (Model, String) {
    let written = write(model, format).unwrap();
    let document = exaq::read(written.text.as_bytes()).unwrap();
    assert_eq!(document.format, format);
    (document.model, written.notes.concat())
}

/// A random model with awkward names, and often an open class.
fn awkward_model(rng: &mut fastrand::Rng) -> Model {
    let names = [
        "a,b",
        "x;y",
        "=1+1",
        "'",
        "\"q\"",
        "<&>",
        "Total",
        "servers",
        "#1",
        "é𝛌",
        " lead",
        "7",
        "",
        "Think time",
        "a\tb",
    ];
    let mut model = random_model(rng, true);
    if rng.bool() {
        model.classes.push(Class::open("", "0.01".parse().unwrap()));
        for station in &mut model.stations {
            let demand = if station.servers == Some(Servers::Infinite) { 0 } else { rng.u64(0..3) };
            station.demands.as_mut().unwrap().push(demand.into());
        }
    }
    let classes = model.classes.iter_mut().map(|class| &mut class.name);
    for name in classes.chain(model.stations.iter_mut().map(|station| &mut station.name)) {
        *name = names[rng.usize(..names.len())].into();
    }
    model
}

#[test]
fn an_exercise_travels_in_files_and_links_and_other_formats_say_that_they_drop_it() {
    let text = json!({
        "description": "A \"shop\",\nwith <b>one</b> disk",
        "question": "é".repeat(10_000),
        "answer": "20",
        "classes": [{ "population": 2 }],
        "stations": [{ "demands": [1] }],
    });
    let mut model = Model::from_json(&text.to_string()).unwrap();
    assert_eq!(model.description.as_deref(), text["description"].as_str());
    for format in [Format::Json, Format::Link] {
        assert_eq!(reopened(&model, format), (model.clone(), String::new()));
    }
    for format in [Format::Jmva, Format::Qn, Format::Csv] {
        let (_, notes) = reopened(&model, format);
        for key in ["description", "question", "answer"] {
            assert!(notes.contains(&format!("no place for the {key}")), "{format:?}: {notes}");
        }
    }
    model.answer = Some("x".repeat(10_001));
    let refusal = model.validate().unwrap_err().to_string();
    assert!(refusal.contains("answer") && refusal.contains("limit of 10000"), "{refusal}");
}

#[test]
fn json_links_and_tables_keep_the_model() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let model = awkward_model(&mut rng);
        for format in [Format::Json, Format::Link, Format::Csv] {
            assert_eq!(reopened(&model, format), (model.clone(), String::new()));
        }
    }
}

#[test]
fn qn_and_jmva_keep_the_solution() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..60 {
        let model = awkward_model(&mut rng);
        let expected = solve(&model);
        for format in [Format::Qn, Format::Jmva] {
            let (read, notes) = reopened(&model, format);
            let found = solve(&read);
            let what = format!("{format:?} of {}", model.to_json());
            let scale = notes.split("multiplied by ").nth(1).and_then(|rest| rest.split('.').next());
            let factor: f64 = scale.map_or(1.0, |scale| scale.parse().unwrap());
            let throughput: Vec<f64> = found.throughput.iter().map(|rate| rate * factor).collect();
            assert_close(&json!(throughput), &json!(expected.throughput), 1e-12, &what);
            assert!(found.g == expected.g || notes.contains("rounded") || scale.is_some(), "{what}");
            if !notes.contains("Infinite-server") {
                let times: Vec<_> =
                    found.response_time.iter().map(|time| time.map(|time| time / factor)).collect();
                assert_close(&json!(times), &json!(expected.response_time), 1e-12, &what);
            }
        }
    }
}

const SHOP: &str = include_str!("../fixtures/v1/shop.json");

#[test]
fn jmva_keeps_each_what_if_that_it_knows() {
    let mut model = Model::from_json(SHOP).unwrap();
    let sweep =
        |parameter, values: [&str; 2]| Sweep::new(parameter, values.map(|value| value.parse().unwrap()));
    for sweep in [
        sweep(Parameter::Population, ["1", "9"]).of_class(1),
        sweep(Parameter::TotalPopulation, ["3", "20"]),
        sweep(Parameter::ClassMix, ["1/8", "0.5"]).of_class(0),
        sweep(Parameter::ThinkTime, ["0", "2.5"]).of_class(1),
        sweep(Parameter::ArrivalRate, ["1", "2"]).of_class(2),
        sweep(Parameter::ArrivalRate, ["1", "2"]),
        sweep(Parameter::Demand, ["0.1", "0.2"]).of_class(1).at_station(0),
        sweep(Parameter::Demand, ["0.5", "2"]).at_station(0),
    ] {
        model.what_if = vec![sweep];
        assert_eq!(reopened(&model, Format::Jmva).0.what_if, model.what_if);
    }
}

/// These files are frozen. If this fails, mend the reader and not the files.
#[test]
fn files_of_version_1_still_open() {
    let open = |text: &str| exaq::read(text.as_bytes()).unwrap().model;
    let shop = open(SHOP);
    assert_eq!(
        (shop.classes[0].population, shop.stations[1].copies, shop.what_if.len()),
        (Some(6), Some(2), 2)
    );
    assert_eq!(open(include_str!("../fixtures/v1/shop.link")), shop);
    let expected = solve(&shop);
    for text in [
        include_str!("../fixtures/v1/shop.qn"),
        include_str!("../fixtures/v1/shop.jmva"),
        include_str!("../fixtures/v1/shop.csv"),
    ] {
        let found = solve(&open(text));
        assert_eq!(
            (&found.throughput, &found.response_time),
            (&expected.throughput, &expected.response_time)
        );
    }
    let runs =
        Scenario::from_json(include_str!("../fixtures/v1/scenario.json")).unwrap().predict(&()).unwrap().runs;
    assert_close(
        &json!(runs.iter().map(|run| run.alone_ns).collect::<Vec<_>>()),
        &json!([2500, 2500]),
        0.0,
        "alone",
    );
    let queues = System::from_json(include_str!("../fixtures/v1/finite.json")).unwrap().analyse().queues;
    assert_close(&json!([queues[0].load, queues[1].load]), &json!([15.5 / 30.0, 0.05]), 1e-15, "loads");
}

fn outside(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir(shared("outside").join(folder)).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn other_tools_files_open_and_solve_or_say_why_not() {
    let files = [outside("qn"), outside("jmva")].concat();
    assert!(files.len() >= 35);
    for (name, bytes) in files {
        let solution =
            exaq::read(&bytes).and_then(|document| exaq::solve(&document.model, &Options::default()));
        match (name.as_str(), solution) {
            ("fractional-copies.qn", Err(error)) => {
                assert!(error.message.contains("copies must be a whole number"));
            }
            ("course-open-overloaded.jmva", Err(error)) => {
                assert!(error.saturation.is_some(), "{error}");
            }
            ("fractional-copies.qn" | "course-open-overloaded.jmva", Ok(_)) => {
                panic!("{name} has no solution")
            }
            (_, solution) => assert_ne!(solution.expect(&name).accuracy, Accuracy::Approximate, "{name}"),
        }
    }
}

fn tagged<'a>(parent: Node<'a, 'a>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    parent.descendants().filter(move |node| node.has_tag_name(tag))
}

/// Holds `solution` to the first, exact, algorithm of a `<solutions>`, and counts the figures compared.
fn compare(model: &Model, solution: &Solution, saved: Node<'_, '_>, what: &str) -> usize {
    let mut compared = 0;
    for (k, station) in
        tagged(saved, "algorithm").take(1).flat_map(|node| tagged(node, "stationresults")).enumerate()
    {
        let at = &model.stations[k];
        for (r, class) in tagged(station, "classresults").enumerate() {
            let visits = at.visits.as_ref().map_or(1.0, |visits| Number::to_f64(&visits[r]));
            for measure in tagged(class, "measure") {
                let kind = measure.attribute("measureType").unwrap();
                let found = match kind {
                    "Number of Customers" => solution.queue_length[k][r],
                    // That file's other figures are a little off: its one server is 100.016% busy.
                    _ if what.starts_with("jmt-random-closed-comom") => continue,
                    "Throughput" => solution.throughput[r] * visits,
                    "Residence time" => solution.residence_time[k][r].unwrap_or(0.0),
                    // JMVA defines it otherwise at a load-dependent station.
                    _ if at.speeds.is_some() || matches!(at.servers, Some(Servers::Count(2..))) => continue,
                    _ => solution.utilization[k][r],
                };
                let expected: f64 = measure.attribute("meanValue").unwrap().parse().unwrap();
                assert_close(&json!(found), &json!(expected), 1e-9, &format!("{what}: {kind} [{k}][{r}]"));
                compared += 1;
            }
        }
    }
    compared
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn results_match_the_solutions_that_jmva_saved() {
    let mut compared = 0;
    // The solution saved in that one belongs to other inputs.
    for (name, bytes) in outside("jmva").into_iter().filter(|(name, _)| name != "lqns-complex.jmva") {
        let model = exaq::read(&bytes).unwrap().model;
        let text = String::from_utf8_lossy(&bytes);
        let xml = roxmltree::Document::parse(&text).unwrap();
        let mut points = Vec::new();
        for sweep in &model.what_if {
            whatif::sweep(&model, sweep, &Options::default(), &(), &mut |point| {
                points.push(point.solution.unwrap());
            })
            .unwrap();
        }
        for saved in tagged(xml.root(), "solutions").filter(|node| node.attribute("ok") == Some("true")) {
            let point = saved.attribute("iteration").map(|index| index.parse::<usize>().unwrap());
            let solution = point.map_or_else(|| solve(&model), |index| points[index].clone());
            compared += compare(&model, &solution, saved, &format!("{name}, point {point:?}"));
        }
    }
    assert!(compared > 1300, "{compared}");
}
