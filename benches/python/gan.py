"""The Zelda generator in PyTorch. Answers with the walls, key, door and player inside each room's border."""

import json
import math
import sys
from functools import partial

import torch
from torch import Tensor
from torch.nn.functional import conv2d, one_hot, pad

from networks import Model, race

STRENGTHS = [0.4, 0.8, 1.15, 1.5, 1.85, 2.25, 2.7, 3.3, 4.1, 5.2]
SHARE, SHARE_LOGIT = 0.2, -1.386
TUNING_PACE = 30
BARRED = 1000
TILES = ".w+gA"
LANDMARKS, TURNS = 3, 5


def convolve(model: Model, fields: Tensor, border: float, taps: Tensor, bias: Tensor, blend: Tensor) -> Tensor:
    """The blended features of each room, as rooms by places by outputs."""
    size, side = model.settings["size"], math.isqrt(len(taps))
    images = pad(fields.reshape(-1, 1, size["height"] - 2, size["width"] - 2), [side // 2] * 4, value=border)
    filters = taps.T.reshape(-1, 1, side, side).to(memory_format=torch.channels_last)
    features = conv2d(images, filters, bias).relu_()
    return features.permute(0, 2, 3, 1).flatten(1, 2) @ blend


def draw(model: Model, latents: Tensor) -> Tensor:
    noise = latents @ model["terrain.noise"]
    previous = torch.full_like(noise, SHARE)
    drawn = previous * STRENGTHS[0]
    taps, extra_taps = model["terrain.filters"].split(25)
    for index, (gain, lean) in enumerate((model["terrain.tuning"] * TUNING_PACE).tolist()):
        strength = STRENGTHS[index]
        alone = (noise + drawn) * strength + (SHARE_LOGIT - strength**2 / 2)
        beliefs = (alone.sigmoid() - SHARE) * (2.5 / math.tanh(strength / 2.5))
        extras = torch.tensor([2, 1, strength - 2, 3 / (1 + strength**2)])
        hidden = model.linear("terrain.in", torch.cat([beliefs, extras.expand(len(latents), -1)], 1)).relu_()
        for layer in ("terrain.first", "terrain.second"):
            hidden = model.linear(layer, hidden).relu_().add_(hidden)
        nearby = convolve(model, beliefs, 2, taps, extras[1:] @ extra_taps, model["terrain.blend"]).squeeze(2)
        scores = alone + torch.addmm(nearby, hidden, model["terrain.out"]) * (gain + 1) + lean
        if index + 1 < len(STRENGTHS):
            answer, step = scores.sigmoid(), STRENGTHS[index + 1] - strength
            drawn, previous = drawn + answer * (1.5 * step) - previous * (0.5 * step), answer
    return scores


def paint(model: Model, latents: Tensor) -> Tensor:
    length = latents.square().mean(1, keepdim=True).sqrt()
    latents = latents * (1 + (length - 1).clamp(max=0.8) ** 3) / length
    taken = (draw(model, latents) > 0).float()
    rooms = taken.long()
    filters, bias = model["things.filters.weight"], model["things.filters.bias"][0]
    nearby = convolve(model, taken, 1, filters, bias, model["things.blend"])
    noise = (latents @ model["things.noise"]).reshape(len(latents), TURNS, -1)
    chance, known = noise * (noise * 0.2 + 1.2), model.linear("things.in", taken)
    for turn in range(TURNS):
        hidden = model.linear("things.middle", known.relu()).relu_()
        scores = hidden @ model[f"things.out{turn}"] + nearby[..., turn] - taken * BARRED + chance[:, turn]
        if turn < LANDMARKS:
            best = scores.argmax(1)
            chosen = one_hot(best, scores.shape[1])
            known, taken = known + model[f"things.placed{turn}"][best], taken + chosen
            rooms += chosen * (2 + turn)
    return rooms


if __name__ == "__main__":
    task = json.load(sys.stdin)
    rooms, *seconds = race(partial(paint, Model(task["model"])), torch.tensor(task["inputs"]))
    json.dump([["".join(TILES[tile] for tile in room) for room in rooms.tolist()], *seconds], sys.stdout)
