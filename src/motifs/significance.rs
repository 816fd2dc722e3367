//! The tests by which a motif is chosen and judged.

/// How many windows of the set and of the control hold a site, and how many there are.
#[derive(Clone, Copy, Debug)]
pub(super) struct Table {
    pub set_hits: f64,
    pub set: f64,
    pub control_hits: f64,
    pub control: f64,
}

/// Twice the logarithm of the likelihood ratio for two rates against one. It is 0 unless the set's rate is the higher.
pub(super) fn g_statistic(Table { set_hits, set, control_hits, control }: Table) -> f64 {
    let fit = |hits: f64, all: f64| {
        [hits, all - hits].iter().filter(|&&count| count > 0.0).map(|count| count * (count / all).ln()).sum::<f64>()
    };
    if set_hits * control <= control_hits * set {
        return 0.0;
    }
    2.0 * (fit(set_hits, set) + fit(control_hits, control) - fit(set_hits + control_hits, set + control))
}

/// The logarithm of the p-value of Fisher's exact test, that the set has a higher rate than the control.
pub(super) fn ln_fisher(table: Table) -> f64 {
    let (set, control) = (table.set.round(), table.control.round());
    let (first, hits) = (table.set_hits.round(), table.set_hits.round() + table.control_hits.ceil().min(control));
    let ln_choose =
        |all: f64, chosen: f64| libm::lgamma(all + 1.0) - libm::lgamma(chosen + 1.0) - libm::lgamma(all - chosen + 1.0);
    let ln_term =
        |in_set: f64| ln_choose(set, in_set) + ln_choose(control, hits - in_set) - ln_choose(set + control, hits);
    // The terms are summed relative to the greatest, which is the first unless that lies below the mode.
    let greatest = ln_term(((hits + 1.0) * (set + 1.0) / (set + control + 2.0)).floor().clamp(first, hits.min(set)));
    let terms = (first as usize..=hits.min(set) as usize).map(|in_set| (ln_term(in_set as f64) - greatest).exp());
    (greatest + terms.sum::<f64>().ln()).min(0.0)
}

/// The distribution of the best score that a whole search finds in sequences that have no motif.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gumbel {
    mode: f64,
    scale: f64,
}

impl Gumbel {
    /// Fits it by its moments. The scale is widened by its own standard error, and is at least 1, as that of the
    /// logarithm of any odds against chance is in the far tail.
    pub fn fit(scores: &[f64]) -> Self {
        const EULER: f64 = 0.577_215_664_901_532_9;
        let count = scores.len().max(2) as f64;
        let mean = scores.iter().sum::<f64>() / scores.len().max(1) as f64;
        let variance = scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let scale = (6.0 * variance).sqrt() / std::f64::consts::PI;
        Self { mode: mean - EULER * scale, scale: (scale * (1.0 + (1.1 / count).sqrt())).max(1.0) }
    }

    /// The logarithm of the probability of at least this score.
    pub fn ln_p_value(self, score: f64) -> f64 {
        let ln_rate = (self.mode - score) / self.scale;
        if ln_rate < -20.0 { ln_rate } else { (-(-ln_rate.exp()).exp_m1()).ln() }
    }
}
