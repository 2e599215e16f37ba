//! What keeps a long forecast plausible: the sexes do not cross, and adult rates rise with age.

use super::MIDDLE_AGE;
use super::ages::Ages;

/// The least rise of the log rate for a year of age, about a twentieth of the usual one.
const LEAST_RISE: f64 = 0.005;

/// Slows the narrowing of the gap in log rates, so that it nears zero without reaching it: in each
/// class, or between the limits that both sexes have. Where men's rate starts as the lower one, it
/// gains no further. Each sex has a row for each year, and men's first is `lead` years after women's.
pub fn keep_apart(ages: [&Ages; 2], women: &mut [Vec<f64>], men: &mut [Vec<f64>], lead: isize) {
    for [female, male] in ages[0].common_spans(ages[1]) {
        let women = women.iter_mut().skip(lead.max(0).unsigned_abs());
        let mut first_gap = None;
        for (women, men) in women.zip(men.iter_mut().skip(lead.min(0).unsigned_abs())) {
            let (women, men) = (&mut women[female.clone()], &mut men[male.clone()]);
            let (low, high) =
                (ages[0].joined(female.start, women), ages[1].joined(male.start, men));
            let (gap, first) = (high - low, *first_gap.get_or_insert(high - low));
            if gap < first {
                let kept = if first > 0.0 { first * (gap / first - 1.0).exp() } else { first };
                ages[0].shift_to(female.start, women, low - 0.5 * (kept - gap));
                ages[1].shift_to(male.start, men, high + 0.5 * (kept - gap));
            }
        }
    }
}

/// The nearest log rates that rise from age 40 on, by pooling adjacent violators.
pub fn make_rising(ages: &Ages, log_rates: &[f64]) -> Vec<f64> {
    let first = ages.limits.partition_point(|&age| age < MIDDLE_AGE).min(log_rates.len());
    let floor = |i: usize| LEAST_RISE * ages.middle(i);
    let mut blocks: Vec<(f64, usize)> = Vec::with_capacity(log_rates.len());
    for i in first..log_rates.len() {
        let (mut mean, mut size) = (log_rates[i] - floor(i), 1);
        while let Some(&(before, count)) = blocks.last().filter(|block| block.0 > mean) {
            mean = (before * count as f64 + mean * size as f64) / (count + size) as f64;
            size += count;
            blocks.pop();
        }
        blocks.push((mean, size));
    }
    let levels = blocks.into_iter().flat_map(|(mean, size)| std::iter::repeat_n(mean, size));
    let mut rising = log_rates.to_vec();
    levels.zip(first..).for_each(|(level, i)| rising[i] = level + floor(i));
    rising
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{InfantRule, Sex};

    #[test]
    fn a_closing_gap_stays_open_and_a_widening_one_is_left() {
        let mut women = vec![vec![0.0, 0.0]; 30];
        let mut men: Vec<_> =
            (0..29).map(f64::from).map(|t| vec![0.5 - 0.05 * t, 0.1 * t]).collect();
        let limits = vec![0.0, 50.0, f64::INFINITY];
        let ages = Ages { limits, sex: Sex::Both, infant_rule: InfantRule::CoaleDemeny };
        keep_apart([&ages; 2], &mut women, &mut men, 1);
        assert!(women[1..].iter().zip(&men).all(|(women, men)| men[0] > women[0]));
        assert_eq!((women[29][1], men[28][1]), (0.0, 0.1 * 28.0));
    }

    #[test]
    fn only_a_fall_after_forty_is_levelled() {
        let limits = vec![0.0, 20.0, 40.0, 50.0, 60.0, 70.0, f64::INFINITY];
        let ages = Ages { limits, sex: Sex::Both, infant_rule: InfantRule::CoaleDemeny };
        let rising = make_rising(&ages, &[-5.0, -7.0, -6.0, -4.0, -5.0, -2.0]);
        for (found, expected) in rising.iter().zip([-5.0, -7.0, -6.0, -4.525, -4.475, -2.0]) {
            assert!((found - expected).abs() < 1e-12);
        }
    }
}
