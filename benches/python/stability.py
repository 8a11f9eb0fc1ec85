"""Box2D with the settings of Science Birds. Answers with each level's verdict, and the seconds of stepping alone."""

import json
import math
import sys
from time import perf_counter
from typing import Any

from Box2D import b2Body, b2PolygonShape, b2World

STEP = 0.02
STEPS = 500
ITERATIONS = 100
GROUND = -3.5
MAX_DRIFT = 0.1


def add(world: b2World, body: dict[str, Any], outline: list[list[float]]) -> b2Body:
    piece, shape = body["piece"], b2PolygonShape(vertices=outline)
    place = {"position": (body["x"], body["y"]), "angle": math.radians(body["rotation"])}
    is_block, is_small_pig = "Block" in piece, piece == {"Pig": "Small"}
    if "Platform" in piece:
        added = world.CreateStaticBody(**place)
    else:
        gravity = 0.5 if is_block or is_small_pig else 1.0
        added = world.CreateDynamicBody(
            **place, gravityScale=gravity, linearDamping=float(is_block), angularDamping=0.05
        )
    if is_block:
        added.CreateFixture(shape=shape, density=1.0, friction=0.74 if piece["Block"][1] == "Ice" else 4.0)
    else:
        area = sum(a[0] * b[1] - b[0] * a[1] for a, b in zip(outline, outline[1:] + outline[:1], strict=True)) / 2
        added.CreateFixture(shape=shape, density=(0.1 if is_small_pig else 1.0) / area, friction=0.4)
    return added


def settle(level: list[dict[str, Any]]) -> tuple[bool, float]:
    world = b2World(gravity=(0, -9.81), doSleep=True)
    world.continuousPhysics = False
    world.CreateStaticBody(position=(0, GROUND - 4)).CreatePolygonFixture(box=(17.5, 4), friction=0.4)
    bodies = [added for added in (add(world, **part) for part in level) if added.mass > 0]
    starts = [tuple(body.position) for body in bodies]
    seconds = 0.0
    for _ in range(STEPS):
        began = perf_counter()
        world.Step(STEP, ITERATIONS, ITERATIONS)
        seconds += perf_counter() - began
        if not any(body.awake for body in bodies):
            break
    drifts = (max(abs(body.position.x - x), y - body.position.y) for body, (x, y) in zip(bodies, starts, strict=True))
    return all(drift < MAX_DRIFT for drift in drifts), seconds


if __name__ == "__main__":
    results = [settle(level) for level in json.load(sys.stdin)]
    json.dump([[stands for stands, _ in results], sum(seconds for _, seconds in results)], sys.stdout)
