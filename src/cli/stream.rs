//! Turning a stream of frames into a stream of lines, on all cores and in constant memory.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use super::terminal;
use crate::error::Result;
use crate::output::{self, Draft};
use crate::threads;

/// At most about this many values wait to be worked on.
const QUEUED_VALUES: usize = 1 << 18;

#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Write to this file, whole or not at all, in place of stdout
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    fn path(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Refuses now a file that could not be written later.
    pub(super) fn check(&self) -> Result<()> {
        self.path().map_or(Ok(()), |path| output::check_file(path).map(drop))
    }

    /// Runs `produce`, which writes text through the function it is given.
    pub(super) fn write(
        &self,
        produce: impl FnOnce(&mut dyn FnMut(&str) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let Some(path) = self.path() else {
            return produce(&mut |text| {
                io::stdout().write_all(text.as_bytes()).map_err(terminal::stdout_error)
            });
        };
        let mut file = Draft::new(path)?;
        produce(&mut |text| file.write(text.as_bytes()))?;
        file.finish()
    }

    /// Writes the `lines` of frames of `width` values, in order, handing each thread up to `group` frames at a
    /// time. It never waits for more, so a program that sends one frame down a pipe gets its answer.
    pub(super) fn write_lines(
        &self,
        frames: impl Iterator<Item = Result<Vec<f64>>> + Send,
        width: usize,
        group: usize,
        lines: impl Fn(&[Vec<f64>]) -> Vec<String> + Sync,
    ) -> Result<()> {
        let capacity = (QUEUED_VALUES / width).clamp(1, 1024);
        self.write(|write| {
            std::thread::scope(|scope| {
                let (sender, receiver) = mpsc::sync_channel(capacity);
                let reader = scope.spawn(move || {
                    for frame in frames {
                        if sender.send(frame?).is_err() {
                            break;
                        }
                    }
                    Ok(())
                });
                while let Ok(first) = receiver.recv() {
                    let batch: Vec<Vec<f64>> =
                        std::iter::once(first).chain(receiver.try_iter().take(capacity)).collect();
                    write(
                        &threads::map(batch.chunks(group), |frames| lines(frames).join("\n") + "\n").concat(),
                    )?;
                }
                reader.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            })
        })
    }
}

/// Bits as "0111", the first one first.
pub(super) fn bit_string(bits: &[bool]) -> String {
    bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}
