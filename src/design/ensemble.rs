//! The spec's `[ensemble]` section.

use super::Document;
use super::code::{Construction, Section};
use crate::code::Code;
use crate::decode::members::branching::STEP_BITS;
use crate::decode::{Member, Members, Nodes};
use crate::ensemble::automorphism::Group;
use crate::ensemble::bound::Ranking;
use crate::ensemble::{MAX_SIZE, Maps, Permutation, layer_permutations, random};
use crate::error::Result;
use crate::train::{self, Progress};

const DEFAULT_SIZE: usize = 16;
const DEFAULT_LINK_SIZE: usize = 64;
const DEFAULT_STEP: f64 = 3.0;
const STEPS: std::ops::RangeInclusive<f64> = 0.125..=64.0;
const DEFAULT_DISTANCE: usize = 5;
const SIZE: &str = "ensemble.size";
const METHOD: &str = "ensemble.method";
const STEP: &str = "ensemble.step";
pub(super) const SINGLE_BITS: &str = "ensemble.single_bits";
const MAPS: &str = "ensemble.maps";
const DISTANCE: &str = "ensemble.min_distance";
const SEED: &str = "ensemble.seed";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    Bound,
    Random,
    Automorphism,
    Trained,
    Branching,
}

const METHODS: [(&str, Method); 5] = [
    ("bound", Method::Bound),
    ("random", Method::Random),
    ("automorphism", Method::Automorphism),
    ("trained", Method::Trained),
    ("branching", Method::Branching),
];
const KINDS: [(&str, Maps); 2] = [("linear", Maps::Linear), ("layers", Maps::Layers)];

/// How the members were chosen, with everything that the spec left open filled in.
#[derive(Clone, Debug, Default, serde::Serialize)]
pub(crate) struct Choice {
    pub(crate) method: &'static str,
    pub(crate) step: Option<f64>,
    pub(crate) maps: Option<&'static str>,
    pub(crate) min_distance: Option<usize>,
    pub(crate) seed: Option<u64>,
    pub(crate) block_profile: Option<Vec<usize>>,
}

impl std::fmt::Display for Choice {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let details = [
            Some(self.method.to_owned()),
            self.step.map(|step| format!("step = {step}")),
            self.maps.map(|maps| format!("maps = {maps}")),
            self.min_distance.map(|distance| format!("min_distance = {distance}")),
            self.seed.map(|seed| format!("seed = {seed}")),
            self.block_profile.as_ref().map(|profile| format!("block profile {profile:?}")),
        ];
        f.write_str(&details.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}

fn name<T: PartialEq>(options: &[(&'static str, T)], option: T) -> &'static str {
    options.iter().find(|(_, known)| *known == option).expect("every option has a name").0
}

/// The section's keys, checked against each other.
struct Request<'a> {
    spec: &'a Document,
    section: &'a Section,
    size: Option<usize>,
    maps: Option<Maps>,
    distance: Option<usize>,
    seed: u64,
}

pub(super) struct Ensemble {
    pub(super) members: Members,
    pub(super) choice: Choice,
}

/// The ensemble, and whether it has been chosen. Without `progress`, one that takes long to choose is not: as many
/// copies of plain SC stand in for its members.
pub(super) fn resolve(
    spec: &Document,
    section: &Section,
    nodes: Nodes,
    progress: Option<Progress>,
) -> Result<(Ensemble, bool)> {
    let code = section.code();
    let permuted = |permutations: Vec<Permutation>, choice| {
        let member =
            |permutation| Member::new(code, permutation, nodes).expect("every method keeps the code plain");
        Ok((
            Ensemble { members: Members::permuted(permutations.into_iter().map(member).collect()), choice },
            true,
        ))
    };
    if let Some(key) = spec.one_of(&["ensemble.layers", "ensemble.columns"])? {
        spec.forbid(&[SIZE, METHOD, STEP, SINGLE_BITS, MAPS, DISTANCE, SEED], &format!("beside {key}"))?;
        return permuted(explicit(spec, key, code)?, Choice { method: "explicit", ..Choice::default() });
    }
    let request = Request {
        spec,
        section,
        size: spec.integer(SIZE, 1..=MAX_SIZE)?,
        maps: spec.choice(MAPS, &KINDS)?,
        distance: spec.integer(DISTANCE, 0..=usize::MAX)?,
        seed: spec.integer(SEED, 0..=usize::MAX)?.unwrap_or(1) as u64,
    };
    let method = spec.choice(METHOD, &METHODS)?.unwrap_or_else(|| request.default_method());
    let idle: &[&str] = match method {
        Method::Bound => &[STEP, SINGLE_BITS, MAPS, SEED],
        Method::Random => &[STEP, SINGLE_BITS, MAPS, DISTANCE],
        Method::Automorphism | Method::Trained => &[STEP, SINGLE_BITS, DISTANCE],
        Method::Branching => &[MAPS, DISTANCE, SEED],
    };
    spec.forbid(idle, &format!("with method = {:?}", name(&METHODS, method)))?;
    let (permutations, choice) = match (method, progress) {
        (Method::Branching, _) => return Ok((request.branching(nodes)?, true)),
        _ if request.size == Some(1) => {
            return permuted(
                vec![Permutation::identity(code.m())],
                Choice { method: "plain SC", ..Choice::default() },
            );
        }
        (Method::Random, _) => {
            let permutations = random::choose(code.m(), request.layer_size()?, request.seed);
            (permutations, Choice { seed: Some(request.seed), ..Choice::default() })
        }
        (_, None) => {
            let choice = Choice { method: name(&METHODS, method), ..Choice::default() };
            let (one, _) = permuted(vec![Permutation::identity(code.m())], choice)?;
            let members =
                Members::permuted(vec![one.members[0].clone(); request.size.unwrap_or(DEFAULT_SIZE)]);
            return Ok((Ensemble { members, ..one }, false));
        }
        (Method::Bound, _) => request.bound()?,
        (Method::Automorphism, _) => request.automorphism()?,
        (Method::Trained, Some(progress)) => request.trained(progress)?,
    };
    permuted(permutations, Choice { method: name(&METHODS, method), ..choice })
}

impl Request<'_> {
    fn branching(&self, nodes: Nodes) -> Result<Ensemble> {
        let link = &self.section.link;
        let size = self.size.unwrap_or(link.standard.map_or(DEFAULT_SIZE, |_| DEFAULT_LINK_SIZE));
        let step =
            (self.spec.number(STEP, STEPS)?.unwrap_or(DEFAULT_STEP) * f64::from(1 << STEP_BITS)).round();
        if link.standard.is_none() {
            self.spec.forbid(&[SINGLE_BITS], "on a plain code, which has no parity-check bits")?;
        }
        let is_default = link.standard.is_some() && !self.spec.is_first_lock();
        let single_bits = self.spec.boolean(SINGLE_BITS)?.unwrap_or(is_default);
        let members = Members::branching(link, size, step as u64, nodes, single_bits);
        let choice = Choice {
            method: name(&METHODS, Method::Branching),
            step: members.step_size(),
            ..Choice::default()
        };
        Ok(Ensemble { members, choice })
    }

    /// Branching for a link, and automorphisms for a code that was built to have them, and has.
    fn default_method(&self) -> Method {
        if self.section.link.standard.is_some() {
            return Method::Branching;
        }
        let built_for_it = matches!(
            self.section.construction,
            Construction::Joint { .. } | Construction::ReedMuller | Construction::MinInfoSet
        );
        let has_some =
            || [Maps::Linear, Maps::Layers].into_iter().any(|maps| self.group(maps).choose(2, 1).len() == 2);
        if built_for_it && has_some() { Method::Automorphism } else { Method::Bound }
    }

    /// L, for a method that has only the m! layer permutations to choose from.
    fn layer_size(&self) -> Result<usize> {
        let code = self.section.code();
        let all = layer_permutations(code.m()).min(MAX_SIZE as u64) as usize;
        match self.size {
            Some(size) if size > all => Err(self.spec.error(
                SIZE,
                format!("n = {} has only {all} layer permutations; set size = {all}", code.n()),
            )),
            size => Ok(size.unwrap_or(DEFAULT_SIZE.min(all))),
        }
    }

    fn bound(&self) -> Result<(Vec<Permutation>, Choice)> {
        let (size, m) = (self.layer_size()?, self.section.code().m());
        let ranking = Ranking::new(self.section.code(), self.section.code_snr());
        let widest = |limit: usize| {
            let mut tries =
                (0..=limit.min(m)).rev().map(|distance| (distance, ranking.choose(size, distance)));
            tries.find(|(_, chosen)| chosen.len() == size).expect("distance 0 admits every permutation")
        };
        let (distance, chosen) = match self.distance {
            Some(distance) => (distance, ranking.choose(size, distance)),
            None => widest(DEFAULT_DISTANCE),
        };
        if (self.size.is_some() && chosen.len() < size) || distance > m {
            let (found, nearest) = (chosen.len(), widest(distance - 1).0);
            let message = format!(
                "the ranking of {m} layers yields {found} of {size} permutations at min_distance = {distance}; \
                 set min_distance = {nearest}, or size = {found}"
            );
            return Err(self.spec.error(DISTANCE, message));
        }
        Ok((chosen, Choice { min_distance: Some(distance), ..Choice::default() }))
    }

    fn trained(&self, progress: Progress) -> Result<(Vec<Permutation>, Choice)> {
        let maps = self.maps.unwrap_or(Maps::Linear);
        let size = if maps == Maps::Layers { self.layer_size()? } else { self.size.unwrap_or(DEFAULT_SIZE) };
        let chosen =
            train::choose(self.section.code(), self.section.code_snr(), maps, size, self.seed, progress);
        if self.size.is_some() && chosen.len() < size {
            let found = chosen.len();
            let message = format!(
                "training found only {found} maps that SC can tell apart, not {size}; set size = {found}"
            );
            return Err(self.spec.error(SIZE, message));
        }
        Ok((chosen, Choice { maps: Some(name(&KINDS, maps)), seed: Some(self.seed), ..Choice::default() }))
    }

    fn group(&self, maps: Maps) -> Group {
        match self.section.construction {
            Construction::Joint { fixed_layers } if maps == Maps::Layers => {
                Group::of_upper_layers(self.section.code(), fixed_layers)
            }
            _ => Group::of(self.section.code(), maps),
        }
    }

    fn automorphism(&self) -> Result<(Vec<Permutation>, Choice)> {
        let size = self.size.unwrap_or(DEFAULT_SIZE);
        let draw = |maps| {
            let group = self.group(maps);
            (group.choose(size, self.seed), group.profile(), maps)
        };
        let mut best = draw(self.maps.unwrap_or(Maps::Linear));
        if self.maps.is_none() && best.0.len() < size {
            best = std::cmp::max_by_key(draw(Maps::Layers), best, |drawn| drawn.0.len());
        }
        let (chosen, profile, maps) = best;
        // A code that was not built for the method and falls short is a mistake even with the size left out.
        let general = matches!(
            self.section.construction,
            Construction::Nr | Construction::Gaussian | Construction::Explicit
        );
        if chosen.len()
            < self.size.unwrap_or(if general {
                DEFAULT_SIZE.min(self.section.code().n() / 4).max(2)
            } else {
                1
            })
        {
            let message = format!(
                "this code has block profile {profile:?}, so SC can tell only {found} of its automorphisms apart, not {size}; \
                 set method = \"trained\", which suits any code, or size = {found}",
                found = chosen.len()
            );
            return Err(self.spec.error(if self.spec.has(METHOD) { METHOD } else { SIZE }, message));
        }
        let maps = Some(name(&KINDS, maps));
        Ok((
            chosen,
            Choice { maps, seed: Some(self.seed), block_profile: Some(profile), ..Choice::default() },
        ))
    }
}

fn explicit(spec: &Document, key: &str, code: &Code) -> Result<Vec<Permutation>> {
    let (m, as_layers) = (code.m(), key == "ensemble.layers");
    let rows = spec.rows(key, if as_layers { 0..=m - 1 } else { 0..=code.n() - 1 })?.unwrap_or_default();
    if !(1..=MAX_SIZE).contains(&rows.len()) {
        return Err(spec.error(key, format!("{key} takes 1 to {MAX_SIZE} permutations, not {}", rows.len())));
    }
    let permutation = |(index, row): (usize, &Vec<usize>)| {
        if row.len() != m {
            let message = format!(
                "{key}: n = {} has {m} layers, so a permutation has {m} entries, not {}",
                code.n(),
                row.len()
            );
            return Err(spec.error_at(key, &[index], message));
        }
        let columns = row.iter().map(|&entry| if as_layers { 1 << entry } else { entry }).collect();
        let permutation = Permutation::from_columns(columns).map_err(|position| {
            let message = match as_layers {
                true => format!("{key}: layer {} appears twice; list each of 0 to {} once", row[position], m - 1),
                false => {
                    let independent = |column: &usize| {
                        let sum = |subset: usize| (0..position).filter(|j| subset >> j & 1 == 1).fold(0, |sum, j| sum ^ row[j]);
                        (0..1 << position).all(|subset| sum(subset) != *column)
                    };
                    let instead = (0..m).map(|bit| row[position] ^ 1 << bit).find(independent).unwrap_or(1);
                    format!("{key}: the map is singular, since column {position} is 0 or an XOR of earlier ones; {instead} would do in its place")
                }
            };
            spec.error_at(key, &[index, position], message)
        })?;
        if permutation.permuted_code(code).is_none() {
            let message = format!(
                "{key}: under this map the code has no plain frozen set, so SC cannot decode it; \
                 a layer permutation always works, also after an automorphism of the code"
            );
            return Err(spec.error_at(key, &[index], message));
        }
        Ok(permutation)
    };
    rows.iter().enumerate().map(permutation).collect()
}
