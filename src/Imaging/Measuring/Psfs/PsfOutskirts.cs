namespace Faint.Imaging.Psfs;

/// <summary>
/// What lies far from the peak in a PSF's file: true wings, which go on falling; a pedestal, which is level; and noise. In a volume
/// only the slices in focus are looked at, since the others may be filled with the PSF's own light.
/// </summary>
internal sealed class PsfOutskirts
{
    private const int SmallestSide = 7;

    // A pedestal or a halo that has less than this share of the light is not worth changing the file for.
    private const double NegligibleShare = 0.01;

    // From the inner zone to the corners even a Lorentzian's wings fall to a half, so a level that stands higher is no wing.
    private const double MostWingOverPedestal = 0.8;

    // From the middle zone to the corners they fall by 0.4 of what is left. This tells a pedestal where the core reaches the inner zone.
    private const double MostLateWingOverPedestal = 0.25;

    // From the middle zone to the corners, wings that fall as 1/r² or faster lose under half of what they lost before.
    private const double MostLaterDrop = 0.5;

    // A pedestal may slope or ripple by these shares of itself.
    private const double MostSlope = 0.03, MostRipple = 0.3;

    // With more pixels than this at exactly zero, the rest are a trail or a simulation's rays, unless they are counts.
    private const double MostZeros = 0.75;

    // In a background of less than a photon a pixel, this many counts are still no outlier.
    private const double FewCounts = 3;

    // Whole numbers with a lower peak are a drawn shape, and no image of a bead.
    private const double LeastPeakCounts = 25;

    // The ratio of a Moffat's wings, 1/r⁴, in each zone to those in the corners.
    private const double InnerWing = 7.6, MiddleWing = 2.2;

    // In standard deviations.
    private const double Significant = 3, Outlier = 4;

    private readonly Shape shape;
    private readonly float[] values;
    private readonly int peak;
    private readonly bool isCounts;
    private readonly Zone inner, middle, corners;

    private PsfOutskirts(Shape shape, float[] values)
    {
        this.shape = shape;
        this.values = values;
        peak = Array.IndexOf(values, values.Max());
        isCounts = Array.TrueForAll(values, float.IsInteger) && values[peak] >= LeastPeakCounts;
        int area = shape.Width * shape.Height;
        int[] outward = [.. Enumerable.Range(0, area).OrderBy(Distance)];
        double level = outward[(area / 2)..].Average(i => (double)values[peak / area * area + i]);
        double half = Math.Min((values[peak] + level) / 2, values[peak]);
        int[] focus = [.. Enumerable.Range(0, shape.Channels).Where(slice => values[slice * area + peak % area] >= half)];

        // In a square these lie at about 0.7, 1 and 1.2 times the distance to the edge.
        inner = Between(0.3, 0.5);
        middle = Between(0.65, 0.85);
        corners = Between(0.88, 1);

        Zone Between(double from, double to)
        {
            int[] ring = outward[(int)(from * area)..(int)(to * area)];
            return Zone.Of(values, [.. focus.SelectMany(slice => ring.Select(i => slice * area + i))], isCounts ? FewCounts : 0);
        }
    }

    /// <summary>The column and row of the brightest pixel.</summary>
    public (int X, int Y) Peak => (peak % shape.Width, peak / shape.Width % shape.Height);

    /// <summary>The standard deviation of a pixel.</summary>
    public double Scatter => Math.Sqrt((middle.Scatter * middle.Scatter + corners.Scatter * corners.Scatter) / 2);

    /// <summary>The number of pixels from which the pedestal is known.</summary>
    public int Samples => corners.Pixels.Length;

    /// <summary>Null where the file is too small, or the PSF too wide in it, to have outskirts.</summary>
    public static PsfOutskirts? Of(Shape shape, float[] values) =>
        Math.Min(shape.Width, shape.Height) >= SmallestSide && new PsfOutskirts(shape, values) is { HasCompactCore: true } found ? found : null;

    /// <summary>The level under the PSF, or 0 if it has none.</summary>
    public double Pedestal()
    {
        double level = Math.Abs(corners.Mean), noise = Noise();
        double error = noise * Math.Sqrt(1.0 / middle.Pixels.Length + 1.0 / corners.Pixels.Length);
        double firstDrop = inner.Mean - middle.Mean, laterDrop = middle.Mean - corners.Mean;
        bool standsHigh = Math.Abs(firstDrop + laterDrop) <= MostWingOverPedestal * level
            || (laterDrop >= -Significant * error && laterDrop + Significant * error <= MostLateWingOverPedestal * level);
        bool levelsOff = laterDrop <= MostLaterDrop * Math.Max(firstDrop, 0) + MostSlope * level + Significant * error;
        bool isEven = corners.Scatter <= 2 * noise + MostRipple * level
            && (isCounts || corners.Pixels.Count(i => values[i] == 0) <= MostZeros * corners.Pixels.Length);
        if (!standsHigh || !levelsOff || !isEven || level <= Significant * noise / Math.Sqrt(corners.Pixels.Length))
            return 0;

        // Some of the corners' light is the PSF's own. The smaller estimate suits a core that reaches the inner zone too.
        double wing = Math.Min((firstDrop + laterDrop) / (InnerWing - 1), laterDrop / (MiddleWing - 1));
        double pedestal = laterDrop > Significant * error ? corners.Mean - Math.Max(wing, 0)
            : (middle.Mean * middle.Pixels.Length + corners.Mean * corners.Pixels.Length) / (middle.Pixels.Length + corners.Pixels.Length);
        bool matters = Math.Abs(pedestal) * values.Length > NegligibleShare * Light(pedestal);
        return matters && IsFloor(pedestal, noise) ? pedestal : 0;
    }

    /// <summary>Whether setting what is below the pedestal to zero would leave a false halo of noise.</summary>
    public bool WouldLeaveHalo(double pedestal)
    {
        double clipped = middle.Pixels.Concat(corners.Pixels).Average(i => Math.Max(pedestal - values[i], 0));
        return clipped * values.Length > NegligibleShare * Light(pedestal);
    }

    // A box, a trail or a profile that is cut off near its core has nothing to tell a pedestal by.
    private bool HasCompactCore
    {
        get
        {
            const double WidestCore = 0.5;
            if (values[peak] - corners.Mean <= 2 * Outlier * corners.Scatter)
                return false;
            int area = shape.Width * shape.Height, start = peak / area * area;
            double half = (values[peak] + corners.Mean) / 2;
            double[] distances = [.. Enumerable.Range(0, area).Where(i => values[start + i] >= half).Select(Distance).Order()];

            // Half of a disc lies within its radius over √2.
            return distances[distances.Length / 2] * Math.Sqrt(2) <= WidestCore;
        }
    }

    // Diffraction rings can be level on average too, but the dark ones between them reach nearly to zero, and never past it.
    private bool IsFloor(double pedestal, double noise)
    {
        const double MostBelow = 0.02;

        // In standard deviations. The outskirts of a small file may be a single ring, so there a pedestal must be plainer.
        const double LeastHeight = 2, LeastHeightInSmallFile = 6, SmallSide = 13;
        double leastHeight = Math.Min(shape.Width, shape.Height) < SmallSide ? LeastHeightInSmallFile : LeastHeight;
        if (!isCounts && values.Min() > 0 && pedestal < leastHeight * Scatter)
            return false;
        double lowest = pedestal - Significant * noise - MostRipple * Math.Abs(pedestal);
        return values.Count(value => value < lowest) <= MostBelow * values.Length;
    }

    private double Light(double pedestal) => values.Sum(value => value - pedestal);

    // From the peak, in halves of the file's width and height.
    private double Distance(int pixel) =>
        double.Hypot((pixel % shape.Width - Peak.X) * 2.0 / shape.Width, (pixel / shape.Width - Peak.Y) * 2.0 / shape.Height);

    // Diffraction rings can be as fine as noise, but they are the same on the far side of the centre. Smooth wings are the same next door.
    private double Noise()
    {
        (int X, int Y) twicePeak = (2 * Peak.X, 2 * Peak.Y), twiceMiddle = (shape.Width - 1, shape.Height - 1);
        return Math.Min(
            Difference((x, y) => (x + 1, y)),
            Math.Min(Difference((x, y) => (twicePeak.X - x, twicePeak.Y - y)), Difference((x, y) => (twiceMiddle.X - x, twiceMiddle.Y - y))));
    }

    // The noise that would explain how the corners' pixels differ from their partners.
    private double Difference(Func<int, int, (int X, int Y)> partner)
    {
        int area = shape.Width * shape.Height;
        double[] squares = [..
            from i in corners.Pixels
            let other = partner(i % shape.Width, i % area / shape.Width)
            where (uint)other.X < shape.Width && (uint)other.Y < shape.Height
            select Math.Pow(values[i] - values[i / area * area + other.Y * shape.Width + other.X], 2)];
        return squares.Length < corners.Pixels.Length / 2 ? corners.Scatter : Math.Min(Math.Sqrt(squares.Average() / 2), corners.Scatter);
    }

    // Some pixels, without the hot ones and the neighbouring stars among them.
    private sealed record Zone(int[] Pixels, double Mean, double Scatter)
    {
        public static Zone Of(float[] values, int[] pixels, double leastOutlier)
        {
            while (true)
            {
                double mean = pixels.Average(i => (double)values[i]);
                double scatter = Math.Sqrt(pixels.Average(i => Math.Pow(values[i] - mean, 2)));
                int[] kept = Array.FindAll(pixels, i => Math.Abs(values[i] - mean) <= Math.Max(Outlier * scatter, leastOutlier));
                if (kept.Length == pixels.Length)
                    return new Zone(pixels, mean, scatter);
                pixels = kept;
            }
        }
    }
}
