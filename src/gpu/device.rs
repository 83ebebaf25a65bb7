//! An open adapter, which outlives the faults of its connections.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use super::connection::{Connection, Counters};
use super::fault::FaultPlan;
use super::{Adapter, Fault};
use crate::{Result, lock};

/// An open adapter. After a fault it is opened anew.
#[derive(Clone, Debug)]
pub struct Device(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    adapter: Adapter,
    limits: wgpu::Limits,
    connection: Mutex<Connection>,
    counters: Arc<Counters>,
    fault_plan: Mutex<FaultPlan>,
    notices: Mutex<Vec<String>>,
}

impl Adapter {
    /// Opens the adapter with everything that it offers.
    pub fn open(&self) -> Result<Device> {
        Device::open(self, self.inner.limits())
    }

    /// Opens the adapter with no more than WebGPU guarantees everywhere.
    pub fn open_with_default_limits(&self) -> Result<Device> {
        Device::open(self, wgpu::Limits::default())
    }
}

impl Device {
    fn open(adapter: &Adapter, limits: wgpu::Limits) -> Result<Self> {
        let counters = Arc::default();
        Ok(Self(Arc::new(Shared {
            connection: Mutex::new(Connection::open(adapter, &limits, &counters)?),
            adapter: adapter.clone(),
            limits,
            counters,
            fault_plan: Mutex::default(),
            notices: Mutex::default(),
        })))
    }

    /// The adapter that was opened.
    pub fn adapter(&self) -> &Adapter {
        &self.0.adapter
    }

    /// Makes these batches go wrong, counted from 0 over all attempts, to try out the recovery.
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

    pub(super) fn limits(&self) -> &wgpu::Limits {
        &self.0.limits
    }

    /// The dispatches so far, and the bytes that have gone up or come down.
    pub(crate) fn traffic(&self) -> [u64; 2] {
        [&self.0.counters.dispatches, &self.0.counters.bytes].map(|counter| counter.load(Relaxed))
    }

    /// A connection that has had no fault.
    pub(super) fn connect(&self) -> Result<Connection> {
        let Shared { adapter, limits, connection, counters, .. } = &*self.0;
        let mut connection = lock(connection);
        if let Err(fault) = connection.check() {
            connection.condemn(fault.message());
            *connection = Connection::open(&adapter.found_again()?, limits, counters)?;
        }
        Ok(connection.clone())
    }
}
