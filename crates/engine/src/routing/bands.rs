//! The open list of a march, by Dial's method: nodes wait in bands of cost, and in no order within one.
//!
//! A band is far narrower than a link is long, so no node in it lies on the way of another.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

const BANDS_PER_METRE: f32 = 16.0;
/// The bands that are at hand, from the current one on. They wrap round.
const AT_HAND: usize = 1024;
const END: u32 = u32::MAX;

pub(super) struct Bands {
    current: u32,
    /// Each band is a chain of entries: a node, and the index of the next.
    firsts: [u32; AT_HAND],
    entries: Vec<(u32, u32)>,
    /// A bit for each band that is not empty, and one for each word of those that is not 0.
    are_filled: [u64; AT_HAND / 64],
    filled_words: u16,
    /// The band and the node of those that lie before or beyond.
    others: BinaryHeap<Reverse<(u32, u32)>>,
}

impl Default for Bands {
    fn default() -> Self {
        let (entries, others) = (Vec::with_capacity(4 * AT_HAND), BinaryHeap::new());
        Self { current: 0, firsts: [END; AT_HAND], entries, are_filled: [0; AT_HAND / 64], filled_words: 0, others }
    }
}

impl Bands {
    #[inline(always)]
    pub fn push(&mut self, cost: f32, node: u32) {
        let band = (cost * BANDS_PER_METRE) as u32;
        if band.wrapping_sub(self.current) as usize >= AT_HAND - 64 {
            return self.others.push(Reverse((band, node)));
        }
        let place = band as usize % AT_HAND;
        self.entries.push((node, self.firsts[place]));
        self.firsts[place] = self.entries.len() as u32 - 1;
        self.are_filled[place / 64] |= 1 << (place % 64);
        self.filled_words |= 1 << (place / 64);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        let next = self.first_filled();
        if let Some(&Reverse((band, node))) = self.others.peek().filter(|Reverse((band, _))| *band <= next) {
            self.others.pop();
            self.current = self.current.max(band);
            return Some(node);
        }
        let place = next as usize % AT_HAND;
        let &(node, after) = self.entries.get(self.firsts[place] as usize)?;
        (self.current, self.firsts[place]) = (next, after);
        self.are_filled[place / 64] ^= u64::from(after == END) << (place % 64);
        self.filled_words ^= u16::from(self.are_filled[place / 64] == 0) << (place / 64);
        Some(node)
    }

    /// The last 64 bands at hand are never used, so the current word holds no band that has wrapped round.
    #[inline(always)]
    fn first_filled(&self) -> u32 {
        let own_word = self.current / 64;
        let word = own_word + self.filled_words.rotate_right(own_word).trailing_zeros();
        let band = word.wrapping_mul(64).wrapping_add(self.are_filled[word as usize % (AT_HAND / 64)].trailing_zeros());
        if self.filled_words == 0 { END } else { band }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Purpose, Random};

    #[test]
    fn it_gives_a_node_of_the_cheapest_band_whatever_is_put_in() {
        for seed in 0..20 {
            let (mut random, mut bands) = (Random::new(seed, Purpose::Whim, 0, 0), Bands::default());
            let (mut inside, mut latest) = (Vec::new(), 0.0);
            for node in 0..3000 {
                if node < 2000 && random.index(3) > 0 {
                    let reach = [0.3, 70.0, 9000.0][random.index(3)];
                    let cost = (latest + random.between(-0.1 * reach, reach) as f32).max(0.0);
                    bands.push(cost, node);
                    inside.push((cost, node));
                    continue;
                }
                let least = inside.iter().map(|(cost, _)| (cost * BANDS_PER_METRE) as u32).min();
                let given = bands.pop().map(|node| inside.iter().position(|(_, own)| *own == node).unwrap());
                let cost = given.map(|index| inside.swap_remove(index).0);
                assert_eq!(cost.map(|cost| (cost * BANDS_PER_METRE) as u32), least, "seed {seed}");
                latest = cost.unwrap_or(latest);
            }
        }
    }
}
