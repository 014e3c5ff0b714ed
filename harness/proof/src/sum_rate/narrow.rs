//! The rules that shrink a box and keep the optimum in it, if it was there.

use super::group::{Group, Link};
use super::tree::{Interval, Region};

/// More than all that underflow can take from a cost, or add to it.
const UNDERFLOW: f64 = 1e-200;

/// Buffers.
#[derive(Default)]
pub(super) struct Narrowing {
    heard: [Vec<f64>; 2],
    prices: [Vec<f64>; 2],
    costs: [Vec<f64>; 2],
}

impl Narrowing {
    /// I = 1 + Σ G·P lies between its values at the ends of the totals. With `reach`, the same
    /// equation also gives P_n ≤ low_n + (loud_l − I_l at the low ends)/G_ln. A least rate and a
    /// rate limit give least·I ≤ p ≤ limit·I.
    pub(super) fn narrow(&mut self, group: &Group, region: &mut Region, reach: bool) {
        let Group { down, up, .. } = *group;
        let [least, most] = &mut self.heard;
        narrow_totals(group, region);
        round_on_off(group, region);
        group.interference(region.totals().iter().map(|total| total.low), least);
        if reach {
            let tightness = &mut self.prices[0];
            let room =
                |(heard, least): (&Interval, &f64)| (heard.high * up - least * down).max(1e-100);
            tightness.clear();
            tightness.extend(region.interference.iter().zip(&*least).map(room).map(f64::recip));
            tightness.resize(least.len(), 0.0);
            for (sender, total) in
                group.senders.iter().zip(region.totals()).filter(|pair| pair.1.high > pair.1.low)
            {
                let tightest = sender.victims.largest_product(tightness).max(1e-100);
                total.high = total.high.min((total.low + tightest.recip()) * up);
            }
            round_on_off(group, region);
        }
        group.interference(region.totals().iter().map(|total| total.high), most);

        for (l, link) in group.links.iter().enumerate() {
            let (power, heard) = (&mut region.powers[l], &mut region.interference[l]);
            heard.low = heard.low.max(least[l] * down);
            heard.high = heard.high.min(most[l] * up);
            power.low = power.low.max(link.least.below * heard.low * down);
            if power.low > link.limit.above * heard.low {
                heard.low = heard.low.max(power.low / link.limit.above * down);
            }
            power.high = power.high.min(link.limit.above * heard.high * up);
            if link.least.below > 0.0 {
                heard.high = heard.high.min(power.high / link.least.below * up);
            }
        }
        let mut intervals = region.powers.iter().chain(&region.interference).chain(&region.totals);
        if intervals.any(|interval| interval.low > interval.high)
            || lacks_a_full_power(group, region)
        {
            region.bound = f64::NEG_INFINITY;
        }
    }

    /// At the optimum no small change of one link's power gains. Without self gain a link earns
    /// W/(p + v·I) for a unit of power. That unit costs λ = a + Σ μ·G, where a link that the sender
    /// disturbs loses μ = W·q/(I + s·p) for a unit of interference, with q = SINR/(1 + SINR).
    ///
    /// - Lowering p would gain if p > W/λ − v·I, unless the link is at its least rate. Here only
    ///   links that are surely under their rate limits count in λ.
    /// - Raising p would gain if p < W/λ − v·I, unless it is 1, or the link is at its rate limit, or
    ///   any link is at its least rate. A sender at its limit can instead scale down all its links,
    ///   which costs at most Σ W·q for each unit of power that it frees.
    pub(super) fn keep_stationary(&mut self, group: &Group, region: &mut Region) {
        let Group { down, up, .. } = *group;
        let mut may_rise = true;
        let [low_prices, high_prices] = &mut self.prices;
        let most_stakes = &mut self.heard[0];
        low_prices.clear();
        high_prices.clear();
        most_stakes.clear();
        for ((link, power), heard) in
            group.links.iter().zip(&region.powers).zip(&region.interference)
        {
            let is_under_limit = power.high < link.limit.below * heard.low * down;
            let least_stake = if is_under_limit { stake(link, power.low, heard.high) } else { 0.0 };
            let most_stake = stake(link, power.high.min(link.limit.above * heard.low), heard.low);
            low_prices.push(least_stake / (heard.high + link.self_gain * power.high));
            high_prices.push(most_stake / (heard.low + link.self_gain * power.low));
            most_stakes.push(most_stake);
            may_rise &= link.least.above == 0.0 || power.low >= link.least.above * heard.high * up;
        }
        let [low_costs, high_costs] = &mut self.costs;
        group.costs(low_prices, low_costs);
        group.costs(high_prices, high_costs);

        for (n, sender) in group.senders.iter().enumerate().filter(|(_, sender)| !sender.on_off) {
            if sender.links.len() > 1 && region.totals[n].high >= 1.0 {
                high_costs[n] = high_costs[n].max(most_stakes[sender.links.clone()].iter().sum());
            }
            for l in sender.links.clone().filter(|&l| group.links[l].self_gain == 0.0) {
                let (link, power, heard) =
                    (&group.links[l], &mut region.powers[l], region.interference[l]);
                // A cost of −0 would turn ∞ into −∞.
                let low_cost =
                    if low_costs[n] > UNDERFLOW { low_costs[n] - UNDERFLOW } else { 0.0 };
                let most = link.weight / (low_cost * down) - link.inverse_gain * heard.low * down;
                power.high = power.high.min(most.max(link.least.above * heard.high * up).max(0.0));
                if may_rise {
                    let least = link.weight / ((high_costs[n] + UNDERFLOW) * up)
                        - link.inverse_gain * heard.high * up;
                    power.low =
                        power.low.max(least.min(link.limit.below * heard.low * down).min(1.0));
                }
            }
        }
    }
}

/// W·q.
fn stake(link: &Link, power: f64, heard: f64) -> f64 {
    if power <= 0.0 {
        return 0.0;
    }
    link.weight * (power / (link.inverse_gain * (heard + link.self_gain * power) + power))
}

/// A total is the sum of its links' powers, or at least that if the sender is on/off.
fn narrow_totals(group: &Group, region: &mut Region) {
    for (sender, total) in group.senders.iter().zip(&mut region.totals) {
        let powers = &mut region.powers[sender.links.clone()];
        let least = powers.iter().map(|power| power.low).sum::<f64>() * group.down;
        total.low = total.low.max(least);
        if !sender.on_off {
            total.high =
                total.high.min(powers.iter().map(|power| power.high).sum::<f64>() * group.up);
        }
        let room = (total.high * group.up - least).max(0.0);
        powers
            .iter_mut()
            .for_each(|power| power.high = power.high.min((power.low + room) * group.up));
    }
}

fn round_on_off(group: &Group, region: &mut Region) {
    for (_, total) in group.senders.iter().zip(region.totals()).filter(|pair| pair.0.on_off) {
        total.low = if total.low > 0.0 { total.low.max(1.0) } else { 0.0 };
        total.high = if total.high < 1.0 { 0.0 } else { 1.0 };
    }
}

/// If power is free and nobody is at the limit, scaling all powers up raises every SINR that is not
/// 0, and leaves room for a silent link to send a little. That gains unless every link is at its
/// rate limit.
fn lacks_a_full_power(group: &Group, region: &Region) -> bool {
    let mut links = group.links.iter().zip(&region.powers).zip(&region.interference);
    !group.has_totals
        && region.powers.iter().all(|power| power.high < 1.0)
        && group.senders.iter().all(|sender| sender.is_free && !sender.on_off)
        && links
            .any(|((link, power), heard)| power.high < link.limit.below * heard.low * group.down)
}
