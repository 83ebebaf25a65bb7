//! An open adapter, which outlives the faults of its connections.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use scldpc_core::lock;

use super::capabilities::Capabilities;
use super::connection::{Connection, Counters};
use super::fault::FaultPlan;
use super::{Adapter, Fault};
use crate::Result;

/// An open adapter. After a fault it is opened anew.
#[derive(Clone, Debug)]
pub struct Device(Arc<DeviceState>);

#[derive(Debug)]
struct DeviceState {
    adapter: Adapter,
    capabilities: Capabilities,
    connection: Mutex<Connection>,
    counters: Arc<Counters>,
    fault_plan: Mutex<FaultPlan>,
    notices: Mutex<Vec<String>>,
}

impl Adapter {
    /// Opens the adapter with everything that it offers.
    pub fn open(&self) -> Result<Device> {
        Device::open(self, self.capabilities())
    }

    /// Opens the adapter with no more than WebGPU guarantees everywhere.
    pub fn open_with_default_limits(&self) -> Result<Device> {
        let Capabilities { limits, has_f16, .. } = Capabilities::portable();
        Device::open(self, Capabilities { limits, has_f16, ..self.capabilities() })
    }
}

impl Device {
    pub(super) fn open(adapter: &Adapter, capabilities: Capabilities) -> Result<Self> {
        let counters = Arc::default();
        Ok(Self(Arc::new(DeviceState {
            connection: Mutex::new(Connection::open(&adapter.inner, &capabilities, &counters)?),
            adapter: adapter.clone(),
            capabilities,
            counters,
            fault_plan: Mutex::default(),
            notices: Mutex::default(),
        })))
    }

    /// The adapter that was opened.
    pub fn adapter(&self) -> &Adapter {
        &self.0.adapter
    }

    /// Makes these batches go wrong, to test the recovery. Batches are counted from 0 over all
    /// attempts.
    pub fn inject(&self, fault: Fault, batches: Range<u64>) {
        lock(&self.0.fault_plan).plan(fault, batches);
    }

    pub(crate) fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.0.notices))
    }

    pub(super) fn notify(&self, notice: String) {
        lock(&self.0.notices).push(notice);
    }

    pub(super) fn next_injected(&self) -> Option<Fault> {
        lock(&self.0.fault_plan).next_batch()
    }

    pub(super) fn capabilities(&self) -> &Capabilities {
        &self.0.capabilities
    }

    /// The number of dispatches so far, and of the bytes that were uploaded or downloaded.
    pub(crate) fn traffic(&self) -> [u64; 2] {
        [&self.0.counters.dispatches, &self.0.counters.bytes].map(|counter| counter.load(Relaxed))
    }

    /// Returns a connection that has had no fault, and opens a new one if need be.
    pub(super) fn connect(&self) -> Result<Connection> {
        let DeviceState { adapter, capabilities, connection, counters, .. } = &*self.0;
        let mut connection = lock(connection);
        if let Err(fault) = connection.check() {
            connection.condemn(fault.message());
            // No new buffers are made while the old ones exist, so faults cannot add up memory.
            connection.free()?;
            *connection = Connection::open(&adapter.found_again()?.inner, capabilities, counters)?;
        }
        Ok(connection.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SimdLevel;
    use crate::backend::Backend;
    use crate::config::Config;
    use crate::gpu::Program;

    #[test]
    fn a_batch_spreads_over_as_many_banks_as_memory_allows_on_gpu() {
        let adapter = Adapter::all().remove(0);
        let mut small = Capabilities { memory: 1 << 22, ..adapter.capabilities() };
        small.limits.max_storage_buffer_binding_size = 1 << 16;
        let device = Device::open(&adapter, small).unwrap();
        let config = "code.name = 'tanner-155-64'\nchannel.ebn0_db = 2\ndecoder.iterations = 9";
        let sweep = Config::parse(config).unwrap().sweep(&mut vec![]).unwrap();
        let settings = &sweep.curves[0].settings;
        let program = Program::new(&device, &sweep.experiment, settings).unwrap();
        assert!(program.most_groups > 4 * program.bank_groups && program.most_bytes() <= 1 << 22);
        let frames = (1 << 32) - 333..(1 << 32) + 3000;
        let [found, expected] = [Backend::Gpu(device), Backend::Cpu(SimdLevel::detect().unwrap())]
            .map(|backend| {
                backend
                    .executor(&sweep.experiment, settings)
                    .unwrap()
                    .simulate(sweep.points[0], frames.clone())
                    .unwrap()
            });
        assert_eq!(found, expected);
    }

    #[test]
    fn the_buffers_of_a_batch_that_timed_out_are_freed_on_gpu() {
        let device = Adapter::all()[0].open_with_default_limits().unwrap();
        let config = "code.name = 'tanner-155-64'\nchannel.ebn0_db = 2\ndecoder.iterations = 9";
        let sweep = Config::parse(config).unwrap().sweep(&mut vec![]).unwrap();
        let backend = Backend::Gpu(device.clone());
        let mut executor = backend.executor(&sweep.experiment, &sweep.curves[0].settings).unwrap();
        let expected = executor.simulate(sweep.points[0], 0..4000).unwrap();
        for time_out in [1, 3] {
            let old = device.connect().unwrap().device;
            // Metal does not report its allocations.
            let held =
                || old.generate_allocator_report().map(|report| report.total_allocated_bytes);
            let before = held();
            device.inject(Fault::TimeOut, time_out..time_out + 1);
            assert!(executor.simulate(sweep.points[0], 0..4000).unwrap() == expected);
            assert_eq!(backend.take_notices().len(), 1);
            let is_freed =
                before.zip(held()).is_none_or(|(before, after)| before - after > 4000 * 155);
            assert!(is_freed, "{:?} of {before:?} bytes are left", held());
        }
    }

    #[test]
    fn a_long_code_can_fill_a_large_card() {
        let config = Config::parse("code.name = 'dvb-s2-64800-32400'").unwrap();
        let code = config.construction(&mut vec![]).unwrap().code;
        let card = Capabilities { memory: 24 << 30, ..Capabilities::desktop() };
        let program = Program::within(
            &card,
            &scldpc_engine::experiment::Experiment::new(code.clone()).unwrap(),
            &Default::default(),
        )
        .unwrap();
        assert!((23 << 30..=24 << 30).contains(&program.most_bytes()) && program.most_groups > 250);
    }
}
