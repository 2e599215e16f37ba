//! The prior mean of each area's spline: an intercept, plus a spline for each column of covariates.
//!
//! The splines of one term, such as the levels of a factor, have a normal prior whose variances are
//! estimated. So a covariate that explains nothing gets next to no effect.

use super::matrix::{Column, Matrix, inverse, largest, outer};
use super::spline::{self, SIZE};
use super::variances::{Pattern, VarianceComponents};
use crate::error::Result;
use ndarray::{Ix1, Ix2, SliceInfo, SliceInfoElem, s};

/// Rows stand one after another.
pub struct Covariates<'a> {
    /// The term of each column, counted from 1.
    pub terms: Vec<usize>,
    /// A row for each area.
    pub values: &'a [f64],
    /// Pairs of rows. An effect is the life expectancy at the second less that at the first.
    pub contrasts: &'a [f64],
}

impl Covariates<'_> {
    pub fn of_area(&self, i: usize) -> &[f64] {
        &self.values[i * self.terms.len()..][..self.terms.len()]
    }
}

/// The entries of a row of the design that are not zero, with their columns. 0 is the intercept.
pub struct Row(Vec<(usize, f64)>);

fn span(column: usize) -> SliceInfo<[SliceInfoElem; 1], Ix1, Ix1> {
    s![column * SIZE..(column + 1) * SIZE]
}

fn block(row: usize, column: usize) -> SliceInfo<[SliceInfoElem; 2], Ix2, Ix2> {
    s![row * SIZE..(row + 1) * SIZE, column * SIZE..(column + 1) * SIZE]
}

impl Row {
    pub fn new(covariates: &[f64]) -> Self {
        let values = [1.0].iter().chain(covariates).copied();
        Row(values.enumerate().filter(|entry| entry.1 != 0.0).collect())
    }

    /// The spline that some coefficients give to this row.
    pub fn times(&self, coefficients: &Column) -> Column {
        let add = |sum, &(j, value): &(usize, f64)| sum + value * &coefficients.slice(span(j));
        self.0.iter().fold(Column::zeros(SIZE), add)
    }

    /// From derivatives by this row's spline to those by the coefficients, which are added to `sum`.
    pub fn add_slopes(&self, slopes: &Column, sum: &mut Column) {
        self.0.iter().for_each(|&(j, value)| sum.slice_mut(span(j)).scaled_add(value, slopes));
    }

    /// As [`Self::add_slopes`], for an information matrix.
    pub fn add_information(&self, information: &Matrix, sum: &mut Matrix) {
        self.pairs().for_each(|(i, j, x)| sum.slice_mut(block(i, j)).scaled_add(x, information));
    }

    fn pairs(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.0.iter().flat_map(|&(i, x)| self.0.iter().map(move |&(j, y)| (i, j, x * y)))
    }
}

pub struct Regression {
    /// The posterior mode, with one column's spline after another.
    pub coefficients: Column,
    pub covariance: Matrix,
    /// The term of each column, and the prior of each term. Term 0 is the intercept.
    terms: Vec<usize>,
    priors: Vec<VarianceComponents>,
    /// A standard made from the areas themselves lies at their centre, but that does not show it to
    /// be exact. So the intercept's variance is estimated only for an outside one.
    outside: bool,
}

impl Regression {
    /// `terms` has the term of each covariate's column, counted from 1.
    pub fn new(terms: &[usize], outside: bool) -> Self {
        let intercept =
            VarianceComponents(vec![Pattern::new(spline::differences().covariance(), 2.0)]);
        let others = (0..terms.iter().copied().max().unwrap_or(0)).map(|_| spline::differences());
        let size = SIZE * (terms.len() + 1);
        Regression {
            coefficients: Column::zeros(size),
            covariance: Matrix::zeros((size, size)),
            terms: [&[0], terms].concat(),
            priors: [intercept].into_iter().chain(others).collect(),
            outside,
        }
    }

    /// The posterior covariance of a row's prior mean.
    pub fn covariance_at(&self, row: &Row) -> Matrix {
        let mut sum = Matrix::zeros((SIZE, SIZE));
        row.pairs().for_each(|(i, j, x)| sum.scaled_add(x, &self.covariance.slice(block(i, j))));
        sum
    }

    /// One scoring step, from the areas' `score` and `information`. Returns its length.
    pub fn step(&mut self, mut score: Column, mut information: Matrix) -> Result<f64> {
        let precisions = self.precisions()?;
        for (j, &term) in self.terms.iter().enumerate() {
            let penalty_gradient = precisions[term].dot(&self.coefficients.slice(span(j)));
            score.slice_mut(span(j)).scaled_add(-1.0, &penalty_gradient);
            information.slice_mut(block(j, j)).scaled_add(1.0, &precisions[term]);
        }
        self.covariance = inverse(&information)?;
        let step = self.covariance.dot(&score);
        let length = largest(&step);
        self.coefficients.scaled_add(1.0 / length.max(1.0), &step);
        Ok(length)
    }

    pub fn update_variances(&mut self) -> Result<()> {
        let precisions = self.precisions()?;
        for (term, precision) in precisions.iter().enumerate().skip(usize::from(!self.outside)) {
            let [mut squared_scores, mut information] =
                [(); 2].map(|()| Matrix::zeros((SIZE, SIZE)));
            for j in (0..self.terms.len()).filter(|&j| self.terms[j] == term) {
                squared_scores += &outer(&precision.dot(&self.coefficients.slice(span(j))));
                let covariance = self.covariance.slice(block(j, j));
                information += &(precision - precision.dot(&covariance).dot(precision));
            }
            self.priors[term].update(&squared_scores, &information);
        }
        Ok(())
    }

    fn precisions(&self) -> Result<Vec<Matrix>> {
        self.priors.iter().map(|prior| inverse(&prior.covariance())).collect()
    }
}
