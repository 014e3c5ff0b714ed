//! `cell-free`: the uplink of cell-free massive MIMO, in which all access points serve all users.
//!
//! It follows Ngo et al., as in the code `yshenaw/GNN4Com`, but the pilots are always orthogonal.
//! Papers usually pose it with `objective=max-min`.

use easyo_check::Parameters;

use super::Family;
use super::geometry::Point;
use super::radio::from_db;
use super::random::Random;
use super::setup::{Design, Positions, Refusal, Setup};

pub(super) const FAMILY: Family =
    Family { name: "cell-free", about: "an uplink with self-interference (Ngo et al.)", design };

/// Correlating the shadowing takes time in the cube of this.
const MAX_RADIOS: usize = 1000;
// Lengths are in metres. The field wraps around at its edges.
const FIELD: f64 = 500.0;
/// The gain is flat up to here,
const FIRST_BREAKPOINT: f64 = 10.0;
/// falls as the square of the distance up to here, and then as its 3.5th power, with shadowing.
const SECOND_BREAKPOINT: f64 = 50.0;
/// The correlation of the shadowing halves over this distance.
const DECORRELATION: f64 = 100.0;
const SHADOWING_DB: f64 = 8.0;
const CARRIER_MHZ: f64 = 1900.0;
const ACCESS_POINT_HEIGHT: f64 = 15.0;
const USER_HEIGHT: f64 = 1.65;
const PILOT_LENGTH: f64 = 20.0;
const POWER_WATTS: f64 = 0.1;
/// Thermal noise with a noise figure of 9 dB.
const NOISE_DBW_PER_HZ: f64 = -203.975 + 9.0;
const BANDWIDTH_HZ: f64 = 20e6;

fn design(parameters: &mut Parameters) -> Design {
    let about = "the number of single-antenna receivers";
    let access_points = parameters.integer("access_points", 30, 1..=MAX_RADIOS, about);
    let users = parameters.integer("users", 6, 1..=MAX_RADIOS, "the number of links");
    Design::new(users, move |random| draw(access_points, users, random))
}

fn draw(access_points: usize, users: usize, random: &mut Random) -> Result<Setup, Refusal> {
    let points: Vec<_> = (0..access_points).map(|_| random.in_square(FIELD)).collect();
    let senders: Vec<_> = (0..users).map(|_| random.in_square(FIELD)).collect();
    let at_points = shadowing(&points, random)?;
    let at_senders = shadowing(&senders, random)?;
    let scale = POWER_WATTS / (from_db(NOISE_DBW_PER_HZ + hata_loss_db()) * BANDWIDTH_HZ);

    // With β for an SNR and γ for the part of it that the pilots reveal, matched filters give user k
    // the gain (Σγ_k)², the noise Σγ_k and the cross gains Σγ_k·β_j, summed over the access points.
    let mut noise = vec![0.0; users];
    let mut gain = vec![vec![0.0; users]; users];
    for (&point, point_db) in points.iter().zip(at_points) {
        let snr = |(&sender, sender_db): (&Point, &f64)| {
            scale * from_db(path_db(wrapped_distance(point, sender), point_db + sender_db))
        };
        let snrs: Vec<_> = senders.iter().zip(&at_senders).map(snr).collect();
        for (user, &snr) in snrs.iter().enumerate() {
            let estimate = PILOT_LENGTH * snr * snr / (PILOT_LENGTH * snr + 1.0);
            noise[user] += estimate;
            gain[user].iter_mut().zip(&snrs).for_each(|(gain, other)| *gain += estimate * other);
        }
    }
    let diagonal =
        |user: usize| std::mem::replace(&mut gain[user][user], noise[user] * noise[user]);
    let self_gain = (0..users).map(diagonal).collect();
    let positions = Some(Positions::new(&senders, &points));
    Ok(Setup { gain, noise, self_gain, positions, ..Setup::default() })
}

/// The loss at a kilometre, in the COST 231 Hata model.
fn hata_loss_db() -> f64 {
    let carrier = libm::log10(CARRIER_MHZ);
    let user = (1.1 * carrier - 0.7) * USER_HEIGHT - (1.56 * carrier - 0.8);
    46.3 + 33.9 * carrier - 13.82 * libm::log10(ACCESS_POINT_HEIGHT) - user
}

/// The gain over that at a kilometre.
fn path_db(distance: f64, shadowing_db: f64) -> f64 {
    let decades = |metres: f64| libm::log10(metres / 1000.0);
    if distance > SECOND_BREAKPOINT {
        return shadowing_db - 35.0 * decades(distance);
    }
    -15.0 * decades(SECOND_BREAKPOINT) - 20.0 * decades(distance.max(FIRST_BREAKPOINT))
}

fn wrapped_distance(one: Point, other: Point) -> f64 {
    let shorter = |difference: f64| difference.abs().min(FIELD - difference.abs());
    Point { x: shorter(one.x - other.x), y: shorter(one.y - other.y) }.squared_length().sqrt()
}

/// Each radio's half of the shadowing in dB, from the Cholesky factor of their correlations.
fn shadowing(radios: &[Point], random: &mut Random) -> Result<Vec<f64>, Refusal> {
    let dot = |one: &[f64], other: &[f64]| one.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    let mut factor: Vec<Vec<f64>> = Vec::new();
    for &radio in radios {
        let mut row = Vec::with_capacity(factor.len() + 1);
        for (earlier, &other) in factor.iter().zip(radios) {
            let correlation = libm::exp2(-wrapped_distance(radio, other) / DECORRELATION);
            row.push((correlation - dot(&row, earlier)) / earlier[row.len()]);
        }
        let variance = 1.0 - dot(&row, &row);
        if variance <= 0.0 {
            return Err("the model has no shadowing for radios this dense; give fewer");
        }
        row.push(variance.sqrt());
        factor.push(row);
    }
    let deviation = SHADOWING_DB / 2.0_f64.sqrt();
    let independent: Vec<_> = radios.iter().map(|_| random.normal(deviation)).collect();
    Ok(factor.iter().map(|row| dot(row, &independent)).collect())
}
