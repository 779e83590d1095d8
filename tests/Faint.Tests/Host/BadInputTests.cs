using Faint.Bregman.Models;

namespace Faint.Tests.Host;

[TestClass]
public sealed class BadInputTests : Workspace
{
    [TestMethod]
    [DataRow("deblur ~none.fits -o ~out.fits --psf gaussian:3", "none.fits")]
    [DataRow("deblur ~empty.fits -o ~out.fits --psf gaussian:3", "empty")]
    [DataRow("deblur ~text.fits -o ~out.fits --psf gaussian:3", "no format")]
    [DataRow("deblur ~nan.fits -o ~out.fits --psf gaussian:3", "every pixel")]
    [DataRow("deblur ~ -o ~out.fits --psf gaussian:3", "need a folder")]
    [DataRow("deblur ~in.fits -o ~out.fits", "needs --psf")]
    [DataRow("deblur ~in.fits --psf gaussian:3", "needs an output")]
    [DataRow("deblur -o ~out.fits --psf gaussian:3", "needs INPUT")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf ~zero.fits", "all zero")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf ~nan.fits", "NaN")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf ~none.fits", "none.fits")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:0", "gaussian:3.5")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3,5", "has 19 slices and the frame 1")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf moffat:3,1", "beta above 1")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --strenght 2", "did you mean --strength")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --iterations 0", "from 1 to")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --iterations 2.5", "whole number")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --boundary mirror", "open or periodic")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --memory 1MB", "pass --memory")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --background 1e9", "above every pixel")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --background ~zero.fits", "same size")]
    [DataRow("deblur ~in.fits -o ~out.fits --psf gaussian:3 --model ~text.fits", "not a safetensors")]
    [DataRow("denoise ~in.fits -o ~out.fits --model ~prior.safetensors", "trained to deblur")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain -1", "--gain cannot be '-1'")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain NaN", "--gain cannot be")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain 1,5", "--gain cannot be")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain 1e25", "correct --gain")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain", "needs a value")]
    [DataRow("denoise ~in.fits -o ~out.fits --gain 1 --gain 2", "more than once")]
    [DataRow("denoise ~in.fits -o ~out.fits --offset 1e9", "above every pixel")]
    [DataRow("denoise ~in.fits -o ~out.fits --threads 0", "--threads")]
    [DataRow("denoise ~in.fits -o ~out.fits --depth 12", "8 or 16")]
    [DataRow("denoise ~in.fits -o ~out.fits --axes q", "--axes")]
    [DataRow("denoise ~in.fits -o ~out.xyz", ".fits")]
    [DataRow("denoise ~in.fits -o ~text.fits/out.fits", "cannot write")]
    [DataRow("denoise ~in.fits -o ~out.fits --report ~out.fits", "both")]
    [DataRow("denoise ~in.fits -o ~out.fits --report ~in.fits --overwrite", "an input")]
    [DataRow("simulate ~in.fits -o ~out.fits --noise burg", "--gamma")]
    [DataRow("compare ~in.fits ~zero.fits", "one size")]
    [DataRow("debulr ~in.fits", "did you mean deblur")]
    [DataRow("describe nothing", "faint list")]
    [DataRow("list --wide", "no option --wide")]
    public void GetsOneLineAndLeavesNoFile(string command, string words)
    {
        Write("in.fits", Scenes.Cells(32, 32, 100).Counted());
        Write("zero.fits", Scenes.Draw(5, 5, (_, _) => 0));
        Write("nan.fits", Scenes.Draw(5, 5, (_, _) => double.NaN));
        File.WriteAllText(At("empty.fits"), "");
        File.WriteAllText(At("text.fits"), "This is no image at all.");
        File.WriteAllBytes(At("prior.safetensors"), TestModels.Random(TestModels.Family[0], ModelPurpose.Deblur).Bytes());
        string[] before = Files;
        Run(command).Refused(words);
        CollectionAssert.AreEqual(before, Files);
    }

    [TestMethod]
    [DataRow("fits")]
    [DataRow("tif")]
    [DataRow("png")]
    [DataRow("jpg")]
    public void AFileCutAnywhereIsRefused(string extension)
    {
        Write("in." + extension, Scenes.Cells(72, 80, 200).Counted(), depth: 8);
        byte[] whole = File.ReadAllBytes(At("in." + extension));
        foreach (double share in new[] { 0.02, 0.2, 0.5, 0.9, 0.99 })
        {
            File.WriteAllBytes(At("cut"), whole[..(int)(whole.Length * share)]);
            Run("convert ~cut -o ~out.fits").Refused("truncated");
        }
    }

    [TestMethod]
    [DataRow("denoise ~in.fits -o ~out.fits --engine torch")]
    [DataRow("train ~ -o ~model.safetensors")]
    [DataRow("train ~ -o ~model.safetensors --libtorch ~")]
    public void MissingLibTorchSaysHowToGetIt(string command)
    {
        Write("in.fits", Scenes.Cells(32, 32, 100).Counted());
        Spawn(command).Refused("-p:LibTorch=cpu", "FAINT_LIBTORCH");
    }
}
