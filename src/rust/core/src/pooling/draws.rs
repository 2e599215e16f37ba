//! Joint draws of the areas' rates. Within a draw, all areas of a pool have the same coefficients
//! and the same factor on their prior covariance.

use super::kinds::ORDINARY;
use super::matrix::{Column, Matrix, square};
use super::regression::Row;
use super::schedule::{AGES, class_rate, expectancies, scaled, with_expectancies};
use super::spline::{self, SIZE};
use crate::error::Result;
use crate::numerics::dense::cholesky;
use crate::numerics::workers::{Signals, Stream, Workers, in_parallel, stream};
use crate::table::Table;
use rand::RngExt;
use rand_distr::StandardNormal;

/// What the draws of one pool need. Matrices stand row by row, and one after another.
pub struct PoolPosterior {
    pub standard: Vec<f64>,
    /// The prior covariance of each kind of area.
    pub kind_covariances: Vec<f64>,
    pub coefficient_covariance: Vec<f64>,
}

/// What the draws of one area need. The first three have an element for each kind.
pub struct AreaPosterior {
    pub probabilities: Vec<f64>,
    pub modes: Vec<f64>,
    pub shrinkages: Vec<f64>,
    /// How the ordinary mode moves with one standard deviation of the common factor.
    pub by_factor: Vec<f64>,
    pub covariates: Vec<f64>,
}

pub struct DrawnArea<'a> {
    pub own: AreaPosterior,
    /// Its pooled rates.
    pub table: Table<'a>,
    /// Its place among all areas, which picks its random numbers.
    pub place: usize,
}

pub struct DrawnPool<'a> {
    pub common: PoolPosterior,
    pub areas: Vec<DrawnArea<'a>>,
    pub place: usize,
}

pub struct Request<'a> {
    pub count: usize,
    pub seed: u64,
    pub ages: &'a [usize],
    /// Whether to give the rates of the classes that start at `ages`, or the life expectancies.
    pub rates: bool,
}

/// For each area, the values of one draw after another.
pub fn draw_pool(pool: &DrawnPool, request: &Request, workers: &Workers) -> Result<Vec<Vec<f64>>> {
    workers.run(|signals| {
        let rng = &mut stream(request.seed, 2 * pool.place);
        let root = lower_root(&square(&pool.common.coefficient_covariance));
        let draw = |_| signals.check().map(|()| (normal(&root, rng), rng.sample(StandardNormal)));
        let shared: Vec<_> = (0..request.count).map(draw).collect::<Result<_>>()?;
        let of_area = |i: usize| draw_area(&pool.areas[i], &pool.common, &shared, request, signals);
        in_parallel(pool.areas.len(), of_area)
    })
}

/// `shared` has each draw's error of the coefficients, and its factor as a standard normal.
fn draw_area(
    area: &DrawnArea,
    common: &PoolPosterior,
    shared: &[(Column, f64)],
    request: &Request,
    signals: &Signals,
) -> Result<Vec<f64>> {
    let (own, rng) = (&area.own, &mut stream(request.seed, 2 * area.place + 1));
    let (row, by_factor) = (Row::new(&own.covariates), ndarray::aview1(&own.by_factor));
    let shrinkages: Vec<Matrix> = own.shrinkages.chunks(SIZE * SIZE).map(square).collect();
    let roots: Vec<Matrix> = (shrinkages.iter().zip(common.kind_covariances.chunks(SIZE * SIZE)))
        .map(|(shrinkage, prior)| lower_root(&shrinkage.dot(&square(prior))))
        .collect();
    // The quick life table of the draws lacks the rule for infants. This puts its effect back.
    let first = AGES - area.table.mx.len();
    let estimate = [&common.standard[..first], area.table.mx].concat();
    let (exact, quick) =
        (with_expectancies(&area.table, &estimate, first)?.ex, expectancies(&estimate));

    let mut values = Vec::with_capacity(shared.len() * request.ages.len());
    for (coefficients, factor) in shared {
        signals.tick()?;
        let mut left: f64 = rng.random();
        let is_drawn = |probability: &f64| {
            left -= probability;
            left < 0.0
        };
        let kind = own.probabilities.iter().position(is_drawn).unwrap_or(roots.len() - 1);
        let mut spline = normal(&roots[kind], rng)
            + shrinkages[kind].dot(&row.times(coefficients))
            + ndarray::aview1(&own.modes[kind * SIZE..][..SIZE]);
        if kind == ORDINARY {
            spline.scaled_add(*factor, &by_factor);
        }
        let rates = scaled(&common.standard, &spline::at_ages(&spline));
        if request.rates {
            let classes = request.ages.iter().zip(request.ages[1..].iter().chain(&[AGES]));
            values
                .extend(classes.map(|(&from, &to)| class_rate(&rates, from..to, &mut [0.0; AGES])));
        } else {
            let ex = expectancies(&rates);
            values
                .extend(request.ages.iter().map(|&age| ex[age] + exact[age - first] - quick[age]));
        }
    }
    Ok(values)
}

fn lower_root(covariance: &Matrix) -> Matrix {
    square(&cholesky(covariance.iter().copied().collect(), covariance.nrows(), 1e-12))
        .reversed_axes()
}

fn normal(root: &Matrix, rng: &mut Stream) -> Column {
    root.dot(&Column::from_shape_simple_fn(root.nrows(), || rng.sample(StandardNormal)))
}
