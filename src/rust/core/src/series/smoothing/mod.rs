//! The years of one population, estimated together.
//!
//! The sum of their log-likelihoods, each per 100,000 deaths or for its real deaths, is penalised by
//! strength UNIT (sqrt(CALM^2 + d^2) - CALM) for every parameter and pair of neighbouring years,
//! where d is the change in scaled units over the square root of the years between them. That is
//! quadratic for small changes and linear for large ones, so noise is smoothed and shocks stay.

mod chain;
mod smoother;
mod years;

pub use smoother::Smoother;
pub use years::Ties;
