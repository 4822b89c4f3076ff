//! Line and toggle coverage, from the `coverage.dat` that Verilator writes.
//!
//! A point of a module counts as reached if any of the module's instances reaches it.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::error::{Error, Result};

/// What was not reached at one place of the Verilog.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct Hole {
    file: String,
    line: usize,
    /// The kind of branch and the text of its line, or the name of a signal.
    what: String,
    /// For a signal: how many of its bits never change, and how many it has.
    bits: Option<[usize; 2]>,
    /// Which those are, such as `15:12, 3`, unless they are all or lie in several rows.
    which: Option<String>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Points {
    covered: usize,
    total: usize,
    holes: Vec<Hole>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Coverage {
    /// Blocks of statements, and the branches of each `if` and `case`.
    line: Points,
    /// Bits of wires and registers.
    toggle: Points,
}

/// One line of the file: `C '`, fields that each are `\x01KEY\x02VALUE`, `' ` and a count.
fn record(line: &str) -> Option<(BTreeMap<&str, &str>, u64)> {
    let (fields, count) = line.strip_prefix("C '")?.rsplit_once("' ")?;
    Some((
        fields.split('\x01').filter_map(|field| field.split_once('\x02')).collect(),
        count.trim().parse().ok()?,
    ))
}

/// The indices of a vector's bits, which have names such as `x[3]`, as ranges from the top down.
fn ranges<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let index = |name: &str| name.split_once('[')?.1.strip_suffix(']')?.parse().ok();
    let mut indices: Vec<usize> = names.map(index).collect::<Option<_>>()?;
    indices.sort_unstable_by(|a, b| b.cmp(a));
    let range = |run: &[usize]| match run {
        [high, .., low] => format!("{high}:{low}"),
        _ => run[0].to_string(),
    };
    Some(indices.chunk_by(|high, low| *high == low + 1).map(range).collect::<Vec<_>>().join(", "))
}

impl Coverage {
    /// Of the files in `rtl/`, whose text `source` gives.
    pub(super) fn parse<'a>(text: &str, source: impl Fn(&str) -> Option<&'a [u8]>) -> Result<Self> {
        // For each place, whether each of its points is reached. Only a signal has more than one.
        let mut places: BTreeMap<_, BTreeMap<&str, bool>> = BTreeMap::new();
        for (fields, count) in text.lines().filter_map(record) {
            let field = |key| fields.get(key).copied().unwrap_or_default();
            if field("f").starts_with("rtl/") {
                // Later versions of Verilator count the two directions of a bit apart, after a colon.
                let point = field("o").split(':').next().unwrap_or_default();
                let name =
                    point.rsplit('.').next().and_then(|name| name.split('[').next()).unwrap_or_default();
                let place = (
                    field("page").starts_with("v_toggle"),
                    field("f"),
                    field("l").parse().unwrap_or(0),
                    field("n"),
                    name,
                );
                *places.entry(place).or_default().entry(point).or_default() |= count > 0;
            }
        }
        if places.is_empty() {
            return Err(Error::failed(
                "coverage.dat is not in the form that polarperm knows; try another version of verilator",
            ));
        }
        let mut coverage = Self::default();
        for ((is_toggle, file, line, _, name), points) in places {
            let (missed, total) = (points.values().filter(|&&reached| !reached).count(), points.len());
            let all = if is_toggle { &mut coverage.toggle } else { &mut coverage.line };
            (all.covered, all.total) = (all.covered + total - missed, all.total + total);
            all.holes.extend((missed > 0).then(|| {
                let text = String::from_utf8_lossy(source(file).unwrap_or_default());
                let text = text.lines().nth(line.max(1) - 1).unwrap_or_default().trim();
                let what = if is_toggle { name.to_owned() } else { format!("{name}: {text}") };
                let still = points.iter().filter_map(|(&point, &reached)| (!reached).then_some(point));
                let which = ranges(still).filter(|_| missed < total);
                Hole { file: file.to_owned(), line, what, bits: is_toggle.then_some([missed, total]), which }
            }));
        }
        Ok(coverage)
    }
}

impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Hole { file, line, what, bits, which } in self.line.holes.iter().chain(&self.toggle.holes) {
            match bits {
                Some([still, all]) => {
                    let which = which.as_ref().map_or(String::new(), |which| format!(": {which}"));
                    writeln!(f, "{file}:{line}: {still} of the {all} bits of {what} never change{which}")?
                }
                None => writeln!(f, "{file}:{line}: never reached, {what}")?,
            }
        }
        let share = |Points { covered, total, .. }: &Points| {
            format!("{covered} of {total}, {:.1}%", (1000 * covered / total.max(&1)) as f64 / 10.0)
        };
        write!(f, "line coverage: {}\ntoggle coverage: {}", share(&self.line), share(&self.toggle))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_named_in_ranges() {
        let names = ["x[10]", "x[2]", "x[8]", "x[9]"];
        assert_eq!(
            [ranges(names.into_iter()), ranges(["x[0][1]"].into_iter())],
            [Some("10:8, 2".into()), None]
        );
    }

    #[test]
    fn a_point_is_reached_if_any_instance_reaches_it_and_the_bench_does_not_count() {
        let point = |file, page, what, count| {
            format!("C '\x01f\x02{file}\x01l\x022\x01n\x025\x01page\x02{page}/m\x01o\x02{what}' {count}\n")
        };
        let text = [
            point("rtl/a.v", "v_toggle", "x[0]", 0),
            point("rtl/a.v", "v_toggle", "x[0]", 3),
            point("rtl/a.v", "v_toggle", "x[1]", 0),
            point("rtl/a.v", "v_branch", "if", 7),
            point("rtl/a.v", "v_branch", "else", 0),
            point("sim/b.v", "v_line", "block", 0),
        ];
        let coverage = Coverage::parse(&text.concat(), |_| Some(b"first\n  if (x) y = 1;\n")).unwrap();
        assert_eq!(
            coverage.to_string(),
            "rtl/a.v:2: never reached, else: if (x) y = 1;\nrtl/a.v:2: 1 of the 2 bits of x never change: 1\n\
             line coverage: 1 of 2, 50.0%\ntoggle coverage: 1 of 2, 50.0%"
        );
    }
}
