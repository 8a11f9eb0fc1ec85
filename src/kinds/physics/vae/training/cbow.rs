//! Word vectors by continuous bag of words with negative sampling (Mikolov et al. 2013).

use crate::level::Rng;

/// The words to each side that predict the one in the middle.
const WINDOW: usize = 2;
const NEGATIVES: usize = 5;
const FIRST_RATE: f32 = 0.025;

/// A vector of `width` numbers for each of `tokens`, scaled to a mean square of 1.
pub(super) fn embed(sentences: &[Vec<usize>], tokens: usize, width: usize, passes: usize, rng: &mut Rng) -> Vec<f32> {
    let mut vectors: Vec<f32> = (0..tokens * width).map(|_| rng.uniform(-0.5, 0.5) as f32 / width as f32).collect();
    let mut outputs = vec![0.0; tokens * width];
    let noise = noise(sentences, tokens);
    let (mut context, mut error) = (vec![0.0; width], vec![0.0; width]);
    let total = passes * sentences.len();
    for (done, sentence) in sentences.iter().cycle().take(total).enumerate() {
        let rate = FIRST_RATE * (1.0 - done as f32 / total as f32);
        for (place, &word) in sentence.iter().enumerate() {
            let after = sentence.iter().skip(place + 1).take(WINDOW);
            let neighbours = sentence[place.saturating_sub(WINDOW)..place].iter().chain(after);
            let share = 1.0 / neighbours.clone().count().max(1) as f32;
            context.fill(0.0);
            error.fill(0.0);
            neighbours.clone().for_each(|token| add(&mut context, &vectors[token * width..][..width], share));
            let negatives = (0..NEGATIVES).filter_map(|_| rng.pick(&noise)).filter(|&&other| other != word);
            for (token, label) in [(word, 1.0)].into_iter().chain(negatives.map(|&other| (other, 0.0))) {
                let output = &mut outputs[token * width..][..width];
                let score: f32 = output.iter().zip(&context).map(|(a, b)| a * b).sum();
                let step = rate * (label - 1.0 / (1.0 + libm::expf(-score)));
                add(&mut error, output, step);
                add(output, &context, step);
            }
            neighbours.for_each(|token| add(&mut vectors[token * width..][..width], &error, 1.0));
        }
    }
    let size = (vectors.iter().map(|value| value * value).sum::<f32>() / vectors.len() as f32).sqrt();
    vectors.iter().map(|value| value / size).collect()
}

/// Tokens in proportion to their counts to the power 3/4.
fn noise(sentences: &[Vec<usize>], tokens: usize) -> Vec<usize> {
    let mut counts = vec![0.0; tokens];
    sentences.iter().flatten().for_each(|&token| counts[token] += 1.0);
    let copies = |(token, &count): (usize, &f32)| std::iter::repeat_n(token, libm::powf(count, 0.75).round() as usize);
    counts.iter().enumerate().flat_map(copies).collect()
}

fn add(to: &mut [f32], from: &[f32], factor: f32) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to += factor * from);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_that_keep_the_same_company_get_near_vectors() {
        let sentences = [vec![0, 1, 2], vec![0, 3, 2], vec![4, 5, 6], vec![4, 7, 6]];
        let vectors = embed(&sentences, 8, 6, 300, &mut Rng::new(1));
        let apart = |a: usize, b: usize| (0..6).map(|i| (vectors[6 * a + i] - vectors[6 * b + i]).powi(2)).sum::<f32>();
        assert!(4.0 * apart(1, 3) < apart(1, 5) && 4.0 * apart(5, 7) < apart(3, 7));
    }
}
