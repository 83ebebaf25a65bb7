//! Whole links: modulation, fading, standard codes by their size, and incremental redundancy.

mod modems;
mod retransmissions;
mod standards;
