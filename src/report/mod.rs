//! Results as files: JSON, CSV, SVG plots, and one HTML page that holds it all.

mod curves;
pub(crate) mod designs;
pub(crate) mod facts;
mod figures;
pub(crate) mod overlay;
mod page;
pub(crate) mod paper;
pub(crate) mod plot;
mod scale;
mod sheets;

use std::path::Path;

pub(crate) use curves::axis_of;
use overlay::Overlay;

use crate::code::Axis;
use crate::error::{Error, Result};
use crate::files::json;
use crate::montecarlo::results::{FORMAT_VERSION, Results};
use crate::output::FileSet;

pub(crate) const PAGE: &str = "report.html";
const JSON: &str = "results.json";
const POINTS: &str = "results.csv";
const LOSSES: &str = "losses.csv";
const BLER_PLOT: &str = "bler.svg";
const FORMATS: &str = "sweep.csv";
const SWEEP_PLOT: &str = "sweep.svg";
const DESIGNS: &str = "designs.csv";
const DESIGN_PLOTS: [&str; 2] = ["time.svg", "loss.svg"];

/// What a report is about, beside its curves.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Curves,
    Formats,
    Designs,
}

impl Subject {
    pub(crate) fn of(results: &Results) -> Self {
        match (&results.sweep, &results.search) {
            (_, Some(_)) => Self::Designs,
            (Some(_), _) => Self::Formats,
            _ => Self::Curves,
        }
    }

    /// The files of such a report, but for the specs of a front.
    pub(crate) fn names(self) -> Vec<&'static str> {
        let more: &[&str] = match self {
            Self::Curves => &[],
            Self::Formats => &[FORMATS, SWEEP_PLOT],
            Self::Designs => &[DESIGNS, DESIGN_PLOTS[0], DESIGN_PLOTS[1]],
        };
        [&[PAGE, JSON, POINTS, LOSSES, BLER_PLOT], more].concat()
    }
}

pub(crate) struct Report<'a> {
    pub(crate) results: &'a Results,
    pub(crate) overlays: &'a [Overlay],
    pub(crate) axis: Axis,
    /// Whether to draw the finite-length bound.
    pub(crate) bound: bool,
    /// More rows for the page's table of the design.
    pub(crate) facts: &'a [(&'a str, String)],
}

impl Report<'_> {
    pub(crate) fn files(&self) -> FileSet {
        let (results, mut files) = (self.results, FileSet::new("report"));
        let (curves, mut plots) = (figures::bler(self).svg(), Vec::new());
        if let Some(search) = &results.search {
            plots.extend(DESIGN_PLOTS.into_iter().zip(designs::plots(search).map(|plot| plot.svg())));
            files.add(DESIGNS, sheets::designs(search));
            for (number, spec) in
                designs::numbered(search).filter_map(|(number, design)| number.zip(design.spec.clone()))
            {
                files.add(designs::spec_name(number), spec);
            }
        } else if let Some(sweep) = &results.sweep {
            plots.push((SWEEP_PLOT, figures::sweep(results, sweep).svg()));
            files.add(FORMATS, sheets::formats(sweep));
        }
        files.add(PAGE, page::html(self, &curves, plots.iter().map(|(_, plot)| plot.as_str()).collect()));
        files.add(JSON, json::text(results));
        files.add(POINTS, sheets::points(results));
        files.add(LOSSES, sheets::losses(results));
        files.add(BLER_PLOT, curves);
        plots.into_iter().for_each(|(name, plot)| files.add(name, plot));
        files
    }
}

/// Reads the `results.json` that is at `path`, or in the folder there.
pub(crate) fn load(path: &Path) -> Result<Results> {
    let path = if path.is_dir() { path.join(JSON) } else { path.to_owned() };
    parse(&json::read(&path)?).map_err(|cause| Error::file("read", &path, cause))
}

fn parse(text: &str) -> Result<Results, String> {
    let foreign = |cause: serde_json::Error| format!("it is not the JSON of simulate, sweep or run: {cause}");
    json::check_version(&serde_json::from_str(text).map_err(foreign)?, FORMAT_VERSION.into())?;
    let results: Results = serde_json::from_str(text).map_err(foreign)?;
    let sound = |point: &crate::montecarlo::results::Point| {
        let rates = [point.bler.unwrap_or(0.0), point.bler_low, point.bler_high];
        let decibels = [point.snr_db, point.ebn0_db, point.esn0_db];
        rates.iter().all(|rate| (0.0..=1.0).contains(rate))
            && decibels.iter().all(|db| db.abs() <= overlay::MAX_DB)
    };
    match results.points.iter().position(|point| !sound(point)) {
        Some(index) => Err(format!("point {} has an impossible SNR or error rate", index + 1)),
        None if !(1..=results.design.sizes().0).contains(&results.design.k) => {
            Err("its k is not from 1 to the number of bits sent".to_owned())
        }
        None if results
            .search
            .iter()
            .any(|search| search.designs.iter().any(|design| design.values.len() != search.keys.len())) =>
        {
            Err("one of its designs lacks a value for each key".to_owned())
        }
        None => Ok(results),
    }
}
