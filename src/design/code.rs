//! The spec's `[code]` section.

use super::listed::{self, FROZEN, FROZEN_FILE, Listed, RELIABILITY_FILE};
use super::{Design, Document, link};
use crate::code::gaussian::BitChannels;
use crate::code::{Code, MAX_LENGTH, MIN_LENGTH, Snr, construction, joint};
use crate::error::Result;
use crate::link::{Crc, Link};

const MIN_INFO_SET: &str = "code.min_info_set";
const DEFAULT_LENGTH: usize = 256;
const DEFAULT_DIMENSION: usize = 128;

/// Where a frozen set came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Construction {
    Nr,
    Gaussian,
    Joint { fixed_layers: usize },
    ReedMuller,
    MinInfoSet,
    Explicit,
}

impl Construction {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nr => "5g",
            Self::Gaussian => "ga",
            Self::Joint { .. } => "joint",
            Self::ReedMuller => "reed-muller",
            Self::MinInfoSet => "min_info_set",
            Self::Explicit => "explicit",
        }
    }
}

#[derive(Clone)]
pub(super) struct Section {
    pub(super) link: Link,
    pub(super) construction: Construction,
    pub(super) design_snr: Snr,
    pub(super) ranking: Option<Vec<usize>>,
    pub(super) warnings: Vec<String>,
}

impl Section {
    /// The chain of a 5G link. Its design SNR is chosen as a plain code's is.
    pub(super) fn standard(link: Link) -> Self {
        let design_snr = Snr::from_db((2.0 * link.estimated_snr(0.1)).round() / 2.0 + 0.0);
        Self { link, construction: Construction::Nr, design_snr, ranking: None, warnings: Vec::new() }
    }

    pub(super) fn code(&self) -> &Code {
        self.link.code()
    }

    /// The design SNR of the mother code, over whose bits a link spreads its energy.
    pub(super) fn code_snr(&self) -> Snr {
        let copies = self.link.sent.len() as f64 / self.code().n() as f64;
        Snr::from_db(self.design_snr.db() + 10.0 * libm::log10(copies))
    }
}

pub(super) fn length(spec: &Document) -> Result<usize> {
    let given = spec.power_of_two("code.n", MIN_LENGTH..=MAX_LENGTH)?;
    given.or(spec.is_embedded().then_some(DEFAULT_LENGTH)).ok_or_else(|| {
        spec.error(
            "code.n",
            "code.n is missing; a spec needs a [code] section with its size, such as n = 256 and k = 128, or with a link",
        )
    })
}

pub(super) fn resolve(spec: &Document, n: usize) -> Result<Section> {
    let given_snr = spec.number("code.design_snr_db", -Snr::LIMIT_DB..=Snr::LIMIT_DB)?.map(Snr::from_db);
    let design_snr = |k| given_snr.unwrap_or_else(|| construction::default_design_snr(n, k));
    let crc = link::crc(spec)?;
    let systematic = spec.boolean("code.systematic")?.unwrap_or(false);
    let link = |code: &Code| Link::plain(code, crc).with_systematic(systematic);
    let (attached, warning) = (crc.map_or(0, Crc::bits), crc.and_then(|crc| link::warning(spec, crc)));
    if attached >= n {
        return Err(
            spec.error(link::CRC, format!("a CRC of {attached} bits leaves no message bit of n = {n}"))
        );
    }
    let key = spec.one_of(&[FROZEN, FROZEN_FILE, RELIABILITY_FILE, MIN_INFO_SET])?;
    if matches!(key, None | Some(MIN_INFO_SET)) {
        spec.forbid(&listed::CONVENTION_KEYS, "without frozen, frozen_file or reliability_file")?;
    }
    let Some(key) = key else {
        let k = dimension(spec, n, attached)?;
        let design_snr = design_snr(k);
        let (code, construction) = construct(spec, n, k, attached, design_snr)?;
        let (link, warnings) = (link(&code), Vec::from_iter(warning));
        return Ok(Section { link, construction, design_snr, ranking: None, warnings });
    };
    let idle = ["code.k", "code.construction", "code.fixed_layers"];
    spec.forbid(&idle[usize::from(key == RELIABILITY_FILE)..], &format!("beside {key}"))?;
    let Listed { code, ranking, warnings } = match key {
        MIN_INFO_SET => {
            let code =
                construction::from_min_info_set(n, &spec.integers(key, 0..=n - 1)?.unwrap_or_default());
            Listed::new(code, None)
        }
        RELIABILITY_FILE => listed::reliability_order(spec, n, dimension(spec, n, attached)?)?,
        _ => listed::frozen_set(spec, key, n)?,
    };
    if code.k() <= attached {
        let beside = if attached == 0 { String::new() } else { format!(" beside the CRC's {attached}") };
        return Err(spec.error(key, format!("{key} leaves no information bit{beside}; k must be at least 1")));
    }
    let construction = if key == MIN_INFO_SET { Construction::MinInfoSet } else { Construction::Explicit };
    let (link, warnings) = (link(&code), warnings.into_iter().chain(warning).collect());
    Ok(Section { design_snr: design_snr(code.k()), link, construction, ranking, warnings })
}

impl Design {
    /// Every index, least reliable first, with the frozen ones before all others. Where the code has no order of
    /// its own, the Gaussian approximation at the design SNR gives it.
    pub(crate) fn reliability_order(&self) -> Vec<usize> {
        let n = self.code.n();
        let mut order = self.ranking.clone().unwrap_or_else(|| match self.construction {
            Construction::Nr => {
                construction::nr_ranking().iter().copied().filter(|&index| index < n).collect()
            }
            _ => BitChannels::new(n, self.design_snr).ranking(),
        });
        order.sort_by_key(|&index| !self.code.is_frozen(index));
        order
    }
}

/// The unfrozen bits: k, and those `attached` as a CRC.
fn dimension(spec: &Document, n: usize, attached: usize) -> Result<usize> {
    let most = n - attached;
    let default = Some(DEFAULT_DIMENSION).filter(|&k| spec.is_embedded() && k <= most);
    let k = spec.integer("code.k", 1..=most)?.or(default).ok_or_else(|| {
        spec.error("code.k", format!("code.k is missing; give the number of message bits, from 1 to {most}"))
    });
    Ok(k? + attached)
}

/// `k` counts the bits `attached` as a CRC too.
fn construct(spec: &Document, n: usize, k: usize, attached: usize, snr: Snr) -> Result<(Code, Construction)> {
    let m = n.ilog2() as usize;
    let fixed_layers = spec.integer("code.fixed_layers", 0..=m - 2)?.unwrap_or(m.saturating_sub(3).min(4));
    let kinds = [
        Construction::Nr,
        Construction::Gaussian,
        Construction::Joint { fixed_layers },
        Construction::ReedMuller,
    ];
    let kind =
        spec.choice("code.construction", &kinds.map(|kind| (kind.name(), kind)))?.unwrap_or(Construction::Nr);
    if !matches!(kind, Construction::Joint { .. }) {
        spec.forbid(&["code.fixed_layers"], "unless construction = \"joint\"")?;
    }
    let code = match kind {
        Construction::Gaussian => construction::gaussian(n, k, snr),
        Construction::Joint { fixed_layers } => joint::construct(n, k, fixed_layers, snr),
        Construction::ReedMuller => construction::reed_muller(n).find(|code| code.k() == k).ok_or_else(|| {
            let sizes = || construction::reed_muller(n).map(|code| code.k()).filter(|&size| size > attached);
            let (below, above) = (sizes().filter(|&size| size < k).last(), sizes().find(|&size| size > k));
            let [k, below, above] = [k, below.or(above).unwrap_or(n), above.unwrap_or(n)].map(|size| size - attached);
            spec.error("code.k", format!("no Reed-Muller code of length {n} has k = {k}; the nearest have k = {below} and k = {above}"))
        })?,
        _ if n > construction::MAX_5G_LENGTH => {
            let limit = construction::MAX_5G_LENGTH;
            return Err(spec.error("code.n", format!("the 5G sequence ends at n = {limit}; for n = {n} set construction = \"ga\"")));
        }
        _ => construction::nr(n, k),
    };
    Ok((code, kind))
}
