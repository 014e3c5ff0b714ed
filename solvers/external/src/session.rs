//! The pipes to a running program. No call blocks past its deadline.

use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsFd;
use std::process::{ChildStderr, ChildStdin, ChildStdout};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, ioctl_fionbio, ioctl_fionread};

use crate::fault::Fault;
use crate::group::Group;

/// How often to look whether a silent program is still there.
const POLL_INTERVAL: Duration = Duration::from_millis(5);
/// How long a program may take to exit once its input or its output is closed.
const GRACE_PERIOD: Duration = Duration::from_secs(1);
/// The bytes of standard error that are kept.
const STDERR_TAIL: usize = 8192;
/// The most that is read from a pipe at once, which is about what a pipe holds.
const CHUNK: u64 = 1 << 16;

#[derive(Debug)]
pub(crate) struct Session {
    group: Group,
    /// Each pipe is `None` once either side has closed it.
    stdin: Option<ChildStdin>,
    stdout: Option<ChildStdout>,
    stderr: Option<ChildStderr>,
    output: Vec<u8>,
    errors: Vec<u8>,
    stderr_listener: Option<fn(&[u8])>,
    has_replied: bool,
}

impl Session {
    pub(crate) fn start(command: &str, stderr_listener: Option<fn(&[u8])>) -> io::Result<Self> {
        let (group, stdin, stdout, stderr) = Group::start(command)?;
        for pipe in [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()] {
            ioctl_fionbio(pipe, true)?;
        }
        let (stdin, stdout, stderr) = (Some(stdin), Some(stdout), Some(stderr));
        let (output, errors) = Default::default();
        Ok(Self {
            group,
            stdin,
            stdout,
            stderr,
            output,
            errors,
            stderr_listener,
            has_replied: false,
        })
    }

    /// Waits until the program reads its input. It is sent one space, which JSON ignores, and is
    /// ready when the pipe is empty again. A system that cannot tell says so at once.
    pub(crate) fn await_ready(&mut self, limit: Duration) -> Result<(), Fault> {
        let started = Instant::now();
        self.send(&mut &b" "[..])?;
        let unread = |pipe: &ChildStdin| ioctl_fionread(pipe).is_ok_and(|bytes| bytes > 0);
        while self.stdin.as_ref().is_some_and(unread) && self.output.is_empty() {
            if self.stdout.is_none() || self.group.has_exited() {
                break;
            }
            if started.elapsed() >= limit {
                return Err(Fault::TimedOut);
            }
            self.poll_pipes(POLL_INTERVAL, false)?;
        }
        Ok(())
    }

    /// Sends `request` and returns the line that answers it.
    pub(crate) fn exchange(
        &mut self,
        mut request: &[u8],
        longest_reply: usize,
        limit: Duration,
    ) -> Result<Vec<u8>, Fault> {
        let started = Instant::now();
        if self.has_replied {
            // Left unnoticed, a second line would be taken for the answer to the next problem.
            self.poll_pipes(Duration::ZERO, false)?;
            if !self.output.trim_ascii().is_empty() {
                return Err(Fault::UnexpectedOutput(std::mem::take(&mut self.output)));
            }
            self.output.clear();
        }

        let (mut searched, mut exited) = (0, false);
        loop {
            self.send(&mut request)?;
            if let Some(end) = self.output[searched..].iter().position(|&byte| byte == b'\n') {
                self.has_replied = true;
                // A program that replies before it has the whole request cannot be sent another.
                self.stdin.take_if(|_| !request.is_empty());
                return Ok(self.output.drain(..=searched + end).collect());
            }
            searched = self.output.len();
            if searched > longest_reply {
                return Err(Fault::LineTooLong(std::mem::take(&mut self.output)));
            }
            if exited || self.stdout.is_none() {
                return Err(self.ending());
            }
            if started.elapsed() >= limit {
                return Err(Fault::TimedOut);
            }
            // Asked before the pipes are read, so that its final output is not missed.
            exited = self.group.has_exited();
            self.poll_pipes(POLL_INTERVAL, !request.is_empty())?;
            exited &= self.output.len() == searched;
        }
    }

    /// The end of what the program has written to standard error.
    pub(crate) fn stderr(&mut self) -> &[u8] {
        let _ = self.poll_pipes(Duration::ZERO, false);
        &self.errors
    }

    /// Closes the program's input, which asks it to exit, and gives it a moment to do so.
    pub(crate) fn shut_down(&mut self) {
        self.stdin = None;
        let started = Instant::now();
        while !self.group.has_exited() && started.elapsed() < GRACE_PERIOD {
            self.output.clear();
            if self.poll_pipes(Duration::from_millis(1), false).is_err() {
                break;
            }
        }
        // What it wrote just before it exited.
        self.stderr();
    }

    fn ending(&mut self) -> Fault {
        self.shut_down();
        let exited = self.group.has_exited();
        self.group.end().map_or_else(Fault::Io, |status| Fault::Ended(exited.then_some(status)))
    }

    /// Writes as much of `rest` as the pipe takes now.
    fn send(&mut self, rest: &mut &[u8]) -> io::Result<()> {
        let Some(stdin) = self.stdin.as_mut().filter(|_| !rest.is_empty()) else { return Ok(()) };
        match stdin.write(rest) {
            Ok(count) => *rest = &rest[count..],
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::Interrupted => {}
                // Its output or its exit will say why.
                ErrorKind::BrokenPipe => self.stdin = None,
                _ => return Err(error),
            },
        }
        Ok(())
    }

    /// Waits up to `timeout` for output, or for room to write, and takes in what there is.
    fn poll_pipes(&mut self, timeout: Duration, sending: bool) -> io::Result<()> {
        let pipes = [
            self.stdin.as_ref().filter(|_| sending).map(|pipe| PollFd::new(pipe, PollFlags::OUT)),
            self.stdout.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
            self.stderr.as_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)),
        ];
        let mut pipes: Vec<_> = pipes.into_iter().flatten().collect();
        match poll(&mut pipes, Some(&Timespec::try_from(timeout).map_err(io::Error::other)?)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
        read_some(&mut self.stdout, &mut self.output)?;
        let known = self.errors.len();
        read_some(&mut self.stderr, &mut self.errors)?;
        if let Some(listener) = self.stderr_listener.filter(|_| self.errors.len() > known) {
            listener(&self.errors[known..]);
        }
        self.errors.drain(..self.errors.len().saturating_sub(STDERR_TAIL));
        Ok(())
    }
}

fn read_some(pipe: &mut Option<impl Read>, into: &mut Vec<u8>) -> io::Result<()> {
    let Some(open) = pipe else { return Ok(()) };
    match open.take(CHUNK).read_to_end(into) {
        Ok(count) if (count as u64) < CHUNK => *pipe = None,
        Err(error) if error.kind() != ErrorKind::WouldBlock => return Err(error),
        _ => {}
    }
    Ok(())
}
