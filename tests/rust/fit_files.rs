//! How the files of load tools and monitors are read, and what models they give.

use crate::common::command::exaq;
use crate::common::{own, shared};
use exaq::study::fit::{Fit, FitSettings, Load, Recording, Role};
use std::fmt::Write as _;
use std::fs::File;
use std::io::Write as _;
use std::path::PathBuf;

fn recording(paths: &[PathBuf]) -> Recording {
    let named = |path: &PathBuf| {
        (path.file_name().unwrap().to_string_lossy().into_owned(), File::open(path).unwrap())
    };
    Recording::read(paths.iter().map(named).collect()).unwrap()
}

fn case(name: &str) -> Recording {
    recording(&[own(&format!("fit/{name}"))])
}

fn texts(files: &[(&str, &str)]) -> Recording {
    Recording::read(files.iter().map(|(name, text)| (name, text.as_bytes())).collect()).unwrap()
}

fn settings(change: impl FnOnce(&mut FitSettings)) -> FitSettings {
    let mut settings = FitSettings::default();
    change(&mut settings);
    settings
}

fn with_servers(name: &str, servers: u64) -> Fit {
    case(name).fit(&settings(|own| own.servers.extend([("*".into(), servers)]))).unwrap()
}

fn plain(recording: &Recording) -> Fit {
    recording.fit(&FitSettings::default()).unwrap()
}

#[track_caller]
fn assert_near(found: f64, right: f64, share: f64) {
    assert!((found / right - 1.0).abs() <= share, "{found} is not {right}");
}

#[track_caller]
fn assert_says(fit: &Fit, words: &str) {
    assert!(fit.notes.concat().contains(words), "{:#?}", fit.notes);
}

/// Each column in use, as `name: role`, with the cores where there are several.
fn readings(recording: &Recording) -> String {
    let columns = recording.columns(&FitSettings::default()).unwrap();
    let used = columns.iter().filter(|column| column.role != Role::Ignored).map(|column| match column.role {
        role if role.is_utilization() && column.servers > 1 => {
            format!("{}: {role:?} of {}", column.name, column.servers)
        }
        role if role.is_utilization() || role.is_throughput() => format!("{}: {role:?}", column.name),
        role => format!("{role:?}"),
    });
    let mut used: Vec<String> = used.collect();
    used.dedup();
    used.join(", ")
}

#[test]
fn units_and_columns_are_read_for_what_they_are() {
    for (name, demand) in [
        ("thousands.csv", 0.0002),
        ("millicores.csv", 0.002),
        ("idle-share.csv", 0.02),
        ("kubectl.csv", 0.02),
        ("percentile-headings.csv", 0.02),
        ("sadf.csv", 0.02),
        ("stdev-columns.csv", 0.02),
        ("perfmon.csv", 0.02),
        ("byte-rate.csv", 0.02),
        ("counts.csv", 0.02),
        ("cores-column.csv", 0.1),
        ("steady-load.csv", 0.006),
        ("one-second-rows.csv.gz", 0.125),
        ("one-second-late.csv.gz", 0.125),
    ] {
        let fit = plain(&case(name));
        assert_eq!((fit.model.classes.len(), fit.model.stations.len()), (1, 1), "{name}");
        assert_near(fit.demands[0][0], demand, 0.02);
        assert!((fit.demands[0][0] - demand).abs() <= fit.margins[0][0].unwrap(), "{name}");
    }
}

#[test]
fn a_vague_unit_gets_both_readings() {
    assert_eq!(with_servers("busy-cores.csv", 4).demands, [[0.02]]);
    assert_says(
        &with_servers("docker-percent.csv", 8),
        "\"% of one core\", the work is 8 times smaller: 0.02 s in place of 0.16 s",
    );
    // 0.16 s of work cannot end in 0.03 s.
    let timed = texts(&[(
        "",
        "orders (req/s),web CPU %,response time (ms)\n10,20,25\n20,40,26\n30,60,28\n45,90,30\n",
    )]);
    assert_eq!(
        timed.fit(&settings(|own| own.servers.extend([("web".into(), 8)]))).unwrap().demands[0],
        [0.02]
    );
}

#[test]
fn real_data_does_not_move_the_fit() {
    for (name, second, words) in [
        ("lag", 0.05, "lags behind the load by 1 min"),
        ("spike", 0.05, "05:00:00 (line 301) as wild"),
        ("demand-changes", 0.075, "(line 362), the work of \"search\" changes"),
        ("noisy-fixed-mix", 0.05, "too wide to plan with"),
    ] {
        let fit = with_servers(&format!("{name}.csv.gz"), 8);
        assert_says(&fit, words);
        for (r, right) in [0.02, second, 0.12].into_iter().enumerate() {
            let margin = fit.margins[0][r].unwrap();
            assert!((fit.demands[0][r] - right).abs() <= margin, "{name}");
            assert!(margin < 0.1 * right || name == "noisy-fixed-mix", "{name}");
        }
    }
    let fit = plain(&case("constant-class.csv"));
    let (health, margin) = (fit.demands[0][1], fit.margins[0][1].unwrap());
    assert!(
        health - margin <= 0.0 && (0.1..0.11).contains(&(health + margin)) && fit.demands[0][0].eq(&0.02)
    );
}

#[test]
fn the_peak_load_needs_more_than_the_mean() {
    let busy_cores = |load: &str| {
        let path = own("fit/daily-peak.csv");
        let (_, model, notes) =
            exaq(&["fit", path.to_str().unwrap(), "--servers", "web=4,db=2", "--load", load, "--model"], "");
        assert!(notes.contains("108") && notes.contains("68"), "{notes}");
        let model = exaq::Model::from_json(&model).unwrap();
        assert!(model.load_in_words().unwrap().starts_with(&format!("the measured {load}")));
        4.0 * exaq::solve(&model, &exaq::Options::default()).unwrap().utilization[0].iter().sum::<f64>()
    };
    assert!(busy_cores("mean") < 0.7 * 2.0 && busy_cores("peak") > 0.7 * 2.0);
}

fn solved_with(fit: &Fit, users: u64) -> exaq::Solution {
    let mut model = fit.model.clone();
    model.classes[0].population = Some(users);
    exaq::solve(&model, &exaq::Options::default()).unwrap()
}

#[test]
fn a_load_test_becomes_a_closed_model() {
    let fit = case("load-test.tsv").fit(&settings(|own| own.closed = true)).unwrap();
    assert_near(fit.model.classes[0].think_time.as_ref().unwrap().to_f64(), 2.0, 0.02);
    assert_near(solved_with(&fit, 400).response_time[0].unwrap(), 2.8, 0.05);
    assert_eq!((fit.agreement.agrees, fit.agreement.checks.len()), (Some(true), 6));
    // With half the work at the database, it is no longer the system that was measured.
    let mut faster = fit.model.clone();
    faster.stations[1].demands = Some(vec!["0.006".parse().unwrap()]);
    let summary = exaq::study::fit::check(&faster, &()).unwrap().summary;
    assert!(summary.contains("furthest off at 200 users"), "{summary}");

    let fit = plain(&case("scaling.csv"));
    let [before, peak, after] = [20, 22, 24].map(|users| solved_with(&fit, users).throughput[0]);
    assert!(before < peak && after < peak);
    assert!(
        case("counts.csv")
            .fit(&settings(|own| own.closed = true))
            .unwrap_err()
            .message
            .contains("number of users")
    );
}

#[test]
fn throughputs_alone_give_the_demand_and_the_servers() {
    let mut table = String::from("users,throughput (req/s),response time (s)\n");
    for users in [5, 20, 60, 80, 100, 160] {
        let model = format!(
            r#"{{"classes": [{{"population": {users}, "think_time": 1}}], "stations": [{{"demands": [0.05], "servers": 4}}]}}"#
        );
        let solution =
            exaq::solve(&exaq::Model::from_json(&model).unwrap(), &exaq::Options::default()).unwrap();
        writeln!(table, "{users},{:.4},{:.5}", solution.throughput[0], solution.response_time[0].unwrap())
            .unwrap();
    }
    let fit = plain(&texts(&[("", &table)]));
    assert_eq!(fit.model.stations[0].servers, Some(exaq::Servers::Count(4)));
    assert_near(fit.demands[0][0], 0.05, 0.01);
}

#[test]
fn every_source_of_load_fits_with_every_source_of_cpu() {
    let path = |name: &str| own(&format!("fit/locust/{name}"));
    for load in ["locust_stats_history.csv.gz", "access.log.gz", "prometheus-requests.json"] {
        for cpu in ["sadf.csv", "sar.txt", "prometheus-cpu.json"] {
            let fit = plain(&recording(&[path(load), path(cpu)]));
            println!("{load} with {cpu}: {:?}", fit.demands[0]);
            assert_eq!(fit.model.measured.unwrap().classes, ["/browse", "/checkout"]);
            assert_near(fit.demands[0][0], 0.006_726, 0.15);
            assert_near(fit.demands[0][1], 0.024_838, 0.15);
        }
    }
    // What two tools saw is not counted twice.
    let all =
        plain(&recording(&["access.log.gz", "locust_stats_history.csv.gz", "sar.txt", "sadf.csv"].map(path)));
    assert_eq!(all.demands, plain(&recording(&["locust_stats_history.csv.gz", "sar.txt"].map(path))).demands);
}

#[test]
fn the_light_steps_of_a_recorded_test_predict_its_saturated_ones() {
    let example = |name: &str| own(&format!("../../examples/{name}"));
    for paths in [
        ["locust_stats_history.csv", "pidstat.txt"].map(example),
        ["k6.csv.gz", "k6-pidstat.txt"].map(|name| own(&format!("fit/recorded/{name}"))),
    ] {
        let recording = recording(&paths);
        let light = recording.fit(&settings(|own| (own.closed, own.until) = (true, Some(60.0)))).unwrap();
        assert_eq!(light.agreement.checks.last().unwrap().users, Some(45.0));
        let whole = recording.fit(&settings(|own| (own.closed, own.load) = (true, Load::Peak))).unwrap();
        assert_eq!(whole.model.classes[0].population, Some(130));
        for saturated in &whole.agreement.checks[4..] {
            let predicted = solved_with(&light, saturated.users.unwrap() as u64).throughput[0];
            println!("{paths:?}: {predicted} for {saturated:?}");
            assert_near(predicted, saturated.measured.throughput.unwrap(), 0.1);
        }
    }
}

const LOAD: &str =
    "time,orders (req/s)\n2026-01-05T09:00:10Z,10\n2026-01-05T09:00:20Z,30\n2026-01-05T09:00:30Z,20\n";

/// A line or more for each of three intervals, with a demand of 0.02 s at the throughputs of `LOAD`.
fn monitor(top: &str, row: impl Fn(u32, f64) -> String) -> String {
    [(10, 0.2), (20, 0.6), (30, 0.4)]
        .into_iter()
        .fold(top.into(), |text, (second, cores)| text + &row(second, cores) + "\n")
}

#[test]
fn each_monitor_gives_the_same_demand() {
    let title = "Linux 6.1.0 (web) \t01/05/2026 \t_x86_64_\t(4 CPU)\n\n";
    let prometheus = |labels: &str, values: [f64; 4]| {
        let points: Vec<String> = values
            .iter()
            .zip(0..)
            .map(|(value, at)| format!("[{},\"{value}\"]", 1_767_603_600 + 10 * at))
            .collect();
        format!(r#"{{"metric":{{{labels}}},"values":[{}]}}"#, points.join(","))
    };
    let answer = |series: &[String]| {
        format!(r#"{{"status":"success","data":{{"resultType":"matrix","result":[{}]}}}}"#, series.join(","))
    };
    let pod = |name: &str| {
        format!(r#""__name__":"container_cpu_usage_seconds_total","pod":"web-5bf47bfff4-{name}""#)
    };
    let idle = |core: u32| {
        format!(r#""__name__":"node_cpu_seconds_total","cpu":"{core}","instance":"web","mode":"idle""#)
    };
    for (reading, text) in [
        (
            "web: Percent of 4",
            monitor(title, |s, c| {
                let header = "09:00:00 AM  CPU  %user  %nice  %system  %iowait  %steal  %idle";
                format!("{header}\n09:00:{s} AM  all  {:.2}  0  {:.2}  9  0  50\n09:00:{s} AM  0  1  0  1  0  0  98\n", 20.0 * c, 5.0 * c).replace('.', ",")
            }) + "Durchschn.:  all  8  0  2  9  0  50",
        ),
        (
            "cpu: Percent",
            monitor(
                "procs ---memory--- ---cpu--- ---timestamp---\n r swpd free us sy id wa   UTC\n 1 0 9 1 1 98 0 2026-01-05 09:00:00\n",
                |s, c| format!(" 1 0 9 {:.0} {:.0} 9 0 2026-01-05 09:00:{s}", 90.0 * c, 10.0 * c),
            ),
        ),
        (
            "shop-web: CorePercent",
            monitor("", |s, c| {
                let row = |n: u32| {
                    format!(
                        "4bda14{n}   shop-web-{n}   {:.2}%   1.2GiB / 7.7GiB   15%   1kB / 0B\n",
                        50.0 * c
                    )
                };
                format!(
                    "Mon Jan  5 09:00:{s} UTC 2026\nCONTAINER ID   NAME   CPU %   MEM USAGE / LIMIT   MEM %   NET I/O\n{}{}",
                    row(1),
                    row(2)
                )
            }),
        ),
        (
            "web: BusyCores",
            monitor("", |s, c| {
                format!(
                    "17676036{s}\nNAME  CPU(cores)  MEMORY(bytes)\nweb-5bf47bfff4-ddjmx  {:.0}m  512Mi",
                    1000.0 * c
                )
            }),
        ),
        (
            "web: Percent",
            monitor("Id,m1\nStatusCode,Complete\nLabel,web Utilization\n", |s, c| {
                format!("2026/01/05 09:00:{s},{}", 100.0 * c)
            }),
        ),
        (
            "web: BusyCores",
            monitor("sep=,\n\"Time\",\"{pod=\"\"web-5bf47bfff4-ddjmx\"\"}\"\n", |s, c| {
                format!("17676036{s}000,{c}")
            }),
        ),
        (
            "web: Percent",
            monitor("Date;Time;Host;CPU util (%)\n", |s, c| {
                format!("05.01.2026;09:00:{s};web;{:.1}", 100.0 * c)
            }),
        ),
        (
            "web: BusySeconds",
            answer(&[
                prometheus(&pod("ddjmx"), [5.0, 6.0, 9.0, 11.0]),
                prometheus(&pod("x7k2p"), [1.0, 2.0, 5.0, 7.0]),
            ]),
        ),
        (
            "web: IdleSeconds of 2",
            answer(&[
                prometheus(&idle(0), [0.0, 9.0, 16.0, 24.0]),
                prometheus(&idle(1), [0.0, 9.0, 16.0, 24.0]),
            ]),
        ),
    ] {
        let recording = texts(&[("load.csv", LOAD), ("monitor", &text)]);
        assert_eq!(readings(&recording), format!("orders: PerSecond, {reading}"), "{text}");
        assert_eq!(plain(&recording).demands, [[0.02]], "{text}");
    }
}

#[test]
fn the_parts_of_one_thing_count_once() {
    let series = |labels: &str, values: [f64; 3]| {
        let [a, b, c] = values;
        format!(
            r#"{{"metric":{{{labels}}},"values":[[1767603610,"{a}"],[1767603620,"{b}"],[1767603630,"{c}"]]}}"#
        )
    };
    let pod = [r#""pod":"web""#, r#""pod":"web","container":"web""#, r#""pod":"web","container":"POD""#];
    let answer = format!(
        r#"{{"resultType":"matrix","result":[{}]}}"#,
        pod.map(|own| series(own, [2.0, 6.0, 4.0])).join(",")
    );
    let table =
        |header: &str| monitor(header, |second, cores| format!("09:00:{second},{0}%,{0}%", 50.0 * cores));
    for (text, demand) in
        [(answer, 0.2), (table("Time,Busy System,Busy User\n"), 0.02), (table("Time,cpu0,cpu1\n"), 0.02)]
    {
        assert_eq!(plain(&texts(&[("load.csv", LOAD), ("query", &text)])).demands, [[demand]], "{text}");
    }
    let codes =
        "time,RequestCount,HTTPCode_Target_2XX_Count,b\n09:00,60,60,1.2K req/m\n09:01,90,90,600 req/m\n";
    assert_eq!(readings(&texts(&[("", codes)])), "requests: Count, b: PerMinute");
}

#[test]
fn what_may_have_been_seen_twice_gets_a_warning() {
    let cpu = |name: &str| {
        monitor(&format!("time,{name} (%)\n"), |second, cores| format!("09:00:{second},{}", 100.0 * cores))
    };
    let warnings = plain(&texts(&[("a", LOAD), ("b", LOAD), ("c", &cpu("shop")), ("d", &cpu("java"))]))
        .warnings
        .concat();
    assert!(
        warnings.contains("\"a\" and \"b\" are added up")
            && warnings.contains("\"shop\" and \"java\" are as busy")
    );
}

#[test]
fn the_users_of_all_engines_are_added_up() {
    let mut log = String::from("timeStamp,elapsed,label,threadName,allThreads\n");
    for row in 0..600 {
        writeln!(log, "{},9,home,10.0.0.{}:1099-Group 1-1,50", 1_767_603_600_000_u64 + 50 * row, row % 2)
            .unwrap();
    }
    let cpu = monitor("time,cpu (%)\n", |second, _| format!("09:00:{second},20"));
    assert_eq!(
        plain(&texts(&[("log", &log), ("cpu", &cpu)])).model.measured.unwrap().peak.users,
        Some(100.0)
    );
}

#[test]
fn another_time_zone_is_offered() {
    let cpu =
        monitor("time,cpu (%)\n", |second, cores| format!("2026-01-05 14:30:{second},{}", 100.0 * cores));
    let recording = texts(&[("load.csv", LOAD), ("cpu.csv", &cpu)]);
    let message = recording.fit(&FitSettings::default()).unwrap_err().message;
    for part in ["\"load.csv\" goes from 2026-01-05 09:00:00", "to 2026-01-05 14:30:30", "5.5 h earlier"] {
        assert!(message.contains(part), "{message}");
    }
    let (files, seconds) = recording.mending_shift(&FitSettings::default()).unwrap();
    assert_eq!(
        recording.fit(&settings(|own| own.shifts.extend([(files[0].clone(), seconds)]))).unwrap().demands,
        [[0.02]]
    );
}

#[test]
fn the_other_order_of_day_and_month_is_offered() {
    let cpu =
        monitor("time,cpu (%)\n", |second, cores| format!("05/01/2026 09:00:{second},{}", 100.0 * cores));
    let (_, seconds) =
        texts(&[("load", LOAD), ("cpu", &cpu)]).mending_shift(&FitSettings::default()).unwrap();
    assert_near(seconds, -116.0 * 86_400.0, 1e-9);
}

#[test]
fn hosts_are_chosen_and_classes_merged() {
    let table = "a (/s),b (/s),web-1 util (%),web-2 util (%),db util (%)\n10,5,15,15,1\n20,5,25,25,1\n10,20,30,30,1\n";
    let (_, out, _) = exaq(
        &["fit", "-", "--hosts", "web-1,web-2", "--merge", "web-1,web-2=web", "--merge", "*=all", "--model"],
        table,
    );
    let model = exaq::Model::from_json(&out).unwrap();
    assert_eq!((&*model.classes[0].name, model.classes.len(), model.stations.len()), ("all", 1, 1));
    assert_eq!(
        (model.stations[0].replicas, model.stations[0].demands.as_ref().unwrap()[0].to_f64()),
        (Some(2), 0.02)
    );
}

#[test]
fn logs_keep_the_busiest_kinds_of_request() {
    let message = case("request-log.csv").fit(&FitSettings::default()).unwrap_err().message;
    assert!(message.contains("a log of requests from JMeter, with no utilization"), "{message}");
    let line = |request: &str| format!("::1 - - [05/Jan/2026:09:00:00 +0000] \"{request} HTTP/1.1\" 200 2\n");
    let mut log = String::new();
    for id in 0..1000 {
        log += &[
            line(&format!("GET /item/{id}?a=1")),
            line(&format!("GET /cart/3f2a{id:04}-bb/lines")),
            line("POST /pay"),
        ]
        .concat();
        log += &line(&format!(
            "GET /probe/{}",
            id.to_string().replace(|c: char| c < '9', "x") + &"y".repeat(id % 150)
        ));
    }
    assert_eq!(
        readings(&texts(&[("", &log)])),
        "/item: Count, /cart/{id}/lines: Count, /pay: Count, other requests: Count"
    );
    let jmeter = "timeStamp,elapsed,label,responseMessage\n1700000000000,9,buy,\"Number of samples in transaction : 1\"\n\
        1700000000000,9,home,\"two\nlines\"\n1700000000000,4,home-0,OK\n";
    assert_eq!(readings(&texts(&[("", jmeter)])), "home: Count, ResponseMilliseconds");
}

#[test]
fn limits_are_refused_by_name() {
    let refusal = |bytes: &[u8]| Recording::read(vec![("", bytes)]).err().unwrap().message;
    let many =
        (0..10_001).fold(String::from("time,pod,cpu\n"), |table, pod| table + &format!("09:00,p{pod}x,1\n"));
    assert!(refusal(many.as_bytes()).contains("10,000 series"));
    assert!(
        refusal(format!("time,pod,cpu\n09:00,{},1\n", "x".repeat(3000)).as_bytes()).contains("2,000 bytes")
    );
    assert!(
        refusal(format!("a (/s),cpu\n1,2\n{}", "1".repeat(600_000)).as_bytes())
            .contains("line 3: is too long")
    );
    let packed = |text: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let bomb =
        [packed("{\"resultType\":\"matrix\",\"result\":[]"), packed(&" ".repeat(1 << 20)).repeat(10_000)]
            .concat();
    assert!(refusal(&bomb).contains("inflates past the limit"));
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn traces_with_a_row_each_second_give_their_demands() {
    let mut errors = Vec::new();
    for (name, demands) in
        [("2-50", &[0.125][..]), ("4-20", &[0.025, 0.125]), ("7-50", &[0.025, 0.125, 0.125])]
    {
        let fit = plain(&recording(
            &["throughput", "cpu-utilization"]
                .map(|file| shared(&format!("outside/seconds/{name}/{file}.csv.gz"))),
        ));
        for (r, right) in demands.iter().enumerate() {
            assert!((fit.demands[0][r] - right).abs() <= fit.margins[0][r].unwrap(), "{name}");
            errors.push((fit.demands[0][r] / right - 1.0).abs());
        }
    }
    errors.sort_by(f64::total_cmp);
    println!("{errors:.3?}");
    assert!(errors[errors.len() / 2] <= 0.12);
}

#[test]
#[ignore = "needs EXAQ_SHARED"]
fn each_public_file_is_read_or_named() {
    let files = [
        ("apache-vmstat-500.csv", "cpu: Percent", "utilizations from vmstat, with no throughput"),
        ("cloudwatch-cpu.csv", "cloudwatch-cpu: Percent", "utilizations, with no throughput"),
        ("cloudwatch-elb.csv", "cloudwatch-elb: Count", "throughputs, with no utilization"),
        (
            "gatling-simulation.log",
            "POST /ff_auth/login: Count, GET /ff_features/buildings/{id}/",
            "requests from Gatling, with no utilization",
        ),
        ("grafana-series-as-rows.csv", "", "with no throughput and no utilization"),
        ("influx-annotated.csv", "hpa-flask-app: Percent", "utilizations from InfluxDB"),
        ("jmeter-perfmon.csv", "localhost CPU: Percent", "utilizations from JMeter's PerfMon"),
        (
            "jmeter-results.jtl",
            "GET Home page: Count, POST Send Comment: Count, GET Clients",
            "requests from JMeter, with no utilization",
        ),
        (
            "k6-out.csv",
            "/: Count, GET /api/boards: Count, POST /api/boards: Count, ResponseMilliseconds",
            "requests from k6",
        ),
        (
            "kubernetes-scrape.csv",
            "ResponseSeconds, service-1-deployment: BusyCores, service-1-deployment: Throughput",
            "\"CPU Limit\"",
        ),
        ("locust-cpu.csv", "CPU: CorePercent of 2", "utilizations, with no throughput"),
        (
            "locust-stats_history.csv",
            "requests: Count, ResponseMilliseconds, Users",
            "requests from Locust, with no utilization",
        ),
        ("nginx-access.log", "/: Count, /favicon.ico: Count", "requests from a web server"),
        ("pdh-server.csv", "HOST: Percent of 6", "utilizations from Windows perfmon"),
        (
            "prometheus-long.csv",
            "teastore-webui: Percent, requests: PerSecond, ResponseSeconds",
            "too wide to plan with",
        ),
        ("sadf-d.csv", "SYSSTAT.TEST: Percent", "utilizations from sadf"),
        (
            "summary-apache-node.csv",
            "Cores, Users, requests: PerSecond, ResponseMilliseconds, CPU: Percent of 4",
            "rows differ in \"Architecture\" and \"Workload\"",
        ),
        (
            "summary-fortio-istio.csv",
            "Users, requests: PerSecond, cpu istio_proxy_fortioclient: Millicores",
            "explain little",
        ),
        (
            "summary-wrk.csv",
            "Users, ResponseMicroseconds, requests: PerSecond",
            "one station stands for the whole system",
        ),
        (
            "teastore-docker-stats.csv",
            "docker_auth: CorePercent, docker_image: CorePercent",
            "utilizations, with no throughput",
        ),
    ];
    assert_eq!(std::fs::read_dir(shared("outside/measurements")).unwrap().count(), files.len());
    for (name, start, words) in files {
        let recording = recording(&[shared(&format!("outside/measurements/{name}"))]);
        let reading = readings(&recording);
        assert!(reading.starts_with(start) && reading.is_empty() == start.is_empty(), "{name}: {reading}");
        let said = recording
            .fit(&FitSettings::default())
            .map_or_else(|error| error.message, |fit| fit.notes.concat());
        assert!(said.contains(words), "{name}: {said}");
    }
}

#[test]
fn a_header_in_capitals_reads_alike() {
    let text = std::fs::read_to_string(own("fit/sadf.csv")).unwrap();
    let (header, rows) = text.split_once('\n').unwrap();
    let capitals = texts(&[("", &format!("{}\n{rows}", header.to_uppercase()))]);
    assert_eq!(readings(&capitals).to_lowercase(), readings(&case("sadf.csv")).to_lowercase());
    assert_eq!(plain(&capitals).demands, [[0.02]]);
}

#[test]
fn a_label_that_splits_a_host_is_noted() {
    let [load, cpu] = ["requests", "cpu"]
        .map(|name| std::fs::read_to_string(own(&format!("fit/locust/prometheus-{name}.json"))).unwrap());
    let notes = |cpu: &str| plain(&texts(&[("load", &load), ("cpu", cpu)])).notes.concat();
    assert!(!notes(&cpu).contains("different hosts"));
    for mode in ["user", "idle", "steal"] {
        let changed =
            cpu.replace(&format!(r#""node","mode":"{mode}""#), &format!(r#""other","mode":"{mode}""#));
        let notes = notes(&changed);
        assert!(notes.contains(r#"for "127.0.0.1:18082 node" and "127.0.0.1:18082 other""#), "{notes}");
    }
}
