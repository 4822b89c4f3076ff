//! The lock file: a spec that leaves no result to a construction, a search or a default.

use super::document::FORMAT_VERSION;
use super::{Architecture, Design};
use crate::link::nr::Parameters;
use crate::link::rnti::Rntis;

impl Design {
    /// The lowest version of the format that can describe this design, so that a lock file is written as it was read.
    pub(crate) fn lock_version(&self) -> usize {
        let has_one_rnti =
            self.link.rntis.as_ref().is_none_or(|rntis| *rntis == Rntis::Listed(vec![rntis.first()]));
        let is_first =
            self.selection.checks().is_none() && self.selection.guard().is_none() && !self.format.scale_up;
        let has_first_ports = self.hardware.rntis().is_none() && !self.hardware.has_dma();
        if is_first && !self.members.single_bits && has_one_rnti && has_first_ports {
            1
        } else {
            FORMAT_VERSION
        }
    }

    fn has_later_link_keys(&self) -> bool {
        self.link.standard.is_some() && self.lock_version() > 1
    }

    /// The text of `design.lock.toml`, a spec that gives this decoder in every later release.
    pub(crate) fn lock(&self) -> String {
        let (format, hardware) = (self.format, self.hardware);
        let mut lines = vec![
            "# Written by polarperm. This spec gives the same decoder, bit for bit, in every later release."
                .to_owned(),
            format!("format_version = {}", self.lock_version()),
            format!("name = {:?}", self.name),
        ];
        lines.extend([self.code_lines(), self.ensemble_lines(), self.selection_lines()].concat());
        lines.extend([
            "\n[quantization]".to_owned(),
            format!("channel_bits = {}", format.channel_bits),
            format!("fraction_bits = {}", format.fraction_bits),
            format!("internal_bits = {}", format.internal_bits),
            format!("metric_bits = {}", format.metric_bits),
            format!("gain = {:?}", format.gain),
        ]);
        lines.extend(self.has_later_link_keys().then(|| format!("scale_up = {}", format.scale_up)));
        lines.extend([
            format!("\n[hardware]\narchitecture = {:?}", hardware.architecture.name()),
            format!("nodes = {:?}", hardware.nodes.name()),
            format!("llrs_per_beat = {}", hardware.llrs_per_beat),
            format!("bits_per_beat = {}", hardware.bits_per_beat),
        ]);
        if hardware.architecture != Architecture::Unrolled {
            lines.push(format!("lanes = {}\ncores = {}", hardware.lanes, hardware.cores));
            lines.extend((hardware.interleave > 1).then(|| format!("interleave = {}", hardware.interleave)));
            lines.extend(hardware.stop_after.map(|votes| format!("stop_after = {votes}")));
            lines.extend(hardware.stage_rows.map(|rows| format!("stage_rows = {rows}")));
        } else {
            lines.push(format!("logic_depth = {}", hardware.logic_depth));
        }
        lines.extend(hardware.supported.map(|supported| {
            format!(
                "links = {:?}\nmax_n = {}\nmax_e = {}",
                supported.names(),
                supported.max_n,
                supported.max_e
            )
        }));
        lines.extend(hardware.rntis().map(|rntis| format!("rntis = {rntis}")));
        lines.extend(hardware.has_dma().then(|| "dma = true".to_owned()));
        lines.join("\n") + "\n"
    }

    /// A link's code is the standard's, so it is not spelt out.
    fn code_lines(&self) -> Vec<String> {
        if let Some(Parameters { channel, a, e, .. }) = self.link.standard {
            let rnti = self.link.rntis.as_ref().map(|rntis| format!("rnti = {rntis}"));
            return [format!("\n[code]\nlink = {:?}\na = {a}\ne = {e}", channel.name())]
                .into_iter()
                .chain(rnti)
                .collect();
        }
        let frozen: Vec<String> = self.code.frozen().map(|index| format!("{index},")).collect();
        let mut lines =
            vec![format!("\n[code]\nn = {}\ndesign_snr_db = {:?}", self.n(), self.design_snr.db())];
        lines.extend(self.link.crc.map(|crc| format!("crc = \"{crc}\"")));
        lines.extend(self.link.systematic.then(|| "systematic = true".to_owned()));
        lines.push(format!("# k = {}\nfrozen = [", self.k()));
        lines.extend(frozen.chunks(16).map(|row| format!("  {}", row.join(" "))));
        lines.push("]".to_owned());
        lines
    }

    fn ensemble_lines(&self) -> Vec<String> {
        if let Some(step) = self.members.step_size() {
            let (size, single_bits) = (self.members.len(), self.members.single_bits);
            let mut lines =
                vec![format!("\n[ensemble]\nmethod = \"branching\"\nsize = {size}\nstep = {step:?}")];
            lines.extend(self.has_later_link_keys().then(|| format!("single_bits = {single_bits}")));
            return lines;
        }
        let columns = self.members.iter().map(|member| format!("  {:?},", member.permutation.columns()));
        ["\n[ensemble]\ncolumns = [".to_owned()].into_iter().chain(columns).chain(["]".to_owned()]).collect()
    }

    fn selection_lines(&self) -> Vec<String> {
        let is_written = |key: &str| self.lock_version() > 1 || ["gate", "stop"].contains(&key);
        let values = self.selection_values().into_iter().filter(|(key, _)| is_written(key));
        let title = self.selection.is_checked().then(|| "\n[selection]".to_owned());
        title.into_iter().chain(values.map(|(key, value)| format!("{key} = {value}"))).collect()
    }
}
