//! A weight of any semiring.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

/// Every type that a semiring may have as its weight.
pub(crate) trait Weight: Clone + PartialEq + Debug + Send + Sync + 'static {}

impl<W: Clone + PartialEq + Debug + Send + Sync + 'static> Weight for W {}

/// It takes 16 bytes. A short weight is held in place, and any other is shared among its copies.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum AnyWeight {
    Residue(u64),
    Float(f64),
    Truth(bool),
    Element(u8),
    /// The box keeps the pointer thin.
    Shared(Arc<Box<dyn SharedWeight>>),
}

pub(crate) trait SharedWeight: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<W: Weight> SharedWeight for W {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl PartialEq for dyn SharedWeight {
    fn eq(&self, other: &Self) -> bool {
        self.equals(other)
    }
}

impl AnyWeight {
    #[inline]
    pub fn new<W: Weight>(weight: W) -> Self {
        let any: &dyn Any = &weight;
        match () {
            () if let Some(&residue) = any.downcast_ref() => Self::Residue(residue),
            () if let Some(&float) = any.downcast_ref() => Self::Float(float),
            () if let Some(&truth) = any.downcast_ref() => Self::Truth(truth),
            () if let Some(&element) = any.downcast_ref() => Self::Element(element),
            () if let Some(erased) = any.downcast_ref::<Self>() => erased.clone(),
            () => Self::Shared(Arc::new(Box::new(weight))),
        }
    }

    /// `None` unless `W` is the type of the weight, or `AnyWeight`.
    #[inline]
    pub fn get<W: Any>(&self) -> Option<&W> {
        if let Some(erased) = (self as &dyn Any).downcast_ref() {
            return Some(erased);
        }
        match self {
            Self::Residue(residue) => (residue as &dyn Any).downcast_ref(),
            Self::Float(float) => (float as &dyn Any).downcast_ref(),
            Self::Truth(truth) => (truth as &dyn Any).downcast_ref(),
            Self::Element(element) => (element as &dyn Any).downcast_ref(),
            Self::Shared(shared) => (&***shared as &dyn Any).downcast_ref(),
        }
    }

    /// For a weight that is known to have the type `W`. That is checked where an answer enters the library.
    #[inline]
    pub fn typed<W: Any>(&self) -> &W {
        self.get().expect("a weight has the type of its semiring")
    }
}

pub(crate) fn typed_row<W: Weight>(row: &[AnyWeight]) -> Vec<W> {
    row.iter().map(|weight| weight.typed::<W>().clone()).collect()
}

pub(crate) fn erased_row<W: Weight>(row: Vec<W>) -> Vec<AnyWeight> {
    row.into_iter().map(AnyWeight::new).collect()
}
