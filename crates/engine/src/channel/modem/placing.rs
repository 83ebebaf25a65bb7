//! Moves the values of a block of symbols to the code bits that their slots carry.

use super::line::{BLOCK, Block, LANES, SymbolLine};
use super::tuned::TunedModem;
use crate::vector::Number;

pub(super) struct Placing {
    /// For each segment of symbols, whether its slots carry consecutive code bits.
    is_in_order: Vec<bool>,
}

impl Placing {
    pub fn new(modem: &TunedModem) -> Self {
        let segments =
            modem.mapping.slots[..modem.symbols * modem.bits()].chunks(BLOCK * modem.bits());
        let is_run = |slots: &[u32]| {
            slots.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1]))
                && (slots[slots.len() - 1] as usize) < modem.code_bits
        };
        Self { is_in_order: segments.map(is_run).collect() }
    }

    /// Sets `values[bit * frames + frame]` for the code bits of the block that starts with `line`.
    /// `by_slot` has the block's values for each slot of a symbol. No bit may be sent twice.
    #[inline(always)]
    pub fn put<N: Number>(
        &self,
        modem: &TunedModem,
        line: SymbolLine,
        by_slot: &[Block<N>],
        values: &mut [N],
    ) {
        if line.frames == 1 && self.is_in_order[line.first_symbol / BLOCK] {
            let count = (modem.symbols - line.first_symbol).min(BLOCK) * by_slot.len();
            let run = &mut values[modem.slots(line.first_symbol)[0] as usize..][..count];
            match by_slot.len() {
                2 => return interleave::<N, 2>(by_slot, run),
                3 => return interleave::<N, 3>(by_slot, run),
                4 => return interleave::<N, 4>(by_slot, run),
                _ => {}
            }
        }
        scatter(modem, line, by_slot, values, |value, new| *value = new);
    }
}

/// Writes the values of each symbol side by side. The compiler turns this into shuffles.
#[inline(always)]
fn interleave<N: Number, const BITS: usize>(by_slot: &[Block<N>], run: &mut [N]) {
    let by_slot = &by_slot[..BITS];
    for (symbol, of_symbol) in (0..BLOCK).zip(run.as_chunks_mut::<BITS>().0) {
        for slot in 0..BITS {
            of_symbol[slot] = by_slot[slot].0[symbol];
        }
    }
}

/// Calls `put` with the value of each slot of a block, and with the place of its bit and frame.
/// Inlined among vector code this would use scatter instructions, which are slower than plain
/// stores.
#[inline(never)]
pub(super) fn scatter<T: Copy>(
    modem: &TunedModem,
    line: SymbolLine,
    by_slot: &[Block<T>],
    values: &mut [T],
    put: impl Fn(&mut T, T),
) {
    let (bits, frames) = (by_slot.len(), line.frames);
    let (slots, values) =
        (&modem.mapping.slots[..modem.symbols * bits], &mut values[..modem.code_bits * frames]);
    // The slot of a filler bit lies past the end of the values, and is skipped.
    if frames == 1 {
        for (slot, block) in by_slot.iter().enumerate() {
            for (of_symbol, &new) in
                slots[line.first_symbol * bits..].chunks_exact(bits).zip(&block.0)
            {
                values
                    .get_mut(of_symbol[slot] as usize)
                    .into_iter()
                    .for_each(|value| put(value, new));
            }
        }
        return;
    }
    let width = frames.min(LANES);
    for element in (0..line.lines(modem.symbols) * LANES).step_by(width) {
        let of_symbol = slots.iter().skip(line.symbol(element) * bits);
        for (&bit, block) in of_symbol.zip(by_slot) {
            let first = (bit as usize).saturating_mul(frames).saturating_add(line.frame(element));
            let places = values.get_mut(first..).unwrap_or_default().iter_mut();
            places
                .zip(&block.0[element..element + width])
                .for_each(|(value, &new)| put(value, new));
        }
    }
}
