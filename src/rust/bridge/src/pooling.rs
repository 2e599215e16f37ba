//! Small areas that borrow from each other.

use crate::fields::{Fields, each_fields, with_workers};
use crate::output::{failure, numbers};
use crate::settings::{members, parameter_sets};
use crate::table_input::tables;
use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::pooling::components::{PooledFit, errors_of_each};
use mortmix_core::pooling::draws::{
    AreaPosterior, DrawnArea, DrawnPool, PoolPosterior, Request, draw_pool,
};
use mortmix_core::pooling::{
    Area, Covariates, Pool, Pooled, SPLINE_SIZE, mixture_quantile, pool_each,
};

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
        notes = area.notes.clone(),
        borrowed = area.borrowed,
        outlier = area.outlier,
        kind_ex = &area.kind_ex[..],
        kind_ex_se = &area.kind_ex_se[..],
        probabilities = &area.draws.probabilities[..],
        modes = &area.draws.modes[..],
        shrinkages = &area.draws.shrinkages[..],
        by_factor = &area.draws.by_factor[..],
        covariates = &area.draws.covariates[..]
    )
}

fn pool_list(pooled: &Pooled) -> List {
    list!(
        first_age = pooled.first_age as f64,
        mx = &pooled.centre.mx[..],
        ex = &pooled.centre.ex[..],
        spread = pooled.spread,
        effect = numbers(pooled.effects.iter().map(|effect| effect[0])),
        effect_se = numbers(pooled.effects.iter().map(|effect| effect[1])),
        converged = pooled.converged,
        standard = &pooled.draws.standard[..],
        kind_covariances = &pooled.draws.kind_covariances[..],
        coefficient_covariance = &pooled.draws.coefficient_covariance[..],
        areas = each_or_failure(&pooled.areas, area_list)
    )
}

fn whole_numbers(values: &[f64]) -> Vec<usize> {
    values.iter().map(|&value| value as usize).collect()
}

/// From a [`pool_list`].
fn pool_posterior(pool: &Fields) -> PoolPosterior {
    let [standard, kind_covariances, coefficient_covariance] =
        ["standard", "kind_covariances", "coefficient_covariance"]
            .map(|name| pool.numbers(name).to_vec());
    PoolPosterior { standard, kind_covariances, coefficient_covariance }
}

/// From an [`area_list`].
fn area_posterior(area: &Fields) -> AreaPosterior {
    let [probabilities, modes, shrinkages, by_factor, covariates] =
        ["probabilities", "modes", "shrinkages", "by_factor", "covariates"]
            .map(|name| area.numbers(name).to_vec());
    AreaPosterior { probabilities, modes, shrinkages, by_factor, covariates }
}

routines!(
    mod pooling;

    /// `pools` has the `pool` of each table and, if there are `standards`, the `standard` of each pool.
    /// Both count from 1. It has the `covariates` of each pool, and may have the range `suppressed`.
    fn rs_pool_rates(counts: Fields, pools: Fields, standards: Fields, run: List) -> Result<_> {
        let outside =
            if pools.numbers("standard").is_empty() { Vec::new() } else { tables(&standards)? };
        let designs = each_fields(&pools.list("covariates"));
        let suppressed = pools.numbers("suppressed").try_into().ok();
        let standard = |k| pools.number("standard", k).map(|row| outside[row as usize - 1]);
        let mut grouped: Vec<Pool> = Vec::new();
        for (k, design) in designs.iter().enumerate() {
            let [terms, values, contrasts] =
                ["terms", "values", "contrasts"].map(|name| design.numbers(name));
            let covariates = Covariates { terms: whole_numbers(terms), values, contrasts };
            grouped.push(Pool { areas: Vec::new(), standard: standard(k), covariates, suppressed });
        }
        for (table, &k) in tables(&counts)?.into_iter().zip(pools.numbers("pool")) {
            grouped[k as usize - 1].areas.push(table);
        }
        let pooled = with_workers(&run, |workers| pool_each(&grouped, workers))?;
        Ok(each_or_failure(&pooled, pool_list))
    }

    /// A quantile of life expectancy in each of the `rows` of `areas` (from 1), at the age that lies
    /// `before_last` years below the last.
    fn rs_pool_quantiles(
        areas: List,
        rows: &[f64],
        before_last: &[f64],
        probability: f64,
    ) -> Result<_> {
        let areas = each_fields(&areas);
        Ok(numbers(rows.iter().zip(before_last).map(|(&row, &before)| {
            let [weights, ex, errors] = ["probabilities", "kind_ex", "kind_ex_se"]
                .map(|name| areas[row as usize - 1].numbers(name));
            let at = |kind: usize| (kind + 1) * (ex.len() / weights.len()) - 1 - before as usize;
            let parts: Vec<_> =
                (0..weights.len()).map(|k| [weights[k], ex[at(k)], errors[at(k)]]).collect();
            mixture_quantile(&parts, probability)
        })))
    }

    /// The draws of some `areas` of one `pool`, one area after another. `request` has the places of
    /// the `pool` and of the areas among all, and `nsim`, `seed`, `ages` and the flag `rates`.
    fn rs_pool_draws(
        pool: Fields,
        areas: List,
        rates: Fields,
        request: Fields,
        run: List,
    ) -> Result<_> {
        let [places, ages] = ["places", "ages"].map(|name| whole_numbers(request.numbers(name)));
        let areas = (each_fields(&areas).iter().zip(tables(&rates)?).zip(places))
            .map(|((area, table), place)| DrawnArea { own: area_posterior(area), table, place })
            .collect();
        let pool = DrawnPool { common: pool_posterior(&pool), areas, place: request.count("pool") };
        let (count, seed) = (request.count("nsim"), request.count("seed") as u64);
        let request = Request { count, seed, ages: &ages, rates: request.flag("rates") };
        Ok(with_workers(&run, |workers| draw_pool(&pool, &request, workers))?.concat())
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
