//! Reading users' files.
//!
//! `input` gives a file's bytes, and `source` chooses their reader: `arrays` for binary formats, `memory` for text that
//! has a grammar, and `loose` for all other text. `frames` and `indices` are what the rest of the crate calls.

#[macro_use]
mod fault;
#[macro_use]
mod pattern;

mod aff3ct;
mod arrays;
pub(crate) mod format;
pub(crate) mod frames;
#[cfg(all(test, feature = "cli"))]
pub(crate) mod fuzz;
pub(crate) mod indices;
mod input;
pub(crate) mod json;
pub(crate) mod limits;
pub(crate) mod loose;
mod memory;
mod notes;
pub(crate) mod number;
mod numbering;
mod radix;
pub(crate) mod reading;
mod scale;
mod sidecar;
mod source;
#[cfg(all(test, feature = "cli"))]
mod spellings;
pub(crate) mod text;
mod words;

use self::fault::{Fault, Result};
use self::input::Input;
pub(crate) use self::input::without_gz;
use self::notes::Notes;
use self::reading::{Content, Layout, Part, Port, Radix, Reading, Wanted};
use self::text::{Lines, quote};
use self::words::Words;
