//! Seeded random decoders for property tests.

use proptest::test_runner::{Config, RngSeed};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::fixed::Model;
use super::selection::gate::Bound;
use super::{EarlyStop, Format, Member, Members, Nodes, Selection};
use crate::code::{Code, construction};
use crate::ensemble::Permutation;
use crate::ensemble::automorphism::LowerTriangular;
use crate::link::nr::{Channel, Parameters};
use crate::link::rnti::Rntis;
use crate::link::{Crc, Link};

pub(super) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// So wide that LLRs of up to 127 saturate nothing in a code of up to 256 bits.
pub(super) const WIDE: Format = Format {
    channel_bits: 16,
    fraction_bits: 0,
    internal_bits: 16,
    metric_bits: 32,
    gain: 1.0,
    scale_up: false,
};

pub(super) struct Decoder {
    pub(super) link: Link,
    pub(super) members: Members,
    pub(super) selection: Selection,
    pub(super) rng: ChaCha8Rng,
}

/// A code of 2^`m` bits, sensible or not.
fn code(m: usize, rng: &mut ChaCha8Rng) -> Code {
    let n = 1usize << m;
    let k = (rng.random_range(0..n * 5 / 4)).saturating_sub(n / 8).clamp(1, n);
    let mut indices: Vec<usize> = (0..n).collect();
    indices.shuffle(rng);
    if rng.random_bool(0.7) { construction::nr(n, k) } else { Code::from_frozen(n, &indices[k..]) }
}

/// A 5G link: mostly a short one, and often one with parity-check bits.
pub(super) fn link(rng: &mut ChaCha8Rng) -> Link {
    let (channel, a) = match rng.random_range(0..12) {
        0 => (Channel::Uci, rng.random_range(360..=400)),
        1..5 => (Channel::Uci, rng.random_range(12..20)),
        5..8 => (Channel::Uci, rng.random_range(20..60)),
        _ => (Channel::Dci, rng.random_range(1..50)),
    };
    let least = *channel.frames(a).start();
    let spare = if a < 360 { 2 << rng.random_range(2..9) } else { 1400 };
    let rnti = if channel == Channel::Dci { rng.random() } else { 0 };
    let link = Parameters { channel, a, e: least + rng.random_range(0..spare), rnti };
    match (channel, rng.random_range(0..4)) {
        (Channel::Dci, 0) => Parameters { rnti: 0, ..link }.link().accepting(Rntis::Any),
        // Close neighbours of the RNTI that is sent are the ones that wrong words have.
        (Channel::Dci, 1) => link.link().accepting(Rntis::Listed(vec![rnti, rnti ^ 1, rnti ^ 0x0100, !rnti])),
        _ => link.link(),
    }
}

impl Decoder {
    /// A plain code of 2^`m` bits with `size` permutations of both kinds.
    pub(super) fn new(m: usize, size: usize, nodes: Nodes, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        Self::permuting(Link::plain(&code(m, &mut rng), None), size, nodes, rng)
    }

    fn permuting(link: Link, size: usize, nodes: Nodes, mut rng: ChaCha8Rng) -> Self {
        let (code, m) = (link.code(), link.code().m());
        let (group, variety) = (LowerTriangular::of(code), if link.standard.is_some() { 0.0 } else { 0.5 });
        let mut member = || {
            let mut layers: Vec<usize> = (0..m).collect();
            layers.shuffle(&mut rng);
            let varied = group.vary(&Permutation::identity(m), variety, &mut rng);
            Member::new(code, varied.then(&Permutation::from_layers(&layers)), nodes).unwrap()
        };
        let members = Members::permuted((0..size).map(|_| member()).collect());
        Self { link, members, selection: Selection::Best(None), rng }
    }

    /// A link or a plain code, with members of either kind and any selection. Its CRC may be so short that wrong
    /// words pass, and its bounds lie where some words meet them.
    pub(super) fn any(size: usize, nodes: Nodes, seed: u64) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let link = if rng.random() {
            link(&mut rng)
        } else {
            let code = code(rng.random_range(2..=7), &mut rng);
            let crc =
                [0, 0x3, 0xb, 0x61, 0xe21].into_iter().map(Crc::new).nth(rng.random_range(0..5)).flatten();
            Link::plain(&code, crc.filter(|crc| crc.bits() < code.k()))
                .with_systematic(seed.is_multiple_of(3))
        };
        let (spare, step) = ((link.observed() - link.code().k()) as i64, rng.random_range(1..60));
        let mut bound = || {
            if rng.random_ratio(1, 4) {
                Bound::Any
            } else {
                Bound::Allowance(rng.random_range(3 * spare..=5 * spare + 40))
            }
        };
        let (gate, stop) = (bound(), bound());
        let (is_permuted, stop) = (rng.random_ratio(1, 4), rng.random_ratio(5, 6).then_some(stop));
        let checks = (!is_permuted && rng.random_ratio(2, 3)).then(|| rng.random_range(1..=8));
        let (gate, stop) = if checks.is_some() && rng.random() {
            (Bound::Any, stop.map(|_| Bound::Any))
        } else {
            (gate, stop)
        };
        let guard = link.rntis.as_ref().filter(|_| rng.random_ratio(3, 4)).map(|_| rng.random_range(0..40));
        let selection =
            link.crc.map_or(Selection::Best(None), |_| Selection::Checked { gate, stop, checks, guard });
        if is_permuted {
            return Self { selection, ..Self::permuting(link, size.min(12), nodes, rng) };
        }
        let members = Members::branching(&link, size, step, nodes, rng.random());
        Self { link, members, selection, rng }
    }

    /// `votes` count only without a CRC.
    pub(super) fn model(&self, format: Format, votes: Option<EarlyStop>) -> Model<'_> {
        let selection = if self.selection.is_checked() { self.selection } else { Selection::Best(votes) };
        Model { link: &self.link, members: &self.members, selection, format }
    }

    pub(super) fn integers(&mut self, limit: i32) -> Vec<i32> {
        (0..self.link.e()).map(|_| self.rng.random_range(-limit..=limit)).collect()
    }
}
