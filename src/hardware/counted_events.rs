//! The events of counted checks, and frames that are made to bring them. The right word is seldom just within the
//! checks or just past them, least of all with a long CRC, so noisy frames alone would not do.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, RngExt};

use super::selection;
use crate::decode::fixed::Outcome;
use crate::decode::selection::Limits;
use crate::decode::selection::counted::round_size;
use crate::design::Design;

/// How a frame's words rank, which does not depend on the CRC.
struct Ranking {
    checks: usize,
    round: usize,
    /// The largest penalty that ends the frame.
    stop: i64,
    penalties: Vec<u32>,
    /// The members whose words no earlier member gave.
    distinct: Vec<usize>,
    /// Those that beat every earlier word.
    least_so_far: Vec<usize>,
    /// The last of those in each round, if it meets the gate.
    leaders: Vec<usize>,
}

impl Ranking {
    /// `None` without counted checks of one code.
    fn of(design: &Design, limits: Limits, outcome: &Outcome) -> Option<Self> {
        let (checks, round) = (design.selection.checks()?, round_size(design.link.crc?));
        let words = &outcome.candidates;
        let penalties: Vec<u32> = words.iter().map(|word| word.penalty).collect();
        let against_earlier = |holds: &dyn Fn(usize, usize) -> bool| -> Vec<usize> {
            (0..words.len()).filter(|&member| (0..member).all(|earlier| holds(member, earlier))).collect()
        };
        let distinct = against_earlier(&|member, earlier| words[member].word != words[earlier].word);
        let least_so_far = against_earlier(&|member, earlier| penalties[member] < penalties[earlier]);
        let rounds = least_so_far.chunk_by(|a, b| a / round == b / round);
        let best = rounds.filter_map(|members| members.last().copied());
        let leaders = best.filter(|&member| limits.meets_gate(penalties[member])).collect();
        Some(Self { checks, round, stop: limits.stop, penalties, distinct, least_so_far, leaders })
    }

    fn beats(&self, member: usize, other: usize) -> bool {
        (self.penalties[member], member) < (self.penalties[other], other)
    }

    /// How many words would be shown before this member's, if there were checks enough.
    fn place(&self, member: usize) -> usize {
        let is_before = |&&other: &&usize| self.leaders.contains(&other) || self.beats(other, member);
        let led = self.leaders.iter().position(|&leader| leader == member);
        led.unwrap_or_else(|| self.distinct.iter().filter(is_before).count())
    }

    /// The events of a frame whose `winner` passes. In most, one word more or less in a count changes the verdict.
    fn events(&self, winner: usize) -> Vec<&'static str> {
        let (members, place) = (self.penalties.len(), self.place(winner));
        let (is_last_shown, is_first_refused) = (place + 1 == self.checks, place == self.checks);
        let leads = self.leaders.contains(&winner);
        let (just_in, just_out) = (!leads && is_last_shown, !leads && is_first_refused);
        let others = || self.distinct.iter().copied().filter(|other| !self.leaders.contains(other));
        let ties = || others().filter(|&other| self.penalties[other] == self.penalties[winner]);
        let overtaken = || others().filter(|other| self.least_so_far.contains(other));
        let is_repeat = |other| !self.distinct.contains(&other) && self.beats(other, winner);
        let short_round = members - members % self.round;
        let leads_short_round = self.leaders.last().is_some_and(|&leader| leader >= short_round);
        let events = [
            ("leader with the last check", leads && is_last_shown),
            ("leader refused for want of checks", leads && is_first_refused),
            (
                "leader accepted before a better one",
                leads && is_last_shown && self.leaders.len() > self.checks,
            ),
            (
                "leader accepted past the stop",
                leads
                    && place < self.checks
                    && self.leaders.len() > self.checks
                    && i64::from(self.penalties[winner]) > self.stop,
            ),
            ("accepted with the last check", just_in),
            ("refused with no check left", just_out),
            (
                "refused behind a worse leader",
                just_out && self.leaders.iter().any(|&leader| self.beats(winner, leader)),
            ),
            ("refused by a tie with an earlier word", just_out && ties().any(|other| other < winner)),
            ("accepted in a tie with a later word", just_in && ties().any(|other| other > winner)),
            ("accepted behind a repeated word", just_in && (0..members).any(is_repeat)),
            (
                "refused behind an overtaken word",
                just_out && overtaken().any(|other| self.beats(other, winner)),
            ),
            ("accepted though overtaken", just_in && overtaken().any(|other| other == winner)),
            (
                "refused behind the last member",
                just_out && others().any(|other| other + 1 == members && self.beats(other, winner)),
            ),
            ("leader of a short last round", leads_short_round && (is_last_shown || is_first_refused)),
        ];
        met(events)
    }

    /// The events of a frame in which this word passes, and a later and better one too. Only then does the stop change a
    /// result, so in practice they need a short CRC.
    fn stop_events(&self, member: usize) -> Vec<&'static str> {
        let earlier_leaders = &self.leaders[..self.leaders.len().saturating_sub(1)];
        let Some(place) = earlier_leaders.iter().position(|&leader| leader == member) else {
            return Vec::new();
        };
        let (is_shown, past_stop) =
            (place < self.checks, i64::from(self.penalties[member]).saturating_sub(self.stop));
        met([
            ("stop with the last check", place + 1 == self.checks && past_stop <= 0),
            ("stop after more members than checks", is_shown && member >= self.checks && past_stop <= 0),
            ("leader at the stop", is_shown && past_stop == 0),
            ("leader just past the stop", is_shown && past_stop == 1),
            ("no stop for want of a check", place == self.checks && past_stop <= 0),
        ])
    }
}

fn met(events: impl IntoIterator<Item = (&'static str, bool)>) -> Vec<&'static str> {
    events.into_iter().filter_map(|(kind, is_met)| is_met.then_some(kind)).collect()
}

/// The names of those that happen in a frame.
pub(super) fn in_frame(design: &Design, limits: Limits, outcome: &Outcome) -> Vec<&'static str> {
    let Some(ranking) = Ranking::of(design, limits, outcome) else { return Vec::new() };
    let (words, winner) = (&outcome.candidates, outcome.winner);
    let passes = |member: usize| {
        limits.meets_gate(words[member].penalty) && selection::crc_holds(design, &words[member].word)
    };
    let is_beaten_later =
        |leader: usize| (leader..words.len()).any(|later| ranking.beats(later, leader) && passes(later));
    let leaders = ranking.leaders.iter().copied();
    let first = leaders.take_while(|&leader| leader < outcome.runs).find(|&leader| passes(leader));
    let stops = first.filter(|&leader| is_beaten_later(leader)).map(|leader| ranking.stop_events(leader));
    let verdicts = passes(winner).then(|| ranking.events(winner));
    stops.into_iter().chain(verdicts).flatten().collect()
}

fn any_codeword(design: &Design, rng: &mut impl Rng) -> Vec<bool> {
    design.link.encode(&(0..design.link.k()).map(|_| rng.random()).collect::<Vec<bool>>())
}

/// A frame's `llrs` with their signs turned so that the CRC holds in a word that would bring an event not yet `seen`.
/// Turning them by a codeword adds it to every member's word and keeps the penalties, unless a zero decides a bit.
pub(super) fn steered(design: &Design, llrs: &[i32], seen: &[&str], rng: &mut impl Rng) -> Option<Vec<i32>> {
    design.selection.checks()?;
    // Among random signs, later members beat earlier ones more often.
    let is_noise: bool = rng.random();
    let llrs: Vec<i32> = llrs.iter().map(|&llr| if is_noise && rng.random() { -llr } else { llr }).collect();
    let (limits, outcome) = (design.model().receive(&llrs).limits, design.model().decode(&llrs));
    let ranking = Ranking::of(design, limits, &outcome)?;
    let has_event = |&member: &usize| {
        [ranking.events(member), ranking.stop_events(member)].concat().iter().any(|kind| !seen.contains(kind))
    };
    let members: Vec<usize> = ranking.distinct.iter().copied().filter(has_event).collect();
    let word = &outcome.candidates[*members.choose(rng)?].word;
    let turns =
        design.link.sent.iter().zip(any_codeword(design, rng)).map(|(&index, wanted)| word[index] != wanted);
    Some(llrs.iter().zip(turns).map(|(&llr, turn)| if turn { -llr } else { llr }).collect())
}

/// Codewords of magnitudes up to `full` that are erased until they are just blank, and just not, each after its name.
/// Of some `tries`, it prefers one that only being blank can refuse, so that the count of its LLRs decides.
pub(super) fn nearly_blank(
    design: &Design,
    full: i32,
    tries: usize,
    rng: &mut impl Rng,
) -> Vec<(&'static str, Vec<i32>)> {
    let fewest = design.selection.fewest_nonzero(&design.link);
    let Some(most_in_blank) = fewest.checked_sub(1) else { return Vec::new() };
    let mut erased = |kept: usize| {
        let mut is_kept: Vec<bool> = (0..design.link.e()).map(|index| index < kept).collect();
        is_kept.shuffle(rng);
        let word = any_codeword(design, rng);
        let llr = |(bit, is_kept)| i32::from(is_kept) * rng.random_range(1..=full) * if bit { -1 } else { 1 };
        word.into_iter().zip(is_kept).map(llr).collect::<Vec<i32>>()
    };
    let holds = |llrs: &[i32], kept: usize| {
        let outcome = design.model().decode(llrs);
        outcome.accepted
            || (kept < fewest && selection::crc_holds(design, &outcome.candidates[outcome.winner].word))
    };
    let frame = |(kind, kept)| {
        let llrs =
            (0..tries).map(|_| erased(kept)).find(|llrs| holds(llrs, kept)).unwrap_or_else(|| erased(kept));
        (kind, llrs)
    };
    [("just blank", most_in_blank), ("just not blank", fewest)].map(frame).into()
}
