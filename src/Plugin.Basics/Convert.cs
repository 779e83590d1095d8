namespace Faint.Basics;

[Contribution("convert", "Copies a frame into the format of the output's extension, with its values unchanged.",
    Keywords = ["export", "save"], Example = "cells.czi -o cells.ome.tif", Category = Categories.Prepare)]
internal sealed class Convert : Filter
{
    public override Frame Apply(Frame input, FilterContext context)
    {
        context.Require(input.Info.PlaneBytes(), input.Info);
        return input.Map((plane, index) =>
        {
            context.Progress((index + 1.0) / input.Info.Planes);
            return plane;
        });
    }
}
