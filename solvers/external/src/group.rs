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

/// Starts a shell in `group` that waits for the end of its input, and then kills the group.
///
/// The system closes that input when this process ends, so a hung program cannot outlive it even
/// if no destructor runs, as on SIGKILL or when Python exits with work under way.
fn start_watchdog(group: Pid) -> io::Result<Child> {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "read -r line; kill -s KILL 0"]).process_group(group.as_raw_pid());
    shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()
}

/// Dropping it kills the group.
#[derive(Debug)]
pub(crate) struct Group {
    program: Child,
    /// There may be none if the program ended before the watchdog could join it.
    watchdog: Option<Child>,
}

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
        let watchdog = start_watchdog(Pid::from_child(&child)).ok();
        Ok((Self { program: child, watchdog }, stdin, stdout, stderr))
    }

    /// Whether the program itself has ended. It is not reaped, so its id cannot pass to another
    /// process before the group is killed.
    pub(crate) fn has_exited(&self) -> bool {
        let peek = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(process::waitid(WaitId::Pid(Pid::from_child(&self.program)), peek), Ok(None))
    }

    /// Kills what is left of the group, and returns how the program ended.
    pub(crate) fn end(&mut self) -> io::Result<ExitStatus> {
        let id = Pid::from_child(&self.program);
        if let Some(groups) = running().as_mut() {
            groups.extract_if(.., |group| *group == id).for_each(kill);
        }
        if let Some(mut watchdog) = self.watchdog.take() {
            watchdog.kill()?;
            watchdog.wait()?;
        }
        // The program may have left its group.
        self.program.kill()?;
        self.program.wait()
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        let _ = self.end();
    }
}
