//! Settings over a stored design: which of its values stay, which are derived again, and which change their units.

use super::{Codes, Design, DesignFamily, LayerOrder, Settings, Stage};
use crate::error::Result;
use crate::files::Ratio;
use crate::files::keys::{self, Entries};

/// A design's settings, by where they came from.
pub(super) struct Origins<'a> {
    /// By flags or keywords.
    pub given: &'a Settings,
    /// What the file's author chose. In a file that records no origins, that is everything.
    pub stored: &'a Settings,
    /// What the file holds as defaults that followed from its other settings.
    pub derived: &'a Settings,
}

#[derive(Default)]
pub(super) struct Merged {
    pub settings: Settings,
    /// Those of them that were given or stored.
    pub chosen: Settings,
    pub notes: Vec<String>,
}

/// The values that settings resolve to. There are none if they are refused.
fn resolved(codes: &Codes, settings: &Settings) -> Entries {
    codes.family(settings).map(|family| keys::given(&family.first().settings())).unwrap_or_default()
}

/// The value that a setting gets when it alone is left out. The factor and the offset have one default between them.
fn default_of(key: &str, codes: &Codes, settings: &Settings) -> Option<serde_json::Value> {
    let is_correction = |key: &str| ["factor", "offset"].contains(&key);
    let mut others = keys::given(settings);
    others.retain(|other, _| other != key && !(is_correction(key) && is_correction(other)));
    resolved(codes, &keys::from_entries(others).ok()?).remove(key)
}

impl Origins<'_> {
    /// `old_codes` are those for which the file was written.
    pub fn merge(&self, old_codes: &Codes, codes: &Codes) -> Result<Merged> {
        let whole = keys::over(self.stored, self.derived)?;
        if *self.given == Settings::default() && old_codes.are(codes) {
            return Ok(Merged { settings: whole, chosen: self.stored.clone(), notes: Vec::new() });
        }
        let mut kept = self.stored.clone().beside(self.given);
        let mut notes = Vec::from_iter(self.left_behind(&kept));
        if let (Some(_), None, Ok(old)) = (kept.offset, self.given.offset, old_codes.family(&whole)) {
            let new = codes.family(&Settings { offset: None, ..keys::over(self.given, &kept)? });
            notes.extend(new.ok().and_then(|new| convert_offset(&mut kept, &old, &new)));
        }
        // A list that `fast` chose is for the file's layers, so it is chosen again.
        if kept.layer_order.is_some() {
            let fast = old_codes.family(&Settings { layer_order: Some(LayerOrder::Fast), ..whole.clone() });
            let was_fast = fast.is_ok_and(|fast| fast.first().settings().layer_order == kept.layer_order);
            kept.layer_order = if was_fast { Some(LayerOrder::Fast) } else { kept.layer_order };
        }
        let chosen = keys::over(self.given, &kept)?;

        // A default may differ from the file's in a later release. So a value is derived again only if its default has
        // moved with the given settings.
        let (before, after) = (resolved(old_codes, self.stored), resolved(codes, &chosen));
        let mut derived = keys::given(&self.derived.clone().beside(self.given));
        for (key, value) in &mut derived {
            if let Some(moved) = after.get(key).filter(|&now| before.get(key) != Some(now)) {
                *value = moved.clone();
            }
        }
        let settings = keys::over(&chosen, &keys::from_entries(derived)?)?;

        let (given, stored) = (keys::given(self.given), keys::given(self.stored));
        let mut stale = Vec::new();
        for (key, value) in keys::given(&kept).iter().filter(|(key, _)| !given.contains_key(*key)) {
            let now = default_of(key, codes, &settings).filter(|now| now != value && stored.get(key) == Some(value));
            if let Some(now) = now.filter(|now| default_of(key, old_codes, &whole).is_some_and(|then| then != *now)) {
                stale.push(format!("{key} = {value}, whose default is now {now}"));
            }
        }
        notes.extend((!stale.is_empty()).then(|| format!("kept {}", stale.join("; "))));
        Ok(Merged { settings, chosen, notes })
    }

    fn left_behind(&self, kept: &Settings) -> Option<String> {
        let (given, kept) = (keys::given(self.given), keys::given(kept));
        let mut lost = keys::given(self.stored);
        lost.retain(|key, _| !kept.contains_key(key) && !given.contains_key(key));
        let lost: Vec<String> = lost.iter().map(|(key, value)| format!("{key} = {value}")).collect();
        (!lost.is_empty()).then(|| format!("left behind, as not fitting what is given: {}", lost.join(", ")))
    }
}

/// What an offset counts.
#[derive(PartialEq)]
enum Unit {
    Steps,
    Llrs,
    /// A chain takes the one number as steps in fixed point, and as an LLR in floating point.
    Both,
}

impl Design {
    fn offset_unit(&self) -> Unit {
        match (self.any_fixed(Stage::uses_factor), self.any(|stage| stage.uses_factor() && !stage.is_fixed_point())) {
            (true, true) => Unit::Both,
            (true, false) => Unit::Steps,
            (false, _) => Unit::Llrs,
        }
    }

    /// Message steps for an LLR of 1.
    pub(crate) fn steps_for_an_llr(&self) -> f64 {
        self.llr_scale * f64::from(1 << self.input_shift)
    }

    /// An LLR as an offset, if every stage can have that one.
    pub(super) fn as_offset(&self, llr: f64) -> Option<f64> {
        let steps = (llr * self.steps_for_an_llr()).round();
        match self.offset_unit() {
            _ if llr == 0.0 => Some(0.0),
            Unit::Llrs => Some(llr),
            Unit::Steps => (steps >= 1.0 && 4.0 * steps < f64::from(self.msg.max())).then_some(steps),
            Unit::Both => None,
        }
    }
}

/// Gives a stored offset the unit of the new decoder, and returns a note if that is another.
fn convert_offset(kept: &mut Settings, old: &DesignFamily, new: &DesignFamily) -> Option<String> {
    let (old, new) = (old.first(), new.first());
    let (offset, note) = match (old.offset_unit(), new.offset_unit()) {
        (from, to) if from == to || old.offset == 0.0 => return None,
        (Unit::Steps, Unit::Llrs) => {
            let llr = (old.offset / old.steps_for_an_llr() * 1e4).round() / 1e4;
            (llr, format!("its offset of {} steps is an LLR of {llr}", old.offset))
        }
        (Unit::Llrs, Unit::Steps) => {
            let steps = (old.offset * new.steps_for_an_llr()).round();
            (steps, format!("its offset, an LLR of {}, is {steps} steps", old.offset))
        }
        _ => (old.offset, format!("its offset of {} counts steps in fixed point, but LLRs otherwise", old.offset)),
    };
    kept.offset = Some(Ratio(offset));
    Some(note)
}
