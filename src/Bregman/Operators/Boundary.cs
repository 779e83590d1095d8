namespace Faint.Bregman.Operators;

/// <summary>What lies past the edge of a frame.</summary>
public enum Boundary
{
    /// <summary>The scene goes on, unknown, and its light spills into the frame.</summary>
    Open,

    /// <summary>The opposite edge.</summary>
    Periodic,
}
