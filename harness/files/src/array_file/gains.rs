//! Matrices of gains as power problems.

use easyo_model::{
    Capacity, Interferer, NodeId, Objective, PowerLink, PowerNode, PowerProblem, ProblemBuilder,
};

use super::axes::{Axes, Axis};
use super::contents::{Contents, listed};
use super::link_values::{LinkValues, fitting_axes};
use super::variable::Variable;
use super::{ArrayFile, Settings};

/// The noise and the power limit, unless the user gives them.
const DEFAULT: &str = "1";

/// The problems that an array of gains poses. There is at least one.
#[derive(Debug)]
pub struct Gains {
    pub problems: Vec<PowerProblem>,
    /// Says which variable, order of axes, noise and power limit were taken, and what was not.
    pub note: String,
}

pub(super) fn read(file: &ArrayFile, settings: &Settings) -> Result<Gains, String> {
    let contents = Contents::read(file)?;
    // MATLAB saves each plain number as a matrix of 1×1.
    let fits = |variable: &Variable| {
        square_axes(variable, settings).is_some_and(|axes| axes.length(variable, Axis::Sender) > 1)
    };
    let variable = contents.choose(file, "the gains", fits)?;
    let values = variable.real()?;
    let axes = square_axes(variable, settings).ok_or_else(|| {
        let form =
            settings.axes.as_ref().map_or("a matrix or a stack of them".into(), Axes::to_string);
        format!("{variable} is not {form}, with as many receivers as senders")
    })?;
    check_values(variable, values)?;

    let count = axes.length(variable, Axis::Problem);
    let pairs = axes.length(variable, Axis::Sender);
    let given = |flag, text: &Option<String>| {
        Given::find(text.as_deref().unwrap_or(DEFAULT), &contents)
            .map_err(|cause| format!("{flag}: {cause}"))
    };
    let noise = given("--noise", &settings.noise)?;
    let max_power = given("--max-power", &settings.max_power)?;
    let noise_values = noise.values(count, pairs, settings)?;
    let limits = max_power.values(count, pairs, settings)?;

    let [problem_stride, receiver_stride, sender_stride] =
        [Axis::Problem, Axis::Receiver, Axis::Sender].map(|axis| axes.stride(variable, axis));
    let problem = |index: usize| {
        let gain = |receiver: usize, sender: usize| {
            values[index * problem_stride + receiver * receiver_stride + sender * sender_stride]
        };
        let nodes = (0..pairs).map(|n| PowerNode::new(limits.get(index, n), 0.0)).collect();
        let mut builder = ProblemBuilder::new(Capacity::Shannon, Objective::SumRate, nodes)?;
        for link in 0..pairs {
            let others = (0..pairs).filter(|&n| n != link && gain(link, n) > 0.0);
            let heard =
                Vec::from_iter(others.map(|n| Interferer::new(NodeId::new(n), gain(link, n))));
            let noise = noise_values.get(index, link);
            builder.push(PowerLink::new(
                NodeId::new(link),
                1.0,
                gain(link, link),
                noise,
                &heard,
            ))?;
        }
        builder.finish()
    };
    let problems = (0..count)
        .map(|index| problem(index).map_err(|error| format!("problem {}: {error}", index + 1)))
        .collect::<Result<_, _>>()?;

    let mut note = format!(
        "{}: the gains are {variable}, as {axes}; the noise is {}, and the power limit {}",
        file.path.display(),
        noise.describe(&noise_values),
        max_power.describe(&limits),
    );
    let taken = [Some(variable), noise.variable(), max_power.variable()];
    let is_taken = |other: &&Variable| taken.iter().flatten().any(|own| own.name == other.name);
    let unused = listed(contents.variables.iter().filter(|other| !is_taken(other)));
    if !unused.is_empty() && (settings.noise.is_none() || settings.max_power.is_none()) {
        note += &format!(". Not used: {unused}; --noise and --max-power take a variable's name");
    }
    Ok(Gains { problems, note })
}

/// The stated order of axes or else the likelier one, in which `variable` holds square matrices.
fn square_axes(variable: &Variable, settings: &Settings) -> Option<Axes> {
    let plain = Axes(vec![Axis::Receiver, Axis::Sender]);
    let stated = settings.axes.clone().unwrap_or(plain);
    let orders = match (variable.shape.len(), stated.0.len()) {
        (3, 2) => Axes::batches(&stated.0, variable.origin, None).to_vec(),
        // A single matrix needs no axis for the problem, and MATLAB drops a last axis of length 1.
        (2, _) => vec![Axes(stated.0.into_iter().filter(|&axis| axis != Axis::Problem).collect())],
        (3, _) => vec![stated],
        _ => Vec::new(),
    };
    orders
        .into_iter()
        .find(|axes| axes.length(variable, Axis::Receiver) == axes.length(variable, Axis::Sender))
}

fn check_values(variable: &Variable, values: &[f64]) -> Result<(), String> {
    if values.is_empty() {
        return Err(format!("{variable} is empty"));
    }
    let Some(offset) = values.iter().position(|gain| !(0.0..f64::INFINITY).contains(gain)) else {
        return Ok(());
    };
    let value = values[offset];
    let rule = match value < 0.0 {
        true => {
            "a power gain is not negative; from decibels x it is 10^(x/10), and from an amplitude its square"
        }
        false => "a gain must be a finite number",
    };
    Err(format!("{} is {value:?}, but {rule}", variable.entry(offset)))
}

/// The value of `--noise` or `--max-power`.
enum Given<'a> {
    Number(f64),
    Variable(&'a Variable),
}

impl<'a> Given<'a> {
    fn find(text: &str, contents: &'a Contents) -> Result<Self, String> {
        match text.parse() {
            Ok(number) if number > 0.0 && number < f64::INFINITY => Ok(Self::Number(number)),
            Ok(_) => Err(format!("must be a positive number, and not decibels, but is {text}")),
            Err(_) => contents.named(text).map(Self::Variable),
        }
    }

    fn variable(&self) -> Option<&'a Variable> {
        match self {
            Self::Number(_) => None,
            Self::Variable(variable) => Some(variable),
        }
    }

    /// A variable has a value for each link of each problem, each link, each problem, or all.
    fn values(
        &self,
        problems: usize,
        links: usize,
        settings: &Settings,
    ) -> Result<LinkValues<'_>, String> {
        let variable = match self {
            Self::Number(number) => return Ok(LinkValues::constant(number)),
            Self::Variable(variable) => variable,
        };
        let axes = [(problems, links), (1, links), (problems, 1), (1, 1)]
            .into_iter()
            .find_map(|(problems, links)| fitting_axes(variable, problems, links, settings));
        let misfit = || format!("{variable} does not fit {problems} problems of {links} links");
        LinkValues::new(variable, axes.ok_or_else(misfit)?)
    }

    fn describe(&self, values: &LinkValues) -> String {
        match self {
            Self::Number(number) => format!("{number:?}"),
            Self::Variable(variable) if variable.size() == Some(1) => variable.to_string(),
            Self::Variable(variable) => format!("{variable}, as {}", values.axes),
        }
    }
}
