//! Refuses a sweep that would not fit in the machine's memory.

use indicatif::HumanBytes;

use super::{Backend, Crew, Curve, Sweep};
use crate::Result;
use crate::error::require;

/// No decoder of a binary code holds more for each one of H.
const MOST_BYTES_AN_EDGE: u64 = 1 << 10;
/// For each bit, a worker keeps 64 frames of codewords in two layouts.
const ENCODER_BYTES_A_BIT: u64 = 16;

impl Sweep {
    /// Refuses a sweep whose workers together need more memory than this process may have.
    pub fn check_memory(&self, crew: &Crew) -> Result<()> {
        self.check_fit(crew, crate::limits::memory())
    }

    fn check_fit(&self, crew: &Crew, memory: u64) -> Result<()> {
        let code = self.experiment.code();
        let size = ((code.matrix().edges() + code.bits()) as u64) << (code.symbol_bits() - 1);
        // Planning every decoder takes a while, and is needless for a small code.
        if size * MOST_BYTES_AN_EDGE * crew.all_workers() as u64 <= memory {
            return Ok(());
        }
        for Curve { label, settings } in &self.curves {
            let mut bytes = 0;
            for backend in &crew.backends {
                let decoder = match backend {
                    Backend::Cpu(_) => backend.memory(&self.experiment, settings)?.unwrap_or(0),
                    Backend::Gpu(_) | Backend::Reference => 0,
                };
                let of_a_worker = decoder as u64 + ENCODER_BYTES_A_BIT * code.bits() as u64;
                bytes += of_a_worker * crew.workers(backend) as u64;
            }
            let ([needed, had], threads) = ([bytes, memory].map(HumanBytes), crew.threads);
            require!(
                bytes <= memory,
                "the decoder `{label}` needs {needed} on {threads} threads, and this machine has {had}",
                "use fewer `--threads`, a `window`, a narrower `precision` or a shorter code"
            );
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;

    #[test]
    fn the_workers_must_fit_together() {
        let config =
            Config::parse("code.name = 'dvb-s2-64800-32400'\nchannel.ebn0_db = 1").unwrap();
        let sweep = config.sweep(&mut vec![]).unwrap();
        let crew =
            |threads: usize| Crew { threads: threads.try_into().unwrap(), ..Crew::cpu().unwrap() };
        assert!(sweep.check_fit(&crew(1), 1 << 27).is_ok());
        let error = sweep.check_fit(&crew(256), 1 << 27).unwrap_err().to_string();
        assert!(error.contains("256 threads") && error.contains("128.00 MiB"), "{error}");
    }
}
