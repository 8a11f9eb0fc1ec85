"""What the networks in PyTorch share: reading a model file, and timing."""

import json
from collections.abc import Callable
from time import perf_counter
from typing import Any

import torch
from safetensors import safe_open
from torch import Tensor

ROUNDS = 5
SINGLES = 24


class Model:
    def __init__(self, path: str) -> None:
        with safe_open(path, "pt") as file:
            self.settings: dict[str, Any] = json.loads(json.loads(file.metadata()["levelforge"])["settings"])
            names = file.keys()
            self.weights: dict[str, Tensor] = {name: file.get_tensor(name).float() for name in names}

    def __getitem__(self, name: str) -> Tensor:
        return self.weights[name]

    def linear(self, name: str, rows: Tensor) -> Tensor:
        return torch.addmm(self[f"{name}.bias"], rows, self[f"{name}.weight"])


def race(sample: Callable[..., Tensor], *inputs: Tensor) -> tuple[Tensor, float, float]:
    """The samples of all inputs, and the least seconds for each at batch 1 and in one batch."""

    def fastest(batches: list[list[Tensor]]) -> float:
        times = []
        for _ in range(ROUNDS):
            began = perf_counter()
            for batch in batches:
                sample(*batch)
            times.append(perf_counter() - began)
        return min(times) / sum(len(batch[0]) for batch in batches)

    torch.set_num_threads(1)
    with torch.inference_mode():
        singles = [[tensor[index : index + 1] for tensor in inputs] for index in range(SINGLES)]
        return sample(*inputs), fastest(singles), fastest([list(inputs)])
