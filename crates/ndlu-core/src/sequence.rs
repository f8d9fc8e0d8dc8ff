//! A sorted sequence cut into short chunks, so that a change moves few elements.
//!
//! Invariants: there is always a chunk; a chunk is empty only if it is the only one; none is longer
//! than `LONGEST`; `heads[i]` is the first element of `chunks[i + 1]`. The caller keeps the order.

/// The most that the three rounds of `count_passing` can count.
const LONGEST: usize = 127;
/// A shorter chunk is joined to its neighbour, which bounds the memory per element.
const SHORTEST: usize = LONGEST / 4;

/// From so many chunks on, a search begins with a guess.
const GUESSED_FROM: usize = 16;
/// So many elements around a guess are looked at. No chunk with a neighbour has fewer.
const AROUND: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Sequence<T> {
    chunks: Vec<Vec<T>>,
    heads: Vec<T>,
}

/// A place between two elements, good until the sequence changes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cursor {
    chunk: usize,
    offset: usize,
}

impl Cursor {
    /// One element earlier. Only for a cursor from `seek` that has an element behind it.
    #[inline]
    pub(crate) fn back(self) -> Self {
        Self {
            offset: self.offset - 1,
            ..self
        }
    }
}

/// `partition_point` for one chunk. The probes of a round do not wait for each other, so their cache
/// misses overlap, and no branch depends on the data or the length.
#[inline(always)]
fn count_passing<T>(chunk: &[T], passes: impl Fn(&T) -> bool) -> usize {
    let Some(last) = chunk.len().checked_sub(1) else {
        return 0;
    };
    let mut count = 0;
    for (stride, probes) in [(16, 7), (4, 3), (1, 3)] {
        let probe = |index: usize| passes(&chunk[last.min(count + (index + 1) * stride - 1)]);
        count += stride
            * (0..probes)
                .map(|index| usize::from(probe(index)))
                .sum::<usize>();
    }
    count.min(chunk.len())
}

impl<T: Copy> Sequence<T> {
    pub(crate) fn new() -> Self {
        Self {
            chunks: vec![Vec::new()],
            heads: Vec::new(),
        }
    }

    /// The place after the leading elements for which `passes` holds.
    #[inline(always)]
    pub(crate) fn seek(&self, passes: impl Fn(&T) -> bool) -> Cursor {
        let chunk = self.heads.partition_point(&passes);
        let offset = count_passing(&self.chunks[chunk], &passes);
        Cursor { chunk, offset }
    }

    /// The place after the leading elements whose `key` is below `limit`.
    ///
    /// A long sequence does not stay in the cache, and a search of its chunk waits for memory three
    /// times. Keys are mostly spread evenly there, so one look around a guess is tried first.
    #[inline(always)]
    pub(crate) fn seek_below(&self, limit: i64, key: impl Fn(&T) -> i64) -> Cursor {
        let passes = |element: &T| key(element) < limit;
        let chunk = self.heads.partition_point(passes);
        let elements = &self.chunks[chunk];
        if self.heads.len() >= GUESSED_FROM
            && let Some([first, next]) = self.heads.get(chunk.wrapping_sub(1)..=chunk)
        {
            // Shifted so that the product cannot overflow.
            let past_first = |it: i64| it.abs_diff(key(first)) >> 7;
            let guess = past_first(limit) * elements.len() as u64 / (past_first(key(next)) + 1);
            let start = (guess as usize).saturating_sub(AROUND / 2 - 1);
            let start = start.min(elements.len() - AROUND);
            let around = &elements[start..][..AROUND];
            let count: usize = around.iter().map(|it| usize::from(passes(it))).sum();
            if count > 0 && (count < AROUND || start + AROUND == elements.len()) {
                let offset = start + count;
                return Cursor { chunk, offset };
            }
        }
        let offset = count_passing(elements, passes);
        Cursor { chunk, offset }
    }

    /// The element behind the cursor, after skipping `skip`, which is at most 2.
    #[inline]
    pub(crate) fn behind(&self, at: Cursor, skip: usize) -> Option<&T> {
        if at.offset > skip {
            return self.chunks[at.chunk].get(at.offset - skip - 1);
        }
        let earlier = &self.chunks[at.chunk.checked_sub(1)?];
        earlier.get(earlier.len() + at.offset - skip - 1)
    }

    /// The element ahead of the cursor, after skipping `skip`, which is at most 2.
    #[inline]
    pub(crate) fn ahead(&self, at: Cursor, skip: usize) -> Option<&T> {
        let chunk = &self.chunks[at.chunk];
        let offset = at.offset + skip;
        chunk
            .get(offset)
            .or_else(|| self.chunks.get(at.chunk + 1)?.get(offset - chunk.len()))
    }

    /// The first and last elements.
    #[inline]
    pub(crate) fn ends(&self) -> Option<(&T, &T)> {
        Some((self.chunks.first()?.first()?, self.chunks.last()?.last()?))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &T> {
        self.chunks.iter().flatten()
    }

    /// Appends to `run` the elements ahead of the cursor for as long as `belongs` holds, and
    /// returns the place after them.
    #[inline]
    pub(crate) fn read_run(
        &self,
        mut at: Cursor,
        belongs: impl Fn(&T) -> bool,
        run: &mut Vec<T>,
    ) -> Cursor {
        loop {
            let rest = &self.chunks[at.chunk][at.offset..];
            let count = rest.iter().take_while(|element| belongs(element)).count();
            run.extend_from_slice(&rest[..count]);
            at.offset += count;
            if count < rest.len() || !self.heads.get(at.chunk).is_some_and(&belongs) {
                return at;
            }
            at = Cursor {
                chunk: at.chunk + 1,
                offset: 0,
            };
        }
    }

    /// Puts `incoming` in place of the elements between two cursors.
    #[inline]
    pub(crate) fn replace(&mut self, from: Cursor, mut to: Cursor, incoming: &[T]) {
        if to.chunk > from.chunk {
            to.offset += self.chunks[from.chunk].len();
            self.chunks.drain(from.chunk + 1..to.chunk);
            self.heads.drain(from.chunk..to.chunk - 1);
            self.join_next(from.chunk);
        }
        let chunk = &mut self.chunks[from.chunk];
        let (old_len, end) = (chunk.len(), from.offset + incoming.len());
        if end > to.offset {
            chunk.resize(old_len + end - to.offset, incoming[0]);
        }
        if end != to.offset {
            chunk.copy_within(to.offset..old_len, end);
            chunk.truncate(old_len + end - to.offset);
        }
        chunk[from.offset..end].copy_from_slice(incoming);
        self.restore(from.chunk);
    }

    /// Restores the invariants after a change to one chunk.
    #[inline]
    fn restore(&mut self, chunk: usize) {
        let len = self.chunks[chunk].len();
        if len > LONGEST || (len < SHORTEST && !self.heads.is_empty()) {
            self.recut(chunk);
        } else if chunk > 0 {
            self.heads[chunk - 1] = self.chunks[chunk][0];
        }
    }

    #[cold]
    fn recut(&mut self, mut chunk: usize) {
        if self.chunks[chunk].len() < SHORTEST {
            chunk = chunk.min(self.chunks.len() - 2);
            self.join_next(chunk);
        }
        let len = self.chunks[chunk].len();
        if len > LONGEST {
            let pieces = len.div_ceil(LONGEST * 3 / 4);
            let whole = std::mem::take(&mut self.chunks[chunk]);
            let piece = |index: usize| &whole[index * len / pieces..(index + 1) * len / pieces];
            let with_room = |index| {
                let mut chunk = Vec::with_capacity(LONGEST + 1);
                chunk.extend_from_slice(piece(index));
                chunk
            };
            self.chunks
                .splice(chunk..=chunk, (0..pieces).map(with_room));
            let heads = (1..pieces).map(|index| piece(index)[0]);
            self.heads.splice(chunk..chunk, heads);
        }
        if chunk > 0 {
            self.heads[chunk - 1] = self.chunks[chunk][0];
        }
    }

    fn join_next(&mut self, chunk: usize) {
        let next = self.chunks.remove(chunk + 1);
        self.heads.remove(chunk);
        self.chunks[chunk].reserve_exact(next.len());
        self.chunks[chunk].extend_from_slice(&next);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn a_search_by_key_finds_the_same_place_however_the_keys_are_spread() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
        let spreads: [fn(i64, i64) -> i64; 4] = [
            |place, _| place,
            |place, any| (place << 20) + (any >> 42),
            |_, any| any,
            |_, any| any >> (any & 63),
        ];
        for spread in spreads {
            let mut keys = Vec::from_iter((0..5_000).map(|place| spread(place, rng.random())));
            keys.sort_unstable();
            let mut sequence = Sequence::new();
            sequence.replace(Cursor::default(), Cursor::default(), &keys);
            assert!(sequence.heads.len() >= GUESSED_FROM);
            for limit in keys.iter().flat_map(|&key| [key, key + 1]) {
                let found = sequence.seek_below(limit, |&key| key);
                let plain = sequence.seek(|&key| key < limit);
                assert_eq!((found.chunk, found.offset), (plain.chunk, plain.offset));
            }
        }
    }

    #[test]
    fn replacing_runs_matches_a_sorted_vec() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut sequence, mut model) = (Sequence::new(), Vec::<u32>::new());
        for _ in 0..5_000 {
            let low = rng.random_range(0..4_000);
            let high = low + rng.random_range(0..[3, 40, 1_500][low as usize % 3]);
            let density = [0.0, 0.1, 0.9][rng.random_range(0..3)];
            let incoming: Vec<u32> = (low..high).filter(|_| rng.random_bool(density)).collect();
            let start = model.partition_point(|&value| value < low);
            let end = model.partition_point(|&value| value < high);

            let mut run = Vec::new();
            let from = sequence.seek(|&value| value < low);
            let to = sequence.read_run(from, |&value| value < high, &mut run);
            assert_eq!(run, model[start..end]);
            for skip in 0..3 {
                let behind = model[..start].iter().nth_back(skip);
                assert_eq!(sequence.behind(from, skip), behind);
                assert_eq!(sequence.ahead(to, skip), model.get(end + skip));
            }
            sequence.replace(from, to, &incoming);
            model.splice(start..end, incoming);
            assert!(sequence.iter().eq(&model));
            assert_eq!(sequence.ends(), model.first().zip(model.last()));
        }
    }
}
