//! The code of a core, or its list of codes.

use super::{Design, DesignFamily, Settings};
use crate::code::{Code, LoadOptions};
use crate::error::{Result, ensure};
use std::path::Path;

/// The circulant size of the codes that `dvbs2` stands for, unless another is given.
const DVB_CIRCULANT: usize = 360;

pub(super) enum Codes {
    One(Code),
    /// Each frame names one of them, even if there is only one.
    Many(Vec<Code>),
}

/// The codes of a standard, if `name` stands for one.
fn standard(name: &str) -> Option<Vec<String>> {
    let mut names = Vec::new();
    match name {
        "wifi" => {
            for n in [648, 1296, 1944] {
                names.extend(["1/2", "2/3", "3/4", "5/6"].map(|rate| format!("wifi:{n}:{rate}")));
            }
        }
        "nr" => {
            // TS 38.212, table 5.3.2-1: an odd number up to 15, times a power of two.
            let sizes = (2..=384u32).filter(|size| size >> size.trailing_zeros() <= 15);
            for graph in [1, 2] {
                names.extend(sizes.clone().map(|size| format!("nr:{graph}:{size}")));
            }
        }
        "dvbs2" | "dvbs2:short" => {
            let rates = ["1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10"];
            if name == "dvbs2" {
                names.extend(rates.map(|rate| format!("dvbs2:{rate}")));
            }
            names.extend(rates[..10].iter().map(|rate| format!("dvbs2:{rate}:short")));
        }
        "ar4ja" => {
            for k in [1024, 4096, 16384] {
                names.extend(["1/2", "2/3", "4/5"].map(|rate| format!("ar4ja:{rate}:{k}")));
            }
        }
        _ => return None,
    }
    Some(names)
}

/// The same list, with the name of a standard in place of all its codes.
pub(super) fn shortened(mut names: &[String]) -> Vec<String> {
    let mut short = Vec::new();
    while let Some(first) = names.first() {
        let leads = |name: &str| Some((name.to_owned(), standard(name).filter(|all| names.starts_with(all))?.len()));
        let (name, count) = ["wifi", "nr", "dvbs2", "ar4ja"].into_iter().find_map(leads).unwrap_or((first.clone(), 1));
        short.push(name);
        names = &names[count..];
    }
    short
}

impl Codes {
    /// Loads codes by name or by path from `folder`. `wifi`, `nr`, `dvbs2` and `ar4ja` stand for all codes of their standards.
    pub fn load(names: &[String], folder: &Path, options: &LoadOptions) -> Result<Self> {
        let mut all = Vec::new();
        for name in names.iter().map(|name| name.trim()) {
            ensure!(!name.is_empty(), "the list of codes has an empty name");
            let circulant = options.circulant.or(matches!(name, "dvbs2" | "dvbs2:short").then_some(DVB_CIRCULANT));
            let members = standard(name).unwrap_or_else(|| vec![name.to_owned()]);
            all.extend(members.into_iter().map(|member| (member, LoadOptions { circulant, ..options.clone() })));
        }
        let most = DesignFamily::MAX_CODES;
        ensure!(all.len() <= most, "there are {} codes, but a core takes at most {most}", all.len());
        all.iter().map(|(name, options)| Code::load_with(name, folder, options)).collect::<Result<_>>().map(Self::Many)
    }

    pub fn list(&self) -> &[Code] {
        match self {
            Self::One(code) => std::slice::from_ref(code),
            Self::Many(codes) => codes,
        }
    }

    pub fn are(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.list().iter().map(Code::fingerprint).eq(other.list().iter().map(Code::fingerprint))
    }

    pub fn family(&self, settings: &Settings) -> Result<DesignFamily> {
        match self {
            Self::One(code) => Design::new(code, settings).map(DesignFamily::single),
            Self::Many(codes) => DesignFamily::new(codes, settings),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standards_have_their_counts_and_order() {
        let (wifi, nr) = (standard("wifi").unwrap(), standard("nr").unwrap());
        assert_eq!((wifi.len(), &*wifi[0], &*wifi[7]), (12, "wifi:648:1/2", "wifi:1296:5/6"));
        assert_eq!((nr.len(), &*nr[0], &*nr[15], &*nr[50], &*nr[51]), (102, "nr:1:2", "nr:1:18", "nr:1:384", "nr:2:2"));
        let (dvb, short) = (standard("dvbs2").unwrap(), standard("dvbs2:short").unwrap());
        assert_eq!((dvb.len(), &*short[0], &dvb[11..]), (21, "dvbs2:1/4:short", &short[..]));
    }
}
