//! The keys of a channel and its points.

use std::collections::HashSet;

use super::model::Channel;
use crate::error::OfKey;
use crate::keys::{Conditional, Named, Numbers, conflict, spec};
use crate::source::Source;
use crate::{Error, Result};

spec! {
    pub(crate) struct ChannelSpec {
        /// The channel.
        model: Option<Model>,
        /// Points of the Gaussian channel, as Eb/N0.
        ebn0_db: Conditional<Numbers>,
        /// Points of the Gaussian channel, as Es/N0.
        esn0_db: Conditional<Numbers>,
        /// Points of the BSC or the BEC.
        probability: Conditional<Numbers>,
        /// Random data, really encoded, or the zero word.
        pub source: Option<Source>,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Model {
    Awgn,
    Bsc,
    Bec,
}

impl Named for Model {
    const WORDS: &[(&str, Self)] = &[("awgn", Self::Awgn), ("bsc", Self::Bsc), ("bec", Self::Bec)];
}

/// The key of the points, their values, and the channel at such a value.
pub(crate) struct Axis {
    pub key: &'static str,
    values: Option<Numbers>,
    pub channel: fn(f64) -> Channel,
}

impl ChannelSpec {
    pub fn model(&self) -> Model {
        self.model.unwrap_or(Model::Awgn)
    }

    pub fn axis(&self) -> Result<Axis> {
        let axis = |key, values, channel: fn(f64) -> Channel| Ok(Axis { key, values, channel });
        match self.model() {
            Model::Awgn => match (self.ebn0_db.get()?, self.esn0_db.get()?) {
                (values, None) => axis("ebn0_db", values, Channel::AwgnEbN0),
                (None, values) => axis("esn0_db", values, Channel::AwgnEsN0),
                (Some(_), Some(_)) => Err(conflict("ebn0_db", "esn0_db")),
            },
            Model::Bsc => axis("probability", self.probability.get()?, Channel::Bsc),
            Model::Bec => axis("probability", self.probability.get()?, Channel::Bec),
        }
    }
}

impl Axis {
    pub fn points(&self) -> Result<Vec<Channel>> {
        let Some(Numbers(values)) = &self.values else {
            let keys =
                if self.key == "ebn0_db" { "`ebn0_db` or `esn0_db`" } else { "`probability`" };
            return Err(Error::input("[channel] is incomplete").remedy(format!("add {keys}")));
        };
        let mut seen = HashSet::new();
        let point = |&value: &f64| match (self.channel)(value).check()? {
            point if seen.insert(point.value().to_bits()) => Ok(point),
            _ => Err(Error::input(format!("the point {value} stands twice"))
                .remedy("remove one: both would get the same frames")),
        };
        values.iter().map(point).collect::<Result<_>>().of_key(self.key)
    }
}
