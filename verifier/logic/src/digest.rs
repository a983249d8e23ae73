//! Content hashes, wide enough to stand for what they were taken of.

use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Digest([u64; 2]);

impl Digest {
    pub fn of(value: impl Hash) -> Self {
        let mut writer = Writer::default();
        value.hash(&mut writer);
        writer.digest()
    }

    pub fn to_bytes(self) -> [u8; 16] {
        (u128::from(self.0[1]) << 64 | u128::from(self.0[0])).to_le_bytes()
    }

    pub fn from_bytes(bytes: [u8; 16]) -> Self {
        let wide = u128::from_le_bytes(bytes);
        Self([wide as u64, (wide >> 64) as u64])
    }

    pub fn short(self) -> u64 {
        self.0[0]
    }
}

/// Collects the content of one digest.
#[derive(Default)]
pub(crate) struct Writer(SmallVec<[u8; 128]>);

impl Writer {
    pub fn add(&mut self, value: impl Hash) {
        value.hash(self);
    }

    pub fn digest(&self) -> Digest {
        Digest::from_bytes(xxhash_rust::xxh3::xxh3_128(&self.0).to_le_bytes())
    }
}

impl Hasher for Writer {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        self.digest().short()
    }
}
