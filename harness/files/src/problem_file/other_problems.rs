//! Unknown keys that plainly pose another problem. To ignore one would be to solve the wrong one.

use easyo_model::Objective;

use crate::input::document::Value;
use crate::input::same_name;

/// Keys that have one of the `first` words and one of the `second`, in either order. An empty
/// second word lets a first word stand alone.
struct Meaning {
    first: &'static [&'static str],
    second: &'static [&'static str],
    advice: &'static str,
}

const LEAST: &[&str] =
    &["min", "minimum", "least", "floor", "target", "required", "req", "threshold", "th", "qos"];
const LEAST_RATE: &str = "a least rate is each link's `min_rate`, in nats";
const SELF_GAIN: &str = "self-interference is each link's `self_gain`";
const ON_OFF: &str = "a node sends with any power up to its limit, or has `\"on_off\": true`";
const OBJECTIVE: &str = "what to maximise is the problem's `objective`";

const MEANINGS: [Meaning; 9] = [
    Meaning {
        first: &["sinr", "sinrs", "snr", "sir", "gamma"],
        second: LEAST,
        advice: "a least SINR is each link's `min_rate`, which is ln(1 + SINR)",
    },
    Meaning { first: &["rate", "rates", "r", "throughput"], second: LEAST, advice: LEAST_RATE },
    Meaning { first: &["qos"], second: &[""], advice: LEAST_RATE },
    Meaning {
        first: &["power", "p"],
        second: &["total", "tot", "sum", "budget"],
        advice: "easyo limits each node's power, by `max_power`, and has no limit on their total",
    },
    Meaning {
        first: &["power", "powers", "p"],
        second: &["min", "minimum", "levels"],
        advice: ON_OFF,
    },
    Meaning { first: &["binary", "discrete", "onoff"], second: &["", "power"], advice: ON_OFF },
    Meaning { first: &["self"], second: &["interference", "gain", "gains"], advice: SELF_GAIN },
    Meaning { first: &["circuit", "static"], second: &["power", "p"], advice: CIRCUIT_POWER },
    Meaning { first: &["maxmin", "fairness"], second: &[""], advice: OBJECTIVE },
];
const CIRCUIT_POWER: &str = "`circuit_power` is one number for the whole problem";

/// Keys that name an objective if they hold a word. With a number they only note a result.
const OBJECTIVE_KEYS: [&str; 7] =
    ["objective", "utility", "goal", "criterion", "maximise", "maximize", "minimize"];

/// How to pose what the unknown `key` asks for, if with this `value` it changes the problem.
pub(super) fn advice(key: &str, value: &Value) -> Option<&'static str> {
    let text = value.text().unwrap_or_default();
    let is_any = |text: &str, names: &[&str]| names.iter().any(|name| same_name(name, text));
    if *value == Value::Null || is_any(&text, &["0", "false", "sum-rate"]) {
        return None;
    }
    let is_word = matches!(value, Value::Text(_));
    if is_any(&text, Objective::NAMES)
        || (is_word && (is_any(key, &OBJECTIVE_KEYS) || is_any(key, Objective::NAMES)))
    {
        return Some(OBJECTIVE);
    }
    // The key as a whole counts as a word too, for `max_min` and `on_off`.
    let words: Vec<_> = key.split(['_', '-', ' ', '.']).chain([key, ""]).collect();
    let has = |word: &str| is_any(word, &words);
    let fits = |first: &str, second: &str| {
        (has(first) && has(second))
            || has(&format!("{first}{second}"))
            || has(&format!("{second}{first}"))
    };
    let meaning = MEANINGS.iter().find(|meaning| {
        meaning.first.iter().any(|first| meaning.second.iter().any(|second| fits(first, second)))
    });
    meaning.map(|meaning| meaning.advice)
}
