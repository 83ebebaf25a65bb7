//! A row of bits that stores only the words from its first set bit to its last.

/// A vector over GF(2). Its last stored word is never zero.
#[derive(Clone, Debug, Default)]
pub(super) struct BitSpan {
    first_word: usize,
    words: Vec<u64>,
}

impl BitSpan {
    pub fn from_ones(ones: impl Iterator<Item = usize> + Clone) -> Self {
        let mut span = Self::default();
        if let Some((first, last)) = ones.clone().min().zip(ones.clone().max()) {
            span.first_word = first / 64;
            span.words = vec![0; last / 64 + 1 - span.first_word];
            span.flip(ones);
        }
        span
    }

    pub fn from_words(words: Vec<u64>) -> Self {
        Self::from_words_at(0, words)
    }

    pub fn from_words_at(first_word: usize, words: Vec<u64>) -> Self {
        let mut span = Self { first_word, words };
        span.trim();
        span
    }

    pub fn last_one(&self) -> Option<usize> {
        let word = self.words.last()?;
        Some((self.first_word + self.words.len() - 1) * 64 + word.ilog2() as usize)
    }

    #[inline(always)]
    pub fn for_each_one(&self, mut visit: impl FnMut(usize)) {
        for (index, &word) in (self.first_word..).zip(&self.words) {
            for bit in ones_of(word) {
                visit(index * 64 + bit);
            }
        }
    }

    pub fn count_ones(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.words.as_slice())
    }

    /// Flips these bits. None may lie after the last set bit of the span.
    pub fn flip(&mut self, ones: impl Iterator<Item = usize>) {
        for bit in ones {
            self.reach_back_to(bit / 64);
            self.words[bit / 64 - self.first_word] ^= 1 << (bit % 64);
        }
        self.trim();
    }

    /// Adds a span that ends no later than this one.
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        self.reach_back_to(other.first_word);
        let overlap = &mut self.words[other.first_word - self.first_word..];
        overlap.iter_mut().zip(&other.words).for_each(|(word, other)| *word ^= other);
        self.trim();
    }

    #[inline]
    fn reach_back_to(&mut self, word: usize) {
        if word < self.first_word {
            self.words.splice(..0, std::iter::repeat_n(0, self.first_word - word));
            self.first_word = word;
        }
    }

    #[inline]
    fn trim(&mut self) {
        while self.words.pop_if(|word| *word == 0).is_some() {}
    }
}

/// The places of the ones of a word, from the lowest up.
#[inline]
pub fn ones_of(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}
