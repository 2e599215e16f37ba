//! Random futures of a population.

use super::ages::Survival;
use super::mixture::Term;
use super::projection::Projection;
use super::uncertainty::draw_scale;
use crate::error::Result;
use crate::models::parameters::Link;
use crate::numerics::dense::inner;
use crate::numerics::vector::{Kernel, Lanes, dispatch, exp_of_negative};
use crate::numerics::workers::{Workers, stream};
use rand::RngExt;
use rand_distr::StandardNormal;

/// The paths of one job, which are worked side by side in lanes.
const BATCH: usize = 64;

/// No path's log rate passes this: a life expectancy of under three weeks.
const HIGHEST_LOG_RATE: f64 = 3.0;

pub struct Request {
    pub paths: usize,
    pub seed: u64,
    /// Whether the rates are wanted, or else life expectancy and then the mixture's terms.
    pub rates: bool,
}

/// What the paths of one year have in common.
struct Year {
    log_rates: Vec<f64>,
    rate_slopes: Vec<Vec<f64>>,
    survival: Survival,
    /// With their values on the working scale.
    terms: Vec<Term>,
    term_slopes: Vec<Vec<f64>>,
}

/// Batches in the order of population and path. Each has a column for each term, by path and year;
/// or one of rates, by path, year and class.
pub fn simulate(
    projections: &[Projection],
    request: &Request,
    workers: &Workers,
) -> Result<Vec<Vec<Vec<f64>>>> {
    let years = workers.each(projections.len(), |i, signals| {
        signals.check()?;
        (1..=projections[i].horizon())
            .map(|ahead| Year::new(&projections[i], ahead))
            .collect::<Result<Vec<_>>>()
    })?;
    let batches = request.paths.div_ceil(BATCH);
    workers.each(projections.len() * batches, |job, signals| {
        let (population, first) = (job / batches, job % batches * BATCH);
        let (projection, years) = (&projections[population], &years[population]);
        let draw = |path: usize| {
            signals.tick()?;
            // The sexes of a family share the stream of lasting departures.
            let streams = [2 * projection.family, 2 * population + 1];
            Ok(departures(
                projection,
                request.seed,
                streams.map(|k| 2 * projections.len() * path + k),
            ))
        };
        let paths: Vec<_> =
            (first..request.paths.min(first + BATCH)).map(draw).collect::<Result<_>>()?;
        Ok(if request.rates { vec![rates(years, &paths)] } else { terms(years, &paths) })
    })
}

impl Year {
    fn new(projection: &Projection, ahead: usize) -> Result<Self> {
        let (rates, theta) = (&projection.rates[ahead - 1], &projection.thetas[ahead - 1]);
        let working = |term: Term| Term { value: term.link.to_working(term.value), ..term };
        Ok(Year {
            log_rates: rates.iter().map(|rate| rate.ln()).collect(),
            rate_slopes: projection.rate_slopes(ahead),
            survival: Survival::near(&projection.ages.life_table(rates)?),
            terms: projection.model.terms(theta).into_iter().map(working).collect(),
            term_slopes: projection.model.term_slopes(theta),
        })
    }
}

/// The departures of the free parameters, one year after another.
fn departures(projection: &Projection, seed: u64, [shared, own]: [usize; 2]) -> Vec<f64> {
    let (uncertainty, size) = (&projection.uncertainty, projection.model.free.len());
    let (mut shared, mut own) = (stream(seed, shared), stream(seed, own));
    let scale = draw_scale(&mut shared);
    let (mut path, mut walk) =
        (vec![0.0; size * projection.horizon()], vec![0.0; projection.horizon()]);
    for j in 0..size {
        // A stream for each parameter keeps the sexes in step when their horizons differ.
        uncertainty.variances.draw(&mut stream(shared.random(), 0), &mut walk);
        for (year, lasting) in path.chunks_exact_mut(size).zip(&walk) {
            let noise: f64 = own.sample(StandardNormal);
            for i in j..size {
                year[i] +=
                    scale * (uncertainty.lasting[i][j] * lasting + uncertainty.noise[i][j] * noise);
            }
        }
    }
    path
}

fn rates(years: &[Year], paths: &[Vec<f64>]) -> Vec<f64> {
    let mut rates = Vec::with_capacity(paths.len() * years.len() * years[0].log_rates.len());
    for path in paths {
        for (year, departure) in years.iter().zip(path.chunks_exact(path.len() / years.len())) {
            let moved = year.log_rates.iter().zip(&year.rate_slopes);
            rates.extend(moved.map(|(centre, slopes)| {
                (centre + inner(slopes, departure)).min(HIGHEST_LOG_RATE).exp()
            }));
        }
    }
    rates
}

fn terms(years: &[Year], paths: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let (horizon, size) = (years.len(), paths[0].len() / years.len());
    let mut columns = vec![vec![0.0; paths.len() * horizon]; 1 + years[0].terms.len()];
    let mut by_parameter = vec![[0.0; BATCH]; size];
    for (t, year) in years.iter().enumerate() {
        let shares = year.terms.iter().take_while(|term| term.link == Link::Logit).count();
        for (p, path) in paths.iter().enumerate() {
            let (departure, row) = (&path[t * size..][..size], p * horizon + t);
            by_parameter.iter_mut().zip(departure).for_each(|(lanes, value)| lanes[p] = *value);
            for ((term, slopes), column) in
                year.terms.iter().zip(&year.term_slopes).zip(&mut columns[1..])
            {
                column[row] = term.link.to_natural(term.value + inner(slopes, departure));
            }
            let total: f64 = columns[1..=shares].iter().map(|column| column[row]).sum();
            columns[1..=shares].iter_mut().for_each(|column| column[row] /= total);
        }
        let expectancies = dispatch(Expectancies { year, departures: &by_parameter });
        (0..paths.len()).for_each(|p| columns[0][p * horizon + t] = expectancies[p]);
    }
    columns
}

/// Life expectancy in one year of each path of a batch.
struct Expectancies<'a> {
    year: &'a Year,
    departures: &'a [[f64; BATCH]],
}

impl Kernel for Expectancies<'_> {
    type Output = [f64; BATCH];

    #[inline(always)]
    fn run<V: Lanes>(self) -> [f64; BATCH] {
        let (year, mut expectancies) = (self.year, [0.0; BATCH]);
        let (open, highest) = (year.log_rates.len() - 1, V::splat(HIGHEST_LOG_RATE.exp()));
        for class in (0..=open).rev() {
            for at in (0..BATCH).step_by(V::WIDTH) {
                let mut below = V::splat(HIGHEST_LOG_RATE - year.log_rates[class]);
                for (slope, departure) in year.rate_slopes[class].iter().zip(self.departures) {
                    below = V::load(departure, at).times_plus(V::splat(-slope), below);
                }
                let rate = highest * exp_of_negative(below.at_least(V::splat(0.0)));
                let expectancy = match class == open {
                    true => V::splat(1.0) / rate,
                    false => year.survival.step_back(class, rate, V::load(&expectancies, at)),
                };
                expectancy.store(&mut expectancies, at);
            }
        }
        expectancies
    }
}
