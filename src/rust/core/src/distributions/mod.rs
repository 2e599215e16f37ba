//! Distributions of the age at death.

pub mod component;
pub mod infant;
pub mod lifetime;
pub mod mixture;
pub mod skew_normal;
pub mod skew_normal_classes;
pub mod summary;
