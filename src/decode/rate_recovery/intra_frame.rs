//! Rate recovery of one block in 16 bits, with its values side by side in the lanes.

use crate::decode::Format;
use crate::link::Link;

/// Runs of the bits sent that are neighbours in the codeword too are added in pieces of these lengths.
const PIECES: [usize; 3] = [16, 4, 1];

#[derive(Clone)]
pub(crate) struct RateRecovery {
    channel_max: i16,
    /// For each length of [`PIECES`], where each piece is among the bits sent and in the codeword.
    pieces: [Vec<(u32, u32)>; 3],
}

impl RateRecovery {
    /// `None` if the sum of a bit's copies may not fit 16 bits.
    pub(crate) fn new(link: &Link, format: &Format) -> Option<Self> {
        i16::try_from(link.sent.len().div_ceil(link.code().n()) * format.channel_max() as usize).ok()?;
        let (mut pieces, mut from) = ([const { Vec::new() }; 3], 0);
        for mut run in link.sent.chunk_by(|a, b| a + 1 == *b) {
            for (length, pieces) in PIECES.into_iter().zip(&mut pieces) {
                while let Some(rest) = run.get(length..) {
                    pieces.push((from, run[0] as u32));
                    (run, from) = (rest, from + length as u32);
                }
            }
        }
        Some(Self { channel_max: format.channel_max() as i16, pieces })
    }

    #[inline(always)]
    pub(crate) fn recover(&self, channel: &[i16], sums: &mut [i16]) {
        sums.fill(0);
        self.add::<{ PIECES[0] }>(channel, &self.pieces[0], sums);
        self.add::<{ PIECES[1] }>(channel, &self.pieces[1], sums);
        self.add::<{ PIECES[2] }>(channel, &self.pieces[2], sums);
    }

    #[inline(always)]
    fn add<const LENGTH: usize>(&self, channel: &[i16], pieces: &[(u32, u32)], sums: &mut [i16]) {
        let most = self.channel_max;
        for &(from, to) in pieces {
            let piece: [i16; LENGTH] = *channel[from as usize..].first_chunk().expect("a piece was sent");
            let sums: &mut [i16; LENGTH] = sums[to as usize..].first_chunk_mut().expect("and has a place");
            for index in 0..LENGTH {
                sums[index] += piece[index].min(most).max(-most);
            }
        }
    }
}
