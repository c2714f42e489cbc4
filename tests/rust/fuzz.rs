//! Seeded mutation fuzzing of every parser.
//!
//! `EXAQ_FUZZ=200000 cargo test --test rust fuzz` makes that many rounds for each, from another seed.
//! A finding prints its input; make it a small test beside the parser's others.

use exaq::format::{Format, link, pasted_block, write};
use exaq::study::corun::{Criterion, Scenario, TraceReader, TraceSettings};
use exaq::study::finite::System;
use exaq::study::fit::{FitSettings, Recording};
use exaq::{Error, ErrorKind, Model, Number};
use fastrand::Rng;
use std::panic::catch_unwind;

/// Pieces that mean something to some parser, parted by bars.
const TOKENS: &str = "0|-1|1|2|1e9|1e300|1e-300|1e999999999|18446744073709551616|1/3|1/0|0.5|,|;|.|\t|\n|\r| |\"|'|-|e|/|#|$|\
    {|}|[|]|:|null|[]|{}|<|>|</|&#0;|&amp;|<!--|-->|<![CDATA[|\\u0000|\\ud800|\u{feff}|\u{a0}|−|é|𝛌|NaN|inf|infinite|\
    LAMBDA\n|MU\n|population|servers|total|sep=;\n|ldstation|openclass|Population Mix|Arrival Rates|v1.|\
    Fork|Join|Delay|JobSink|closed|open|true";

/// The stretch of like bytes around a random place, such as a number or a word.
fn word(rng: &mut Rng, input: &[u8]) -> std::ops::Range<usize> {
    let at = rng.usize(..=input.len());
    let inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._$".contains(byte);
    at - input[..at].iter().rev().take_while(inside).count()
        ..at + input[at..].iter().take_while(inside).count()
}

fn mutate(rng: &mut Rng, input: &mut Vec<u8>, other: &[u8]) {
    let tokens: Vec<&str> = TOKENS.split('|').collect();
    let span = |rng: &mut Rng, length: usize| {
        let start = rng.usize(..=length);
        start..length.min(start + rng.usize(..60))
    };
    let at = rng.usize(..=input.len());
    let (range, piece) = match rng.u8(..16) {
        0 => (at..input.len().min(at + 1), vec![rng.u8(..)]),
        1 => (at..input.len(), Vec::new()),
        2 => (span(rng, input.len()), Vec::new()),
        3 => (at..at, other[span(rng, other.len())].repeat(rng.usize(1..4))),
        4 | 5 => (at..at, tokens[rng.usize(..tokens.len())].into()),
        6 => (word(rng, input), other[word(rng, other)].into()),
        7 => (word(rng, input), tokens[rng.usize(..tokens.len())].into()),
        8 | 9 => {
            let mut lines: Vec<&[u8]> =
                input.split_inclusive(|&byte| byte == b'\n').chain([&[][..]]).collect();
            let from = rng.usize(..lines.len());
            let to = rng.usize(..lines.len());
            lines[to] = if rng.bool() { lines[from] } else { &[] };
            (0..input.len(), lines.concat())
        }
        // Another number in a number's place usually gets past the syntax, to the checks behind it.
        _ => {
            let words: Vec<_> = (0..30).map(|_| word(rng, input)).collect();
            let number =
                words.into_iter().find(|word| input[word.clone()].first().is_some_and(u8::is_ascii_digit));
            (number.unwrap_or(at..at), tokens[rng.usize(..12)].into())
        }
    };
    input.splice(range, piece);
}

/// `parse` may refuse its input, with a short message, but may not panic or blame itself.
fn fuzz(samples: &[&str], parse: fn(&[u8]) -> Result<(), Error>) {
    let rounds = std::env::var("EXAQ_FUZZ").map_or(400, |rounds| rounds.parse().expect("a number of rounds"));
    let mut rng = Rng::with_seed(rounds);
    let mut accepted = 0;
    for _ in 0..rounds {
        let mut input = samples[rng.usize(..samples.len())].as_bytes().to_vec();
        for _ in 0..rng.usize(1..=3) {
            let other = samples[rng.usize(..samples.len())];
            mutate(&mut rng, &mut input, other.as_bytes());
        }
        match catch_unwind(|| parse(&input)) {
            Ok(Ok(())) => accepted += 1,
            Ok(Err(error)) if error.kind != ErrorKind::Internal && error.message.len() < 1000 => {}
            finding => panic!("{finding:?} on b\"{}\"", input.escape_ascii()),
        }
    }
    assert!(accepted > rounds / 50, "only {accepted} inputs got through the parser, which tests little");
}

/// Whatever opens can be saved unchanged, swept, and exported or refused.
fn model_file(input: &[u8]) -> Result<(), Error> {
    let model = exaq::read(input)?.model;
    let saved = Model::from_json(&model.to_json());
    let sound = model.validate().is_ok();
    assert!(saved.as_ref() == Ok(&model) || !sound, "{saved:?}");
    for sweep in &model.what_if {
        for value in sweep.values.iter().take(3) {
            let point = sweep.apply(&model, value).and_then(|point| point.validate());
            assert!(point.err().is_none_or(|error| error.kind != ErrorKind::Internal));
        }
    }
    for format in [Format::Qn, Format::Jmva, Format::Csv, Format::Link] {
        match write(&model, format) {
            Ok(written) => assert_eq!(exaq::read(written.text.as_bytes())?.format, format),
            Err(error) if error.message.contains("would not open") => {
                assert!(error.message.contains("limit"), "{error}");
            }
            Err(error) => assert!(error.kind == ErrorKind::Refused || !sound, "{error}"),
        }
    }
    Ok(())
}

const SHOP: &str = include_str!("../fixtures/v1/shop.json");
const TABLE: &str = include_str!("../fixtures/v1/shop.csv");
const ROUTED: &str = r#"{"classes": [{"population": 4, "routing": [[0, 1, 0], [0.5, 0, 0.5], [0, 1, 0]]}],
"stations": [{"service_times": [0.01], "copies": 2}, {"service_times": [0.03], "servers": "infinite"}],
"what_if": [{"parameter": "demand", "class": 0, "station": 1, "values": [1]},
{"parameter": "total_population", "values": [1]}, {"parameter": "class_mix", "class": 0, "values": [1]}]}"#;

#[test]
fn json() {
    fuzz(&[SHOP, ROUTED], model_file);
}

#[test]
fn qn() {
    fuzz(&[include_str!("../fixtures/v1/shop.qn"), "1\n2\n0\n1\n1 1\n"], model_file);
}

#[test]
fn jmva() {
    fuzz(&[include_str!("../fixtures/v1/shop.jmva"), include_str!("../fixtures/variables.jmva")], model_file);
}

#[test]
fn jsim() {
    fuzz(&[include_str!("../fixtures/shop.jsimg")], model_file);
}

#[test]
fn demand_table() {
    fuzz(&[TABLE, "Title\nclass;population;web\n\"a;b\";1.200,0;0,5\nservers;;2\n"], model_file);
}

#[test]
fn links() {
    let link = include_str!("../fixtures/v1/shop.link");
    fuzz(&[link], |input| {
        let model = exaq::read(input)?.model;
        assert_eq!(model, Model::from_json(SHOP)?, "a damaged link opened as another model");
        Ok(())
    });
    // The checksum stops nearly all of those, so the state behind it is mutated too.
    fuzz(&[&link::decode(link).unwrap()], |state| {
        let state = String::from_utf8_lossy(state);
        let link = link::encode(&state)?;
        assert_eq!(link::decode(&link)?, state);
        model_file(format!("#{link}").as_bytes())
    });
}

#[test]
fn numbers() {
    fuzz(&["0.25", "-15e-3", "1 / 300", "1.5E+20/7.e-3"], |input| {
        let text = String::from_utf8_lossy(input);
        let number: Number = text.parse()?;
        assert!(number.to_f64().is_finite());
        assert!(
            text.parse::<f64>()
                .ok()
                .is_none_or(|double| double.total_cmp(&number.to_f64()).is_eq() || double == 0.0)
        );
        Ok(())
    });
}

#[test]
fn pasted_blocks() {
    fuzz(&[TABLE, "a\t\"b\nc\"\n0,5\t1 200,25\n"], |input| {
        pasted_block(&String::from_utf8_lossy(input)).map(drop)
    });
}

#[test]
fn scenarios() {
    fuzz(&[include_str!("../fixtures/v1/scenario.json")], |input| {
        let scenario = Scenario::from_json(&String::from_utf8_lossy(input))?;
        let prediction = scenario.predict(&())?;
        assert!(prediction.runs.iter().all(|run| run.together_ns.is_finite()));
        Scenario::from_json(&scenario.to_json()).expect("a saved scenario opens");
        Ok(())
    });
}

#[test]
fn traces() {
    let raw = "time,core_id,access_latency\n100,0,54.01\n2500,1,60\n1200,0,75.5\n1210,1,80\n";
    let binned =
        "time_ns;throughput_per_ns;latency_ns;requests_in_dram\n0;0,02;12;0,24\n1000;0;0;0\n2000;0,05;20;1\n";
    fuzz(&[raw, binned], |input| {
        let read = |size: usize| {
            let mut reader = TraceReader::new(&Scenario::default(), TraceSettings::default())?;
            input.chunks(size).try_for_each(|piece| reader.push(piece))?;
            reader.finish()
        };
        let trace = read(1000)?;
        assert_eq!(read(7).map(|trace| trace.steps()), Ok(trace.steps()), "the pieces' size matters");
        if trace.steps() < 1000 {
            trace.workload("trace", 2, Criterion::default(), &()).map(drop)
        } else {
            Ok(())
        }
    });
}

#[test]
fn finite_queues() {
    fuzz(&[include_str!("../fixtures/v1/finite.json")], |input| {
        let analysis = System::from_json(&String::from_utf8_lossy(input))?.analyse();
        assert!(analysis.variance_of_average >= 0.0);
        Ok(())
    });
}

#[test]
fn measurements() {
    let plain = "time,a (req/s),b per minute,cpu (%),db util
9:00,10,5,25,0.1
9:01,20,5,35,0.2
9:02,10,20,55,1
9:03,3,1,9,0
";
    let runs = "users,cores,rps,latency
1,2,10,100ms
4,2,30,0.13s
16,2,38,420ms
64,2,1.1k,2s
";
    let scaling = "users,throughput (req/s)
1,10
8,54
16,71
64,52
";
    fuzz(
        &[
            plain,
            "Title
x;cpu, 4 cores
rps;%
1,5;20
3;41,5
",
            runs,
            scaling,
        ],
        |input| fitted(&[input]),
    );
}

const LOAD: &str = "time,orders (req/s)
1700000001,10
1700000002,30
1700000003,20
";
const CPU: &str = "time,cpu (%)
1700000001,20
1700000002,60
1700000003,40
";

#[test]
fn load_tools() {
    let samples = [
        "timeStamp,elapsed,label,threadName,allThreads
1700000000000,31,home,t,1
1700000001400,12,\"a,b\",t,2
1700000002400,9,home,t,2
",
        "metric_name,timestamp,metric_value,name,url
http_req_duration,1700000000,2.5,http://a/b/1,
vus,1700000001,2,,
http_req_duration,1700000002,3,,/b/2
",
        "Timestamp,User Count,Name,Total Request Count,Total Average Response Time
1700000001,2,/a,5,9.5
1700000001,2,Aggregated,5,9.5
1700000003,4,/a,25,12
",
        "RUN	shop	1700000000000
USER	s	START	1700000000000
REQUEST		buy	1700000000100	1700000000300	OK
REQUEST		buy	1700000002100	1700000002300	KO
",
        "::1 - - [14/Nov/2023:22:13:20 +0000] \"GET /a/1 HTTP/1.1\" 200 2 \"-\" \"b\" 0.007
::1 - - [14/Nov/2023:22:13:22 +0000] \"GET /a/2 HTTP/1.1\" 500 2 \"-\" \"b\" 0.120
",
    ];
    fuzz(&samples, |input| fitted(&[input, CPU.as_bytes()]));
}

#[test]
fn monitors() {
    let samples = [
        "Linux 6 (h) 11/14/23 x (2 CPU)

22:13:20 CPU %user %nice %system %idle
22:13:21 all 9.0 0 2 89
22:13:22 all 30 0 2 68
22:13:23 0 20 0 2 78
",
        "# hostname;interval;timestamp;CPU;%user;%system;%idle
h;1;2023-11-14 22:13:21 UTC;-1;9;2;89
h;1;2023-11-14 22:13:22 UTC;-1;30;2;68
# hostname;interval;timestamp;tps
h;1;2023-11-14 22:13:22 UTC;4
",
        "1700000001
NAME  CPU(cores)
web-1  200m
web-2  9m
1700000002
NAME  CPU(cores)
web-1  600m
",
        "time,pod,metric,value
1700000001,a,cpu,0.2
1700000001,b,cpu,0.1
1700000002,a,cpu,0.6
1700000002,b,cpu,0.3
",
        r#"{"data":{"resultType":"matrix","result":[{"metric":{"__name__":"cpu_seconds_total","cpu":"0","mode":"idle"},"values":[[1700000000,"1"],[1700000001,"1.8"],[1700000003,"2.9"]]}]}}"#,
    ];
    fuzz(&samples, |input| fitted(&[input, LOAD.as_bytes()]));
}

fn fitted(files: &[&[u8]]) -> Result<(), Error> {
    let recording = Recording::read(files.iter().map(|&file| ("file", file)).collect())?;
    let mut settings = FitSettings::default();
    settings.closed_if_counted = files[0].len().is_multiple_of(2);
    let fit = recording.fit(&settings)?;
    let margins = fit.margins.iter().flatten().flatten();
    assert!(fit.demands.iter().flatten().chain(margins).all(|figure| figure.is_finite() && *figure >= 0.0));
    Model::from_json(&fit.model.to_json()).expect("a fitted model opens");
    Ok(())
}
