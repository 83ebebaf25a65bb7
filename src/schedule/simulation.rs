//! One curve, as the workers see it.

use std::sync::Arc;

use crate::channel::Channel;
use crate::decode::Settings;
use crate::experiment::Experiment;

pub(crate) struct Simulation {
    pub label: String,
    pub experiment: Arc<Experiment>,
    pub settings: Settings,
    pub points: Vec<Channel>,
}
