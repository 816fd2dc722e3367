use std::f64::consts::LN_10;

use super::*;

fn ln_p(expected: f64, dispersion: f64, count: usize) -> f64 {
    ln_p_value(Moments { ln_expected: expected.ln(), dispersion }, count).unwrap()
}

fn ln_sum(logarithms: &[f64]) -> f64 {
    let largest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    largest + logarithms.iter().map(|term| (term - largest).exp()).sum::<f64>().ln()
}

/// The logarithms of the Polya-Aeppli masses, by the definition: j clumps make up a total of n in
/// as many ways as j - 1 ends can be chosen among n - 1 occurrences.
fn ln_masses(mean: f64, dispersion: f64, totals: usize) -> Vec<f64> {
    let continues = (dispersion - 1.0) / (dispersion + 1.0);
    let clumps = (1.0 - continues) * mean;
    let ln_factorials: Vec<_> = (0..totals).map(|value| libm::lgamma(value as f64 + 1.0)).collect();
    let (ln_per_clump, ln_continues) = ((clumps * (1.0 - continues)).ln(), continues.ln());
    let ln_mass = |total: usize| {
        let term = |j: usize| {
            let ways = ln_factorials[total - 1] - ln_factorials[j - 1] - ln_factorials[total - j];
            let longer = if j == total { 0.0 } else { (total - j) as f64 * ln_continues };
            j as f64 * ln_per_clump - ln_factorials[j] + ways + longer
        };
        if total == 0 { -clumps } else { ln_sum(&(1..=total).map(term).collect::<Vec<_>>()) - clumps }
    };
    (0..totals).map(ln_mass).collect()
}

#[test]
fn polya_aeppli_and_poisson_tails_equal_sums_of_masses() {
    for mean in [1e-6, 0.7, 42.3, 310.2, 950.0, 1500.5] {
        for dispersion in [1.0, 1.000_001, 1.1, 1.7, 9.0] {
            let masses = ln_masses(mean, dispersion, 2800);
            for count in (0..5).chain((5..2300).step_by(31)).chain([42, 43, 310, 311, 950, 1500, 1501]) {
                let expected = ln_sum(if (count as f64) < mean { &masses[..=count] } else { &masses[count..] });
                let found = ln_p(mean, dispersion, count);
                assert!((found - expected).abs() < 1e-8, "{mean} {dispersion} {count}: {found} for {expected}");
            }
        }
    }
}

/// Each row holds log10 of the mean, the dispersion, the count and the logarithm of the tail. The
/// tails were computed to 40 digits with mpmath, by integrating the gamma density or summing masses.
#[test]
fn tails_of_any_magnitude_equal_those_in_high_precision() {
    let rows: &[(f64, f64, usize, f64)] = &[
        (-1000.0, 0.5, 1, -3453.122601591),
        (-1000.0, 1.0, 10_000_000_000, -23246109439250.0),
        (4.0, 0.9, 10_001, -0.6986288899728),
        (4.0, 0.9, 9_000, -60.72951549257),
        (4.0, 0.01, 10_100, -52.56429975621),
        (10.0, 0.7, 10_000_300_000, -8.690884573408),
        (10.0, 0.7, 9_990_000_000, -7150.94108788),
        (10.0, 0.99, 3, -10101010032.92),
        (6.0, 0.5, 10_000_000_000, -164208807447.7),
        (0.3979400086720376, 0.3, 1, -2.135974216429),
        (0.3979400086720376, 0.3, 7, -9.890790456675),
        (-1000.0, 3.0, 10_000_000_000, -6931474108.185),
        (-1000.0, 1.5, 2, -2304.417674458),
        (10.0, 1000000000.0, 1_000_000_000, -11.17992137948),
        (10.0, 1000000000.0, 20_000_000_000, -5.622686620467),
        (10.0, 100000.0, 10_010_000_000, -0.9791109847976),
        (10.0, 100000.0, 9_000_000_000, -531.0541710217),
        (8.0, 1.25, 100_030_000, -5.613808476594),
        (0.0, 1000000.0, 10_000_000_000, -20013.10242962),
        (3.0, 2.0, 10_000_000_000, -10978821268.87),
        (10.0, 2.0, 5_000, -6666593183.205),
        (10.0, 1e+18, 10_000_000_005, -17.72753359339),
    ];
    for &(log10_mean, dispersion, count, expected) in rows {
        let found = ln_p_value(Moments { ln_expected: log10_mean * LN_10, dispersion }, count).unwrap();
        let tolerance = 1e-8 - 1e-10 * expected;
        assert!((found - expected).abs() < tolerance, "1e{log10_mean} {dispersion} {count}: {found} for {expected}");
    }
}

/// The exact tails come from a dynamic programme over each word's automaton, for one record of
/// equally likely letters. None of these words overlaps itself.
#[test]
fn scaled_poisson_tails_are_near_the_exact_ones() {
    for (length, letters, count, exact, scaled_poisson) in [
        (4, 30_000, 20, -28.31, -28.57),        // AACG
        (4, 30_000, 160, -4.10, -4.09),         // AACG
        (4, 30_000, 400, -96.24, -94.55),       // AACG
        (3, 8_000, 240, -21.32, -20.87),        // AAC
        (5, 110_000, 400, -104.43, -103.79f64), // AACGT
    ] {
        let (windows, p) = (f64::from(letters - length + 1), 0.25f64.powi(length));
        let overlapping_pairs: f64 = (1..length).map(|shift| windows - f64::from(shift)).sum();
        let variance = windows * p * (1.0 - p) - 2.0 * overlapping_pairs * p * p;
        let found = ln_p(windows * p, variance / (windows * p), count) / LN_10;
        assert!((found - scaled_poisson).abs() < 0.006 && (found / exact - 1.0).abs() < 0.06, "{count}: {found}");
    }
}

#[test]
fn every_tail_is_a_probability_that_falls_away_from_the_mean() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..50_000 {
        let ln_expected = LN_10 * if random.u8(..4) == 0 { -1000.0 * random.f64() } else { 10.0 * random.f64() };
        let dispersion = match random.u8(..3) {
            0 => 1.0 + 10f64.powf(-16.0 * random.f64()) * (random.f64() - 0.5),
            _ => 10f64.powf(23.0 * random.f64() - 11.0),
        };
        let (moments, expected) = (Moments { ln_expected, dispersion }, ln_expected.exp());
        let near = expected + (expected * dispersion).sqrt() * 10.0 * (random.f64() - 0.5);
        let count = if random.bool() { near } else { 10f64.powf(10.0 * random.f64()) } as usize;
        let further = if count == 0 || (count as f64) < expected { count * 99 / 100 } else { count + count / 100 + 1 };
        let [tail, further_tail] = [count, further].map(|count| ln_p_value(moments, count).unwrap());
        assert!(tail.is_finite() && further_tail.is_finite(), "{moments:?} {count}");
        assert!(further_tail <= tail + 1e-9, "{moments:?} {count}: {tail} and then {further_tail}");
    }
}
