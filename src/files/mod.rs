//! Reading users' files and writing ours.

mod binary;
pub(crate) mod frames;
#[cfg(test)]
pub(crate) mod fuzz;
pub(crate) mod indices;
pub(crate) mod json;
pub(crate) mod output;
pub(crate) mod rows;
pub(crate) mod text;
