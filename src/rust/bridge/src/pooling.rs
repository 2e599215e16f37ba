//! Small areas that lean on each other.

use crate::fields::{Fields, with_workers};
use crate::output::failure;
use crate::settings::{members, parameter_sets};
use crate::table_input::tables;
use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::pooling::components::{PooledFit, errors_of_each};
use mortmix_core::pooling::{Area, Pool, Pooled, SPLINE_SIZE, pool_each};

fn each_or_failure<T>(results: &[Result<T>], write: impl Fn(&T) -> List) -> List {
    List::from_values(
        results
            .iter()
            .map(|result| result.as_ref().map_or_else(failure, |value| write(value).into())),
    )
}

fn area_list(area: &Area) -> List {
    list!(
        mx = &area.rates.mx[..],
        ex = &area.rates.ex[..],
        ex_se = &area.ex_se[..],
        limits = &area.limits[..],
        expected_deaths = &area.expected_deaths[..],
        covariance = &area.covariance[..],
        notes = area.notes.clone()
    )
}

fn pool_list(pooled: &Pooled) -> List {
    list!(
        first_age = pooled.first_age as f64,
        mx = &pooled.centre.mx[..],
        ex = &pooled.centre.ex[..],
        spread = pooled.spread,
        areas = each_or_failure(&pooled.areas, area_list)
    )
}

routines!(
    mod pooling;

    /// `pools` has the `pool` of each table and, if there are `standards`, the `standard` of each pool.
    /// Both count from 1.
    fn rs_pool_rates(counts: Fields, pools: Fields, standards: Fields, run: List) -> Result<_> {
        let outside =
            if pools.numbers("standard").is_empty() { Vec::new() } else { tables(&standards)? };
        let count = pools.numbers("pool").iter().fold(0.0, |most, &k| k.max(most)) as usize;
        let standard = |k| pools.number("standard", k).map(|row| outside[row as usize - 1]);
        let mut grouped: Vec<Pool> =
            (0..count).map(|k| Pool { areas: Vec::new(), standard: standard(k) }).collect();
        for (table, &k) in tables(&counts)?.into_iter().zip(pools.numbers("pool")) {
            grouped[k as usize - 1].areas.push(table);
        }
        let pooled = with_workers(&run, |workers| pool_each(&grouped, workers))?;
        Ok(each_or_failure(&pooled, pool_list))
    }

    /// `areas` has the `optimum` and the spline's `covariance` of one table after another. A table that
    /// has no standard errors gets `NULL`.
    fn rs_pool_errors(settings: List, rates: Fields, areas: Fields, run: List) -> Result<_> {
        let members = members(&settings, &rates)?;
        let optima = parameter_sets(areas.numbers("optimum"), &members[0].settings)?;
        let covariances = areas.numbers("covariance").chunks(SPLINE_SIZE * SPLINE_SIZE);
        let fits: Vec<PooledFit> = (members.into_iter().zip(optima).zip(covariances))
            .map(|((member, optimum), covariance)| PooledFit {
                settings: member.settings,
                table: member.table,
                optimum,
                covariance,
            })
            .collect();
        let errors = with_workers(&run, |workers| errors_of_each(&fits, workers))?;
        Ok(List::from_values(errors.into_iter().map(|errors| match errors {
            Some(errors) => list!(parameters = errors.parameters, shares = errors.shares).into(),
            None => Robj::from(()),
        })))
    }
);
