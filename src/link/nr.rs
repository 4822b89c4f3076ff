//! The polar chains of 3GPP TS 38.212, from CRC attachment to code block concatenation.
//!
//! A is the number of payload bits, K the number that a block encodes, CRC included, and E the number that it sends.

use std::fmt;
use std::ops::RangeInclusive;

use super::rate_matching::{self, RateMatching};
use super::rnti::Rntis;
use super::{Block, Check, Crc, Link};
use crate::code::{Code, construction};

/// Clause 5.4.1.
pub(crate) const MAX_SENT: usize = 8192;
/// Clause 7.3.1: a shorter DCI is padded with zeros.
const MIN_DCI: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum Channel {
    /// The broadcast channel, on the PBCH
    Bch,
    /// Downlink control information, on the PDCCH
    Dci,
    /// Uplink control information, on the PUCCH or the PUSCH
    Uci,
}

impl Channel {
    pub(crate) const ALL: [Self; 3] = [Self::Bch, Self::Dci, Self::Uci];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bch => "bch",
            Self::Dci => "dci",
            Self::Uci => "uci",
        }
    }

    /// The values of A. UCI under 12 bits has other codes, by clause 6.3.1.3.2.
    pub(crate) fn payloads(self) -> RangeInclusive<usize> {
        match self {
            Self::Bch => 32..=32,
            Self::Dci => 1..=140,
            Self::Uci => 12..=1706,
        }
    }

    /// The numbers of bits that can be sent for a payload of `a`.
    pub(crate) fn frames(self, a: usize) -> RangeInclusive<usize> {
        let with = |e| Parameters { channel: self, a, e, rnti: 0 };
        let (shortest, longest) = (with(0), with(usize::MAX));
        let fewest = shortest.blocks() * (shortest.encoded() + shortest.parity_bits());
        match self {
            // Clause 7.1.5.
            Self::Bch => 864..=864,
            _ => fewest..=longest.blocks() * (MAX_SENT + 1) - 1,
        }
    }
}

/// One link. `a` is among its channel's [`Channel::payloads`], and `e` among its [`Channel::frames`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parameters {
    pub(crate) channel: Channel,
    pub(crate) a: usize,
    /// Of all blocks together.
    pub(crate) e: usize,
    /// 0 unless the channel is `Dci`.
    pub(crate) rnti: u16,
}

impl fmt::Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "5G {}, a = {}, e = {}", self.channel.name(), self.a, self.e)
    }
}

impl Parameters {
    /// Clause 6.3.1.2.1.
    fn blocks(self) -> usize {
        let Self { channel, a, e, .. } = self;
        1 + usize::from(channel == Channel::Uci && (a >= 1013 || (a >= 360 && e >= 1088)))
    }

    /// Clauses 6.3.1.2.1, 7.1.3 and 7.3.2.
    fn crc(self) -> Crc {
        match (self.channel, self.a) {
            (Channel::Uci, ..20) => Crc::CRC6,
            (Channel::Uci, _) => Crc::CRC11,
            _ => Crc::CRC24C,
        }
    }

    /// K, by clause 5.2.1.
    fn encoded(self) -> usize {
        self.a.max(MIN_DCI).div_ceil(self.blocks()) + self.crc().bits()
    }

    /// Clause 6.3.1.3.1.
    fn parity_bits(self) -> usize {
        if self.crc() == Crc::CRC6 { 3 } else { 0 }
    }

    /// What is added to a block's CRC. By clause 7.3.2, DCI's is computed with 24 ones before the payload, and its
    /// last 16 bits are scrambled with the RNTI.
    fn crc_mask(self) -> u64 {
        let (ones, length) = (self.crc().bits(), self.encoded());
        match self.channel {
            Channel::Dci => {
                self.crc().remainders(length)[..ones].iter().fold(self.rnti.into(), |sum, one| sum ^ one)
            }
            _ => 0,
        }
    }

    pub(crate) fn link(self) -> Link {
        let (k, e, uplink) = (self.encoded(), self.e / self.blocks(), self.channel == Channel::Uci);
        // Clauses 6.3.1.3.1, 7.1.4 and 7.3.3 give the longest code, and which of the two interleavers is used.
        let RateMatching { n, sent, shortened, unusable } =
            RateMatching::new(k, e, if uplink { 1024 } else { 512 });

        // Clause 5.3.1.2.
        let usable =
            construction::nr_ranking().iter().rev().copied().filter(|&index| index < n && !unusable[index]);
        let most_reliable: Vec<usize> = usable.take(k + self.parity_bits()).collect();
        let parity = parity_indices(&most_reliable, k, e);
        let mut unfrozen = vec![false; n];
        most_reliable.iter().for_each(|&index| unfrozen[index] = true);
        let code = Code::from_fn(n, |index| !unfrozen[index]);
        let carriers: Vec<usize> = code.information().filter(|index| !parity.contains(index)).collect();
        // The standard's cyclic register of five bits adds up every fifth bit before a parity-check bit.
        let parity_check = |&index: &usize| {
            let terms =
                carriers.iter().copied().filter(|&term| term < index && term % 5 == index % 5).collect();
            Check { index, terms, constant: false }
        };
        let parity_checks: Vec<Check> = parity.iter().map(parity_check).collect();

        let places = if uplink { carriers.clone() } else { deinterleaved(&carriers) };
        let block = |block: usize| {
            // Clause 5.2.1: an odd payload's first segment starts with a filler.
            let filler = usize::from(block == 0) * (self.a % self.blocks());
            let mut block =
                Block::new(&places, |bit| (filler..self.a).contains(&bit), Some(self.crc()), self.crc_mask());
            block.checks.extend_from_slice(&parity_checks);
            block
        };
        Link {
            standard: Some(self),
            crc: Some(self.crc()),
            rntis: (self.channel == Channel::Dci).then(|| Rntis::Listed(vec![self.rnti])),
            systematic: false,
            code,
            // Clause 6.3.1.5 joins them, and ends an odd frame with a 0.
            blocks: (0..self.blocks()).map(block).collect(),
            sent: if uplink { rate_matching::interleaved(&sent) } else { sent },
            shortened,
            parity_checks,
        }
    }
}

/// Clauses 5.3.1.2 and 6.3.1.3.1: the least reliable of the unfrozen indices, of which the most reliable comes
/// first. With many bits to spare, one is instead the most reliable of the other indices of the least weight.
fn parity_indices(unfrozen: &[usize], k: usize, e: usize) -> Vec<usize> {
    let mut indices = unfrozen[k..].to_vec();
    if !indices.is_empty() && e + 3 > k + 192 {
        indices[0] = *unfrozen[..k].iter().min_by_key(|index| index.count_ones()).expect("K is at least 18");
    }
    indices.sort_unstable();
    indices
}

/// Table 5.3.1.1-1.
pub(crate) fn interleaver_pattern() -> Vec<usize> {
    construction::table(include_str!("../../data/nr_interleaver.txt"))
}

/// Clause 5.3.1.1: where each bit lands, when the interleaver's output fills `carriers`.
fn deinterleaved(carriers: &[usize]) -> Vec<usize> {
    let pattern = interleaver_pattern();
    let sources = pattern.iter().filter_map(|source| source.checked_sub(pattern.len() - carriers.len()));
    let mut places = vec![0; carriers.len()];
    sources.zip(carriers).for_each(|(source, &carrier)| places[source] = carrier);
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    fn link(channel: Channel, a: usize, e: usize) -> Link {
        Parameters { channel, a, e, rnti: 0 }.link()
    }

    #[test]
    fn the_valid_frames_run_from_the_encoded_bits_to_8192_a_block() {
        let uci = [12, 20, 359, 360, 1012, 1013, 1706].map(|a| Channel::Uci.frames(a));
        assert_eq!(
            uci,
            [21..=8192, 31..=8192, 370..=8192, 371..=16385, 1023..=16385, 1036..=16385, 1728..=16385]
        );
        assert_eq!([1, 140].map(|a| Channel::Dci.frames(a)), [36..=8192, 164..=8192]);
    }

    #[test]
    fn an_odd_payload_and_an_odd_frame_get_a_filler_and_a_last_zero() {
        let link = link(Channel::Uci, 361, 1089);
        assert_eq!(
            [link.blocks[0].payload.len(), link.blocks[1].payload.len(), link.sent.len()],
            [180, 181, 544]
        );
        assert_eq!(link.blocks[0].payload, link.blocks[1].payload[1..]);
        assert!(!link.encode(&[true; 361])[1088]);
        assert_eq!(self::link(Channel::Uci, 361, 1087).blocks.len(), 1);
    }

    #[test]
    fn a_parity_check_bit_moves_to_a_light_row_once_e_is_over_k_plus_189() {
        let indices =
            |e| link(Channel::Uci, 12, e).parity_checks.iter().map(|check| check.index).collect::<Vec<_>>();
        let (weakest, moved) = (indices(207), indices(208));
        let new: Vec<usize> = moved.iter().copied().filter(|index| !weakest.contains(index)).collect();
        // 252 is 11111100, and no index that is more reliable has as few ones.
        assert_eq!((weakest.len(), new), (3, vec![252]));
    }

    #[test]
    fn the_rnti_turns_over_the_last_16_bits_of_the_crc_highest_first() {
        let constants = |rnti| {
            let link = Parameters { channel: Channel::Dci, a: 40, e: 108, rnti }.link();
            link.blocks[0].checks.iter().fold(0u32, |bits, check| bits << 1 | u32::from(check.constant))
        };
        assert_eq!(constants(0x4601) ^ constants(0), 0x4601);
    }
}
