//! A search of designs as a table, as plots, and as a spec for each point of the Pareto front.

use super::plot::{Curve, Plot, Point, Style};
use crate::montecarlo::designs::{DesignSearch, SweptDesign};
use crate::montecarlo::statistics::Interval;

/// The front's designs are numbered from 1, the smallest first, in the table, the plots and the names of their specs.
pub(crate) fn numbered(search: &DesignSearch) -> impl Iterator<Item = (Option<usize>, &SweptDesign)> {
    search.designs.iter().scan(0, |count, design| {
        *count += usize::from(design.on_front);
        Some((design.on_front.then_some(*count), design))
    })
}

pub(crate) fn spec_name(number: usize) -> String {
    format!("front/{number}.toml")
}

fn has_slots(search: &DesignSearch) -> bool {
    search.designs.iter().any(|design| design.slot_us.is_some())
}

/// The user's limits in words.
pub(crate) fn limits(DesignSearch { budget, target_bler, .. }: &DesignSearch) -> String {
    let limits = [
        Some(format!("{} dB of {} at BLER {target_bler:e}", budget.max_loss_db, budget.against.name())),
        budget.max_luts.map(|most| format!("{most} LUT4s")),
        budget.max_block_rams.map(|most| format!("{most} block RAMs")),
        budget.max_latency_us.map(|most| format!("{most} us for a frame")),
        budget.max_slot_us.map(|most| format!("{most} us for a slot")),
    ];
    limits.into_iter().flatten().collect::<Vec<_>>().join(", ")
}

pub(crate) fn columns(search: &DesignSearch) -> Vec<String> {
    let keys = search.keys.iter().filter_map(|key| key.rsplit('.').next());
    let time = if has_slots(search) { "slot us" } else { "latency us" };
    let figures = [
        "LUT4s",
        "block RAMs",
        time,
        "dB to scl8",
        "dB to float",
        "mean clocks",
        "worst clocks",
        "memory bits",
        "MHz",
        "from",
    ];
    ["front"].into_iter().chain(keys).chain(figures).map(str::to_owned).collect()
}

fn time_us(search: &DesignSearch, design: &SweptDesign) -> Option<f64> {
    if has_slots(search) { design.slot_us } else { Some(design.latency_us) }
}

pub(crate) fn row(search: &DesignSearch, number: Option<usize>, design: &SweptDesign) -> Vec<String> {
    let loss = |loss: Interval| format!("{:+.3} ± {:.3}", loss.db, loss.high_db - loss.db);
    let figures = [
        Some(design.cost.luts.to_string()),
        Some(design.cost.block_rams.to_string()),
        time_us(search, design).map(|time| format!("{time:.*}", if time < 100.0 { 2 } else { 0 })),
        design.worst.loss_to_scl8.map(loss),
        design.worst.loss_to_float.map(loss),
        design.worst.mean_clocks.map(|clocks| format!("{clocks:.0}")),
        Some(design.worst.worst_clocks.to_string()),
        Some(design.memory_bits.to_string()),
        Some(format!("{:.0}", design.cost.clock_mhz)),
        Some(if design.synthesized { "synth" } else { "estimate" }.to_owned()),
    ];
    let number = number.map_or(String::new(), |number| number.to_string());
    let figures = figures.map(|figure| figure.unwrap_or("-".to_owned()));
    [&[number][..], &design.values, &figures].concat()
}

/// One figure of each design against its LUTs. Designs far beyond the front and the limit would flatten the rest.
fn plot(
    search: &DesignSearch,
    y_label: &str,
    limit: Option<f64>,
    figure: impl Fn(&SweptDesign) -> Option<Point>,
) -> Plot {
    let front = || search.designs.iter().filter(|design| design.on_front).filter_map(&figure);
    let reach = |farthest: Option<f64>, times: f64| {
        farthest.map_or(f64::INFINITY, |farthest| times * farthest.max(0.1))
    };
    let widest = reach(front().map(|point| point.x).reduce(f64::max), 1.3);
    let highest =
        reach(front().map(|point| point.y).reduce(f64::max).map(|y| y.max(limit.unwrap_or(y))), 2.5);
    let mut curves =
        [("recommended", 1), ("Pareto front", 0), ("within the limits", 2), ("outside them", Curve::GREY)]
            .map(|(name, colour)| Curve {
                name: name.to_owned(),
                colour,
                style: Style::Markers,
                points: Vec::new(),
            })
            .to_vec();
    for (number, design) in numbered(search) {
        let Some(point) = figure(design).filter(|point| point.x <= widest && point.y <= highest) else {
            continue;
        };
        let kind = number.map_or(if design.within_limits { 2 } else { 3 }, |number| usize::from(number > 1));
        curves[kind].points.push(Point {
            label: number.map_or(String::new(), |number| number.to_string()),
            tip: design.settings(&search.keys).join(" "),
            interval: point.interval.filter(|_| design.on_front),
            ..point
        });
    }
    let shown: Vec<f64> = curves.iter().flat_map(|curve| &curve.points).map(|point| point.x).collect();
    let ends = [f64::min, f64::max].into_iter().filter_map(|end| shown.iter().copied().reduce(end));
    let points = ends.filter_map(|x| Some(Point::new(x, limit?))).collect();
    curves.push(Curve { name: "limit".to_owned(), colour: Curve::GREY, style: Style::Dashed, points });
    curves.retain(|curve| !curve.points.is_empty());
    Plot {
        title: format!("{y_label} against area"),
        subtitle: format!(
            "{} of {} designs. The numbers are those of the table.",
            shown.len(),
            search.designs.len()
        ),
        x_label: "LUT4s of an ECP5".to_owned(),
        y_label: y_label.to_owned(),
        linear: true,
        curves,
        top_axis: None,
    }
}

/// Time against area, and loss against area.
pub(super) fn plots(search: &DesignSearch) -> [Plot; 2] {
    let (budget, at) = (search.budget, |design: &SweptDesign, y| Point::new(design.cost.luts as f64, y));
    let (label, limit) = match has_slots(search) {
        true => ("Worst time for a slot (µs)", budget.max_slot_us),
        false => ("Worst latency (µs)", budget.max_latency_us),
    };
    let loss = |design: &SweptDesign| {
        let loss = design.worst.loss(budget.against)?;
        Some(Point { interval: Some((loss.low_db, loss.high_db)), ..at(design, loss.db) })
    };
    [
        plot(search, label, limit, |design| Some(at(design, time_us(search, design)?))),
        plot(
            search,
            &format!("Worst loss to {} (dB)", budget.against.name()),
            Some(budget.max_loss_db),
            loss,
        ),
    ]
}
