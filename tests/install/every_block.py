# SPDX-License-Identifier: GPL-3.0-or-later
"""A Companion flowgraph with every block that has C++, as it is placed and with other values.

Usage: every_block.py write python|cpp     writes every_block.grc
       every_block.py compare A B          checks what runs in two folders wrote
"""

import sys
from pathlib import Path

import numpy as np
import yaml
from gnuradio import ifc

ROOT = Path(__file__).parents[2]
RATE, ITEMS = 32000, 8000
VARIABLES = {"samp_rate": str(RATE), "two": "2", "recording": '"played.ifc"'}
#: By field. No two are alike, and most would be wrong in C++'s integers.
OTHER_VALUES = {
    "threshold": "1 / samp_rate / 4",
    "method": "smooth",
    "leak": "samp_rate / 3000",
    "refractory": "two**-20",
    "clock": "1 / (samp_rate * samp_rate)",
    "max_interval": "500 / samp_rate",
    "bias": "1 / two",
    "pulses_per_tag": "two**7",
    "target_rate": "3 * samp_rate",
    "min_threshold": "1 / samp_rate / 5",
    "interpolation": "hold",
    "k": "-3 / two",
    "value": "5 / two",
    "frequency": "samp_rate / 70",
    "amplitude": "7 / two",
    "phase": "1 / 3",
    "limit": "9 / two",
    "conjugate": "True",
    "weights": "[1 / two, -1 / 4, 3]",
    "num_inputs": "two + 1",
    "taps": "[1 / 4, 1 / 2, 1 / 8]",
    "spacing": "3 / samp_rate / two",
    "seconds": "7 / samp_rate / two",
    "window": "100 / samp_rate",
    "start": "10 / samp_rate",
    "repeat": "True",
    "center_freq": "433.92e6",
    "train": "ifc.encode([0.25, -0.5] * 500, samp_rate)",
    "negative_threshold": "1 / samp_rate / 3",
    "initial": "1 / samp_rate / 9",
    "decimation": "two * two",
    "samples": "two + 1 / 2",
    "text": "clip(a / 2, -level, level) + b",
    "constants": '{"level": 1 / two / 2}',
    "sos": "[[1 / two, 0, 0, 1, -1 / 4, 0]]",
    "gain": "3 / two",
    "jitter": "1 / samp_rate / 50",
    "threshold_noise": "1 / 40",
    "loss": "1 / 200",
    "seed": "two + 5",
}
#: By block, in place of those above.
OWN_VALUES = {
    "ifc_rate_changer": {"interpolation": "two + 3"},
    "ifc_resampler": {"interpolation": "two + 3"},
    "ifc_constant_source": {"model": "asdm", "bias": "7 / two"}
    | dict.fromkeys(("leak", "refractory", "negative_threshold"), "0"),
}


def definitions():
    found = (yaml.safe_load(path.read_text()) for path in sorted(ROOT.glob("grc/*.block.yml")))
    return [block for block in found if "cpp" in block["flags"]]


def _field(block, name):
    return next((field for field in block.get("parameters", []) if field["id"] == name), {})


def stream_types(block, side, values):
    """One for each stream port."""
    count = {"num_inputs": 3 if values else 2, "weights": 3 if values else 2, "inputs": 2}
    if _field(block, "iq").get("default") == "True":
        count["iq"] = 2
    for port in block.get(side, []):
        many = port.get("multiplicity", 1)
        if isinstance(many, str):
            many = next((n for field, n in count.items() if field in many), 1)
        if port["domain"] == "stream":
            yield from [port["dtype"].replace("${ type }", "byte")] * many


def flowgraph(language):
    blocks, connections = [], []

    def add(name, block_id, *inputs, **values):
        state = {"state": "enabled"}
        blocks.append({"name": name, "id": block_id, "parameters": values, "states": state})
        connections.extend([*source, name, str(n)] for n, source in enumerate(inputs))
        return name, "0"

    def record(source, dtype):
        name = "_".join(source)
        if dtype == "byte":
            source, dtype = add(f"{name}_read", "ifc_reconstructor_f", source), "float"
        source = add(f"{name}_head", "blocks_head", source, type=dtype, num_items=str(ITEMS))
        add(f"{name}_file", "blocks_file_sink", source, type=dtype, file=f"{name}.f32")

    for name, value in VARIABLES.items():
        add(name, "variable", value=value)
    feeds = {"byte": []}
    for name, hertz in {"z": 300, "c": 450, "b": 700, "a": 1000}.items():
        dtype = "complex" if name == "z" else "float"
        tone = add(f"{name}_tone", "analog_sig_source_x", type=dtype, freq=str(hertz))
        feeds[dtype] = [add(name, "blocks_head", tone, type=dtype, num_items=str(ITEMS))]
        if dtype == "float":
            feeds["byte"].insert(0, add(f"{name}_pulses", "ifc_encoder_f", *feeds[dtype]))

    for block in definitions():
        fields = [field["id"] for field in block.get("parameters", [])]
        other = {field: OTHER_VALUES[field] for field in fields if field in OTHER_VALUES}
        other |= OWN_VALUES.get(block["id"], {})
        for suffix, values in ("placed", {}), ("other", other):
            name = f"{block['id']}_{suffix}"
            inputs = stream_types(block, "inputs", values)
            sources = [feeds[dtype][n % len(feeds[dtype])] for n, dtype in enumerate(inputs)]
            if "path" in fields:
                values = {**values, "path": f"{name}.ifc" if sources else "recording"}
            add(name, block["id"], *sources, **values)
            for n, dtype in enumerate(stream_types(block, "outputs", values)):
                record((name, str(n)), dtype)
    for suffix in "placed", "other":
        ends = (f"ifc_{name}_{suffix}" for name in ("pulses_to_pdu", "pdu_to_pulses"))
        connections.append([word for end in ends for word in (end, "pdus")])

    options = {"id": "every_block", "generate_options": "no_gui", "run_options": "run"}
    return {
        "options": {
            "parameters": {**options, "output_language": language},
            "states": {"state": "enabled"},
        },
        "blocks": blocks,
        "connections": connections,
        "metadata": {"file_format": 1},
    }


def write(language):
    ifc.save("played.ifc", ifc.encode(np.linspace(-1, 1, 1000), RATE))
    Path("every_block.grc").write_text(yaml.safe_dump(flowgraph(language)))


def compare(first, second):
    files = [block for block in flowgraph("cpp")["blocks"] if block["id"] == "blocks_file_sink"]
    for name in (block["parameters"]["file"] for block in files):
        a, b = (np.fromfile(Path(folder, name), "f4") for folder in (first, second))
        assert a.any(), f"{name} is silent"
        np.testing.assert_array_equal(a, b, name)
    turns = 2 * np.pi * np.arange(ITEMS) / RATE
    product = np.fromfile(Path(second, "ifc_multiplier_placed_0.f32"), "f4")
    np.testing.assert_allclose(product, np.cos(1000 * turns) * np.cos(700 * turns), atol=1e-4)
    print(f"C++ and Python agree on {len(files)} outputs")


if __name__ == "__main__":
    {"write": write, "compare": compare}[sys.argv[1]](*sys.argv[2:])
