// What tests ask of screenshots.

/** Each colour of a picture as [red, green, blue], with its share of the pixels, commonest first. */
export function palette({ data }) {
  const counts = new Map();
  for (let at = 0; at < data.length; at += 4) {
    const colour = data.readUIntBE(at, 3);
    counts.set(colour, (counts.get(colour) ?? 0) + 1);
  }
  const entries = [...counts].sort((one, other) => other[1] - one[1]);
  return entries.map(([rgb, count]) => [[rgb >> 16, (rgb >> 8) & 255, rgb & 255], (count * 4) / data.length]);
}

/** Whether much of a picture is something other than the dark of backgrounds and panels. */
export function isFilled(picture) {
  const bright = palette(picture).filter(([colour]) => Math.max(...colour) > 80);
  return bright.length > 20 && bright.reduce((sum, [, share]) => sum + share, 0) > 0.1;
}

/** Whether a screenshot has plenty of each of the three main colours of a level's own picture. */
export function hasColoursOf(level, screenshot) {
  const seen = palette(screenshot);
  const shareOf = (wanted) =>
    seen
      .filter(([colour]) => colour.every((channel, index) => Math.abs(channel - wanted[index]) <= 4))
      .reduce((sum, [, share]) => sum + share, 0);
  return palette(level)
    .slice(0, 3)
    .every(([colour]) => shareOf(colour) > 0.002);
}

/** The share of the pixels in which two screenshots plainly differ. */
export function difference(one, other) {
  let count = 0;
  for (let at = 0; at < one.data.length; at += 4) {
    count += [0, 1, 2].some((channel) => Math.abs(one.data[at + channel] - other.data[at + channel]) > 24);
  }
  return (count * 4) / one.data.length;
}
