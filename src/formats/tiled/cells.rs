//! The encodings of a tile layer.

use crate::formats::{source::excerpt, xml::Element};
use crate::level::Error;
use base64::{Engine, prelude::BASE64_STANDARD};
use flate2::read::{GzDecoder, ZlibDecoder};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use std::io::{self, Read};

/// The `count` global tile ids in `block`, which is `data` itself or one of its chunks.
pub(super) fn decode(data: &Element, block: &Element, count: usize) -> Result<Vec<u32>, Error> {
    let ids: Vec<u32> = match data.attribute("encoding").as_deref() {
        None => block.all("tile").map(|tile| Ok(tile.whole("gid")?.unwrap_or(0))).collect::<Result<_, Error>>()?,
        Some("csv") if block.text.is_empty() => Vec::new(),
        Some("csv") => {
            let values = block.text.trim_end().trim_end_matches(',').split(',').map(str::trim).take(count + 1);
            let id =
                |value: &str| value.parse().map_err(|_| block.fault(format!("`{}` is not a tile id", excerpt(value))));
            values.map(id).collect::<Result<_, _>>()?
        }
        Some("base64") => {
            let packed = BASE64_STANDARD.decode(block.text.split_whitespace().collect::<String>());
            let packed = packed.map_err(|cause| block.fault(format!("the tiles are not base64: {cause}")))?;
            // One id too many shows that there are too many, and a bomb gets no further.
            let bytes = unpack(&data.attribute("compression").unwrap_or_default(), &packed, 4 * (count + 1));
            let bytes = bytes.map_err(|cause| block.fault(format!("the tiles cannot be unpacked: {cause}")))?;
            bytes.as_chunks().0.iter().map(|&four| u32::from_le_bytes(four)).collect()
        }
        Some(other) => return Err(data.fault(format!("the encoding `{}` is not csv or base64", excerpt(other)))),
    };
    if ids.len() != count {
        let found = if ids.len() > count { "more".to_owned() } else { ids.len().to_string() };
        return Err(block.fault(format!("the layer's size calls for {count} tiles, but it has {found}")));
    }
    Ok(ids)
}

fn unpack(compression: &str, packed: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let stream: Box<dyn Read> = match compression {
        "" => Box::new(packed),
        "gzip" => Box::new(GzDecoder::new(packed)),
        "zlib" => Box::new(ZlibDecoder::new(packed)),
        "zstd" => return unpack_zstd(packed, limit),
        other => return Err(io::Error::other(format!("`{}` is not gzip, zlib or zstd", excerpt(other)))),
    };
    let mut bytes = Vec::new();
    stream.take(limit as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The streaming decoder fills a window, of any size the data asks for, before it yields a byte.
fn unpack_zstd(mut packed: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let mut decoder = FrameDecoder::new();
    decoder.init(&mut packed).map_err(io::Error::other)?;
    if !decoder.decode_blocks(&mut packed, BlockDecodingStrategy::UptoBytes(limit)).map_err(io::Error::other)? {
        return Err(io::Error::other("there are more than the layer's size calls for"));
    }
    Ok(decoder.collect().unwrap_or_default())
}
