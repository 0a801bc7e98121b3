//! The built-in families.

use std::fmt;
use std::str::FromStr;

use crate::random::Random;
use crate::settings::Settings;
use crate::{Error, Instance, Parameter, companycon, roadcon, utilpol};

/// A kind of instance, with the model that reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Road construction.
    RoadCon,
    /// Utilitarian policies.
    UtilPol,
    /// Company controls.
    CompanyCon,
}

impl Family {
    /// Every family.
    pub const ALL: &[Family] = &[Family::RoadCon, Family::UtilPol, Family::CompanyCon];

    /// The name in configs and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Family::RoadCon => "roadcon",
            Family::UtilPol => "utilpol",
            Family::CompanyCon => "companycon",
        }
    }

    /// The model that reads [`Format::Dzn`](crate::Format::Dzn).
    pub fn model(self) -> &'static str {
        match self {
            Family::RoadCon => include_str!("../models/roadcon.mzn"),
            Family::UtilPol => include_str!("../models/utilpol.mzn"),
            Family::CompanyCon => include_str!("../models/companycon.mzn"),
        }
    }

    /// The parameters that [`Family::recipe`] takes.
    pub fn parameters(self) -> &'static [Parameter] {
        match self {
            Family::RoadCon => roadcon::PARAMETERS,
            Family::UtilPol => utilpol::PARAMETERS,
            Family::CompanyCon => companycon::PARAMETERS,
        }
    }

    /// Checks values for the parameters, without drawing anything.
    pub fn recipe<K: AsRef<str>, V: AsRef<str>>(
        self,
        settings: impl IntoIterator<Item = (K, V)>,
    ) -> Result<Recipe, Error> {
        let settings = Settings::new(self, settings)?;
        Ok(Recipe(match self {
            Family::RoadCon => Sizes::RoadCon(roadcon::Sizes::new(&settings)?),
            Family::UtilPol => Sizes::UtilPol(utilpol::Sizes::new(&settings)?),
            Family::CompanyCon => Sizes::CompanyCon(companycon::Sizes::new(&settings)?),
        }))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Family, Error> {
        Family::ALL.iter().copied().find(|family| family.name() == name).ok_or_else(|| {
            let names: Vec<_> = Family::ALL.iter().map(|family| family.name()).collect();
            Error(format!("there is no family `{name}`; the families are {}", names.join(", ")))
        })
    }
}

/// A family with checked parameters: one instance for each seed.
#[derive(Clone, Debug)]
pub struct Recipe(Sizes);

#[derive(Clone, Debug)]
enum Sizes {
    RoadCon(roadcon::Sizes),
    UtilPol(utilpol::Sizes),
    CompanyCon(companycon::Sizes),
}

impl Recipe {
    /// Draws the instance of this seed.
    pub fn generate(&self, seed: u64) -> Result<Instance, Error> {
        let random = &mut Random::new(seed);
        Ok(match &self.0 {
            Sizes::RoadCon(sizes) => Instance::new(sizes.draw(random)),
            Sizes::UtilPol(sizes) => Instance::new(sizes.draw(random)?),
            Sizes::CompanyCon(sizes) => Instance::new(sizes.draw(random)?),
        })
    }
}
