//! Many tables, each on its own.

use crate::error::Result;
use crate::fit::{Fit, Settings, fit};
use crate::numerics::workers::Workers;
use crate::table::Table;

pub struct Member<'a> {
    pub settings: Settings,
    pub table: Table<'a>,
    pub time: f64,
}

/// A table that cannot be fitted has its error in its place.
pub fn fit_each(members: &[Member], workers: &Workers) -> Result<Vec<Result<Fit>>> {
    workers.each(members.len(), |i, signals| {
        signals.tick()?;
        Ok(fit(&members[i].settings, &members[i].table))
    })
}
