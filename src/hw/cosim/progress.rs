//! Telling how far a long run of the bench has got.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// With `+progress`, the bench adds a byte to this file for each frame that has left.
const FILE: &str = "progress.txt";

/// Does `work`, and meanwhile gives `tell` the frames that the bench in `folder` has checked, once in each `interval`.
pub(super) fn watching<T>(folder: &Path, interval: Duration, tell: impl Fn(u64) + Send, work: impl FnOnce() -> T) -> T {
    // An earlier run's count must not stand for this one's.
    let _ = std::fs::remove_file(folder.join(FILE));
    let (running, ended) = mpsc::channel::<()>();
    let watch = move || {
        while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            tell(folder.join(FILE).metadata().map_or(0, |file| file.len()));
        }
    };
    std::thread::scope(|scope| {
        // Without that thread, the run is only silent.
        let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
        let result = work();
        drop(running);
        result
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_tells_the_frames_while_the_work_lasts() {
        let (folder, (sender, told)) = (tempfile::tempdir().unwrap(), mpsc::channel());
        std::fs::write(folder.path().join(FILE), ".....").unwrap();
        let work = || {
            assert_eq!(told.recv(), Ok(0));
            std::fs::write(folder.path().join(FILE), "...").unwrap();
            told.iter().find(|&frames| frames > 0)
        };
        let tell = move |frames| sender.send(frames).unwrap();
        assert_eq!(watching(folder.path(), Duration::from_millis(1), tell, work), Some(3));
    }
}
