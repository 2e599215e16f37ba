//! Measures of lifespan, and decompositions of their gaps.

mod class;
mod curves;
pub mod gap;
mod integrals;
pub mod lifespan;
mod parts;
pub mod population;
