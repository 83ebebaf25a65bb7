//! Keeps a decoder alive through the faults of its device.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::capacity::Capacity;
use super::connection::Connection;
use super::fault::gpu_failure;
use super::{Device, GpuDecoder, Program};
use crate::{Error, Result};

/// The pause after each fault in a row, since a driver takes seconds to reset. Any further fault
/// goes to the caller, who may come back later.
const PAUSES: [Duration; 4] =
    [Duration::ZERO, Duration::from_millis(200), Duration::from_secs(1), Duration::from_secs(3)];

pub(crate) struct Supervisor {
    device: Device,
    program: Arc<Program>,
    roles: Vec<u32>,
    /// The decoder, which is built when it is first needed and again after a fault.
    decoder: Option<GpuDecoder>,
    capacity: Capacity,
    faults_in_a_row: usize,
}

impl Supervisor {
    /// `roles` has the [`super::Role`] of each bit.
    pub fn new(device: &Device, program: Program, roles: Vec<u32>) -> Self {
        Self {
            device: device.clone(),
            capacity: Capacity::new(program.grain(), program.most_frames()),
            program: Arc::new(program),
            roles,
            decoder: None,
            faults_in_a_row: 0,
        }
    }

    /// Runs one batch of at most `frames` frames, and tells `batch` how many it may take. Returns
    /// the results of the first frames, of which there are none after a fault, and the time that
    /// the device took for them.
    pub fn attempt<T>(
        &mut self,
        frames: usize,
        batch: impl FnOnce(&mut GpuDecoder, usize) -> Result<Vec<T>>,
    ) -> Result<(Vec<T>, Duration)> {
        let frames = frames.min(self.capacity.frames);
        let result = unwound(|| {
            let connection = self.device.connect()?;
            let result = unwound(|| {
                let (decoder, start) = (self.decoder_on(&connection)?, Instant::now());
                Ok((batch(decoder, frames)?, start.elapsed()))
            });
            result.inspect_err(|fault| connection.condemn(fault.message()))
        });
        match result {
            Ok(results) => {
                self.faults_in_a_row = 0;
                self.capacity.succeeded(frames);
                Ok(results)
            }
            Err(fault) => self.recover(frames, &fault).map(|()| Default::default()),
        }
    }

    fn decoder_on(&mut self, connection: &Connection) -> Result<&mut GpuDecoder> {
        // A fault in the decoder of another curve ends the connection of this decoder too.
        let decoder = match self.decoder.take().filter(GpuDecoder::is_sound) {
            Some(decoder) => decoder,
            None => GpuDecoder::new(connection, &self.program, &self.roles)?,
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
            return Err(gpu_failure(format!("{adapter} failed {times} times in a row: {cause}")));
        };
        let mut notice = format!("{adapter}: {cause}; opening it anew to redo the batch");
        if self.capacity.failed(frames, self.faults_in_a_row) {
            notice += &format!(" in parts of {} frames", self.capacity.frames);
        }
        self.device.notify(notice);
        std::thread::sleep(pause);
        Ok(())
    }
}

/// Turns a panic into an error, because wgpu reports a device that is lost during a wait by
/// panicking.
fn unwound<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(|payload| {
        let cause = payload.downcast_ref::<String>().map_or("the driver broke off", String::as_str);
        Err(gpu_failure(cause))
    })
}
