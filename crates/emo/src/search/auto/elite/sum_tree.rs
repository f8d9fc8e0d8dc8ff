use crate::random::Random;

/// Draws a slot with a chance in proportion to its weight, in logarithmic time.
///
/// A binary tree in an array: the leaves are the weights, and each other node is the sum of its two
/// children. Sums are always taken anew, so they depend on the weights alone and not on their past.
#[derive(Debug, Clone, Default)]
pub(super) struct SumTree {
    nodes: Vec<f64>,
}

impl SumTree {
    fn leaves(&self) -> usize {
        self.nodes.len() / 2
    }

    pub(super) fn set(&mut self, slot: usize, weight: f64) {
        if slot >= self.leaves() {
            let weights = self.nodes.split_off(self.leaves());
            self.nodes = vec![0.0; 2 * (slot + 1).next_power_of_two()];
            for (slot, weight) in weights.into_iter().enumerate() {
                self.set(slot, weight);
            }
        }
        let mut node = self.leaves() + slot;
        self.nodes[node] = weight;
        while node > 1 {
            node /= 2;
            self.nodes[node] = self.nodes[2 * node] + self.nodes[2 * node + 1];
        }
    }

    /// Never a slot of weight 0, as long as there is another.
    pub(super) fn draw(&self, random: &mut Random) -> usize {
        let (mut node, mut left) = (1, random.uniform() * self.nodes[1]);
        while node < self.leaves() {
            node *= 2;
            if left >= self.nodes[node] && self.nodes[node + 1] > 0.0 {
                left -= self.nodes[node];
                node += 1;
            }
        }
        node - self.leaves()
    }
}
