//! Uncertainty, tests and validation.

use crate::fields::{Fields, with_workers};
use crate::lifetimes::read_query;
use crate::output::{matrix, names, numbers, records};
use crate::settings::{members, one_member, parameter_sets};
use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::fit::Problem;
use mortmix_core::inference::bands::wald_band;
use mortmix_core::inference::bootstrap::{
    Replicate, Request, bootstrap, statistic_names, statistics,
};
use mortmix_core::inference::covariance::covariance;
use mortmix_core::inference::prediction::Query;
use mortmix_core::inference::premature_test::premature_test;
use mortmix_core::inference::profile::Region;
use mortmix_core::models::parameters::{Vector, vector};
use mortmix_core::series::{Member, bootstrap_each, bootstrap_linked};

/// The names of the parameters, and then e0.
fn terms(problem: &Problem) -> Robj {
    names(problem.model.parameters().iter().map(|parameter| parameter.name).chain(["e0"]))
}

/// A column for each interval, with the rows `lower` and `upper`.
fn interval_records(intervals: Vec<[f64; 2]>) -> Robj {
    records(intervals.into_iter().flatten(), &["lower", "upper"])
}

/// Runs `work` on the region of a fit. `fit` has its `settings`, `table` and `optima`.
fn with_region<T>(fit: &Fields, level: f64, work: impl FnOnce(&mut Region) -> T) -> Result<T> {
    let table = Fields::new(&fit.list("table"));
    let Member { settings, table, .. } = one_member(&fit.list("settings"), &table)?;
    let optima = parameter_sets(fit.numbers("optima"), &settings)?;
    Ok(work(&mut Region::new(&mut Problem::new(&settings, &table)?, &settings, &optima, level)))
}

/// One replicate after another, with NA for those that failed.
fn replicate_list(
    member: &Member,
    theta: &Vector,
    replicates: &[Option<Replicate>],
) -> Result<List> {
    let problem = Problem::new(&member.settings, &member.table)?;
    let estimate = statistics(&problem, theta);
    let missing = vec![f64::na(); estimate.len()];
    let rows =
        replicates.iter().flat_map(|one| one.as_ref().map_or(&missing, |one| &one.statistics));
    Ok(list!(
        names = statistic_names(&problem, theta),
        estimate = estimate,
        statistics = numbers(rows.copied()),
        failed = replicates.iter().map(Option::is_none).collect::<Vec<_>>(),
        rival_won = replicates
            .iter()
            .map(|one| one.as_ref().is_some_and(|one| one.rival_won))
            .collect::<Vec<_>>()
    ))
}

routines!(
    mod inference;

    /// NULL if the information has no inverse.
    fn rs_covariance(settings: List, table: Fields, theta: &[f64], level: f64) -> Result<_> {
        let member = one_member(&settings, &table)?;
        let mut problem = Problem::new(&member.settings, &member.table)?;
        let (terms, found) = (terms(&problem), covariance(&mut problem, &vector(theta), level));
        Ok(found.map_or(Robj::from(()), |found| {
            list!(
                matrix = matrix(found.matrix, terms.len(), &list!(&terms, &terms).into()),
                intervals = interval_records(found.intervals),
                near_bound = found.near_bound
            )
            .into()
        }))
    }

    /// For each of `terms`, a parameter or e0, the pieces of its interval.
    fn rs_profile(fit: Fields, terms: Vec<String>, level: f64) -> Result<_> {
        with_region(&fit, level, |region| {
            let parameters = region.problem.model.parameters();
            List::from_values(terms.iter().map(|term| {
                interval_records(match parameters.iter().position(|p| p.name == term) {
                    Some(i) => region.pieces(i),
                    None => region.band(&Query::AT_BIRTH),
                })
            }))
        })
    }

    /// The interval at each age of `query`; NULL if a fit with a reference has no covariance.
    fn rs_band(fit: Fields, query: Fields, level: f64) -> Result<_> {
        let query = read_query(&query)?;
        with_region(&fit, level, |region| {
            let top = region.points[0].at;
            let band = match region.problem.likelihood.prior {
                Some(_) => wald_band(region.problem, &top, &query, level),
                None => Some(region.band(&query)),
            };
            band.map_or(Robj::from(()), interval_records)
        })
    }

    /// `request` has `times`, `poisson`, `series`, the fields of [`crate::series::links`], and for each
    /// table a `seed` and its `optima`.
    fn rs_bootstrap(settings: List, tables: Fields, request: Fields, run: List) -> Result<_> {
        let members = members(&settings, &tables)?;
        let sets = |values: Robj| {
            parameter_sets(values.as_real_slice().unwrap_or_default(), &members[0].settings)
        };
        let optima = request.list("optima").values().map(sets).collect::<Result<Vec<_>>>()?;
        let (times, by_poisson) = (request.count("times"), request.flag("poisson"));
        let requests: Vec<Request> = (0..members.len())
            .map(|i| Request {
                times,
                seed: request.number("seed", i).unwrap_or(0.0) as u64,
                by_poisson,
                optima: &optima[i],
            })
            .collect();
        let links = crate::series::links(&request, &members)?;
        let replicates = with_workers(&run, |workers| {
            if !request.flag("series") {
                Ok(vec![bootstrap(&members[0].settings, &members[0].table, &requests[0], workers)?])
            } else if links.groups.is_empty() && links.populations.is_empty() {
                bootstrap_each(&members, &requests, workers)
            } else {
                bootstrap_linked(&members, &requests, &links, workers)
            }
        })?;
        let lists =
            (0..members.len()).map(|i| replicate_list(&members[i], &optima[i][0], &replicates[i]));
        Ok(List::from_values(lists.collect::<Result<Vec<_>>>()?))
    }

    fn rs_premature_test(
        settings: List,
        table: Fields,
        times: f64,
        seed: f64,
        run: List,
    ) -> Result<_> {
        let Member { settings, table, .. } = one_member(&settings, &table)?;
        let outcome = with_workers(&run, |workers| {
            premature_test(&settings, &table, times as usize, seed as u64, workers)
        })?;
        Ok(list!(statistic = outcome.statistic, simulated = outcome.simulated))
    }
);
