//! How long the batches of a GPU should take.
//!
//! A batch cannot end before its slowest frame, however empty the card is by then. If that frame
//! takes longer than the usual time of a batch, a size that is computed from the frames a second
//! would never grow. So a batch gets several times as long as the slowest frame seen.
//!
//! One frame that takes all its iterations can make a batch ten times as long. Batches are
//! therefore compared by their time for each iteration of their slowest frame, which such a frame
//! does not raise.

use std::time::Duration;

use scldpc_engine::counts::Tally;

/// A batch may take this many times as long as the slowest frame, up to `LONGEST`.
const STRETCH: f64 = 4.0;
const LONGEST: Duration = Duration::from_secs(20);
/// If a batch of twice the size or more is not this much faster for each frame, the card was full.
const LEAST_GAIN: f64 = 1.25;
/// A card that seemed full gets a long batch again after this many short ones, because a stall of
/// the host looks the same.
const BATCHES_UNTIL_RETRY: u32 = 16;

/// Chooses the time of a GPU's batches at one point.
pub(super) struct Pacing {
    usual: Duration,
    /// The size of the first batch, and the least seconds for each iteration at about that size.
    smallest: Option<(u64, f64)>,
    /// The least seconds for each iteration in any batch, which is at least what one iteration of a
    /// lone frame takes.
    iteration_seconds: f64,
    most_iterations: u32,
    /// The batches until the card is taken to have room again, or 0 if it has room.
    short_batches: u32,
    best_pace: f64,
    last_time: Duration,
}

impl Pacing {
    pub fn new(usual: Duration) -> Self {
        Self {
            usual,
            smallest: None,
            iteration_seconds: LONGEST.as_secs_f64(),
            most_iterations: 0,
            short_batches: 0,
            best_pace: 0.0,
            last_time: Duration::ZERO,
        }
    }

    pub fn batch_time(&self) -> Duration {
        if self.short_batches > 0 {
            return self.usual;
        }
        let slowest_frame = self.iteration_seconds * f64::from(self.most_iterations);
        Duration::from_secs_f64(STRETCH * slowest_frame).min(LONGEST).max(self.usual)
    }

    pub fn observe(&mut self, batch: &Tally, time: Duration) {
        let iterations = batch.max_iterations.max(1);
        let seconds = time.as_secs_f64() / f64::from(iterations);
        self.iteration_seconds = self.iteration_seconds.min(seconds);
        self.most_iterations = self.most_iterations.max(iterations);
        self.best_pace = self.best_pace.max(batch.frames as f64 / time.as_secs_f64());
        self.last_time = time;
        self.short_batches = self.short_batches.saturating_sub(1);

        let (frames, least) = self.smallest.get_or_insert((batch.frames, seconds));
        let growth = batch.frames as f64 / *frames as f64;
        if growth < 2.0 {
            *least = least.min(seconds);
        } else if growth >= LEAST_GAIN * seconds / *least {
            self.short_batches = 0;
        } else {
            self.short_batches = BATCHES_UNTIL_RETRY;
        }
    }

    /// Whether the card has had a batch of about its full time, and has never been as fast as
    /// `frames_per_second`.
    pub fn is_slower_than(&self, frames_per_second: f64) -> bool {
        2 * self.last_time >= self.batch_time() && self.best_pace < frames_per_second
    }
}
