//! The files of JSIM.

use super::*;
use roxmltree::{Document, Node};

const SHOP: &str = include_str!("../../fixtures/shop.jsimg");

/// The shop, with the first place of each text replaced.
fn edited(edits: &[(&str, &str)]) -> exaq::Result<exaq::format::Document> {
    let edit = |text: String, (old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    };
    exaq::read(edits.iter().fold(SHOP.to_owned(), edit).as_bytes())
}

#[test]
fn a_file_opens_with_its_routing_fork_region_and_what_if() {
    let document = edited(&[]).unwrap();
    let to = |place: usize| json!((0..6).map(|other| u8::from(other == place)).collect::<Vec<_>>());
    let [end, think, web, db, nowhere] = [0, 1, 2, 5, 6].map(to);
    let expected = model(&json!({
        "classes": [
            { "name": "users", "population": 6, "priority": 1,
              "routing": [think, web, [0, 0, 0, 0.25, 0, 0.75], db, nowhere, end] },
            { "name": "api", "arrival_rate": 0.5, "variability": 0.25,
              "routing": [web, nowhere, [0, 0, 0, 0.5, 0, 0.5], db, nowhere, end] }
        ],
        "stations": [
            { "name": "think", "service_times": [5, 0], "servers": "infinite" },
            { "name": "web", "service_times": [0.3, "1/3"], "servers": 2, "scheduling": "ps" },
            { "name": "stock", "service_times": [0.1, 0.05], "scheduling": "fcfs" },
            { "name": "prices", "service_times": [0.2, 0.2], "servers": "infinite", "variability": ["1/3", 1] },
            { "name": "db", "service_times": [0.125, 0.25], "scheduling": "priority", "capacity": 3 }
        ],
        "pools": [{ "name": "threads", "size": 4, "stations": ["web"] }],
        "forks": [{ "name": "split", "branches": [["stock"], ["prices"]] }],
        "what_if": [{ "parameter": "arrival_rate", "class": 1, "values": [0.5, 1, 1.5] }]
    }));
    assert_eq!((document.format, &document.model), (Format::Jsimg, &expected));
    assert!(document.notes.len() == 1 && document.notes[0].contains("Uniform"), "{:?}", document.notes);
    assert_eq!(simulate(&document.model).stats.settled, Some(true));
    assert_eq!(write(&expected, Format::Jsimg).unwrap_err().kind, ErrorKind::Refused);
}

#[test]
fn regions_of_one_name_become_pools_of_two() {
    let region = &SHOP[SHOP.find("<blockingRegion").unwrap()..SHOP.find("</blockingRegion>").unwrap()];
    let model = edited(&[(region, &format!("{region}</blockingRegion>{region}"))]).unwrap().model;
    assert_eq!([&model.pools[0].name, &model.pools[1].name], ["threads", "threads (pool 2)"]);
    model.validate().unwrap();
}

#[test]
fn named_distributions_keep_their_mean_and_variability() {
    let uniform = &SHOP[SHOP.find(r#"<subParameter classPath="jmt.engine.random.Uniform""#).unwrap()..];
    let uniform = &uniform[..uniform.find("0.4</value></subParameter>").unwrap() + 26];
    let cases: [(&str, &[f64], f64, f64); 8] = [
        ("DeterministicDistr", &[2.0], 2.0, 0.0),
        ("GammaDistr", &[4.0, 0.5], 2.0, 0.25),
        ("HyperExp", &[0.2, 0.2, 0.8], 2.0, 2.125),
        ("CoxianDistr", &[1.0, 1.0, 0.0], 2.0, 0.5),
        ("Normal", &[2.0, 0.5], 2.0, 0.0625),
        ("Pareto", &[3.0, 2.0], 3.0, 1.0 / 3.0),
        ("Lognormal", &[-0.5, 1.0], 1.0, 1f64.exp_m1()),
        ("Weibull", &[1.0, 0.5], 2.0, 5.0),
    ];
    for (family, parameters, mean, variability) in cases {
        let parameters =
            parameters.iter().map(|value| format!("<subParameter><value>{value}</value></subParameter>"));
        let text = format!(
            r#"<subParameter classPath="{family}"/><subParameter>{}"#,
            parameters.collect::<Vec<_>>().concat()
        );
        let station = edited(&[(uniform, &text)]).unwrap().model.stations.swap_remove(3);
        let Some(Variability::ByClass(variabilities)) = station.variability else { panic!("{family}") };
        let found = [station.service_times.unwrap()[0].to_f64(), variabilities[0].to_f64()];
        common::assert_close(&json!(found), &json!([mean, variability]), 1e-11, family);
    }
}

#[test]
fn each_kind_of_what_if_opens() {
    let cases = [
        ("Arrival rates", "false", "200", json!({ "parameter": "arrival_rate", "values": [1, 1.5, 2] })),
        (
            "Number of customers",
            "true",
            "9",
            json!({ "parameter": "population", "class": 0, "values": [6, 7, 9] }),
        ),
        (
            "Service times",
            "false",
            "50",
            json!({ "parameter": "demand", "station": 2, "values": [1, 0.75, 0.5] }),
        ),
        // A request visits the stock a quarter of a time.
        (
            "Service times",
            "true",
            "0.5",
            json!({ "parameter": "demand", "class": 0, "station": 2, "values": [0.025, 0.075, 0.125] }),
        ),
        ("Seed", "true", "9", Value::Null),
    ];
    for (kind, is_single, to, expected) in cases {
        let document = edited(&[
            ("Arrival rates", kind),
            (r#"value="api"/>"#, r#"value="users"/><field name="Station" value="stock"/>"#),
            (r#"class" value="true"#, &format!(r#"class" value="{is_single}"#)),
            (r#"value="1.5""#, &format!(r#"value="{to}""#)),
        ])
        .unwrap();
        let expected =
            json!({ "classes": [], "stations": [], "what_if": expected.is_object().then_some([&expected]) });
        assert_eq!(document.model.what_if, model(&expected).what_if, "{kind}");
        assert_eq!(
            document.model.what_if.is_empty(),
            document.notes.concat().contains("what-if was left out")
        );
    }
}

#[test]
fn limits_that_make_jobs_wait_become_pools() {
    let waiting = "<value>waiting queue</value>";
    let document = edited(&[
        ("<value>BAS blocking</value>", waiting),
        ("<value>drop</value>", waiting),
        (r#"name="block"><value>-1"#, r#"name="block"><value>2"#),
    ]);
    let model = document.unwrap().model;
    let pools: Vec<_> =
        model.pools.iter().map(|pool| (&*pool.name, pool.size, pool.stations.len())).collect();
    assert_eq!(pools, [("db", 3, 1), ("threads", 4, 1), ("split", 2, 2)]);
    assert_eq!(model.stations[4].capacity, None);
}

#[test]
fn a_refusal_names_every_feature_in_the_way() {
    let cases = [
        ("<value>drop</value>", "<value>BAS blocking</value>", r#"blocking of an open class (BAS), at "db""#),
        ("Strategies.TailStrategyPriority", "Strategies.SJFStrategy", r#"the scheduling "SJF""#),
        (
            r#"EmpiricalStrategy" name="Probabilities"#,
            r#"ShortestQueueLengthRoutingStrategy" name="JSQ"#,
            "routing by state",
        ),
        ("random.Uniform\"", "random.Burst\"", r#"the distribution "Burst", at "prices""#),
        ("NormalJoin", "GuardJoin", "a join that waits for only some"),
        (r#"name="jobsPerLink"><value>1"#, r#"name="jobsPerLink"><value>2"#, "several tasks"),
        ("Impatience\" name=\"Impatience\"><value>", "Balking\" name=\"Balking\"><value>", "balking"),
        (r#"maxJobsPerClass="-1""#, r#"maxJobsPerClass="2""#, "a limit for each class"),
        (r#"dropThisClass="false""#, r#"dropThisClass="true""#, "a region that drops"),
        (r#"className="PSServer""#, r#"className="ClassSwitch""#, r#"class switching, at "web""#),
    ];
    for (old, new, feature) in cases {
        let error = edited(&[(old, new)]).unwrap_err();
        assert!(error.kind == ErrorKind::Refused && error.message.contains(feature), "{error}");
    }
    let edits: Vec<_> = cases[..8].iter().map(|&(old, new, _)| (old, new)).collect();
    let error = edited(&edits).unwrap_err();
    assert!(cases[..8].iter().all(|(.., feature)| error.message.contains(feature)), "{error}");
    let error = edited(&[(r#"source="stock" target="merge""#, r#"source="stock" target="db""#)]).unwrap_err();
    assert!(error.message.contains(r#"at "split""#), "{error}");
}

fn outside(name: &str) -> Vec<u8> {
    std::fs::read(common::shared(&format!("outside/jsim/{name}.jsimg"))).unwrap()
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn real_files_are_refused_for_the_right_cause() {
    let cases: [(&str, &[&str]); 4] = [
        ("class-switch", &["class switching"]),
        ("course-fork", &["picks its branches", "a quorum or a guard"]),
        ("petri-net", &["Petri net"]),
        ("round-robin", &["round-robin", "blocking of an open class"]),
    ];
    for (name, features) in cases {
        let error = exaq::read(&outside(name)).unwrap_err();
        assert!(features.iter().all(|feature| error.message.contains(feature)), "{error}");
        assert_eq!(error.message.matches(", at ").count(), features.len(), "{error}");
    }
}

/// What JSIM calls the `measure`, which is per visit at a station.
fn as_in_jsim(measure: Node<'_, '_>, model: &Model, solution: &Solution) -> Option<f64> {
    let named = |key| measure.attribute(key).unwrap();
    let is_meant = |&r: &usize| ["", &model.classes[r].name].contains(&named("referenceClass"));
    let classes = || (0..model.classes.len()).filter(is_meant);
    let r = classes().next()?;
    let kind = named("name").rsplit('_').next()?;
    let Some(k) = model.stations.iter().position(|station| station.name == named("referenceStation")) else {
        return match kind {
            "System Throughput" | "Throughput" => Some(solution.throughput[r]),
            "System Response Time" => solution.response_time[r],
            "System Number of Customers" => Some(solution.queue_length.iter().map(|row| row[r]).sum()),
            _ => None,
        };
    };
    let visits = model.restated(WorkEntry::Visits).unwrap().stations[k].visits.as_ref()?[r].to_f64();
    match kind {
        "Number of Customers" => Some(classes().map(|r| solution.queue_length[k][r]).sum()),
        "Utilization" => Some(classes().map(|r| solution.utilization[k][r]).sum()),
        "Throughput" => Some(solution.throughput[r] * visits),
        "Response Time" => Some(solution.residence_time[k][r]? / visits),
        "Queue Time" => Some(solution.waiting_time[k][r]? / visits),
        "Drop Rate" => Some(solution.loss.as_ref()?[r] * model.classes[r].arrival_rate.as_ref()?.to_f64()),
        _ => None,
    }
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn real_files_agree_with_their_saved_results() {
    let names = "closed-database closed-two-classes course-region finite-queue fork named-distributions open-network \
                 open-three-classes region uniform-service";
    let mut options = Options::default();
    options.precision = 0.02;
    let mut compared = 0;
    for name in names.split_whitespace() {
        let bytes = outside(name);
        let model = exaq::read(&bytes).unwrap().model;
        let points = match model.what_if.first() {
            Some(sweep) => sweep.values.iter().map(|value| sweep.apply(&model, value).unwrap()).collect(),
            None => vec![model.clone()],
        };
        let solutions: Vec<Solution> =
            points.iter().map(|point| exaq::solve(point, &options).unwrap()).collect();
        let text = String::from_utf8_lossy(&bytes);
        let xml = Document::parse(&text).unwrap();
        for measure in xml.descendants().filter(|node| node.has_attribute("referenceStation")) {
            let samples: Vec<Node<'_, '_>> = measure.children().filter(Node::is_element).collect();
            for ((point, solution), sample) in
                points.iter().zip(&solutions).zip(&samples[samples.len() - points.len()..])
            {
                let saved = |key| sample.attribute(key).map(|text| text.parse::<f64>().unwrap());
                // JSIM gives no bounds for a figure that did not converge.
                let (Some(found), Some(mean), Some(bound)) =
                    (as_in_jsim(measure, point, solution), saved("meanValue"), saved("upperBound"))
                else {
                    continue;
                };
                let what =
                    format!("{name}: {:?} is {found}, not {mean} to {bound}", measure.attribute("name"));
                assert!((found - mean).abs() <= 2.0 * (bound - mean).abs() + 0.03 * mean + 2e-4, "{what}");
                compared += 1;
            }
        }
    }
    assert!(compared > 250, "{compared}");
}
