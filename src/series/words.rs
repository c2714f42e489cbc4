//! What the words of a heading say: the quantity, its unit, and a name.

use super::cell::Scale;
use super::role::{Holds, Role};
use crate::Result;
use crate::format::quantity::{Dimension, TimeUnit, multiplier};
use crate::format::sheet::remarks;

pub(super) const UTILIZATION: &str = "utilization utilisation util utilized busy idle auslastung";
const PERCENT: &str = "% percent percentage pct perc";
const HINTS_UTILIZATION: &str = "cpu processor usage u rho millicores mcpu";
const THROUGHPUT: &str = "throughput tput rps tps qps rpm tpm durchsatz";
pub(super) const COUNTS: &str = "count req reqs request requests transactions txn calls hits queries ops \
    invocations arrivals completions completed elb alb";
const HINTS_THROUGHPUT: &str = "rate x lambda";
const RESPONSE_TIME: &str = "response resp latency rt";
const USERS: &str = "users user vus vu vusers threads connections concurrency clients sessions";
const CORES: &str = "cores cpus vcpus servers";
/// No utilization or throughput of these is work that queues.
const STORAGE: &str = "memory mem ram heap swap space bytes kb mb gb kib mib gib kbit mbit kbps mbps gbps";
const NOT_MEASURED: &str =
    "std stdev stddev sd deviation variance stderr limit limits quota throttled bucket";
const FAILURES: &str = "error errors failed failures 5xx 4xx";
const OTHER_METRICS: &str = "ratio iowait steal temperature switches cswch interrupts faults packets pkts";
/// Of a quantity, these are second to its mean.
const EXTREMES: &str = "min minimum max maximum peak median percentile quantile";
const TIMES: &str = "time timestamp date datetime epoch elapsed t ts zeit";
/// These say what a column holds only if nothing else does.
const ASIDES: &str = "interval duration second seconds minute hour day week month year sample index row id no \
    run step period users sessions threads connections queue load cores servers ms";
const FILLERS: &str = "% percent percentage pct perc usage used u x rate avg average mean fraction share of in \
    value count total seconds millicores mili cores actual";
const COUNTED: &str = "req reqs request requests 1";
/// These may stand beside `users` or `cores`.
const QUALIFIERS: &str = "concurrent active virtual count num number of n all mean avg total";

/// A heading in words: `webCPU_util (%)` has web, CPU, util and %.
pub(super) struct Words {
    text: String,
    words: Vec<String>,
}

impl Words {
    pub fn new(text: &str) -> Self {
        let characters: Vec<char> = text.chars().collect();
        let mut spaced = String::new();
        for (at, &c) in characters.iter().enumerate() {
            let previous = at.checked_sub(1).map_or(' ', |before| characters[before]);
            // `CPUUtilization` has two words, and `vCPUs` no third.
            let starts_word =
                characters[at + 1..].iter().take_while(|next| next.is_lowercase()).nth(1).is_some();
            let is_camel =
                c.is_uppercase() && (previous.is_lowercase() || (previous.is_uppercase() && starts_word));
            let is_unit = at > 0 && c == 'B' && previous == 'i';
            if "%/".contains(c) || "%/".contains(previous) || (is_camel && !is_unit) {
                spaced.push(' ');
            }
            spaced.push(if c.is_alphanumeric() || "%/".contains(c) { c } else { ' ' });
        }
        Self { text: text.into(), words: spaced.split_whitespace().map(String::from).collect() }
    }

    pub fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| is_among(word, list))
    }

    /// Whether it has a word of the `list`, and otherwise only words of `others`.
    pub fn is_only(&self, list: &str, others: &str) -> bool {
        self.has(list) && self.words.iter().all(|word| is_among(word, list) || is_among(word, others))
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.words.iter().map(String::as_str)
    }

    /// The words of `/ s` or `per 5 minutes`, and the length of that period.
    fn per(&self) -> Option<(std::ops::Range<usize>, TimeUnit, f64)> {
        (0..self.words.len()).filter(|&at| is_among(&self.words[at], "/ per")).find_map(|at| {
            let next = self.words.get(at + 1)?;
            let name = next.trim_start_matches(|c: char| c.is_ascii_digit());
            let count = next[..next.len() - name.len()].parse::<u32>().unwrap_or(1).max(1);
            let (name, end) =
                if name.is_empty() { (&**self.words.get(at + 2)?, at + 3) } else { (name, at + 2) };
            Some((at..end, TimeUnit::named(if name == "m" { "min" } else { name })?, f64::from(count)))
        })
    }

    /// The unit, as far as the words give one.
    ///
    /// # Errors
    /// A unit in brackets has a part that is not understood.
    pub fn scale(&self) -> Result<Scale> {
        for remark in remarks(&self.text).filter(|remark| !remark.ends_with("/m")) {
            if let Some(unit) = Dimension::Rate.unit(remark)? {
                return Ok(Scale::of_rate(&unit));
            }
        }
        let rate_of = |text: &str| Some(Scale::of_rate(&Dimension::Rate.unit(text).ok()??));
        let rate = self.per().and_then(|(at, unit, count)| {
            let counted = at.start.checked_sub(1).map(|before| &*self.words[before]);
            let prefixed = counted
                .filter(|word| multiplier(word).is_none())
                .and_then(|word| rate_of(&format!("{word}/s")));
            Some(Scale::new(Role::per(unit)?, prefixed.map_or(1.0, |own| own.factor) / count))
        });
        let is_cpu = self.has("cpu millicores mcpu");
        let time = self.iter().filter(|&word| word != "min").filter_map(TimeUnit::named).last();
        let mut scale = match rate.or_else(|| self.words.iter().find_map(|word| rate_of(word))) {
            Some(rate) => rate,
            None if self.has(PERCENT) => Scale::new(Role::Percent, 1.0),
            None if is_cpu && self.has("millicores millicore mcores mcpu mili milli m") => {
                return Ok(Scale::new(Role::Millicores, 1.0));
            }
            None if self.has("nanocores nano") => Scale::new(Role::BusyCores, 1e-9),
            None => time.filter(|_| self.is_response_time()).map_or(Scale::NONE, Scale::of_time),
        };
        // The first word is a name, even if it is `k` or `x2`.
        let multiples =
            self.words.iter().skip(1).filter(|word| !word.starts_with('x') || word.ends_with("00"));
        scale.factor *=
            multiples.filter_map(|word| multiplier(word)).map(|factor| factor as f64).product::<f64>();
        Ok(scale)
    }

    /// Where `8 cores` starts, and its number.
    pub fn servers(&self) -> Option<(usize, u64)> {
        self.words.windows(2).enumerate().find_map(|(at, pair)| {
            let servers = pair[0].parse().ok().filter(|&servers| servers > 0)?;
            is_among(&pair[1], CORES).then_some((at, servers))
        })
    }

    fn is_response_time(&self) -> bool {
        self.has(RESPONSE_TIME) || (self.has("duration") && self.has(COUNTED))
    }

    /// Whether it is an extreme or a percentile, such as `max` or `p95`.
    pub fn is_extreme(&self) -> bool {
        let is_percentile = |word: &str| {
            let number = word.strip_prefix(['p', 'P']).or_else(|| word.strip_suffix("th"));
            number.is_some_and(|number| number.len() > 1 && number.parse::<u16>().is_ok())
        };
        let is_period = |at: usize| self.per().is_some_and(|(words, ..)| words.contains(&at));
        let mut words = self.words.iter().enumerate();
        words.any(|(at, word)| !is_period(at) && (is_among(word, EXTREMES) || is_percentile(word)))
    }

    /// With the `unit` of its heading or its cells. None for a bare name.
    pub fn holds(&self, unit: Option<Role>) -> Option<Holds> {
        let in_unit = unit.map(Role::holds);
        let is_rate = in_unit == Some(Holds::Throughput);
        let is_percentile = self.words.len() > 1 && !self.text.contains(char::is_alphabetic);
        // A histogram's count is that of the requests.
        let is_count = self.has("count") && self.has(COUNTED);
        Some(match () {
            () if self.has(STORAGE) || self.has(NOT_MEASURED) || self.has(FAILURES) || is_percentile => {
                Holds::Nothing
            }
            () if self.has("cpu") && self.has("request requests") && !is_rate => Holds::Nothing,
            () if self.has(UTILIZATION) => Holds::Utilization,
            () if self.has(THROUGHPUT) => Holds::Throughput,
            () if self.has(OTHER_METRICS) => Holds::Nothing,
            () if self.is_response_time() && !is_count && !is_rate => {
                let is_mean = !self.is_extreme() && !self.has("sum code size") && unit != Some(Role::Percent);
                if is_mean { Holds::ResponseTime } else { Holds::Nothing }
            }
            () if is_rate => Holds::Throughput,
            () if in_unit == Some(Holds::Utilization) => Holds::Utilization,
            () if self.is_only(USERS, QUALIFIERS) => Holds::Users,
            () if self.is_only(CORES, QUALIFIERS) => Holds::Cores,
            () if self.has("cpu") => Holds::Utilization,
            () if self.has(TIMES) || in_unit.is_some() => Holds::Nothing,
            () if self.has(HINTS_UTILIZATION) => Holds::Utilization,
            () if self.has(ASIDES) && !is_count => Holds::Nothing,
            () if self.has(COUNTS) || self.has(HINTS_THROUGHPUT) => Holds::Throughput,
            () => return None,
        })
    }

    /// Whether a column of numbers under it would tell the time.
    pub fn is_clock(&self) -> bool {
        let is_time = |word: &str| is_among(word, TIMES) || TimeUnit::named(word).is_some();
        let is_filler = |word: &str| is_among(word, "stamp unix utc in since start end run");
        self.iter().any(is_time) && self.iter().all(|word| is_time(word) || is_filler(word))
    }

    pub fn time_unit(&self) -> Option<TimeUnit> {
        self.words.iter().find_map(|word| TimeUnit::named(word))
    }

    /// What is left without the words for the role and the unit.
    pub fn name(&self) -> Option<String> {
        let per = self.per().map_or(0..0, |(at, ..)| at);
        let servers = self.servers().map_or(0..0, |(at, _)| at..at + 2);
        let mut name = String::new();
        let mut rest = &*self.text;
        let mut follows_kept = false;
        for (at, word) in self.words.iter().enumerate() {
            let (gap, after) = rest.split_once(word.as_str())?;
            rest = after;
            let is_role = [UTILIZATION, THROUGHPUT, FILLERS].iter().any(|list| is_among(word, list));
            let is_counted = is_among(word, COUNTED) && (word != "1" || at + 1 == per.start);
            let is_multiple = at > 0 && multiplier(word).is_some() && !word.starts_with('x');
            let is_kept =
                !is_role && !is_counted && !is_multiple && !per.contains(&at) && !servers.contains(&at);
            if is_kept {
                // Neighbours keep what stood between them, as in `web-01`.
                let is_joined = follows_kept && !gap.contains(['(', '[', ',']);
                name += if is_joined { gap } else { " " };
                name += word;
            }
            follows_kept = is_kept;
        }
        Some(name.trim().to_owned()).filter(|name| name.contains(char::is_alphanumeric))
    }
}

pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| word.eq_ignore_ascii_case(listed))
}
