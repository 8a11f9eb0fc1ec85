use super::{
    Document, Format, Picture, art, builtin, ldtk, source,
    stored::{self, Notes},
    syntax::{Syntax, require_finite},
    text, tiled,
};
use crate::level::{Error, Grid, Kind, write_atomically};
use std::{borrow::Cow, path::Path};

/// Writes a level in the format of the path's extension. A crash leaves any old file whole.
///
/// A Tiled map also gets its tileset's image beside it, unless that is there already.
pub fn write<K: Kind>(path: impl AsRef<Path>, document: &Document<K>) -> Result<(), Error> {
    let path = path.as_ref();
    let is_part_of_project = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("ldtkl"));
    let format = Format::of_path(path).filter(|_| !is_part_of_project).ok_or_else(|| {
        let known: Vec<_> = Format::ALL.iter().map(|format| format.extension()).collect();
        Error::setting("format", format!("`{}` does not end in one of: {}", path.display(), known.join(", ")))
    })?;
    let bytes = encode(document, format).map_err(|error| error.in_file(path))?;
    if format == Format::Tmx {
        let legend = K::legend(&document.rules);
        let image = path.with_file_name(tiled::image_name(K::NAME, &legend));
        if !image.exists() {
            write_atomically(image, &png(&art::tile_strip(K::NAME, &legend))?)?;
        }
    }
    write_atomically(path, &bytes)
}

/// The bytes of a level's file. A level that could not be read back is refused.
pub fn encode<K: Kind>(document: &Document<K>, format: Format) -> Result<Vec<u8>, Error> {
    format.require::<K>()?;
    let Document { level, rules, proof, origin } = document;
    stored::valid::<K>(rules.clone())?;
    require_finite(&(level, rules, proof, origin), "")?;
    let legend = K::legend(rules);
    let tiles = K::to_grid(level);
    if let Some(grid) = &tiles {
        super::canvas::sized(grid.width(), grid.height())?;
        legend.check(grid).map_err(Error::input)?;
    }
    let grid = || -> Result<&Grid, Error> {
        let tiles = tiles.as_ref().map(Cow::as_ref);
        tiles.ok_or_else(|| Error::setting("format", format!("this level is not a grid, so it has no {format} form")))
    };
    let text = match format {
        Format::Png => return png(&art::picture::<K>(level, rules)?),
        Format::Ron => stored::write(Syntax::Ron, document)?,
        Format::Json => stored::write(Syntax::Json, document)?,
        Format::Xml => builtin::write_xml::<K>(level)?,
        Format::Text => text::write(grid()?)?,
        Format::Tmx => tiled::write(K::NAME, grid()?, &legend, &Notes::write(document)?),
        Format::Ldtk => ldtk::write(grid()?, &legend, &Notes::write(document)?)?,
    };
    source::within_limit(text.len() as u64)?;
    Ok(text.into_bytes())
}

fn png(picture: &Picture) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.width as u32, picture.height as u32);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header().map_err(Error::input)?;
    writer.write_image_data(&picture.rgba).map_err(Error::input)?;
    writer.finish().map_err(Error::input)?;
    Ok(bytes)
}
