/// Red, green, blue and alpha.
pub(super) type Colour = [u8; 4];

pub(super) const CLEAR: Colour = [0; 4];

/// An image in memory.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) rgba: Vec<u8>,
}

impl Picture {
    /// Its width in pixels.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Its height in pixels.
    pub fn height(&self) -> usize {
        self.height
    }

    /// Four bytes for each pixel, top row first: sRGB, with alpha not multiplied in.
    pub fn rgba(&self) -> &[u8] {
        &self.rgba
    }

    pub(super) fn from_fn(width: usize, height: usize, mut colour: impl FnMut(usize, usize) -> Colour) -> Self {
        let mut rgba = Vec::with_capacity(width * height * 4);
        for y in 0..height {
            for x in 0..width {
                rgba.extend(colour(x, y));
            }
        }
        Self { width, height, rgba }
    }

    /// The colour of a pixel. All is clear outside.
    pub(super) fn at(&self, x: usize, y: usize) -> Colour {
        if x < self.width && y < self.height { self.rgba.as_chunks().0[y * self.width + x] } else { CLEAR }
    }

    /// The colour at a point, in pixels from the top left corner.
    pub(super) fn sample(&self, x: f32, y: f32) -> Colour {
        if x < 0.0 || y < 0.0 { CLEAR } else { self.at(x as usize, y as usize) }
    }

    /// The colour at a point of a plane that the picture tiles.
    pub(super) fn repeated(&self, x: f32, y: f32) -> Colour {
        let wrap = |at: f32, side: usize| (at.floor() as i64).rem_euclid(side as i64) as usize;
        self.at(wrap(x, self.width), wrap(y, self.height))
    }

    /// Paints over an opaque pixel.
    pub(super) fn cover(&mut self, x: usize, y: usize, colour: Colour) {
        let pixel = &mut self.rgba.as_chunks_mut().0[y * self.width + x];
        *pixel = over(colour, *pixel);
    }

    /// A copy with each square of `factor` pixels a side averaged into one.
    pub(super) fn shrunk(&self, factor: usize) -> Self {
        Self::from_fn(self.width / factor, self.height / factor, |x, y| {
            let block = (0..factor * factor).map(|i| self.at(x * factor + i % factor, y * factor + i / factor));
            let alpha: usize = block.clone().map(|colour| usize::from(colour[3])).sum();
            let mean = |channel: usize| {
                let sum: usize =
                    block.clone().map(|colour| usize::from(colour[channel]) * usize::from(colour[3])).sum();
                (sum / alpha.max(1)) as u8
            };
            [mean(0), mean(1), mean(2), (alpha / (factor * factor)) as u8]
        })
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.width, self.height)
    }
}

/// `top` painted over an opaque colour.
pub(super) fn over(top: Colour, beneath: Colour) -> Colour {
    let alpha = u32::from(top[3]);
    let mix = |i: usize| ((u32::from(top[i]) * alpha + u32::from(beneath[i]) * (255 - alpha)) / 255) as u8;
    [mix(0), mix(1), mix(2), beneath[3].max(top[3])]
}
