//! Answers kept between runs, each under the digest of everything that it depends on.
//!
//! The stored form is a checksum, a header and the entries: a key, a count of bits, and the bits.

use crate::Limits;
use crate::digest::Digest;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Raise it when the stored form, or the meaning of a formula's digest, changes.
const VERSION: u32 = 1;

/// Does nothing until it is loaded.
#[derive(Default)]
pub(crate) struct Cache {
    header: Option<Digest>,
    /// Only these are ever found, so that no thread's work depends on another's timing.
    loaded: FxHashMap<Digest, Vec<bool>>,
    used: Mutex<BTreeMap<Digest, Vec<bool>>>,
}

impl Cache {
    /// Bytes that are damaged, or were saved by another version or under other limits, count as an empty cache.
    pub fn load(bytes: &[u8], limits: &Limits) -> Self {
        let header = Digest::of((VERSION, env!("CARGO_PKG_VERSION"), crate::z3_version(), limits.resources));
        Self { header: Some(header), loaded: decode(bytes, header).unwrap_or_default(), used: Mutex::default() }
    }

    pub fn get(&self, key: Digest) -> Option<Vec<bool>> {
        let found = self.loaded.get(&key)?;
        self.put(key, found.clone());
        Some(found.clone())
    }

    pub fn put(&self, key: Digest, value: Vec<bool>) {
        if self.header.is_some() {
            self.used().insert(key, value);
        }
    }

    /// The entries that this run found or added.
    pub fn save(&self) -> Vec<u8> {
        let Some(header) = self.header else { return Vec::new() };
        let mut body = header.to_bytes().to_vec();
        for (key, bits) in self.used().iter() {
            body.extend(key.to_bytes());
            body.extend((bits.len() as u32).to_le_bytes());
            body.extend(bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | u8::from(*bit))));
        }
        [&Digest::of(&body[..]).to_bytes()[..], &body].concat()
    }

    fn used(&self) -> MutexGuard<'_, BTreeMap<Digest, Vec<bool>>> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn decode(bytes: &[u8], header: Digest) -> Option<FxHashMap<Digest, Vec<bool>>> {
    let (checksum, body) = bytes.split_first_chunk()?;
    let (found, mut rest) = body.split_first_chunk()?;
    if Digest::from_bytes(*checksum) != Digest::of(body) || Digest::from_bytes(*found) != header {
        return None;
    }
    let mut entries = FxHashMap::default();
    while !rest.is_empty() {
        let (key, after_key) = rest.split_first_chunk()?;
        let (count, after_count) = after_key.split_first_chunk()?;
        let count = u32::from_le_bytes(*count) as usize;
        let (packed, after_bits) = after_count.split_at_checked(count.div_ceil(8))?;
        entries.insert(Digest::from_bytes(*key), (0..count).map(|bit| packed[bit / 8] >> (bit % 8) & 1 == 1).collect());
        rest = after_bits;
    }
    Some(entries)
}
