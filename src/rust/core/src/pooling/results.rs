//! What is reported of a fitted pool: rates and life expectancies, with standard errors.

use super::counts::Cell;
use super::draws::{AreaPosterior, PoolPosterior};
use super::hierarchy::{Hierarchy, Member};
use super::kinds::{FAULTY, NEGLIGIBLE, ORDINARY};
use super::matrix::{Column, Matrix, outer, sandwich};
use super::regression::{Covariates, Regression, Row};
use super::schedule::{
    AGES, Rates, class_rate, expectancies, life_table, scaled, with_expectancies,
};
use super::spline::{self, SIZE};
use super::standard::observed_and_expected;
use crate::error::{Error, Result};
use crate::numerics::dense::mean;
use crate::numerics::workers::{Signals, in_parallel};
use crate::table::Table;

/// An outlier's deaths are this many standard deviations from those of an ordinary area.
const OUTLIER_SDS: f64 = 3.5;

pub struct Area {
    pub rates: Rates,
    pub ex_se: Vec<f64>,
    /// Of the table's own classes, in which the expected deaths are too.
    pub limits: Vec<f64>,
    pub expected_deaths: Vec<f64>,
    /// Of the spline's values, row by row.
    pub covariance: Vec<f64>,
    pub notes: Vec<String>,
    /// The posterior variance of life expectancy at the first age over its prior variance.
    pub borrowed: f64,
    pub outlier: bool,
    /// `ex` and `ex_se` under one kind of area after another; empty if it is surely ordinary.
    pub kind_ex: Vec<f64>,
    pub kind_ex_se: Vec<f64>,
    pub draws: AreaPosterior,
}

pub struct Pooled {
    pub first_age: usize,
    /// Of the prior mean, at the mean of the covariates.
    pub centre: Rates,
    /// The standard deviation between ordinary areas of the true life expectancy at the first age.
    pub spread: f64,
    /// For each contrast, the effect on that life expectancy and its standard error.
    pub effects: Vec<[f64; 2]>,
    pub converged: bool,
    pub draws: PoolPosterior,
    /// A table that cannot be used has its error in its place, and does not affect the others.
    pub areas: Vec<Result<Area>>,
}

pub struct Fitted<'a> {
    pub tables: &'a [Table<'a>],
    pub covariates: &'a Covariates<'a>,
    pub hierarchy: Hierarchy<'a>,
    pub standard: &'a [f64],
    pub first_age: usize,
    pub factor_sd: f64,
}

impl Fitted<'_> {
    fn rates(&self, spline: &Column) -> Vec<f64> {
        scaled(self.standard, &spline::at_ages(spline))
    }

    pub fn results(&self, counts: &[Result<Vec<Cell>>], signals: &Signals) -> Result<Pooled> {
        let Hierarchy { members, kinds, regression, converged, .. } = &self.hierarchy;
        let mut rest = members.iter();
        let own: Vec<_> = counts.iter().map(|cells| cells.as_ref().map(|_| rest.next())).collect();
        let areas = in_parallel(own.len(), |i| {
            signals.check()?;
            let member = own[i].map_err(Error::clone).and_then(|member| member.ok_or(Error::Empty));
            Ok(member.and_then(|member| self.area(i, member)))
        })?;

        let prior_means = || members.iter().map(|member| &member.posterior.prior_mean);
        let sum = prior_means().fold(Column::zeros(SIZE), |sum, own| sum + own);
        let centre = self.rates(&(sum / members.len() as f64));
        let expectancy = |rates: &[f64]| expectancies(rates)[self.first_age];
        let at_centre = expectancy(&centre);
        let explained =
            mean(prior_means().map(|own| (expectancy(&self.rates(own)) - at_centre).powi(2)));
        let slopes = expectancy_slopes(&centre, self.first_age);
        let Covariates { terms, contrasts, .. } = self.covariates;
        Ok(Pooled {
            first_age: self.first_age,
            spread: (explained + variances(&slopes, &kinds[ORDINARY].covariance)[0]).sqrt(),
            centre: with_expectancies(&self.tables[0], &centre, self.first_age)?,
            effects: contrasts
                .chunks((2 * terms.len()).max(1))
                .map(|pair| self.effect(pair))
                .collect(),
            converged: *converged,
            draws: PoolPosterior {
                standard: self.standard.to_vec(),
                kind_covariances: kinds.iter().flat_map(|kind| &kind.covariance).copied().collect(),
                coefficient_covariance: regression.covariance.iter().copied().collect(),
            },
            areas,
        })
    }

    fn effect(&self, pair: &[f64]) -> [f64; 2] {
        let Regression { coefficients, covariance, .. } = &self.hierarchy.regression;
        let (mut effect, mut slopes) = (0.0, Column::zeros(coefficients.len()));
        for (row, sign) in pair.chunks(pair.len() / 2).map(Row::new).zip([-1.0, 1.0]) {
            let rates = self.rates(&row.times(coefficients));
            effect += sign * expectancies(&rates)[self.first_age];
            row.add_slopes(
                &(sign * &expectancy_slopes(&rates, self.first_age).row(0)),
                &mut slopes,
            );
        }
        [effect, covariance.dot(&slopes).dot(&slopes).sqrt()]
    }

    /// Its variances include those of the prior mean, and of how much ordinary areas differ.
    fn area(&self, i: usize, member: &Member) -> Result<Area> {
        let (table, Member { cells, row, posterior }) = (&self.tables[i], member);
        let count = posterior.parts.iter().rposition(|part| part.probability > NEGLIGIBLE);
        let parts = &posterior.parts[..=count.ok_or(Error::Empty)?];
        let (mean, ordinary) = (posterior.mean(), &parts[ORDINARY]);
        let rates = self.rates(&mean);
        let slopes = expectancy_slopes(&rates, self.first_age);
        let by_factor =
            self.factor_sd * ordinary.shrinkage.dot(&(&ordinary.mode - &posterior.prior_mean));
        let of_prior_mean = self.hierarchy.regression.covariance_at(row);

        let (mut total, mut borrowed) = (Matrix::zeros((SIZE, SIZE)), 0.0);
        let (mut kind_ex, mut kind_ex_se) = (Vec::new(), Vec::new());
        let at_first_age = |covariance: &Matrix| covariance.dot(&slopes.row(0)).dot(&slopes.row(0));
        for (k, (part, kind)) in parts.iter().zip(&self.hierarchy.kinds).enumerate() {
            let mut covariance = part.shrinkage.dot(&kind.covariance);
            borrowed +=
                part.probability * at_first_age(&covariance) / at_first_age(&kind.covariance);
            covariance += &sandwich(&part.shrinkage, &of_prior_mean);
            if k == ORDINARY {
                covariance += &outer(&by_factor);
            }
            if parts.len() > 1 {
                let rates = self.rates(&part.mode);
                let slopes = expectancy_slopes(&rates, self.first_age);
                kind_ex.extend(with_expectancies(table, &rates, self.first_age)?.ex);
                kind_ex_se.extend(variances(&slopes, &covariance).mapv(f64::sqrt));
            }
            total.scaled_add(part.probability, &(covariance + outer(&(&part.mode - &mean))));
        }
        let expected =
            |cell: &Cell| cell.exposure * class_rate(&rates, cell.ages.clone(), &mut [0.0; AGES]);
        // Deaths that are lost at some ages alone need not show in the total.
        let is_faulty = parts.get(FAULTY).is_some_and(|part| part.probability > 0.5);
        Ok(Area {
            ex_se: variances(&slopes, &total).mapv(f64::sqrt).to_vec(),
            limits: table.limits(true)?,
            expected_deaths: cells.iter().map(expected).collect(),
            covariance: total.iter().copied().collect(),
            notes: table.cut_note(table.age.last() < Some(&100.0)).into_iter().collect(),
            rates: with_expectancies(table, &rates, self.first_age)?,
            borrowed: borrowed.clamp(0.0, 1.0),
            outlier: is_faulty || ordinary.probability < 0.5 && self.z_score(member) > OUTLIER_SDS,
            kind_ex,
            kind_ex_se,
            draws: AreaPosterior {
                probabilities: parts.iter().map(|part| part.probability).collect(),
                modes: parts.iter().flat_map(|part| &part.mode).copied().collect(),
                shrinkages: parts.iter().flat_map(|part| &part.shrinkage).copied().collect(),
                by_factor: by_factor.to_vec(),
                covariates: self.covariates.of_area(i).to_vec(),
            },
        })
    }

    /// How many standard deviations lie between all of an area's deaths and those of an ordinary
    /// area with its people. The variance is that of the Poisson count plus that between areas.
    fn z_score(&self, Member { cells, posterior, .. }: &Member) -> f64 {
        let rates = self.rates(&posterior.prior_mean);
        let (observed, _) = observed_and_expected(*cells, &self.rates(&posterior.mean()));
        let (mut expected, mut by_knots, mut slopes) = (0.0, Column::zeros(SIZE), [0.0; AGES]);
        for cell in *cells {
            let deaths = cell.exposure * class_rate(&rates, cell.ages.clone(), &mut slopes);
            expected += deaths;
            by_knots.scaled_add(
                deaths,
                &ndarray::aview1(&spline::to_knots(&slopes, cell.ages.clone())),
            );
        }
        let between = self.hierarchy.kinds[ORDINARY].covariance.dot(&by_knots).dot(&by_knots);
        let log_ratio = (observed.max(0.5) / expected).ln();
        let deviance = 2.0 * (observed * log_ratio - observed + expected);
        (deviance.recip() + between / (expected * log_ratio).powi(2)).sqrt().recip()
    }
}

/// For each age from `first_age` on, a row with the derivatives of its life expectancy by the knots.
fn expectancy_slopes(rates: &[f64], first_age: usize) -> Matrix {
    let life = life_table(rates);
    let (own, mut later, mut rows) = (life.own_ex_slopes(), [0.0; SIZE], Vec::new());
    for age in (first_age..AGES).rev() {
        let here = spline::to_knots(&own, age..age + 1);
        later = std::array::from_fn(|knot| later[knot] * (1.0 - life.qx[age]) + here[knot]);
        rows.push(later);
    }
    rows.reverse();
    rows.into()
}

/// By the delta method, for each row of `slopes`.
fn variances(slopes: &Matrix, covariance: &Matrix) -> Column {
    (slopes.dot(covariance) * slopes).sum_axis(ndarray::Axis(1))
}
