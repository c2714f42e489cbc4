//! The files of one experiment, from their bytes to a fit.

use super::intervals::Intervals;
use super::notes::listed;
use super::outcome::Fit;
use super::readings::{self, Reading};
use super::settings::FitSettings;
use super::timeline::FitTimeline;
use crate::error::quoted;
use crate::model::within_limit;
use crate::series::{self, Column, File, Holds, Role, Used};
use crate::{Error, ErrorKind, Result};
use std::io::Read;

const CPU_FILE: &str = "a file of CPU utilization over the same time, from sar, vmstat, docker stats, \
    Prometheus or another monitor";
const MOST_FILES: usize = 100;
/// Of all files together. Each takes 32 bytes.
const MOST_POINTS: usize = 600_000;

/// What is kept of the files of a load test or of monitoring: their series, in memory that does not grow with them.
pub struct Recording {
    files: Vec<File>,
}

impl Recording {
    /// Reads files, gzipped or not, each with its name, and guesses what their columns hold.
    ///
    /// # Errors
    /// A file cannot be read, holds no measurements, or is past a limit.
    pub fn read(sources: Vec<(impl AsRef<str>, impl Read)>) -> Result<Self> {
        within_limit(sources.len(), MOST_FILES).map_err(|e| e.within("files"))?;
        let count = sources.len();
        let mut files = Vec::new();
        for (name, mut source) in sources {
            let file = series::read(name.as_ref(), &mut source, MOST_POINTS / count);
            files.push(file.map_err(|e| in_file(e, name.as_ref(), count))?);
        }
        series::complete_guesses(&mut files);
        leave_out_repeats(&mut files);
        Ok(Self { files })
    }

    /// Those of all files in turn, with the corrections of the `settings`.
    ///
    /// # Errors
    /// The settings name a column that is not there.
    pub fn columns(&self, settings: &FitSettings) -> Result<Vec<Column>> {
        Ok(self.readings(settings)?.into_iter().map(|reading| reading.column).collect())
    }

    /// Fits a model, and checks it against the measurements.
    ///
    /// # Errors
    /// Names a cell that is wrong, what the files lack, or why they do not determine the demands.
    pub fn fit(&self, settings: &FitSettings) -> Result<Fit> {
        let mut readings = self.readings(settings)?;
        let mut fit = self.fit_as(&readings, settings)?;
        if readings::revise_by_response_times(&mut readings, &fit) {
            fit = self.fit_as(&readings, settings)?;
        }
        fit.warnings.extend(readings::warnings(&readings, &fit));
        fit.notes.splice(0..0, fit.warnings.iter().cloned());
        let is_missed = |own: &&Reading<'_>| !own.is_used() && own.series.is_quantity();
        let ignored = listed(readings.iter().filter(is_missed).map(|own| &own.column.heading));
        fit.notes.extend(ignored.map(|headings| format!("These columns are not used: {headings}.")));
        for file in &self.files {
            let named = |note: &String| {
                if self.files.len() > 1 { format!("{}: {note}", file.name) } else { note.clone() }
            };
            fit.notes.extend(file.notes.iter().map(named));
        }
        fit.columns = readings.into_iter().map(|reading| reading.column).collect();
        Ok(fit)
    }

    /// If the files do not overlap in time but would in another time zone: those to shift, and by how many seconds.
    #[must_use]
    pub fn mending_shift(&self, settings: &FitSettings) -> Option<(Vec<String>, f64)> {
        let readings = self.readings(settings).ok()?;
        let used = self.used(&readings, settings).ok()?;
        let shift = series::mending_shift(&used)?;
        let mut files: Vec<String> =
            used.iter().filter(|own| own.role.is_utilization()).map(|own| own.file.name.clone()).collect();
        files.dedup();
        Some((files, shift))
    }

    /// The joined series, before any warm-up is left out.
    pub(crate) fn timeline(&self, settings: &FitSettings) -> Option<FitTimeline> {
        FitTimeline::new(&self.intervals(&self.readings(settings).ok()?, settings).ok()?)
    }

    fn readings(&self, settings: &FitSettings) -> Result<Vec<Reading<'_>>> {
        settings.check()?;
        let all = || self.files.iter().flat_map(|file| file.series.iter().map(move |series| (file, series)));
        let mut columns: Vec<Column> = all().map(|(_, series)| series.column.clone()).collect();
        let are_given = settings.correct(&mut columns)?;
        let mut readings = Vec::new();
        for (((file, series), column), are_servers_given) in all().zip(columns).zip(are_given) {
            readings.push(Reading::new(file, series, column, are_servers_given));
        }
        if let Some(cores) = readings.iter().find(|own| own.holds() == Holds::Cores) {
            let most = cores.series.highest(Role::Cores).0.clamp(1.0, 1e9) as u64;
            for reading in
                readings.iter_mut().filter(|own| own.column.role.is_utilization() && !own.are_servers_given)
            {
                reading.column.servers = most;
            }
        }
        Ok(readings)
    }

    fn fit_as(&self, readings: &[Reading<'_>], settings: &FitSettings) -> Result<Fit> {
        let mut intervals = self.intervals(readings, settings)?;
        intervals.trim(settings.skip, settings.until)?;
        let names = listed(self.files.iter().map(|file| &file.name).filter(|name| !name.is_empty()));
        let source = names.map_or("a table".into(), |names| names.replace('"', ""));
        let has_stations = !intervals.stations.is_empty();
        Fit::new(intervals, settings, source).map_err(|error| match self.used(readings, settings) {
            Ok(used) if !has_stations && error.kind == ErrorKind::Refused => Error::invalid(format!(
                "{}, with no utilization, and {error}. Add {CPU_FILE}",
                self.described(&used)
            )),
            _ => error,
        })
    }

    fn intervals(&self, readings: &[Reading<'_>], settings: &FitSettings) -> Result<Intervals> {
        let joined = series::join(&self.used(readings, settings)?)?;
        Intervals::new(&readings.iter().filter(|own| own.is_used()).collect::<Vec<_>>(), joined)
    }

    fn used<'a>(&self, readings: &[Reading<'a>], settings: &FitSettings) -> Result<Vec<Used<'a>>> {
        let is_named = |file: &File, wanted: &str| {
            file.name == wanted || file.name.rsplit(['/', '\\']).next() == Some(wanted)
        };
        if let Some(wanted) =
            settings.shifts.keys().find(|wanted| !self.files.iter().any(|file| is_named(file, wanted)))
        {
            return Err(Error::invalid(format!("there is no file {}", quoted(wanted))).in_key("shifts"));
        }
        for reading in readings.iter().filter(|own| own.column.role != Role::Ignored) {
            reading.check().map_err(|e| in_file(e, &reading.file.name, self.files.len()))?;
        }
        let mut used = Vec::new();
        for &Reading { file, series, ref column, .. } in readings.iter().filter(|own| own.is_used()) {
            let shift = settings.shifts.iter().find(|(wanted, _)| is_named(file, wanted));
            used.push(Used {
                file,
                series,
                role: column.role,
                shift: shift.map_or(0.0, |(_, &shift)| shift),
            });
        }
        self.check_enough(&used)?;
        Ok(used)
    }

    /// Names the files for what they are, and what else is needed.
    fn check_enough(&self, used: &[Used<'_>]) -> Result<()> {
        let has = |holds: Holds| used.iter().any(|own| own.role.holds() == holds);
        let load = "a file of requests over the same time, from a load tool, an access log or Prometheus";
        let need = match (has(Holds::Throughput), has(Holds::Utilization)) {
            (true, busy) if busy || has(Holds::Users) => return Ok(()),
            (true, _) => {
                format!("no utilization. Add {CPU_FILE}, or head a column like \"cpu (%)\"")
            }
            (false, true) => format!("no throughput. Add {load}, or head a column like \"orders (req/s)\""),
            (false, false) => {
                "no throughput and no utilization. Head the columns like \"orders (req/s)\" and \
                \"cpu (%)\", or say what they hold"
                    .into()
            }
        };
        Err(Error::invalid(format!("{}, with {need}", self.described(used))))
    }

    /// Such as `"a.jtl" is a log of requests from JMeter`.
    fn described(&self, used: &[Used<'_>]) -> String {
        let described = |file: &File| {
            let own = || used.iter().filter(|own| std::ptr::eq(own.file, file));
            let kind = match () {
                () if own().any(|own| own.series.is_counted) => "a log of requests",
                () if own().any(|own| own.role.is_throughput()) => "a record of throughputs",
                () if own().any(|own| own.role.is_utilization()) => "a record of utilizations",
                () => "a record of other things",
            };
            let name = if file.name.is_empty() { "this".into() } else { quoted(&file.name) };
            format!("{name} is {kind}{}", file.tool.map_or(String::new(), |tool| format!(" from {tool}")))
        };
        let files: Vec<String> = self.files.iter().take(3).map(described).collect();
        files.join(", and ")
    }
}

fn in_file(error: Error, name: &str, files: usize) -> Error {
    if files > 1 { error.within(quoted(name)) } else { error }
}

/// Two tools that watched the same requests, or the same host, must not be added up. The earlier file holds, but a
/// load test's own comes first, since it also has the users.
fn leave_out_repeats(files: &mut [File]) {
    let loads = files.iter().filter(|file| file.tool.is_some() && file.has(Holds::Throughput));
    let best = loads.min_by_key(|file| !file.has(Holds::Users)).map(|file| (file.tool, file.name.clone()));
    let mut hosts: Vec<(String, Option<&str>, String)> = Vec::new();
    for file in files {
        let mut replacements = Vec::new();
        for column in file.series.iter_mut().map(|series| &mut series.column) {
            let instead = match column.role.holds() {
                Holds::Throughput | Holds::ResponseTime | Holds::Users => best
                    .as_ref()
                    .filter(|(tool, _)| file.tool.is_some() && *tool != file.tool)
                    .map(|(_, name)| name.clone()),
                Holds::Utilization => {
                    let earlier = hosts.iter().find(|(host, ..)| *host == column.name);
                    earlier.filter(|(_, tool, _)| *tool != file.tool).map(|(.., name)| name.clone())
                }
                _ => None,
            };
            if let Some(instead) = instead {
                column.role = Role::Ignored;
                replacements.push(instead);
            } else if column.role.is_utilization() {
                hosts.push((column.name.clone(), file.tool, file.name.clone()));
            }
        }
        let note = |other: &String| format!("What {} measures too is taken from there.", quoted(other));
        file.notes.extend(replacements.first().map(note));
    }
}
