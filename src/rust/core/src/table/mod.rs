//! One table as the user gave it: checked, and made into a life table or a sample to fit.

mod agreement;
mod classes;
pub mod closing;
mod from_probabilities;
mod from_rates;
mod from_table;
pub mod last_row;
pub mod life_table;
mod regroup;
mod rules;
pub mod sample;
pub mod stand_in;
mod uncertainty;

pub use rules::{InfantRule, Sex};

use crate::error::{Error, MOST_CLASSES, OLDEST, Result};

/// The column, or pair of columns, that a table is built from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Dx,
    DeathsAndExposure,
    DeathsAndBirths,
    Mx,
    Qx,
    Lx,
}

/// A column that the user did not give is empty, and a missing value is NaN.
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    pub source: Source,
    pub age: &'a [f64],
    pub width: &'a [f64],
    pub dx: &'a [f64],
    pub deaths: &'a [f64],
    pub exposure: &'a [f64],
    pub mx: &'a [f64],
    pub qx: &'a [f64],
    pub lx: &'a [f64],
    pub ax: &'a [f64],
    pub ex: &'a [f64],
    pub births: f64,
    /// Whether the last class is open, if the table says.
    pub open: Option<bool>,
    /// Whether it follows a cohort, if the table says.
    pub cohort: Option<bool>,
    pub sex: Sex,
    pub infant_rule: InfantRule,
    /// The law that replaces the oldest rates even where they could be used as they are.
    pub closing_law: Option<&'a str>,
    /// Whether classes whose widths are not stated are judged by their values: for rows that are
    /// missing, and for a last class that is open.
    pub judge_classes: bool,
    /// What the user should know of how the columns were taken; it may be empty.
    pub note: &'a str,
}

impl<'a> Table<'a> {
    /// Ages alone; the caller adds the columns that `source` names.
    pub fn new(source: Source, age: &'a [f64]) -> Self {
        Table {
            source,
            age,
            width: &[],
            dx: &[],
            deaths: &[],
            exposure: &[],
            mx: &[],
            qx: &[],
            lx: &[],
            ax: &[],
            ex: &[],
            births: f64::NAN,
            open: None,
            cohort: None,
            sex: Sex::Both,
            infant_rule: InfantRule::AndreevKingkade,
            closing_law: None,
            judge_classes: false,
            note: "",
        }
    }

    /// The limits of the classes. `open_by_default` settles a last class that is not marked.
    pub fn limits(&self, open_by_default: bool) -> Result<Vec<f64>> {
        let n = self.age.len();
        let last = *self.age.last().ok_or(Error::Empty)?;
        if n > MOST_CLASSES {
            return Err(Error::TooManyClasses(n));
        }
        if let Some(&age) = self.age.iter().find(|age| !(0.0..=OLDEST).contains(*age)) {
            return Err(Error::ImpossibleAge(age));
        }
        for (i, pair) in self.age.windows(2).enumerate() {
            let (start, next, end) = (pair[0], pair[1], pair[0] + cell(self.width, i));
            if next <= start {
                let repeated = self.age[..=i].contains(&next);
                return Err(if repeated {
                    Error::RepeatedAge(next)
                } else {
                    Error::UnsortedAges(start, next)
                });
            }
            if (end - next).abs() > 1e-6 {
                return Err(Error::Gap { start, end, next });
            }
        }
        if self.judge_classes {
            self.refuse_missing_rows()?;
        }
        let width = cell(self.width, n - 1);
        let unmarked = || open_by_default && !self.shows_survivors();
        let open = self.open.unwrap_or_else(|| width.is_infinite() || width.is_nan() && unmarked());
        let width = match n {
            _ if open => f64::INFINITY,
            _ if width.is_finite() && width > 0.0 => width,
            1 => 1.0,
            _ => last - self.age[n - 2],
        };
        Ok(self.age.iter().copied().chain([last + width]).collect())
    }

    /// Refuses negative and infinite values, and a column with no deaths in it.
    fn check(&self, column: &'static str, values: &[f64]) -> Result<()> {
        for (&age, &value) in self.age.iter().zip(values) {
            if value < 0.0 {
                return Err(Error::Negative { column, age, value });
            }
            if value > 1e300 {
                return Err(Error::Infinite { column, age });
            }
        }
        if values.iter().all(|value| value.is_nan()) {
            return Err(Error::Missing { column, age: self.age[0] });
        }
        if values.iter().any(|&value| value > 0.0) { Ok(()) } else { Err(Error::AllZero(column)) }
    }

    /// As [`Self::check`], and refuses missing values. Returns how many are there before a missing
    /// tail, which only a table that may follow a cohort is allowed.
    fn check_complete(
        &self,
        column: &'static str,
        values: &[f64],
        may_end_early: bool,
    ) -> Result<usize> {
        self.check(column, values)?;
        match values.iter().position(|value| value.is_nan()) {
            None => Ok(values.len()),
            Some(gap) if may_end_early && values[gap..].iter().all(|value| value.is_nan()) => {
                Ok(gap)
            }
            Some(gap) => Err(Error::Missing { column, age: self.age[gap] }),
        }
    }

    /// The death rates, with NaN where there is none.
    fn rates(&self) -> Result<Vec<f64>> {
        let rates: Vec<f64> = if self.source == Source::Mx {
            self.check("mx", self.mx)?;
            self.mx.to_vec()
        } else {
            self.check("deaths", self.deaths)?;
            self.check("exposure", self.exposure)?;
            let rate =
                |(deaths, exposure): (&f64, &f64)| Some(deaths / exposure).filter(|m| *m < 1e300);
            self.deaths
                .iter()
                .zip(self.exposure)
                .map(|pair| rate(pair).unwrap_or(f64::NAN))
                .collect()
        };
        let younger = &rates[..self.age.partition_point(|&age| age < closing::OLD_AGE)];
        let too_high = younger.iter().filter(|&&rate| rate > 1.0).count();
        if too_high >= 3 && 5 * too_high > younger.len() {
            Err(Error::ImpossibleRates)
        } else {
            Ok(rates)
        }
    }

    /// The notes that everything made from this table starts with.
    fn first_notes(&self) -> Vec<String> {
        if self.note.is_empty() { Vec::new() } else { vec![self.note.into()] }
    }

    /// Why class `i` has no rate.
    fn missing_rate(&self, i: usize) -> Error {
        let age = self.age[i];
        match self.source {
            Source::Mx => Error::Missing { column: "mx", age },
            _ if self.exposure[i].is_nan() => Error::Missing { column: "exposure", age },
            _ if self.exposure[i] == 0.0 => Error::NoExposure(age),
            _ => Error::Missing { column: "deaths", age },
        }
    }
}

/// Whether a value can be a count of real deaths, also after it was worked out from a rounded rate.
fn is_count(deaths: f64) -> bool {
    deaths > 0.5 && (deaths - deaths.round()).abs() < 1e-2
}

fn cell(column: &[f64], i: usize) -> f64 {
    column.get(i).copied().unwrap_or(f64::NAN)
}
