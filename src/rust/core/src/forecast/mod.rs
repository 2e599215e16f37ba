//! Forecasts of death rates, their uncertainty, and the usual methods to compare them with.
//!
//! A population's history is reduced to a starting point and trends (`learning`), which fade
//! into the world's (`world`) or the series' (`pool`). Intervals, paths and cohort tables are all
//! read off the resulting [`Projection`]. The vignette "Methods" gives each constant's source.

mod ages;
pub mod backtest;
mod baselines;
mod central;
mod coherence;
mod cohort;
mod history;
pub mod intervals;
mod learning;
mod mixture;
pub mod paths;
mod pool;
mod projection;
mod response;
mod shock;
mod slopes;
mod smoothing;
mod uncertainty;
mod variances;
mod world;

pub use ages::Ages;
pub use central::{Forecast, Population, Trend, forecast};
pub use mixture::HeldMixture;
pub use projection::Projection;
pub use uncertainty::{Uncertainty, ends_of};
pub use variances::Variances;
pub use world::World;

/// A year's weight in the recent trend is this share of the next year's. A population's departure
/// from the world's or the others' trend fades at the same pace, and so does any rise in a rate.
const MEMORY: f64 = 0.8;

/// What is left after a year of the difference between the recent trend and the long-run one, and
/// of any other change of trend.
const PERSISTENCE: f64 = 0.97;

/// So many years together stand for the rates of one time.
const RECENT_YEARS: usize = 3;

/// From this age on, rates rise smoothly with age.
const MIDDLE_AGE: f64 = 40.0;
