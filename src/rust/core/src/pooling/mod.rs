//! Death rates of small areas, by partial pooling.
//!
//! An area's log death rates are those of a standard plus a linear spline in age. The splines of
//! one pool have a prior with heavy tails, whose mean depends on the areas' covariates, and which
//! is estimated from the areas. The mixture comes afterwards, to split each area's life table into
//! [`components`], so that its misfit never reaches the rates.

mod classes;
pub mod components;
mod counts;
pub mod draws;
mod hierarchy;
mod kinds;
mod matrix;
mod pools;
mod regression;
mod results;
mod schedule;
mod spline;
mod standard;
mod variances;

pub use kinds::mixture_quantile;
pub use pools::{Pool, pool_each};
pub use regression::Covariates;
pub use results::{Area, Pooled};
pub use schedule::Rates;
pub use spline::SIZE as SPLINE_SIZE;
