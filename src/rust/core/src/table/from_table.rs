//! From a user's table to a life table that ends in an open class.

use super::closing::{CurveUse, old_age_curve};
use super::life_table::LifeTable;
use super::{Source, Table, cell};
use crate::error::{Error, Result};

/// With a larger share of survivors than this where the data end, their remaining life is unknown.
/// With fewer, closing the table invents next to nothing.
const UNFINISHED_COHORT: f64 = 0.001;
pub(super) const UNFINISHED_OTHER: f64 = 0.02;

/// A law of old age has nothing to go by in data that end before this age.
pub(super) const EARLIEST_CLOSING: f64 = 60.0;
/// A table that was cut before this age gets a tail only if the user asks for one.
const EARLIEST_TAIL: f64 = 70.0;

impl LifeTable {
    /// With `close` false, the open class's remaining life is not worked out: a fit does not use
    /// it.
    pub fn from_table(table: &Table, close: bool) -> Result<Self> {
        // A cohort's counted deaths are never its last ones, unless the table says so.
        let limits = table.limits(table.source != Source::DeathsAndBirths)?;
        let mut notes = table.first_notes();
        let ax = years_from_fractions(table.ax, &limits);
        if ax.is_some() {
            notes.push("`ax` is taken as fractions of the classes, and turned into years.".into());
        }
        let table = &Table { ax: ax.as_deref().unwrap_or(table.ax), ..*table };
        for (i, &years) in table.ax.iter().enumerate() {
            if years < 0.0 || years > limits[i + 1] - limits[i] || years.is_infinite() {
                return Err(Error::YearsOutsideClass(limits[i], years));
            }
        }
        let (mut life, first) = match table.source {
            Source::Mx | Source::DeathsAndExposure => Self::from_rates(table, limits, close)?,
            _ => (Self::from_probabilities(table, limits)?, 0),
        };
        life.notes.splice(0..0, notes);
        if life.limits[life.qx.len()].is_finite() {
            life.add_open_class(table, first, close)?;
        } else if close && life.curve.is_none() && !life.adopt_stated_open_life(table) {
            life.replace_doubtful_open_rate(table);
            life.notes.extend(life.outliving_note().filter(|_| table.is_unmarked()));
        }
        Ok(life)
    }

    /// Of an open class whose people would outlive anyone. Under a constant hazard, the last class
    /// has the same rate whether it is open or not. R knows this note by its first words.
    fn outliving_note(&self) -> Option<String> {
        let last = self.qx.len() - 1;
        let (age, end) = (self.limits[last], self.limits[last] + self.ax[last]);
        let rises = self.mx[last] > 1.1 * self.mx[last.saturating_sub(5)];
        (rises && (30.0..=85.0).contains(&age) && end > 100.0).then(|| format!(
            "The last row is taken as ages {age} and over, who then live to {end:.0} on average. If so, label it \"{age}+\". If the table was cut there, give the `width` of its classes."
        ))
    }

    pub(super) fn is_unfinished(&self, table: &Table) -> bool {
        let limit = if table.cohort == Some(true) { UNFINISHED_COHORT } else { UNFINISHED_OTHER };
        self.lx()[self.qx.len()] > limit
    }

    /// Ends the table with an open class, after the classes that are filled. They start at row
    /// `first` of `table`.
    fn add_open_class(&mut self, table: &Table, first: usize, close: bool) -> Result<()> {
        let n = self.qx.len();
        let age = self.limits[n];
        let has_own_row = self.limits.get(n + 1).is_some_and(|limit| limit.is_infinite());
        let by_rates = matches!(table.source, Source::Mx | Source::DeathsAndExposure);
        self.ends_in_survivors = by_rates || !has_own_row;
        let by_law = close && table.closing_law.is_some() && age >= EARLIEST_CLOSING;
        let stated = self.stated_remaining_life(table, first + n, has_own_row).filter(|_| !by_law);
        let unknown =
            (self.ends_in_survivors || table.cohort == Some(true)) && self.is_unfinished(table);
        let cut =
            table.cut_note(unknown && stated.is_none()).filter(|_| first + n == table.age.len());
        let unknown = unknown && cut.is_none();
        self.notes.extend(cut);
        let years = match stated {
            Some(years) => years,
            None if unknown && !by_law => {
                self.notes.push(format!("The data end at age {age}. The survivors form an open class, and their remaining life is unknown."));
                if close && age >= EARLIEST_CLOSING {
                    self.notes.push("`close = \"kannisto\"` would take it from a curve.".into());
                }
                f64::NAN
            }
            None if !close => f64::NAN,
            None => {
                let lived = self.person_years();
                let curve = old_age_curve(table.closing_law, &self.limits, &self.mx, &lived)?;
                self.notes.push(format!(
                    "The remaining life at age {age} comes from {}.",
                    curve.description
                ));
                self.curve.get_or_insert(CurveUse { fitted: curve.fitted, replaced_from: n });
                curve.lifetime.life_expectancy(age)
            }
        };
        self.limits.truncate(n + 1);
        self.limits.push(f64::INFINITY);
        self.push(1.0 / years, 1.0, years);
        Ok(())
    }

    /// What the table's own columns say of those who reach `row`, after the filled classes.
    fn stated_remaining_life(&self, table: &Table, row: usize, has_own_row: bool) -> Option<f64> {
        let usable = |years: &f64| *years > 0.0 && years.is_finite();
        if !has_own_row {
            let i = self.qx.len().checked_sub(1)?;
            let years = (cell(table.ex, row - 1) - self.years_in(i)) / (1.0 - self.qx[i]);
            return Some(years).filter(usable);
        }
        // Half a year at 85+ is the value of the closed classes, filled down.
        let filled_down =
            cell(table.ax, row) == 0.5 && (EARLIEST_CLOSING..95.0).contains(&table.age[row]);
        let ax = if filled_down { f64::NAN } else { cell(table.ax, row) };
        [ax, cell(table.ex, row), 1.0 / cell(table.mx, row)].into_iter().find(usable)
    }
}

impl Table<'_> {
    /// Of a period table that ends in a closed class at old ages, if `many_survive` that or its
    /// width was not stated. R knows this note by its first words.
    pub fn cut_note(&self, many_survive: bool) -> Option<String> {
        let (last, width) = (*self.age.last()?, cell(self.width, self.age.len() - 1));
        let is_judged = self.open == Some(false) && width.is_nan();
        let is_period = self.cohort != Some(true) && self.source != Source::DeathsAndBirths;
        if !(is_period && (is_judged || many_survive)) {
            return None;
        }
        let end = self.limits(true).ok()?.pop()?;
        let advice = format!(" If its last row does hold all higher ages, label it \"{last}+\".");
        (EARLIEST_TAIL..f64::INFINITY).contains(&end).then(|| format!(
            "The table is cut at age {end}: it has no open class, and mortality from there on is extrapolated. Intervals leave out the error of that.{}",
            if is_judged { &advice } else { "" }
        ))
    }
}

/// `ax` in years, if it is given as Chiang's fractions of the classes. In years, those who die in a
/// wide class live through about half of it, except in infancy and at the highest ages.
fn years_from_fractions(ax: &[f64], limits: &[f64]) -> Option<Vec<f64>> {
    let width = |i: usize| limits[i + 1] - limits[i];
    let closed = || (0..ax.len()).filter(|&i| width(i).is_finite() && !ax[i].is_nan());
    let telling = || closed().filter(|&i| width(i) > 1.0 && (1.0..95.0).contains(&limits[i]));
    let too_short = telling().map(|i| ax[i] / width(i) - 0.35).sum::<f64>() < 0.0;
    if !too_short || closed().any(|i| !(0.0..=1.0).contains(&ax[i])) {
        return None;
    }
    let in_years = |i: usize| match width(i) {
        f64::INFINITY if ax[i] <= 1.0 => f64::NAN,
        f64::INFINITY => ax[i],
        width => ax[i] * width,
    };
    Some((0..ax.len()).map(in_years).collect())
}
