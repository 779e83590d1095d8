namespace Faint.Host.Parameters;

/// <summary>A number for each channel, given to a parameter that declares <see cref="ParameterAttribute.PerChannel"/>.</summary>
internal sealed record ChannelValues(IReadOnlyList<double> Numbers);
