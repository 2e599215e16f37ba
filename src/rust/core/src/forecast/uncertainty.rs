//! How a year's log rates depart from their central forecast.
//!
//! There are three sources. Progress moves all ages together, by as much as gives life expectancy the
//! departure of [`Variances`], with Student's tails. Groups of ages take random walks of their own,
//! which leave life expectancy alone. And each class has the Poisson variation of its deaths,
//! which is called `chance`.

use super::ages::{Ages, Survival, human_range, sensitivities};
use super::learning::Learned;
use super::mixture::Term;
use super::response::{AGE_GROUPS, Response};
use super::variances::Variances;
use super::world::Standard;
use crate::error::Result;
use crate::inference::covariance::normal_quantile;
use crate::numerics::dense::{add_multiple, inner, squared_length};
use crate::numerics::order::interpolate;
use crate::numerics::vector::{Each, padded};
use crate::table::life_table::LifeTable;
use rand::{Rng, RngExt};
use rand_distr::StandardNormal;
use statrs::distribution::{ContinuousCDF, StudentsT};
use std::sync::LazyLock;

/// Errors of past forecasts have tails about as long as this gives.
const DEGREES_OF_FREEDOM: usize = 5;

/// The standard deviation of the random walk is at most this many times that of the trend. Otherwise
/// one past war would widen the intervals as if it recurred every few years.
const LARGEST_STEP: f64 = 10.0;

/// The shifts of progress at which life expectancy is worked out. They are closest near no change.
static SHIFTS: LazyLock<Vec<f64>> =
    LazyLock::new(|| (-14..=17).map(|k| -0.01 * (0.4 * f64::from(k)).sinh()).collect());

#[derive(Clone, Debug)]
pub struct Uncertainty {
    pub variances: Variances,
    /// The variance of life expectancy that is new each year.
    pub noise: f64,
    /// The yearly deaths of a stationary population of this size.
    pub deaths: f64,
    /// The skewness: the ratio of a fall in life expectancy to an equally likely rise, at a probability
    /// of one in twenty or less.
    pub setback: f64,
    /// Between the departures of the sexes.
    pub correlation: f64,
    /// Of a yearly step of a group of ages, in units of [`sensitivities`].
    pub age_sd: f64,
    /// A forecast saved by release 1.1.0 moves the mixture's free parameters instead. These are the
    /// factors of their noise and of their lasting departures, by row.
    pub saved_factors: Option<[Vec<Vec<f64>>; 2]>,
}

impl Uncertainty {
    /// The world's values are those at the population's level. A drift that is `estimated` from the
    /// series has an error of its own.
    pub fn new(one: &Learned, standard: &Standard, estimated: bool) -> Self {
        let (world, expectancy) = (standard.world, one.start.expectancy);
        let at_level = |column| standard.at(column, expectancy);
        // At a later first age, life expectancy moves less with the level. The variance is scaled by
        // that ratio and not by its square, because the age pattern of a change is uncertain too.
        let worth = standard.worth(1.0, expectancy).max(standard.worth(-1.0, expectancy));
        let trend = worth * at_level(world.trend_sd).powi(2);
        let walk = one.volatility.walk.min(LARGEST_STEP.powi(2) * trend);
        let drift = if estimated { walk / -one.history.times()[0] } else { 0.0 };
        let start = 0.5 * (one.volatility.noise + walk);
        Uncertainty {
            variances: Variances { start, walk, drift, trend },
            noise: one.volatility.noise + 0.5 * walk,
            deaths: one.history.last().exposure.iter().sum::<f64>() / expectancy,
            setback: at_level(world.setback),
            correlation: at_level(world.correlation),
            age_sd: at_level(world.age_sd),
            saved_factors: None,
        }
    }
}

/// An end of an interval, as a quantile of Student's and of the normal distribution.
#[derive(Clone, Copy)]
pub struct End {
    pub student: f64,
    pub normal: f64,
}

impl End {
    /// Life expectancy at this end, where the last classes start. Their log rates have these
    /// `covariances` with its linear part, whose slopes are the `effects`.
    pub fn expectancy(
        self,
        survival: &Survival,
        rates: &[f64],
        effects: &[f64],
        covariances: Vec<f64>,
    ) -> f64 {
        let (from, mut factors) = (rates.len() - covariances.len(), covariances);
        let variance = inner(&factors, &effects[from..]);
        let unit = if variance > 0.0 { self.normal.signum() / variance.sqrt() } else { 0.0 };
        factors.iter_mut().for_each(|covariance| *covariance *= unit);
        Each::Exp.apply(&mut factors);
        survival.expectancy(from, |i| rates[i] * factors[i - from])
    }
}

/// The lower and the upper end of each level.
pub fn ends_of(levels: &[f64]) -> Vec<End> {
    let both = |&level: &f64| {
        let law = StudentsT::new(0.0, 1.0, DEGREES_OF_FREEDOM as f64);
        let student = law.map_or(f64::NAN, |law| law.inverse_cdf(0.5 + 0.5 * level));
        [-1.0, 1.0]
            .map(|side| End { student: side * student, normal: side * normal_quantile(level) })
    };
    levels.iter().flat_map(both).collect()
}

/// The factor that makes one path's progress Student's.
pub fn draw_scale(rng: &mut impl Rng) -> f64 {
    let squares = (0..DEGREES_OF_FREEDOM).map(|_| rng.sample::<f64, _>(StandardNormal).powi(2));
    (DEGREES_OF_FREEDOM as f64 / squares.sum::<f64>()).sqrt()
}

/// A future year's life table, and how it may depart.
pub struct Year {
    pub ahead: usize,
    pub life: LifeTable,
    pub deaths: Vec<f64>,
    pub responses: Vec<Response>,
    /// The standard deviations of life expectancy that progress gives: its noise, and in all.
    pub noise_sd: f64,
    pub sd: f64,
    /// With [`Uncertainty::saved_factors`]: each class's slopes in the draws behind them.
    pub saved_slopes: Vec<Vec<f64>>,
    /// The walks of the ages raise the mean of the rates. This shift of progress undoes that in a path.
    pub offset: f64,
    survival: Survival,
    /// The slopes of life expectancy in the log rates, and in progress.
    effects: Vec<f64>,
    progress: f64,
    setback: f64,
    /// How far life expectancy can fall and rise.
    room: [f64; 2],
    /// The increasing changes of life expectancy that the [`SHIFTS`] make.
    changes: Vec<f64>,
}

impl Year {
    pub fn new(
        ages: &Ages,
        uncertainty: &Uncertainty,
        rates: &[f64],
        ahead: usize,
    ) -> Result<Self> {
        let life = ages.life_table(rates)?;
        let (effects, survival) = (life.ex_slopes(), Survival::near(&life));
        let (pattern, deaths) = (sensitivities(&life.mx), life.dx());
        let response = |(class, share): (usize, f64)| {
            let place = (ages.middle(class) / 15.0).min(AGE_GROUPS as f64 - 1.0);
            let weight = |group| (1.0 - (place - group as f64).abs()).max(0.0).sqrt();
            Response {
                progress: pattern[class],
                by_age: std::array::from_fn(|k| uncertainty.age_sd * pattern[class] * weight(k)),
                // The variance of the log of a count, which stays finite where there is none.
                chance: (uncertainty.deaths * share + 2.0).sqrt().recip(),
            }
        };
        let mut responses: Vec<Response> =
            deaths.iter().copied().enumerate().map(response).collect();
        let whole = Response::sum(&responses, effects.iter().copied());
        for one in &mut responses {
            add_multiple(&mut one.by_age, -one.progress / whole.progress, &whole.by_age);
        }

        let half_variance = |one: &Response| 0.5 * ahead as f64 * squared_length(&one.by_age);
        let means = Each::Exp.of(responses.iter().map(half_variance));
        let offset = (effects.iter().sum::<f64>() - inner(&effects, &means)) / whole.progress;
        let noise = (uncertainty.noise - whole.chance.powi(2)).max(0.0);
        let expectancy = survival.expectancy(0, |i| life.mx[i]);
        let moved = survival.along(&life.mx, &pattern, &SHIFTS);
        Ok(Year {
            ahead,
            responses,
            noise_sd: noise.sqrt(),
            sd: (noise + uncertainty.variances.covariance(ahead, ahead)).sqrt(),
            saved_slopes: Vec::new(),
            offset,
            survival,
            effects,
            progress: whole.progress,
            setback: uncertainty.setback,
            room: human_range(ages, expectancy).map(|limit| (limit - expectancy).abs()),
            changes: moved.into_iter().map(|moved| moved - expectancy).collect(),
            deaths,
            life,
        })
    }

    /// The shift of progress for a `departure` of life expectancy, which is first skewed, and then
    /// compressed into the [`human_range`].
    pub fn shift(&self, departure: f64) -> f64 {
        let rarity = (0.5 * departure / self.sd).powi(2).min(1.0);
        let (stretch, room) = if departure < 0.0 {
            (self.setback.powf(rarity), self.room[0])
        } else {
            (1.0, self.room[1])
        };
        interpolate(&self.changes, &SHIFTS, room * (stretch * departure / room).tanh())
    }

    /// Adds to `estimates` life expectancy at the first age and then each of the `terms`, with its `ends`
    /// after each. The `ends` come in pairs.
    pub fn add_estimates(
        &self,
        terms: &[(Term, Response)],
        ends: &[End],
        estimates: &mut Vec<f64>,
    ) {
        let shifts: Vec<f64> = ends.iter().map(|end| self.shift(end.student * self.sd)).collect();
        estimates.push(self.life.ex()[0]);
        estimates
            .extend(ends.iter().zip(&shifts).map(|(&end, &shift)| self.expectancy_at(end, shift)));
        for (Term { link, value }, response) in terms {
            let others =
                self.ahead as f64 * squared_length(&response.by_age) + response.chance.powi(2);
            // What rises with the rates is at its upper end when life expectancy is at its lower one.
            let (opposite, centre) =
                (usize::from(response.progress > 0.0), link.to_working(*value));
            let at = |(k, end): (usize, &End)| {
                let by_progress = response.progress * shifts[k ^ opposite];
                match (by_progress.powi(2) + end.normal.powi(2) * others).sqrt() {
                    0.0 => *value,
                    distance => link.to_natural(centre + distance.copysign(end.normal)),
                }
            };
            estimates.push(*value);
            estimates.extend(ends.iter().enumerate().map(at));
        }
    }

    /// What `intervals` gives for the first age of one year, where the walks of the ages cancel.
    fn expectancy_at(&self, end: End, shift: f64) -> f64 {
        let covariance = |(one, effect): (&Response, &f64)| {
            shift.powi(2) * one.progress * self.progress
                + effect * (end.normal * one.chance).powi(2)
        };
        let mut covariances = Vec::with_capacity(padded(self.effects.len()));
        covariances.extend(self.responses.iter().zip(&self.effects).map(covariance));
        end.expectancy(&self.survival, &self.life.mx, &self.effects, covariances)
    }
}
