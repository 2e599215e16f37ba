//! The variance that an area's pooled rates pass on to the mixture that is fitted to their life table.

use super::matrix::{Column, Matrix, inverse, sandwich, square};
use super::schedule::{AGES, death_slopes};
use super::spline;
use crate::error::Result;
use crate::estimation::likelihood::Likelihood;
use crate::fit::{Problem, Settings};
use crate::models::Model;
use crate::models::parameters::{Space, Vector};
use crate::numerics::dense::jacobian;
use crate::numerics::workers::Workers;
use crate::table::Table;

pub struct PooledFit<'a> {
    /// They hold the shape that all areas share.
    pub settings: Settings,
    /// Rates at the single ages from the first to 110.
    pub table: Table<'a>,
    pub optimum: Vector,
    /// As in [`super::Area`].
    pub covariance: &'a [f64],
}

pub struct StandardErrors {
    /// Zero for a parameter that is held or on a bound.
    pub parameters: Vec<f64>,
    pub shares: Vec<f64>,
}

/// `None` where the pooled table does not tell the free parameters apart.
pub fn errors_of_each(
    areas: &[PooledFit],
    workers: &Workers,
) -> Result<Vec<Option<StandardErrors>>> {
    workers.each(areas.len(), |i, signals| signals.tick().map(|()| errors(&areas[i]).ok()))
}

/// By the delta method.
fn errors(area: &PooledFit) -> Result<StandardErrors> {
    let mut problem = Problem::new(&area.settings, &area.table)?;
    let (theta, space) = (area.optimum, problem.likelihood.space);
    let inside =
        |&i: &usize| space.natural_lower[i] < theta[i] && theta[i] < space.natural_upper[i];
    let free: Vec<usize> = (0..space.size).filter(inside).collect();

    problem.likelihood.value(&space.to_working(&theta));
    let of_spline = square(area.covariance);
    let covariance =
        sandwich(&parameter_slopes(&problem.likelihood, &free, area.table.mx)?, &of_spline);
    let mut parameters = vec![0.0; space.size];
    free.iter().zip(covariance.diag()).for_each(|(&i, variance)| parameters[i] = variance.sqrt());
    let of_shares = sandwich(&share_slopes(&*problem.model, &space, &theta, &free), &covariance);
    Ok(StandardErrors {
        parameters,
        shares: of_shares.diag().iter().map(|variance| variance.sqrt()).collect(),
    })
}

/// How the optimum moves with the spline's values: the inverse information times the change of the
/// score. `likelihood` was last evaluated at the optimum.
fn parameter_slopes(likelihood: &Likelihood, free: &[usize], mx: &[f64]) -> Result<Matrix> {
    let (classes, prediction) = (mx.len(), likelihood.prediction());
    let mut scores = Matrix::from_shape_fn((free.len(), classes), |(k, class)| {
        let probability = prediction.values[class];
        if probability > 1e-100 { prediction.jacobian[[free[k], class]] / probability } else { 0.0 }
    });
    let mut shares: Column =
        prediction.values[..classes].iter().map(|value| value.max(0.0)).collect();
    shares /= shares.sum();
    // Centring conditions on death at the table's ages.
    scores.rows_mut().into_iter().for_each(|mut row| row -= row.dot(&shares));
    let information = (&scores * &shares).dot(&scores.t());

    let first = AGES - classes;
    let rates = [&vec![0.0; first], mx].concat();
    let changes = scores
        .rows()
        .into_iter()
        .map(|row| spline::to_knots(&death_slopes(&rates, first, &row.to_vec()), first..AGES));
    Ok(inverse(&information)?.dot(&Matrix::from(changes.collect::<Vec<_>>())))
}

/// A row for each component, by differences.
fn share_slopes(model: &dyn Model, space: &Space, theta: &Vector, free: &[usize]) -> Matrix {
    let shares = |theta: &Vector| -> Vec<f64> {
        model.mixture(theta).iter().flat_map(|all| &all.parts).map(|part| part.weight).collect()
    };
    let step = |i: usize| 1e-6 * space.scales[i] * space.links[i].slope_and_bend(theta[i]).0;
    jacobian(theta, &shares(theta), free.iter().map(|&i| (i, [0.0, step(i)])), shares)
}
