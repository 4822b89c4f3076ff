//! SC cores in SIMD: one with a pass in each lane, and one with a node's values side by side in the lanes.

pub(crate) mod arithmetic;
mod groups;
pub(crate) mod inter_frame;
pub(crate) mod intra_frame;
pub(crate) mod program;
