//! Gives a box tree its shape: all at once by median cuts, or by splitting a full node.

use super::tier::{Address, LANES, Tier, widest_axis};
use super::{BoxTree, Workshop, key_of};
use crate::indexed::keys::{MOST_AXES, fit_scales};
use crate::points::{PointId, Rows};

/// How many lanes of a new node are used, which leaves room to insert.
const FILL: usize = LANES * 3 / 4;

/// A point being placed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// Its key on the axis being cut, as bits: keys are not negative while a tree is built.
    order: u32,
    /// Its row in the workshop's keys.
    row: u32,
    point: PointId,
}

impl BoxTree {
    #[inline(never)]
    pub(in crate::indexed) fn rebuild(
        &mut self,
        held: impl Iterator<Item = PointId>,
        points: Rows<'_>,
        workshop: &mut Workshop,
    ) {
        let Workshop { homes, items, keys } = workshop;
        homes.resize(points.values.len() / points.objectives, Address::default());
        items.clear();
        held.for_each(|point| {
            let row = items.len() as u32;
            items.push(Item {
                order: 0,
                row,
                point,
            });
        });
        fit_scales(
            &mut self.scales,
            items.iter().map(|item| item.point),
            points,
        );
        let axes = self.scales.len();
        keys.clear();
        for item in items.iter() {
            let values = self.scales.iter().zip(points.vector(item.point));
            keys.extend(values.map(|(&scale, &value)| key_of(scale, value)));
        }
        arrange(items, keys, axes);

        (self.height, self.changes, self.len_when_built) = (0, 0, items.len());
        let leaves = self.add_tier();
        for group in items.chunks(FILL) {
            let leaf = leaves.add_node();
            for item in group {
                let key = &keys[item.row as usize * axes..][..axes];
                homes[item.point as usize] = leaves.put(leaf, item.point, key, key);
            }
        }
        while self.tiers[self.height - 1].len() > 1 {
            self.add_parents();
        }
    }

    fn add_tier(&mut self) -> &mut Tier {
        if self.tiers.len() == self.height {
            self.tiers.push(Tier::default());
        }
        let tier = &mut self.tiers[self.height];
        tier.reset(self.scales.len(), self.height == 0);
        self.height += 1;
        tier
    }

    /// Adds a tier that holds the nodes of the top one, in their order.
    fn add_parents(&mut self) {
        let children = self.height - 1;
        self.add_tier();
        let mut parent = 0;
        for child in 0..self.tiers[children].len() {
            if (child as usize).is_multiple_of(FILL) {
                parent = self.tiers[children + 1].add_node();
            }
            self.adopt(children, child, parent);
        }
    }

    fn adopt(&mut self, tier: usize, child: u32, parent: u32) {
        let (low, high) = self.tiers[tier].box_around(child);
        let at = self.tiers[tier + 1].put(parent, child, &low, &high);
        self.tiers[tier].set_parent(child, at);
    }

    /// Moves half of a full node to a new sibling.
    #[cold]
    pub(super) fn split(&mut self, tier: usize, node: u32, workshop: &mut Workshop) {
        if tier + 1 == self.height {
            self.add_parents();
        }
        let parent = self.tiers[tier].parent(node).node;
        if self.tiers[tier + 1].is_full(parent) {
            self.split(tier + 1, parent, workshop);
        }
        let sibling = self.tiers[tier].add_node();
        for from in self.tiers[tier].upper_half(node) {
            let nodes = &mut self.tiers[tier];
            let (item, (low, high)) = (nodes.item(from), nodes.box_at(from));
            nodes.vacate(from);
            let to = nodes.put(sibling, item, &low, &high);
            match tier {
                0 => workshop.homes[item as usize] = to,
                _ => self.tiers[tier - 1].set_parent(item, to),
            }
        }
        let at = self.tiers[tier].parent(node);
        let (low, high) = self.tiers[tier].box_around(node);
        self.tiers[tier + 1].set_box(at, &low, &high);
        self.adopt(tier, sibling, at.node);
    }
}

/// Orders the items so that each run of `FILL`, `FILL`², … of them is one cell of a k-d tree.
fn arrange(items: &mut [Item], keys: &[f32], axes: usize) {
    if items.len() <= FILL {
        return;
    }
    let key = |item: &Item| &keys[item.row as usize * axes..][..axes];
    let (mut lows, mut highs) = ([f32::INFINITY; MOST_AXES], [0.0; MOST_AXES]);
    // A sample is enough to tell which axis is widest.
    for item in items.iter().step_by(items.len().div_ceil(LANES)) {
        for ((low, high), &key) in lows.iter_mut().zip(&mut highs).zip(key(item)) {
            (*low, *high) = (low.min(key), key.max(*high));
        }
    }
    let axis = widest_axis(&lows[..axes], &highs);
    for item in items.iter_mut() {
        item.order = key(item)[axis].to_bits();
    }
    let cell = FILL.pow((items.len() - 1).ilog(FILL));
    let cut = items.len().div_ceil(cell) / 2 * cell;
    items.select_nth_unstable_by_key(cut, |item| item.order);
    let (lower, upper) = items.split_at_mut(cut);
    arrange(lower, keys, axes);
    arrange(upper, keys, axes);
}
