//! Laws of mortality. Each is its hazard and cumulative hazard, and gets its derivatives from dual
//! numbers. The two that need many climbs also have theirs written out, for vector lanes.

mod classes;
mod exponential;
mod formula;
mod gompertz_exponential;
mod gompertz_exponential_lanes;
mod heligman_pollard;
mod heligman_pollard_lanes;
mod law;
mod lifetime;
mod logistic;
mod model;
mod starts;
#[cfg(test)]
mod tests;
mod yearly_rates;
mod yearly_shares;
mod years;

pub use exponential::{Gompertz, Makeham, Siler, Weibull};
pub use gompertz_exponential::GompertzExponential;
pub use heligman_pollard::HeligmanPollard;
pub use law::Law;
pub use logistic::{Beard, Kannisto, Perks};
pub(super) use model::boxed;
