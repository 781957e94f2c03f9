//! The three maps of a fire, in bands that reports and the window share. Scales are fixed, so that maps can be compared.

use throng_engine::fire::Tenability;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FireMap {
    Margin,
    /// When each place stops being tenable.
    Aset,
    /// When each was last used.
    Rset,
}

const NO_DATA: u32 = 0x9AA0A8;

impl FireMap {
    pub fn title(self) -> &'static str {
        ["Margin of safety", "Untenable from (ASET)", "In use until (RSET)"][self as usize]
    }

    /// From the best to the worst.
    pub fn bands(self) -> [&'static str; 6] {
        match self {
            Self::Margin => ["60 s or more", "30 to 60 s", "0 to 30 s", "no data", "−30 to 0 s", "below −30 s"],
            Self::Aset => ["later, or not seen", "2 to 5 min", "1 to 2 min", "30 to 60 s", "under 30 s", "no data"],
            Self::Rset => ["under 30 s", "30 to 60 s", "1 to 2 min", "2 to 5 min", "5 to 10 min", "later"],
        }
    }

    pub const fn colours(self) -> [u32; 6] {
        match self {
            Self::Margin => [0xD3E6F4, 0x92C0E0, 0xFEE08B, NO_DATA, 0xE8603C, 0x860B35],
            Self::Aset => [0xD3E6F4, 0xFED976, 0xFEA546, 0xE8482B, 0x800026, NO_DATA],
            Self::Rset => [0xEDF8C0, 0xB8E3B5, 0x7CCBBD, 0x41A5C4, 0x2C6FB3, 0x253494],
        }
    }

    /// Of a place that was last used then. `None` where the map has nothing to show.
    pub fn band(self, tenability: Tenability, required: Option<f64>) -> Option<usize> {
        const TIMES: [f64; 5] = [30.0, 60.0, 120.0, 300.0, 600.0];
        let among = |limits: &[f64], time: f64| limits.partition_point(|limit| *limit <= time);
        Some(match self {
            Self::Rset => among(&TIMES, required?),
            Self::Aset if tenability.fails_at.is_infinite() && tenability.known_until < 0.0 => 5,
            Self::Aset => 4 - among(&TIMES[..4], tenability.fails_at),
            Self::Margin => tenability
                .margin(required?)
                .seconds()
                .map_or(3, |margin| [5, 4, 2, 1, 0][among(&[-30.0, 0.0, 30.0, 60.0], margin)]),
        })
    }
}
