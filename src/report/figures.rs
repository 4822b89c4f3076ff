//! What the plots of a report show.

use super::Report;
use super::curves::by_decoder;
use super::plot::{Curve, Plot, Point, Style};
use crate::channel::bound::normal_approximation;
use crate::channel::{Medium, Signal};
use crate::code::{Axis, Load, Snr};
use crate::montecarlo::results::{Results, Sweep, SweptFormat};

/// The maximum-likelihood bound is drawn where it rests on this many errors.
const MIN_ML_ERRORS: u64 = 10;
/// A sweep with more formats than this shows the curve of the recommended one alone.
const MAX_SWEPT_CURVES: usize = 7;

/// Every decoder's count is a lower bound for maximum likelihood, so the largest is the best.
fn ml_bound(results: &Results) -> Vec<Point> {
    let at_one_snr = results.points.chunk_by(|a, b| a.snr_db == b.snr_db);
    let best = at_one_snr.filter_map(|points| points.iter().max_by_key(|point| point.ml_errors));
    let firm = best.filter(|point| point.ml_errors >= MIN_ML_ERRORS);
    firm.filter_map(|point| Some(Point::new(point.snr_db, point.ml_bound?))).collect()
}

/// The normal approximation over the error rates of the run's own points, against 1/sigma^2.
fn finite_length_bound(results: &Results) -> Vec<Point> {
    let (sent, payload) = results.design.sizes();
    let rates = || results.points.iter().map(|point| point.bler.unwrap_or(point.bler_high));
    let (lowest, highest) = (rates().fold(0.1, f64::min).max(1e-15), rates().fold(1e-14, f64::max).min(0.9));
    let snr_db = |bler: f64| {
        let is_too_low = |db| normal_approximation(sent, payload, Snr::from_db(db)) > bler;
        Snr::bisect_db([-Snr::LIMIT_DB, Snr::LIMIT_DB], 1e-3, is_too_low)
    };
    let rates = (0..=32).map(|step| highest * libm::pow(lowest / highest, f64::from(step) / 32.0));
    rates
        .map(|bler| Point::new(snr_db(bler), bler))
        .filter(|point| point.x.abs() < Snr::LIMIT_DB - 1.0)
        .collect()
}

pub(super) fn bler(&Report { results, overlays, axis, bound, .. }: &Report) -> Plot {
    let load = results.load();
    let moved = |points: &[Point], by: f64| {
        points.iter().map(|point| Point { x: point.x + by, ..point.clone() }).collect()
    };
    let (is_swept, own) = (results.sweep.is_some() || results.search.is_some(), by_decoder(results));
    let format = results.sweep.as_ref().and_then(|sweep| Some(sweep.recommended.as_ref()?.decoder.as_str()));
    let recommended =
        format.or_else(|| Some(results.search.as_ref()?.recommended.as_ref()?.decoder.as_str()));
    let shows_all = !is_swept || own.len() <= 1 + MAX_SWEPT_CURVES;
    let shown = |name: &str| shows_all || ["float", "scl8"].contains(&name) || recommended == Some(name);
    let own = own.into_iter().filter(|(name, _)| shown(name));
    let own = own.map(|(name, points)| (name, Style::Both, moved(&points, axis.offset(load))));
    let start = results.points.first().map_or(0.0, |point| point.snr_db) + axis.offset(load);
    // From QPSK up the SNR is labelled Es/N0, which a curve of BPSK must be moved to.
    let labelled = |axis| if axis == Axis::Snr && load.symbol_bits > 1 { Axis::Esn0 } else { axis };
    let laid_over = overlays.iter().map(|overlay| {
        let own = overlay.load(load);
        let mut points: Vec<Point> =
            moved(&overlay.points, labelled(axis).offset(own) - overlay.axis.offset(own));
        // The flat top of a curve says nothing, and would squeeze the rest.
        let flat = points.iter().skip(1).take_while(|point| point.y > 0.95 && point.x < start).count();
        points.drain(..flat);
        (overlay.name.clone(), Style::DashedMarkers, points)
    });
    let mut curves: Vec<Curve> = own
        .chain(laid_over)
        .enumerate()
        .map(|(colour, (name, style, points))| Curve { name, colour, style, points })
        .collect();
    let points: Vec<Point> = moved(&ml_bound(results), axis.offset(load));
    if points.len() > 1 && !is_swept {
        curves.push(Curve {
            name: "ML lower bound".to_owned(),
            colour: Curve::GREY,
            style: Style::Dashed,
            points,
        });
    }
    if bound {
        let points = moved(&finite_length_bound(results), axis.offset(load));
        curves.push(Curve {
            name: "normal approximation".to_owned(),
            colour: Curve::GREY,
            style: Style::Line,
            points,
        });
    }
    // With codes of several rates, no one offset leads from the SNR to Eb/N0.
    let top = if axis == Axis::Ebn0 { Axis::Snr } else { Axis::Ebn0 };
    let gap = |load: Load| labelled(top).offset(load) - labelled(axis).offset(load);
    let offset = gap(load);
    let one_rate = overlays.iter().all(|overlay| (gap(overlay.load(load)) - offset).abs() < 0.022);
    let same = one_rate && offset == 0.0;
    let medium = (results.medium != Medium::default()).then(|| format!(", {}", results.medium));
    Plot {
        title: results.design.title.clone() + &medium.unwrap_or_default(),
        subtitle: match is_swept {
            false if results.points.iter().any(|point| point.decoder == "fixed") => {
                format!("fixed: {}. Bars: 95% intervals.", results.design.format)
            }
            _ => format!("{}. Bars: 95% intervals.", results.medium),
        },
        x_label: match same {
            true => Axis::Snr.label(load).replace(" (dB)", " = Eb/N0 (dB)"),
            false => axis.label(load).to_owned(),
        },
        top_axis: (one_rate && !same).then(|| (top.label(load).to_owned(), offset)),
        y_label: match results.send {
            Signal::Codewords => "Block error rate",
            Signal::Noise => "False alarm rate on noise",
            Signal::Other => "False alarm rate on other signals",
            Signal::Neighbour => "False alarm rate on DCIs for RNTIs one bit away",
        }
        .to_owned(),
        linear: false,
        curves,
    }
}

/// Loss against storage. Formats that lose many times the limit are left to the table, as they would flatten the rest.
pub(super) fn sweep(results: &Results, sweep: &Sweep) -> Plot {
    let losses = || sweep.formats.iter().filter_map(|format| format.loss_db);
    let ceiling = losses().fold(f64::INFINITY, f64::min).max(0.0) + (5.0 * sweep.max_loss_db).max(0.5);
    let chosen =
        |format: &&SweptFormat| sweep.recommended.as_ref().is_some_and(|best| best.decoder == format.decoder);
    // Labels go to the formats that no other beats in both storage and loss, and hold only what tells them apart.
    let label = |format: &SweptFormat, loss: f64| {
        let beats = |other: &SweptFormat| {
            let (cheaper, as_cheap) =
                (other.storage_bits < format.storage_bits, other.storage_bits == format.storage_bits);
            other.loss_db.is_some_and(|other| (cheaper && other <= loss) || (as_cheap && other < loss))
        };
        let shared =
            |word: &&str| sweep.formats.iter().all(|other| other.decoder.split(' ').any(|own| own == *word));
        let words = format.decoder.split(' ').filter(|word| !shared(word));
        if chosen(&format) || !sweep.formats.iter().any(beats) {
            words.collect::<Vec<_>>().join(" ")
        } else {
            String::new()
        }
    };
    let point = |format: &SweptFormat| {
        let loss = format.loss_db.filter(|&loss| loss <= ceiling)?;
        Some(Point {
            interval: format.loss_low_db.zip(format.loss_high_db),
            label: label(format, loss),
            tip: format!("{}: {loss:.3} dB, {} bits", format.decoder, format.storage_bits),
            ..Point::new(format.storage_bits as f64, loss)
        })
    };
    let recommended: Vec<Point> = sweep.formats.iter().filter(chosen).filter_map(point).collect();
    let others: Vec<Point> =
        sweep.formats.iter().filter(|format| !chosen(format)).filter_map(point).collect();
    let ends = [sweep.formats.first(), sweep.formats.last()].into_iter().flatten();
    let limit = ends.map(|format| Point::new(format.storage_bits as f64, sweep.max_loss_db)).collect();
    let left_out = match sweep.formats.len() - recommended.len() - others.len() {
        0 => String::new(),
        count => format!(" Above the plot: {count}."),
    };
    let curves = [
        ("recommended", 1, Style::Markers, recommended),
        ("other formats", 0, Style::Markers, others),
        (&format!("limit, {} dB", sweep.max_loss_db), Curve::GREY, Style::Dashed, limit),
    ];
    let curves = curves.into_iter().map(|(name, colour, style, points)| Curve {
        name: name.to_owned(),
        colour,
        style,
        points,
    });
    Plot {
        title: format!("{}: loss against float", results.design.title),
        subtitle: format!(
            "At BLER {:e}. Labels: channel, fraction, internal and metric bits, gain, L.{left_out}",
            sweep.target_bler
        ),
        x_label: "Storage (bits)".to_owned(),
        y_label: "Loss (dB), with 95% interval".to_owned(),
        linear: true,
        curves: curves.filter(|curve| !curve.points.is_empty()).collect(),
        top_axis: None,
    }
}
