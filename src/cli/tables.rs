//! Results as tables of text.

use super::live;
use crate::montecarlo::designs::{DesignSearch, SweptDesign};
use crate::montecarlo::results::{Neighbour, Point, Results, Sweep};
use crate::report::designs;

/// Of a search with more designs than this, only the Pareto front is printed, or else those of the least loss.
const MOST_DESIGNS: usize = 24;

pub(super) const POINT_HEADER: &str = "   SNR  Eb/N0  Es/N0  decoder       frames    errors       BLER  95% interval               BER   ML bound";

fn rate(rate: Option<f64>) -> String {
    rate.map_or("-".to_owned(), |rate| format!("{rate:.2e}"))
}

pub(super) fn point(point: &Point) -> String {
    let Point { snr_db, ebn0_db, esn0_db, decoder, frames, block_errors, bler_low, bler_high, .. } = point;
    let (bler, interval) = match point.bler {
        Some(bler) => (format!("{bler:.2e}"), format!("{bler_low:.2e} to {bler_high:.2e}")),
        None => (format!("< {bler_high:.2e}"), "upper bound".to_owned()),
    };
    let (ber, ml_bound) = (rate(point.ber), rate(point.ml_bound));
    format!(
        "{snr_db:6.2} {ebn0_db:6.2} {esn0_db:6.2}  {decoder:7} {frames:12} {block_errors:9} {bler:>10}  {interval:20} {ber:>9} {ml_bound:>10}"
    )
}

/// What follows the table of points: saturation, early stops and losses.
pub(super) fn summary(results: &Results) -> String {
    let saturation = results.points.iter().filter_map(|point| {
        let share = point.saturation.as_ref()?;
        let [channel, g, metric] = [share.channel, share.g, share.metric].map(|share| share * 100.0);
        Some(format!("{:6.2} {channel:9.3}% {g:8.3}% {metric:8.3}% {:16}", point.snr_db, share.winners))
    });
    let stops = results.points.iter().filter(|point| point.mean_checks.is_none()).filter_map(|point| {
        let cycles = point.mean_decode_cycles.map_or("-".to_owned(), |cycles| format!("{cycles:.1}"));
        Some(format!("{:6.2} {:18.2} {cycles:>19}", point.snr_db, point.mean_runs?))
    });
    let checks = results.points.iter().filter_map(|point| {
        let Point { snr_db, decoder, .. } = point;
        let [runs, cycles] = [point.mean_runs, point.mean_decode_cycles]
            .map(|mean| mean.map_or("-".to_owned(), |mean| format!("{mean:.2}")));
        Some(format!(
            "{snr_db:6.2}  {decoder:7} {:11} {:12.2} {runs:>10} {cycles:>19}",
            point.undetected_errors?, point.mean_checks?
        ))
    });
    let neighbours = results.points.iter().filter_map(|Point { snr_db, decoder, neighbours, .. }| {
        let Neighbour { rnti, frames, false_alarms } =
            neighbours.iter().max_by_key(|each| each.false_alarms)?;
        Some(format!("{snr_db:6.2}  {decoder:7}  {rnti:#06x} {frames:12} {false_alarms:9}"))
    });
    let losses = results.losses.iter().map(|loss| {
        format!(
            "{:7} {:8.0e} {:10.2} {:+10.3}  {:+.3} to {:+.3}",
            loss.decoder,
            loss.target_bler,
            loss.float_snr_db,
            loss.loss_db,
            loss.loss_low_db,
            loss.loss_high_db
        )
    });
    let section = |header: &str, rows: Vec<String>| {
        (!rows.is_empty()).then(|| format!("\n\n{header}\n{}", rows.join("\n")))
    };
    let sections = [
        section(
            "Saturated in fixed\n   SNR    channel         g    metric  winners' metric",
            saturation.collect(),
        ),
        section("Early stops in fixed\n   SNR       mean members  mean decode cycles", stops.collect()),
        section(
            "With the CRC\n   SNR  decoder  undetected  mean checks  mean runs  mean decode cycles",
            checks.collect(),
        ),
        section("The worst neighbour\n   SNR  decoder    RNTI       frames  accepted", neighbours.collect()),
        section("Loss against float\ndecoder  at BLER  float SNR    loss dB  95% interval", losses.collect()),
    ];
    sections.into_iter().flatten().collect::<String>().replacen('\n', "", 1)
}

pub(super) fn sweep(sweep: &Sweep, results: &Results) -> String {
    let at = results
        .losses
        .first()
        .map_or(String::new(), |loss| format!(", which float reaches at SNR {:.2} dB", loss.float_snr_db));
    let mut lines = vec![
        format!("{}: loss against float at BLER {:e}{at}\n", results.design.title, sweep.target_bler),
        "channel  fraction  internal  metric    gain    L  storage bits  loss dB  95% interval".to_owned(),
    ];
    for format in &sweep.formats {
        let loss = match (format.loss_db, format.loss_low_db, format.loss_high_db) {
            (Some(loss), Some(low), Some(high)) => format!("{loss:+7.3}  {low:+.3} to {high:+.3}"),
            _ if results.complete => "not within 3 dB".to_owned(),
            _ => "not measured".to_owned(),
        };
        let chosen = sweep.recommended.as_ref().is_some_and(|chosen| chosen.decoder == format.decoder);
        lines.push(format!(
            "{:7} {:9} {:9} {:7} {:7} {:4} {:13}  {loss}{}",
            format.channel_bits,
            format.fraction_bits,
            format.internal_bits,
            format.metric_bits,
            format.gain,
            format.size,
            format.storage_bits,
            if chosen { "  <-" } else { "" }
        ));
    }
    let limit = sweep.max_loss_db;
    lines.extend(results.complete.then(|| match &sweep.recommended {
        Some(format) => format!("\n# The cheapest format within {limit} dB. Put these keys in place of the spec's own.\n{}", format.spec.trim_end()),
        None => format!("\nNo format is surely within {limit} dB. Sweep wider ones, or narrow the intervals with --errors."),
    }));
    lines.join("\n")
}

pub(super) fn search(search: &DesignSearch, complete: bool) -> String {
    let mut shown: Vec<_> = designs::numbered(search).collect();
    if shown.len() > MOST_DESIGNS && search.recommended.is_some() {
        shown.retain(|(number, _)| number.is_some());
    } else if shown.len() > MOST_DESIGNS {
        let loss = |design: &SweptDesign| {
            design.worst.loss(search.budget.against).map_or(f64::INFINITY, |loss| loss.db)
        };
        shown.sort_by(|a, b| loss(a.1).total_cmp(&loss(b.1)));
        shown.truncate(MOST_DESIGNS);
    }
    let rows = shown.iter().map(|&(number, design)| designs::row(search, number, design));
    let rows: Vec<Vec<String>> = [designs::columns(search)].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).fold(0, usize::max);
    let line = |row: &Vec<String>| {
        row.iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:>0$}", width(column)))
            .collect::<Vec<_>>()
            .join("  ")
    };
    let mut lines = vec![format!(
        "{} of {} designs, each at the worst of: {}\n",
        shown.len(),
        search.designs.len(),
        search.sizes.join("; ")
    )];
    lines.extend(rows.iter().map(line));
    lines.push(format!("\n{}", search.estimate_errors));
    let limits = designs::limits(search);
    lines.extend(complete.then(|| match &search.recommended {
        Some(design) => format!(
            "\nThe smallest design within {limits}:\n{}",
            design.settings(&search.keys).iter().map(|setting| format!("--set {}", live::quoted(setting))).collect::<Vec<_>>().join(" ")
        ),
        None => format!("\nNo design is surely within {limits}. Try other values, or narrow the intervals with --errors."),
    }));
    lines.join("\n")
}
