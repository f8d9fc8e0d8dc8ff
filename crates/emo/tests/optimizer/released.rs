//! Stored logs are replayed by breeding their points again, so a released search may never change.

use emo::Bounds;
use twox_hash::XxHash3_128;

use crate::setups::*;

/// For `clip` and then `scale`, in the order of [`searches`]. Never update these: add a setting.
const FORMAT_1: [[u32; 9]; 2] = [
    [
        2034751870, 1427806689, 985783703, 3744748450, 426916163, 4232593498, 1353443436,
        1920354154, 326297458,
    ],
    [
        4157433899, 2543844153, 3908046499, 91117556, 187870023, 2152258030, 2674684608,
        2781517586, 880820860,
    ],
];

#[test]
fn every_released_search_still_finds_the_same_points() {
    let digests = [Bounds::Clip, Bounds::Scale].map(|bounds| {
        let digest = |settings| {
            let mut optimizer = mixed(settings);
            optimizer.run(design).unwrap();
            let words = fingerprint(&optimizer).concat();
            let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
            XxHash3_128::oneshot(&bytes) as u32
        };
        let all = searches(&budget(1000).population(20).bounds(bounds));
        all.into_iter().map(digest).collect::<Vec<_>>()
    });
    assert_eq!(digests, FORMAT_1);
}
