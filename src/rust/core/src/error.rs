//! What can go wrong, in words for the user.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("The table has no rows.")]
    Empty,
    #[error(
        "The table has {0} age classes, and at most {MOST_CLASSES} are allowed. Is it more than one table?"
    )]
    TooManyClasses(usize),
    #[error("Ages must lie between 0 and {OLDEST}, but one is {0}.")]
    ImpossibleAge(f64),
    #[error("Age {0} is repeated. Each age class must have one row.")]
    RepeatedAge(f64),
    #[error("`age` must be sorted in increasing order, but {1} comes after {0}.")]
    UnsortedAges(f64, f64),
    #[error(
        "The class that starts at age {start} ends at {end}, but the next starts at {next}. Classes must adjoin, with no gap or overlap."
    )]
    Gap { start: f64, end: f64, next: f64 },
    #[error("`{column}` is missing at age {age}. Supply it, or join that class to its neighbour.")]
    Missing { column: &'static str, age: f64 },
    #[error("`{column}` is negative at age {age} ({value}).")]
    Negative { column: &'static str, age: f64, value: f64 },
    #[error("`{column}` is infinite or too large at age {age}.")]
    Infinite { column: &'static str, age: f64 },
    #[error("`{0}` is zero at all ages: the table has no deaths.")]
    AllZero(&'static str),
    #[error("`exposure` is zero at age {0}, so that class has no rate. Join it to its neighbour.")]
    NoExposure(f64),
    #[error(
        "`qx` is {1} at age {0}, but a probability is at most 1. If it is per 1,000, divide it."
    )]
    ProbabilityAboveOne(f64, f64),
    #[error(
        "Many rates below age 80 are above 1, which is too high for one person. If they are per 1,000, or the exposure is in thousands, rescale them."
    )]
    ImpossibleRates,
    #[error("`lx` rises after age {0}, but survivors can only fall.")]
    RisingSurvivors(f64),
    #[error("`ax` is {1} at age {0}, but it must lie within the width of its class.")]
    YearsOutsideClass(f64, f64),
    #[error("The deaths add up to {0}, which is more than the {1} `births`.")]
    MoreDeathsThanBirths(f64, f64),
    #[error("`births` needs a table that starts at age 0, not {0}.")]
    BirthsAfterAgeZero(f64),
    #[error(
        "The table cannot be closed: it has no deaths at the last ages to extend from. Supply `ax` for the open class, or join the oldest classes."
    )]
    CannotClose,
    #[error(
        "The last class of `dx` is closed, or has too few deaths to be open, so the survivors are not known. Add `lx`, or mark the last class as `open`."
    )]
    SurvivorsUnknown,
    #[error("A Poisson likelihood needs `deaths` and `exposure`, or `mx`.")]
    NoRates,
    #[error(
        "Too few age classes: the model's {parameters} free parameters need at least {needed}, and the table has {classes}."
    )]
    TooFewClasses { classes: usize, parameters: usize, needed: usize },
    #[error(
        "The model gives the observed deaths no probability at any starting point. Check the ages, `start`, `lower` and `upper`."
    )]
    NoOptimum,
    #[error("Interrupted.")]
    Interrupted,
    #[error("{0}")]
    Other(String),
}

pub type Result<T> = std::result::Result<T, Error>;

/// Far above monthly classes over a whole life.
pub const MOST_CLASSES: usize = 2000;
pub const OLDEST: f64 = 200.0;
