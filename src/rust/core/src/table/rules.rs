//! The years lived in a class by those who die in it (ax), and the link between rate and
//! probability.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sex {
    Female,
    Male,
    /// Also when it is not known: the mean of the two rules.
    Both,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum InfantRule {
    AndreevKingkade,
    CoaleDemeny,
    Given(f64),
}

fn by_sex(sex: Sex, female: f64, male: f64) -> f64 {
    match sex {
        Sex::Female => female,
        Sex::Male => male,
        Sex::Both => 0.5 * (female + male),
    }
}

fn infant_years(rule: InfantRule, sex: Sex, m0: f64) -> f64 {
    match rule {
        InfantRule::Given(years) => years,
        InfantRule::CoaleDemeny if m0 >= 0.107 => by_sex(sex, 0.350, 0.330),
        InfantRule::CoaleDemeny => by_sex(sex, 0.053 + 2.800 * m0, 0.045 + 2.684 * m0),
        InfantRule::AndreevKingkade => {
            let female = match m0 {
                ..0.01724 => 0.14903 - 2.05527 * m0,
                ..0.06891 => 0.04667 + 3.88089 * m0,
                _ => 0.31411,
            };
            let male = match m0 {
                ..0.02300 => 0.14929 - 1.99545 * m0,
                ..0.08307 => 0.02832 + 3.26021 * m0,
                _ => 0.29915,
            };
            by_sex(sex, female, male)
        }
    }
}

/// Coale and Demeny's rule for ages 1 to 4.
fn child_years(sex: Sex, m0: f64) -> f64 {
    match m0 >= 0.107 {
        true => by_sex(sex, 1.361, 1.352),
        false => by_sex(sex, 1.522 - 1.518 * m0, 1.651 - 2.816 * m0),
    }
}

/// ax when deaths fall off at `decay` a year within the class. At `decay` = m the hazard is
/// constant.
pub fn years_at_decay(width: f64, decay: f64) -> f64 {
    let u = width * decay;
    width * if u.abs() < 1e-4 { 0.5 - u / 12.0 } else { 1.0 / u - 1.0 / u.exp_m1() }
}

/// The rule's ax for the closed class `i`.
pub fn years_by_rule(limits: &[f64], rates: &[f64], i: usize, rule: InfantRule, sex: Sex) -> f64 {
    let (age, width) = (limits[i], limits[i + 1] - limits[i]);
    if width <= 1.0 {
        return if age == 0.0 && width == 1.0 {
            infant_years(rule, sex, rates[0])
        } else {
            0.5 * width
        };
    }
    if (limits[0], age, width) == (0.0, 1.0, 4.0) && i == 1 {
        return child_years(sex, rates[0]);
    }
    // Greville's idea: within a wide class the log hazard follows the slope of the classes around
    // it.
    let usable =
        |j: &usize| rates.get(*j).is_some_and(|rate| *rate > 0.0) && limits[j + 1].is_finite();
    let before = i.checked_sub(1).filter(usable).unwrap_or(i);
    let after = Some(i + 1).filter(usable).unwrap_or(i);
    let span = 0.5 * (limits[after] + limits[after + 1] - limits[before] - limits[before + 1]);
    let slope = (rates[after] / rates[before]).ln() / span;
    let slope =
        if slope.is_finite() && width * rates[i] < 2.0 { slope.clamp(-0.5, 0.2) } else { 0.0 };
    years_at_decay(width, rates[i] - slope)
}

pub fn probability(rate: f64, years: f64, width: f64) -> f64 {
    width * rate / (1.0 + (width - years) * rate)
}

pub fn rate(probability: f64, years: f64, width: f64) -> f64 {
    probability / (width - (width - years) * probability)
}
