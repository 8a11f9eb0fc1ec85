//! The names, shapes and starting values of a network's weights.

use crate::level::{Error, Model, Rng, Weights};
use std::collections::BTreeMap;

/// More would not fit in memory beside an optimiser's state.
const MAX_VALUES: usize = 1 << 26;

/// A network's weights by name, on the host.
pub(crate) type Tensors = BTreeMap<String, Weights>;

/// What a tensor holds before training.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Init {
    Constant(f32),
    /// Normal around 0, with this standard deviation.
    Normal(f32),
}

/// The tensors that a network needs. Nothing is allocated until the sizes have been checked.
#[derive(Default)]
pub(crate) struct Layout(Vec<(String, Vec<usize>, Init)>);

impl Layout {
    pub fn add(&mut self, name: impl Into<String>, shape: &[usize], init: Init) {
        self.0.push((name.into(), shape.to_vec(), init));
    }

    /// Adds `NAME.weight` and `NAME.bias`, for [`Params::linear`](super::Params::linear).
    pub fn linear(&mut self, name: &str, inputs: usize, outputs: usize) {
        self.add(format!("{name}.weight"), &[inputs, outputs], Init::Normal((inputs as f32).sqrt().recip()));
        self.add(format!("{name}.bias"), &[1, outputs], Init::Constant(0.0));
    }

    /// Untrained weights.
    #[cfg_attr(not(any(feature = "train", test)), expect(dead_code, reason = "only training starts afresh"))]
    pub fn fresh(&self, rng: &mut Rng) -> Result<Tensors, Error> {
        self.check_size().map_err(|cause| Error::setting("settings", cause))?;
        let mut tensors = Tensors::new();
        for (name, shape, init) in &self.0 {
            let values = (0..shape.iter().product()).map(|_: usize| match *init {
                Init::Constant(value) => value,
                Init::Normal(deviation) => rng.normal() as f32 * deviation,
            });
            tensors.insert(name.clone(), Weights { shape: shape.clone(), values: values.collect() });
        }
        Ok(tensors)
    }

    /// These tensors from a model, which must have each one in the right shape.
    pub fn read(&self, model: &Model) -> Result<Tensors, Error> {
        self.check_size().map_err(|cause| model.fault(cause))?;
        let read = |(name, shape, _): &(String, Vec<usize>, Init)| match model.weights().get(name) {
            Some(found) if found.shape == *shape => Ok((name.clone(), found.clone())),
            Some(found) => Err(model.fault(format!("`{name}` has the shape {:?}, not {shape:?}", found.shape))),
            None => Err(model.fault(format!("the weights `{name}` are missing"))),
        };
        self.0.iter().map(read).collect()
    }

    fn check_size(&self) -> Result<(), String> {
        let mut total = 0_usize;
        for (name, shape, _) in &self.0 {
            if shape.contains(&0) {
                return Err(format!("the weights `{name}` would be empty"));
            }
            total = total.saturating_add(shape.iter().fold(1, |count: usize, &side| count.saturating_mul(side)));
        }
        if total > MAX_VALUES {
            return Err(format!("the network would have more than {MAX_VALUES} weights"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn linear(name: &str, inputs: usize, outputs: usize) -> Layout {
        let mut layout = Layout::default();
        layout.linear(name, inputs, outputs);
        layout
    }

    #[test]
    fn a_model_of_other_shapes_is_refused() {
        let weights = linear("out", 3, 2).fresh(&mut Rng::new(1)).unwrap();
        let model = Model::new("test", &(), BTreeMap::new(), weights.clone(), false).unwrap();
        assert_eq!(linear("out", 3, 2).read(&model).unwrap(), weights);
        let refusal = |layout: Layout| layout.read(&model).unwrap_err().to_string();
        assert!(refusal(linear("out", 2, 3)).contains("`out.weight` has the shape [3, 2], not [2, 3]"));
        assert!(refusal(linear("in", 3, 2)).contains("`in.weight` are missing"));
        assert!(refusal(linear("out", 0, 2)).contains("empty"));
        assert!(refusal(linear("out", usize::MAX, usize::MAX)).contains("more than"));
    }
}
