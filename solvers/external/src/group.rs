//! A program in a process group of its own, so that all that it starts can be ended with it.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{self, Pid, Signal, WaitId, WaitIdOptions};

/// The groups that are running; `None` once all have been killed and no more may start.
static RUNNING: Mutex<Option<Vec<Pid>>> = Mutex::new(Some(Vec::new()));

fn running() -> MutexGuard<'static, Option<Vec<Pid>>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn kill_all() {
    running().take().into_iter().flatten().for_each(kill);
}

fn kill(group: Pid) {
    // This fails only if the group is gone already.
    let _ = process::kill_process_group(group, Signal::KILL);
}

/// Dropping it kills the group.
#[derive(Debug)]
pub(crate) struct Group(Child);

impl Group {
    pub(crate) fn start(command: &str) -> io::Result<(Self, ChildStdin, ChildStdout, ChildStderr)> {
        let mut running = running();
        let groups = running.as_mut().ok_or(io::ErrorKind::Interrupted)?;
        let mut shell = Command::new("/bin/sh");
        shell.arg("-c").arg(command).process_group(0);
        let mut child =
            shell.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        groups.push(Pid::from_child(&child));
        let pipes = child.stdin.take().zip(child.stdout.take()).zip(child.stderr.take());
        let ((stdin, stdout), stderr) = pipes.expect("all three are piped");
        Ok((Self(child), stdin, stdout, stderr))
    }

    /// Whether the program itself has ended. It is not reaped, so its id cannot pass to another
    /// process before the group is killed.
    pub(crate) fn has_exited(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(process::waitid(WaitId::Pid(Pid::from_child(&self.0)), peek), Ok(None))
    }

    /// Kills what is left of the group, and returns how the program ended.
    pub(crate) fn end(&mut self) -> io::Result<ExitStatus> {
        let id = Pid::from_child(&self.0);
        if let Some(groups) = running().as_mut() {
            groups.extract_if(.., |group| *group == id).for_each(kill);
        }
        // The program may have left its group.
        self.0.kill()?;
        self.0.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
    }
}
