"""Writes the files beside it with onnx: networks of one node, of which all but the identity are unfit to be a denoiser."""

from pathlib import Path

import onnx
from onnx import helper

HERE = Path(__file__).parent
GREY = [1, 1, "height", "width"]

for name, operator, attributes, shape in [
    ("identity", "Identity", {}, GREY),
    ("fixed-size", "Identity", {}, [1, 1, 256, 256]),
    ("colour", "Identity", {}, [1, 3, "height", "width"]),
    ("halving", "AveragePool", {"kernel_shape": [2, 2], "strides": [2, 2]}, GREY),
    ("nan", "Acos", {}, GREY),
]:
    image = helper.make_tensor_value_info("image", onnx.TensorProto.FLOAT, shape)
    result = helper.make_tensor_value_info("result", onnx.TensorProto.FLOAT, None)
    graph = helper.make_graph([helper.make_node(operator, ["image"], ["result"], **attributes)], name, [image], [result])
    onnx.save(helper.make_model(graph, ir_version=10, opset_imports=[helper.make_opsetid("", 20)]), HERE / f"{name}.onnx")
