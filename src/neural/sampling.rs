//! Drawing a token from a network's scores.

/// Draws from the fewest likeliest tokens whose probabilities reach `cutoff` (Holtzman et al. 2020).
///
/// `draw` is uniform from 0 to 1, and nearly equal logits give the same token for it. A logit that
/// is not finite rules its token out, and there is no answer if all are ruled out.
pub(crate) fn top_p(logits: &[f32], cutoff: f64, draw: f64) -> Option<usize> {
    let mut ranked: Vec<usize> = (0..logits.len()).filter(|&token| logits[token].is_finite()).collect();
    ranked.sort_by(|&a, &b| logits[b].total_cmp(&logits[a]));
    let greatest = logits[*ranked.first()?];
    let weight = |token: usize| libm::exp(f64::from(logits[token] - greatest));
    let wanted = cutoff * ranked.iter().map(|&token| weight(token)).sum::<f64>();
    let (mut kept, mut mass) = (0, 0.0);
    while kept < ranked.len() && (kept == 0 || mass < wanted) {
        mass += weight(ranked[kept]);
        kept += 1;
    }
    ranked.truncate(kept);
    // In token order, so that two tokens which swap ranks keep their share of the draws.
    ranked.sort_unstable();
    let mut rest = draw * mass;
    let drawn = ranked.iter().find(|&&token| {
        rest -= weight(token);
        rest < 0.0
    });
    drawn.or(ranked.last()).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn counts(odds: [f32; 4], cutoff: f64) -> [usize; 4] {
        let mut counts = [0; 4];
        for draw in 0..100 {
            counts[top_p(&odds.map(f32::ln), cutoff, (f64::from(draw) + 0.5) / 100.0).unwrap()] += 1;
        }
        counts
    }

    #[test]
    fn the_unlikely_tail_is_cut() {
        let odds = [0.15, 0.6, 0.05, 0.2];
        assert_eq!(counts(odds, 1.0), [15, 60, 5, 20]);
        assert_eq!(counts(odds, 0.9), [16, 63, 0, 21]);
        assert_eq!(counts(odds, 0.7), [0, 75, 0, 25]);
        assert_eq!(counts(odds, 0.0), [0, 100, 0, 0]);
        assert_eq!(counts([0.0, f32::NAN, 0.1, 0.3], 1.0), [0, 0, 25, 75]);
        assert_eq!(top_p(&[f32::NEG_INFINITY], 1.0, 0.5), None);
    }
}
