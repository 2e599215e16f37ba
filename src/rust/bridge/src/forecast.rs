//! Forecasts, what is read off them, and backtests.

use crate::fields::{Fields, each_fields, with_workers};
use crate::output::{labelled, names, numbers};
use crate::settings::members;
use crate::tables::stacked_life_tables;
use extendr_api::prelude::*;
use mortmix_core::error::Result;
use mortmix_core::forecast::backtest::{Case, backtest};
use mortmix_core::forecast::paths::{Request, simulate};
use mortmix_core::forecast::{
    Ages, Forecast, HeldMixture, Population, Projection, Trend, Uncertainty, Variances, World,
    ends_of, forecast,
};
use mortmix_core::models::parameters::vector;
use mortmix_core::series::Member;

/// Reads each of R's lists of `settings` and `tables`, and runs `work` on their members.
fn with_members<T>(
    lists: &List,
    work: impl FnOnce(&[Fields], &[Vec<Member>]) -> Result<T>,
) -> Result<T> {
    let fields = each_fields(lists);
    let tables: Vec<Fields> = fields.iter().map(|one| Fields::new(&one.list("tables"))).collect();
    let all =
        fields.iter().zip(&tables).map(|(one, tables)| members(&one.list("settings"), tables));
    work(&fields, &all.collect::<Result<Vec<_>>>()?)
}

/// The first `learning` tables of each are learnt from.
fn populations<'a>(fields: &'a [Fields], members: &'a [Vec<Member<'a>>]) -> Vec<Population<'a>> {
    let population = |(one, members): (&'a Fields, &'a Vec<Member>)| Population {
        members: &members[..one.count("learning")],
        horizon: one.count("horizon"),
        world: World {
            levels: one.numbers("level"),
            gains: one.numbers("gain"),
            trend_sd: one.numbers("trend_sd"),
            setback: one.numbers("setback"),
            correlation: one.numbers("correlation"),
            age_sd: one.numbers("age_sd"),
            ages: one.numbers("standard_ages"),
            log_hazards: one.numbers("standard"),
        },
        family: one.count("family"),
        label: one.text("label"),
    };
    fields.iter().zip(members).map(population).collect()
}

fn trend_of(by_world: bool) -> Trend {
    if by_world { Trend::World } else { Trend::Series }
}

fn forecast_list(Forecast { projection, estimates, past, shock }: Forecast) -> List {
    let (size, uncertainty) = (projection.model.space.size, &projection.uncertainty);
    let Variances { start, walk, drift, trend } = uncertainty.variances;
    let Uncertainty { noise, deaths, setback, correlation, age_sd, .. } = *uncertainty;
    list!(
        age = &projection.ages.limits[..projection.ages.classes()],
        mx = projection.rates.concat(),
        terms = names(projection.model.term_names.iter().map(String::as_str)),
        estimates = estimates,
        past = past,
        shock = shock,
        state = list!(
            thetas = numbers(projection.thetas.iter().flat_map(|theta| &theta[..size]).copied()),
            spread = labelled([noise, deaths, setback, correlation, age_sd], &names(SPREAD)),
            variances = labelled([start, walk, drift, trend], &names(VARIANCES))
        )
    )
}

const VARIANCES: [&str; 4] = ["start", "walk", "drift", "trend"];
const SPREAD: [&str; 5] = ["noise", "deaths", "setback", "correlation", "age_sd"];

/// Each of `lists` has the `state` of a [`forecast_list`], and its rates as `tables`.
fn projections(lists: &List) -> Result<Vec<Projection>> {
    let projection = |(fields, years): (&Fields, &Vec<Member>)| {
        let (first, model) = (&years[0], HeldMixture::new(&years[0].settings)?);
        let factor =
            |name| fields.numbers(name).chunks(model.free.len()).map(<[f64]>::to_vec).collect();
        let [start, walk, drift, trend] = std::array::from_fn(|i| fields.numbers("variances")[i]);
        // Release 1.1.0 saved two factors, and no `spread`.
        let [noise, deaths, setback, correlation, age_sd] =
            std::array::from_fn(|i| fields.numbers("spread").get(i).copied().unwrap_or(0.0));
        Ok(Projection {
            ages: Ages::of(&first.table, first.table.limits(true)?),
            origin: first.time - 1.0,
            family: fields.count("family"),
            rates: years.iter().map(|year| year.table.mx.to_vec()).collect(),
            thetas: fields.numbers("thetas").chunks(model.space.size).map(vector).collect(),
            uncertainty: Uncertainty {
                noise,
                deaths,
                setback,
                correlation,
                age_sd,
                saved_factors: fields.get("lasting").map(|_| ["noise", "lasting"].map(factor)),
                variances: Variances { start, walk, drift, trend },
            },
            model,
        })
    };
    with_members(lists, |fields, members| fields.iter().zip(members).map(projection).collect())
}

routines!(
    mod forecast;

    fn rs_forecast(lists: List, by_world: bool, levels: &[f64], run: List) -> Result<_> {
        let forecasts = with_members(&lists, |fields, members| {
            let (populations, ends) = (populations(fields, members), ends_of(levels));
            with_workers(&run, |workers| forecast(&populations, trend_of(by_world), &ends, workers))
        })?;
        Ok(List::from_values(forecasts.into_iter().map(forecast_list)))
    }

    /// Columns by population, path, and year or cohort: one for each term, or a single one, also by
    /// class. For cohorts, `observed` has each population's tables.
    fn rs_forecast_paths(lists: List, observed: List, request: Fields, run: List) -> Result<_> {
        let projections = projections(&lists)?;
        let mut batches = with_members(&observed, |_, observed| {
            let request = Request {
                paths: request.count("paths"),
                seed: request.number("seed", 0).unwrap_or(0.0) as u64,
                rates: request.flag("rates"),
                cohorts: request.numbers("cohort"),
                observed,
            };
            with_workers(&run, |workers| simulate(&projections, &request, workers))
        })?;
        let count = batches[0].len();
        let column = |j: usize| {
            let parts: Vec<_> =
                batches.iter_mut().map(|batch| std::mem::take(&mut batch[j])).collect();
            Robj::from(parts.concat())
        };
        Ok(List::from_values((0..count).map(column).collect::<Vec<_>>()))
    }

    /// By population and then by year; or by cohort, if there are `cohorts`, for which `observed` has
    /// each population's tables. With a level, `ends` has the two ends of `ex` and of `mx` for each row.
    fn rs_forecast_tables(lists: List, observed: List, request: Fields, run: List) -> Result<_> {
        let projections = projections(&lists)?;
        let (cohorts, breaks) = (request.numbers("cohort"), request.numbers("breaks"));
        let ends = ends_of(request.numbers("level"));
        let tables = with_members(&observed, |_, members| {
            with_workers(&run, |workers| {
                workers.each(projections.len(), |i, signals| {
                    signals.tick()?;
                    let observed = members.get(i).map_or(&[][..], Vec::as_slice);
                    projections[i].tables(observed, cohorts, breaks, &ends)
                })
            })
        })?;
        let (mut all_ends, none) = (Vec::<f64>::new(), vec![f64::NAN; 2 * ends.len()]);
        let lives = tables.into_iter().flatten().map(|table| {
            all_ends.extend(table.as_ref().map_or(&none, |table| &table.ends));
            table.map(|table| table.life)
        });
        Ok(list!(stack = stacked_life_tables(&lives.collect::<Vec<_>>()), ends = all_ends))
    }

    /// The longest horizon that the table of `cohort` needs in any population.
    fn rs_cohort_horizon(lists: List, cohort: f64) -> Result<_> {
        Ok(projections(&lists)?.iter().map(|one| one.horizon_for(cohort)).fold(0.0, f64::max))
    }

    /// The tables after the first `learning` are the targets.
    fn rs_backtest(lists: List, by_world: bool, levels: &[f64], run: List) -> Result<_> {
        let cases = with_members(&lists, |fields, members| {
            let later = members.iter().zip(fields).map(|(own, one)| &own[one.count("learning")..]);
            let targets: Vec<&[Member]> = later.collect();
            with_workers(&run, |workers| {
                backtest(
                    &populations(fields, members),
                    &targets,
                    trend_of(by_world),
                    levels,
                    workers,
                )
            })
        })?;
        let column = |of: fn(&Case) -> f64| numbers(cases.iter().map(of));
        Ok(list!(
            population = column(|case| case.population as f64 + 1.0),
            time = column(|case| case.time),
            method = names(cases.iter().map(|case| case.method)),
            observed = column(|case| case.observed),
            log_rate_error = column(|case| case.log_rate_error),
            estimates = numbers(cases.iter().flat_map(|case| case.expectancy.clone()))
        ))
    }
);
