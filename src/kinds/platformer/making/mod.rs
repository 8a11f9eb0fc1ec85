//! Making levels: segments from n-grams, and whole or endless levels from segments.

mod chooser;
mod elites;
mod evolve;
mod grams;
#[cfg(feature = "train")]
mod graph;
mod library;
mod plan;
mod stream;
#[cfg(feature = "train")]
mod train;
mod walk;

#[cfg(feature = "train")]
pub(crate) use graph::neighbours;
pub use stream::{Piece, Stream};

use super::Platformer;
use crate::level::{Error, Generator, Request};

pub(super) fn generator(name: &str, request: &Request<Platformer>) -> Result<Box<dyn Generator<Platformer>>, Error> {
    let library = library::Library::for_request(request)?;
    let plan = plan::Plan::new(request, &library)?;
    match (name, request.options.iterations) {
        ("gram-elites", iterations) => Ok(Box::new(evolve::Evolve::new(plan, library, iterations)?)),
        (_, Some(_)) => Err(Error::setting("iterations", "only the generator `gram-elites` searches")),
        (_, None) => Ok(Box::new(walk::Walk::new(plan, library)?)),
    }
}
