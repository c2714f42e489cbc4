//! The algorithms, and the list of them.

mod algorithm;
mod common;
mod name;
mod rates;
pub(crate) mod residue;

mod contour;
mod convolution;
mod cubature;
mod dac;
mod lbanc;
mod linearizer;
pub(crate) mod moments;
mod mva;
mod recal;
mod schweitzer;
pub(crate) mod vertex;

pub(crate) use algorithm::{Algorithm, Engine, Omits, Precision};
pub(crate) use convolution::pair;
pub use name::{Accuracy, Method};

use moments::{comom, mom, mom_modular};

static ALGORITHMS: [(Method, &Algorithm); 13] = [
    (Method::Vertex, &vertex::ALGORITHM),
    (Method::Convolution, &convolution::ALGORITHM),
    (Method::Lbanc, &lbanc::ALGORITHM),
    (Method::Recal, &recal::ALGORITHM),
    (Method::Mva, &mva::ALGORITHM),
    (Method::Mom, &mom::ALGORITHM),
    (Method::MomModular, &mom_modular::ALGORITHM),
    (Method::Comom, &comom::ALGORITHM),
    (Method::Dac, &dac::ALGORITHM),
    (Method::Contour, &contour::ALGORITHM),
    (Method::Cubature, &cubature::ALGORITHM),
    (Method::Schweitzer, &schweitzer::ALGORITHM),
    (Method::Linearizer, &linearizer::ALGORITHM),
];

impl Method {
    /// Every analytic algorithm, which [`Auto`](Self::Auto) and [`Quick`](Self::Quick) choose among.
    pub fn all() -> impl Iterator<Item = Self> {
        ALGORITHMS.iter().map(|&(method, _)| method)
    }

    pub(crate) fn takes_digits(self) -> bool {
        self.algorithm().is_some_and(Algorithm::takes_digits)
    }

    pub(crate) fn states_an_error(self) -> bool {
        self.algorithm().is_some_and(Algorithm::states_an_error)
    }

    pub(crate) fn algorithm(self) -> Option<&'static Algorithm> {
        ALGORITHMS.iter().find(|&&(method, _)| method == self).map(|&(_, algorithm)| algorithm)
    }
}
