//! Sorted lines of tab-separated fields, searched in place.

use memchr::{memchr, memrchr};

#[derive(Clone, Copy, Debug)]
pub struct Table(pub &'static str);

impl Table {
    /// What follows `prefix` on each line that starts with it.
    pub fn after(self, prefix: &str) -> impl Iterator<Item = &'static str> + use<> {
        let rest = &self.0[self.first_line_from(prefix)..];
        // The table's own copy of the prefix outlives the caller's.
        let prefix = rest.get(..prefix.len()).filter(|start| *start == prefix);
        prefix.into_iter().flat_map(move |prefix| rest.lines().map_while(move |line| line.strip_prefix(prefix)))
    }

    /// The offset of the first line that does not sort before `key`.
    fn first_line_from(self, key: &str) -> usize {
        let bytes = self.0.as_bytes();
        let (mut low, mut high) = (0, bytes.len());
        while low < high {
            let middle = low + (high - low) / 2;
            let start = memrchr(b'\n', &bytes[low..middle]).map_or(low, |at| low + at + 1);
            let end = memchr(b'\n', &bytes[middle..high]).map_or(high, |at| middle + at);
            if &bytes[start..end] >= key.as_bytes() {
                high = start;
            } else {
                low = high.min(end + 1);
            }
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::Table;

    #[test]
    fn search_agrees_with_a_scan() {
        let text = "a\t1\na\t2\nab\t3\nb\t\nc\tλ\nc\tμ\n";
        for prefix in ["", "a", "a\t", "ab\t", "aa", "b\t", "c\t", "c\tμ", "d", "0"] {
            let scanned: Vec<_> = text.lines().filter_map(|line| line.strip_prefix(prefix)).collect();
            assert_eq!(Table(text).after(prefix).collect::<Vec<_>>(), scanned, "{prefix:?}");
        }
        assert_eq!(Table("").after("a").count(), 0);
    }
}
