//! What is special about the tables of each tool. A table of any other is read by its words alone.

use super::Role::{self, CorePercent, Ignored, PerSecond, Percent};

pub(super) struct Tool {
    pub name: &'static str,
    /// Each is a part of one of its headings, in lower case.
    signs: &'static [&'static str],
    /// The role of a heading that ends in this way, in lower case. The first that fits holds.
    roles: &'static [(&'static str, Role)],
    /// In a section with such a heading, the other columns are guessed. Elsewhere they are not used.
    guesses_beside: Option<&'static str>,
}

const ANY: Option<&str> = Some("");

const TOOLS: [Tool; 10] = [
    Tool {
        name: "Windows perfmon",
        signs: &["(pdh-"],
        roles: &[
            ("\\processor(_total)\\% processor time", Percent),
            ("\\processor information(_total)\\% processor time", Percent),
            ("\\total method requests/sec", PerSecond),
            ("\\requests/sec", PerSecond),
            ("\\batch requests/sec", PerSecond),
        ],
        guesses_beside: None,
    },
    Tool {
        name: "sadf",
        signs: &["hostname", "interval", "timestamp"],
        roles: &[],
        guesses_beside: Some("%idle"),
    },
    Tool {
        name: "pidstat",
        signs: &["pid", "command", "%cpu"],
        roles: &[("%cpu", CorePercent)],
        guesses_beside: None,
    },
    Tool { name: "mpstat", signs: &["%usr", "%soft", "%idle"], roles: &[], guesses_beside: ANY },
    Tool { name: "vmstat", signs: &["swpd", "free"], roles: &[], guesses_beside: ANY },
    Tool {
        name: "docker stats",
        signs: &["cpu", "mem", "usage", "net"],
        roles: &[("cpu %", CorePercent), ("cpuperc", CorePercent)],
        guesses_beside: ANY,
    },
    Tool {
        name: "kubectl top",
        signs: &["cpu(cores)"],
        roles: &[("%", Ignored), ("(%)", Ignored)],
        guesses_beside: ANY,
    },
    Tool { name: "InfluxDB", signs: &["_time", "_value"], roles: &[("table", Ignored)], guesses_beside: ANY },
    // Its `Req/Sec` is for one of its threads.
    Tool {
        name: "wrk",
        signs: &["req/sec", "requests/sec"],
        roles: &[("req/sec", Ignored), ("threads", Ignored)],
        guesses_beside: ANY,
    },
    SAR,
];

/// Its sections differ, so the title above them tells it.
pub(super) const SAR: Tool =
    Tool { name: "sar", signs: &["%user", "%nice", "%idle"], roles: &[], guesses_beside: Some("%idle") };

impl Tool {
    pub fn of(headings: &[String]) -> Option<&'static Self> {
        let headings: Vec<String> = headings.iter().map(|heading| heading.to_lowercase()).collect();
        TOOLS.iter().find(|tool| tool.signs.iter().all(|sign| headings.iter().any(|own| own.contains(sign))))
    }

    /// For each heading of a section, its role, or none if that is to be guessed.
    pub fn roles(&self, headings: &[String]) -> Vec<Option<Role>> {
        let headings: Vec<String> = headings.iter().map(|heading| heading.to_lowercase()).collect();
        let guesses = self.guesses_beside.is_some_and(|sign| headings.iter().any(|own| own.contains(sign)));
        let role = |heading: &String| {
            let listed = self.roles.iter().find(|(end, _)| heading.ends_with(end));
            listed.map(|&(_, role)| role).or((!guesses).then_some(Ignored))
        };
        headings.iter().map(role).collect()
    }
}

/// Files that cannot be read, by a piece of their top, with what to do instead.
pub(super) const UNREADABLE: [(&str, &str); 6] = [
    (
        "<testResults",
        "this is JMeter's XML; save the results as CSV, with jmeter.save.saveservice.output_format=csv",
    ),
    ("\"type\":\"Metric\"", "this is k6's JSON; run the test with --out csv=FILE"),
    ("\"root_group\"", "this is k6's summary, which has no times; run the test with --out csv=FILE"),
    (
        "Type,Name,Request Count,",
        "this is Locust's summary, which has no times; use the file beside it that ends in _stats_history.csv",
    ),
    (
        "Label,# Samples,",
        "this is JMeter's summary, which has no times; use the file of results, with a row for each request",
    ),
    ("avg-cpu:", "this is iostat's text; record the processors with sar, mpstat or vmstat -t"),
];
