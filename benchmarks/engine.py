"""How Engine's cost grows with its cylinders: python benchmarks/engine.py"""

import tempfile

from fmi import cycle, host, medians

from tribocore.components.catalogue import component
from tribocore.schema.loading import load_model

CYLINDERS = (1, 2, 4, 8, 16)


def main():
    engine, shipped = component("Engine"), load_model()
    models = [shipped.changed({"engine.firing_order": list(range(1, count + 1))}) for count in CYLINDERS]
    with tempfile.TemporaryDirectory() as folder:
        hosts = [host(folder, engine, model, cycle(engine, model)) for model in models]
        costs = medians(*(lambda each=each: each.figures("time", 10)["mean"] for each in hosts))
    print("Engine in line, stepped a degree at a time from C")
    print("cylinders  us a step  a cylinder, over that of four")
    for count, cost in zip(CYLINDERS, costs, strict=True):
        print(f"{count:9}{cost * 1e6:11.1f}{cost / count / (costs[2] / 4):12.2f}")


if __name__ == "__main__":
    main()
