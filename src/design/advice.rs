//! The note on a default design that suits its link badly.

use super::defaults::Defaults;
use super::{CodeRequest, Design, Settings, Stage};
use crate::files::{keys, shell_quote};
use serde_json::Value;

impl Design {
    /// A note where the defaults are known to lose half a dB or more. It is for codes that converge slowly, and for
    /// users who have chosen nothing of the arithmetic.
    pub(super) fn poor_default(&self, code: &CodeRequest, given: &Settings) -> Option<String> {
        let map = self.bit_map().ok()?;
        let defaults = Defaults::new(&self.code, &map, self.channel, &self.stages);
        let is_poor = match self.fixed_stage().ok()? {
            Stage::MinSum => map.combined_rate() < 0.6,
            Stage::Rescue => defaults.has_low_rate || self.channel.is_hard(),
            _ => self.max_iter <= 10,
        };
        let numbers = [given.factor, given.offset, given.z, given.scale, given.llr_scale];
        let has_chosen = numbers.iter().any(Option::is_some) || given.check_rule.is_some() || given.dialect.is_some();
        if !defaults.is_slow || !is_poor || has_chosen {
            return None;
        }
        let name = code.code.as_deref().unwrap_or(self.code().name());
        let mut command = format!("dmbp tune --code {}", shell_quote(name));
        for (key, value) in keys::given(&code.options).into_iter().chain(keys::given(given)) {
            command += &match value {
                Value::Bool(_) => format!(" --{key}"),
                Value::String(text) => format!(" --{key} {}", shell_quote(text)),
                number_or_list => format!(" --{key} {}", number_or_list.to_string().trim_matches(['[', ']'])),
            };
        }
        Some(format!(
            "note: the defaults of {} may lose half a dB or more on this link; for a better design, run: {command} --out \
             design.toml",
            self.stages
        ))
    }
}
