//! Codes that have names.

use super::Circulant;
use super::layout::Layout;
use super::limits::{check_size, number};
use crate::error::{Error, Result, ensure};

/// The name of CCSDS C2 as it is sent. Its matrix is that of `ccsds-c2`; the map of what is sent differs.
pub(crate) const C2_AS_SENT: &str = "ccsds-c2:8160";

/// A family of built-in codes.
#[derive(Debug, serde::Serialize)]
pub(crate) struct CodeKind {
    pub name: &'static str,
    pub example: &'static str,
    pub description: &'static str,
}

impl CodeKind {
    /// Whether `name` begins as this family's names do.
    pub fn has(&self, name: &str) -> bool {
        self.name.split([':', '[']).next() == name.split(':').next()
    }
}

pub(crate) const FAMILIES: [CodeKind; 9] = [
    CodeKind {
        name: "array:P:ROWS",
        example: "array:47:4",
        description: "array code: block (r, c) is the identity shifted by r*c mod P",
    },
    CodeKind {
        name: "nr:GRAPH:LIFTING[:LAYERS]",
        example: "nr:2:16",
        description: "5G NR base graph 1 or 2 at any lifting size from 2 to 384, the first two block columns \
                      punctured; LAYERS, from 4, keeps the first layers for a higher rate",
    },
    CodeKind {
        name: "wifi:N:RATE",
        example: "wifi:648:1/2",
        description: "IEEE 802.11n, N = 648, 1296 or 1944, at rate 1/2, 2/3, 3/4 or 5/6",
    },
    CodeKind {
        name: "ccsds-c2[:8160]",
        example: "ccsds-c2",
        description: "CCSDS C2, N = 8176; with :8160, the (8160, 7136) code that is sent",
    },
    CodeKind {
        name: "ar4ja:RATE:K",
        example: "ar4ja:1/2:1024",
        description: "CCSDS AR4JA, punctured, at rate 1/2, 2/3 or 4/5 with K = 1024, 4096 or 16384",
    },
    CodeKind {
        name: "dvbs2:RATE[:short]",
        example: "dvbs2:1/2:short",
        description: "DVB-S2's inner code, N = 64800 or 16200, at rate 1/4, 1/3, 2/5, 1/2, 3/5, 2/3, 3/4, 4/5, 5/6, \
                      8/9 or 9/10; not short at 9/10",
    },
    CodeKind {
        name: "dvbs2x:RATE[:short|:medium]",
        example: "dvbs2x:7/15:short",
        description: "DVB-S2X's inner code. N = 64800: 2/9, 13/45, 9/20, 11/20, 26/45, 28/45, 23/36, 25/36, 13/18, 7/9, \
                      18/30, 20/30, 22/30, and 90, 96, 100, 104, 116, 124, 128, 132, 135, 140 or 154 over 180. Short, \
                      N = 16200: 11/45, 4/15, 14/45, 7/15, 8/15, 26/45 or 32/45. Medium, N = 32400: 1/5, 11/45 or 1/3",
    },
    CodeKind {
        name: "ccsds-tc:N",
        example: "ccsds-tc:128",
        description: "CCSDS telecommand at rate 1/2, N = 128, 256 or 512",
    },
    CodeKind {
        name: "peg:N:M:DEGREE[:SEED]",
        example: "peg:1057:244:3",
        description: "progressive edge growth with DEGREE checks on each bit, N up to 10000; SEED defaults to 1",
    },
];

/// The code of that name, or `None` if the name is of no family.
pub(super) fn build(name: &str, size: Option<usize>) -> Option<Result<Layout>> {
    let parts: Vec<&str> = name.split(':').collect();
    let family = FAMILIES.iter().find(|family| family.has(name))?;
    let layout = match parts[..] {
        ["array", p, rows] => array(p, rows, size),
        ["wifi", n, rate] => super::wifi::build(n, rate, size),
        #[cfg(feature = "standard-codes")]
        _ => super::standard::build(&parts, size),
        #[cfg(not(feature = "standard-codes"))]
        _ => {
            Err(Error::new("this build has only array and Wi-Fi codes; the rest need the cargo feature standard-codes"))
        }
    };
    Some(layout.map_err(|e| Error::new(format!("code {name}: {e}\n  {}: {}", family.name, family.description))))
}

/// Fan's array code.
fn array(p: &str, rows: &str, size: Option<usize>) -> Result<Layout> {
    let (p, rows) = (number(p)?, number(rows)?);
    ensure!(p >= 2 && (1..=p).contains(&rows), "P must be at least 2, and ROWS from 1 to P");
    ensure!(size.is_none_or(|size| size == p), "its circulant size is {p}; leave out `circulant`");
    let n = p.saturating_mul(p);
    check_size(n, p.saturating_mul(rows), n.saturating_mul(rows))?;
    let layer = |r| (0..p).map(|c| Circulant { column: c as u32, shift: (r * c % p) as u32 }).collect();
    Ok(Layout { size: p, columns: p, layers: (0..rows).map(layer).collect(), punctured: Vec::new() })
}
