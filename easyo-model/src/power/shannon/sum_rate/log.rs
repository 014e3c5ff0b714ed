//! Writes the search's steps in the format `easyo-proof/1`, which `docs/proofs.md` describes.

use super::super::scaled::Scaled;
use super::matrix::positive_bits;
use super::part::Part;
use super::region::Split;
use crate::ProofSink;

/// The steps that have no numbers.
#[derive(Debug, Clone, Copy)]
#[repr(u8)]
pub(super) enum Step {
    NewCover = b'V',
    Narrow = b'N',
    Reach = b'R',
    Trim = b'T',
    Stationary = b'K',
    Close = b'C',
}

/// Steps that have yet to go to the sink. It keeps nothing unless it is on.
#[derive(Debug, Clone, Default)]
pub(super) struct Log(Option<Vec<u8>>);

impl Log {
    pub(super) fn new(is_on: bool) -> Self {
        Self(is_on.then(Vec::new))
    }

    #[inline(always)]
    pub(super) fn step(&mut self, step: Step) {
        self.put(&[step as u8]);
    }

    /// Says which stack of which of the two covers the next steps are about.
    pub(super) fn select(&mut self, track: u8, stack: usize) {
        self.put(&[b'W', track, stack as u8]);
    }

    /// Moves the oldest box of another stack to the selected one.
    pub(super) fn take_from(&mut self, stack: usize) {
        self.put(&[b'M', stack as u8]);
    }

    pub(super) fn level(&mut self, level: f64) {
        self.put(b"L");
        self.put(&level.to_le_bytes());
    }

    pub(super) fn group(&mut self, part: &Part, problem: &Scaled) {
        self.put(&[b'G', u8::from(part.has_totals)]);
        self.index(part.members.len());
        for member in &part.members {
            let links = &problem.links[problem.links_of(member.node)];
            self.index(member.node);
            self.put(&member.share.to_le_bytes());
            self.index(links.len());
            links.iter().for_each(|link| self.index(link.index));
        }
    }

    #[inline(always)]
    pub(super) fn bound(&mut self, part: &Part, multipliers: &[f64], own_costs: &[f64]) {
        if let Some(bytes) = &mut self.0 {
            bytes.push(b'B');
            put_sparse(bytes, multipliers);
            if part.has_totals {
                put_sparse(bytes, own_costs);
            }
        }
    }

    pub(super) fn split(&mut self, split: Split) {
        let (tag, index, at) = match split {
            Split::Interference { link, at } => (b'I', link, Some(at)),
            Split::Power { sender, at } => (b'P', sender, Some(at)),
            Split::FullPower { sender } => (b'F', sender, None),
        };
        self.put(&[tag]);
        self.index(index);
        at.into_iter().for_each(|at| self.put(&at.to_le_bytes()));
    }

    pub(super) fn flush(&mut self, sink: Option<&ProofSink>) {
        if let (Some(bytes), Some(sink)) = (&mut self.0, sink) {
            sink.write(bytes);
            bytes.clear();
        }
    }

    fn index(&mut self, index: usize) {
        self.put(&(index as u32).to_le_bytes());
    }

    #[inline(always)]
    fn put(&mut self, new: &[u8]) {
        if let Some(bytes) = &mut self.0 {
            bytes.extend_from_slice(new);
        }
    }
}

/// For each eight numbers, a byte that marks the positive ones, and then their upper halves.
#[inline(always)]
fn put_sparse(bytes: &mut Vec<u8>, numbers: &[f64]) {
    for eight in numbers.as_chunks::<8>().0 {
        let mut packed = [0; 1 + 8 * 4];
        packed[0] = positive_bits(eight) as u8;
        let mut length = 1;
        for number in eight {
            packed[length..length + 4].copy_from_slice(&number.to_le_bytes()[4..]);
            length += 4 * usize::from(*number > 0.0);
        }
        bytes.extend_from_slice(&packed);
        bytes.truncate(bytes.len() - packed.len() + length);
    }
}
