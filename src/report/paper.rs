//! Our curves over those of Kamenev, Kameneva, Kurmaev and Maevskiy, and the gaps between them.

use std::path::Path;

use askama::Template;

use super::plot::{Curve, Plot, Point, Style};
use crate::error::Result;
use crate::montecarlo::statistics::crossing;
use crate::output::FileSet;

const PUBLISHED: &str = include_str!("../../data/paper_curves.csv");
/// Plots end where both the paper's curves and ours do.
const LOWEST_BLER: f64 = 4e-5;

/// One of the paper's curves, in (dB, BLER) points.
struct Published {
    code: (usize, usize),
    name: String,
    points: Vec<(f64, f64)>,
}

fn published() -> Vec<Published> {
    let mut reader = csv::Reader::from_reader(PUBLISHED.as_bytes());
    let rows: Vec<(usize, usize, String, f64, f64)> =
        reader.deserialize().map(|row| row.expect("the embedded table is well formed")).collect();
    let curves = rows.chunk_by(|a, b| (a.0, a.1, &a.2) == (b.0, b.1, &b.2));
    let curve = |rows: &[(usize, usize, String, f64, f64)]| Published {
        code: (rows[0].0, rows[0].1),
        name: rows[0].2.clone(),
        points: rows.iter().map(|row| (row.3, row.4)).collect(),
    };
    curves.map(curve).collect()
}

/// The spec in `examples/paper` that gives a curve, its decoder, and the curve's name in a legend.
fn origin(curve: &str) -> (&str, &str, &str) {
    match curve {
        "5g-sc" => ("5g-distance5", "sc", "5G, SC"),
        "5g-scl16" => ("5g-distance5", "scl16", "5G, SCL-16"),
        "joint-scl16" => ("joint-perm16", "scl16", "joint, SCL-16"),
        "5g-random16" => (curve, "float", "5G, 16 random"),
        "5g-distance0" => (curve, "float", "5G, 16 at distance 0"),
        "5g-distance5" => (curve, "float", "5G, 16 at distance 5"),
        _ => (curve, "float", "joint, 16 permutations"),
    }
}

struct Row {
    code: (usize, usize),
    legend: String,
    /// At BLER 1e-1, 1e-2, 1e-3 and 1e-4, then the largest from 1e-1 to 1e-3.
    gaps: Vec<String>,
}

#[derive(Template)]
#[template(path = "paper.md", escape = "none")]
struct Page {
    codes: Vec<(usize, usize)>,
    rows: Vec<Row>,
}

fn gaps(ours: &[(f64, f64)], theirs: &[(f64, f64)]) -> Vec<String> {
    let gap =
        |decades: f64| Some(crossing(ours, 10f64.powf(-decades))? - crossing(theirs, 10f64.powf(-decades))?);
    let between: Option<Vec<f64>> = (10..=30).map(|tenths| gap(f64::from(tenths) / 10.0)).collect();
    let largest = between.and_then(|gaps| gaps.into_iter().max_by(|a, b| a.abs().total_cmp(&b.abs())));
    let all = [gap(1.0), gap(2.0), gap(3.0), gap(4.0), largest];
    all.iter()
        .map(|gap| {
            gap.map_or("not reached".to_owned(), |db| format!("{:+.2}", (db * 100.0).round() / 100.0 + 0.0))
        })
        .collect()
}

/// The page and its plots, from the reports in `folder`, which are named as the specs are.
pub(crate) fn files(folder: &Path) -> Result<FileSet> {
    let (mut files, mut page) = (FileSet::new("paper"), Page { codes: Vec::new(), rows: Vec::new() });
    for figure in published().chunk_by(|a, b| a.code == b.code) {
        let code @ (n, k) = figure[0].code;
        let mut curves = Vec::new();
        for (colour, Published { name, points: theirs, .. }) in figure.iter().enumerate() {
            let (spec, decoder, legend) = origin(name);
            let results = super::load(&folder.join(format!("{n}_{k}_{spec}")))?;
            let measured = results.points.iter().filter(|point| point.decoder == decoder);
            let ours: Vec<(f64, f64)> =
                measured.filter_map(|point| Some((point.snr_db, point.bler?))).collect();
            let first_db = ours.first().map_or(f64::MIN, |point| point.0);
            let shown = |points: &[(f64, f64)]| {
                let inside = points.iter().filter(|&&(db, bler)| db >= first_db && bler >= LOWEST_BLER);
                inside.map(|&(db, bler)| Point::new(db, bler)).collect()
            };
            curves.push(Curve { name: legend.to_owned(), colour, style: Style::Line, points: shown(&ours) });
            curves.push(Curve { name: String::new(), colour, style: Style::Markers, points: shown(theirs) });
            page.rows.push(Row { code, legend: legend.to_owned(), gaps: gaps(&ours, theirs) });
        }
        let plot = Plot {
            title: format!("({n},{k}) codes"),
            subtitle: "Lines: polarperm, in float. Markers: the paper.".to_owned(),
            x_label: "SNR, 1/σ² (dB)".to_owned(),
            y_label: "Block error rate".to_owned(),
            curves,
            ..Plot::default()
        };
        files.add(format!("figures/paper_{n}_{k}.svg"), plot.svg());
        page.codes.push(code);
    }
    files.add("paper.md", page.render().expect("the page is plain text") + "\n");
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_moved_to_the_right_has_that_gap() {
        let curves = published();
        assert_eq!(curves.len(), 13);
        let moved: Vec<_> = curves[0].points.iter().map(|&(db, bler)| (db + 0.25, bler)).collect();
        assert_eq!(gaps(&moved, &curves[0].points), ["+0.25"; 5]);
        assert_eq!(gaps(&moved[..20], &curves[0].points)[3..], ["not reached"; 2]);
    }
}
