"""Writes the models in examples/. Run it with `python -m tests.builders.examples`."""

from tests.builders import example_awd, example_bdae, example_cdae
from tests.real_files import PROJECT

EXAMPLES = {
    "truck.cdae": lambda: example_cdae.files()["truck.cdae"],
    "truck.dae": lambda: example_cdae.files()["truck.dae"],
    "truck.materials.json": lambda: example_cdae.files()["truck.materials.json"],
    "fish.awd": example_awd.build,
    "windmill.bdae": example_bdae.build,
}

if __name__ == "__main__":
    for name, build in EXAMPLES.items():
        (PROJECT / "examples" / name).write_bytes(build())
