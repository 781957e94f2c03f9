//! The rates at which the codes let people pass doors and stairs.

use super::choices;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DesignFlows {
    /// The hydraulic model of the SFPE Handbook.
    Sfpe,
    /// IMO MSC.1/Circ.1533.
    Imo,
    /// The Guide to Safety at Sports Grounds.
    GreenGuide,
    Nfpa130,
}

choices!(DesignFlows {
    "sfpe" => DesignFlows::Sfpe,
    "imo" => DesignFlows::Imo,
    "green-guide" => DesignFlows::GreenGuide,
    "nfpa-130" => DesignFlows::Nfpa130
});

/// SFPE's k on the level, in m/s. A crowd of D people/m² goes at k (1 − 0.266 D).
const LEVEL_K: f64 = 1.4;
/// The greatest flow, in people a second for each metre, over k.
const PEAK_FLOW: f64 = 0.25 / 0.266;

/// What is left of a `width` when people keep `edge` metres from each side. One person can always pass.
fn effective(width: f64, edge: f64) -> f64 {
    (width - 2.0 * edge).max(0.1)
}

/// SFPE's k along a stair that rises by `grade`. It matches the Handbook's four rows to 2%.
fn stair_k(grade: f64) -> f64 {
    (0.863 / grade.sqrt()).min(LEVEL_K)
}

impl DesignFlows {
    pub fn name(self) -> &'static str {
        ["sfpe", "imo", "green-guide", "nfpa-130"][self as usize]
    }

    /// SFPE's speed with nobody in the way, in m/s: on the level, or along a stair of this grade.
    pub(crate) fn free_speed(stair: Option<f64>) -> f64 {
        0.85 * stair.map_or(LEVEL_K, stair_k)
    }

    /// People a second through an opening of this clear `width`.
    #[doc(hidden)]
    pub fn door(self, width: f64) -> f64 {
        /// In metres. A wider door has two leaves.
        const WIDEST_LEAF: f64 = 1.22;
        match self {
            Self::Sfpe => PEAK_FLOW * LEVEL_K * effective(width, 0.15),
            Self::Imo => 1.33 * width,
            Self::GreenGuide => 82.0 / 60.0 * width,
            Self::Nfpa130 if width <= WIDEST_LEAF => (1.365 * width).min(1.0),
            Self::Nfpa130 => 1.365 * width,
        }
    }

    pub(crate) fn ramp(self, width: f64) -> f64 {
        match self {
            Self::Sfpe => PEAK_FLOW * LEVEL_K * effective(width, 0.2),
            Self::Imo | Self::GreenGuide => self.door(width),
            Self::Nfpa130 => 1.365 * effective(width, 0.3),
        }
    }

    pub(crate) fn stair(self, width: f64, grade: f64, is_up: bool) -> f64 {
        match self {
            Self::Sfpe => PEAK_FLOW * stair_k(grade) * effective(width, 0.15),
            Self::Imo if is_up => 0.88 * width,
            Self::Imo | Self::GreenGuide => 1.1 * width,
            Self::Nfpa130 => 0.925 * width,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sfpe_stairs_have_the_flows_of_the_handbook() {
        for (riser, tread, flow) in
            [(191.0, 254.0, 0.94), (178.0, 279.0, 1.01), (165.0, 305.0, 1.09), (165.0, 330.0, 1.16)]
        {
            let found = DesignFlows::Sfpe.stair(1.3, riser / tread, false);
            assert!((found / flow - 1.0).abs() < 0.02, "{found} for {flow}");
        }
    }
}
