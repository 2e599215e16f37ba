//! The one list of models. R asks it for their names and kinds.

use super::laws;
use super::mixture::{Bimodal, FourPart, InfantPart, MixtureModel};
use super::model::Model;
use crate::distributions::infant::InfantFamily;

/// What, beside its name, picks a model.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// An infant component whose scale is a parameter, in place of the standard half normal.
    pub infant: Option<InfantFamily>,
    /// Direct in place of centred skew-normal parameters.
    pub direct: bool,
    /// The age from which a model that depends on it counts time.
    pub origin: f64,
    /// Up to this age, a law's survival follows its hazard at mid-age. That is all that a Poisson
    /// fit has seen of infancy, and an infant hazard can be many times higher before it.
    pub flat_until: f64,
    /// Whether a mixture was fitted to death rates from birth, which say nothing of its mass below
    /// age 0.
    pub given_birth: bool,
}

impl Options {
    fn infant_part(&self) -> InfantPart {
        self.infant.map_or(InfantPart::Standard, InfantPart::Scaled)
    }

    fn skew_normals(&self, infant: InfantPart) -> Box<dyn Model> {
        Box::new(MixtureModel { infant, direct: self.direct, given_birth: self.given_birth })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// A sum of distributions of the age at death.
    Mixture,
    /// A formula for the hazard.
    Law,
}

pub struct Entry {
    pub name: &'static str,
    pub title: &'static str,
    pub family: Family,
    pub has_components: bool,
    /// Whether everyone is alive at the table's first age, so that earlier ages do not exist.
    pub starts_at_first_age: bool,
    build: Build,
}

type Build = fn(Options) -> Box<dyn Model>;

const fn mixture(name: &'static str, title: &'static str, build: Build) -> Entry {
    Entry { family: Family::Mixture, has_components: true, ..law(name, title, build) }
}

const fn law(name: &'static str, title: &'static str, build: Build) -> Entry {
    Entry {
        name,
        title,
        family: Family::Law,
        has_components: false,
        starts_at_first_age: false,
        build,
    }
}

pub const REGISTRY: &[Entry] = &[
    mixture("three_part", "Three-part mixture", |o| o.skew_normals(o.infant_part())),
    mixture("two_part", "Two-part mixture", |o| o.skew_normals(InfantPart::Absent)),
    mixture("bimodal", "Bimodal mixture", |o| {
        Box::new(Bimodal { infant: o.infant_part(), given_birth: o.given_birth })
    }),
    mixture("four_part", "Four-part mixture", |o| {
        Box::new(FourPart { direct: o.direct, given_birth: o.given_birth })
    }),
    law("gompertz", "Gompertz law", |o| laws::boxed(laws::Gompertz, o.flat_until)),
    law("makeham", "Makeham law", |o| laws::boxed(laws::Makeham, o.flat_until)),
    law("beard", "Beard law", |o| laws::boxed(laws::Beard, o.flat_until)),
    law("perks", "Perks law", |o| laws::boxed(laws::Perks, o.flat_until)),
    law("kannisto", "Kannisto law", |o| laws::boxed(laws::Kannisto, o.flat_until)),
    law("weibull", "Weibull law", |o| laws::boxed(laws::Weibull, o.flat_until)),
    law("siler", "Siler law", |o| laws::boxed(laws::Siler, o.flat_until)),
    law("heligman_pollard", "Heligman-Pollard law", |o| {
        laws::boxed(laws::HeligmanPollard, o.flat_until)
    }),
    Entry {
        has_components: true,
        starts_at_first_age: true,
        ..law("gompertz_exponential", "Gompertz-exponential mixture", |o| {
            laws::boxed(laws::GompertzExponential { origin: o.origin }, o.flat_until)
        })
    },
];

pub fn by_name(name: &str, options: Options) -> Option<Box<dyn Model>> {
    REGISTRY.iter().find(|entry| entry.name == name).map(|entry| (entry.build)(options))
}
