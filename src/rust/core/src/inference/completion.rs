//! An observed life table, carried on past its last closed class by a model.
//!
//! No human hazard falls at old ages, but a mixture's does where its premature component outlives
//! the adult one. And an adult component whose end is hidden can end in a cliff. Neither tail is
//! used.

use crate::distributions::lifetime::Lifetime;
use crate::error::Result;
use crate::estimation::em::completed_limits;
use crate::fit::{LAST_AGE, Problem, Settings};
use crate::models::parameters::Vector;
use crate::table::closing::{FITTED_YEARS, OLD_AGE, old_age_curve};
use crate::table::life_table::LifeTable;
use crate::table::{Source, Table};

/// A hazard that turns later than this is held at its peak. One that turns earlier rose too steeply
/// before, and is believed up to `BELIEVED_UNTIL` at most.
const CENTENARIAN: f64 = 100.0;
const BELIEVED_UNTIL: f64 = 85.0;
/// National life tables leave centenarians more than this.
const LEAST_YEARS_LEFT: f64 = 1.0;

struct ConstantHazard(f64);

impl Lifetime for ConstantHazard {
    fn log_survival(&self, age: f64) -> f64 {
        -self.0 * age
    }

    fn hazard(&self, _age: f64) -> f64 {
        self.0
    }

    fn mean_age_at_death(&self) -> f64 {
        1.0 / self.0
    }
}

/// The first single age from `first` on after which the rate falls, and that rate.
fn turning_point(lifetime: &dyn Lifetime, first: f64) -> Option<(f64, f64)> {
    let life =
        LifeTable::from_model(lifetime, &completed_limits(&[first, f64::INFINITY], LAST_AGE));
    let turn = life.mx.windows(2).position(|pair| pair[1] < (1.0 - 1e-9) * pair[0])?;
    Some((life.limits[turn], life.mx[turn]))
}

/// Replaces the classes that start at `age` or later by those of `lifetime`.
fn splice(life: &mut LifeTable, age: f64, lifetime: &dyn Lifetime) {
    let kept = life.limits.partition_point(|&limit| limit < age);
    let tail = LifeTable::from_model(lifetime, &life.limits[kept..]);
    for (column, new) in [(&mut life.mx, tail.mx), (&mut life.qx, tail.qx), (&mut life.ax, tail.ax)]
    {
        column.truncate(kept);
        column.extend(new);
    }
}

/// Replaces the classes from `age` on by Kannisto's curve through those before, and says so.
fn splice_curve(life: &mut LifeTable, age: f64) -> Result<String> {
    let end = life.limits.partition_point(|&limit| limit < age);
    let first = life.limits.partition_point(|&limit| limit < OLD_AGE.min(age - FITTED_YEARS));
    let first = first.min(end.saturating_sub(2));
    let (limits, lived) = (&life.limits[first..=end], life.person_years());
    let curve = old_age_curve(None, limits, &life.mx[first..end], &lived[first..])?;
    splice(life, age, &*curve.lifetime);
    Ok(format!("from age {age} on a Kannisto curve through the rates before takes its place"))
}

/// The closed classes of `table`, and then single ages from the model at `theta`.
pub fn completed_table(settings: &Settings, table: &Table, theta: &Vector) -> Result<LifeTable> {
    let problem = Problem::new(settings, table)?;
    let lifetime = problem.model.lifetime(theta);
    let mut observed = *table;
    if settings.poisson {
        observed.open = Some(problem.likelihood.data.grid.is_open());
    }
    // A fit to deaths has seen only their shares.
    if !matches!(table.source, Source::Mx | Source::DeathsAndExposure) {
        observed.ax = &[];
    }
    let mut life = LifeTable::from_table(&observed, false)?;
    let open_age = life.limits[life.limits.len() - 2];
    life.limits = completed_limits(&life.limits, LAST_AGE);
    life.ends_in_survivors = false;
    life.notes = vec![format!("The deaths from age {open_age} on are shared out by the model.")];
    splice(&mut life, open_age, &*lifetime);

    let plunges = problem.model.mixture(theta).is_some()
        && lifetime.life_expectancy(CENTENARIAN) < LEAST_YEARS_LEFT;
    let note = match turning_point(&*lifetime, OLD_AGE.max(life.limits[0])) {
        Some((turn, _)) if turn < CENTENARIAN => {
            let remedy = splice_curve(&mut life, open_age.max(turn.min(BELIEVED_UNTIL)))?;
            format!("falls after age {turn}, so {remedy}")
        }
        _ if plunges => {
            let remedy = splice_curve(&mut life, open_age.max(BELIEVED_UNTIL))?;
            format!("leaves under a year of life at age {CENTENARIAN}, so {remedy}")
        }
        Some((turn, peak)) => {
            let from = open_age.max(turn + 1.0);
            splice(&mut life, from, &ConstantHazard(peak));
            format!("falls after age {turn}, so from age {from} on it is held at its peak")
        }
        None => return Ok(life),
    };
    life.notes.push(format!("The model's hazard {note}."));
    Ok(life)
}
