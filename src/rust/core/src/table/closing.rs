//! The oldest ages of a table whose own rates give out: a law fitted to them, by default
//! Kannisto's as in the HMD's protocol.

use crate::distributions::lifetime::Lifetime;
use crate::error::{Error, Result};
use crate::estimation::likelihood::Likelihood;
use crate::estimation::optimiser::{Goal, climb};
use crate::estimation::search::search;
use crate::models::observations::Observations;
use crate::models::parameters::{Space, Vector};
use crate::models::{Model, Options, REGISTRY, by_name};
use std::ops::Range;

/// Rates may be missing from this age on, and the curve is fitted from it.
pub const OLD_AGE: f64 = 80.0;
/// The curve goes through at least this many years of age.
pub const FITTED_YEARS: f64 = 20.0;
const ALWAYS_SMOOTHED_FROM: f64 = 95.0;
const FEW_DEATHS: f64 = 100.0;
/// Keeps a curve through a handful of deaths rising as human mortality does.
const SLOPE_BOUNDS: [f64; 2] = [0.03, 0.3];
/// Laws with more parameters than this describe the whole of life.
const MOST_OLD_AGE_PARAMETERS: usize = 4;

/// Whether rates at old ages are noise: missing, zero in the open class, or above 1 and then
/// falling. The last is allowed in a `finished` life table, which comes with its own ax.
pub fn is_ragged(limits: &[f64], rates: &[f64], finished: bool) -> bool {
    let n = rates.len();
    let falls = |i: usize| limits[i] >= OLD_AGE && rates[i] > 1.0 && rates[i + 1] < rates[i];
    rates.iter().any(|rate| rate.is_nan())
        || limits[n].is_infinite() && rates[n - 1] == 0.0
        || !finished && (0..n - 1).any(falls)
}

/// The first class whose rate is replaced. `deaths` is empty if the real deaths are not known.
pub fn first_smoothed(limits: &[f64], rates: &[f64], deaths: &[f64]) -> usize {
    let thin = |i: usize| limits[i] >= OLD_AGE && deaths.get(i).is_some_and(|d| *d <= FEW_DEATHS);
    let unusable = |i: usize| rates[i].is_nan() || limits[i + 1].is_infinite() && rates[i] == 0.0;
    let replaced = |&i: &usize| {
        limits[i] >= ALWAYS_SMOOTHED_FROM
            || thin(i)
            || unusable(i)
            || limits[i] >= OLD_AGE && rates[i] > 1.0
    };
    (0..rates.len()).find(replaced).unwrap_or(rates.len())
}

/// Which classes of a life table a curve was fitted to, and from which on it gave the rates.
#[derive(Clone, Debug)]
pub struct CurveUse {
    pub fitted: Range<usize>,
    pub replaced_from: usize,
}

/// A law of mortality, fitted to a table in order to close it.
pub struct ClosingLaw {
    pub lifetime: Box<dyn Lifetime>,
    pub fitted: Range<usize>,
    /// For notes, as in "a Kannisto curve fitted to the oldest ages".
    pub description: String,
}

/// A curve through the rates from age 80 on, or through their last 20 years if that is more. A law
/// with terms for childhood goes through all of them.
pub fn old_age_curve(
    law: Option<&str>,
    limits: &[f64],
    rates: &[f64],
    exposure: &[f64],
) -> Result<ClosingLaw> {
    let law = law.unwrap_or("kannisto");
    let build = |origin| by_name(law, Options { origin, ..Options::default() });
    let size = build(0.0).ok_or(Error::CannotClose)?.parameters().len();
    let usable =
        |&i: &usize| limits[i + 1].is_finite() && rates[i].is_finite() && exposure[i] > 0.0;
    let last = (0..rates.len()).rfind(usable).ok_or(Error::CannotClose)?;
    let whole_life = size > MOST_OLD_AGE_PARAMETERS;
    let from = if whole_life { 0.0 } else { OLD_AGE.min(limits[last] - FITTED_YEARS) };
    let fitted = (0..=last).find(|&i| limits[i] >= from).unwrap_or(last)..last + 1;
    let column = |of: &dyn Fn(usize) -> f64| {
        fitted.clone().map(|i| if usable(&i) { of(i) } else { 0.0 }).collect::<Vec<_>>()
    };
    let (deaths, exposure) = (column(&|i| rates[i] * exposure[i]), column(&|i| exposure[i]));
    if !deaths.iter().any(|&count| count > 0.0) {
        return Err(Error::CannotClose);
    }

    let data = Observations::poisson(&limits[fitted.start..=fitted.end], &deaths, &exposure);
    let model = build(limits[fitted.start]).ok_or(Error::CannotClose)?;
    let theta = match fitted.clone().filter(usable).count() {
        _ if law == "kannisto" => climb_kannisto(&*model, data),
        classes if classes < size => {
            return Err(Error::TooFewClasses { classes, parameters: size, needed: size });
        }
        _ => search_law(&*model, data)?,
    };
    let lifetime = model.lifetime(&theta);
    let rises = || lifetime.hazard(limits[last + 1] + 5.0) > lifetime.hazard(limits[last]);
    if law != "kannisto" && !rises() {
        return Err(Error::Other(format!(
            "The law \"{law}\" does not rise through the oldest ages of this table, so it cannot close it. Use `close = \"kannisto\"`."
        )));
    }
    let ages = if whole_life { "all ages" } else { "the oldest ages" };
    Ok(ClosingLaw {
        lifetime,
        fitted,
        description: format!("a {} curve fitted to {ages}", title(law)),
    })
}

/// "Kannisto" for the registry's "Kannisto law".
fn title(law: &str) -> &str {
    let entry = REGISTRY.iter().find(|entry| entry.name == law);
    entry.map_or(law, |entry| entry.title.trim_end_matches(" law"))
}

fn climb_kannisto(model: &dyn Model, data: Observations) -> Vector {
    let mut parameters = model.parameters();
    parameters[1].bounds = SLOPE_BOUNDS;
    let (space, mut start) = (Space::default_for(&parameters), model.starts(&data)[0]);
    // If the slope has to be moved into its bounds, the line turns about the ages of the data.
    let turn = start[1] - start[1].clamp(SLOPE_BOUNDS[0], SLOPE_BOUNDS[1]);
    start[0] *= (turn * data.grid.limits()[0]).exp();
    let mut likelihood = Likelihood::new(model, data, space);
    space.to_natural(&climb(&mut likelihood, &space.to_working(&start), Goal::WARM).at)
}

fn search_law(model: &dyn Model, data: Observations) -> Result<Vector> {
    let space = Space::default_for(&model.parameters());
    let optima = search(model, &mut Likelihood::new(model, data, space), &[]);
    Ok(space.to_natural(&optima.first().ok_or(Error::CannotClose)?.at))
}
