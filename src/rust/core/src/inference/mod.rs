//! How sure a fit is, and how well it predicts.

pub mod bands;
pub mod bootstrap;
pub mod candidates;
pub mod completion;
pub mod covariance;
pub mod cross_validation;
pub mod prediction;
pub mod premature_test;
pub mod profile;
pub mod resampling;
pub mod rivals;
