//! The arguments by which commands write a report.

use std::path::{Path, PathBuf};

use super::terminal;
use crate::channel::Signal;
use crate::code::Axis;
use crate::error::Result;
use crate::montecarlo::results::Results;
use crate::output;
use crate::report::overlay::{self, Overlay};
use crate::report::{self, Report, Subject};

/// For a command that has an `output` folder.
#[derive(clap::Args)]
pub(super) struct PlotArgs {
    /// Lay curves over the plot: saved results, a CSV file or an AFF3CT trace; may be repeated
    #[arg(long = "overlay", value_name = "FILE")]
    overlays: Vec<PathBuf>,
    /// The columns of an overlay that has no header, such as ebn0_db,ber,bler
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "overlays")]
    overlay_columns: Vec<String>,
    /// What the plot's x axis shows [default: what the run was given]
    #[arg(long, ignore_case = true)]
    axis: Option<Axis>,
    /// Draw what the best code of this length and rate can do: the normal approximation, for BPSK or QPSK over AWGN
    #[arg(long)]
    bound: bool,
}

/// For a command that writes a report only if asked to.
#[derive(clap::Args)]
#[command(mut_group("PlotArgs", |group| group.requires("output")))]
pub(super) struct ReportArgs {
    /// Write a report to this folder: JSON, CSV, SVG and an HTML page
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotArgs,
}

/// A report that only lacks its results.
pub(super) struct Pending<'a> {
    folder: &'a Path,
    overlays: Vec<Overlay>,
    axis: Option<Axis>,
    bound: bool,
}

impl PlotArgs {
    /// Reads the overlays for an (n, k) code and checks the folder, so that no long run ends in a refusal.
    pub(super) fn prepare<'a>(
        &self,
        folder: &'a Path,
        code: (usize, usize),
        subject: Subject,
    ) -> Result<Pending<'a>> {
        let (mut overlays, mut notes) = (Vec::new(), Vec::new());
        for path in &self.overlays {
            overlays.extend(overlay::read(path, code, &self.overlay_columns, &mut notes)?);
        }
        notes.iter().for_each(|note| terminal::note(format!("note: {note}")));
        output::check_free(folder, &subject.names())?;
        Ok(Pending { folder, overlays, axis: self.axis, bound: self.bound })
    }
}

impl ReportArgs {
    pub(super) fn prepare(&self, code: (usize, usize), subject: Subject) -> Result<Option<Pending<'_>>> {
        self.output.as_deref().map(|folder| self.plot.prepare(folder, code, subject)).transpose()
    }
}

impl Pending<'_> {
    /// Writes the files. `facts` are more rows for the page's table of the design.
    pub(super) fn write(&self, results: &Results, facts: &[(&str, String)]) -> Result<()> {
        let axis = self.axis.unwrap_or_else(|| report::axis_of(results));
        let bound = self.bound && results.medium.is_gaussian() && results.send == Signal::Codewords;
        if bound != self.bound {
            terminal::note(
                "warning: the bound holds only for codewords in BPSK or QPSK over AWGN, and is not drawn",
            );
        }
        Report { results, overlays: &self.overlays, axis, bound, facts }.files().write(self.folder)?;
        terminal::note(format!("wrote the report to {}", self.folder.join(report::PAGE).display()));
        Ok(())
    }
}
