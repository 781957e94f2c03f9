//! Arithmetic on eight people at once, one to a lane, on whatever vector instructions the processor has.
//!
//! No lane looks at another and nothing is fused, so a person's result is the same in any lane, on any processor.

use std::ops::{Add, Deref, Mul, Sub};

use bevy::math::Vec2;
use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, i32x8, mask32x8, u32x8};

pub(crate) const LANES: usize = 8;
pub(crate) const ALL_LANES: u64 = (1 << LANES) - 1;
/// Floats this large have no fraction, so their last bits are the nearest whole number.
pub(crate) const WHOLE: f32 = 12_582_912.0;

pub(crate) type Floats<S> = f32x8<S>;
pub(crate) type Wholes<S> = u32x8<S>;
pub(crate) type Mask<S> = mask32x8<S>;

/// A row for each lane. Boxed, since a `Cow` would be moved whole even when it only borrows.
pub(crate) enum Filled<'a, T> {
    Whole(&'a [T; LANES]),
    Padded(Box<[T; LANES]>),
}

impl<T> Deref for Filled<'_, T> {
    type Target = [T; LANES];

    #[inline(always)]
    fn deref(&self) -> &[T; LANES] {
        match self {
            Self::Whole(rows) => rows,
            Self::Padded(rows) => rows,
        }
    }
}

/// Where there are too few rows, the last is repeated.
#[inline(always)]
pub(crate) fn filled<T: Copy>(rows: &[T]) -> Filled<'_, T> {
    #[cold]
    fn padded<T: Copy>(rows: &[T]) -> Box<[T; LANES]> {
        Box::new(std::array::from_fn(|lane| rows[lane.min(rows.len() - 1)]))
    }
    match rows.first_chunk() {
        Some(rows) => Filled::Whole(rows),
        None => Filled::Padded(padded(rows)),
    }
}

/// As `array::from_fn`, which may be left as a call, and a call puts every vector on the stack.
#[inline(always)]
pub(crate) fn each_lane<T>(of: impl Fn(usize) -> T) -> [T; LANES] {
    [of(0), of(1), of(2), of(3), of(4), of(5), of(6), of(7)]
}

/// All ones in each lane that is set.
#[inline(always)]
pub(crate) fn bits<S: Simd>(mask: Mask<S>) -> Wholes<S> {
    i32x8::simd_from(mask.token(), <[i32; LANES]>::from(mask)).bitcast()
}

#[inline(always)]
pub(crate) fn floats<S: Simd, T>(simd: S, rows: &[T; LANES], of: impl Fn(&T) -> f32) -> Floats<S> {
    Floats::from_fn(simd, |lane| of(&rows[lane]))
}

#[inline(always)]
pub(crate) fn wholes<S: Simd, T>(simd: S, rows: &[T; LANES], of: impl Fn(&T) -> u32) -> Wholes<S> {
    Wholes::from_fn(simd, |lane| of(&rows[lane]))
}

#[inline(always)]
pub(crate) fn mask<S: Simd, T>(simd: S, rows: &[T; LANES], of: impl Fn(&T) -> bool) -> Mask<S> {
    wholes(simd, rows, |row| u32::from(of(row))).simd_eq(1)
}

#[inline(always)]
pub(crate) fn vectors<S: Simd, T>(simd: S, rows: &[T; LANES], of: impl Fn(&T) -> Vec2) -> Vectors<S> {
    Vectors { x: floats(simd, rows, |row| of(row).x), y: floats(simd, rows, |row| of(row).y) }
}

/// The four columns of a row for each lane, in far fewer instructions than four calls of [`floats`].
#[inline(always)]
pub(crate) fn transposed<S: Simd>(simd: S, rows: [&[f32; 4]; LANES]) -> [Floats<S>; 4] {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        let [a, b, c, d] = x86::transposed(avx2, rows);
        return [a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)];
    }
    #[inline(always)]
    fn square<S: Simd>(simd: S, rows: &[&[f32; 4]]) -> [f32x4<S>; 4] {
        let (a, b) = (f32x4::load_array_ref(simd, rows[0]), f32x4::load_array_ref(simd, rows[1]));
        let (c, d) = (f32x4::load_array_ref(simd, rows[2]), f32x4::load_array_ref(simd, rows[3]));
        let ((ac_low, ac_high), (bd_low, bd_high)) = (a.interleave(c), b.interleave(d));
        let ((first, second), (third, fourth)) = (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
        [first, second, third, fourth]
    }
    let (low, high) = (square(simd, &rows[..4]), square(simd, &rows[4..]));
    [low[0].combine(high[0]), low[1].combine(high[1]), low[2].combine(high[2]), low[3].combine(high[3])]
}

/// In bytes.
const CACHE_LINE: usize = 64;

/// Asks for `item` to be brought into the cache, without waiting for it. It changes no result.
#[inline(always)]
pub(crate) fn fetch<T>(item: &T) {
    let (start, bytes) = (std::ptr::from_ref(item).cast::<i8>(), size_of::<T>().max(1));
    // Something no larger than its alignment lies within one line.
    for line in 0..=(bytes - align_of::<T>().min(bytes)).div_ceil(CACHE_LINE) {
        fetch_line(start.wrapping_add((line * CACHE_LINE).min(bytes - 1)));
    }
}

/// Asks for the `count` rows that lie `ahead` rows on from the first of `rows`. They need not exist.
#[inline(always)]
pub(crate) fn fetch_ahead<T>(rows: &[T], ahead: usize, count: usize) {
    let start = rows.as_ptr().wrapping_add(ahead).cast::<i8>();
    for line in 0..(count * size_of::<T>()).div_ceil(CACHE_LINE) {
        fetch_line(start.wrapping_add(line * CACHE_LINE));
    }
}

#[inline(always)]
fn fetch_line(address: *const i8) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = fearless_simd::Level::baseline().as_sse2() {
        x86::fetch(sse2, address);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// What the portable vectors have no word for.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    fearless_simd::kernel!(
        #[inline(always)]
        pub(super) fn transposed(avx2: Avx2, rows: [&[f32; 4]; 8]) -> [[f32; 8]; 4] {
            let join = |low: usize| _mm256_set_m128(cast(*rows[low + 4]), cast(*rows[low]));
            let (a, b, c, d) = (join(0), join(1), join(2), join(3));
            let (ac_low, ac_high) = (_mm256_unpacklo_ps(a, c), _mm256_unpackhi_ps(a, c));
            let (bd_low, bd_high) = (_mm256_unpacklo_ps(b, d), _mm256_unpackhi_ps(b, d));
            cast([
                _mm256_unpacklo_ps(ac_low, bd_low),
                _mm256_unpackhi_ps(ac_low, bd_low),
                _mm256_unpacklo_ps(ac_high, bd_high),
                _mm256_unpackhi_ps(ac_high, bd_high),
            ])
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub(super) fn fetch(sse2: Sse2, address: *const i8) {
            _mm_prefetch::<_MM_HINT_T0>(address);
        }
    );
}

/// Comparisons that treat zeros and non-numbers alike on every processor, which `min` and `max` do not.
pub(crate) trait Ordered<S: Simd>: Sized {
    /// `other` wherever `self` is not above it.
    fn at_least(self, other: impl SimdInto<Floats<S>, S>) -> Self;
    /// `other` wherever `self` is not below it.
    fn at_most(self, other: impl SimdInto<Floats<S>, S>) -> Self;
    /// Zero wherever `keeps` is not set.
    fn only(self, keeps: Mask<S>) -> Self;
}

impl<S: Simd> Ordered<S> for Floats<S> {
    #[inline(always)]
    fn at_least(self, other: impl SimdInto<Self, S>) -> Self {
        let other = other.simd_into(self.simd);
        self.simd_gt(other).select(self, other)
    }

    #[inline(always)]
    fn at_most(self, other: impl SimdInto<Self, S>) -> Self {
        let other = other.simd_into(self.simd);
        self.simd_lt(other).select(self, other)
    }

    #[inline(always)]
    fn only(self, keeps: Mask<S>) -> Self {
        (self.bitcast::<Wholes<S>>() & bits(keeps)).bitcast()
    }
}

#[inline(always)]
pub(crate) fn set_lanes<S: Simd>(mask: Mask<S>) -> impl Iterator<Item = usize> {
    set_bits(mask.to_bitmask())
}

/// Of a mask with a bit for each lane.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (bits != 0).then_some(bits.trailing_zeros() as usize % LANES)?;
        bits &= bits - 1;
        Some(lane)
    })
}

/// Lets one formula serve a number and a number in each lane.
pub(crate) trait Reciprocal {
    fn reciprocal(self) -> Self;
}

impl Reciprocal for f32 {
    #[inline(always)]
    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

impl<S: Simd> Reciprocal for Floats<S> {
    #[inline(always)]
    fn reciprocal(self) -> Self {
        1.0 / self
    }
}

/// A `Vec2` in each lane.
#[derive(Clone, Copy)]
pub struct Vectors<S: Simd> {
    pub x: Floats<S>,
    pub y: Floats<S>,
}

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    pub fn at(&self, lane: usize) -> Vec2 {
        Vec2::new(self.x[lane], self.y[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Vec2) {
        (self.x[lane], self.y[lane]) = value.into();
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Floats<S> {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn perp_dot(self, other: Self) -> Floats<S> {
        self.x * other.y - self.y * other.x
    }

    #[inline(always)]
    pub fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub fn length_squared(self) -> Floats<S> {
        self.dot(self)
    }

    /// How far it reaches along the unit `heading`, and to the left of that.
    #[inline(always)]
    pub fn seen_along(self, heading: Self) -> Self {
        Self { x: heading.dot(self), y: heading.perp_dot(self) }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, if_set: Self, otherwise: Self) -> Self {
        Self { x: mask.select(if_set.x, otherwise.x), y: mask.select(if_set.y, otherwise.y) }
    }

    /// As [`turned`](crate::geometry::turned).
    #[inline(always)]
    pub fn turned(self, radians: Floats<S>) -> Self {
        let half = radians * 0.5;
        let squared = half * half;
        let tangent = half * (1.0 + squared * (1.0 / 3.0 + squared * (2.0 / 15.0)));
        let scale = 1.0 / (1.0 + tangent * tangent);
        self * ((1.0 - tangent * tangent) * scale) + self.perp() * (2.0 * tangent * scale)
    }
}

impl<S: Simd> Add for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<S: Simd, Factor: SimdInto<Floats<S>, S>> Mul<Factor> for Vectors<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Factor) -> Self {
        let factor = factor.simd_into(self.x.simd);
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// Every instruction set that this processor has.
#[cfg(test)]
pub(crate) fn instruction_sets() -> Vec<fearless_simd::Level> {
    use fearless_simd::Level;
    let best = Level::new();
    #[cfg(target_arch = "x86_64")]
    let between = [best.as_sse4_2().map(Level::Sse4_2), best.as_avx2().map(Level::Avx2)];
    #[cfg(not(target_arch = "x86_64"))]
    let between = [None];
    [Level::baseline(), best].into_iter().chain(between.into_iter().flatten()).collect()
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::geometry::turned;

    #[test]
    fn rows_become_columns_and_each_lane_turns_as_one_vector_does() {
        let rows: [[f32; 4]; LANES] = std::array::from_fn(|lane| [0.6, -0.8, 0.4 * lane as f32 - 1.5, lane as f32]);
        for level in instruction_sets() {
            dispatch!(level, simd => {
                let [x, y, radians, lanes] = transposed(simd, rows.each_ref());
                for (lane, row) in rows.iter().enumerate() {
                    assert_eq!(lanes[lane], row[3]);
                    assert_eq!(Vectors { x, y }.turned(radians).at(lane), turned(Vec2::new(0.6, -0.8), row[2]));
                }
            });
        }
    }
}
