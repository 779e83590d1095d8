using System.Numerics;

namespace Faint.Imaging.Measuring;

/// <summary>A volume's values, at its voxels and between them.</summary>
internal readonly record struct Lattice(Shape Shape, float[] Values)
{
    public float this[int x, int y, int z] => Values[(z * Shape.Height + y) * Shape.Width + x];

    public bool Has(int x, int y, int z) => (uint)x < Shape.Width && (uint)y < Shape.Height && (uint)z < Shape.Channels;

    /// <summary>Zero outside.</summary>
    public float At(Vector3 place)
    {
        var (x, y, z) = ((int)MathF.Floor(place.X), (int)MathF.Floor(place.Y), (int)MathF.Floor(place.Z));
        if (!Has(x, y, z) || !Has(x + 1, y + 1, z + 1))
            return 0;
        Vector3 part = place - new Vector3(x, y, z);
        return float.Lerp(InSlice(x, y, z, part), InSlice(x, y, z + 1, part), part.Z);
    }

    /// <summary>Whether no neighbour is higher. Of two that are equal, the first counts.</summary>
    public bool IsPeak(int x, int y, int z)
    {
        float own = this[x, y, z];
        for (int k = 0; k < 27; k++)
        {
            var (i, j, slice) = (x + k % 3 - 1, y + k / 3 % 3 - 1, z + k / 9 - 1);
            if (k != 13 && Has(i, j, slice) && (k < 13 ? this[i, j, slice] >= own : this[i, j, slice] > own))
                return false;
        }

        return true;
    }

    /// <summary>The top of the parabolas through a peak, along each axis that has both its neighbours.</summary>
    public (Vector3 Place, float Height) Summit(int x, int y, int z)
    {
        var (place, own) = (new Vector3(x, y, z), this[x, y, z]);
        float height = own;
        for (int axis = 0; axis < 3; axis++)
        {
            var (dx, dy, dz) = (axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);
            if (!Has(x - dx, y - dy, z - dz) || !Has(x + dx, y + dy, z + dz))
                continue;
            float before = this[x - dx, y - dy, z - dz], after = this[x + dx, y + dy, z + dz], bend = 2 * own - before - after;
            float shift = bend > 0 ? (after - before) / (2 * bend) : 0;
            place[axis] += shift;
            height += shift * (after - before) / 4;
        }

        return (place, height);
    }

    private float InSlice(int x, int y, int z, Vector3 part) => float.Lerp(
        float.Lerp(this[x, y, z], this[x + 1, y, z], part.X), float.Lerp(this[x, y + 1, z], this[x + 1, y + 1, z], part.X), part.Y);
}
