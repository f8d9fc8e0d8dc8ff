mod patterns;
mod templates;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

fn seeded(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

/// Fewer than `most` of `pieces`, in any order.
fn jumble(random: &mut Xoshiro256PlusPlus, pieces: &[&str], most: usize) -> String {
    let count = random.random_range(0..most);
    let piece = |_| pieces[random.random_range(0..pieces.len())];
    (0..count).map(piece).collect()
}
