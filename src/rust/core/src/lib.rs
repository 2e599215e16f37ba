//! Mixture models and laws of mortality, and their estimation. There is no R in this crate.
//!
//! The modules are listed in layers: each uses only those above it.

pub mod error;
pub mod vector;

pub mod special;

pub mod distributions;

pub mod multinomial;
pub mod observations;
pub mod parameters;

pub mod models;

pub mod likelihood;

pub mod optimiser;

pub mod em;
pub mod reference;
pub mod search;
pub mod table;
pub mod workers;

pub mod fit;

pub mod covariance;
pub mod cross_validation;
pub mod profile;
pub mod resampling;
pub mod smoothing;

pub mod bootstrap;
pub mod causes;
pub mod premature_test;
pub mod series;
