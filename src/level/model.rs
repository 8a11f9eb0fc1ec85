//! The model file: a safetensors file whose metadata holds one JSON header.

use super::{Error, write_atomically};
use half::f16;
use safetensors::{Dtype, SafeTensors, tensor::TensorView};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;
use std::{
    any::Any,
    collections::{BTreeMap, HashMap},
    fmt, fs,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

const HEADER_KEY: &str = "levelforge";
const VERSION: u32 = 1;

/// Trained weights with their settings and training record, stored as one versioned file.
///
/// Clones share their data, and whatever generators have prepared from it.
#[derive(Clone)]
pub struct Model(Arc<Contents>);

struct Contents {
    header: Header,
    weights: BTreeMap<String, Weights>,
    file: Option<PathBuf>,
    prepared: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

#[derive(Clone, Serialize, Deserialize)]
struct Header {
    version: u32,
    kind: String,
    /// Stored as 16-bit floats, at half the size.
    compact: bool,
    /// JSON text, kept as it was written so that the checksum does not depend on a serialiser.
    settings: String,
    record: BTreeMap<String, String>,
    checksum: u32,
}

/// One tensor.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Weights {
    pub shape: Vec<usize>,
    pub values: Vec<f32>,
}

impl Model {
    pub(crate) const MAX_BYTES: u64 = 1 << 30;

    /// With `compact`, weights are rounded at once, so that the model behaves as its file will.
    #[cfg(any(test, feature = "train"))]
    pub(crate) fn new(
        kind: &str,
        settings: &impl Serialize,
        record: BTreeMap<String, String>,
        mut weights: BTreeMap<String, Weights>,
        compact: bool,
    ) -> Result<Self, Error> {
        if compact {
            let values = weights.values_mut().flat_map(|weights| &mut weights.values);
            values.for_each(|value| *value = f16::from_f32(*value).to_f32());
        }
        let settings = serde_json::to_string(settings).map_err(Error::input)?;
        let checksum = checksum(&settings, &weights);
        let header = Header { version: VERSION, kind: kind.to_owned(), compact, settings, record, checksum };
        Self::assemble(header, weights, None)
    }

    /// Reads a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let failed = |cause| Error::io(path, &cause);
        let about = fs::metadata(path).map_err(failed)?;
        if !about.is_file() || about.len() > Self::MAX_BYTES {
            return Err(Error::input("a model is a regular file of at most 1 GiB").in_file(path));
        }
        Self::from_named_bytes(&fs::read(path).map_err(failed)?, path)
    }

    /// Reads the bytes of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::decode(bytes, None)
    }

    pub(crate) fn from_named_bytes(bytes: &[u8], file: &Path) -> Result<Self, Error> {
        Self::decode(bytes, Some(file.to_owned())).map_err(|error| error.in_file(file))
    }

    /// Writes the model file, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        write_atomically(path, &self.to_bytes()?)
    }

    /// The bytes of the model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let Contents { header, weights, .. } = &*self.0;
        let dtype = if header.compact { Dtype::F16 } else { Dtype::F32 };
        let encode = |weights: &Weights| -> Vec<u8> {
            let values = weights.values.iter();
            if header.compact {
                values.flat_map(|&value| f16::from_f32(value).to_le_bytes()).collect()
            } else {
                values.flat_map(|value| value.to_le_bytes()).collect()
            }
        };
        let encoded: Vec<Vec<u8>> = weights.values().map(encode).collect();
        let views = weights.iter().zip(&encoded).map(|((name, weights), bytes)| {
            TensorView::new(dtype, weights.shape.clone(), bytes).map(|view| (name.as_str(), view))
        });
        let views = views.collect::<Result<Vec<_>, _>>().map_err(Error::input)?;
        let metadata = HashMap::from([(HEADER_KEY.to_owned(), serde_json::to_string(header).map_err(Error::input)?)]);
        safetensors::serialize(views, Some(metadata)).map_err(Error::input)
    }

    /// The name of the kind of level that it makes.
    pub fn kind(&self) -> &str {
        &self.0.header.kind
    }

    /// How it was trained, as named notes.
    pub fn record(&self) -> &BTreeMap<String, String> {
        &self.0.header.record
    }

    /// A CRC-32 of its settings and weights, which tells models apart.
    pub fn checksum(&self) -> u32 {
        self.0.header.checksum
    }

    pub(crate) fn expect_kind(&self, kind: &str) -> Result<(), Error> {
        if self.kind() == kind {
            return Ok(());
        }
        Err(self.fault(format!("it makes {} levels, not {kind} levels", self.kind())))
    }

    pub(crate) fn settings<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_str(&self.0.header.settings)
            .map_err(|cause| self.fault(format!("its settings cannot be read: {cause}")))
    }

    pub(crate) fn weights(&self) -> &BTreeMap<String, Weights> {
        &self.0.weights
    }

    /// What a generator builds from the model, built once and then shared.
    pub(crate) fn prepared<T: Any + Send + Sync>(
        &self,
        prepare: impl FnOnce(&Self) -> Result<T, Error>,
    ) -> Result<Arc<T>, Error> {
        let lock = || self.0.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        let find = |all: &[Arc<dyn Any + Send + Sync>]| all.iter().find_map(|any| any.clone().downcast().ok());
        if let Some(ready) = find(&lock()) {
            return Ok(ready);
        }
        // Built without the lock: rayon may run another request on this thread meanwhile.
        let fresh = Arc::new(prepare(self)?);
        let mut all = lock();
        Ok(find(&all).unwrap_or_else(|| {
            all.push(fresh.clone());
            fresh
        }))
    }

    /// An error about this model that names its file.
    pub(crate) fn fault(&self, cause: impl fmt::Display) -> Error {
        let file = self.0.file.as_ref().map(|file| format!("{}: ", file.display())).unwrap_or_default();
        Error::setting("model", format!("{file}{cause}"))
    }

    fn decode(bytes: &[u8], file: Option<PathBuf>) -> Result<Self, Error> {
        let broken =
            |cause| Error::input(format!("not a whole model file; it is cut short or of another type ({cause})"));
        let (_, metadata) = SafeTensors::read_metadata(bytes).map_err(broken)?;
        let header = metadata.metadata().as_ref().and_then(|metadata| metadata.get(HEADER_KEY));
        let header =
            read_header(header.ok_or_else(|| Error::input("a safetensors file, but not a levelforge model"))?)?;
        let mut weights = BTreeMap::new();
        for (name, view) in SafeTensors::deserialize(bytes).map_err(broken)?.iter() {
            let values = match view.dtype() {
                Dtype::F16 => view.data().as_chunks().0.iter().map(|&two| f16::from_le_bytes(two).to_f32()).collect(),
                Dtype::F32 => view.data().as_chunks().0.iter().map(|&four| f32::from_le_bytes(four)).collect(),
                other => return Err(Error::input(format!("the weights `{name}` are {other:?}, not F16 or F32"))),
            };
            weights.insert(name.to_owned(), Weights { shape: view.shape().to_vec(), values });
        }
        if checksum(&header.settings, &weights) != header.checksum {
            return Err(Error::input("the model is damaged: its checksum does not match"));
        }
        Self::assemble(header, weights, file)
    }

    fn assemble(header: Header, weights: BTreeMap<String, Weights>, file: Option<PathBuf>) -> Result<Self, Error> {
        if let Some((name, _)) = weights.iter().find(|(_, weights)| !weights.values.iter().all(|v| v.is_finite())) {
            return Err(Error::input(format!("the weights `{name}` hold a number that is not finite")));
        }
        Ok(Self(Arc::new(Contents { header, weights, file, prepared: Mutex::default() })))
    }
}

fn read_header(text: &str) -> Result<Header, Error> {
    let damaged = |cause| Error::input(format!("the model's header is damaged: {cause}"));
    let header: Value = serde_json::from_str(text).map_err(damaged)?;
    match header["version"].as_u64() {
        Some(version) if version != u64::from(VERSION) => Err(Error::input(format!(
            "the model has format version {version}, and this release reads version {VERSION}"
        ))),
        _ => serde_json::from_value(header).map_err(damaged),
    }
}

fn checksum(settings: &str, weights: &BTreeMap<String, Weights>) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(settings.as_bytes());
    for (name, weights) in weights {
        hasher.update(name.as_bytes());
        hasher.update(&weights.values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>());
    }
    hasher.finalize()
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Model({}, {:08x})", self.kind(), self.checksum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn model(compact: bool) -> Model {
        let weights = Weights { shape: vec![1, 3], values: vec![0.1, -2.0, 3.3] };
        Model::new("zelda", &[7], BTreeMap::new(), [("w".to_owned(), weights)].into(), compact).unwrap()
    }

    #[test]
    fn a_model_comes_back_from_its_bytes() {
        for model in [model(true), model(false)] {
            let read = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
            assert_eq!(read.weights(), model.weights());
            assert_eq!(read.settings::<[u8; 1]>().unwrap(), [7]);
        }
    }

    #[test]
    fn cut_damaged_and_foreign_files_are_refused() {
        let mut bytes = model(true).to_bytes().unwrap();
        for length in 0..bytes.len() {
            assert!(Model::from_bytes(&bytes[..length]).unwrap_err().to_string().contains("cut short"));
        }
        *bytes.last_mut().unwrap() ^= 1;
        assert!(Model::from_bytes(&bytes).unwrap_err().to_string().contains("checksum"));
        let foreign = b"\x02\0\0\0\0\0\0\0{}";
        assert!(Model::from_bytes(foreign).unwrap_err().to_string().contains("not a levelforge model"));
        assert!(model(true).expect_kind("physics").unwrap_err().to_string().contains("makes zelda levels"));
    }
}
