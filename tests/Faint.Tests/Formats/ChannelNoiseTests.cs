using System.Text;

namespace Faint.Tests.Formats;

/// <summary>A camera for each channel: stored, kept true by the filters, and forgotten where it no longer holds.</summary>
[TestClass]
public sealed class ChannelNoiseTests : Workspace
{
    private static readonly NoiseModel[] Cameras = [new(1.5, 100, 2), new(30, -7.25, 0), new(0.125, 0, 9)];
    private static readonly FrameInfo Info = new(4, 4) { Channels = 3, ChannelNoise = Cameras };

    [TestInitialize]
    public void WriteFrame() => Write("in.fits", Scenes.Numbered(Info with { Slices = 2 }));

    [TestMethod]
    [DataRow("out.fits")]
    [DataRow("out.tif")]
    [DataRow("out.ome.tif")]
    [DataRow("out.png")]
    public void EveryFormatKeepsThem(string name)
    {
        Write(name, Scenes.Numbered(Info with { IsColour = name == "out.png" }), depth: 16);

        CollectionAssert.AreEqual(Cameras, CamerasOf(name));
        Assert.AreEqual(Cameras[0], Read(name).Info.Noise);
        Assert.AreEqual(30, (double)Run($"info ~{name} --json").Json["channel-noise"]![1]!["gain"]!);
    }

    [TestMethod]
    public void BinAndCalibrateChangeEachAndCropKeepsThem()
    {
        Write("dark.fits", Frame.Lazy(new FrameInfo(4, 4) { Channels = 3 }, channel => [.. Enumerable.Repeat(10f * channel, 16)]));
        Run("bin ~in.fits -o ~sum.fits --mode sum").Succeeded();
        Run("bin ~in.fits -o ~mean.fits --mode mean").Succeeded();
        Run("calibrate ~in.fits -o ~calibrated.fits --dark ~dark.fits").Succeeded();
        Run("crop ~in.fits -o ~cropped.fits --width 2").Succeeded();

        Assert.AreEqual(new NoiseModel(0.125, 0, 18), CamerasOf("sum.fits")[2]);
        Assert.AreEqual(new NoiseModel(30, -29, 0), CamerasOf("sum.fits")[1]);
        Assert.AreEqual(new NoiseModel(120, -7.25, 0), CamerasOf("mean.fits")[1]);
        CollectionAssert.AreEqual(new[] { 100, -17.25, -20 }, Array.ConvertAll(CamerasOf("calibrated.fits"), camera => camera!.Offset));
        CollectionAssert.AreEqual(Cameras, CamerasOf("cropped.fits"));
    }

    [TestMethod]
    [DataRow("stretch")]
    [DataRow("convert --axes t")]
    [DataRow("convert --axes z2c")]
    public void WhatChangesTheValuesOrTheChannelsForgetsThem(string command)
    {
        Run($"{command} ~in.fits -o ~out.fits").Succeeded();

        Assert.IsEmpty(CamerasOf("out.fits").OfType<NoiseModel>());
        Assert.DoesNotContain(card => card.StartsWith("FNTGN", StringComparison.Ordinal), RawFits.Cards(At("out.fits")));
    }

    [TestMethod]
    public void ANewCameraHoldsForEveryChannelAndNeedsNoVersion()
    {
        Run("simulate ~in.fits -o ~out.fits --gain 4").Succeeded();

        CollectionAssert.AreEqual(Enumerable.Repeat(new NoiseModel(4, 0, 0), 3).ToArray(), CamerasOf("out.fits"));
        Assert.DoesNotContain(card => card.StartsWith("FNTVERS", StringComparison.Ordinal), RawFits.Cards(At("out.fits")));
        Assert.IsNull((Info with { Channels = 1 }).Noise);
    }

    [TestMethod]
    [DataRow("FNTVERS", "3")]
    [DataRow("FNTGAIN", "6")]
    [DataRow("FNTGN2", "'high'")]
    [DataRow("NAXIS3", "2")]
    public void ALaterVersionOrAHeaderThatAnotherProgramChangedHasNone(string key, string value)
    {
        const int CardLength = 80;
        byte[] file = File.ReadAllBytes(At("in.fits"));
        int card = Array.FindIndex(RawFits.Cards(At("in.fits")), text => text.StartsWith(key, StringComparison.Ordinal));
        Encoding.ASCII.GetBytes(RawFits.Card(key, value).PadRight(CardLength)).CopyTo(file, card * CardLength);
        File.WriteAllBytes(At("in.fits"), file);

        Assert.IsEmpty(CamerasOf("in.fits").OfType<NoiseModel>());
    }

    [TestMethod]
    [DataRow("camera.fits")]
    [DataRow("camera.tif")]
    [DataRow("camera.ome.tif")]
    public void FilesOfTheFirstReleaseOpenWhole(string name)
    {
        string path = Path.Combine(Places.Root, "tests/Released", name);
        Frame frame = Read(path).InRowOrder(RowOrder.TopDown);

        CollectionAssert.AreEqual(Enumerable.Repeat(new NoiseModel(2, 100, 3), 2).ToArray(), CamerasOf(path));
        CollectionAssert.AreEqual(new[] { "DAPI", "GFP" }, frame.Info.ChannelNames.ToArray());
        Assert.AreEqual((2, 3), (frame.Info.Channels, frame.Info.Slices));
        Assert.AreEqual(0.065, frame.Info.PixelSize!.X, 1e-6);
        Assert.StartsWith("faint 0.1.0 simulate", frame.Info.History[0]);
        CollectionAssert.AreEqual(Read(Path.Combine(Places.Root, "tests/Released/camera.tif")).Pixels(), frame.Pixels());
    }

    private NoiseModel?[] CamerasOf(string name) => Read(name).Info is var info ? [.. Enumerable.Range(0, info.Channels).Select(info.NoiseOf)] : [];
}
