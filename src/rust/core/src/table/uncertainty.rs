//! How life expectancy moves with the rates, and its sampling error (Chiang 1984), with that of the
//! open class (Silcocks, Jenner and Reza 2001).
//!
//! To first order, life expectancy moves by a sum of weights times the relative errors of the
//! deaths in each class, whose variances are 1 over those deaths. Where a curve gives the rates,
//! their weights pass to the classes that it was fitted to, as for a line through the log rates.

use super::life_table::LifeTable;
use super::{Table, cell};

impl LifeTable {
    /// For each class, the years that one who enters it loses as its log probability of dying rises;
    /// where all die, as its log rate rises.
    fn ex_sensitivity(&self) -> Vec<f64> {
        let ex = self.ex();
        let of_class = |i: usize| match self.qx[i] {
            1.0 => ex[i],
            qx => (self.limits[i + 1] - self.limits[i] - self.ax[i] + ex[i + 1]) * qx,
        };
        (0..ex.len()).map(of_class).collect()
    }

    /// The derivative of each class's `ex` in the log of its own rate, with `ax` held.
    pub fn own_ex_slopes(&self) -> Vec<f64> {
        let slope = |(i, years): (usize, f64)| match self.qx[i] {
            1.0 => -years,
            _ => -years / (1.0 + (self.limits[i + 1] - self.limits[i] - self.ax[i]) * self.mx[i]),
        };
        self.ex_sensitivity().into_iter().enumerate().map(slope).collect()
    }

    /// The derivative of life expectancy at the first age in the log of each class's rate.
    pub fn ex_slopes(&self) -> Vec<f64> {
        self.own_ex_slopes().iter().zip(self.lx()).map(|(slope, lx)| slope * lx).collect()
    }

    /// The standard error of `ex` in each class, from the real deaths of the `table` behind it.
    pub fn ex_errors(&self, table: &Table) -> Vec<f64> {
        let (n, at_stake) = (self.qx.len(), self.ex_sensitivity());
        let first = table.age.partition_point(|&age| age < self.limits[0]);
        // `max` turns a missing count into none.
        let deaths: Vec<f64> = (0..n).map(|i| cell(table.deaths, first + i).max(0.0)).collect();
        let (fitted, replaced_from) = self
            .curve
            .as_ref()
            .map_or((0..0, n), |curve| (curve.fitted.clone(), curve.replaced_from));

        let age_at_death = |i: usize| self.limits[i] + self.ax[i];
        let sum =
            |of: &dyn Fn(usize) -> f64| fitted.clone().map(|j| deaths[j] * of(j)).sum::<f64>();
        let total = sum(&|_| 1.0);
        let centre = sum(&age_at_death) / total;
        let spread = sum(&|j| (age_at_death(j) - centre).powi(2));

        // Worked backwards: the weights for those who enter a class, and for the curve's two terms.
        let (mut weights, mut on_level, mut on_slope) = (vec![0.0; n], 0.0, 0.0);
        let mut errors = vec![0.0; n];
        for i in (0..n).rev() {
            let surviving = 1.0 - self.qx[i];
            weights[i..].iter_mut().for_each(|weight| *weight *= surviving);
            (on_level, on_slope) = (on_level * surviving, on_slope * surviving);
            // Chiang's variance of q is q^2 (1 - q) / deaths.
            let own = at_stake[i] * if i + 1 < n { surviving.sqrt() } else { 1.0 };
            if i < replaced_from {
                weights[i] = own;
            } else {
                on_level += own;
                on_slope += own * (age_at_death(i) - centre);
            }
            let through_curve = |j: usize| {
                let slope = if spread > 1e-9 { on_slope / spread } else { 0.0 };
                deaths[j] * (on_level / total + slope * (age_at_death(j) - centre))
            };
            let weight =
                |j: usize| weights[j] + if fitted.contains(&j) { through_curve(j) } else { 0.0 };
            let variance: f64 =
                (0..n).filter(|&j| deaths[j] > 0.0).map(|j| weight(j).powi(2) / deaths[j]).sum();
            errors[i] = if at_stake[i].is_nan() { f64::NAN } else { variance.sqrt() };
        }
        errors
    }
}
