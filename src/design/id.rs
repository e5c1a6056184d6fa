//! What results say of their design, and when two of them mean the same one.

use super::factor::{common_default_factor, fixed_point_factor};
use super::{Design, Settings, Stage};
use crate::arith::ShiftAdd;
use crate::files::{Ratio, keys};
use serde::{Deserialize, Serialize};

/// Every setting, and a fingerprint in place of the code.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct DesignId {
    /// The design in words.
    pub label: String,
    pub code: String,
    pub fingerprint: String,
    pub n: usize,
    /// The information bits, without any that are known.
    pub k: usize,
    #[serde(flatten, deserialize_with = "keys::only_known")]
    pub settings: Settings,
}

impl DesignId {
    pub fn new(design: &Design) -> Self {
        let code = &design.code;
        let (label, settings) = (design.to_string(), design.settings());
        Self {
            label,
            code: code.name().to_owned(),
            fingerprint: code.fingerprint(),
            n: code.n(),
            k: design.bit_map().map_or(code.k(), |map| map.information().len()),
            settings,
        }
    }

    /// The settings that decide a simulation, each in one spelling.
    fn canonical(&self) -> Settings {
        // Only LLR files and demappers use `llr-scale`.
        let mut settings = self.settings.clone();
        let may_demap = settings.channel.is_some_and(|channel| settings.link.may_scale_llrs(channel));
        settings.llr_scale = settings.llr_scale.filter(|_| may_demap);
        let Some(stages) = &self.settings.decoder else { return settings };
        // Stored results may leave out a factor that was the default.
        let offset = settings.offset.map_or(0.0, |offset| offset.0);
        settings.factor = settings.factor.or(common_default_factor(stages, offset).map(Ratio));
        // Fixed point rounds its constants, and floating point takes them as they are.
        let in_float = |uses: fn(Stage) -> bool| stages.0.iter().any(|&stage| uses(stage) && !stage.is_fixed_point());
        if !in_float(Stage::uses_factor) {
            settings.factor = settings.factor.map(|factor| Ratio(fixed_point_factor(factor.0).value()));
        }
        if let (false, Some(z), Some(terms)) = (in_float(Stage::uses_z), settings.z, settings.z_terms) {
            settings.z = Some(Ratio(ShiftAdd::nearest(z.0, terms).value()));
        }
        settings
    }
}

/// Whether two designs give the same results on every simulated frame. The name of the code's file does not matter.
impl PartialEq for DesignId {
    fn eq(&self, other: &Self) -> bool {
        (&self.fingerprint, self.k) == (&other.fingerprint, other.k)
            && (self.settings == other.settings || self.canonical() == other.canonical())
    }
}
