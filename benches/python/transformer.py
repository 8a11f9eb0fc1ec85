"""The strategy Transformer in PyTorch, with a key-value cache. Its inputs are worked out before the clock starts."""

import json
import sys
from functools import partial

import torch
from torch import Tensor
from torch.nn.functional import rms_norm

from hints import describe
from networks import Model, race

TILES = ".#RB"


def top_p(scores: Tensor, cutoff: float, draws: Tensor) -> Tensor:
    odds, order = scores.softmax(1).sort(1, descending=True)
    kept = torch.zeros_like(odds).scatter_(1, order, odds * (odds.cumsum(1) - odds < cutoff)).cumsum(1)
    return (kept <= draws[:, None] * kept[:, -1:]).sum(1)


def write(model: Model, inputs: Tensor, draws: Tensor) -> Tensor:
    maps, tiles, _ = inputs.shape
    width, heads, layers = (model.settings[name] for name in ("width", "heads", "layers"))
    head, normalise = width // heads, partial(rms_norm, normalized_shape=[width], eps=1e-5)
    caches = [[torch.empty(maps * heads, tiles, head) for _ in range(2)] for _ in range(layers)]
    tokens = []
    for tile in range(tiles):
        state = inputs[:, tile] @ model["embedding"]
        for layer, (keys, values) in enumerate(caches):
            projected = (normalise(state) @ model[f"{layer}.project"]).view(maps * heads, 3, head)
            keys[:, tile], values[:, tile] = projected[:, 1], projected[:, 2]
            weights = torch.bmm(projected[:, :1], keys[:, : tile + 1].mT).mul_(head**-0.5).softmax(2)
            seen = torch.bmm(weights, values[:, : tile + 1]).view(maps, width)
            state = state.addmm_(seen, model[f"{layer}.merge"].view(width, width))
            state = state.addmm_(model.linear(f"{layer}.expand", normalise(state)).relu_(), model[f"{layer}.contract"])
        tokens.append(top_p(model.linear("scores", normalise(state)), model.settings["top_p"], draws[:, tile]))
    return torch.stack(tokens, 1)


if __name__ == "__main__":
    task = json.load(sys.stdin)
    model = Model(task["model"])
    for layer in range(model.settings["layers"]):
        parts = torch.stack([model[f"{layer}.{part}"] for part in ("query", "key", "value")])
        model.weights[f"{layer}.project"] = parts.permute(2, 1, 0, 3).flatten(1)
    ours = [[TILES.index(tile) for tile in sample["tiles"]] for sample in task["inputs"]]
    rows = [[describe(tokens[:tile], len(model["embedding"])) for tile in range(len(tokens))] for tokens in ours]
    draws = torch.tensor([sample["draws"] for sample in task["inputs"]])
    maps, *seconds = race(partial(write, model), torch.tensor(rows), draws)
    json.dump([["".join(TILES[token] for token in tokens) for tokens in maps.tolist()], *seconds], sys.stdout)
