//! The check rules, and the second stages that are tried when decoding has failed.

use scldpc_core::keys::Named;

use super::CustomRule;

const USUAL_SCALE: f64 = 0.75;

/// How a check computes its messages.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// Min-sum: the magnitude is max(scale · m - offset, 0), where m is the least magnitude of the
    /// other inputs. Over GF(q) this is extended min-sum, and m is the least cost of a value.
    MinSum {
        /// The factor on the magnitude, from 0.01 to 1.
        scale: f64,
        /// What is subtracted from the magnitude, as an LLR.
        offset: f64,
    },
    /// Belief propagation: tanh(out / 2) is the product of tanh(in / 2) over the other inputs.
    /// Over GF(q) this is FFT-QSPA.
    SumProduct,
    /// Weighted majority logic, for non-binary codes: a check votes for the value that satisfies
    /// it, with the weight max(scale · m - offset, 0). Here m is the least margin by which the best
    /// value of another input leads.
    WeightedMajority {
        /// The factor on the weight, from 0.01 to 1.
        scale: f64,
        /// What is subtracted from the weight, as an LLR.
        offset: f64,
    },
    /// A check votes for the bit that satisfies it. These rules need a binary code and no window.
    Voting(Voting),
    /// A rule that you define, for binary codes in floats. The reference decoder runs it, on the
    /// CPU.
    Custom(CustomRule),
    /// Approximate min*: the weakest edge gets the boxplus of the other inputs, and the other edges
    /// get the magnitude of the boxplus of all inputs. After Jones et al., "Approximate-Min*
    /// Constraint Node Updating for LDPC Code Decoding". Over GF(q) it is sum-product on rounded
    /// logarithms, and runs only in integers.
    MinStar,
    /// Self-corrected min-sum, for binary codes: an input whose sign has changed counts as erased
    /// for one iteration. After Savin, "Self-Corrected Min-Sum Decoding of LDPC Codes".
    SelfCorrected {
        /// The factor on the magnitude, from 0.01 to 1.
        scale: f64,
        /// What is subtracted from the magnitude, as an LLR.
        offset: f64,
    },
}

/// What a variable node does with the votes of its checks. A check abstains if another of its
/// inputs is erased.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Voting {
    /// All bits with the most unsatisfied checks flip.
    BitFlip,
    /// The weight of a vote is the least magnitude in its check. Only the bit that is most outvoted
    /// flips.
    WeightedBitFlip,
    /// A variable node sends each check its received bit, unless its other checks outvote that bit.
    GallagerB,
    /// Each bit follows the majority of its checks.
    MajorityLogic,
    /// Each vote moves a counter by one. The counter starts at the quantised LLR.
    SoftReliability,
    /// Each vote moves a counter by one. The counter starts at the received sign times the largest
    /// column degree.
    HardReliability,
}

/// A second stage, for frames that end with unsatisfied checks.
///
/// Its result counts only if it reaches a codeword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rescue {
    /// One step of majority logic, which makes Lin's dual-mode decoder.
    MajorityLogic,
    /// Decodes again with one variable node of an unsatisfied check forced the other way, after
    /// Kang et al., "An Iterative Decoding Algorithm with Backtracking to Lower the Error-Floors of
    /// LDPC Codes".
    Backtracking {
        /// The most variable nodes to try.
        trials: u32,
    },
    /// Ordered statistics decoding, after Fossorier, "Iterative Reliability-Based Decoding of
    /// Low-Density Parity Check Codes".
    OrderedStatistics {
        /// The most bits of the most reliable information set that may flip.
        order: u32,
    },
}

impl Rule {
    pub(super) const USUAL: Self = Self::MinSum { scale: USUAL_SCALE, offset: 0.0 };

    const fn named(self) -> (&'static str, Self) {
        (self.name(), self)
    }

    /// The word for this rule in a config.
    pub const fn name(self) -> &'static str {
        match self {
            Self::MinSum { .. } => "min-sum",
            Self::SumProduct => "sum-product",
            Self::MinStar => "min-star",
            Self::SelfCorrected { .. } => "self-corrected",
            Self::WeightedMajority { .. } => "weighted-majority",
            Self::Custom(rule) => rule.name,
            Self::Voting(Voting::BitFlip) => "bit-flip",
            Self::Voting(Voting::WeightedBitFlip) => "weighted-bit-flip",
            Self::Voting(Voting::GallagerB) => "gallager-b",
            Self::Voting(Voting::MajorityLogic) => "majority-logic",
            Self::Voting(Voting::SoftReliability) => "soft-reliability",
            Self::Voting(Voting::HardReliability) => "hard-reliability",
        }
    }

    /// Returns the scale and the offset, if the rule has them.
    #[doc(hidden)]
    pub fn attenuation(mut self) -> Option<(f64, f64)> {
        self.attenuation_mut().map(|(scale, offset)| (*scale, *offset))
    }

    pub(crate) fn attenuation_mut(&mut self) -> Option<(&mut f64, &mut f64)> {
        match self {
            Self::MinSum { scale, offset }
            | Self::SelfCorrected { scale, offset }
            | Self::WeightedMajority { scale, offset } => Some((scale, offset)),
            Self::SumProduct | Self::MinStar | Self::Voting(_) | Self::Custom(_) => None,
        }
    }

    pub(crate) fn is_self_corrected(self) -> bool {
        matches!(self, Self::SelfCorrected { .. })
    }

    pub(crate) fn is_voting(self) -> bool {
        matches!(self, Self::Voting(_))
    }

    /// Whether the rule sees only the signs of the received values.
    #[doc(hidden)]
    pub fn is_hard(self) -> bool {
        self.is_voting()
            && !matches!(self, Self::Voting(Voting::WeightedBitFlip | Voting::SoftReliability))
    }
}

impl Named for Rule {
    const WORDS: &[(&str, Self)] = &[
        Self::USUAL.named(),
        Self::SumProduct.named(),
        Self::MinStar.named(),
        Self::SelfCorrected { scale: 1.0, offset: 0.0 }.named(),
        Self::WeightedMajority { scale: USUAL_SCALE, offset: 0.0 }.named(),
        Self::Voting(Voting::BitFlip).named(),
        Self::Voting(Voting::WeightedBitFlip).named(),
        Self::Voting(Voting::GallagerB).named(),
        Self::Voting(Voting::MajorityLogic).named(),
        Self::Voting(Voting::SoftReliability).named(),
        Self::Voting(Voting::HardReliability).named(),
    ];

    fn word(self) -> &'static str {
        self.name()
    }
}

impl Rescue {
    /// The word for this stage in a config.
    pub const fn name(self) -> &'static str {
        match self {
            Self::MajorityLogic => "majority-logic",
            Self::Backtracking { .. } => "backtracking",
            Self::OrderedStatistics { .. } => "osd",
        }
    }
}
