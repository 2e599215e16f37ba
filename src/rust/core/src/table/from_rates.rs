//! Life tables from death rates, which may give out at the oldest ages.

use super::closing::{CurveUse, OLD_AGE, first_smoothed, is_ragged, old_age_curve};
use super::from_table::EARLIEST_CLOSING;
use super::life_table::LifeTable;
use super::rules::{cohort_infant_probability, probability, rate, years_at_decay, years_by_rule};
use super::{InfantRule, Source, Table, cell, is_count};
use crate::error::Result;

/// An open class that moves life expectancy by fewer years than this is left as it is.
const NEGLIGIBLE_YEARS: f64 = 0.25;

impl LifeTable {
    /// Fills the classes that have a rate. Also returns the row of `table` at which they start.
    /// `close` is as in [`Self::from_table`].
    pub(super) fn from_rates(
        table: &Table,
        limits: Vec<f64>,
        close: bool,
    ) -> Result<(Self, usize)> {
        let (mut rates, mut notes) = (table.rates()?, Vec::new());
        let first = rates.iter().position(|rate| !rate.is_nan()).unwrap_or(usize::MAX);
        if first == usize::MAX || first > 0 && table.cohort != Some(true) {
            return Err(table.missing_rate(0));
        } else if first > 0 {
            notes.push(format!(
                "The cohort is first observed at age {}, and the table starts there.",
                limits[first]
            ));
        }
        notes.extend(table.bridge_empty_classes(&mut rates));
        notes.extend(table.correct_cohort_infants(&limits, &mut rates));
        let (limits, rates) = (&limits[first..], &mut rates[first..]);
        let supplied = table.ax.get(first..).unwrap_or_default();
        let known = rates.iter().position(|rate| rate.is_nan()).unwrap_or(rates.len());
        let raw = LifeTable { notes, ..Self::at_rates(table, limits, &rates[..known], supplied) };

        if known < rates.len() {
            let ran_out = cell(table.exposure, first + known) == 0.0 || table.cohort == Some(false);
            let ends_early = rates[known..].iter().all(|rate| rate.is_nan());
            if ends_early && !ran_out && raw.is_unfinished(table) {
                return Ok((raw, first));
            } else if limits[known] < OLD_AGE {
                return Err(table.missing_rate(first + known));
            }
        }
        let mut from = first_smoothed(limits, rates, table.deaths.get(first..).unwrap_or_default());
        // Kannisto's curve follows the HMD's rule, which keeps a sound open class before 95.
        let is_other_law = table.closing_law.is_some_and(|law| law != "kannisto");
        if is_other_law && limits[rates.len()].is_infinite() {
            from = from.min(rates.len() - 1);
        }
        let wanted = table.closing_law.is_some() || is_ragged(limits, rates, !supplied.is_empty());
        if from == rates.len() || !wanted {
            return Ok((raw, first));
        }
        let exposure = raw.exposure(table, first, rates.len());
        let curve = old_age_curve(table.closing_law, limits, rates, &exposure)?;
        for i in from..rates.len() {
            // The open class's rate is an integral, which costs as much as the rest of the table.
            let needed = close || limits[i + 1].is_finite();
            rates[i] =
                if needed { curve.lifetime.rate(limits[i], limits[i + 1]) } else { f64::NAN };
        }
        let mut life = Self::at_rates(table, limits, rates, &supplied[..supplied.len().min(from)]);
        life.notes = raw.notes;
        life.notes.push(format!(
            "The rates from age {} on are replaced by {}.",
            limits[from], curve.description
        ));
        life.curve = Some(CurveUse { fitted: curve.fitted, replaced_from: from });
        Ok((life, first))
    }

    /// The weights of `classes` rates: the real exposure from row `first` on, or else this table's.
    fn exposure(&self, table: &Table, first: usize, classes: usize) -> Vec<f64> {
        let real = table.exposure.get(first..).filter(|exposure| !exposure.is_empty());
        let mut exposure = real.map_or_else(|| self.person_years(), <[f64]>::to_vec);
        exposure.resize(classes, 0.0);
        exposure
    }

    fn at_rates(table: &Table, limits: &[f64], rates: &[f64], supplied: &[f64]) -> Self {
        let column = || Vec::with_capacity(rates.len() + 1);
        let (mx, qx, ax) = (column(), column(), column());
        let mut life = LifeTable { limits: limits.to_vec(), mx, qx, ax, ..Self::default() };
        for (i, &mx) in rates.iter().enumerate() {
            let width = limits[i + 1] - limits[i];
            if width.is_infinite() {
                life.push(mx, 1.0, 1.0 / mx);
                continue;
            }
            let mut ax = cell(supplied, i);
            if ax.is_nan() {
                ax = years_by_rule(limits, rates, i, table.infant_rule, table.sex);
            }
            // Otherwise more would die than are alive.
            if ax * mx >= 1.0 {
                ax = years_at_decay(width, mx);
            }
            life.push(mx, probability(mx, ax, width).min(1.0), ax);
        }
        life
    }

    /// Some publishers, such as the WHO, print the raw rate of the open class beside an `ex` from a
    /// model. That `ex` wins if the table's first `ex` bears it out, as it does not once the rates
    /// have been edited. Returns whether it did.
    pub(super) fn adopt_stated_open_life(&mut self, table: &Table) -> bool {
        let open = self.qx.len() - 1;
        if table.source != Source::Mx || table.ex.len() != self.qx.len() {
            return false;
        }
        let (stated, own) = (table.ex[open], self.ax[open]);
        let shift = self.lx()[open] * (stated - own);
        let miss = self.ex()[0] + shift - table.ex[0];
        let differs = stated > 0.0 && (stated / own - 1.0).abs() > 0.02 && shift.abs() > 0.05;
        let adopted = differs && miss.abs() < (0.5 * shift.abs()).min(NEGLIGIBLE_YEARS);
        if adopted {
            (self.mx[open], self.ax[open]) = (1.0 / stated, stated);
            self.notes.push(format!(
                "The remaining life at {}+ is the table's own `ex`, which is not 1 over its rate. Drop that column to go by the rate.",
                self.limits[open]
            ));
        }
        adopted
    }

    /// The remaining life of the open class is 1 over its rate, which a handful of deaths can put
    /// at 40 years. Such a rate gives way to the curve through the classes before it.
    pub(super) fn replace_doubtful_open_rate(&mut self, table: &Table) {
        let open = self.qx.len() - 1;
        let (age, own) = (self.limits[open], self.ax[open]);
        // A rate that repeats the one before it was put there on purpose.
        if open < 2 || age < EARLIEST_CLOSING || (own * self.mx[open - 1] - 1.0).abs() < 1e-6 {
            return;
        }
        let (lx, lived) = (self.lx(), self.person_years());
        let recent = self.limits.partition_point(|&limit| limit < age - 10.0).min(open - 1);
        let recent_rate = (lx[recent] - lx[open]) / lived[recent..open].iter().sum::<f64>();
        let deaths = table.deaths.last().copied().unwrap_or(f64::NAN);
        let fewer_than = |most: f64| is_count(deaths) && deaths < most - 0.5;
        let falls = self.mx[open] < recent_rate;
        if !(falls || fewer_than(10.0))
            || lx[open] * own.max(recent_rate.recip()) < NEGLIGIBLE_YEARS
        {
            return;
        }
        let exposure = self.exposure(table, table.age.len() - self.qx.len(), self.qx.len());
        let Ok(curve) = old_age_curve(None, &self.limits, &self.mx, &exposure) else { return };
        let years = curve.lifetime.life_expectancy(age);
        let ratio = (own / years).max(years / own);
        let doubtful = fewer_than(5.0) || fewer_than(10.0) && ratio > 1.5 || falls && ratio > 2.0;
        if !doubtful || lx[open] * (own - years).abs() < NEGLIGIBLE_YEARS || !years.is_finite() {
            return;
        }
        if deaths > 100.0 {
            self.notes.push(format!("The rate at {age}+ is below those before it, and gives {own:.0} more years of life. Check the ages, or close the table with `close = \"kannisto\"`."));
            return;
        }
        let fault = if falls { "is below those before it" } else { "rests on few deaths" };
        self.notes.push(format!(
            "The rate at {age}+ {fault}, and would give {own:.0} more years of life. The table is closed with {} instead.",
            curve.description
        ));
        (self.mx[open], self.ax[open]) = (1.0 / years, years);
        self.curve = Some(CurveUse { fitted: curve.fitted, replaced_from: open });
    }
}

impl Table<'_> {
    /// In a small area nobody may be of some age. Such a class takes the rate of the nearest ones
    /// on both sides together, and a note says so.
    fn bridge_empty_classes(&self, rates: &mut [f64]) -> Option<String> {
        if self.source != Source::DeathsAndExposure {
            return None;
        }
        let is_empty = |i: usize| self.exposure[i] == 0.0 && self.deaths[i] == 0.0;
        let mut bridged = Vec::new();
        for i in (0..rates.len()).filter(|&i| is_empty(i) && self.age[i] < OLD_AGE) {
            let before = (0..i).rfind(|&j| !is_empty(j));
            let after = (i..rates.len()).find(|&j| !is_empty(j));
            // Neither the rate of infants nor a distant one says much about this class.
            let near = |&(j, k): &(usize, usize)| k - j <= 4 && !(rates[j] + rates[k]).is_nan();
            if let Some((j, k)) = before.zip(after).filter(near) {
                let j = if self.age[j] == 0.0 { k } else { j };
                rates[i] =
                    (self.deaths[j] + self.deaths[k]) / (self.exposure[j] + self.exposure[k]);
                bridged.push(self.age[i].to_string());
            }
        }
        let ages = bridged.join(", ");
        (!ages.is_empty())
            .then(|| format!("Nobody is at risk at age {ages}, so the rate there is that of the classes around it."))
    }

    /// Puts the rate of the cohort's own life table in place of its raw one at age 0.
    fn correct_cohort_infants(&self, limits: &[f64], rates: &mut [f64]) -> Option<String> {
        let raw = [self.ax, self.qx, self.lx, self.dx].iter().all(|column| column.is_empty());
        let by_rule = !matches!(self.infant_rule, InfantRule::Given(_));
        let has_infants = limits[..2] == [0.0, 1.0] && rates[0] > 0.0 && rates[0] < 1.0;
        if !(self.cohort == Some(true) && raw && by_rule && has_infants) {
            return None;
        }
        let a0 = years_by_rule(limits, rates, 0, self.infant_rule, self.sex);
        rates[0] = rate(cohort_infant_probability(rates[0], a0), a0, 1.0);
        Some("The cohort's rate at age 0 is corrected for exposure that was counted by Lexis triangles, as the HMD's is. A number as `a0` keeps it as given.".into())
    }
}
