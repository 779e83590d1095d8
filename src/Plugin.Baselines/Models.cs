using Faint.Bregman;
using Faint.Bregman.Geometries;
using Faint.Bregman.Models;
using Faint.Bregman.Simd;
using Faint.Imaging;

namespace Faint.Baselines;

internal static class Models
{
    public const string Gaussian = "gaussian", Alm = "alm", Unconstrained = "unconstrained";

    /// <summary>The filter's own model, or a file from the recipe of that name.</summary>
    public static Network Start(string given, string own, FilterContext context)
    {
        string cure = $"give {own}, or a file from faint train --recipe {own}";
        Model model = given.Equals(own, StringComparison.OrdinalIgnoreCase)
            ? new ModelShelf(typeof(Models)).Bundled(own, context)
            : ModelShelf.Open(given, cure);
        Geometry geometry = own == Unconstrained ? Geometry.Burg : Geometry.Euclidean;
        ModelShelf.Require(model, given, "this filter", own == Alm ? ModelPurpose.Deblur : ModelPurpose.Denoise, geometry.Name, false, cure);
        return own == Alm && model.Header.Architecture.Unfolded == 0
            ? throw new BadInputException($"the model {given} has no unfolded iterations; {cure}")
            : new SimdPotential(model, new Workers(context.Threads, context.Cancellation)) { Memory = context.Memory };
    }
}
