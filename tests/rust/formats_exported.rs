//! An exported file means the same in the tool that it is for, or a note says what differs.
//! `as_jmva` and `as_mp_pfqn` read a file by those tools' rules, and share nothing with exaq's readers.

use crate::common::{assert_close, own, random_model};
use exaq::format::{Format, Written, write};
use exaq::{Class, Model, Number, Options, Parameter, Servers, Station, Sweep};
use roxmltree::Node;
use serde_json::json;

/// Why the other tool gives no exact answer.
#[derive(Debug, PartialEq)]
enum Fault {
    Refuses,
    Approximates,
    Misreads,
    MayCrash,
}

fn throughputs(model: &Model) -> Vec<f64> {
    exaq::solve(model, &Options::default()).unwrap().throughput
}

fn number(value: f64) -> Number {
    format!("{value:e}").parse().unwrap()
}

fn tagged<'a>(parent: Node<'a, 'a>, tag: &str) -> Vec<Node<'a, 'a>> {
    let list = parent.descendants().find(|node| node.has_tag_name(tag)).unwrap();
    list.children().filter(Node::is_element).collect()
}

fn doubles(list: &str) -> Vec<f64> {
    list.split(';').map(|value| value.parse().unwrap()).collect()
}

/// The populations at all points of a what-if, if it varies them.
fn varied_populations(what_if: Node<'_, '_>, populations: &[f64]) -> Option<Vec<f64>> {
    let total: f64 = populations.iter().sum();
    let values = doubles(what_if.attribute("values")?).into_iter();
    Some(match (what_if.attribute("type")?, what_if.has_attribute("className")) {
        ("Number of Customers", true) => values.collect(),
        ("Number of Customers", false) => {
            values.flat_map(|by| populations.iter().map(move |jobs| jobs * by)).collect()
        }
        ("Population Mix", _) => values.flat_map(|share| [share * total, (1.0 - share) * total]).collect(),
        _ => return None,
    })
}

fn jmva_station(node: Node<'_, '_>, jobs: usize) -> Result<Station, Fault> {
    let lists =
        |tag| tagged(node, tag).iter().map(|entry| doubles(entry.text().unwrap())).collect::<Vec<_>>();
    let times = lists("servicetimes");
    let demands = times.iter().zip(lists("visits")).map(|(times, visits)| number(times[0] * visits[0]));
    let mut station = Station::new("", demands.collect());
    match node.tag_name().name() {
        "delaystation" => station.servers = Some(Servers::Infinite),
        "listation" => {
            station.servers = Some(Servers::Count(node.attribute("servers").unwrap().parse().unwrap()));
        }
        _ if times.iter().any(|times| times.len() != jobs) => return Err(Fault::Misreads),
        _ => {
            let used = times.iter().find(|times| times[0] > 0.0);
            station.speeds = used.map(|times| times.iter().map(|time| number(times[0] / time)).collect());
        }
    }
    Ok(station)
}

fn as_jmva(text: &str) -> Result<Vec<f64>, Fault> {
    let xml = roxmltree::Document::parse(text).unwrap();
    let class = |node: Node<'_, '_>| match node.attribute("rate") {
        Some(rate) => Class::open("", rate.parse().unwrap()),
        None => Class::closed("", node.attribute("population").unwrap().parse().unwrap(), 0.into()),
    };
    let classes: Vec<Class> = tagged(xml.root(), "classes").into_iter().map(class).collect();
    let populations: Vec<f64> =
        classes.iter().filter_map(|class| class.population).map(|jobs| jobs as f64).collect();
    let what_if = xml.descendants().find(|node| node.has_tag_name("whatIf"));
    let varied = what_if.and_then(|what_if| varied_populations(what_if, &populations));
    let nodes = tagged(xml.root(), "stations");
    let listed = nodes.iter().filter(|node| node.has_tag_name("ldstation")).count();
    let is_no_count = |jobs: &f64| *jobs < 0.5 || (jobs - jobs.round()).abs() > 1e-9;
    if populations.iter().chain(varied.iter().flatten()).any(is_no_count)
        || (listed > 0 && (populations.len() < classes.len() || varied.is_some()))
    {
        return Err(Fault::Refuses);
    }
    let jobs = populations.iter().sum::<f64>() as usize;
    let stations = nodes.into_iter().map(|node| jmva_station(node, jobs)).collect::<Result<Vec<_>, _>>()?;
    if listed > 1 && classes.len() > 1 {
        return Err(Fault::MayCrash);
    }
    if jobs > 0 && stations.iter().any(|station| matches!(station.servers, Some(Servers::Count(2..)))) {
        return Err(Fault::Approximates);
    }
    Ok(throughputs(&Model::new(classes, stations)))
}

fn as_mp_pfqn(text: &str) -> Result<Vec<f64>, Fault> {
    let words = &mut text.split_whitespace();
    let mut wholes = |count: usize| -> Result<Vec<i128>, Fault> {
        words.take(count).map(|word| word.parse().map_err(|_| Fault::Misreads)).collect()
    };
    let time = |whole: &i128| whole.to_string().parse::<Number>().unwrap();
    let count = wholes(1)?[0] as usize;
    let populations = wholes(count)?;
    let class = |(&jobs, think)| {
        if jobs < 0 { Class::default() } else { Class::closed("", jobs as u64, time(think)) }
    };
    let mut model = Model::new(populations.iter().zip(&wholes(count)?).map(class).collect(), Vec::new());
    for _ in 0..wholes(1)?[0] {
        let copies = wholes(1)?[0] as u64;
        let mut station = Station::new("", wholes(count)?.iter().map(time).collect());
        station.copies = Some(copies);
        model.stations.push(station);
    }
    let jobs = populations.iter().map(|&jobs| jobs.max(0) as usize).sum();
    if model.stations.is_empty() || (jobs == 0 && text.contains("MU")) {
        return Err(Fault::Refuses);
    }
    while let Some(keyword) = words.next() {
        let mut fractions =
            |count| words.take(count).map(|word| word.parse().unwrap()).collect::<Vec<Number>>();
        match keyword {
            "LAMBDA" => {
                for (class, rate) in model.classes.iter_mut().zip(fractions(count)) {
                    class.arrival_rate = class.population.is_none().then_some(rate);
                }
            }
            "MU" => model.stations.iter_mut().for_each(|station| station.speeds = Some(fractions(jobs))),
            _ => return Err(Fault::Misreads),
        }
    }
    Ok(throughputs(&model))
}

/// The throughputs that the other tool finds, in the model's own scale of time. The notes must foretell
/// a fault if, and only if, there is one.
fn in_other_tool(model: &Model, format: Format) -> Result<Vec<f64>, Fault> {
    let Written { text, notes, .. } = write(model, format).unwrap();
    let notes = notes.join(" ");
    let found = if format == Format::Qn { as_mp_pfqn(&text) } else { as_jmva(&text) };
    let warnings = [
        ("will refuse", Fault::Refuses),
        ("will misread", Fault::Misreads),
        ("may stop", Fault::MayCrash),
        ("approximates", Fault::Approximates),
    ];
    let foretold = warnings.into_iter().find(|(words, _)| notes.contains(words)).map(|(_, fault)| fault);
    assert_eq!(found.as_ref().err(), foretold.as_ref(), "{notes}\n{text}");
    let scale = notes.split("multiplied by ").nth(1).map_or("1", |rest| rest.split('.').next().unwrap());
    Ok(found?.iter().map(|throughput| throughput * scale.parse::<f64>().unwrap()).collect())
}

fn sample(name: &str) -> Model {
    exaq::read(&std::fs::read(own(&format!("faults/{name}"))).unwrap()).unwrap().model
}

#[test]
fn the_other_tools_give_the_right_answer_or_a_note_says_why_not() {
    for (name, format, expected) in [
        ("jmva-speeds-longer-than-jobs", Format::Jmva, Ok("0.560".to_owned())),
        ("jmva-servers-closed", Format::Jmva, Ok("0.689".into())),
        ("jmva-empty-class", Format::Jmva, Err(Fault::Refuses)),
        ("jmva-speeds-open", Format::Jmva, Err(Fault::Refuses)),
        ("jmva-whatif-mix", Format::Jmva, Err(Fault::Refuses)),
        ("jmva-whatif-population-with-speeds", Format::Jmva, Err(Fault::Refuses)),
        ("jmva-whatif-total", Format::Jmva, Err(Fault::Refuses)),
        ("qn-half", Format::Qn, Ok("0.857".into())),
        ("qn-open-servers", Format::Qn, Err(Fault::Refuses)),
    ] {
        let found = in_other_tool(&sample(&format!("export-{name}.json")), format);
        assert_eq!(found.map(|throughput| format!("{:.3}", throughput[0])), expected, "{name}");
    }
    assert_eq!(write(&sample("export-qn-half.json"), Format::Qn).unwrap().text, "1\n2\n0\n2\n1 1\n1 2\n");
}

#[test]
fn jmva_gets_no_load_dependent_stations_that_it_would_crash_on() {
    let tiers = |tier: serde_json::Value| {
        let file =
            json!({ "classes": [{ "population": 2 }, { "population": 3 }], "stations": [tier, tier, tier] });
        in_other_tool(&Model::from_json(&file.to_string()).unwrap(), Format::Jmva)
    };
    assert_eq!(tiers(json!({ "demands": [1, 2], "servers": 2 })), Err(Fault::Approximates));
    assert_eq!(tiers(json!({ "demands": [1, 2], "speeds": [1, 1.5] })), Err(Fault::MayCrash));
}

/// Closed, mixed or open, and often with a what-if.
fn any_model(rng: &mut fastrand::Rng) -> Model {
    let mut model = random_model(rng, true);
    let open_from = [0, model.classes.len() - 1, usize::MAX, usize::MAX, usize::MAX][rng.usize(..5)];
    for r in open_from..model.classes.len() {
        model.classes[r] = Class::open("open", "1e-4".parse().unwrap());
        for delay in model.stations.iter_mut().filter(|station| station.servers == Some(Servers::Infinite)) {
            delay.demands.as_mut().unwrap()[r] = 0.into();
        }
    }
    let counts = [rng.u64(0..7), rng.u64(1..13)].map(Number::from);
    model.what_if.extend(match rng.u8(..8) {
        0 => Some(Sweep::new(Parameter::Population, counts).of_class(0)),
        1 => Some(Sweep::new(Parameter::TotalPopulation, counts)),
        2 => Some(Sweep::new(Parameter::ClassMix, ["1/2".parse().unwrap()]).of_class(0)),
        3 => Some(Sweep::new(Parameter::Demand, counts).at_station(0)),
        _ => None,
    });
    model
}

#[test]
fn any_export_means_the_same_or_says_what_differs() {
    let mut rng = fastrand::Rng::with_seed(11);
    let mut solved = [0, 0];
    for _ in 0..250 {
        let model = any_model(&mut rng);
        let expected = json!(throughputs(&model));
        for (format, solved) in [Format::Jmva, Format::Qn].into_iter().zip(&mut solved) {
            if let Ok(found) = in_other_tool(&model, format) {
                assert_close(&json!(found), &expected, 1e-9, &model.to_json());
                *solved += 1;
            }
        }
    }
    assert!(solved.iter().all(|count| (60..245).contains(count)), "{solved:?}");
}

#[test]
fn servers_come_back_from_their_list_of_times_unless_it_was_edited() {
    let mut model = sample("export-jmva-servers-closed.json");
    model.stations[0].servers = Some(Servers::Count(7));
    let text = write(&model, Format::Jmva).unwrap().text;
    assert_eq!(exaq::read(text.as_bytes()).unwrap().model.stations, model.stations);
    let edited = exaq::read(text.replace("4;2;", "4;3;").as_bytes()).unwrap().model;
    assert!(edited.stations[0].servers.is_none() && edited.stations[0].speeds.is_some());
}

#[test]
fn a_reference_station_changes_no_figure_but_brings_jmvas() {
    let document = exaq::read(include_bytes!("../cases/faults/reference-station.jmva")).unwrap();
    let throughput = throughputs(&document.model)[0];
    assert_close(&json!(throughput), &json!(6.0 / 7.0), 1e-15, "throughput");
    assert!(document.notes[0].contains("5 visits to its reference station \"cpu\""));
    assert!(document.references[0].figures_in_jmva(throughput, None).contains("throughput of 4.286,"));
}
