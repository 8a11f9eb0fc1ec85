"""The physics VAE's decoder in PyTorch. Answers with each level's pieces or, given no inputs, the latent length."""

import json
import sys
from functools import partial

import torch
from torch import Tensor

from networks import Model, race

START, END, FIRST_WORD = 1, 2, 3


def write(model: Model, latents: Tensor) -> Tensor:
    output, cell = model.linear("first_output", latents), model.linear("first_cell", latents)
    bias = model["decoder.input.bias"] + model.linear("reminder", latents)
    bias[:, : cell.shape[1]] += 1
    sentences = torch.full((len(latents), model.settings["max_words"]), END)
    unfinished, tokens = torch.arange(len(latents)), torch.full((len(latents),), START)
    for place in range(sentences.shape[1]):
        gates = torch.addmm(bias, model["embedding"][tokens], model["decoder.input.weight"])
        keep, admit, news, show = gates.addmm_(output, model["decoder.state"]).chunk(4, 1)
        cell = keep.sigmoid() * cell + admit.sigmoid() * news.tanh()
        output = show.sigmoid() * cell.tanh()
        tokens = model.linear("scores", output)[:, END:].argmax(1) + END
        sentences[unfinished, place] = tokens
        going = tokens != END
        if not going.any():
            break
        if not going.all():
            unfinished, tokens, output, cell, bias = (rows[going] for rows in (unfinished, tokens, output, cell, bias))
    return sentences


def pieces(model: Model, sentence: list[int]) -> list[object]:
    words = (model.settings["vocabulary"][token - FIRST_WORD] for token in sentence if token != END)
    runs = (word["Run"] for word in words if "Run" in word)
    return [item for item, places in runs for _ in places]


if __name__ == "__main__":
    task = json.load(sys.stdin)
    model = Model(task["model"])
    if task["inputs"]:
        sentences, *seconds = race(partial(write, model), torch.tensor(task["inputs"]))
        json.dump([[pieces(model, sentence) for sentence in sentences.tolist()], *seconds], sys.stdout)
    else:
        json.dump(model.settings["latent"], sys.stdout)
