//! The buffers of one decoder, which are reused from batch to batch.

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

use super::Program;
use super::connection::Connection;
use super::interface::{HEADER_BYTES, Parameters};

const MOST_RESERVE_BYTES: usize = 1 << 27;

/// Room for some frames, and for the workgroups that decode them. A card has more memory than one
/// buffer can hold, so a batch may fill several banks.
pub(super) struct Bank {
    /// The number of groups of frames that there is room for.
    pub groups: usize,
    /// The number of workgroups that there is room for.
    pub workgroups: usize,
    pub parameters: Uniform<Parameters>,
    pub frames: Buffer,
    pub slot_llrs: Buffer,
    pub state: Buffer,
    pub registers: Buffer,
    pub wrong_positions: Buffer,
    pub report: Buffer,
    pub records: Buffer,
}

impl Bank {
    fn new(device: &Connection, program: &Program, groups: usize) -> Self {
        let (shape, workgroups) = (&program.shape, groups.min(program.bank_workgroups));
        let storage = |bytes| storage(device, bytes);
        Self {
            groups,
            workgroups,
            parameters: Uniform::new(device),
            frames: storage(groups * shape.frame_bytes()),
            slot_llrs: storage((groups * shape.modem_bytes()).max(16)),
            state: storage(shape.shared_bytes + workgroups * shape.state_bytes),
            registers: storage(workgroups * shape.register_bytes()),
            wrong_positions: storage(4 * (groups * shape.packs * shape.positions).max(1)),
            report: storage(HEADER_BYTES + groups * shape.frames() * 4 * shape.outcome_words()),
            records: storage(groups * shape.record_bytes()),
        }
    }

    /// Allocates banks for this many groups of frames, or for as many as the device has memory for.
    pub fn all(device: &Connection, program: &Program, groups: usize) -> Vec<Self> {
        // A reserve is held meanwhile, so that the tables and the driver find room afterwards.
        let reserve = (groups * program.shape.bytes() / 16).min(MOST_RESERVE_BYTES);
        let _reserve = device.allocate(|| storage(device, reserve));
        let most_each = program.groups_of_a_bank(groups);
        fill(groups, most_each, |size| device.allocate(|| Self::new(device, program, size)))
    }

    /// The number of frames of the current batch in this bank.
    pub fn load(&self) -> usize {
        self.parameters.get().frames as usize
    }
}

/// Spreads groups of frames evenly over the first banks, of which it takes just enough to hold the
/// groups and to give a card these `workgroups`. Each bank comes as its room for groups and for
/// workgroups. Returns the groups of each bank in use, which may be fewer in all than were wanted.
pub(super) fn spread(mut groups: usize, workgroups: usize, banks: &[[usize; 2]]) -> Vec<usize> {
    let (mut used, mut room, mut running) = (0, 0, 0);
    while used < banks.len() && (room < groups || running < workgroups.min(groups)) {
        (room, running, used) = (room + banks[used][0], running + banks[used][1], used + 1);
    }
    let load = |&[size, _]: &[usize; 2]| {
        let load = (groups * size).div_ceil(room).min(size);
        (groups, room) = (groups - load, room - size);
        load
    };
    banks[..used].iter().map(load).filter(|&load| load > 0).collect()
}

/// Allocates `wanted` units in pieces of at most `most_each`, and after a refusal in smaller
/// pieces.
fn fill<T>(
    mut wanted: usize,
    most_each: usize,
    mut allocate: impl FnMut(usize) -> Option<T>,
) -> Vec<T> {
    let (mut pieces, mut size, mut got) = (vec![], wanted.min(most_each), 0);
    // A piece that adds next to nothing is not worth its dispatches.
    while size > got / 64 || (size > 0 && size == wanted) {
        match allocate(size) {
            Some(piece) => {
                pieces.push(piece);
                (wanted, got) = (wanted - size, got + size);
                size = size.min(wanted);
            }
            None => size /= 2,
        }
    }
    pieces
}

/// A table that is uploaded again only when it changes.
#[derive(Default)]
pub(super) struct CachedTable(Option<(Vec<u8>, Buffer)>);

impl CachedTable {
    pub fn holding<T: Pod>(&mut self, device: &Connection, entries: &[T]) -> Buffer {
        let bytes: &[u8] = bytemuck::cast_slice(entries);
        self.0.take_if(|(held, _)| held != bytes);
        self.0.get_or_insert_with(|| (bytes.to_vec(), table(device, entries))).1.clone()
    }
}

/// A uniform buffer whose struct is uploaded only when it changes.
pub(super) struct Uniform<T> {
    pub buffer: Buffer,
    held: T,
}

impl<T: Pod> Uniform<T> {
    pub fn new(device: &Connection) -> Self {
        let usage = BufferUsages::UNIFORM | BufferUsages::COPY_DST;
        Self { buffer: device.buffer(size_of::<T>(), usage), held: T::zeroed() }
    }

    pub fn get(&self) -> T {
        self.held
    }

    pub fn set(&mut self, device: &Connection, value: T) {
        if bytemuck::bytes_of(&self.held) != bytemuck::bytes_of(&value) {
            device.write(&self.buffer, &[value]);
            self.held = value;
        }
    }
}

fn storage(device: &Connection, bytes: usize) -> Buffer {
    device.buffer(bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC)
}

/// Uploads a table for the shaders. An empty table gets a zero entry, since a binding cannot be
/// empty.
pub(super) fn table<T: Pod>(device: &Connection, entries: &[T]) -> Buffer {
    let bytes = size_of_val(entries).max(size_of::<T>());
    let buffer = device.buffer(bytes, BufferUsages::STORAGE | BufferUsages::COPY_DST);
    device.write_table(&buffer, entries);
    buffer
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_batch_takes_as_few_banks_as_fill_the_card() {
        let banks = [[100, 10], [100, 10], [100, 10], [50, 10]];
        assert_eq!(spread(7, 20, &banks), [7]);
        assert_eq!(spread(61, 20, &banks), [31, 30]);
        assert_eq!(spread(270, 20, &banks), [90, 90, 90]);
        assert_eq!(spread(999, 20, &banks), [100, 100, 100, 50]);
    }

    #[test]
    fn banks_fill_the_memory_of_a_card_of_any_size() {
        for (memory, wanted) in
            [(0, 5), (3, 1000), (100, 1000), (317, 1000), (5000, 1000), (5000, 28)]
        {
            let mut free: usize = memory;
            let banks = fill(wanted, 27, |size| {
                free = free.checked_sub(size)?;
                Some(size)
            });
            let (got, possible) = (banks.iter().sum::<usize>(), memory.min(wanted));
            assert!(possible * 95 / 100 <= got && got <= possible, "{banks:?} of {memory}");
            assert!(banks.iter().all(|&size| (1..=27).contains(&size)));
        }
    }
}
