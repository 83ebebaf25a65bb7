//! What the kernel asks of a check rule.

use fearless_simd::prelude::*;

use crate::decode::Arithmetic;
use crate::vector::Number;

pub(crate) type Vector<S, R> = <<R as CheckRule<S>>::Number as Number>::Vector<S>;

/// A check rule on vectors of checks.
///
/// The kernel feeds the inputs to `absorb` from first to last, calls `close`, and then asks
/// `emit` for the messages from last to first.
pub(crate) trait CheckRule<S: Simd>: Copy + Send + 'static {
    type Number: Number;
    /// What is known of the whole check.
    type Summary: Copy;
    /// What `absorb` leaves for `emit` on each edge.
    type Note: Copy + Send;

    fn new(simd: S, arithmetic: &Arithmetic) -> Self;
    fn blank_note(simd: S) -> Self::Note;
    fn open(&self) -> Self::Summary;
    fn absorb(&self, check: &mut Self::Summary, input: Vector<S, Self>) -> Self::Note;
    fn close(&self, check: &mut Self::Summary);
    fn emit(
        &self,
        check: &mut Self::Summary,
        input: Vector<S, Self>,
        note: Self::Note,
    ) -> Vector<S, Self>;

    /// What a symbol tells a check: its posterior without that check's message.
    #[inline(always)]
    fn input(&self, posterior: Vector<S, Self>, message: Vector<S, Self>) -> Vector<S, Self> {
        posterior - message
    }

    /// The posterior once a message has changed, and the message to keep.
    #[inline(always)]
    fn send(
        &self,
        posterior: Vector<S, Self>,
        old: Vector<S, Self>,
        new: Vector<S, Self>,
    ) -> (Vector<S, Self>, Vector<S, Self>) {
        (posterior + (new - old), new)
    }
}
