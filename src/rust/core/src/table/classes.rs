//! Whether rows are missing between classes whose widths are not stated.

use super::{Table, cell};
use crate::error::{Error, Result};

/// With fewer classes of one width than this, a table has no usual width.
const REGULAR_CLASSES: usize = 5;

impl Table<'_> {
    /// The years from the start of class `i` to the next.
    pub(super) fn step(&self, i: usize) -> f64 {
        self.age[i + 1] - self.age[i]
    }

    /// Counting records leaves out the ages at which nobody died, and then the class before each
    /// gap would pass for a wider one. The ages must be increasing.
    pub(super) fn refuse_missing_rows(&self) -> Result<()> {
        let closed = 0..self.age.len() - 1;
        let unstated_and_wide = |i: &usize| self.step(*i) > 1.5 && cell(self.width, *i).is_nan();
        if !closed.clone().any(|i| unstated_and_wide(&i)) {
            return Ok(());
        }
        let count = |width: &f64| closed.clone().filter(|&i| self.step(i) == *width).count();
        let usual = [10.0, 5.0, 1.0].into_iter().max_by_key(count).unwrap_or(1.0);
        if count(&usual) < REGULAR_CLASSES {
            return Ok(());
        }
        let regular = 2 * count(&usual) > closed.len();
        let is_wide = |i: usize| closed.contains(&i) && self.step(i) > 1.5 * usual;
        let is_full = |i: usize| is_wide(i) && self.exposure_share(i, usual) > Some(0.85);
        let is_gap = |&i: &usize| {
            let odd = regular && is_wide(i) && self.is_out_of_place(i, usual);
            match self.exposure_share(i, usual) {
                None => odd,
                Some(share) if odd => share < 0.85,
                Some(share) if !is_wide(i) => self.age[i] == 0.0 && share < 0.3,
                // A wide class beside this one shows that the publisher joins classes here.
                _ if is_full(i + 1) || i > 0 && is_full(i - 1) => false,
                // Before a gap, the row has the exposure of one usual class.
                Some(share) => share < (1.6 * usual / self.step(i)).min(0.67),
            }
        };
        closed.clone().filter(unstated_and_wide).find(is_gap).map_or(Ok(()), |i| {
            Err(Error::Other(format!(
                "Rows seem to be missing between ages {} and {}, and the gap would pass for one wide class. Add them, with their exposure and 0 deaths if nobody died. If the class is that wide, give a column `width`.",
                self.age[i], self.age[i + 1]
            )))
        })
    }

    /// Publishers join classes of the `usual` width only at the start, or in a run between round
    /// ages.
    fn is_out_of_place(&self, i: usize, usual: f64) -> bool {
        let is_round = |age: f64| age == 1.0 || age % 5.0 == 0.0;
        let is_usual = |j: usize| j + 1 < self.age.len() && self.step(j) == usual;
        let stands_alone = || i > 1 && is_usual(i - 1) && is_usual(i + 1);
        let unround = usual == 1.0 && !(is_round(self.age[i]) && is_round(self.age[i + 1]));
        i > 0 && (unround || stands_alone())
    }

    /// The exposure of class `i` for each year of its width, over the smaller of those of the
    /// nearest classes that are not wider than `usual`. Exposure falls with age, so a later one is
    /// needed.
    fn exposure_share(&self, i: usize, usual: f64) -> Option<f64> {
        let density = |j: usize| cell(self.exposure, j) / self.step(j);
        let comparable = |j: &usize| self.step(*j) <= usual && density(*j) > 0.0;
        let before = (0..i).rfind(comparable);
        // A wide first class has no earlier one, and the next may be swollen by students.
        let reach = if before.is_none() && self.step(i) > 1.5 * usual { 6 } else { 1 };
        let after = (i + 1..self.age.len() - 1).filter(comparable).take(reach).map(density);
        let least = after.reduce(f64::min)?.min(before.map_or(f64::INFINITY, density));
        Some(density(i) / least).filter(|share| share.is_finite())
    }
}
