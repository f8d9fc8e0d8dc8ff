//! The greatest of some keys that change one at a time.

/// A key for each place; the default, which must be the least, stands for none.
///
/// Invariant: the second half of `nodes` holds the keys, and node `n` of the first half, from 1, is
/// the greater of nodes `2n` and `2n + 1`. A change to a key that wins nothing costs O(1).
#[derive(Debug, Clone, Default)]
pub(super) struct Tournament<K> {
    nodes: Vec<K>,
}

impl<K: Copy + Default + Ord> Tournament<K> {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
    }

    #[inline]
    pub(super) fn set(&mut self, place: usize, mut key: K) {
        if place >= self.nodes.len() / 2 {
            self.grow(place + 1);
        }
        let mut node = self.nodes.len() / 2 + place;
        while node > 0 && self.nodes[node] != key {
            self.nodes[node] = key;
            key = key.max(self.nodes[node ^ 1]);
            node /= 2;
        }
    }

    #[inline]
    pub(super) fn greatest(&self) -> Option<K> {
        self.nodes.get(1).copied().filter(|&it| it != K::default())
    }

    /// A place that has the greatest key.
    #[inline]
    pub(super) fn winner(&self) -> Option<usize> {
        let (greatest, places) = (self.greatest()?, self.nodes.len() / 2);
        let mut node = 1;
        while node < places {
            node = 2 * node + usize::from(self.nodes[2 * node] != greatest);
        }
        Some(node - places)
    }

    #[cold]
    fn grow(&mut self, wanted: usize) {
        let (old, new) = (self.nodes.len() / 2, wanted.next_power_of_two().max(4));
        self.nodes.resize(2 * new, K::default());
        self.nodes.copy_within(old..2 * old, new);
        for node in (1..new).rev() {
            self.nodes[node] = self.nodes[2 * node].max(self.nodes[2 * node + 1]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_winner_has_the_greatest_key_of_a_plain_list() {
        let mut random = Random::new(1);
        let mut tournament = Tournament::default();
        for places in [1, 70, 3, 9] {
            tournament.clear();
            let mut keys = vec![0; places];
            for _ in 0..2000 {
                let (place, key) = (random.below(places), random.below(60).saturating_sub(30));
                tournament.set(place, key);
                keys[place] = key;
                let greatest = keys.iter().copied().max().filter(|&key| key > 0);
                assert_eq!(tournament.greatest(), greatest);
                assert_eq!(tournament.winner().map(|place| keys[place]), greatest);
            }
        }
    }
}
