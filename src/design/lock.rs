//! The lock file: a spec that leaves no result to a construction, a search or a default.

use super::document::FORMAT_VERSION;
use super::selection::allowance;
use super::{Architecture, Design};
use crate::decode::Selection;
use crate::decode::selection::gate::Bound;
use crate::link::nr::{Channel, Parameters};

impl Design {
    /// The text of `design.lock.toml`, a spec that gives this decoder in every later release.
    pub(crate) fn lock(&self) -> String {
        let (format, hardware) = (self.format, self.hardware);
        let mut lines = vec![
            "# Written by polarperm. This spec gives the same decoder, bit for bit, in every later release."
                .to_owned(),
            format!("format_version = {FORMAT_VERSION}"),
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
        lines.join("\n") + "\n"
    }

    /// A link's code is the standard's, so it is not spelt out.
    fn code_lines(&self) -> Vec<String> {
        if let Some(Parameters { channel, a, e, rnti }) = self.link.standard {
            let rnti = (channel == Channel::Dci).then(|| format!("rnti = {rnti:#06x}"));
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
            let size = self.members.len();
            return vec![format!("\n[ensemble]\nmethod = \"branching\"\nsize = {size}\nstep = {step:?}")];
        }
        let columns = self.members.iter().map(|member| format!("  {:?},", member.permutation.columns()));
        ["\n[ensemble]\ncolumns = [".to_owned()].into_iter().chain(columns).chain(["]".to_owned()]).collect()
    }

    fn selection_lines(&self) -> Vec<String> {
        let Some([gate, stop]) = self.selection_values() else { return Vec::new() };
        vec![format!("\n[selection]\ngate = {gate}\nstop = {stop}")]
    }

    /// With a CRC: the values of `gate` and `stop` that give this selection, which are the same in TOML and JSON.
    pub(crate) fn selection_values(&self) -> Option<[serde_json::Value; 2]> {
        let Selection::Checked { gate, stop } = self.selection else { return None };
        let value = |bound, any: bool| match bound {
            Bound::Any => any.into(),
            Bound::Allowance(quarters) => allowance(quarters).into(),
        };
        Some([value(gate, false), stop.map_or(false.into(), |stop| value(stop, true))])
    }
}
