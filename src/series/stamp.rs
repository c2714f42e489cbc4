//! Time stamps, in the spellings of the tools.

pub(super) const DAY: f64 = 86_400.0;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
const WEEKDAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const YEARS: std::ops::RangeInclusive<i64> = 1970..=2200;

/// What the times of a file count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Clock {
    /// Seconds since 1970: in UTC, if the file names its zone.
    Date,
    /// Seconds since the midnight before the first row.
    TimeOfDay,
    /// Seconds since some start.
    Elapsed,
    /// The same in a unit that the file does not give.
    Numbered,
    /// The file has no times, so its rows are counted.
    Rows,
}

impl Clock {
    pub fn has_seconds(self) -> bool {
        self <= Self::Elapsed
    }

    pub fn in_words(self, time: f64) -> String {
        let days = (time / DAY).floor();
        let second = (time - days * DAY) as u32;
        let of_day = format!("{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
        match self {
            Self::Date => {
                let (year, month, day) = civil_date(days as i64);
                format!("{year}-{month:02}-{day:02} {of_day}")
            }
            Self::TimeOfDay => of_day,
            Self::Elapsed => format!("{time:.0} s"),
            Self::Numbered => format!("time {time:.0}"),
            Self::Rows => format!("row {time:.0}"),
        }
    }
}

/// Reads the stamps of one file in turn.
#[derive(Default)]
pub(super) struct Stamps {
    /// Whether 01/02/2026 is in February. With dots it always is.
    pub is_day_first: bool,
    /// Where a time without a date starts from: a title's date, and a day more for each midnight passed.
    pub midnight: f64,
    /// Many rows in a row have the same stamp.
    last: (String, f64),
}

impl Stamps {
    /// For a file that starts with these stamps.
    pub fn like<'a>(sample: impl Iterator<Item = &'a str>) -> Self {
        let sample: Vec<&str> = sample.collect();
        // A wrong order fails on a 13th day, or else spreads neighbouring days over months.
        let judged = |is_day_first: bool| {
            let times: Vec<f64> =
                sample.iter().filter_map(|text| Some(written(text, is_day_first)?.0)).collect();
            let span = times.last().zip(times.first()).map_or(0.0, |(last, first)| (last - first).abs());
            (times.len(), -span)
        };
        Self { is_day_first: judged(true) > judged(false), ..Self::default() }
    }

    pub fn read(&mut self, text: &str) -> Option<f64> {
        if let Some(time) = epoch(text) {
            return Some(time);
        }
        if text != self.last.0 || text.is_empty() {
            let (mut time, clock) = written(text, self.is_day_first)?;
            if clock == Clock::TimeOfDay {
                if !self.last.0.is_empty() && self.midnight + time < self.last.1 - DAY / 2.0 {
                    self.midnight += DAY;
                }
                time += self.midnight;
            }
            self.last = (text.into(), time);
        }
        Some(self.last.1)
    }
}

/// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size.
pub(super) fn epoch(text: &str) -> Option<f64> {
    let number = text.parse::<u64>().map_or_else(|_| text.parse().ok(), |whole| Some(whole as f64))?;
    [1.0, 1e3, 1e6, 1e9].into_iter().map(|unit| number / unit).find(|seconds| (5e8..5e9).contains(seconds))
}

/// A date or a time of day, in either order of day and month.
pub(super) fn is_written(text: &str) -> bool {
    written(text, false).or_else(|| written(text, true)).is_some()
}

/// A date, a time of day, or both, with a zone or without.
pub(super) fn written(text: &str, is_day_first: bool) -> Option<(f64, Clock)> {
    // The hour is the first run of one or two digits before a colon, as in `24/Dec/2026:16:34:06`.
    let hour_start = text.match_indices(':').find_map(|(colon, _)| {
        let start = text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        (1..=2).contains(&(colon - start)).then_some(start)
    });
    let Some(start) = hour_start else { return Some((date(text, "", is_day_first)?, Clock::Date)) };
    let length = text[start..].find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (time, rest) = text[start..].split_at(length.unwrap_or(text.len() - start));
    let mut seconds = time_of_day(time)?;
    let mut year = "";
    for word in rest.split_whitespace() {
        match word {
            "AM" | "am" => seconds %= DAY / 2.0,
            "PM" | "pm" => seconds = seconds % (DAY / 2.0) + DAY / 2.0,
            _ if start > 0 && word.len() == 4 && word.parse::<u32>().is_ok() => year = word,
            _ => seconds -= zone(word)?,
        }
    }
    if start == 0 {
        return Some((seconds, Clock::TimeOfDay));
    }
    Some((date(text[..start].trim_end_matches('T'), year, is_day_first)? + seconds, Clock::Date))
}

fn time_of_day(text: &str) -> Option<f64> {
    let mut parts = text.split(':');
    let hour = parts.next()?.parse::<u8>().ok()?;
    let minute =
        parts.next().filter(|part| part.len() == 2)?.parse::<u8>().ok().filter(|&minute| minute < 60)?;
    let second = parts.next().map_or(Some(0.0), |part| part.replace(',', ".").parse::<f64>().ok())?;
    (second < 61.0 && parts.next().is_none())
        .then(|| 3600.0 * f64::from(hour) + 60.0 * f64::from(minute) + second)
}

/// In seconds ahead of UTC. Names such as CST stand for several zones, so they count as none.
fn zone(word: &str) -> Option<f64> {
    let offset = ["Z", "UTC", "GMT"].iter().find_map(|name| word.strip_prefix(name)).unwrap_or(word);
    let is_name = (3..=4).contains(&word.len()) && word.ends_with('T') && !word.contains(char::is_lowercase);
    if offset.is_empty() || is_name {
        return Some(0.0);
    }
    let digits = offset.strip_prefix(['+', '-'])?.replace(':', "");
    let number = digits.parse::<u16>().ok().filter(|_| digits.len() >= 2)?;
    let minutes = if digits.len() > 2 { number / 100 * 60 + number % 100 } else { number * 60 };
    Some(f64::from(minutes) * if offset.starts_with('-') { -60.0 } else { 60.0 })
}

/// Its midnight, in seconds since 1970. The command `date` puts the year after the time.
fn date(text: &str, year_after: &str, is_day_first: bool) -> Option<f64> {
    let among = |names: &[&str], word: &str| {
        names.iter().position(|name| word.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(name)))
    };
    let mut numbers = Vec::new();
    let mut named_month = None;
    for word in
        text.split([' ', '-', '/', '.', ',', ':', '_']).chain([year_after]).filter(|word| !word.is_empty())
    {
        match (word.parse::<u16>(), among(&MONTHS, word)) {
            (Ok(number), _) => numbers.push(i64::from(number)),
            (_, Some(month)) => named_month = Some(month as i64 + 1),
            _ => drop(among(&WEEKDAYS, word)?),
        }
    }
    let (year, month, day) = match (&numbers[..], named_month) {
        (&[year @ 1000..=9999, day] | &[day, year], Some(month))
        | (&[year @ 1000..=9999, month, day], None) => (year, month, day),
        (&[day, month, year], None) if is_day_first || text.contains('.') => (year, month, day),
        (&[month, day, year], None) => (year, month, day),
        _ => return None,
    };
    let year = if year < 100 { 2000 + year } else { year };
    let is_date = YEARS.contains(&year) && (1..=12).contains(&month) && (1..=31).contains(&day);
    is_date.then(|| days_since_1970(year, month, day) as f64 * DAY)
}

/// Years start in March here, which puts the leap day last. Each five months from then have 153 days.
fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469
}

/// What is to be added to a time if its day and its month were taken for each other.
pub(super) fn to_other_order(time: f64) -> Option<f64> {
    let days = (time / DAY).floor() as i64;
    let (year, month, day) = civil_date(days);
    (1..=12).contains(&day).then(|| (days_since_1970(year, day, month) - days) as f64 * DAY)
}

fn civil_date(days: i64) -> (i64, i64, i64) {
    let year = YEARS.rev().find(|&year| days_since_1970(year, 1, 1) <= days).unwrap_or(1970);
    let month = (1..=12).rfind(|&month| days_since_1970(year, month, 1) <= days).unwrap_or(1);
    (year, month, days - days_since_1970(year, month, 1) + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_one_time() {
        for text in [
            "1709218805",
            "1709218805000",
            "1709218805000000000",
            "2024-02-29T15:00:05Z",
            "2024-02-29T16:00:05.000+01:00",
            "2024/02/29 15:00:05 UTC",
            "02/29/2024 3:00:05 PM",
            "29/02/24 15:00:05",
            "29.02.2024 15:00:05",
            "29/Feb/2024:09:30:05 -0530",
            "Thu Feb 29 15:00:05 CET 2024",
            "Feb 29, 2024, 15:00:05",
        ] {
            assert_eq!(Stamps::like([text].into_iter()).read(text), Some(1_709_218_805.0), "{text}");
        }
        assert_eq!(Clock::Date.in_words(1_709_218_805.0), "2024-02-29 15:00:05");
        for text in ["", "12.5", "127.0.0.1", "10.0.0.1:80", "16:33:52 CPU", "16:33:53 1000", "web-01"] {
            assert_eq!(Stamps::default().read(text), None, "{text}");
        }
    }

    #[test]
    fn times_of_day_pass_midnight() {
        let mut stamps = Stamps::default();
        assert_eq!(["23:59", "12:01 AM"].map(|text| stamps.read(text)), [Some(DAY - 60.0), Some(DAY + 60.0)]);
    }
}
