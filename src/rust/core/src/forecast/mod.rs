//! Forecasts of death rates, their uncertainty, and the usual methods to compare them with.
//!
//! A population's history is reduced to a starting point and trends (`learning`), which are
//! pooled and carried forward (`pool`) into a [`Projection`]. Intervals, paths and cohort
//! tables are all read off that projection.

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
mod slopes;
mod smoothing;
mod uncertainty;
mod variances;

pub use ages::Ages;
pub use central::{Forecast, Population, forecast};
pub use mixture::HeldMixture;
pub use projection::Projection;
pub use uncertainty::Uncertainty;
pub use variances::Variances;

/// A year's weight in the recent trend is this share of the next year's. A population's departure
/// from the others' recent trend fades at the same pace, and so does any rise in a rate.
const MEMORY: f64 = 0.8;

/// What is left after a year of the difference between the recent trend and the long-run one, and
/// of any other change of trend.
const PERSISTENCE: f64 = 0.97;
