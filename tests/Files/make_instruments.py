"""Writes small files in the layouts of instruments. Their planes are those of make.py, as two channels of three slices where they can be."""

import base64
import hashlib
import json
import shutil
import struct
import zlib
from pathlib import Path

import h5py
import imagecodecs
import numcodecs
import numpy as np
import tifffile
import zarr

HERE = Path(__file__).parent
P, Y, X = np.ogrid[:6, :19, :21]
VALUES = ((7 * X + 13 * Y + 29 * P) % 101).astype("<u2")
STACK = VALUES.reshape(3, 2, 19, 21)
NAMES, EMISSIONS = ["DAPI", "GFP"], [461, 510]


def czi() -> bytes:
    def segment(name: str, body: bytes) -> bytes:
        return struct.pack("<16sqq", name.encode(), len(body), len(body)) + body

    channels = "".join(f'<Channel Name="{n}"><EmissionWavelength>{w}</EmissionWavelength></Channel>' for n, w in zip(NAMES, EMISSIONS, strict=True))
    sizes = "".join(f'<Distance Id="{axis}"><Value>{size}</Value></Distance>' for axis, size in zip("XYZ", (1e-7, 1e-7, 3e-7), strict=True))
    xml = (
        f"<ImageDocument><Metadata><Information><Image><Dimensions><Channels>{channels}</Channels></Dimensions></Image><Instrument><Objectives>"
        "<Objective><LensNA>1.4</LensNA><Immersion>Oil</Immersion></Objective></Objectives></Instrument></Information>"
        f"<Scaling><Items>{sizes}</Items></Scaling></Metadata></ImageDocument>"
    ).encode()
    start, entries = 112, b""
    body = segment("ZISRAWMETADATA", struct.pack("<i252x", len(xml)) + xml)
    for scene, z, c in np.ndindex(2, 3, 2):
        pixels = (STACK[z, c] + scene).tobytes()
        pixels = imagecodecs.zstd_encode(pixels) if scene or c else pixels
        axes = [("X", 0, 21), ("Y", 0, 19), ("C", c, 1), ("Z", z, 1), ("S", scene, 1)]
        entry = struct.pack("<2siqii6xi", b"DV", 1, start + len(body), 0, 5 if scene or c else 0, len(axes))
        entry += b"".join(struct.pack("<4siifi", axis.encode(), first, size, 0, size) for axis, first, size in axes)
        body += segment("ZISRAWSUBBLOCK", (struct.pack("<iiq", 0, 0, len(pixels)) + entry).ljust(256, b"\0") + pixels)
        entries += entry
    header = segment("ZISRAWFILE", struct.pack("<ii40xiqqiq", 1, 0, 0, start + len(body), start, 0, 0))
    return header + body + segment("ZISRAWDIRECTORY", struct.pack("<i124x", 12) + entries)


def nd2() -> bytes:
    def item(name: str, value: object) -> bytes:
        key = (name + "\0").encode("utf-16-le")
        if isinstance(value, dict):
            inner = b"".join(item(*pair) for pair in value.items())
            return bytes([11, len(key) // 2]) + key + struct.pack("<Iq", len(value), 14 + len(key) + len(inner)) + inner + bytes(8 * len(value))
        if isinstance(value, str):
            return bytes([8, len(key) // 2]) + key + (value + "\0").encode("utf-16-le")
        return bytes([6 if isinstance(value, float) else 3, len(key) // 2]) + key + struct.pack("<d" if isinstance(value, float) else "<I", value)

    def chunk(name: str, data: bytes) -> bytes:
        return struct.pack("<IIq", 0x0ABECEDA, len(name), len(data)) + name.encode() + data

    sizes = dict(uiWidth=21, uiHeight=19, uiComp=2, uiWidthBytes=84, uiBpcInMemory=16, uiSequenceCount=3, eCompression=0)
    planes = {f"a{c}": dict(sDescription=name, uiCompCount=1) for c, name in enumerate(NAMES)}
    picture = dict(dCalibration=0.1, bCalibrated=1, sPicturePlanes=dict(uiCount=2, sPlaneNew=planes))
    chunks = {
        "ImageAttributesLV!": item("SLxImageAttributes", sizes),
        "ImageMetadataLV!": item("SLxExperiment", dict(eType=4, uLoopPars=dict(uiCount=3, dZStep=0.3))),
        "ImageMetadataSeqLV|0!": item("SLxPictureMetadata", picture),
    } | {f"ImageDataSeq|{z}!": struct.pack("<d", z) + zlib.compress(np.moveaxis(STACK[z], 0, -1).tobytes()) for z in range(3)}
    file, listed, end = chunk("ND2 FILE SIGNATURE CHUNK NAME01!", b"Ver3.0"), b"", b"ND2 CHUNK MAP SIGNATURE 0000001!"
    for name, data in chunks.items():
        listed += name.encode() + struct.pack("<qq", len(file), len(data))
        file += chunk(name, data)
    return file + chunk("ND2 FILEMAP SIGNATURE NAME 0001!", listed + end + struct.pack("<q", len(file)))


def lif() -> bytes:
    channels = "".join(f'<ChannelDescription DataType="0" ChannelTag="0" Resolution="16" BytesInc="{798 * c}"/>' for c in range(2))
    axes = "".join(
        f'<DimensionDescription DimID="{axis}" NumberOfElements="{count}" Origin="0" Length="{(count - 1) * step}" Unit="m" BytesInc="{stride}"/>'
        for axis, count, step, stride in [(1, 21, 1e-7, 2), (2, 19, 1e-7, 42), (3, 3, 3e-7, 1596)]
    )
    xml = (
        f'<LMSDataContainerHeader Version="2"><Element Name="Series001"><Data><Image><ImageDescription><Channels>{channels}</Channels>'
        f'<Dimensions>{axes}</Dimensions></ImageDescription></Image></Data><Memory Size="{STACK.nbytes}" MemoryBlockID="B"/></Element>'
        "</LMSDataContainerHeader>"
    )
    header = struct.pack("<iiBi", 0x70, 2 * len(xml) + 5, 0x2A, len(xml)) + xml.encode("utf-16-le")
    return header + struct.pack("<iiBqBi", 0x70, 16, 0x2A, STACK.nbytes, 0x2A, 1) + "B".encode("utf-16-le") + STACK.tobytes()


def mrc(*, is_deltavision: bool) -> bytes:
    header = bytearray(1024)
    struct.pack_into("<4i12x3i3f12x3i", header, 0, 21, 19, 6, 6, 1, 1, 1, *([0.1, 0.1, 0.3] if is_deltavision else [1e3, 1e3, 3e3]), 1, 2, 3)
    if is_deltavision:
        struct.pack_into("<H82x2h12x3h", header, 96, 0xC0A0, 1, 1, 2, *EMISSIONS)
    else:
        header[208:214] = b"MAP DD"
    return bytes(header) + VALUES.tobytes()


def imaris(path: Path) -> None:
    def describe(group: h5py.Group, **texts: object) -> None:
        for key, text in texts.items():
            group.attrs[key] = np.frombuffer(str(text).encode(), "S1")

    with h5py.File(path, "w") as file:
        describe(file, ImarisDataSet="ImarisDataSet")
        box = dict(ExtMin0=0, ExtMin1=0, ExtMin2=0, ExtMax0=2.1, ExtMax1=1.9, ExtMax2=0.9)
        describe(file.create_group("DataSetInfo/Image"), X=21, Y=19, Z=3, Unit="um", **box)
        for c, name in enumerate(NAMES):
            describe(file.create_group(f"DataSetInfo/Channel {c}"), Name=name)
            padded = np.pad(STACK[:, c], [(0, 1), (0, 13), (0, 11)])
            file.create_dataset(f"DataSet/ResolutionLevel 0/TimePoint 0/Channel {c}/Data", data=padded, chunks=(2, 16, 32), compression="gzip")


def ser() -> bytes:
    header = struct.pack("<14s7i40s40s40sqq", b"LUCAM-RECORDER", 0, 8, 0, 21, 19, 12, 6, b"", b"ASI224MC", b"", 0, 0)
    return header + VALUES.tobytes() + (638_000_000_000_000_000 + 200_000 * np.arange(6)).astype("<i8").tobytes()


def xisf(attributes: str, data: bytes, children: str = "") -> bytes:
    image = f'<Image {attributes} location="attachment:2048:{len(data)}">{children}</Image>'
    xml = f'<?xml version="1.0" encoding="UTF-8"?><xisf version="1.0" xmlns="http://www.pixinsight.com/xisf">{image}</xisf>'.encode()
    return (b"XISF0100" + struct.pack("<q", len(xml)) + xml).ljust(2048, b"\0") + data


def solved_xisf() -> bytes:
    """One plane, with keywords, and an astrometric solution in a property that is attached after the pixels."""
    pixels, place = (VALUES[0] / 128).astype("<f4").tobytes(), struct.pack("<2d", 299.9, 22.7)
    children = (
        """<FITSKeyword name="OBSERVER" value="'José O''Neil'" comment="who"/><FITSKeyword name="CRPIX2" value="7.5" comment="row / 1"/>"""
        '<FITSKeyword name="HISTORY" value="" comment="ImageIntegration.noise: 1e-3"/><ColorFilterArray pattern="GRBG" width="2" height="2"/>'
        '<Property id="PCL:AstrometricSolution:ReferenceCelestialCoordinates" type="F64Vector" length="2" '
        f'location="attachment:{2048 + len(pixels)}:16"/>'
        f'<ICCProfile location="inline:base64">{base64.b64encode(b"profile").decode()}</ICCProfile>'
    )
    return xisf('geometry="21:19:1" sampleFormat="Float32" bounds="0:1" colorSpace="Gray"', pixels, children) + place


def lsm(path: Path, *, is_old: bool) -> None:
    """An old file has the place of its two depths where they belong. A compressed one counts its strips' bytes as unpacked."""
    record = bytearray(512)
    struct.pack_into("<9i4x3d", record, 0, 0x0400494C, 512, 21, 19, 3, 2, 1, 2, 0, 1e-7, 1e-7, 3e-7)
    struct.pack_into("<i", record, 264, 1 if is_old else 2)
    pages = STACK if is_old else np.concatenate([STACK, np.random.default_rng(0).integers(0, 65536, STACK.shape, "u2")])
    with tifffile.TiffWriter(path) as file:
        for number, page in enumerate(pages):
            tags = [(34413, 1, len(record), bytes(record), True)] * (number == 0)
            file.write(page, photometric="minisblack", planarconfig="separate", compression=None if is_old else "lzw", extratags=tags, metadata=None)
    data = bytearray(path.read_bytes())
    with tifffile.TiffFile(path) as file:
        # Under its true number, tifffile would already look for the quirks.
        struct.pack_into("<H", data, file.pages[0].tags[34413].offset, 34412)
        for page in file.pages:
            if is_old:
                struct.pack_into("<I", data, page.tags["BitsPerSample"].offset + 8, len(data))
            else:
                counts = page.tags["StripByteCounts"]
                struct.pack_into("<2H" if counts.dtype == 3 else "<2I", data, counts.valueoffset, 798, 798)
    path.write_bytes(data + struct.pack("<3H", 16, 16, 0))


def ome_zarr(path: Path, version: int, **layout: object) -> None:
    axes = [dict(name="c", type="channel")] + [dict(name=name, type="space", unit="nanometer") for name in "zyx"]
    dataset = dict(path="0", coordinateTransformations=[dict(type="scale", scale=[1, 300, 100, 100])])
    ome = dict(multiscales=[dict(axes=axes, datasets=[dataset])], omero=dict(channels=[dict(label=name, color="00FF80") for name in NAMES]))
    group = zarr.create_group(path, zarr_format=version, attributes=ome if version == 2 else dict(ome=ome | dict(version="0.5")))
    group.create_array("0", shape=(2, 3, 19, 21), **layout)[:] = STACK.swapaxes(0, 1)


def ndtiff(folder: Path) -> None:
    folder.mkdir()
    summary = json.dumps({"PixelSize_um": 0.1, "z-step_um": 0.3}).encode()
    file, index = b"II*\0" + struct.pack("<6i", 0, 483729, 3, 2, 2355492, len(summary)) + summary, b""
    for c, z in np.ndindex(2, 3):
        for text in json.dumps({"channel": NAMES[c], "z": z}), "a_NDTiffStack.tif":
            index += struct.pack("<i", len(text)) + text.encode()
        index += struct.pack("<8I", len(file), 21, 19, 1, 0, len(file) + 798, 2, 0)
        file += STACK[z, c].tobytes() + b"{}"
    (folder / "a_NDTiffStack.tif").write_bytes(file)
    (folder / "NDTiff.index").write_bytes(index)


def ome_set(folder: Path) -> None:
    """The first position is spread over a file for each channel, and the second has one file."""
    folder.mkdir()

    def image(number: int, files: list[str]) -> str:
        channels = "".join(f'<Channel ID="Channel:{number}:{c}" Name="{name}"/>' for c, name in enumerate(NAMES))
        runs = "".join(
            f'<TiffData FirstC="{c}" IFD="0" PlaneCount="{6 // len(files)}"><UUID FileName="{name}.ome.tif">urn:uuid:{name}</UUID></TiffData>'
            for c, name in enumerate(files)
        )
        sizes = 'SizeX="21" SizeY="19" SizeZ="3" SizeC="2" SizeT="1" PhysicalSizeX="0.1" PhysicalSizeY="0.1" PhysicalSizeZ="0.3"'
        return f'<Image ID="Image:{number}" Name="Pos{number}"><Pixels DimensionOrder="XYZCT" Type="uint16" {sizes}>{channels}{runs}</Pixels></Image>'

    for name, pages in [("Pos0_c0", STACK[:, 0]), ("Pos0_c1", STACK[:, 1]), ("Pos1", STACK.swapaxes(0, 1).reshape(VALUES.shape) + 1)]:
        images = image(0, ["Pos0_c0", "Pos0_c1"]) + image(1, ["Pos1"])
        xml = f'<OME xmlns="http://www.openmicroscopy.org/Schemas/OME/2016-06" UUID="urn:uuid:{name}">{images}</OME>'
        tifffile.imwrite(folder / f"{name}.ome.tif", pages, photometric="minisblack", description=xml, metadata=None, compression="zlib")


shuffled = np.frombuffer(VALUES.tobytes(), "u1").reshape(-1, 2).T.tobytes()
halves = [imagecodecs.lz4_encode(half) for half in (shuffled[:2394], shuffled[2394:])]
subblocks = ":".join(f"{len(half)},2394" for half in halves)
interleaved = imagecodecs.zstd_encode(np.moveaxis(VALUES.reshape(2, 3, 19, 21), 1, -1).astype(">f4").tobytes())
for name, data in {
    "scenes.czi": czi(),
    "lossless.nd2": nd2(),
    "stack.lif": lif(),
    "stack.dv": mrc(is_deltavision=True),
    "volume.mrc": mrc(is_deltavision=False),
    "mosaic.ser": ser(),
    "subblocks.xisf": xisf(f'geometry="21:19:6:1" sampleFormat="UInt16" compression="lz4+sh:4788:2" subblocks="{subblocks}"', b"".join(halves)),
    "interleaved.xisf": xisf(
        'geometry="21:19:2:3" sampleFormat="Float32" colorSpace="RGB" pixelStorage="Normal" byteOrder="big" compression="zstd:9576" '
        f'checksum="sha256:{hashlib.sha256(interleaved).hexdigest()}"',
        interleaved,
    ),
    "one-solved.xisf": solved_xisf(),
}.items():
    (HERE / name).write_bytes(data)
imaris(HERE / "stack.ims")
lsm(HERE / "old.lsm", is_old=True)
lsm(HERE / "positions.lsm", is_old=False)
raw = [(50706, 1, 4, (1, 4, 0, 0)), (33421, 3, 2, (2, 2)), (33422, 1, 4, (0, 1, 1, 2)), (50829, 3, 4, (1, 2, 19, 21)), (50717, 3, 1, 4095)]
tifffile.imwrite(HERE / "one-plain.dng", VALUES[0], photometric="cfa", extratags=raw, metadata=None)
tile = imagecodecs.ljpeg_encode(np.pad(VALUES[0], [(0, 13), (0, 11)]), bitspersample=16)
packing = dict(shape=(19, 21), dtype="u2", tile=(32, 32), compression="jpeg", compressionargs=dict(lossless=True), bitspersample=16)
tifffile.imwrite(HERE / "one-lossless.dng", iter([tile]), photometric="cfa", extratags=raw, metadata=None, **packing)

FOLDERS = HERE / "folders"
shutil.rmtree(FOLDERS, ignore_errors=True)
FOLDERS.mkdir()
ome_zarr(FOLDERS / "blosc.ome.zarr", 2, dtype=">u2", chunks=(2, 2, 19, 16), order="F", compressors=numcodecs.Blosc("lz4", shuffle=1))
ome_zarr(FOLDERS / "bits.ome.zarr", 2, dtype="f4", chunks=(2, 3, 20, 24), compressors=numcodecs.Blosc("zstd", shuffle=2, blocksize=4096))
turned = dict(filters=zarr.codecs.TransposeCodec(order=(3, 0, 2, 1)), compressors=zarr.codecs.GzipCodec())
ome_zarr(FOLDERS / "shards.ome.zarr", 3, dtype="u1", chunks=(1, 2, 10, 8), shards=(2, 4, 20, 16), **turned)
ndtiff(FOLDERS / "ndtiff")
ome_set(FOLDERS / "positions")
