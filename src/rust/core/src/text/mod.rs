//! Splitting text files into cells, and reading numbers.

pub mod decode;
pub mod fold;
pub mod grid;
pub mod keys;
pub mod numbers;
pub mod separator;
mod split;
