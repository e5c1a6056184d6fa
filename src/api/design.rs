//! Reading a design's settings, saving it, and its RTL.

use crate::arith::Rounding;
use crate::channel::Channel;
use crate::design::{Design, DesignFamily, HardwareOptions, Memory, Stage};
use crate::error::Result;
use crate::files::keys;
use crate::hw::{Circuit, write_rtl};
use crate::system::write_file;
use std::path::Path;

/// The settings, with every default resolved. A setting that the decoder does not use has no effect.
impl Design {
    /// The algorithm, or the chain of them.
    pub fn decoder_name(&self) -> String {
        self.stages.to_string()
    }

    /// The channel of its simulations.
    pub fn channel(&self) -> Channel {
        self.channel
    }

    /// The input width.
    pub fn llr_bits(&self) -> u32 {
        self.word_bits()
    }

    /// The bits by which inputs are shifted left as they load.
    pub fn input_shift(&self) -> u32 {
        self.input_shift
    }

    /// The message width.
    pub fn msg_bits(&self) -> u32 {
        self.msg.bits()
    }

    /// The sum width.
    pub fn sum_bits(&self) -> u32 {
        self.sum.bits()
    }

    /// Input steps for a received amplitude of 1.
    pub fn scale(&self) -> f64 {
        self.scale
    }

    /// Input steps for an LLR of 1.
    pub fn llr_scale(&self) -> f64 {
        self.llr_scale
    }

    /// The belief scale. For a fixed-point decoder it is the sum of powers of two that the hardware has.
    pub fn z(&self) -> f64 {
        if self.any_fixed(Stage::uses_z) { self.z.value() } else { self.z_target }
    }

    /// Min-sum's normalization. For a fixed-point decoder it is a multiple of 1/64, unless `exact-factor` is set.
    pub fn factor(&self) -> f64 {
        if self.any_fixed(Stage::uses_factor) { self.fixed_factor().value() } else { self.factor.unwrap_or(1.0) }
    }

    /// Min-sum's offset.
    pub fn offset(&self) -> f64 {
        self.offset
    }

    /// How the fixed-point core rounds.
    pub fn rounding(&self) -> Rounding {
        self.rounding
    }

    /// The iteration limit.
    pub fn max_iter(&self) -> u32 {
        self.max_iter
    }

    /// The iterations of rescue's first phase.
    pub fn rescue_after(&self) -> u32 {
        self.rescue_after
    }

    /// Every setting that the decoder uses, as its key and its value in TOML.
    /// [`DesignBuilder::set`](crate::DesignBuilder::set) takes them back.
    ///
    /// ```
    /// let design = dmbp::Design::builder(&dmbp::Code::load("array:7:3")?).set("modulation", "qam16").build()?;
    /// assert!(design.entries().contains(&("modulation".into(), r#""qam16""#.into())));
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    pub fn entries(&self) -> Vec<(String, String)> {
        let table = toml::Table::try_from(self.settings()).unwrap_or_default();
        table.into_iter().map(|(key, value)| (key, value.to_string())).collect()
    }

    /// The bits of state that `dmbp`, `min-sum` or `rescue` must store. Other decoders have no such figure.
    pub fn memory_bits(&self) -> Option<u64> {
        self.fixed_stage().is_ok().then(|| Memory::of(self).total())
    }
}

impl Design {
    /// As [`Self::load`], for a file that may have several `codes`. There is a design for each, by its number.
    ///
    /// ```
    /// # let path = concat!(env!("CARGO_MANIFEST_DIR"), "/designs/wifi.toml");
    /// assert_eq!(dmbp::Design::load_all(path)?.len(), 12);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::load`].
    pub fn load_all(path: impl AsRef<Path>) -> Result<Vec<Self>> {
        Ok(DesignFamily::load(path.as_ref())?.members().to_vec())
    }

    /// Writes a design file that holds the code too, and depends on no default.
    ///
    /// ```
    /// # use dmbp::{Code, Design};
    /// # let folder = tempfile::tempdir().unwrap();
    /// let path = folder.path().join("design.toml");
    /// Design::builder(&Code::load("array:7:3")?).msg_bits(5).build()?.save(&path)?;
    /// assert_eq!(Design::load(&path)?.msg_bits(), 5);
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), self.to_toml()?)
    }

    /// Writes the decoder's RTL, or with the key `encoder` the encoder's, into a folder, as `dmbp rtl` does. The keys are its hardware options, and
    /// override those of the file that the design came from.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// let design = dmbp::Design::builder(&dmbp::Code::load("array:7:3")?).build()?;
    /// design.write_rtl(folder.path(), &[("in-flight", "2"), ("prefix", "radio")])?;
    /// assert!(folder.path().join("radio_decoder.sv").exists());
    /// # Ok::<(), dmbp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the hardware cannot have the design or an option, or the folder cannot be written.
    pub fn write_rtl(&self, folder: impl AsRef<Path>, keys: &[(&str, &str)]) -> Result<()> {
        let options = keys::parse(keys, &keys::known::<HardwareOptions>())?;
        write_rtl(&Circuit::new(&DesignFamily::single(self.clone()), &options)?, folder.as_ref())
    }
}
