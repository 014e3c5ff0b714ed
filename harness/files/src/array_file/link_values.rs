//! Arrays with a value for each link of each problem: powers, noise and power limits.

use super::axes::{Axes, Axis};
use super::contents::Contents;
use super::variable::Variable;
use super::{ArrayFile, Powers, Settings};
use crate::input::counted;

/// A variable, read as [problem, link].
pub(super) struct LinkValues<'a> {
    pub(super) axes: Axes,
    values: &'a [f64],
    problem_stride: usize,
    link_stride: usize,
}

impl<'a> LinkValues<'a> {
    pub(super) fn new(variable: &'a Variable, axes: Axes) -> Result<Self, String> {
        Ok(Self {
            values: variable.real()?,
            problem_stride: axes.stride(variable, Axis::Problem),
            link_stride: axes.stride(variable, Axis::Link),
            axes,
        })
    }

    /// One number for every link of every problem.
    pub(super) fn constant(value: &'a f64) -> Self {
        let values = std::slice::from_ref(value);
        Self { axes: Axes(Vec::new()), values, problem_stride: 0, link_stride: 0 }
    }

    pub(super) fn get(&self, problem: usize, link: usize) -> f64 {
        self.values[problem * self.problem_stride + link * self.link_stride]
    }
}

/// The likelier order of axes in which `variable` has this many `problems` and `links`.
pub(super) fn fitting_axes(
    variable: &Variable,
    problems: usize,
    links: usize,
    settings: &Settings,
) -> Option<Axes> {
    let orders = Axes::batches(&[Axis::Link], variable.origin, settings.axes.as_ref());
    orders.into_iter().find(|axes| {
        variable.shape.len() <= 2
            && axes.length(variable, Axis::Problem) == problems
            && axes.length(variable, Axis::Link) == links
    })
}

pub(super) fn powers(
    file: &ArrayFile,
    problems: usize,
    links: usize,
    settings: &Settings,
) -> Result<Powers, String> {
    let contents = Contents::read(file)?;
    let wanted =
        format!("the powers of {} of {}", counted(problems, "problem"), counted(links, "link"));
    let axes = |variable: &Variable| fitting_axes(variable, problems, links, settings);
    let variable = contents.choose(file, &wanted, |variable| axes(variable).is_some())?;
    let axes = axes(variable).ok_or_else(|| format!("{variable} cannot be {wanted}"))?;
    let values = LinkValues::new(variable, axes)?;
    let row = |problem| (0..links).map(|link| values.get(problem, link)).collect();
    Ok(Powers {
        rows: (0..problems).map(row).collect(),
        note: format!("{}: the powers are {variable}, as {}", file.path.display(), values.axes),
    })
}
