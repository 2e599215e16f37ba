//! Arithmetic, special functions, random numbers and threads.

pub mod blocks;
pub mod dense;
pub mod multinomial;
pub mod order;
pub mod special;
pub mod vector;
pub mod workers;
