using Faint.Imaging.Cameras;

namespace Faint.Imaging;

/// <summary>The background of each plane, in counts: from a level, from a frame, or estimated.</summary>
internal sealed class Backgrounds
{
    private readonly FrameInfo info;
    private readonly NoiseModel camera;
    private readonly FrameOrNumber? given;
    private readonly double? level;

    public Backgrounds(FrameOrNumber? given, Frame input, NoiseModel camera, bool estimates, FilterContext context)
    {
        (info, this.camera, this.given) = (input.Info, camera, given);
        if (given?.Frame?.Info is { } own)
        {
            if (own.Width != info.Width || own.Height != info.Height || (own.Planes != 1 && own.Planes != info.Channels && own.Planes != info.Planes))
            {
                throw new BadInputException($"the background is {own.Width} x {own.Height} x {own.Planes} and the frame "
                    + $"{info.Width} x {info.Height} x {info.Planes}; give one of the same size, or a single plane");
            }
        }
        else if (given is not null)
        {
            level = camera.ToCount(given.Number);
            double top = input.ReadPlane(0).Where(float.IsFinite).DefaultIfEmpty(float.MaxValue).Max();
            if (given.Number > top && info.Planes == 1)
                throw new BadInputException($"the background of {given.Number:G6} is above every pixel, the highest being {top:G6}; correct --background");
        }
        else if (!estimates)
        {
            level = camera.DarkCount();
            context.Resolve("background", camera.Offset, "none, in a picture");
        }
        else if (info.Planes == 1)
        {
            float value = camera.ToValues([(float)Estimate(camera.ToCounts(input.ReadPlane(0)))])[0];
            double reported = (double)(decimal)Math.Clamp(value, -1e28f, 1e28f);
            level = camera.ToCount(reported);
            context.Resolve("background", reported, "estimated");
        }
    }

    /// <summary>The background under a plane, which is never less than a dark pixel's count.</summary>
    public float[] Of(int plane, float[] counts)
    {
        float dark = (float)camera.DarkCount();
        if (given?.Frame is Frame frame)
        {
            float[] own = camera.ToCounts(frame.InRowOrder(info.RowOrder).ReadPlane(plane % frame.Info.Planes));
            return Array.ConvertAll(Holes.Fill(new Shape(info.Width, info.Height), own), count => Math.Max(count, dark));
        }

        var background = new float[counts.Length];
        Array.Fill(background, Math.Max((float)(level ?? Estimate(counts)), dark));
        return background;
    }

    private double Estimate(float[] counts) => Sky.Estimate(new Shape(info.Width, info.Height), counts, camera.DarkCount());
}
