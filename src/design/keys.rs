//! The keys of a spec, and the one that a wrong key was meant to be.

/// Every key that a spec may have.
pub(super) const KEYS: &[&str] = &[
    "format_version",
    "name",
    "code.link",
    "code.a",
    "code.e",
    "code.rnti",
    "code.n",
    "code.k",
    "code.crc",
    "code.systematic",
    "code.construction",
    "code.design_snr_db",
    "code.fixed_layers",
    "code.frozen",
    "code.min_info_set",
    "code.frozen_file",
    "code.reliability_file",
    "code.one_based",
    "code.bit_reversed",
    "code.complement",
    "code.most_reliable_first",
    "code.ranks",
    "code.radix",
    "code.variable",
    "ensemble.size",
    "ensemble.method",
    "ensemble.step",
    "ensemble.single_bits",
    "ensemble.maps",
    "ensemble.min_distance",
    "ensemble.seed",
    "ensemble.layers",
    "ensemble.columns",
    "selection.checks",
    "selection.guard",
    "selection.gate",
    "selection.stop",
    "quantization.channel_bits",
    "quantization.fraction_bits",
    "quantization.internal_bits",
    "quantization.metric_bits",
    "quantization.gain",
    "quantization.scale_up",
    "hardware.architecture",
    "hardware.nodes",
    "hardware.lanes",
    "hardware.llrs_per_beat",
    "hardware.cores",
    "hardware.interleave",
    "hardware.stop_after",
    "hardware.stage_rows",
    "hardware.bits_per_beat",
    "hardware.logic_depth",
    "hardware.links",
    "hardware.max_n",
    "hardware.max_e",
    "hardware.rntis",
    "hardware.dma",
];

/// Every key that `section` may have.
pub(super) fn of(section: &str) -> impl Iterator<Item = &'static str> {
    KEYS.iter().copied().filter(move |key| key.split_once('.').is_some_and(|(own, _)| own == section))
}

pub(super) fn is_section(name: &str) -> bool {
    KEYS.iter().any(|key| key.split_once('.').is_some_and(|(section, _)| section == name))
}

/// Names the key that was probably meant, or else those that would be right in its place.
pub(super) fn unknown_key(key: &str) -> String {
    if is_section(key) {
        return format!("{key} is a section: write [{key}] on a line of its own, with its keys below");
    }
    let split = |key: &'_ str| {
        key.rsplit_once('.')
            .map_or((String::new(), key.to_lowercase()), |(a, b)| (a.to_owned(), b.to_lowercase()))
    };
    let (section, name) = split(key);
    let mut siblings: Vec<String> = match is_section(&section) {
        true => KEYS.iter().filter(|known| split(known).0 == section).map(|known| split(known).1).collect(),
        false => KEYS
            .iter()
            .map(|known| known.split_once('.').map_or(known.to_string(), |(a, _)| format!("[{a}]")))
            .collect(),
    };
    siblings.dedup();
    let likeness = |known: &str| strsim::jaro_winkler(&name, known.trim_matches(['[', ']']));
    let nearest = siblings
        .iter()
        .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
        .filter(|known| likeness(known) > 0.8);
    match KEYS.iter().find(|known| split(known).1 == name).map(ToString::to_string).or(nearest.cloned()) {
        Some(meant) => format!("unknown key {key}; did you mean {meant}?"),
        None => format!("unknown key {key}; expected one of {}", siblings.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_has_every_key() {
        for key in super::KEYS {
            let name = key.rsplit('.').next().unwrap();
            assert!(include_str!("../../docs/spec.md").contains(&format!("`{name}`")), "{key}");
        }
    }
}
