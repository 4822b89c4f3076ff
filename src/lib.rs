//! Permutation decoders for polar codes: the bit-accurate model of the Verilog that the `polarperm` command
//! generates.
//!
//! ```
//! use polarperm::Design;
//!
//! let design = Design::from_toml(
//!     "[code]
//!      n = 8
//!      frozen = [0, 1, 2, 4]
//!      [ensemble]
//!      layers = [[0, 1, 2], [0, 2, 1]]",
//! )?;
//! let llrs = [-3.42, 2.97, 3.16, 1.45, 1.01, 0.32, 2.00, -6.12];
//!
//! let float = design.decode_float(&llrs)?;
//! assert_eq!(float.message, [false, true, true, true]);
//! assert_eq!(float.winner, 1);
//! assert!((float.metric + 2.46).abs() < 1e-9);
//!
//! // What the hardware gives for the same frame.
//! let channel = design.quantize(&llrs)?;
//! assert_eq!(channel, [-7, 6, 6, 3, 2, 1, 4, -12]);
//! let fixed = design.decode_fixed(&channel)?;
//! assert_eq!((&fixed.message, fixed.penalty), (&float.message, Some(5)));
//!
//! let codeword = design.encode(&fixed.message)?;
//! assert_eq!(codeword, [true, false, false, true, true, false, false, true]);
//! # Ok::<(), polarperm::Error>(())
//! ```
//!
//! That is the worked example of Kamenev, Kameneva, Kurmaev and Maevskiy, "Permutation Decoding of Polar Codes"
//! (2019). [`Design::load`] reads a spec file, or the `design.lock.toml` that `polarperm generate` writes beside
//! the Verilog.
//!
//! An LLR is ln P(0)/P(1). Codewords are in natural order, and a message fills the unfrozen indices in ascending
//! order: those of u, or of the codeword if the code is systematic. A [`Design`] never changes, so threads can share one.

#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "much has no caller but the command")
)]

mod capi;
mod channel;
#[cfg(feature = "cli")]
mod cli;
mod code;
mod decode;
mod design;
mod ensemble;
mod error;
mod files;
mod flow;
mod hardware;
mod link;
mod montecarlo;
mod output;
mod report;
mod search;
mod simd;
mod threads;
mod train;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{command_line, embedded};
pub use design::{BadJob, Decoded, DecodedBatch, DecoderKind, Design, Job, Received, Receiver};
pub use error::{Error, ErrorKind};
pub use link::mib::BchPayload;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use {hardware::programmable::figures::programmable_times, montecarlo::workloads as bench};
