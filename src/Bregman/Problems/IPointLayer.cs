namespace Faint.Bregman.Solvers;

/// <summary>
/// Point sources, whose light adds to the blurred scene's and which the prior on the scene does not see. Their parameters start at
/// zero, and are scaled so that the objective's curvature in each is near 1.
/// </summary>
internal interface IPointLayer
{
    /// <summary>The number of parameters.</summary>
    int Length { get; }

    /// <summary>Whether the points are drawn into the scene, and blurred with it. Otherwise they bring their own PSF.</summary>
    bool IsInScene { get; }

    /// <summary>Adds the points' light to an image of the scene's shape if they are in it, and else to one of the data's.</summary>
    void AddLight(float[] parameters, float[] light);

    /// <summary>
    /// Returns the parameters' own prior. Fills the gradient of that plus the data term, given the term's slope by each pixel
    /// of that image.
    /// </summary>
    double Gradient(float[] parameters, float[] slope, float[] gradient);

    /// <summary>The squared change in the points' fluxes between two sets of parameters, over their variances.</summary>
    double Movement(float[] from, float[] to);
}
