//! Keeps a decoder alive through the faults of its device.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use super::connection::Connection;
use super::fault::gpu_failure;
use super::{Decoder, Device, Shape};
use crate::decode::Settings;
use crate::decode::plan::Plan;
use crate::{Error, Result};

/// The wait after each fault in a row, for a driver takes seconds to reset. One more is final.
const PAUSES: [Duration; 4] =
    [Duration::ZERO, Duration::from_millis(200), Duration::from_secs(1), Duration::from_secs(3)];
/// A second fault in a row may come from the size of the batch, which shrinks by this factor.
const SHRINKAGE: usize = 16;

pub(crate) struct Supervisor {
    device: Device,
    plan: Plan,
    settings: Settings,
    roles: Vec<u32>,
    shape: Shape,
    /// Built when first needed, and again after a fault.
    decoder: Option<Decoder>,
    capacity: usize,
    faults_in_a_row: usize,
    verdict: Option<Error>,
}

impl Supervisor {
    /// `roles` has the [`super::Role`] of each bit.
    pub fn new(device: &Device, plan: Plan, settings: &Settings, roles: Vec<u32>) -> Result<Self> {
        let shape = Shape::new(device, &plan, settings)?;
        Ok(Self {
            device: device.clone(),
            plan,
            settings: settings.clone(),
            roles,
            shape,
            decoder: None,
            capacity: shape.most_workgroups * shape.frames() / shape.grain() * shape.grain(),
            faults_in_a_row: 0,
            verdict: None,
        })
    }

    pub fn grain(&self) -> usize {
        self.shape.grain()
    }

    /// The most frames of one batch, a multiple of [`Self::grain`].
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Runs a batch of this many frames. `None` asks for another try within the new capacity.
    pub fn attempt<T>(
        &mut self,
        frames: usize,
        batch: impl FnOnce(&mut Decoder) -> Result<T>,
    ) -> Result<Option<T>> {
        self.verdict.clone().map_or(Ok(()), Err)?;
        if frames > self.capacity {
            return Ok(None);
        }
        let result = unwound(|| {
            let connection = self.device.connect()?;
            let result = unwound(|| batch(self.decoder_on(&connection)?));
            result.inspect_err(|fault| connection.condemn(fault.message()))
        });
        match result {
            Ok(outcomes) => {
                self.faults_in_a_row = 0;
                Ok(Some(outcomes))
            }
            Err(fault) => self.recover(frames, &fault).map(|()| None),
        }
    }

    fn decoder_on(&mut self, connection: &Connection) -> Result<&mut Decoder> {
        // The fault of another curve's decoder ends the connection of this one too.
        let decoder = match self.decoder.take().filter(Decoder::is_sound) {
            Some(decoder) => decoder,
            None => Decoder::new(connection, self.shape, &self.plan, &self.settings, &self.roles)?,
        };
        let decoder = self.decoder.insert(decoder);
        decoder.injected = self.device.next_injected();
        Ok(decoder)
    }

    fn recover(&mut self, frames: usize, fault: &Error) -> Result<()> {
        let (adapter, cause) = (self.device.adapter(), fault.message());
        self.decoder = None;
        self.faults_in_a_row += 1;
        let Some(&pause) = PAUSES.get(self.faults_in_a_row - 1) else {
            let times = self.faults_in_a_row;
            let verdict = gpu_failure(format!("{adapter} failed {times} times in a row: {cause}"));
            return Err(self.verdict.insert(verdict).clone());
        };
        let mut notice = format!("{adapter}: {cause}; opening it anew to redo the batch");
        if self.faults_in_a_row > 1 && frames > self.grain() {
            self.capacity = frames.div_ceil(SHRINKAGE).next_multiple_of(self.grain());
            notice += &format!(" in parts of {} frames", self.capacity);
        }
        self.device.notify(notice);
        std::thread::sleep(pause);
        Ok(())
    }
}

/// wgpu reports a device that is lost during a wait by panicking.
fn unwound<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map_or("the driver broke off", String::as_str);
        Err(gpu_failure(cause))
    })
}
